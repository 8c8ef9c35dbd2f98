"""Mending a slip of the fingers that leaves letters which spell nothing.

Every edit of one sign is tried, and the segmenter says which of them make listed words. The likeliest is taken
only if it clearly beats the others. Letters that can be read as they stand never come here.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from math import exp
from typing import NamedTuple

from thailao.lexicon.table import Kind, Table
from thailao.text.letters import CONSONANTS, LEADING_VOWELS, SILENCERS

_LONGEST_TEXT = 40
_LONGEST_FAULT = 6
_RAREST_WORD = -12.0
_RAREST_REORDERED_WORD = -14.0  # whose letters were all there
_RAREST_SHORT_WORD = -7.5  # of two letters: nearly any two are near some word
_LEAST_SHARE = 0.65
_BEST_CONFIDENCE = 0.8
# What each edit takes off the log probability.
_SWAP = 2.0
_NEAR_KEY = 3.0
_EXTRA_SIGN = 3.5
_MISSING_SIGN = 5.0
_OTHER_SIGN = 7.0
_MISSING_LETTER = 7.0

_SIGNS = {"th": "ะัาำิีึืุู็่้์เแไ", "lo": "ະັາຳິີຶືຸູົຽໍ່້ເແ"}
# The consonants that end a syllable or serve as its vowel.
_CLOSING = {"th": "กงดนบมยวอ", "lo": "ກງດນບມຍວອ"}
# Signs that look alike, share a key or lie side by side on the keyboard. Each can be typed for any of its group.
_GROUPS = "ิีึื ุู ั้ี ่้า ้็๊ ่๋ ื์ ัํ ูํ ะั ำไ ิอ เ้ ใม ะธ ິີຶື ຸູ ັົ້ ່້າ ັ່ ່໋ ຽຍ ຽງ ຼູ ໍ່ ໃໄ"
# A syllable that only lacks its end was cut short, as in a post that ends with "…". Pali is not in the lexicon.
_NO_SLIP = re.compile(f"[{CONSONANTS}][ั็ືืັົ][่้່້]?$|[\u0e3a\u0eba]")


class Mended(NamedTuple):
    text: str
    pieces: list[int]
    place: int  # in `pieces`, of the one that was mended
    confidence: float


class _Edit(NamedTuple):
    text: str
    position: int
    cost: float


def mend(table: Table, text: str, start: int, end: int) -> Mended | None:
    """`text` with one edit that makes it all listed words, where `text[start:end]` cannot be read."""
    if end - start > _LONGEST_FAULT or len(text) > _LONGEST_TEXT or _NO_SLIP.search(text, start):
        return None
    chances: dict[str, float] = defaultdict(float)  # by reading
    best: dict[str, tuple[float, Mended]] = {}
    for edit in _edits(text, start, end, table):
        pieces = table.encode(table.alphabet.encode(edit.text))
        if not pieces or Kind.UNKNOWN in bytes(map(table.kinds.__getitem__, pieces)):
            continue
        reading = "".join(map(table.reading, pieces))
        chance = exp(sum(map(table.log_probability, pieces)) - edit.cost)
        chances[reading] += chance
        if reading not in best or chance > best[reading][0]:
            best[reading] = chance, Mended(edit.text, pieces, _piece_at(table, pieces, edit.position), 0.0)
    if not chances:
        return None
    reading = max(chances, key=chances.__getitem__)
    share = chances[reading] / sum(chances.values())
    mended = best[reading][1]
    piece = mended.pieces[mended.place]
    rarest = _RAREST_WORD if table.lengths[piece] > 2 else _RAREST_SHORT_WORD
    if sorted(mended.text) == sorted(text):
        rarest = _RAREST_REORDERED_WORD
    if share < _LEAST_SHARE or table.log_probability(piece) < rarest:
        return None
    return mended._replace(confidence=share * _BEST_CONFIDENCE)


def _edits(text: str, start: int, end: int, table: Table) -> Iterator[_Edit]:
    signs = _SIGNS[table.language]
    for position in range(max(start - 1, 0), min(end + 1, len(text))):
        before = text[:position]
        typed = text[position]
        after = text[position + 1 :]
        is_sign = typed not in CONSONANTS
        if after and (is_sign or after[0] not in CONSONANTS):
            yield _Edit(before + after[0] + typed + after[1:], position, _SWAP)
        for near in _near(typed):
            yield _Edit(before + near + after, position, _NEAR_KEY)
        if not start <= position < end:
            continue
        if typed in SILENCERS and position > 1:
            yield _Edit(before[:-1] + after, position - 2, _EXTRA_SIGN)  # The letter was silent anyway.
        # A leading vowel may be all that is left of a word, so it is never taken away.
        if is_sign and typed not in LEADING_VOWELS:
            yield _Edit(before + after, max(position - 1, 0), _EXTRA_SIGN)
            for sign in signs:
                yield _Edit(before + sign + after, position, _OTHER_SIGN)
        elif not is_sign:
            for sign in signs:
                yield _Edit(before + typed + sign + after, position, _MISSING_SIGN)
        # With nothing after them the letters may be a word cut short, whose end is anyone's guess.
        if after and is_sign:
            for sign in signs:
                yield _Edit(before + typed + sign + after, position, _MISSING_SIGN)
            for letter in _CLOSING[table.language]:
                yield _Edit(before + typed + letter + after, position, _MISSING_LETTER)


@cache
def _near(typed: str) -> list[str]:
    groups = [group for group in _GROUPS.split() if typed in group]
    return sorted(set("".join(groups)) - {typed})


def _piece_at(table: Table, pieces: list[int], position: int) -> int:
    for index, piece in enumerate(pieces):
        position -= table.lengths[piece]
        if position < 0:
            return index
    return len(pieces) - 1
