"""The likeliest words behind a row of syllables."""

from collections.abc import Sequence
from heapq import nsmallest
from typing import NamedTuple

from thailao_recipes.spell.sounds import Noise, outline
from thailao_recipes.spell.vocabulary import EDGE, Candidate, Vocabulary

_BEAM = 5
_AGAINST_SPACING = 2.0  # for each space inside a word, and each word that ends with no space


class Path(NamedTuple):
    cost: float
    written: str
    before: "Path | None"

    def words(self) -> list[str]:
        words = []
        path = self
        while path.before:
            words.append(path.written)
            path = path.before
        return words[::-1]


Edges = list[tuple[int, float, list[Candidate]]]  # where they end, what the spacing says against them, the words


def best_path(words: Sequence[Sequence[str]], vocabulary: Vocabulary, levels: Sequence[Noise]) -> Path:
    """`words` are the syllables as they were spaced. The input itself shows which level of noise fits it best."""
    lattice = _lattice(words, vocabulary)
    return min((_viterbi(lattice, vocabulary, noise) for noise in levels), key=lambda path: path.cost)


def _lattice(words: Sequence[Sequence[str]], vocabulary: Vocabulary) -> list[Edges]:
    syllables = [syllable for word in words for syllable in word]
    ends_word = [cut == len(word) for word in words for cut in range(1, len(word) + 1)]
    # With no spaces, or a space after every syllable, the spacing says nothing.
    weight = _AGAINST_SPACING if 1 < len(words) < len(syllables) else 0.0
    lattice: list[Edges] = []
    for start in range(len(syllables)):
        edges: Edges = []
        key = ""
        end = start
        crossed = 0
        while end < len(syllables) and key in vocabulary.beginnings:
            key += outline(syllables[end])
            if candidates := vocabulary.candidates(tuple(syllables[start : end + 1]), key):
                edges.append((end + 1, weight * (crossed + (not ends_word[end])), candidates))
            crossed += ends_word[end]
            end += 1
        lattice.append(edges)
    return lattice


def _viterbi(lattice: list[Edges], vocabulary: Vocabulary, noise: Noise) -> Path:
    right, wrong_tone, wrong_segment = noise.costs()
    reached: list[dict[str, Path]] = [{} for _ in range(len(lattice) + 1)]
    reached[0][EDGE] = Path(noise.doubt + right * len(lattice), EDGE, None)
    for start, edges in enumerate(lattice):
        paths = nsmallest(_BEAM, reached[start].values(), key=lambda path: path.cost)
        reached[start].clear()
        for end, spacing, candidates in edges:
            for word in candidates:
                hearing = spacing + word.slips.tones * wrong_tone + word.slips.segments * wrong_segment
                if hearing > 1e8:
                    break  # The exact words come first.
                for path in paths:
                    cost = path.cost + hearing + vocabulary.cost(path.written, word)
                    if word.written not in reached[end] or cost < reached[end][word.written].cost:
                        reached[end][word.written] = Path(cost, word.written, path)
    return min(reached[-1].values(), key=lambda path: path.cost)
