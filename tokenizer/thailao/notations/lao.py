"""Systems for Lao: BGN/PCGN 1966, the Ministry of Health's of 2020, and ALA-LC.

They tell apart some letters that sound alike, so they look at the spelling as well.
"""

import warnings
from collections.abc import Sequence

from thailao.notations.notation import Notation, SymbolTable, pairs
from thailao.notations.shared import ALA_LC_RIMES, ALA_LC_VOWELS, AYN, CONSONANTS
from thailao.scheme.syllable import Spelled, Syllable
from thailao.word import Word

_VOWELS = pairs("eo=u u=ou e=eu eoa=ua ua=oua")
_CODAS = pairs("i=y u=o")

BGN = SymbolTable(
    CONSONANTS | pairs("nj=gn w=v gw=ko kw=kho"),
    _VOWELS | pairs("ea=é ae=è oe=ô"),
    _CODAS,
    pairs("a+i=ai i+u=iou ii+u=iou"),
)
MOH = SymbolTable(
    CONSONANTS | pairs("nj=ny w=v gw=kou kw=khou"), _VOWELS | pairs("ea=e ae=e oe=o"), _CODAS, pairs("a+i=ai")
)
ALA_LC = SymbolTable(
    CONSONANTS | {"": AYN} | pairs("nj=ny w=v gw=kw kw=khw"), ALA_LC_VOWELS, pairs("u=o"), ALA_LC_RIMES
)


class FrenchBased(Notation):
    """Writes ສ as s and ຊ as x, and says so when it cannot tell which letter a syllable has."""

    def write_word(self, word: Word, *, toned: bool = True) -> str:
        may_have_x = word.source == "romanized" or ("ຊ" in word.spoken and not word.spelling)
        if may_have_x and any(syllable.onset == "s" for syllable in word.syllables):
            warnings.warn(f"No spelling of {word.romanized} tells s from x, so it is written with s.", stacklevel=1)
        return super().write_word(word, toned=toned)


def write_bgn(spelled: Spelled) -> str:
    return _write_with_x(BGN, spelled)


def join_bgn(written: list[str], syllables: Sequence[Syllable]) -> str:
    """Inside a word, ອ is a hyphen."""
    rest = zip(written[1:], syllables[1:], strict=True)
    return written[0] + "".join(text if syllable.onset else f"-{text}" for text, syllable in rest)


def write_moh(spelled: Spelled) -> str:
    return _write_with_x(MOH, spelled)


def join_moh(written: list[str], syllables: Sequence[Syllable]) -> str:
    """At the end of a word, h marks the open vowels that BGN marks with accents: xiangkhoh, but bokeo."""
    last = syllables[-1]
    return join_bgn(written, syllables) + ("h" if last.vowel in ("ae", "aee", "o", "oo") and not last.coda else "")


def write_ala_lc(spelled: Spelled) -> str:
    return _write(ALA_LC, spelled)


def _write_with_x(table: SymbolTable, spelled: Spelled) -> str:
    written = _write(table, spelled)
    return f"x{written[1:]}" if spelled.syllable.onset == "s" and "ຊ" in spelled.initial else written


def _write(table: SymbolTable, spelled: Spelled) -> str:
    syllable = spelled.syllable
    onset = table.onset(syllable.onset)
    if "ຣ" in spelled.initial:
        onset = "r" if syllable.onset == "l" else f"{onset}r"
    return onset + table.rime(syllable.vowel, syllable.coda)
