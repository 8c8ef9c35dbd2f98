"""Error counts between a reference and a hypothesis, tier by tier, and their syllables side by side."""

from collections.abc import Callable, Hashable, Sequence
from itertools import compress
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from thailao.scheme import Syllable
from thailao.scheme.inventory import GLOTTAL, SHORT_OF

Pair = tuple[Syllable | None, Syllable | None]

# What each measure sees of a syllable. Each is the edit distance over that tier alone.
TIERS: dict[str, Callable[[Syllable], Sequence[Hashable]]] = {
    "syllables": lambda syllable: [str(syllable)],
    "phonemes": lambda syllable: [
        syllable.onset or GLOTTAL,
        syllable.vowel,
        *([f"-{syllable.coda}"] if syllable.coda else []),
    ],
    "onsets": lambda syllable: [syllable.onset or GLOTTAL],
    "vowels": lambda syllable: [SHORT_OF.get(syllable.vowel, syllable.vowel)],
    "length": lambda syllable: ["long" if syllable.vowel in SHORT_OF else "short"],
    "codas": lambda syllable: [syllable.coda or "open"],
    "tones": lambda syllable: [syllable.tone],
}
NEED_TONES = ("syllables", "tones")
_GAP = 3  # A substitution costs 1 for each wrong part, so 4 at most: less than a deletion and an insertion.


class Counts(NamedTuple):
    """One entry for each clip. The figure is sum(errors) / sum(totals)."""

    errors: list[float]
    totals: list[float]


def count_errors(reference: Sequence[Syllable], hypothesis: Sequence[Syllable]) -> dict[str, tuple[int, int]]:
    """For each measure, the errors and the length of the reference."""
    counts = {}
    for name, parts_of in TIERS.items():
        said = [part for syllable in reference for part in parts_of(syllable)]
        heard = [part for syllable in hypothesis for part in parts_of(syllable)]
        counts[name] = edits(said, heard)
    return counts


def edits(reference: Sequence[Hashable], hypothesis: Sequence[Hashable]) -> tuple[int, int]:
    return Levenshtein.distance(reference, hypothesis), len(reference)


def pair_up(reference: Sequence[Syllable], hypothesis: Sequence[Syllable]) -> list[Pair]:
    """Align by likeness. A plain edit distance would pair a syllable with any wrong one, and blur the tone matrix."""
    costs = [[_GAP * column for column in range(len(hypothesis) + 1)]]
    for row, said in enumerate(reference, 1):
        above = costs[-1]
        line = [_GAP * row]
        for column, heard in enumerate(hypothesis):
            line.append(min(above[column] + _unlikeness(said, heard), above[column + 1] + _GAP, line[-1] + _GAP))
        costs.append(line)
    pairs: list[Pair] = []
    row = len(reference)
    column = len(hypothesis)
    while row or column:
        cost = costs[row][column]
        if (
            row
            and column
            and cost == costs[row - 1][column - 1] + _unlikeness(reference[row - 1], hypothesis[column - 1])
        ):
            row = row - 1
            column = column - 1
            pairs.append((reference[row], hypothesis[column]))
        elif row and cost == costs[row - 1][column] + _GAP:
            row -= 1
            pairs.append((reference[row], None))
        else:
            column -= 1
            pairs.append((None, hypothesis[column]))
    return pairs[::-1]


def _unlikeness(one: Syllable, other: Syllable) -> int:
    return (one.onset != other.onset) + (one.vowel != other.vowel) + (one.coda != other.coda) + (one.tone != other.tone)


def select_counts(counts: Counts, chosen: Sequence[bool]) -> Counts:
    """The counts of the clips that are `chosen`."""
    return Counts(list(compress(counts.errors, chosen)), list(compress(counts.totals, chosen)))
