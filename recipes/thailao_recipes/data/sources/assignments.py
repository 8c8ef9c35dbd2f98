"""Files that give clips their splits and speakers, but not their texts: `test_list.txt`, `splits.csv`."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao.text.tables import read_table
from thailao_recipes.data.sources.columns import names_any, usual_columns
from thailao_recipes.data.sources.finder import audio_stem, clip_id
from thailao_recipes.data.sources.grids import SAMPLE_ROWS, as_text
from thailao_recipes.data.sources.rows import Context, Part, Row, script_of
from thailao_recipes.data.sources.split_names import split_in
from thailao_recipes.data.sources.stores import StoredFile

_SUFFIXES = (".txt", ".lst", ".list", ".ids", ".csv", ".tsv")
_MOST_FILES_TRIED = 50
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
            names = [name for name in names if split_in([name]) or not name.endswith(".txt")][:_MOST_FILES_TRIED]
        for name in names:
            try:
                role = self._read_table(folder / name) or self._read_list(folder / name)
            except ThaiLaoError:
                continue  # The reader of transcripts says what is wrong with it, if it matters.
            if role:
                self.paths.add(folder / name)
                self.roles.append((name, role))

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

    def _read_table(self, path: Path) -> str:
        if names_any(["text"], re.split("[,;|\t]", next(self._context.lines(path), ""))):
            return ""
        source = self._context.tree.text_source(path)
        table = read_table(source, is_header=partial(names_any, _KEY_ROLES), encoding=self._context.options.encoding)
        if table.header is None or usual_columns("text", table.header):
            return ""
        key, *_ = (column for role in _KEY_ROLES for column in usual_columns(role, table.header))
        speakers = [column for column in usual_columns("speaker", table.header) if column != key]
        splits = usual_columns("split", table.header)
        splits += [column for column, name in enumerate(table.header) if name in ("set", "subset")]
        named_split = "" if splits else self._context.split_of(path) if split_in([path.name]) else ""
        rows = [row.cells for row in table.rows] if splits or speakers or named_split else []
        described = {key, *speakers, *splits}
        for cells in rows[:SAMPLE_ROWS]:
            if usual_columns("speaker", [table.header[key]]):
                break
            if any(script_of(cell) for column, cell in enumerate(cells) if column not in described):
                return ""  # It may have transcripts, under a name that we do not know.
        if not rows:
            return ""
        for cells in rows:
            if speakers:
                self._speakers[_key(cells[key])] = cells[speakers[0]]
            if split := cells[splits[0]] if splits else named_split:
                self._splits[_key(cells[key])] = split
        return "splits" if splits or named_split else "speakers"

    def _read_list(self, path: Path) -> str:
        split = self._context.mapped_split(path.name) or split_in([path.name])
        lines = (line for line in map(as_text, self._context.lines(path)) if line) if split else iter(())
        start = list(islice(lines, SAMPLE_ROWS))
        if not start or any(script_of(line) and audio_stem(line) == line for line in start):
            return ""
        if any(mark in line for line in start for mark in "\t|, "):
            return ""
        for line in (*start, *lines):
            if self._splits.get(_key(line), "train") == "train":
                self._splits[_key(line)] = split
        self._rest = "" if "train" in self._splits.values() else "train"
        return f"the clips of {split}"


def _key(written: str) -> str:
    *folders, name = written.replace("\\", "/").removeprefix("./").split("/")
    return clip_id(folders, audio_stem(name))
