"""Systems for Thai: RTGS, Paiboon, thai-language.com's, and ALA-LC."""

from collections.abc import Sequence

from thailao.notations.notation import SymbolTable, pairs
from thailao.notations.shared import ALA_LC_RIMES, ALA_LC_VOWELS, AYN, CONSONANTS
from thailao.scheme.inventory import LONG_OF, SHORT_OF
from thailao.scheme.syllable import Spelled, Syllable

RTGS = SymbolTable(CONSONANTS, pairs("eo=ue ea=e e=oe oe=o eoa=uea"), pairs("u=o f=p s=t"), {})

PAIBOON = SymbolTable(
    pairs("b=bp bb=b d=dt dd=d z=j j=y"),
    pairs("aa=aa ii=ii eo=ʉ eoo=ʉʉ uu=uu ea=e eaa=ee ae=ɛ aee=ɛɛ oe=o oee=oo o=ɔ oo=ɔɔ e=ə ee=əə")
    | pairs("iia=iia eoa=ʉa eooa=ʉʉa uua=uua"),
    pairs("u=o"),
    pairs("i+u=iu ii+u=iiu iia+u=iao uua+i=uai eooa+i=ʉai oee+u=oow oe+u=ow"),
)
PAIBOON_TONES = {1: "", 2: "\u030c", 3: "\u0301", 4: "\u0302", 5: "\u0300"}

TLC = SymbolTable(
    pairs("b=bp p=ph bb=b d=dt t=th dd=d k=kh z=j j=y"),
    pairs("aa=aa ii=ee eo=eu eoo=euu u=oo uu=uu ea=e eaa=aeh aee=aae oe=oh oee=o:h o=aw oo=aaw e=er ee=eer")
    | pairs("iia=iia eoa=eua eooa=euua uua=uaa"),
    pairs("u=o"),
    pairs("oe+=o e+=uh ee+=uuhr i+u=iu iia+u=iaao u+i=uy uua+i=uay oee+i=ooy o+i=awy oo+i=aawy ee+i=eeuy"),
)
TLC_TONES = {1: "M", 2: "R", 3: "H", 4: "F", 5: "L"}

ALA_LC = SymbolTable(CONSONANTS | {"": AYN, "z": "čh"}, ALA_LC_VOWELS, RTGS.codas, ALA_LC_RIMES)


def write_rtgs(spelled: Spelled) -> str:
    return RTGS.write(spelled.syllable)


def join_rtgs(written: list[str], syllables: Sequence[Syllable]) -> str:
    """A hyphen goes where the syllables could be misread: sa-at, sa-nga."""
    return written[0] + "".join(
        f"-{text}" if not syllable.onset or (syllable.onset == "ng" and before[-1] in "aeiou") else text
        for before, text, syllable in zip(written, written[1:], syllables[1:], strict=False)
    )


def write_paiboon(spelled: Spelled) -> str:
    syllable = spelled.syllable
    rime = PAIBOON.rime(syllable.vowel, syllable.coda)
    return PAIBOON.onset(syllable.onset) + rime[0] + PAIBOON_TONES.get(syllable.tone, "") + rime[1:]


def write_tlc(spelled: Spelled) -> str:
    return TLC.write(spelled.syllable) + TLC_TONES.get(spelled.syllable.tone, "")


def write_ala_lc(spelled: Spelled) -> str:
    return ALA_LC.onset(spelled.syllable.onset) + ALA_LC.rime(_vowel_as_written(spelled), spelled.syllable.coda)


def _vowel_as_written(spelled: Spelled) -> str:
    """ALA-LC gives each vowel sign one value, so it has the length of the spelling: น้ำ nam, เล่น lēn."""
    vowel, letters = spelled.syllable.vowel, set(spelled.letters)
    short = SHORT_OF.get(vowel, vowel)
    if letters and short == "a":
        return "aa" if "า" in letters and "เ" not in letters else "a"
    if letters & set("เแอ") and short in ("ea", "ae", "e", "o"):
        return short if letters & set("ะ็") else LONG_OF[short]
    return vowel
