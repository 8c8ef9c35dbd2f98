"""Syllables as they were heard, and the ways in which a recognizer mishears them."""

import re
from functools import cache
from math import log
from typing import NamedTuple

from thailao.errors import RomanizationError
from thailao.scheme import convert
from thailao.scheme.inventory import CODAS, GLOTTAL, ONSETS, SHORT_OF, VOWELS, Language


class SoundKey(NamedTuple):
    onset: str
    vowel: str
    coda: str
    tone: int  # 0 if it is not given


class Slips(NamedTuple):
    tones: int = 0
    segments: int = 0


class Noise(NamedTuple):
    """How often a tone and a segment are wrong, and the log odds against an input being this noisy."""

    tones: float
    segments: float
    doubt: float

    def costs(self) -> tuple[float, float, float]:
        """Of a syllable heard right, and on top of that of each wrong tone and each wrong segment."""
        if not self.tones:
            return 0.0, 1e9, 1e9
        right = -log(1 - self.tones) - 3 * log(1 - self.segments)
        return right, -log(self.tones / 4 / (1 - self.tones)), -log(self.segments / 3 / (1 - self.segments))


NOISE_LEVELS = (Noise(0, 0, 0), Noise(0.1, 0.03, 8), Noise(0.35, 0.1, 8))

_ALIKE_ONSETS = ("b bb p", "d dd t", "g k", "z ch s f", "m n ng nj j", "l r w", " h")
_ALIKE_VOWELS = ("ea ae", "oe o", "eo e")
_ALIKE_CODAS = ("p t k f s", "m n ng")
_ONSET_KIND, _VOWEL_KIND, _CODA_KIND = (
    {symbol: group.split(" ")[-1] for group in groups for symbol in group.split(" ")}
    for groups in (_ALIKE_ONSETS, _ALIKE_VOWELS, _ALIKE_CODAS)
)
_ONSET, _VOWEL, _CODA = (
    "|".join(sorted(symbols, key=len, reverse=True)) for symbols in ([*ONSETS, GLOTTAL], VOWELS, CODAS)
)
_SYLLABLE = re.compile(f"({_ONSET})({_VOWEL})({_CODA})([1-5]?)")
# With no tone to close it, a syllable ends where the rest can start one: inside a word, never with a vowel.
_TONELESS = re.compile(f"(?:{_ONSET})(?:{_VOWEL})(?:(?=ng[aeiou])|{_CODA})(?=$|(?![aeiou])(?:{_ONSET})[aeiou])")
_COMPACT = re.compile("[a-z]+[1-5]")


def split_reading(reading: str) -> list[str]:
    return _COMPACT.findall(reading)


@cache
def sound_of(syllable: str) -> SoundKey:
    match = _SYLLABLE.fullmatch(syllable)
    assert match is not None
    return SoundKey(match[1].replace(GLOTTAL, ""), match[2], match[3], int(match[4] or 0))


def syllables_in(word: str, language: Language) -> list[str] | None:
    """A word in any tone notation, or with no tones. None if it is not romanization."""
    if word.isalpha():
        syllables = _TONELESS.findall(word)
        return syllables if "".join(syllables) == word else None
    if _COMPACT.sub("", word) == "":  # A recognizer may use a symbol of the other language.
        syllables = split_reading(word)
        return syllables if all(map(_SYLLABLE.fullmatch, syllables)) else None
    try:
        return split_reading(convert(word, "compact", language))
    except RomanizationError:
        return None


@cache
def outline(syllable: str) -> str:
    """What is left of a syllable when everything that is easily misheard is taken away."""
    onset, vowel, coda, _ = sound_of(syllable)
    onset = onset if onset in _ONSET_KIND else onset[:-1]
    vowel = SHORT_OF.get(vowel, vowel)
    return f"{_ONSET_KIND[onset]}{_VOWEL_KIND.get(vowel, vowel)}{_CODA_KIND.get(coda, coda)} "


def slips(heard: tuple[str, ...], meant: tuple[str, ...]) -> Slips:
    tones = segments = 0
    for first, second in zip(map(sound_of, heard), map(sound_of, meant), strict=True):
        tones += first.tone not in (0, second.tone)
        segments += (first.onset != second.onset) + (first.vowel != second.vowel) + (first.coda != second.coda)
    return Slips(tones, segments)
