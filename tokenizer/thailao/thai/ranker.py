"""A log-linear model that ranks the rules' readings of a word: a conditional random field over the lattice.

An edge's score is the sum of the weights of (trait, context) pairs. Traits come from the rules, and
contexts from the letters around the edge. `scripts/fit_thai_ranker.py` fits the weights.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import repeat
from math import exp, prod

from thailao.scheme.inventory import SHORT_OF
from thailao.thai import origin
from thailao.thai.lattice import Edge, paths_reading
from thailao.thai.weights import Weights

_LONG_VOWEL = re.compile("|".join(sorted(SHORT_OF, key=len, reverse=True)))
_SHAPES = str.maketrans(
    dict.fromkeys("กขคงจฉชดตถทนบปผฝพมลสห", "C")
    | dict.fromkeys("ฆฌญฎฏฐฑฒณธภศษฬฤ", "I")  # nearly only in words from Pali and Sanskrit
    | dict.fromkeys("ซฟฮ", "F")  # common in words from English
    | dict.fromkeys("เแโ", "E")
    | dict.fromkeys("ิีุู", "V")
    | dict.fromkeys("่้๊๋", "T")
)
_PLACES = (("@middle", "@last"), ("@first", "@whole"))
_LEVELS = tuple(f"*{level}" for level in range(5))
DISAGREES = "!off"
_ZEROS = repeat(0.0)


class Evidence:
    """What one word's letters say about its edges."""

    def __init__(self, word: str, weights: Weights) -> None:
        self._weights = weights
        self._length = len(word)
        self._letters, self._shapes = f"^^^^{word}$$$$", f"^^^^{word.translate(_SHAPES)}$$$$"
        self._origin = origin.running_scores(word, weights.get(origin.TRAIT, {}))
        # For each chunk: its contexts, and the summed weights of the traits met so far.
        self._chunks: dict[tuple[int, int], tuple[tuple[str, ...], dict[str, float]]] = {}

    def contexts(self, start: int, stop: int) -> tuple[str, ...]:
        left, right, shapes = self._letters[start : start + 4], self._letters[stop + 4 : stop + 8], self._shapes
        place, loan = _PLACES[start == 0][stop == self._length], _LEVELS[origin.level(self._origin, start, stop)]
        return (
            "", place, loan, place + loan, "<" + left[3], ">" + right[0],
            "{" + shapes[start + 1 : start + 4], "}" + shapes[stop + 4 : stop + 7],
            "<" + left[2:], ">" + right[:2], "<" + left, ">" + right,
        )  # fmt: skip

    def potentials(self, edges: Sequence[Edge], agreements: Sequence[str] = (), first_trait: int = 0) -> list[float]:
        """Each edge's weights, summed and exponentiated. `agreements` come from `agreements_with`."""
        weights, chunks = self._weights, self._chunks
        scores = []
        for start, _, stop, option in edges:
            contexts, sums = chunks.get((start, stop)) or chunks.setdefault(
                (start, stop), (self.contexts(start, stop), {})
            )
            score = 0.0
            for trait in option.traits[first_trait:]:
                if trait in sums:
                    score += sums[trait]
                elif trait in weights:
                    sums[trait] = total = sum(map(weights[trait].get, contexts, _ZEROS))
                    score += total
            scores.append(score)
        for index, agreement in enumerate(agreements):
            for trait in hinted_traits(edges[index]):
                if trait in weights:
                    scores[index] += weights[trait].get(agreement, 0.0)
        return list(map(exp, scores))


def hinted_traits(edge: Edge) -> tuple[str, ...]:
    """The traits that have weights for how their edge agrees with a hint."""
    return ("hint", *edge.option.traits[-3:])


def forward(edges: Sequence[Edge], potentials: Sequence[float], length: int) -> list[float]:
    """For each position, the total potential of the paths that reach it."""
    totals = [1.0] + [0.0] * length
    for edge, potential in zip(edges, potentials, strict=True):
        totals[edge.end] += totals[edge.start] * potential
    return totals


def posteriors(edges: Sequence[Edge], potentials: Sequence[float], length: int) -> list[float]:
    """Each edge's share of all paths' potential."""
    before = forward(edges, potentials, length)
    after = [0.0] * length + [1.0]
    shares = []
    for (start, end, _, _), potential in zip(reversed(edges), reversed(potentials), strict=True):
        after[start] += potential * after[end]
        shares.append(before[start] * potential * after[end] / before[length])
    return shares[::-1]


def best_reading(edges: Sequence[Edge], potentials: Sequence[float], length: int) -> tuple[str, float]:
    """The reading of the best path, and the share of all paths' potential that gives this reading."""
    best = [(1.0, "")] + [(0.0, "")] * length
    for (start, end, _, option), potential in zip(edges, potentials, strict=True):
        if best[start][0] * potential > best[end][0]:
            best[end] = (best[start][0] * potential, best[start][1] + option.reading)
    reading = best[length][1]
    share = sum(prod(potentials[index] for index in path) for path in paths_reading(edges, reading))
    return reading, share / forward(edges, potentials, length)[length]


@lru_cache(maxsize=1 << 17)
def blurred(reading: str) -> str:
    """A reading less what Volubilis often gets wrong: vowel length, เ-ียว, and the finals of loans."""
    short = _LONG_VOWEL.sub(lambda vowel: SHORT_OF[vowel[0]], reading).replace("iau", "iu")
    return re.sub(r"f(?=\d)", "p", re.sub(r"s(?=\d)", "t", short))


@lru_cache(maxsize=1 << 17)
def segments_only(reading: str) -> str:
    return re.sub("[1-5]", "0", blurred(reading))


def syllable_count(reading: str) -> int:
    return sum(map(str.isdigit, reading))


def agreements_with(edges: Sequence[Edge], hint: str) -> list[str]:
    """How each edge compares with another dictionary's reading. Empty if the rules cannot give that reading."""
    if not (hint and edges):
        return []
    hinted = re.findall("[a-z]+[1-5]", hint)
    wanted = [segments_only(syllable) for syllable in hinted]
    # Steps go from (letters read, syllables said) to the same further on.
    said: dict[int, list[int]] = {0: [0]}
    steps = []
    for index, (start, end, _, option) in enumerate(edges):
        for before in said.get(start, ()):
            sounds = segments_only(option.reading)
            after = before + sounds.count("0")
            if "".join(wanted[before:after]) == sounds:
                steps.append((index, before, after))
                if after not in said.setdefault(end, []):
                    said[end].append(after)
    finishing = {(max(edge.end for edge in edges), len(hinted))}
    agreements = [DISAGREES] * len(edges)
    for index, before, after in reversed(steps):
        start, end, _, option = edges[index]
        if (end, after) in finishing:
            finishing.add((start, before))
            expected = "".join(hinted[before:after])
            tone = "same" if expected[-1] == option.reading[-1] else "mid" if expected[-1] == "1" else "other"
            agreements[index] = f"!{tone}{len(expected) == len(option.reading):d}"
    return agreements if (0, 0) in finishing else []
