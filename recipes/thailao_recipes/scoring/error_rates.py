"""Error counts between a reference and a hypothesis, tier by tier, and their syllables side by side."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from thailao.scheme import Syllable
from thailao.scheme.inventory import GLOTTAL, SHORT_OF

Pair = tuple[Syllable | None, Syllable | None]

# What each measure sees of a syllable. Each is the edit distance over that tier alone.
TIERS: dict[str, Callable[[Syllable], Sequence[Hashable]]] = {
    "syllables": lambda each: [str(each)],
    "phonemes": lambda each: [each.onset or GLOTTAL, each.vowel, *([f"-{each.coda}"] if each.coda else [])],
    "onsets": lambda each: [each.onset or GLOTTAL],
    "vowels": lambda each: [SHORT_OF.get(each.vowel, each.vowel)],
    "length": lambda each: ["long" if each.vowel in SHORT_OF else "short"],
    "codas": lambda each: [each.coda or "open"],
    "tones": lambda each: [each.tone],
}
NEED_TONES = ("syllables", "tones")
_GAP = 3  # A substitution costs 1 for each wrong part, so 4 at most: less than a deletion and an insertion.


def count_errors(reference: Sequence[Syllable], hypothesis: Sequence[Syllable]) -> dict[str, tuple[int, int]]:
    """For each measure, the errors and the length of the reference."""
    return {
        name: edits(
            [part for each in reference for part in parts(each)], [part for each in hypothesis for part in parts(each)]
        )
        for name, parts in TIERS.items()
    }


def edits(reference: Sequence[Hashable], hypothesis: Sequence[Hashable]) -> tuple[int, int]:
    return Levenshtein.distance(reference, hypothesis), len(reference)


def pair_up(reference: Sequence[Syllable], hypothesis: Sequence[Syllable]) -> list[Pair]:
    """Align by likeness. A plain edit distance would pair a syllable with any wrong one, and blur the tone matrix."""
    costs = [[_GAP * column for column in range(len(hypothesis) + 1)]]
    for row, said in enumerate(reference, 1):
        above, line = costs[-1], [_GAP * row]
        for column, heard in enumerate(hypothesis):
            line.append(min(above[column] + _unlikeness(said, heard), above[column + 1] + _GAP, line[-1] + _GAP))
        costs.append(line)
    pairs: list[Pair] = []
    row, column = len(reference), len(hypothesis)
    while row or column:
        cost = costs[row][column]
        if (
            row
            and column
            and cost == costs[row - 1][column - 1] + _unlikeness(reference[row - 1], hypothesis[column - 1])
        ):
            row, column = row - 1, column - 1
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


class Counts(NamedTuple):
    """One entry for each clip. The figure is sum(errors) / sum(totals)."""

    errors: list[float]
    totals: list[float]


def select_counts(counts: Counts, chosen: Sequence[bool]) -> Counts:
    return Counts(*([value for value, keep in zip(side, chosen, strict=True) if keep] for side in counts))
