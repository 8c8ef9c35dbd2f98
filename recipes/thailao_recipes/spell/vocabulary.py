"""The words that can be written, found by their sound, and how likely each is after another."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from math import exp, log
from typing import NamedTuple, Self

from thailao.languages import language_of
from thailao.lexicon import entries
from thailao.scheme.inventory import Language
from thailao.word import Word
from thailao_recipes.spell.plain import spell_plainly
from thailao_recipes.spell.sounds import NOISE_LEVELS, Slips, outline, slips, sound_of, split_reading

EDGE = ""  # before a sentence, and after anything that is not a word

_UNKNOWN_SYLLABLE = 2e-8
_USER_WORD = 1e-3  # A user lists a word because it is said.
_LEXICON_WEIGHT = 20_000  # The lexicon's frequencies count as much as this many words of the user's text.
_DISCOUNT = 0.85
_MOST_CANDIDATES = 8


SpelledWord = tuple[str, str]  # spelling and reading


class Candidate(NamedTuple):
    written: str
    chance: float  # with no context
    slips: Slips


@dataclass(frozen=True)
class WordCounts:
    """All that a vocabulary learns from a text."""

    words: dict[SpelledWord, int]
    followers: dict[str, dict[str, int]]  # by spelling, and the next word's

    @classmethod
    def of(cls, runs: Iterable[list[SpelledWord]]) -> Self:
        words: Counter[SpelledWord] = Counter()
        followers: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
        for run in runs:
            words.update(run)
            previous = EDGE
            for spelling, _ in run:
                followers[previous][spelling] += 1
                previous = spelling
        return cls(dict(words), dict(followers))

    def add(self, other: Self) -> None:
        for word, count in other.words.items():
            self.words[word] = self.words.get(word, 0) + count
        for previous, theirs in other.followers.items():
            ours = self.followers.setdefault(previous, {})
            for spelling, count in theirs.items():
                ours[spelling] = ours.get(spelling, 0) + count

    def without_rare(self, min_count: int) -> Self:
        words = {word: count for word, count in self.words.items() if count >= min_count}
        spellings = {EDGE, *(spelling for spelling, _ in words)}
        followers = {}
        for previous in spellings.intersection(self.followers):
            after = self.followers[previous].items()
            followers[previous] = {word: count for word, count in after if count >= min_count and word in spellings}
        return type(self)(words, followers)


def runs_of(sentences: Iterable[list[Word]], language: Language) -> Iterator[list[SpelledWord]]:
    """The words of this language that follow each other. Latin words teach nothing about spelling."""
    for sentence in sentences:
        run: list[SpelledWord] = []
        for word in sentence:
            if word.syllables and word.language == language == language_of(word.spoken):
                run.append((sys.intern(word.spoken), word.romanized))
            elif run:
                yield run
                run = []
        yield run


class Vocabulary:
    def __init__(
        self, language: Language, sentences: Iterable[list[Word]] | WordCounts, lexicon: Mapping[str, str]
    ) -> None:
        self._language = language
        counts = sentences if isinstance(sentences, WordCounts) else WordCounts.of(runs_of(sentences, language))
        self._followers = counts.followers
        self._totals = {word: sum(after.values()) for word, after in self._followers.items()}

        total = sum(counts.words.values()) + _LEXICON_WEIGHT
        chances: dict[tuple[str, str], float] = defaultdict(float)
        for entry in entries(language):
            if entry.word not in lexicon:
                chances[entry.word, entry.reading] = exp(entry.log_probability) * _LEXICON_WEIGHT / total
        for pair, count in sorted(counts.words.items()):  # so that a tie falls alike for counts that were saved
            chances[pair] += count / total
        for pair in lexicon.items():
            if language_of(pair[0]) in (language, None):
                chances[pair] += _USER_WORD

        self._words: dict[str, list[tuple[str, tuple[str, ...], float]]] = defaultdict(list)
        self.beginnings: set[str] = set()  # of the words' outlines
        for (written, reading), chance in chances.items():
            syllables = tuple(split_reading(reading))
            key = ""
            for syllable in syllables:
                self.beginnings.add(key)
                key += outline(syllable)
            self._words[key].append((written, syllables, chance))
        self.candidates = lru_cache(maxsize=1 << 16)(self._candidates)

    def cost(self, previous: str, word: Candidate) -> float:
        """A bigram with absolute discounting, which backs off to the word's own frequency."""
        after = self._followers.get(previous)
        if not after:
            return -log(word.chance)
        seen = max(after.get(word.written, 0) - _DISCOUNT, 0)
        return -log((seen + _DISCOUNT * len(after) * word.chance) / self._totals[previous])

    def _candidates(self, heard: tuple[str, ...], key: str) -> list[Candidate]:
        """The words that sound just so, the likeliest that sound nearly so, and for one syllable its plain spelling."""
        found = [Candidate(word, chance, slips(heard, meant)) for word, meant, chance in self._words.get(key, ())]
        _, tone, segment = NOISE_LEVELS[-1].costs()
        found.sort(
            key=lambda candidate: (
                candidate.slips.tones * tone + candidate.slips.segments * segment - log(candidate.chance)
            )
        )
        exact = [candidate for candidate in found if candidate.slips == Slips()][:_MOST_CANDIDATES]
        near = [candidate for candidate in found if candidate.slips != Slips()][:_MOST_CANDIDATES]
        if len(heard) == 1:
            exact.append(Candidate(spell_plainly(sound_of(heard[0]), self._language), _UNKNOWN_SYLLABLE, Slips()))
        return exact + near
