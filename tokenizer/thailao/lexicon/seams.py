"""Where the segmenter's cuts are not to be believed."""

import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from types import ModuleType

from thailao.lexicon.table import Kind, Table

# A pattern over the pieces' kinds, one byte each.
_DOUBTFUL = re.compile(b"[%c%c%c]+" % (Kind.LOOSE, Kind.FRAGMENT, Kind.UNKNOWN))
_APART = (Kind.USER, Kind.SILENT, Kind.REPEAT, Kind.PLACEHOLDER)
# Thai's phinthu and nikkhahit, and Lao's virama.
_has_pali_mark = re.compile("[\u0e3a\u0e4d\u0eba]").search
_may_be_pali = re.compile("[^ซฎดบฝฟฮะัำืแใไ็-์]+").fullmatch
_LEANS_BACK = re.compile("[ะ-ฺๅ็-๎ະ-ຽ່-໎]|.{1,2}[ิุ]?[์໌]|[ก-ฮກ-ຮໜໝ](?![ะ-ฺ็-๋ະ-ຽ່-ໍ])")
_LEANS_FORWARD = re.compile("[\u0e3aเ-ไເ-ໄัັົก-ฮກ-ຮໜໝ]")


def stretches(
    table: Table, text: str, pieces: list[int], kinds: bytes, offsets: list[int]
) -> Iterator[tuple[int, int]]:
    """The ranges of pieces that the speller should read as one word, in order."""
    ranges = list(_wrecks(text, kinds, offsets)) if Kind.UNKNOWN in kinds else []
    if ranges and _has_pali_mark(text):
        ranges += _pali_words(text, kinds, offsets)
    if table.language == "th" and Kind.FRAGMENT in kinds:
        ranges += _thai_seams().compounds(table, pieces, kinds)
    return _merged(ranges)


def trust(table: Table, text: str, pieces: list[int], kinds: bytes, offsets: list[int]) -> dict[int, float]:
    """A factor on the confidence of each piece that its neighbours put in doubt, by the piece's index."""
    return _thai_seams().doubts(table, pieces, kinds) if table.language == "th" and len(pieces) > 1 else {}


@cache
def _thai_seams() -> ModuleType:
    """Imported on first use, since it loads the Thai ranker, which a reader of Lao never needs."""
    return import_module("thailao.lexicon.thai_seams")


def _wrecks(text: str, kinds: bytes, offsets: list[int]) -> Iterator[tuple[int, int]]:
    """What is left of words outside the lexicon: unknown letters, and the short words beside them."""
    for match in _DOUBTFUL.finditer(kinds):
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
        yield start, end


def _pali_words(text: str, kinds: bytes, offsets: list[int]) -> Iterator[tuple[int, int]]:
    """One mark of Pali spelling changes how all the letters of its word are read."""
    is_pali = [
        kind not in _APART and bool(_may_be_pali(text, offsets[index], offsets[index + 1]))
        for index, kind in enumerate(kinds)
    ]
    for match in re.finditer(b"\x01+", bytes(is_pali)):
        if _has_pali_mark(text, offsets[match.start()], offsets[match.end()]):
            yield match.span()


def _merged(ranges: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    pending: tuple[int, int] | None = None
    for start, end in sorted(ranges):
        if pending and pending[1] >= start:
            pending = (pending[0], max(pending[1], end))
            continue
        if pending:
            yield pending
        pending = (start, end)
    if pending:
        yield pending
