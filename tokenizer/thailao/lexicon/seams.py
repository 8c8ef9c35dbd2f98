"""Where the segmenter's cuts are not to be believed."""

import re
from collections.abc import Iterator

from thailao.lexicon.table import Kind, Table

# Rare short Thai words side by side are often the syllables of a name, whose tones and links are its own.
_CROWDED = 0.7
# A pattern over the pieces' kinds, one byte each.
_DOUBTFUL = re.compile(b"[%c%c%c]+" % (Kind.LOOSE, Kind.FRAGMENT, Kind.UNKNOWN))
_LEANS_BACK = re.compile("[ะ-ฺๅ็-๎ະ-ຽ່-໎]|.{1,2}[ิุ]?[์໌]|[ก-ฮກ-ຮໜໝ](?![ะ-ฺ็-๋ະ-ຽ່-ໍ])")
_LEANS_FORWARD = re.compile("[เ-ไເ-ໄัັົก-ฮກ-ຮໜໝ]")


def stretches(
    table: Table, text: str, pieces: list[int], kinds: bytes, offsets: list[int]
) -> Iterator[tuple[int, int]]:
    """The ranges of pieces that look like the wreck of a word outside the lexicon."""
    pending: tuple[int, int] | None = None
    for match in _DOUBTFUL.finditer(kinds) if Kind.UNKNOWN in kinds else ():
        start, end = match.span()
        if Kind.UNKNOWN not in match[0]:
            continue
        # Letters that cannot stand alone belong to the word beside them, however solid it looked.
        leans_back = kinds[start] == Kind.UNKNOWN and _LEANS_BACK.match(text, offsets[start], offsets[end])
        if leans_back and start and kinds[start - 1] == Kind.SOLID:
            start -= 1
        leans_forward = kinds[end - 1] == Kind.UNKNOWN and _LEANS_FORWARD.match(text, offsets[end] - 1)
        if leans_forward and end < len(kinds) and kinds[end] == Kind.SOLID:
            end += 1
        if pending and pending[1] < start:
            yield pending
        elif pending:
            start = pending[0]
        pending = (start, end)
    if pending:
        yield pending


def trust(table: Table, text: str, pieces: list[int], kinds: bytes, offsets: list[int]) -> dict[int, float]:
    """A factor on the confidence of each piece that its neighbours put in doubt, by the piece's index."""
    factors: dict[int, float] = {}
    if table.language == "th":
        for match in _DOUBTFUL.finditer(kinds):
            if len(match[0]) > 1:
                factors |= dict.fromkeys(range(*match.span()), _CROWDED)
    return factors
