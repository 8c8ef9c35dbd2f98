"""Files that give clips their splits and speakers, but not their texts: `test_list.txt`, `splits.csv`."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao.text.tables import TextTable, read_table
from thailao_recipes.data.sources.columns import names_any, usual_columns
from thailao_recipes.data.sources.finder import audio_stem, clip_id, is_audio
from thailao_recipes.data.sources.grids import SAMPLE_ROWS, as_text, open_grids
from thailao_recipes.data.sources.records import parse_json
from thailao_recipes.data.sources.rows import Context, Part, Row, script_of
from thailao_recipes.data.sources.split_names import exact_split, split_in
from thailao_recipes.data.sources.stores import StoredFile

_SUFFIXES = (".txt", ".lst", ".list", ".ids", ".csv", ".tsv", ".json")
_MOST_FILES_TRIED = 50
_MAX_JSON_BYTES = 64 << 20
_KEY_ROLES = ("audio", "id", "speaker")


class Assignments:
    """A row is looked up by its ID, its file's name and its speaker."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._splits: dict[str, str] = {}
        self._speakers: dict[str, str] = {}
        self._rest = ""  # the split of the rows that no list names
        self.roles: list[tuple[str, str]] = []
        self.paths: set[Path] = set()

    def read_folder(self, folder: Path, names: list[str]) -> None:
        names = [name for name in names if name.lower().endswith(_SUFFIXES)]
        if len(names) > _MOST_FILES_TRIED:
            names = [name for name in names if _may_assign(name)][:_MOST_FILES_TRIED]
        for name in names:
            try:
                role = self._read(folder / name)
            except ThaiLaoError:
                continue  # The reader of transcripts says what is wrong with it, if it matters.
            if role:
                self.paths.add(folder / name)
                self.roles.append((name, role))

    def read_split_tables(self, folder: Path, names: list[str]) -> None:
        """Tables such as `splits/test.csv` repeat the rows of a main table, and add only their split."""
        for name in names:
            split = self._context.split_of(folder / name)
            with suppress(ThaiLaoError):
                for grid in open_grids(folder / name, self._context.options, self._context.tree):
                    key = _key_column(grid.header or [])
                    self._assign((line.cells[key] for line in grid.lines() if key < len(line.cells)), split)
                self.paths.add(folder / name)
                self.roles.append((name, f"the clips of {split}"))

    def applied_to(self, part: Part) -> Part:
        if not self.paths:
            return part
        self._context.used.update(self.paths)
        return part._replace(rows=partial(self._rows, part), split="", roles=part.roles + tuple(self.roles))

    def _rows(self, part: Part) -> Iterator[Row]:
        for row in part.rows():
            names = [row.id, row.id.rpartition("/")[2]]
            if row.audio and isinstance(row.audio.content, StoredFile):
                names.append(_key(row.audio.content.name.rpartition("/")[2]))
            row.speaker = next((self._speakers[name] for name in names if name in self._speakers), row.speaker)
            listed = next((self._splits[name] for name in (*names, row.speaker) if name in self._splits), "")
            if listed and row.split in ("", "train"):
                row.unknown_split = ""
                self._context.place_by_value(row, listed)
            elif not row.split and not row.unknown_split:
                row.split = self._rest
            yield row

    def _read(self, path: Path) -> str:
        """What the file assigns, or "" if it is of another kind."""
        if path.suffix.lower() == ".json":
            return self._read_json(path)
        if names_any(["text"], re.split("[,;|\t]", next(self._context.lines(path), ""))):
            return ""
        return self._read_table(path) or self._read_list(path)

    def _read_json(self, path: Path) -> str:
        """`{"train": [clips or speakers], "test": […]}`, `{clip: split}`, or a list of the split in its name."""
        may_assign = re.search("split|partition|fold", path.name.lower()) or self._named_split(path)
        if not may_assign or self._context.tree.size(path) > _MAX_JSON_BYTES:
            return ""
        document = parse_json("".join(self._context.lines(path)))
        if isinstance(document, list) and self._named_split(path):
            document = {self._named_split(path): document}
        if not isinstance(document, dict):
            return ""
        if document and all(isinstance(split, str) and exact_split(split) for split in document.values()):
            self._splits |= {_key(name): split for name, split in document.items()}
            return "splits"
        lists = {split: names for split, names in document.items() if isinstance(names, list) and names}
        names = list(chain.from_iterable(lists.values()))
        if not all(map(_is_name, names)) or not any(map(exact_split, lists)):
            return ""
        for split, listed in lists.items():
            self._assign(map(str, listed), split)
        return "splits"

    def _read_table(self, path: Path) -> str:
        table = self._table(path)
        if table.header is None or usual_columns("text", table.header):
            return ""
        key = _key_column(table.header)
        rows = (row.cells for row in table.rows)
        start = list(islice(rows, SAMPLE_ROWS))
        speakers = [column for column in usual_columns("speaker", table.header) if column != key]
        splits = usual_columns("split", table.header)
        splits += [column for column, name in enumerate(table.header) if name in ("set", "subset")]
        splits += [column for column in range(len(table.header)) if _holds_splits(start, column)]
        named_split = "" if splits else self._named_split(path)
        if not start or not (splits or speakers or named_split):
            return ""
        described = {key, *speakers, *splits}
        others = (cell for cells in start for column, cell in enumerate(cells) if column not in described)
        if not usual_columns("speaker", [table.header[key]]) and any(map(script_of, others)):
            return ""  # It may have transcripts, under a name that we do not know.
        for cells in chain(start, rows):
            if speakers:
                self._speakers[_key(cells[key])] = cells[speakers[0]]
            if split := cells[splits[0]] if splits else named_split:
                self._splits[_key(cells[key])] = split
        return "splits" if splits or named_split else "speakers"

    def _read_list(self, path: Path) -> str:
        """Lines that start with a clip or a speaker. The file's name gives their split, or else their last field."""
        rows = (re.split(r"[\t|,; ]+", line) for line in map(as_text, self._context.lines(path)) if line)
        start = list(islice(rows, SAMPLE_ROWS))
        if start and len(start[0]) > 1 and _holds_splits(start, len(start[0]) - 1):
            if not all(_is_name(field) for fields in start for field in fields[:-1]):
                return ""
            self._splits |= {_key(fields[0]): fields[-1] for fields in chain(start, rows)}
            return "splits"
        split = self._named_split(path)
        if not start or not split or not all(map(_lists_a_clip, start)):
            return ""
        self._assign((fields[0] for fields in chain(start, rows)), split)
        return f"the clips of {split}"

    def _assign(self, names: Iterable[str], split: str) -> None:
        """A clip that two lists name stays held out."""
        for name in map(_key, names):
            if name not in self._splits or exact_split(self._splits[name]) == "train":
                self._splits[name] = split
        self._rest = "" if "train" in map(exact_split, set(self._splits.values())) else "train"

    def _named_split(self, path: Path) -> str:
        return self._context.mapped_split(path.name) or split_in([path.name])

    def _table(self, path: Path) -> TextTable:
        source = self._context.tree.text_source(path)
        return read_table(source, is_header=partial(names_any, _KEY_ROLES), encoding=self._context.options.encoding)


def _may_assign(name: str) -> bool:
    """Among a text or JSON file for each clip."""
    return bool(split_in([name])) or "split" in name.lower() or not name.endswith((".txt", ".json"))


def _key_column(header: list[str]) -> int:
    return next((column for role in _KEY_ROLES for column in usual_columns(role, header)), 0)


def _holds_splits(rows: list[list[str]], column: int) -> bool:
    return bool(rows) and all(column < len(cells) and exact_split(cells[column]) for cells in rows)


def _is_name(value: object) -> bool:
    """That of a clip or a speaker, and not a transcript."""
    return isinstance(value, int) or (isinstance(value, str) and (is_audio(value) or not script_of(value)))


def _lists_a_clip(fields: list[str]) -> bool:
    """A name alone, or a file's with a speaker's ID or the like. Digits beside it may be its transcript."""
    has_only_ids = all(re.fullmatch(r"[A-Za-z]+[_-]?\d+|\d+\.\d+", field) for field in fields[1:])
    return _is_name(fields[0]) and has_only_ids and (len(fields) == 1 or is_audio(fields[0]))


def _key(written: str) -> str:
    *folders, name = written.replace("\\", "/").removeprefix("./").split("/")
    return clip_id(folders, audio_stem(name))
