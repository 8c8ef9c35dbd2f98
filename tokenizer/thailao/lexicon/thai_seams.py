"""Cuts between listed Thai words that may lie inside one unlisted word: a name, a loan or a learned compound."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import pairwise
from math import sqrt

from thailao.lexicon.table import Kind, Table
from thailao.thai.confidence import look_of, probability, seam_signs
from thailao.thai.links import ENDINGS, STEMS, links, looks_learned
from thailao.thai.weights import shipped_weights

_LISTED = (Kind.SOLID, Kind.LOOSE, Kind.FRAGMENT)
# Log probabilities: about 2,500 and 10,000 occurrences in 35 million words.
_RARE = -9.5
_EVERYDAY = -8.0
_LONG_WORD = 6
# The syllables of a loan read as well apart as together, and reading them together is slow.
_is_surely_learned = re.compile("[ฆฌญฎฏฐฑฒณธภศษฬฤ]|[รทตปห]ร|สส|ตต").search


def compounds(table: Table, pieces: list[int], kinds: bytes) -> Iterator[tuple[int, int]]:
    """Each piece that is seldom a word, with the neighbours that seem to be the rest of its Pali or Sanskrit word."""

    def is_syllable(index: int) -> bool:
        return kinds[index] in (Kind.LOOSE, Kind.FRAGMENT) and _is_learned_syllable(table, pieces[index])

    index = kinds.find(Kind.FRAGMENT)
    while index >= 0:
        start = index
        end = index + 1
        if is_syllable(index):
            while start and is_syllable(start - 1):
                start -= 1
            while end < len(kinds) and is_syllable(end):
                end += 1
            if end - start > 1 and not _is_surely_learned("".join(map(table.word, pieces[start:end]))):
                start = index
                end = index + 1
        if end < len(kinds) and kinds[end] in _LISTED and _links(table, pieces[end - 1], pieces[end]):
            end += 1
        if end - start > 1:
            yield start, end
        index = kinds.find(Kind.FRAGMENT, max(index + 1, end - 1))


def doubts(table: Table, pieces: list[int], kinds: bytes) -> dict[int, float]:
    """By a piece's index, the chance that the cuts beside it leave its reading right. Both sides share each doubt."""
    factors: dict[int, float] = {}
    looks = [_look(table, piece) for piece in pieces]
    for index, pair in enumerate(pairwise(looks)):
        factor = _seam_factor(*pair)
        if factor < 1 and kinds[index] in _LISTED and kinds[index + 1] in _LISTED:
            factors[index] = factors.get(index, 1.0) * factor
            factors[index + 1] = factor
    return factors


@lru_cache(maxsize=1 << 16)
def _look(table: Table, piece: int) -> str:
    if table.kinds[piece] not in _LISTED:
        return "native"
    return look_of(table.word(piece), table.log_probability(piece), shipped_weights())


@cache
def _seam_factor(before: str, after: str) -> float:
    signs = seam_signs(before, after)
    return sqrt(probability(signs, shipped_weights())) if signs else 1.0


def _is_learned_syllable(table: Table, piece: int) -> bool:
    return table.log_probability(piece) < _RARE and looks_learned(table.word(piece))


def _links(table: Table, head: int, tail: int) -> bool:
    stem = table.word(head)
    if stem not in STEMS:
        return False
    following = table.word(tail)
    if table.log_probability(tail) > _EVERYDAY and following not in ENDINGS:
        # Such a word more likely goes on with the sentence, unless the stem cannot stand alone.
        return STEMS[stem].reach == "always" and len(following) >= _LONG_WORD and looks_learned(following)
    return links(stem, following)
