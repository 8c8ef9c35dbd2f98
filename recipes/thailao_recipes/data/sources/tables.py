"""Tables of transcripts, in any kind of file: audio folders, Common Voice, LJSpeech, NeMo, Parquet and plain text."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.columns import is_header, time_role, usual_columns
from thailao_recipes.data.sources.finder import AudioFinder, attach_file, audio_stem, clip_id, is_audio
from thailao_recipes.data.sources.grids import (
    LIST_SUFFIXES,
    SAMPLE_BYTES,
    SAMPLE_ROWS,
    Grid,
    Line,
    as_text,
    count_lines,
    open_grids,
)
from thailao_recipes.data.sources.roles import YES, RoleReader, Roles
from thailao_recipes.data.sources.rows import Context, Part, Problem, Row, script_of
from thailao_recipes.data.sources.split_names import split_in
from thailao_recipes.data.sources.stores import Content, cell_size
from thailao_recipes.data.sources.times import Clock, TimedText, parse_time, read_clock, span_ends

_MAX_TEXT_BYTES = 16 << 20
_TELLING_COLUMNS = {"client_id": "Common Voice", "audio_filepath": "NeMo manifest"}


def table_parts(path: Path, context: Context, recording: Path | None = None) -> list[Part]:
    """With a `recording`, the table is the transcript of that one file."""
    grids = open_grids(path, context.options, context.tree)
    named = [grid for grid in grids if grid.header is not None]
    for grid in grids:
        if named and grid.header is None:
            context.warn(f"Sheet {grid.sheet!r} of {context.label(path)} has no transcript column and was not read.")
    has_train = any(split_in([grid.sheet]) == "train" for grid in named)
    parts = []
    for grid in named or grids:
        split = context.mapped_split(grid.sheet)
        part = grid_part(path, grid, context, split=split, recording=recording or _only_recording(path, grid, context))
        if has_train and not split and not split_in([grid.sheet]):
            part = part._replace(rows=partial(_of_unknown_split, part, grid.sheet))
        parts.append(part)
    context.used.add(path)
    return parts


def is_transcript_table(path: Path, context: Context) -> bool:
    """Whether a file that was found, not named, is worth reading."""
    try:
        for grid in open_grids(path, context.options, context.tree):
            if grid.header is not None and is_header(grid.header, context.options):
                return True
            cells = [cell for line in islice(grid.lines(), SAMPLE_ROWS) for cell in line.cells]
            if any(map(script_of, cells)) and (grid.header is None or any(map(is_audio, cells))):
                return True
    except ThaiLaoError as error:
        if path.suffix.lower() != ".json":  # Most are settings.
            context.warn(f"{context.label(path)} was not read. {error}")
    return False


def grid_part(
    path: Path, grid: Grid, context: Context, *, name: str = "", split: str = "", recording: Path | None = None
) -> Part:
    """The rows of a grid that lies at `path`. A `name` and a `split` replace what the path says."""
    name = name or context.label(path)
    split = split or split_in([grid.sheet]) or context.split_of(path)
    if not context.is_wanted(split) and not context.options.split_column and "split" not in (grid.header or ()):
        # Even looking at it could mean downloading its audio.
        return Part("table", lambda: iter(()), not context.options.text_only, 0, split, name)
    sample = _sample(grid)
    finder = AudioFinder.for_guessing(path.parent, context)
    if not sample:
        context.warn(f"{name} has no rows.")
        return Part("table", lambda: iter(()), finder.has_audio, 0, name=name)
    if grid.header is None and _starts_with_unknown_header(sample, finder):
        grid = grid._replace(header=sample[0].cells, lines=partial(_below, grid, sample[0].number))
        sample = sample[1:]
    cells = [line.cells for line in sample]
    if grid.header is None and not grid.sheet and not context.options.text_column and _is_plain_text(path, cells):
        size = count_lines(path, context.tree)
        return Part("text", partial(_sentences, path, context), False, size, name=name, roles=(("each line", "text"),))
    names = grid.header or [str(number + 1) for number in range(_usual_width(cells))]
    roles = RoleReader(grid, names, cells, finder, context, name).read(split, recording is not None)
    return _TableReader(path, grid, names, roles, context, name, split, recording).part(sample)


class _TableReader:
    def __init__(
        self,
        path: Path,
        grid: Grid,
        names: list[str],
        roles: Roles,
        context: Context,
        name: str,
        split: str,
        recording: Path | None,
    ) -> None:
        self._path = path
        self._grid = grid
        self._names = names
        self._roles = roles
        self._context = context
        self._name = name
        self._split = split
        self._recording = recording
        self._finder = AudioFinder(path.parent, context)
        self._clock: Clock | None = None
        self._cut_files: set[Path] = set()
        self._has_audio = not context.options.text_only and (roles.columns.audio is not None or recording is not None)
        self._is_ljspeech = grid.header is None and grid.delimiter == "|" and roles.columns[:3] == (2, 0, None)
        self._is_span = roles.times is not None and roles.times.start == roles.times.end
        self._origin = name + (f" sheet {grid.sheet} row" if grid.sheet else " line")

    def part(self, sample: list[Line]) -> Part:
        if self._roles.times and self._has_audio:
            timed = []
            for line in sample:
                row = self._row(line, 0)
                timed.append(self._timed(line.cells, row.audio.content if row.audio else None))
            self._clock = read_clock(timed, self._roles.times, self._context.options, self._name, self._context.warn)
            for line in sample:
                self._row(line, 0)  # It notes which files are cut.
        roles = self._described_roles()
        named_roles = tuple((self._column_title(column), role) for column, role in sorted(roles.items()))
        if self._recording and self._recording.stem != self._path.name.partition(".")[0]:
            named_roles += ((self._recording.name, "audio"),)
        columns = self._roles.columns
        return Part(
            self._layout(),
            self._rows,
            self._has_audio,
            self._grid.size,
            self._split if columns.split is None else "",
            self._name + (f" sheet {self._grid.sheet}" if self._grid.sheet else ""),
            roles=named_roles,
            unused=tuple(self._column_title(column) for column in range(len(self._names)) if column not in roles),
            is_cut=self._clock is not None,
            is_ordered=bool(self._grid.embedded),
        )

    def _layout(self) -> str:
        if self._grid.layout:
            return self._grid.layout
        if self._grid.delimiter == "|":
            return "LJSpeech" if self._is_ljspeech or len(self._names) == 2 else "file list"
        return next((_TELLING_COLUMNS[name] for name in self._names if name in _TELLING_COLUMNS), "table")

    def _column_title(self, column: int) -> str:
        return (self._grid.header and self._names[column]) or f"column {column + 1}"

    def _described_roles(self) -> dict[int, str]:
        roles: dict[int, str] = {}
        titles = ("text", "audio", "speaker", "ID", "language", "split")
        for title, column in zip(titles, self._roles.columns, strict=True):
            if column is not None:
                roles[column] = f"{roles[column]} and {title}" if column in roles else title
        times = self._roles.times
        if times and self._clock:
            for title, column in zip((f"start, in {self._clock}", "end", "duration"), times[:3], strict=True):
                if column is not None:
                    roles[column] = title
            if self._is_span:
                roles[times.start] = f"start and end, in {self._clock}"
        return roles

    def _rows(self) -> Iterator[Row]:
        for position, line in enumerate(self._grid.lines(), 1):
            yield self._row(line, position)

    def _row(self, line: Line, position: int) -> Row:
        width = len(self._names)
        cells = line.cells + [""] * (width - len(line.cells))
        text, audio, speaker, given_id, lang, split = (
            "" if column is None else cells[column] for column in self._roles.columns
        )
        text = text or (cells[1] if self._is_ljspeech else "")
        row = Row(line.origin or f"{self._origin} {line.number}", given_id, text, speaker=speaker, lang=lang)
        row.id_is_given = bool(given_id)
        if text.endswith((".txt", ".TXT")):
            self._read_text_file(row)
        if line.fault:
            row.problem = Problem("malformed row", line.fault)
        elif len(cells) > width and any(cells[width:]):
            advice = f"put quotes around text with a {self._grid.delimiter!r}"
            row.problem = Problem("malformed row", f"It has {len(cells)} cells, not {width}: {advice}.")
        self._place(row, split)
        if self._has_audio:
            self._add_audio(row, line, cells, audio)
        self._context.place(row, self._path)
        row.id = row.id or f"{(self._split or 'row') if self._grid.embedded else self._path.stem}-{position}"
        return row

    def _read_text_file(self, row: Row) -> None:
        """A cell may name the file that holds a long text. Only one in the table's folder or below it is read."""
        path = Path(os.path.normpath(self._path.parent / row.text.replace("\\", "/")))
        if "\n" in row.text or not path.is_relative_to(self._path.parent) or not self._context.tree.is_file(path):
            return
        self._context.used.add(path)
        if self._context.tree.size(path) > _MAX_TEXT_BYTES:
            row.problem = Problem("too long", "Its transcript is larger than the limit of 16 MB.")
            return
        try:
            row.text = "\n".join(map(as_text, self._context.lines(path))).strip()
        except (ThaiLaoError, OSError) as error:
            row.problem = Problem("unreadable text", str(error))

    def _place(self, row: Row, cell: str) -> None:
        marked = self._roles.marked_split
        if marked:
            row.split = marked if cell.lower() in YES else "test" if marked == "train" else self._split or "train"
        elif cell:
            self._context.place_by_value(row, cell)
        else:
            row.split = self._split

    def _add_audio(self, row: Row, line: Line, cells: list[str], written: str) -> None:
        found: Path | Problem | None = None
        content: Content | None = None
        if line.audio is None:
            found = self._recording or self._finder.find_for(written, row)
            content = self._context.tree.stored(found) if self._clock and isinstance(found, Path) else None
            name = self._finder.id_of(found, written)
        else:
            content = None if isinstance(line.audio, Problem) else line.audio
            *folders, file = written.replace("\\", "/").split("/")
            name = clip_id(folders if self._grid.layout == "WebDataset" else (), audio_stem(file))
        stretch = self._clock.stretch(self._timed(cells, content)) if self._clock else (None, None)
        if self._clock and isinstance(found, Path) and not isinstance(stretch, Problem):
            if stretch[0] is not None:
                self._cut_files.add(found)
            elif found in self._cut_files:
                stretch = Problem("malformed row", "It has no start, though other rows are cut from its recording.")
        if isinstance(stretch, Problem):
            row.problem = row.problem or stretch
            stretch = None, None
        if found is not None:
            attach_file(row, found, self._context, *stretch)
        elif line.audio is not None:
            row.attach(line.audio, *stretch)
            row.recording = "" if stretch[0] is None else written or row.origin
        row.id = row.id or cut_id(name, stretch[0])

    def _timed(self, cells: list[str], content: Content | None) -> TimedText:
        columns = self._roles.columns.text, *(self._roles.times or ())[:3]
        texts = ["" if column is None or column >= len(cells) else cells[column] for column in columns]
        timed = TimedText(content, *texts)
        if self._is_span and (ends := span_ends(timed.start)):
            return timed._replace(start=ends[0], end=ends[1])
        return timed


def cut_id(recording: str, start: float | None) -> str:
    return f"{recording}-{round(start * 1000)}" if recording and start else recording


def _only_recording(path: Path, grid: Grid, context: Context) -> Path | None:
    """That of a table which has times, names no audio, and lies beside just one file of it."""
    names = grid.header or []
    if (
        usual_columns("audio", names)
        or context.options.audio_column
        or "start" not in [time_role(name)[0] for name in names]
    ):
        return None
    audio = list(filter(is_audio, context.tree.listing(path.parent).files))
    rows = [line.cells for line in islice(grid.lines(), SAMPLE_ROWS)] if len(audio) == 1 else []
    may_name_others = any(re.search("rec|file|video|audio|wav|media|source", name.lower()) for name in names)
    return (
        path.parent / audio[0]
        if rows and not may_name_others and not any(is_audio(cell) for cells in rows for cell in cells)
        else None
    )


def _of_unknown_split(part: Part, name: str) -> Iterator[Row]:
    for row in part.rows():
        row.unknown_split = "" if row.split else row.unknown_split or name
        yield row


def _sample(grid: Grid) -> list[Line]:
    sample = []
    size = 0
    for line in islice(grid.lines(), SAMPLE_ROWS):
        if not line.fault:
            sample.append(line)
        size += cell_size(line.audio)
        if size > SAMPLE_BYTES:
            break
    return sample


def _below(grid: Grid, header_line: int) -> Iterator[Line]:
    return (line for line in grid.lines() if line.number > header_line)


def _usual_width(sample: list[list[str]]) -> int:
    widths = Counter(map(len, sample))
    return max(widths, key=lambda width: (widths[width], width))


def _starts_with_unknown_header(sample: list[Line], finder: AudioFinder) -> bool:
    """The first row is a header if it has words where the others have files or times."""
    first, *rows = (line.cells for line in sample[:21])
    if (
        not rows
        or sum(map(bool, first)) < max(2, len(first) - 1)
        or any(is_audio(cell) or parse_time(cell) for cell in first)
    ):
        return False
    for column, name in enumerate(first):
        cells = [row[column] for row in rows if column < len(row)]
        is_data = [is_audio(cell) or (any(map(str.isdigit, cell)) and not script_of(cell)) for cell in cells]
        if name and not any(map(str.isdigit, name)) and sum(is_data) > 0.9 * len(rows):
            return not any(isinstance(finder.find(cell), Path) for cell in first if cell and finder.has_audio)
    return False


def _is_plain_text(path: Path, sample: list[list[str]]) -> bool:
    """One sentence a line, whose commas are its own."""
    if any(is_audio(cell) for cells in sample for cell in cells) and _usual_width(sample) > 1:
        return False
    starts_in_script = 2 * sum(script_of(cells[0]) is not None for cells in sample) > len(sample)
    return _usual_width(sample) == 1 or (path.name.lower().endswith(LIST_SUFFIXES) and starts_in_script)


def _sentences(path: Path, context: Context) -> Iterator[Row]:
    label = context.label(path)
    for number, line in enumerate(context.lines(path), 1):
        if text := as_text(line):
            row = Row(f"{label} line {number}", f"{path.stem}-{number}", text)
            context.place(row, path)
            yield row
