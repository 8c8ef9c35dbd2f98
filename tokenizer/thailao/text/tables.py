"""Delimited tables as people save them: any usual delimiter, a title above the header, empty rows, stray spaces."""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao.text.files import TextSource, read_lines

__all__ = ["TableRow", "TextTable", "column_name", "read_table"]

DELIMITERS = "\t,;|"
_LINES_TO_JUDGE_BY = 200
_ROWS_ABOVE_HEADER = 30
_LINES_IN_A_ROW = 100  # A quote that is still open after so many lines was never meant as one,
_LINES_IN_A_DOCUMENT = 200_000  # unless those lines are unlike rows: a cell may hold a long recording's whole text.
_MOST_CELL_CHARACTERS = 1 << 24
_EXCEL_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_FENCE = re.compile(r"```\w*")  # around a table that was copied from a chat
_PADDING = " \t\n\xa0\u200b\ufeff\u202f\u3000"


class TableRow(NamedTuple):
    line: int  # where it starts in the file, from 1
    cells: list[str]  # trimmed; as many as the header has, and more only if the row holds more


class TextTable(NamedTuple):
    header: list[str] | None  # through `column_name`; None if no row is a header
    rows: Iterator[TableRow]  # read as they are asked for, without the empty ones
    delimiter: str


def column_name(cell: str) -> str:
    """A header cell in one spelling: " File-Name" and "file name" both give "file_name"."""
    return re.sub(r"[\s_-]+", "_", cell.strip(_PADDING).casefold())


def read_table(
    path: TextSource,
    *,
    is_header: Callable[[list[str]], bool],
    encoding: str | None = None,
    delimiter: str | None = None,
    quoted: bool = True,
) -> TextTable:
    """Open a table. Every cell stays text. With `quoted=False`, quotation marks are ordinary characters.

    The header is the first row whose column names `is_header` accepts, and the rows above it are a title.
    """
    if delimiter is not None and len(delimiter) != 1:
        raise ThaiLaoError(f"The delimiter must be one character, not {delimiter!r}.")
    lines: Iterator[tuple[int, str]] = enumerate(read_lines(path, encoding), 1)
    start = list(islice(lines, _LINES_TO_JUDGE_BY))
    if start and (hint := _EXCEL_HINT.fullmatch(start[0][1].strip(" "))):
        delimiter, start = delimiter or hint[1], start[1:]
    # A lone column is split by what its extension says, so that a .tsv or .txt keeps its commas.
    is_csv = str(getattr(path, "name", path)).lower().endswith(".csv")
    candidates = delimiter or ("," + DELIMITERS if is_csv else DELIMITERS)
    samples = {each: list(_rows(start, each, quoted)) for each in candidates}
    headers = {each: found for each in samples if (found := _find_header(samples[each], is_header))}
    if not headers:
        chosen = max(samples, key=lambda each: _regularity(samples[each]))
        return TextTable(None, _rows(chain(start, lines), chosen, quoted), chosen)
    chosen = max(headers, key=lambda each: len(headers[each].cells))
    header = headers[chosen]
    names = _fit([column_name(cell) for cell in header.cells], 0)
    rows = (row for row in _rows(chain(start, lines), chosen, quoted) if row.line > header.line)
    return TextTable(names, _body(rows, names), chosen)


def _find_header(rows: list[TableRow], is_header: Callable[[list[str]], bool]) -> TableRow | None:
    found = [row for row in rows[:_ROWS_ABOVE_HEADER] if is_header([column_name(cell) for cell in row.cells])]
    # A title can be a column's name, as "Text" is; the real header below it then has more cells.
    if found and len(_fit(found[0].cells, 0)) == 1 and _regularity(rows):
        return next((row for row in found if len(_fit(row.cells, 0)) > 1), found[0])
    return found[0] if found else None


def _regularity(rows: list[TableRow]) -> float:
    """The share of rows that have the commonest number of cells, or 0 if most rows are not split at all."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    if widths.total() * 2 <= len(rows):
        return 0
    return max(widths.values()) / len(rows)


def _body(rows: Iterable[TableRow], names: list[str]) -> Iterator[TableRow]:
    for row in rows:
        cells = _fit(row.cells, len(names))
        # Joined files repeat their header. With one column, that could as well be a value.
        if len(names) == 1 or column_name(cells[0]) != names[0] or [column_name(cell) for cell in cells] != names:
            yield TableRow(row.line, cells)


def _fit(cells: list[str], width: int) -> list[str]:
    end = len(cells)
    while end > width and not cells[end - 1]:
        end -= 1
    return cells[:end] + [""] * (width - end)


def _rows(lines: Iterable[tuple[int, str]], delimiter: str, quoted: bool) -> Iterator[TableRow]:
    source = iter(lines)
    ahead: deque[tuple[int, str]] = deque()
    while numbered := ahead.popleft() if ahead else next(source, None):
        number, line = numbered
        cells = line.split(delimiter)
        if quoted and '"' in line:
            cells = _unquote(line, ahead, source, delimiter) or cells
        cells = [cell.strip(_PADDING) for cell in cells]
        if any(cells) and not _FENCE.fullmatch(line):
            yield TableRow(number, cells)


def _unquote(
    line: str, ahead: deque[tuple[int, str]], source: Iterator[tuple[int, str]], delimiter: str
) -> list[str] | None:
    """The cells of the row that starts at `line`, or None if its quotes are plain text and must swallow no row."""
    lines = (f"{text.rstrip(' ')}\n" for text in chain([line], _following(ahead, source, delimiter)))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    usual_limit = csv.field_size_limit(_MOST_CELL_CHARACTERS)
    try:
        cells = next(reader)
    except csv.Error:
        return _unquote_loosely(line, delimiter)
    finally:
        csv.field_size_limit(usual_limit)
    if reader.line_num > _LINES_IN_A_ROW + 1 and len(cells) == 1:
        return _unquote_loosely(line, delimiter)  # With one column, every line is unlike a row.
    if delimiter in "\t|" and any("\n" in cell and delimiter in cell for cell in cells):
        return None  # Two rows' stray quotes happen to pair up.
    for _ in range(reader.line_num - 1):
        ahead.popleft()
    return cells


def _following(ahead: deque[tuple[int, str]], source: Iterator[tuple[int, str]], delimiter: str) -> Iterator[str]:
    """The lines that an open quote may take in. Each stays in `ahead`, in case it does not."""
    like_rows = 0
    for count in range(_LINES_IN_A_DOCUMENT):
        if count >= _LINES_IN_A_ROW and like_rows > 0.9 * count:
            return
        if count == len(ahead):
            ahead.extend(islice(source, 1))
        if count == len(ahead):
            return
        text = ahead[count][1]
        like_rows += delimiter in text
        yield text


def _unquote_loosely(line: str, delimiter: str) -> list[str]:
    """Cell by cell, so that one stray quote or a space after a closing quote leaves the other cells right."""
    mark = re.escape(delimiter)
    cells = re.findall(rf'{mark}(?: *"((?:[^"]|"")*+)" *(?={mark}|$)|([^{mark}]*))', delimiter + line)
    return [inside.replace('""', '"') or plain for inside, plain in cells]
