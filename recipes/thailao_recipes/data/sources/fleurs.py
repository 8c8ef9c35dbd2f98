"""FLEURS: for each split a table with no header, and audio in a folder or a tar archive."""

import re
from collections.abc import Iterator
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.finder import AudioFinder, attach_file, audio_stem, is_audio
from thailao_recipes.data.sources.grids import as_text, count_lines
from thailao_recipes.data.sources.rows import Context, Part, Problem, Row

TABLES = ("train.tsv", "dev.tsv", "test.tsv")
_COLUMNS = ("id", "file_name", "raw_transcription", "transcription", "characters", "num_samples", "gender")


def is_fleurs(path: Path, context: Context) -> bool:
    try:
        cells = next(filter(str.strip, context.lines(path)), "").split("\t")
    except ThaiLaoError:
        return False
    return len(cells) == len(_COLUMNS) and cells[0].isdecimal() and is_audio(cells[1])


def is_other_language(folder: Path, context: Context) -> bool:
    """A whole download has a folder for each of 102 languages."""
    wanted = (context.options.config,) if context.options.config else ("th_th", "lo_la")
    is_language = re.fullmatch(r"[a-z]{2,3}(_[a-z]{4})?_([a-z]{2}|419)", folder.name)
    return bool(is_language) and folder != context.root and folder.name not in wanted


class FleursSplit:
    def __init__(self, table: Path, context: Context) -> None:
        self._table = table
        self._context = context

    def part(self) -> Part:
        context = self._context
        context.used.add(self._table)
        roles = (("file_name", "audio"), (_COLUMNS[self._text_column()], "text"))
        unused = tuple(name for name in _COLUMNS if name not in dict(roles))
        size = count_lines(self._table, context.tree)
        return Part(
            "FLEURS", self.rows, True, size, context.split_of(self._table), context.label(self._table), roles, unused
        )

    def rows(self) -> Iterator[Row]:
        context = self._context
        finder = AudioFinder(self._table.parent, context)
        label = context.label(self._table)
        text_column = self._text_column()
        for number, cells in self._lines():
            padded = cells + [""] * len(_COLUMNS)
            # The first column numbers the sentence, which several people read, and nothing names the speaker.
            row = Row(
                f"{label} line {number}", audio_stem(padded[1]), padded[text_column], lang=self._table.parent.name
            )
            context.place(row, self._table)
            if len(cells) != len(_COLUMNS):
                row.problem = Problem("malformed row", f"It has {len(cells)} cells, not {len(_COLUMNS)}.")
            elif not context.options.text_only:
                attach_file(row, finder.find(padded[1], row.split), context)
            yield row

    def _text_column(self) -> int:
        given = self._context.options.text_column or "raw_transcription"
        for column, name in enumerate(_COLUMNS):
            if given in (name, str(column + 1)):
                return column
        raise ThaiLaoError(f"FLEURS has no column {given!r}: give --text-column raw_transcription or transcription.")

    def _lines(self) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(self._context.lines(self._table), 1):
            if line.strip():
                yield number, [as_text(cell) for cell in line.split("\t")]
