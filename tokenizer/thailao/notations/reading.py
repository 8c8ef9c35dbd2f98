"""IPA, Paiboon and TLC back into syllables, by the tables that write them."""

import re
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from functools import cache

from thailao.errors import ThaiLaoError
from thailao.notations.ipa import SHORT_DIPHTHONGS, tone_letters
from thailao.notations.notation import SymbolTable, pairs
from thailao.notations.thai import PAIBOON, PAIBOON_TONES, TLC, TLC_TONES
from thailao.scheme.inventory import CODAS, CODAS_OF, CONSONANTS, LANGUAGE_NAMES, LONG_OF, ONSETS_OF, VOWELS, Language
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import TONES

Words = list[tuple[Syllable, ...]]

_TABLES = {"IPA": SymbolTable(CONSONANTS, VOWELS, CODAS, {}), "Paiboon": PAIBOON, "TLC": TLC}
_OTHER_RIMES = {
    "Paiboon": {"iiao": ("iia", "u"), "uuai": ("uua", "i"), "ʉʉai": ("eooa", "i")},
    "TLC": {"euuay": ("eooa", "i"), "awi": ("o", "i")}
    | {f"uuhr{coda}": ("ee", coda) for coda in ("p", "t", "k", "m", "n", "ng")},
}

# Other ways in which dictionaries write the same sounds. Ties, stress and the like are dropped.
_IPA_VARIANTS = str.maketrans(
    pairs(":=ː ɡ=k ɓ=b ɗ=d ʋ=w v=w ʷ=w ɨ=ɯ ʉ=ɯ ə=ɤ ɘ=ɤ æ=ɛ ɾ=r ʨ=tɕ ʧ=tɕ ʃ=ɕ c=tɕ")
    | dict.fromkeys("\u0361\u035c\u031a\u032fˈˌ/[]()", "")
)
_OTHER_CONTOURS: dict[Language, dict[int, str]] = {
    "th": {2: "˩˩˦ ˩˦ ˩˥ ˨˩˦", 3: "˥", 4: "˥˩ ˦˨", 5: "˩"},
    "lo": {1: "˩˧ ˩", 3: "˥˨ ˥˧"},
}
_TONE_OF_ACCENT = {accent: digit for digit, accent in PAIBOON_TONES.items()}
_TONE_OF_TAG = {tag: digit for digit, tag in TLC_TONES.items()}
_ACCENT = re.compile(f"[{''.join(_TONE_OF_ACCENT)}]")
_MID_ACCENT = "\u0304"
_TONE_LETTER = re.compile("[˥-˩]")


def read_ipa(text: str, language: Language) -> Words:
    """Tones are letters after each syllable, or in Thai accents, with a dot between syllables."""
    text = unicodedata.normalize("NFD", text).translate(_IPA_VARIANTS)
    if not _TONE_LETTER.search(text):
        if language == "lo" and text.strip():
            raise _refusal(text, "IPA", "Lao needs tone letters, as in ɲuŋ˧˥")
        if text.strip() and not re.search(f"{_ACCENT.pattern}|{_MID_ACCENT}", text):
            raise _refusal(text, "IPA", "it has no tone letters or accents")
        text = text.replace(_MID_ACCENT, "")
        return [
            tuple(_ipa_syllable(*_without_accent(part, "IPA"), "th") for part in _parts(word)) for word in text.split()
        ]
    if re.search(r"(?:^|[^˥-˩\s])\s", text.strip()):  # WikiPron puts a space after every sound.
        text = "".join(text.split())
    return [
        tuple(
            _ipa_syllable(segments, _tone_of_letters(segments, letters, language), language)
            for segments, letters in re.findall("(?=[^.-])([^˥-˩.-]*)([˥-˩]*)", word)
        )
        for word in text.split()
    ]


def read_paiboon(text: str, language: Language) -> Words:
    """Syllables are joined by hyphens. A breve is taken for the caron that it resembles."""
    text = unicodedata.normalize("NFD", text.lower()).translate(str.maketrans("\u0306ɯǝ", "\u030cʉə"))
    words = [
        tuple(_syllable(*_without_accent(part, "Paiboon"), "Paiboon", language) for part in _parts(word))
        for word in text.split()
    ]
    if any(syllable.vowel in SHORT_DIPHTHONGS for word in words for syllable in word):
        warnings.warn(
            f"In {text[:40]!r}, a final ia, ʉa or ua is read as short: write iia, ʉʉa or uua if it is long.",
            stacklevel=3,
        )
    return words


def read_tlc(text: str, language: Language) -> Words:
    """The tone is a capital after each syllable: bare, in braces, raised, or in <sup>."""
    text = re.sub(r"</?sup>|[{}]", "", unicodedata.normalize("NFKC", text).replace("ꟳ", "F"))
    return [
        tuple(
            _tlc_syllable(segments, tag, language)
            for segments, tag in re.findall("(?=[^-])([^MLHFR-]*)([MLHFR]?)", word)
        )
        for word in text.split()
    ]


READERS: dict[str, Callable[[str, Language], Words]] = {"ipa": read_ipa, "paiboon": read_paiboon, "tlc": read_tlc}


def _parts(word: str) -> list[str]:
    return re.findall("[^-.~·‐–]+", word) or [word]


def _without_accent(part: str, system: str) -> tuple[str, int]:
    accents = _ACCENT.findall(part)
    if len(accents) > 1:
        raise _refusal(part, system, "it has two tones, so a hyphen is missing between its syllables")
    return _ACCENT.sub("", part), _TONE_OF_ACCENT["".join(accents)]


def _tone_of_letters(segments: str, letters: str, language: Language) -> int:
    contour = letters[:1] if len(set(letters)) == 1 else letters
    for digit, tone in TONES[language].items():
        if contour in (tone_letters(tone.value), *_OTHER_CONTOURS[language].get(digit, "").split()):
            return digit
    raise _refusal(
        segments + letters, "IPA", f"{LANGUAGE_NAMES[language]} has no tone {letters}" if letters else "it has no tone"
    )


def _ipa_syllable(segments: str, tone: int, language: Language) -> Syllable:
    is_stopped = len(segments) > 1 and segments.endswith("ʔ")
    length = "" if is_stopped else "ː"
    segments = re.sub("([iɯu])ː?[aɤ]ː?", rf"\1{length}a", segments.removesuffix("ʔ") if is_stopped else segments)
    segments = re.sub("(?<=[ptk])h|(?<=ɕ)h", "ʰ", segments)
    return _syllable(f"ʔ{segments}" if segments[:1] in "aeiouɯɤɛɔ" else segments, tone, "IPA", language)


def _tlc_syllable(segments: str, tag: str, language: Language) -> Syllable:
    if not tag:
        raise _refusal(segments, "TLC", "it needs a tone, one of M L H F R")
    return _syllable(segments, _TONE_OF_TAG[tag], "TLC", language)


def _syllable(segments: str, tone: int, system: str, language: Language) -> Syllable:
    onsets, rimes = _inverse(system, language)
    for cut in range(min(len(segments), 4), -1, -1):
        if segments[:cut] in onsets and segments[cut:] in rimes:
            return Syllable(onsets[segments[:cut]], *rimes[segments[cut:]], tone, language)
    raise _refusal(segments, system, f"it is not one syllable of {LANGUAGE_NAMES[language]} in the scheme")


@cache
def _inverse(system: str, language: Language) -> tuple[Mapping[str, str], Mapping[str, tuple[str, str]]]:
    table = _TABLES[system]
    rimes = dict(_OTHER_RIMES.get(system, {}))
    for vowel in VOWELS:
        for coda in sorted(CODAS_OF[language] - {vowel}):
            # A short diphthong hardly ever has a coda, so `ian` is the long one, written without its length.
            rimes[table.rime(vowel, coda)] = (LONG_OF[vowel] if coda and vowel in SHORT_DIPHTHONGS else vowel, coda)
    return {table.onset(onset): onset for onset in ONSETS_OF[language]}, rimes


def _refusal(text: str, system: str, reason: str) -> ThaiLaoError:
    return ThaiLaoError(f"Cannot read {unicodedata.normalize('NFC', text[:40])!r} as {system}: {reason}.")
