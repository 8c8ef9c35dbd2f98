"""What each column of a table is for: by its name where that is usual, and checked against its cells."""

import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.columns import (
    Columns,
    ambiguity,
    column_key,
    find_columns,
    flagged_column,
    is_surely_text,
    listing,
    names_a_span,
    time_role,
    usual_columns,
)
from thailao_recipes.data.sources.finder import AudioFinder, is_audio
from thailao_recipes.data.sources.grids import Grid
from thailao_recipes.data.sources.rows import Context, bare_text, language_named, script_of
from thailao_recipes.data.sources.split_names import USUAL_SPLITS, exact_split, known_split, split_in
from thailao_recipes.data.sources.times import TimeColumns, named_time_columns, parse_time, span_ends

_TEXT_LIKE_NAME = re.compile("te?xt|sent|transcri|utter|script|caption|subtitle|verbatim|truth|correct|ถอด|พูด|ข้อความ")
# Such a column is made from the transcript, or is about the clip. It is not what was said.
_ABOUT_THE_TEXT = re.compile(
    "norm|raw|orig|clean|token|segment|translat|prev|next|context|prompt|question|pred|hyp|asr|whisper|phon|roman|"
    "title|name|topic|categor|domain|descri|note|comment|remark|province|dialect$|accent|region|gender|emotion|source|"
    "^date|date$|ชื่อ|แปล|หมายเหตุ|หัวข้อ|จังหวัด|วันที่|ที่อยู่|สถานที่|อาชีพ|เพศ|ຊື່|ແປ|ໝາຍເຫດ|ຫົວຂໍ້|ແຂວງ|ວັນທີ|ເພດ"
)
_SPELLED_NUMBER = re.compile(
    "ศูนย์|หนึ่ง|สอง|สาม|สี่|ห้า|หก|เจ็ด|แปด|เก้า|สิบ|ยี่|เอ็ด|ร้อย|พัน|หมื่น|แสน|ล้าน|"
    "ສູນ|ໜຶ່ງ|ຫນຶ່ງ|ສອງ|ສາມ|ສີ່|ຫ້າ|ຫົກ|ເຈັດ|ແປດ|ເກົ້າ|ສິບ|ຊາວ|ເອັດ|ຮ້ອຍ|ພັນ|ໝື່ນ|ແສນ|ລ້ານ"
)
_FULL_NAME = re.compile(r"\S{2,20} \S{2,20}")
_GENDERS = {"m", "f", "male", "female", "man", "woman", "ชาย", "หญิง", "ຊາຍ", "ຍິງ"}
YES = ("1", "true", "yes", "y", "x")
_NO = ("0", "false", "no", "n")
_CELLS_TO_LOOK_UP = 20
_PHRASE_LETTERS = 8
_SENTENCE_LETTERS = 15


class Roles(NamedTuple):
    columns: Columns
    times: TimeColumns | None
    marked_split: str = ""  # where the split's column only says yes or no, as `is_test` does


class RoleReader:
    """Where cells leave a doubt, it stops the run and names the flag that settles it."""

    def __init__(
        self, grid: Grid, names: list[str], sample: list[list[str]], finder: AudioFinder, context: Context, label: str
    ) -> None:
        self._grid = grid
        self._names = names
        self._finder = finder
        self._context = context
        self._options = context.options
        self._label = label
        self._has_header = not all(map(str.isdecimal, names))
        rows = [cells for cells in sample if len(cells) == len(names)] or sample
        self._cells = [[cells[column] if column < len(cells) else "" for cells in rows] for column in range(len(names))]

    def read(self, split: str, is_one_recording: bool = False) -> Roles:
        """With `is_one_recording`, the audio is known and no column has to name it."""
        known: dict[str, int | None] = {"audio": None}
        if self._options.audio_column is None and not self._options.text_only and not is_one_recording:
            known["audio"] = self._audio(split)
        if self._options.text_column is None:
            known["text"] = self._text(self._audio_flag(known["audio"]))
        if is_one_recording or {"raw_transcription", "num_samples"} <= set(self._names):
            known["id"] = None  # FLEURS numbers the sentence, which several people read.
        columns = find_columns(self._names, self._options, self._label, **known)
        times = self._times(columns, is_one_recording)
        taken = {*columns, *(times[:3] if times else ())}
        marked_split = ""
        if columns.split is None and self._options.split_column is None:
            split_column, marked_split = self._split(self._free(taken))
            columns = columns._replace(split=split_column)
        if not self._has_header:
            columns = self._with_language_and_speaker(columns, self._free({*taken, columns.split}))
        if columns.id is not None and self._options.id_column is None and not self._identifies(columns):
            columns = columns._replace(id=None)
        return Roles(columns, times, marked_split)

    def _free(self, taken: Iterable[int | None]) -> list[int]:
        excluded = {*taken, *self._grid.embedded}
        return [column for column, cells in enumerate(self._cells) if column not in excluded and any(cells)]

    def _audio_flag(self, found: int | None) -> int | None:
        flagged = self._options.audio_column
        return found if flagged is None else flagged_column(flagged, "audio", self._names, self._label)

    def _audio(self, split: str) -> int | None:
        if len(self._grid.embedded) > 1:
            usual = [column for column in usual_columns("audio", self._names) if column in self._grid.embedded]
            if usual != [self._grid.embedded[0]]:
                raise ambiguity("audio", [self._names[column] for column in self._grid.embedded], self._label)
        if self._grid.embedded:
            return self._grid.embedded[0]
        usual = usual_columns("audio", self._names)
        if len(usual) == 1:
            return usual[0]
        if usual:
            return self._one_of_several_audio_columns(usual)
        others = [column for column in self._free(usual_columns("text", self._names)) if len(self._names) > 1]
        counts = {column: self._count_files(column, split) for column in others}
        best = [column for column in others if counts[column] == max(counts.values()) >= (0.5, 0)]
        if len(best) > 1 and any(self._cells[column] != self._cells[best[0]] for column in best):
            named = [column for column in usual_columns("id", self._names) if column in best]
            if not named:
                raise ambiguity("audio", [self._names[column] for column in best], self._label)
            return named[0]
        return best[0] if best else self._ids_of_few_files(split)

    def _one_of_several_audio_columns(self, usual: list[int]) -> int:
        """`path` and `file_name` often name the same file, one with its folder and one without."""
        longest = max(usual, key=lambda column: sum(map(len, self._cells[column])))
        for column in usual:
            if not all(map(str.endswith, self._cells[longest], self._cells[column])):
                raise ambiguity("audio", [self._names[column] for column in usual], self._label)
        return longest

    def _count_files(self, column: int, split: str) -> tuple[float, float]:
        """The share of its cells that name audio, and the share that do so with an extension."""
        cells = self._cells[column][:_CELLS_TO_LOOK_UP]
        with_extension = sum(map(is_audio, cells))
        if with_extension or (self._has_header and _is_about_something_else(self._names[column])):
            return with_extension / len(cells), with_extension / len(cells)
        if any(" " in cell and script_of(cell) for cell in cells) or not self._finder.has_audio:
            return 0, 0
        return sum(isinstance(self._finder.find(cell, split), Path) for cell in cells) / len(cells), 0

    def _ids_of_few_files(self, split: str) -> int | None:
        """IDs name the audio even where only part of it was downloaded."""
        column = next(iter(usual_columns("id", self._names)), None) if self._has_header else 0
        if column is None or len(self._names) < 2 or self._is_script(column):
            return None
        if not self._has_header and self._grid.delimiter == "|":
            return column
        if all(map(str.isdecimal, self._cells[column])) or not self._finder.has_audio:
            return None
        for line in self._grid.lines():
            found = self._finder.find("".join(line.cells[column : column + 1]), split)
            if isinstance(found, Path) or self._context.tree.is_partial:
                return column
        return None

    def _text(self, audio: int | None) -> int | None:
        taken = [audio]
        for role in ("speaker", "id", "lang", "split"):
            flagged = getattr(self._options, f"{role}_column")
            taken += [flagged_column(flagged, role, self._names, self._label)] if flagged else []
            taken += usual_columns(role, self._names)
        in_script = [column for column in self._free(taken) if self._is_script(column) and not self._is_split(column)]
        if not self._has_header:
            return self._text_without_header(in_script, self._free(taken))
        usual = usual_columns("text", self._names)
        if len(usual) > 1:
            usual = self._distinct_columns([column for column in usual if column in in_script] or usual)
        if len(usual) > 1:
            raise ambiguity("text", [self._names[column] for column in usual], self._label)
        if not usual:
            return self._text_of_unusual_name(in_script)
        rivals = [column for column in in_script if column != usual[0] and self._is_rival(column, usual[0])]
        if rivals:
            raise ambiguity("text", [self._names[column] for column in (usual[0], *rivals)], self._label)
        return usual[0]

    def _is_rival(self, column: int, text: int) -> bool:
        name = column_key(self._names[column])
        if not any(map(script_of, self._cells[text])):
            is_numbers = all(re.fullmatch(r"[\d\W]*", cell) for cell in self._cells[text]) and any(self._cells[text])
            return not (is_numbers and is_surely_text(self._names[text])) or self._has_other_sentences(column)
        has_phrases = self._mean_length(column) >= _PHRASE_LETTERS
        if has_phrases and self._is_name_beside(text, column) and not _ABOUT_THE_TEXT.search(name):
            return True
        if _ABOUT_THE_TEXT.search(name) or self._is_name_beside(column, text) or self._say_the_same(text, column):
            return False
        return bool(_TEXT_LIKE_NAME.search(name)) or not is_surely_text(self._names[text])

    def _has_other_sentences(self, column: int) -> bool:
        """Beside them, numbers under `sentence` are more likely the sentences' numbers than spoken digits."""
        cells = self._cells[column]
        spells_numbers = 2 * sum(bool(_SPELLED_NUMBER.match(cell)) for cell in cells) > len(cells)
        is_about = _ABOUT_THE_TEXT.search(column_key(self._names[column]))
        return not spells_numbers and not is_about and self._reads_like_sentences(column)

    def _text_of_unusual_name(self, in_script: list[int]) -> int | None:
        candidates = [column for column in in_script if not _ABOUT_THE_TEXT.search(column_key(self._names[column]))]
        texts = [column for column in in_script if _TEXT_LIKE_NAME.search(column_key(self._names[column]))]
        candidates = self._distinct_columns(self._without_names(candidates or texts))
        if len(candidates) > 1:
            raise ambiguity("text", [self._names[column] for column in candidates], self._label)
        if not candidates or not (candidates[0] in texts or self._reads_like_sentences(candidates[0])):
            return None
        if candidates[0] not in texts:
            name = self._names[candidates[0]]
            self._context.warn(f"{self._label} names no transcript column, so {name!r} was taken for it.")
        return candidates[0]

    def _text_without_header(self, in_script: list[int], free: list[int]) -> int | None:
        if not in_script:
            if len(free) == 1 or (free and self._grid.delimiter == "|"):
                return free[-1]
            first = [cells[0] for cells in self._cells]
            raise ThaiLaoError(
                f"{self._label} has no transcript column among {listing(first)}: name it with --text-column."
            )
        texts = self._without_names(in_script)
        # LJSpeech has `id|text|text as spoken`.
        is_ljspeech = self._grid.delimiter == "|" and all(self._say_the_same(*pair) for pair in pairwise(texts))
        if len(self._distinct_columns(texts)) > 1 and not is_ljspeech:
            numbers = " or ".join(str(column + 1) for column in texts)
            raise ThaiLaoError(
                f"{self._label} has no header, and the text could be in column {numbers}: "
                "give its number with --text-column."
            )
        if len(texts) < len(in_script) and self._mean_length(texts[-1]) < _PHRASE_LETTERS:
            self._context.warn(
                f"{self._label} has no header, and the single words in column {texts[-1] + 1} were taken for the text: "
                "if they are names, give --text-column."
            )
        return texts[-1]

    def _is_script(self, column: int) -> bool:
        filled = [cell for cell in self._cells[column] if cell]
        count = sum(script_of(cell) is not None and not is_audio(cell) for cell in filled)
        return 4 * count >= len(filled) > 0

    def _without_names(self, columns: list[int]) -> list[int]:
        return [column for column in columns if not any(self._is_name_beside(column, other) for other in columns)]

    def _is_name_beside(self, column: int, other: int) -> bool:
        """Whether it repeats a few short values, as speakers and topics do, while the other holds sentences."""
        kinds = self._count_kinds(column)
        is_shorter = 1.3 * self._mean_length(column) <= self._mean_length(other)
        is_rarer = 2 * kinds <= self._count_kinds(other) or (is_shorter and kinds < self._count_kinds(other))
        is_far_shorter = 3 * self._mean_length(column) <= self._mean_length(other) and kinds < len(self._cells[column])
        return (
            (is_rarer or is_far_shorter) and self._reads_like_sentences(other) and not self._may_be_names(other, column)
        )

    def _may_be_names(self, column: int, rarer: int) -> bool:
        """Where many speakers read a few texts, it is their names that vary."""
        if self._has_header and usual_columns("text", [self._names[column]]):
            return False
        if self._holds_full_names(rarer):
            return False
        is_beside_phrases = self._mean_length(column) < _PHRASE_LETTERS <= self._mean_length(rarer)
        return is_beside_phrases or self._holds_full_names(column)

    def _holds_full_names(self, column: int) -> bool:
        cells = self._cells[column]
        return 10 * sum(bool(_FULL_NAME.fullmatch(cell)) for cell in cells) >= 9 * len(cells)

    def _reads_like_sentences(self, column: int) -> bool:
        is_varied = 2 * self._count_kinds(column) > len(self._cells[column])
        return is_varied or (self._count_kinds(column) > 1 and self._mean_length(column) >= _SENTENCE_LETTERS)

    def _say_the_same(self, column: int, other: int) -> bool:
        """But for spelling out numbers and abbreviations."""
        from rapidfuzz.distance import LCSseq

        shares = []
        for pair in zip(self._cells[column], self._cells[other], strict=True):
            first, second = (re.sub("[^ก-๎ກ-ໍໜໝ]", "", cell)[:500] for cell in pair)
            has_numbers = any(re.search(r"[\dA-Za-z.ๆໆฯ]", cell) for cell in pair)
            if first and second:
                length = min(len(first), len(second)) if has_numbers else max(len(first), len(second))
                shares.append(LCSseq.similarity(first, second) / length)
        return not shares or fmean(shares) > 0.85

    def _distinct_columns(self, columns: list[int]) -> list[int]:
        first_with: dict[tuple[str, ...], int] = {}
        for column in columns:
            first_with.setdefault(tuple(map(bare_text, self._cells[column])), column)
        return list(first_with.values())

    def _count_kinds(self, column: int) -> int:
        return len(set(self._cells[column]))

    def _mean_length(self, column: int) -> float:
        return fmean([len(cell) for cell in self._cells[column] if cell] or [0])

    def _times(self, columns: Columns, is_one_recording: bool) -> TimeColumns | None:
        if (columns.audio is None and not is_one_recording) or self._options.start_column == "none":
            return None
        timed = [column for column in self._free(columns) if self._holds_times(column)]
        named = named_time_columns(self._names, timed, self._options, self._label)
        if named:
            return named
        timed = [column for column in timed if time_role(self._names[column])[0] != "duration"]
        pairs = [pair for pair in pairwise(timed) if pair[1] == pair[0] + 1 and self._are_stretches(*pair, columns)]
        if len(pairs) != 1:
            span = self._span(columns)
            starts = [self._names[column] for column in timed if time_role(self._names[column])[0] == "start"]
            if starts and not span:
                self._context.warn(
                    f"In {self._label}, {starts[0]!r} has no ends, so each file is taken whole: "
                    "--start-column and --end-column cut it."
                )
            return span
        start, end = pairs[0]
        files = [""] * len(self._cells[start]) if columns.audio is None else self._cells[columns.audio]
        if len(set(files)) == len(files):
            return TimeColumns(start, end, None, doubt=f"{self._names[start]!r} and {self._names[end]!r}")
        if self._has_header:
            names = f"{self._names[start]!r} and {self._names[end]!r}"
            self._context.warn(f"In {self._label}, {names} were taken for the start and end of each clip.")
        return TimeColumns(start, end, None)

    def _span(self, columns: Columns) -> TimeColumns | None:
        """One column that holds both times. Ages such as 20-29 look the same, so its name or its clocks must tell."""
        for column in self._free(columns):
            cells = [cell for cell in self._cells[column] if cell]
            is_timed = names_a_span(self._names[column]) or all(":" in cell for cell in cells)
            if is_timed and 2 * sum(span_ends(cell) is not None for cell in cells) > len(cells):
                return TimeColumns(column, column, None)
        return None

    def _holds_times(self, column: int) -> bool:
        filled = [cell for cell in self._cells[column] if cell]
        return 2 * sum(parse_time(cell) is not None for cell in filled) > len(filled)

    def _are_stretches(self, start: int, end: int, columns: Columns) -> bool:
        """Whether two columns without a known name lay rows out one after another along their recordings."""
        files = [""] * len(self._cells[start]) if columns.audio is None else self._cells[columns.audio]
        stretches = []
        for file, first, last in zip(files, self._cells[start], self._cells[end], strict=True):
            first_time = parse_time(first)
            last_time = parse_time(last)
            if first_time and last_time and first_time.value < last_time.value:
                stretches.append((file, first_time.value, last_time.value))
        neighbours = [pair for pair in pairwise(sorted(stretches)) if pair[0][0] == pair[1][0]]
        if len(stretches) < 0.9 * len(files):
            return False
        in_turn = sum(earlier[2] <= later[1] + 0.1 * (later[2] - later[1]) for earlier, later in neighbours)
        return in_turn >= 0.7 * len(neighbours)

    def _split(self, free: list[int]) -> tuple[int | None, str]:
        """A column of any name whose cells name splits, or one that is named after a split and says yes or no."""
        found = [column for column in free if self._is_split(column)]
        if len(self._distinct_columns(found)) > 1:
            raise ambiguity("split", [self._names[column] for column in found], self._label)
        if found:
            return found[0], ""
        for column in range(len(self._names)):
            split = split_in([self._names[column]])
            if split and all(cell.lower() in (*YES, *_NO, "") for cell in self._cells[column]):
                return column, split
        return None, ""

    def _is_split(self, column: int) -> bool:
        values = set(self._cells[column]) - {""}
        if self._has_header and column_key(self._names[column]) in ("set", "subset", "dataset", "usage", "ชุด"):
            return any(known_split(value) in USUAL_SPLITS for value in values)
        named = [value for value in values if exact_split(value)]
        return 2 * len(named) >= len(values) > 0

    def _with_language_and_speaker(self, columns: Columns, free: list[int]) -> Columns:
        for column in free:
            cells = self._cells[column]
            if columns.lang is None and self._options.lang_column is None and self._is_language(cells):
                columns = columns._replace(lang=column)
            elif columns.speaker is None and self._options.speaker_column is None and self._is_speaker(column, columns):
                columns = columns._replace(speaker=column)
        return columns

    def _is_language(self, cells: list[str]) -> bool:
        return 2 * sum(
            language_named(cell) is not None and len(cell) < 8 and not cell[-1].isdigit() for cell in cells
        ) > len(cells)

    def _is_speaker(self, column: int, columns: Columns) -> bool:
        cells = self._cells[column]
        if set(map(str.lower, cells)) <= _GENDERS or any(re.fullmatch(r"\d+[.:]\d+", cell) for cell in cells):
            return False
        if self._mean_length(column) > 130 or any(cell.count(" ") > 2 for cell in cells):
            return False
        if self._is_script(column):
            return self._is_name_beside(column, columns.text)
        repeats = self._count_kinds(column) < len(cells)
        is_count = all(map(str.isdecimal, cells)) and (self._mean_length(column) > 4 or self._grid.delimiter != "|")
        if is_count:
            return 2 * self._count_kinds(column) <= len(cells)
        is_word = all(re.fullmatch(r"[\w-]{1,20}", cell) for cell in cells)
        return repeats or (is_word and self._grid.delimiter == "|" and column > 0)

    def _identifies(self, columns: Columns) -> bool:
        """An `id` that many rows share is that of their recording, speaker or sentence."""
        cells = [cell for cell in self._cells[columns.id or 0] if cell]
        return len(cells) < 3 or 3 * len(set(cells)) > 2 * len(cells) or self._are_repeated_rows(columns)

    def _are_repeated_rows(self, columns: Columns) -> bool:
        places = [self._cells[column] for column in (columns.id, columns.text, columns.audio) if column is not None]
        return len(set(zip(*places, strict=True))) == self._count_kinds(columns.id or 0)


def _is_about_something_else(name: str) -> bool:
    """Numbers in such a column may happen to be the names of files."""
    return bool(usual_columns("speaker", [name])) or column_key(name) in ("age", "duration", "start", "end")
