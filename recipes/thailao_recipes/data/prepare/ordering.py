"""Putting rows into the order in which their audio is stored, where any other would read it again and again."""

from collections.abc import Iterator
from itertools import chain, islice, pairwise

from thailao_recipes.data.sources import Row
from thailao_recipes.data.sources.stores import Member, StoredCell

_ROWS_TO_JUDGE_BY = 200
_MOST_JUMPS = 10


def in_stored_order(rows: Iterator[Row]) -> Iterator[Row]:
    """Sorting holds all the rows of one table, so it is done only where the first ones show that it pays."""
    first = []
    for row in rows:
        first.append(row)
        if row.audio or len(first) > 100 * _ROWS_TO_JUDGE_BY:
            break
    first += islice(rows, _ROWS_TO_JUDGE_BY)
    if any(map(_is_in_compressed_tar, first)) or _count_jumps(first) > _MOST_JUMPS:
        return iter(sorted(chain(first, rows), key=_place))
    return chain(first, rows)


def _is_in_compressed_tar(row: Row) -> bool:
    return row.audio is not None and isinstance(row.audio.content, Member) and row.audio.content.archive.is_sequential


def _count_jumps(rows: list[Row]) -> int:
    """How often a clip lies before the one above it in its recording, or in a recording that was left behind."""
    places = [_place(row) for row in rows if row.audio and row.audio.start is not None]
    left = set()
    jumps = 0
    for earlier, later in pairwise(places):
        if earlier[:2] != later[:2]:
            left.add(earlier[:2])
        jumps += later[:2] in left or (earlier[:2] == later[:2] and later < earlier)
    return jumps


def _place(row: Row) -> tuple[str, int, float]:
    content, start, _ = row.audio or (b"", None, None)
    if isinstance(content, Member):
        return str(content.archive.file), content.position, start or 0
    return "" if isinstance(content, bytes | StoredCell) else str(content), 0, start or 0
