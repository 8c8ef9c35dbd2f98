"""A syllable n-gram model that can be asked part by part, so that a search need not wait for a syllable's end.

Every source is a chain of back-offs that ends in a model of syllable shapes, so no well-formed syllable is impossible.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache

import numpy as np

from thailao.scheme.inventory import CODAS_OF, ONSETS_OF, SHORT_OF, VOWELS, Language
from thailao.scheme.tones import TONES, is_dead
from thailao_recipes.arrays import Integers
from thailao_recipes.asr.decoding.ngram_counts import (
    CODE_COUNT,
    EDGE,
    NO_CODE,
    NgramCounts,
    Parts,
    code_range,
    parts_of,
    syllables_in,
)

History = tuple[Parts, ...]

_DISCOUNT = 0.8
_END_CHANCE = 0.1  # where no sentence tells
_SHAPE_SHARE = 0.03  # of syllables that are in no word of the lexicon
_WEIGHTS = {"transcripts": 0.6, "texts": 0.4}


class _Followers:
    """What follows one history: a mass for each start of a syllable, and the share left for the next model down."""

    def __init__(self, masses: Mapping[Parts, float]) -> None:
        self.rest = 1 - sum(masses.values())
        self.masses = defaultdict[Parts, float](float)
        for parts, mass in masses.items():
            for length in range(1, len(parts) + 1):
                self.masses[parts[:length]] += mass

    def chance(self, start: Parts, lower: float) -> float:
        return self.masses.get(start, 0.0) + self.rest * lower


class _Shapes:
    """Onset, vowel, coda given the vowel, and tone given the onset and the kind of syllable."""

    def __init__(self, syllables: Iterable[Parts], lang: Language) -> None:
        self._choices = len(ONSETS_OF[lang]), len(VOWELS), len(CODAS_OF[lang]), len(TONES[lang])
        self._counts: dict[tuple[object, ...], Counter[str]] = defaultdict(Counter)
        for parts in syllables:
            for position, part in enumerate(parts):
                self._counts[self._context(parts, position)][part] += 1

    def chance(self, start: Parts) -> float:
        chance = 1.0
        for position, part in enumerate(start):
            counts = self._counts[self._context(start, position)]
            choices = self._choices[position] - (position == 2 and start[1] in ("i", "u"))
            chance *= (counts[part] + 0.2) / (counts.total() + 0.2 * choices)
        return chance

    @staticmethod
    def _context(parts: Parts, at: int) -> tuple[object, ...]:
        if at < 3:
            return (at, parts[1]) if at == 2 else (at,)
        dead = is_dead(parts[1], parts[2])
        return at, parts[0], dead, dead and parts[1] in SHORT_OF


class WordModel:
    """A lexicon with word frequencies, as a bigram: either the word goes on, or a new one starts."""

    def __init__(self, words: Iterable[tuple[Sequence[Parts], float]], lang: Language) -> None:
        self._next: dict[Parts, Counter[Parts]] = defaultdict(Counter)
        self._totals = defaultdict[Parts, float](float)
        firsts = defaultdict[Parts, float](float)
        for word, weight in words:
            firsts[word[0]] += weight
            for position, parts in enumerate(word):
                self._totals[parts] += weight
                if position:
                    self._next[word[position - 1]][parts] += weight  # type: ignore[assignment]
        # A word's first syllable may have been misheard, so later ones get some of the mass as well.
        starts = sum(firsts.values())
        anywhere = sum(self._totals.values())
        mixed = {parts: (firsts[parts] / starts + total / anywhere) / 2 for parts, total in self._totals.items()}
        self._unigram = _Followers({parts: (1 - _SHAPE_SHARE) * share for parts, share in mixed.items()})
        self._shapes = _Shapes(self._totals, lang)
        self._followers = cache(self._followers_of)
        self.alone = cache(self._alone)

    def _alone(self, start: Parts) -> float:
        """The chance with no history."""
        if start == EDGE:
            return _END_CHANCE
        return (1 - _END_CHANCE) * self._unigram.chance(start, self._shapes.chance(start))

    def chance(self, history: History, start: Parts) -> float:
        if not history or history[-1] not in self._next:
            return self.alone(start)
        return self._followers(history[-1]).chance(start, self.alone(start))

    def _followers_of(self, parts: Parts) -> _Followers:
        return _Followers({after: 0.8 * weight / self._totals[parts] for after, weight in self._next[parts].items()})


class _Level:
    """What follows the histories of one length. A history's number is its place among them."""

    def __init__(self, histories: Integers, keys: Integers, counts: Integers) -> None:
        """histories: sorted, each as (number of the next shorter history) * CODE_COUNT + its farthest syllable.
        keys: sorted, each as (number of a history) * CODE_COUNT + the syllable after it; counts: one for each key.
        """
        # Looking up one value is several times quicker in a memoryview than in an array.
        self.histories = histories.data
        self._keys = keys.data
        self._starts = np.searchsorted(keys, np.arange(len(histories) + 1) * CODE_COUNT).data
        self._sums = np.concatenate([[0], np.cumsum(counts)]).data

    def chance(self, history: int, codes: tuple[int, int], lower: float) -> float:
        first = self._starts[history]
        end = self._starts[history + 1]
        if first == end:
            return lower
        low = bisect_left(self._keys, history * CODE_COUNT + codes[0], first, end)
        high = bisect_left(self._keys, history * CODE_COUNT + codes[1], low, end)
        mass = self._sums[high] - self._sums[low] - _DISCOUNT * (high - low)
        rest = _DISCOUNT * (end - first)
        if self._keys[first] % CODE_COUNT == NO_CODE:
            rest += self._sums[first + 1] - self._sums[first] - _DISCOUNT
        return (mass + rest * lower) / (self._sums[end] - self._sums[first])


class SentenceModel:
    """Interpolated Kneser-Ney, which backs off to the lexicon."""

    def __init__(self, sentences: Iterable[Sequence[Parts]] | NgramCounts, order: int, words: WordModel) -> None:
        if not isinstance(sentences, NgramCounts):
            codes = ([code_range(parts)[0] for parts in sentence] for sentence in sentences)
            sentences = NgramCounts.of_codes(codes, order)
        self._words = words
        self._levels = _levels_of(sentences.with_order(order))
        self._known_suffixes = lru_cache(maxsize=1 << 14)(self._find_suffixes)

    def chance(self, history: History, start: Parts) -> float:
        chance = self._words.alone(start)
        codes = code_range(start)
        for level, number in self._known_suffixes(history):
            chance = level.chance(number, codes, chance)
        return chance

    def _find_suffixes(self, history: History) -> list[tuple[_Level, int]]:
        """The ends of the history that the text has, from the empty one up."""
        found = [(self._levels[0], 0)]
        for level, parts in zip(self._levels[1:], reversed(history), strict=False):
            key = found[-1][1] * CODE_COUNT + code_range(parts)[0]
            number = bisect_left(level.histories, key)
            if number == len(level.histories) or level.histories[number] != key:
                break
            found.append((level, number))
        return found


def _levels_of(counted: NgramCounts) -> list[_Level]:
    """One level for each length of history, from none up."""
    histories = [np.zeros(1, np.int64)]
    numbers = [np.zeros(len(counted.counts), np.int64)]  # of each row's history, cut to each length
    lengths = np.zeros(len(counted.counts), np.int8)
    for farthest in counted.ngrams.T[:-1]:
        keys = numbers[-1] * CODE_COUNT + farthest
        is_new = np.diff(keys, prepend=-1) != 0  # The rows are sorted.
        histories.append(keys[is_new])
        numbers.append(np.cumsum(is_new) - 1)
        lengths += farthest != NO_CODE
    levels = []
    reached = np.zeros(0, np.int64)
    for length in reversed(range(counted.order)):
        rows = lengths == length
        # A shorter history counts the different ways in which it was reached, not how often.
        keys = np.concatenate([numbers[length][rows] * CODE_COUNT + counted.ngrams[rows, -1], reached])
        counts = np.concatenate([counted.counts[rows], np.ones(len(reached), np.int64)])
        by_key = np.argsort(keys, kind="stable")
        keys = keys[by_key]
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        keys = keys[firsts]
        levels.append(_Level(histories[length], keys, np.add.reduceat(counts[by_key], firsts)))
        named = keys[keys % CODE_COUNT != NO_CODE]
        shorter = histories[length][named // CODE_COUNT] // CODE_COUNT
        reached = shorter * CODE_COUNT + named % CODE_COUNT
    return levels[::-1]


class LanguageModel:
    """A mixture of the training transcripts, other text and the lexicon. Each text is sentences in compact
    romanization, or their counts.

    With `tones` off, a syllable has only its first three parts.
    """

    def __init__(
        self,
        lang: Language,
        *,
        transcripts: Sequence[str] | NgramCounts = (),
        texts: Sequence[str] | NgramCounts = (),
        readings: Sequence[str] = (),
        order: int = 3,
        tones: bool = True,
        lexicon_weight: float = 0.15,
    ) -> None:
        self.order = order
        self._width = 4 if tones else 3
        words = _word_model(lang, self._width, tuple(readings))
        sources: dict[str, WordModel | SentenceModel] = {"lexicon": words}
        for name, text in (("transcripts", transcripts), ("texts", texts)):
            counted = text if isinstance(text, NgramCounts) else NgramCounts.of_readings(text, lang, order)
            if len(counted.counts):
                sources[name] = SentenceModel(counted if tones else counted.without_tones(), order, words)
        weights = _WEIGHTS | {"lexicon": lexicon_weight}
        total = sum(weights[name] for name in sources)
        self._sources = [(weights[name] / total, source) for name, source in sources.items()]
        self.log_chance = lru_cache(maxsize=1 << 17)(self._log_chance)

    def after(self, history: History, parts: Parts) -> History:
        return (*history, parts)[1 - self.order :] if self.order > 1 else ()

    def _log_chance(self, history: History, start: Parts) -> float:
        """That the next syllable starts with these parts, or, for EDGE, that the sentence ends."""
        return math.log(sum(weight * source.chance(history, start) for weight, source in self._sources))


def _split(reading: str, lang: Language, width: int) -> list[Parts]:
    return [parts_of(syllable)[:width] for word in reading.split() for syllable in syllables_in(word, lang)]


@lru_cache(maxsize=4)
def _word_model(lang: Language, width: int, readings: tuple[str, ...]) -> WordModel:
    from thailao.lexicon import entries

    weighted = [(entry.reading, math.exp(entry.log_probability)) for entry in entries(lang)]
    # A user lists a word because it is said, so it counts as a fairly common one.
    weighted += [(reading, 1e-4) for reading in readings]
    words = ((_split(reading, lang, width), weight) for reading, weight in weighted)
    return WordModel(((word, weight) for word, weight in words if word), lang)
