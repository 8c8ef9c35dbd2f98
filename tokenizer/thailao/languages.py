"""The one interface behind which Thai and Lao spelling stand."""

import re
from importlib import import_module
from typing import NamedTuple, Protocol, cast

from thailao.scheme.inventory import Language
from thailao.scheme.syllable import Spelled, Syllable

# As ranges for a character class: all that spells words, without digits and punctuation.
LETTERS: dict[Language, str] = {"th": "ก-ฮะ-ฺเ-๎", "lo": "ກ-ຮະ-ຽເ-໎ໜ-ໟ"}
_ANY_SCRIPT = re.compile("[ก-ฺเ-๛ກ-ໟ]")


class Guess(NamedTuple):
    """A stretch of letters, as the spelling rules read it."""

    letters: str
    reading: str  # compact romanization; "" where the letters cannot be read
    confidence: float


class SpellingRules(Protocol):
    def guess(self, letters: str) -> list[Guess]:
        """Read repaired letters with no spaces. The guesses' letters, joined, are the input."""

    def align(self, letters: str, syllables: tuple[Syllable, ...]) -> tuple[Spelled, ...]:
        """The letters behind each syllable of a known reading, or () if the rules cannot give it."""


def speller_of(language: Language) -> SpellingRules:
    return cast(SpellingRules, import_module("thailao.thai" if language == "th" else "thailao.lao"))


def language_of(text: str) -> Language | None:
    """The language of the first Thai or Lao character."""
    first = _ANY_SCRIPT.search(text)
    return first and ("th" if first[0] < "ກ" else "lo")
