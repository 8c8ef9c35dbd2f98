"""The stems of Pali and Sanskrit that gain a syllable at the head of a compound: รัฐ is rat3, but รัฐพล rat3ta5poen1."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from thailao.thai.letters import FOLLOWERS, LEADING_VOWELS

# Words from Pali and Sanskrit have none of these.
_NOT_LEARNED = re.compile("[่้๊๋็ใแึืซฝฟฮ]|ัว|เ.{1,2}(?:ีย|อ|ิ|าะ)|[ก-ฮ]อ(?![ะ-ู])|[รสลกชฟซบปมหจ]์")
_SHORTEST_INNER_STEM = 3


class Stem(NamedTuple):
    reading: str  # with its linking syllable
    reach: str  # always, learned, names or terms, as `links.tsv` explains


class Ending(NamedTuple):
    reading: str
    is_term: bool


def _read_table() -> tuple[dict[str, Stem], dict[str, Ending]]:
    stems = {}
    endings = {}
    for line in Path(__file__).with_name("links.tsv").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            letters, reading, use = line.split("\t")
            if use.endswith(" ending"):
                endings[letters] = Ending(reading, use == "term ending")
            else:
                stems[letters] = Stem(reading, use)
    return stems, endings


STEMS, ENDINGS = _read_table()
_ENDINGS_BY_REACH = {
    "names": tuple(ENDINGS),
    "terms": tuple(letters for letters, ending in ENDINGS.items() if ending.is_term),
}
_STEMS_BY_START: dict[str, list[str]] = {}
for _stem in sorted(STEMS, key=len, reverse=True):
    _STEMS_BY_START.setdefault(_stem[:2], []).append(_stem)


def endings_of(stem: str) -> tuple[str, ...]:
    """The listed endings before which a stem links."""
    return _ENDINGS_BY_REACH.get(STEMS[stem].reach, _ENDINGS_BY_REACH["names"])


def looks_learned(letters: str) -> bool:
    return len(letters) > 1 and not _NOT_LEARNED.search(letters)


def links(stem: str, following: str) -> bool:
    """Whether a stem gains its syllable before these letters."""
    if len(following) < 2 or following[0] in FOLLOWERS or following[1] == "์":
        return False
    reach = STEMS[stem].reach
    if reach == "always" or (reach == "learned" and looks_learned(following[:6])):
        return True
    return _starts_with_ending(stem, following)


def linking_stems(word: str) -> Iterator[tuple[int, str]]:
    """Where each stem that links starts. Inside a word, only a listed ending shows that it is no chance likeness."""
    start = 0
    while start < len(word):
        for stem in _STEMS_BY_START.get(word[start : start + 2], ()):
            following = word[start + len(stem) :]
            if not word.startswith(stem, start) or not links(stem, following):
                continue
            may_start = len(stem) >= _SHORTEST_INNER_STEM and word[start - 1] not in LEADING_VOWELS
            if start == 0 or (may_start and _starts_with_ending(stem, following)):
                yield start, stem
                start += len(stem) - 1
                break
        start += 1


def _starts_with_ending(stem: str, letters: str) -> bool:
    if not letters.startswith(endings_of(stem)):
        return False
    # The ending's last letter must not carry a vowel of its own, as that of พล does in พลาด.
    after = [letters[len(ending) :] for ending in endings_of(stem) if letters.startswith(ending)]
    return any(not rest or rest[0] not in FOLLOWERS for rest in after)
