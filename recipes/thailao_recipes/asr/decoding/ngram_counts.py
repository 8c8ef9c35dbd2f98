"""How often each run of syllables occurs, in arrays that can be saved, added up and cut down."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from math import prod

import numpy as np
from numpy.typing import NDArray

from thailao.scheme import Syllable
from thailao.scheme.inventory import Language
from thailao.scheme.romanization import syllables_of
from thailao.tokens.vocabulary import TOKENS

Parts = tuple[str, ...]  # onset, vowel, coda and tone, or the first few of them
EDGE: Parts = ("#",)  # the start and the end of a sentence

# A syllable's code has its four parts as digits, so the syllables that start alike are one range of codes.
# The parts are in the order of their token IDs, which never changes, and so neither does a saved code.
_SYMBOLS = (
    [token.symbol for token in TOKENS if token.role == "onset"],
    [token.symbol for token in TOKENS if token.role == "vowel"],
    ["", *(token.symbol for token in TOKENS if token.role == "coda")],
    list("012345"),
)
NO_CODE = 0  # where a history is shorter than the order; after a history, the followers that were left out as rare
EDGE_CODE = 1
CODE_COUNT = 1 << 16
_TONE_COUNT = len(_SYMBOLS[-1])
_FIRST_SYLLABLE_CODE = _TONE_COUNT
_SYLLABLES_AT_ONCE = 2_000_000


def parts_of(syllable: Syllable) -> Parts:
    return syllable.onset, syllable.vowel, syllable.coda, str(syllable.tone)


@cache
def code_range(start: Parts) -> tuple[int, int]:
    """The first code of the syllables that start with these parts, and the code after their last."""
    if start == EDGE:
        return EDGE_CODE, EDGE_CODE + 1
    index = 0
    for part, symbols in zip(start, _SYMBOLS, strict=False):
        index = index * len(symbols) + symbols.index(part)
    width = prod(len(symbols) for symbols in _SYMBOLS[len(start) :])
    first = _FIRST_SYLLABLE_CODE + index * width
    return first, first + width


def syllables_in(word: str, lang: Language) -> tuple[Syllable, ...]:
    try:
        return syllables_of(word, lang)
    except ValueError:  # a word of the other language
        return ()


@dataclass(frozen=True)
class NgramCounts:
    """The longest n-gram that ends at each syllable of a text, and at each sentence's end.

    ngrams: [distinct, order] codes. A row is a history from its nearest syllable back, and then the syllable that
        follows it. The rows are sorted, so their order tells nothing of the text's.
    counts: [distinct]
    """

    ngrams: NDArray[np.uint16]
    counts: NDArray[np.int64]

    @property
    def order(self) -> int:
        return int(self.ngrams.shape[1])

    @classmethod
    def of_readings(cls, readings: Iterable[str], lang: Language, order: int) -> NgramCounts:
        """Each sentence counts once: a corpus repeats its prompts for every speaker."""

        @lru_cache(maxsize=1 << 18)
        def codes_of(word: str) -> list[int]:
            return [code_range(parts_of(syllable))[0] for syllable in syllables_in(word, lang)]

        def distinct_sentences() -> Iterable[list[int]]:
            seen: set[int] = set()
            for reading in readings:
                if hash(reading) not in seen:
                    seen.add(hash(reading))
                    yield [code for word in reading.split() for code in codes_of(word)]

        return cls.of_codes(distinct_sentences(), order)

    @classmethod
    def of_codes(cls, sentences: Iterable[Sequence[int]], order: int) -> NgramCounts:
        opening = [NO_CODE] * (order - 1) + [EDGE_CODE]
        parts: list[NgramCounts] = []
        codes = array("H")
        for sentence in sentences:
            codes.extend(opening)
            codes.extend(sentence)
            codes.append(EDGE_CODE)
            codes.append(NO_CODE)
            if len(codes) > _SYLLABLES_AT_ONCE:
                parts.append(_count_windows(codes, order))
                codes = array("H")
                # Merging only when the new parts outweigh the first keeps the work in proportion to the text.
                if sum(len(part.counts) for part in parts[1:]) > len(parts[0].counts):
                    parts = [cls.sum(parts)]
        return cls.sum([*parts, _count_windows(codes, order)])

    @classmethod
    def sum(cls, parts: Sequence[NgramCounts]) -> NgramCounts:
        if len(parts) == 1:
            return parts[0]
        ngrams = np.concatenate([part.ngrams for part in parts])
        return _merged(ngrams, np.concatenate([part.counts for part in parts]))

    def with_order(self, order: int) -> NgramCounts:
        """The same text's counts at an order that is no higher."""
        if order == self.order:
            return self
        # What a long history lost as rare is already counted under a shorter one.
        kept = (self.ngrams[:, -1] != NO_CODE) | (self.ngrams[:, order - 1] == NO_CODE)
        return _merged(self.ngrams[kept][:, [*range(order - 1), -1]], self.counts[kept])

    def without_tones(self) -> NgramCounts:
        is_syllable = self.ngrams >= _FIRST_SYLLABLE_CODE
        return _merged(np.where(is_syllable, self.ngrams - self.ngrams % _TONE_COUNT, self.ngrams), self.counts)

    def without_rare(self, min_count: int) -> NgramCounts:
        """An n-gram that is rarer loses its history, from the far end, until it is common enough or has none."""
        pruned = self
        for column in reversed(range(self.order - 1)):
            pruned = pruned._shortened(column, min_count)
        return pruned

    def rare_count(self) -> int:
        """How many runs of two or more syllables occur only once."""
        has_history = (self.ngrams[:, :-1] != NO_CODE).any(axis=1)
        return int((has_history & (self.ngrams[:, -1] != NO_CODE) & (self.counts == 1)).sum())

    def _shortened(self, column: int, min_count: int) -> NgramCounts:
        is_named = self.ngrams[:, -1] != NO_CODE
        is_rare = is_named & (self.counts < min_count) & (self.ngrams[:, column] != NO_CODE)
        histories = np.cumsum(_starts_run(self.ngrams[:, : column + 1]))
        history_stays = np.isin(histories, histories[is_named & ~is_rare])
        # Such a history keeps their total, or its other followers would seem certain.
        unnamed = self.ngrams[is_rare & history_stays]
        unnamed[:, -1] = NO_CODE
        ngrams = self.ngrams.copy()
        ngrams[is_rare, column] = NO_CODE
        counts = np.concatenate([self.counts, self.counts[is_rare & history_stays]])
        return _merged(np.concatenate([ngrams, unnamed]), counts)


def _count_windows(codes: array[int], order: int) -> NgramCounts:
    """`codes` holds sentences between edges, with NO_CODE before and after each."""
    text = np.frombuffer(codes, np.uint16)
    # A sentence's first edge follows NO_CODE, and is only a history.
    ends = np.flatnonzero((text != NO_CODE) & (np.roll(text, 1) != NO_CODE))
    columns = [text[ends - distance] for distance in (*range(1, order), 0)]
    return _merged(np.stack(columns, axis=1), np.ones(len(ends), np.int64))


def _merged(ngrams: NDArray[np.uint16], counts: NDArray[np.int64]) -> NgramCounts:
    """Sorts the rows, and adds up the counts of equal ones."""
    if not len(counts):
        return NgramCounts(ngrams, counts)
    # NumPy sorts 16-bit keys by radix, so this takes time in proportion to the rows.
    by_row = np.lexsort(ngrams.T[::-1])
    ngrams = ngrams[by_row]
    firsts = np.flatnonzero(_starts_run(ngrams))
    return NgramCounts(ngrams[firsts], np.add.reduceat(counts[by_row], firsts))


def _starts_run(rows: NDArray[np.uint16]) -> NDArray[np.bool_]:
    """For each row, whether it differs from the one before."""
    differs = np.ones(len(rows), bool)
    differs[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    return differs
