"""Words that are heard otherwise across many clips, which points at their reading and not at any one transcript."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from thailao_recipes.alignment.label_check import NOT_HEARD, HeardWord

_FEWEST_CLIPS = 3
_SHARE = 0.5  # of a word's clips, in which the same other sounds must be heard
_TONES = re.compile(r"\d")


class MisheardWord(NamedTuple):
    word: str
    reading: str
    heard: str
    clips_heard: int  # in which it is heard so
    clips: int
    lang: str
    example: str  # a text in which it is heard otherwise


class MisheardWords:
    """Counts only the free path's sounds, so no language model has a say, and neither has a speaker's tone."""

    def __init__(self) -> None:
        self._heard: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._examples: dict[tuple[str, str], tuple[str, str]] = {}

    def add(self, words: Iterable[HeardWord], lang: str, text: str) -> None:
        """The words of one clip."""
        for word, reading, heard in dict.fromkeys(words):
            self._heard[word, reading][heard] += 1
            if heard:
                self._examples.setdefault((word, reading), (lang, text[:200]))

    def listed(self) -> list[MisheardWord]:
        """Those heard so most often come first."""
        listed = []
        for (word, reading), counts in self._heard.items():
            by_sounds: dict[str, Counter[str]] = defaultdict(Counter)
            for heard, count in counts.items():
                if heard not in ("", NOT_HEARD):
                    by_sounds[_TONES.sub(" ", heard)][heard] = count
            commonest = max(by_sounds.values(), key=Counter.total, default=Counter())
            if commonest.total() >= max(_FEWEST_CLIPS, _SHARE * counts.total()):
                heard = commonest.most_common(1)[0][0]
                lang, example = self._examples[word, reading]
                listed.append(MisheardWord(word, reading, heard, commonest.total(), counts.total(), lang, example))
        return sorted(listed, key=lambda item: (-item.clips_heard, item.word))
