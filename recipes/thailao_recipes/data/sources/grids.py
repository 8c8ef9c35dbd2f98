"""Delimited text, JSON and Excel sheets, all as rows of text cells."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from thailao.errors import ThaiLaoError
from thailao.text.tables import TextTable, read_table
from thailao_recipes.data.sources.columns import is_header
from thailao_recipes.data.sources.id_lists import list_pattern
from thailao_recipes.data.sources.records import flat_records
from thailao_recipes.data.sources.rows import Problem, SourceOptions
from thailao_recipes.data.sources.stores import Content
from thailao_recipes.data.sources.tree import Tree

JSON_SUFFIXES = (".jsonl", ".ndjson", ".json", ".jsonl.gz", ".json.gz")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
LIST_SUFFIXES = (".txt", ".list", ".lst", ".trn", ".stm", ".data", ".transcription")
TABLE_SUFFIXES = (".csv", ".tsv", ".psv", ".csv.gz", ".tsv.gz", *LIST_SUFFIXES, *_WORKBOOK_SUFFIXES, *JSON_SUFFIXES)
SAMPLE_ROWS = 200
SAMPLE_BYTES = 32 << 20  # of audio that a table holds itself
_ROWS_ABOVE_HEADER = 30
_PADDING = " \t\r\n\xa0\u200b\ufeff\u202f\u3000"
_MAX_UNPACKED_WORKBOOK = 2 << 30
_BYTES_TO_COUNT_IN = 16 << 20


class Line(NamedTuple):
    number: int
    cells: list[str]
    fault: str = ""
    audio: Content | Problem | None = None  # where the table holds the audio itself
    origin: str = ""  # where its number alone does not find it


class Grid(NamedTuple):
    header: list[str] | None
    lines: Callable[[], Iterator[Line]]
    delimiter: str = ""
    sheet: str = ""
    layout: str = ""  # if the kind of file tells
    size: int | None = None  # roughly, in rows
    embedded: tuple[int, ...] = ()  # the columns that hold audio itself; `Line.audio` is that of the first


def open_grids(path: Path, options: SourceOptions, tree: Tree | None = None) -> list[Grid]:
    """One grid, or one for each sheet of a workbook."""
    tree = tree or Tree()
    name = path.name.lower()
    if name.endswith(_WORKBOOK_SUFFIXES):
        return _sheets(path, options, tree)
    if name.endswith(JSON_SUFFIXES):
        return [_json(path, options, tree)]
    grid = _delimited(path, options, tree)
    if grid.header is None and not options.delimiter:
        grid = _id_list(path, options, tree) or grid
    return [grid]


def count_lines(path: Path, tree: Tree | None = None) -> int | None:
    """Roughly the number of rows, for showing progress."""
    if path.name.lower().endswith((*_WORKBOOK_SUFFIXES, ".gz")):
        return None
    tree = tree or Tree()
    with tree.open(path) as file:
        start = file.read(_BYTES_TO_COUNT_IN)
    return start.count(b"\n") * tree.size(path) // max(len(start), 1)


def as_text(value: object) -> str:
    if value is None or value != value:  # pandas writes NaN for an empty cell.
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, dict) and "path" in value:
        return as_text(value["path"])
    # Half a surrogate pair, which JSON allows, cannot be stored.
    return re.sub("[\ud800-\udfff]", "\ufffd", str(value)).strip(_PADDING)


def _delimited(path: Path, options: SourceOptions, tree: Tree) -> Grid:
    def read(delimiter: str | None, quoted: bool) -> TextTable:
        accepts = partial(is_header, options=options)
        source = tree.text_source(path)
        return read_table(source, is_header=accepts, encoding=options.encoding, delimiter=delimiter, quoted=quoted)

    def lines() -> Iterator[Line]:
        for number, cells in read(table.delimiter, is_quoted).rows:
            yield Line(number, cells)

    table = read(options.delimiter, True)
    # Quotation marks are plain text in Common Voice, FLEURS and LJSpeech.
    is_quoted = table.delimiter not in "\t|" or (table.header is not None and "client_id" not in table.header)
    if not is_quoted:
        first = next(read(table.delimiter, False).rows, None)
        is_quoted = first is not None and all(re.fullmatch('".*"', cell, re.DOTALL) for cell in first.cells)
    count = count_lines(path, tree)
    return Grid(table.header, lines, table.delimiter, size=count and count - (table.header is not None))


def _id_list(path: Path, options: SourceOptions, tree: Tree) -> Grid | None:
    pattern = list_pattern(list(islice(filter(None, map(as_text, tree.lines(path, options.encoding))), SAMPLE_ROWS)))
    if pattern is None:
        return None
    header = list(pattern.groupindex)

    def lines() -> Iterator[Line]:
        for number, line in enumerate(map(as_text, tree.lines(path, options.encoding)), 1):
            if match := pattern.fullmatch(line):
                yield Line(number, [as_text(cell) for cell in match.groupdict().values()])
            elif line and not line.startswith(";;"):
                yield Line(number, [""] * len(header), "It does not have the form of the other lines.")

    return Grid(header, lines, layout="ID list", size=count_lines(path, tree))


def _json(path: Path, options: SourceOptions, tree: Tree) -> Grid:
    keys: dict[str, None] = {}
    count = 0
    for _, record in islice(flat_records(path, options, tree), SAMPLE_ROWS if tree.is_preview else None):
        keys.update(dict.fromkeys(record or ()))
        count += 1

    def lines() -> Iterator[Line]:
        for number, record in flat_records(path, options, tree):
            if record is None:
                yield Line(number, [""] * len(keys), "It is not a JSON object.")
            else:
                yield Line(number, [as_text(record.get(key)) for key in keys])

    return Grid(list(keys), lines, size=None if tree.is_preview else count)


def _sheets(path: Path, options: SourceOptions, tree: Tree) -> list[Grid]:
    book = _workbook(path, tree)
    grids = []
    for name in (sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"):
        top = list(islice(_sheet_lines(book[name], None), _ROWS_ABOVE_HEADER))
        headers = [line for line in top if is_header(line.cells, options)]
        # A title may be a column's name too, but the real header has more cells.
        header = max(headers, key=lambda line: sum(map(bool, line.cells)), default=None)
        if top:
            grids.append(Grid(header and header.cells, partial(_read_sheet, path, tree, name, header), sheet=name))
    book.close()
    return grids


def _workbook(path: Path, tree: Tree) -> Any:
    import openpyxl

    try:
        with zipfile.ZipFile(tree.text_source(path)) as archive:
            is_too_large = sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_WORKBOOK
        if not is_too_large:
            with warnings.catch_warnings(action="ignore"):  # about styles and other things that we do not read
                return openpyxl.load_workbook(tree.text_source(path), read_only=True, data_only=True)
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError, OSError):
        raise ThaiLaoError(f"{path} cannot be opened as an Excel workbook: save it again as .xlsx or .csv.") from None
    raise ThaiLaoError(f"{path} unpacks to more than the limit of 2 GB: save it as .csv.")


def _read_sheet(path: Path, tree: Tree, name: str, header: Line | None) -> Iterator[Line]:
    book = _workbook(path, tree)
    try:
        yield from _sheet_lines(book[name], header)
    finally:
        book.close()


def _sheet_lines(sheet: Any, header: Line | None) -> Iterator[Line]:
    sheet.reset_dimensions()  # Some programs write a wrong size, which would cut rows off.
    for number, row in enumerate(_cells(sheet), 1):
        cells = [_shown(cell) for cell in row]
        if any(cells) and (header is None or number > header.number):
            width = len(header.cells if header else cells)
            yield Line(number, (cells + [""] * width)[:width])


def _cells(sheet: Any) -> Iterator[Any]:
    try:
        yield from sheet.iter_rows()
    except (zipfile.BadZipFile, zlib.error, SyntaxError, ValueError, IndexError):
        raise ThaiLaoError(f"Sheet {sheet.title!r} of the workbook is damaged: save it again.") from None


def _shown(cell: Any) -> str:
    """A cell as Excel shows it, where that changes what is said: 007 is stored as 7, and 50% as 0.5."""
    value = cell.value
    style = cell.number_format or ""
    if type(value) in (int, float):
        if style.endswith("%"):
            return f"{value * 100:g}%"
        if re.fullmatch("0+", style) and value == int(value):
            return f"{int(value):0{len(style)}}"
    if hasattr(value, "isoformat"):
        shown = str(value).removesuffix(" 00:00:00")
        return shown if "ss" in style.lower() else shown.removesuffix(":00")
    return as_text(value)
