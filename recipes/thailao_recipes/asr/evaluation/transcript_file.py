"""Another system's file of transcripts: which of its columns names the clip, and which holds what the system said."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from thailao.errors import ThaiLaoError
from thailao.text.files import read_lines
from thailao.text.repair import repair
from thailao.text.tables import column_name, read_table
from thailao_recipes.data.prepared import Clip

_ID_COLUMNS = (
    *("id", "utt_id", "utterance_id", "file", "file_name", "audio", "audio_filepath", "path"),
    *("filename", "file_path", "audio_path", "audio_file", "audio_id", "clip", "clip_id", "utt", "key", "wav"),
)
_TEXT_COLUMNS = ("text", "transcript", "transcription", "sentence")
_PREDICTION = re.compile(r"(?:^|_)(?:pred|hyp|asr|recogni[sz]ed|decoded|generated|output)|ผลลัพธ์|ทำนาย")
_REFERENCE = re.compile(
    r"(?:^|_)(?:refs?|references?|target|labels?|gold|gt|true|truth|groundtruth|expected)(?:_|$)|เฉลย|อ้างอิง|ອ້າງອີງ"
)
_ABOUT_THE_CLIP = re.compile(r"(?:^|_)(?:speaker|spk|lang|language|locale|split|gender|accents?|path|file)(?:_|$)")
_TRANSCRIPT = re.compile(r"[ก-ฮກ-ຮ]|^(?:(?:[a-z]{1,8}[1-5])+[ ,.?!]*)+$")
_COPIED_SHARE = 0.9  # of a column's rows that equal their references, if it is the references


@dataclass(frozen=True)
class Transcripts:
    column: str  # as it is shown to the user
    rows: list[tuple[str, str]]  # the clip as the file names it, and its text
    repeats_references: bool


class ClipFinder:
    """Finds a clip by its ID, or by a path whose stem is that of only one ID."""

    def __init__(self, clips: Iterable[Clip]) -> None:
        self._by_id = {clip.id: clip for clip in clips}
        self._by_stem: dict[str, list[Clip]] = defaultdict(list)
        for clip in self._by_id.values():
            self._by_stem[PureWindowsPath(clip.id).stem].append(clip)

    def has_id(self, name: str) -> bool:
        return name in self._by_id

    def find(self, name: str) -> Clip | None:
        if name in self._by_id:
            return self._by_id[name]
        matches = self._by_stem.get(PureWindowsPath(name).stem, [])
        return matches[0] if len(matches) == 1 else None


@dataclass(frozen=True)
class _Column:
    name: str  # or its number from 1, in a file with no header
    cells: list[str | None]  # None where a JSON row lacks it, or holds more than a plain value

    def __str__(self) -> str:
        return self.name if self.name.isdecimal() else repr(self.name[:40])

    @property
    def holds_transcripts(self) -> bool:
        filled = [cell for cell in self.cells if cell]
        return 2 * sum(bool(_TRANSCRIPT.search(cell)) for cell in filled) > len(filled)

    @property
    def holds_numbers(self) -> bool:
        filled = [cell for cell in self.cells if cell]
        return bool(filled) and all(re.fullmatch(r"[-+\d.,:e%\s]+|nan", cell) for cell in filled)


def read_transcripts(path: Path, finder: ClipFinder, encoding: str | None, text_column: str | None) -> Transcripts:
    """From JSON or JSON Lines, a table with or without a header, or Kaldi's `id text` lines."""
    columns, overflowing_line = _read_columns(path, finder, encoding, text_column)
    ids = _id_column(columns, finder)
    clips = [finder.find(name or "") for name in ids.cells]
    if not any(clips):
        return Transcripts("", [], False)
    others = [column for column in columns if column is not ids]
    chosen = _flagged(text_column, columns, path) if text_column else _choose(others, clips, path)
    is_only_text = not any(column.holds_transcripts for column in others if column is not chosen)
    if overflowing_line and not (chosen is columns[-1] and is_only_text):
        raise ThaiLaoError(
            f"Line {overflowing_line} of {path} has more cells than there are columns: "
            "put quotation marks around a text that holds the delimiter."
        )
    rows = []
    for number, (name, text) in enumerate(zip(ids.cells, chosen.cells, strict=True), 1):
        if name is None or text is None:
            raise ThaiLaoError(f"Row {number} of {path} has no text in {ids if name is None else chosen}.")
        rows.append((name, text))
    return Transcripts(str(chosen), rows, _copied_share(chosen, clips) == 1)


def _id_column(columns: Sequence[_Column], finder: ClipFinder) -> _Column:
    named = [column for name in _ID_COLUMNS for column in columns if column.name == name]
    # A row number can match an ID by chance, so the usual names come first, and the best match among them.
    return max(named or columns, key=lambda column: sum(bool(finder.find(cell or "")) for cell in column.cells))


def _flagged(name: str, columns: Sequence[_Column], path: Path) -> _Column:
    named = [column for column in columns if column.name == column_name(name)]
    if len(named) == 1:
        return named[0]
    if name.isdecimal() and 1 <= int(name) <= len(columns):
        return columns[int(name) - 1]
    problem = "several columns" if named else "no column"
    raise ThaiLaoError(f"{path} has {problem} {name!r}: give --text-column one of {_listed(columns)}, or its number.")


def _choose(columns: Sequence[_Column], clips: Sequence[Clip | None], path: Path) -> _Column:
    """The one column that can be the system's output."""
    wordy = [column for column in columns if not column.holds_numbers]
    unlike_references = [column for column in wordy if not _REFERENCE.search(column.name)]
    possible = [column for column in unlike_references if not _ABOUT_THE_CLIP.search(column.name)]
    predictions = [column for column in possible if _PREDICTION.search(column.name)]
    if predictions:
        candidates = [column for column in predictions if column.holds_transcripts] or predictions
    else:
        candidates = [column for column in possible if column.holds_transcripts or column.name in _TEXT_COLUMNS]
    if not candidates and len(columns) == 1 and not _REFERENCE.search(columns[0].name):
        candidates = list(columns)
    if not candidates:
        raise ThaiLaoError(
            f"No column of {path} looks like a system's transcripts: name one of {_listed(columns)} with --text-column."
        )
    if len(candidates) > 1:
        raise ThaiLaoError(
            f"In {path} the system's transcripts could be in column {_listed(candidates, ' or ')}: "
            "choose with --text-column."
        )
    chosen = candidates[0]
    is_alone = all(column is chosen or column.name in _ID_COLUMNS for column in columns)
    if not predictions and not is_alone and _copied_share(chosen, clips) >= _COPIED_SHARE:
        raise ThaiLaoError(
            f"Column {chosen} of {path} repeats the dataset's own transcripts, so it is likely the references: "
            f"name the system's, among {_listed(columns)}, with --text-column."
        )
    return chosen


def _copied_share(column: _Column, clips: Sequence[Clip | None]) -> float:
    copied = [
        _bare(cell or "") in (_bare(clip.text), _bare(clip.romanized))
        for cell, clip in zip(column.cells, clips, strict=True)
        if clip
    ]
    return sum(copied) / len(copied)


def _bare(text: str) -> str:
    return re.sub(r"[\s.,?!\"]", "", repair(text))


def _listed(columns: Sequence[_Column], separator: str = ", ") -> str:
    return separator.join(map(str, columns[:20]))


def _read_columns(
    path: Path, finder: ClipFinder, encoding: str | None, text_column: str | None
) -> tuple[list[_Column], int | None]:
    """The columns, and the first line that has more cells than that."""
    stripped = (line.strip() for line in read_lines(path, encoding))
    lines = [line for line in stripped if line and not line.startswith(("```", "# ", "// "))]
    first = lines[0] if lines else ""
    if re.match(r"\{|\[\s*(?:\{|$)", first):
        return _json_columns(_json_rows(lines, path, finder)), None
    table = read_table(path, is_header=lambda names: _is_header(names, text_column), encoding=encoding)
    rows = list(table.rows)
    if table.header:
        names = [name or str(number) for number, name in enumerate(table.header, 1)]
    else:
        widths = [len(row.cells) for row in rows if len(row.cells) > 1]
        is_kaldi = "\t" not in first and bool(first) and finder.has_id(first.split()[0])
        if is_kaldi or 2 * len(widths) <= len(rows):
            return _kaldi_columns(lines), None
        # A comma or a semicolon that not every row has is part of a text.
        width = max(widths) if table.delimiter in "\t|" else min(widths)
        names = [str(number) for number in range(1, width + 1)]
    columns = [_Column(name, []) for name in names]
    for row in rows:
        cells = row.cells + [""] * (len(names) - len(row.cells))
        cells[len(names) - 1 :] = [" ".join(cells[len(names) - 1 :])]
        for column, cell in zip(columns, cells, strict=True):
            column.cells.append(cell)
    return columns, next((row.line for row in rows if any(row.cells[len(names) :])), None)


def _is_header(names: list[str], text_column: str | None) -> bool:
    if sum(map(bool, names)) < 2:
        return False
    if text_column and not text_column.isdecimal() and column_name(text_column) in names:
        return True
    if any(name in _ID_COLUMNS or name in _TEXT_COLUMNS for name in names):
        return True
    has_text = any(_TRANSCRIPT.search(name) for name in names)
    return not has_text and any(_PREDICTION.search(name) for name in names[1:])


def _kaldi_columns(lines: Sequence[str]) -> list[_Column]:
    ids = _Column("1", [line.split()[0] for line in lines])
    texts = _Column("2", [" ".join(line.split()[1:]) for line in lines])
    return [ids, texts]


def _json_rows(lines: Sequence[str], path: Path, finder: ClipFinder) -> list[Any]:
    try:
        whole = json.loads("\n".join(lines))
    except (ValueError, RecursionError):
        whole = None
    if isinstance(whole, dict) and any(finder.find(key) for key in whole):
        return [{"id": name} | (said if isinstance(said, dict) else {"text": said}) for name, said in whole.items()]
    rows = whole if isinstance(whole, list) else [whole] if whole else list(map(_json_or_none, lines))
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict):
            raise ThaiLaoError(f"Row {number} of {path} is not a JSON object with an id and a text.")
    return rows


def _json_or_none(line: str) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _json_columns(rows: Sequence[Mapping[str, Any]]) -> list[_Column]:
    named = [{column_name(key): _cell(value) for key, value in row.items()} for row in rows]
    names = dict.fromkeys(name for row in named for name in row) or ["id"]
    return [_Column(name, [row.get(name) for row in named]) for name in names]


def _cell(value: Any) -> str | None:
    if isinstance(value, dict):  # the `audio` of Hugging Face datasets
        return value["path"] if isinstance(value.get("path"), str) else None
    if isinstance(value, list):
        return value[0] if len(value) == 1 and isinstance(value[0], str) else None
    return "" if value is None or value != value else str(value).strip()  # pandas writes NaN for an empty text.
