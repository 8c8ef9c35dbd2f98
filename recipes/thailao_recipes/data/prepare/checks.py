"""Signs that a layout was misread, whatever the layout. Many such rows stop the run, and a few are only skipped."""

import os
import re
from collections import Counter
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao_recipes.data.annotations import clean_transcript
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.sources import Problem, Row
from thailao_recipes.data.sources.columns import is_surely_text
from thailao_recipes.data.sources.rows import Part, bare_text
from thailao_recipes.data.sources.stores import Content

_CLOCK = r"\d+:\d\d:\d\d(?:[.,]\d+)?|\d+:\d\d[.,]\d+"
_STAMP = r"\(?\d+:\d\d(?![\d ]*(?:น\.|ໂມງ))"  # at the start of a line
_DECIMAL = rf"(?:{_CLOCK}|\d+\.\d+)"
_ID = r"(?=\S*\d)(?:[A-Za-z\d]+(?:[_/\\.-][A-Za-z\d]+){2,}|[A-Za-z]+[_/-]?\d[\w./-]*|\w*\d_\w+)"
_NEVER_SAID = {
    "file names": re.compile(r"\S+\.(?:wav|mp3|flac|m4a|ogg|opus|txt|lab|json|srt|TextGrid)", re.IGNORECASE),
    "times": re.compile(
        rf"{_CLOCK}|.*(?:\d --> \d|(?<![\d<\[:])\d+:\d\d:\d\d[.,]\d\d).*|(?:.*\n)?{_STAMP}.*\n{_STAMP}.*"
        r"|.*\[\d+\.\d+\].*\[\d+\.\d+\].*",
        re.DOTALL,
    ),
}
_SELDOM_SAID = {
    "times": re.compile(
        rf"{_DECIMAL}(?:[\s,-]+{_DECIMAL}(?:\s.*)?)?|\d+:\d\d(?:\s*-\s*\d+:\d\d.*)?|(?:{_CLOCK})\s.*|\d{{4}}-\d\d-\d\d.*",
        re.DOTALL,
    ),
    "several fields": re.compile(r".*\S\t.*\S\t.*|[^\n]*[ก-ໍ]\t[^\n]*", re.DOTALL),
    "IDs": re.compile(rf"{_ID}(?:[\s:|,].*)?|[0-9a-f-]{{16,}}", re.ASCII | re.DOTALL),
}
_UNIT = "บาท|ล้าน|เปอร์|กิโล|เมตร|นาฬิกา|น\\.|%|ກີບ|ລ້ານ|ກິໂລ|ແມັດ|ໂມງ"
# Where only spaces and lines divide a file, its other fields end up in the text.
_BESIDE_A_NUMBER = "a text beside a duration or a speaker's number"
_STRAY_FIELDS = {
    "lines with times": re.compile(rf"(?:.*?{_DECIMAL} +{_DECIMAL}){{2}}.*|(?:.*?\d:\d\d\n){{2}}.*", re.DOTALL),
    _BESIDE_A_NUMBER: re.compile(rf"(?:\d+\.\d+|\d{{3,}})\s++(?!{_UNIT})[ก-ໍ].*|.*[ก-ໍ]\s+\d+\.\d+", re.DOTALL),
}
_TITLED_NAME = re.compile(r"(?:นาย|นางสาว|นาง|น\.ส\.|ด\.[ชญ]\.|ท้าว|ທ້າວ|ນາງ) ?\S{2,15}(?: \S{2,20})?")
_STARTS_IN_SCRIPT = re.compile("[ก-๎ກ-ໍ]")
_HAS_MARKS = re.compile("[.:\\t]")
_MANY_ROWS = 10
_HASHES = 1 << 32
SHARED_AUDIO = Problem("shared audio", "An earlier row has the same audio, with another text.")
_ROWS_BETWEEN_VERDICTS = 500


class AudioLedger:
    """Which audio the rows so far have used, and with what text. It holds hashes only."""

    def __init__(self) -> None:
        self._first_rows: dict[int, int] = {}  # for each clip, hashes of its first row's origin and text, in one number
        self._other_files: set[int] = set()  # those that are cut, or have no text
        self._disputed_origins: set[int] = set()

    def disputes(self, row: Row) -> bool:
        """Note a row, and tell whether an earlier one gave its audio another text."""
        if row.audio is None:
            return False
        if row.audio.start is not None or not row.text:
            self._other_files.add(_content_key(row.audio.content))
        if not row.text:
            return False
        text = hash(bare_text(row.text)) % _HASHES
        first = self._first_rows.setdefault(audio_key(row), hash(row.origin) * _HASHES + text)
        first_origin, first_text = divmod(first, _HASHES)
        if first_text != text:
            self._disputed_origins.add(first_origin)
        return first_text != text

    def doubt_about(self, origin: str) -> Problem | None:
        """Once all rows are noted: whether a later row gave this one's audio another text."""
        if hash(origin) not in self._disputed_origins:
            return None
        return Problem("shared audio", "A later row, which was skipped, gives its audio another text.")

    def has_used(self, content: Content) -> bool:
        key = _content_key(content)
        return key in self._other_files or hash((key, None, None)) in self._first_rows


class PartCheck:
    """Watches the rows of one table or folder. It marks odd rows, and raises once they are too many to be odd."""

    def __init__(self, part: Part, options: PrepareOptions, ledger: AudioLedger) -> None:
        self._part = part
        self._options = options
        self._ledger = ledger
        self._text_column = next((name for name, role in part.roles if role.startswith("text")), "")
        self._is_table = bool(self._text_column) and not self._text_column.startswith(("each ", "tier "))
        is_loose = part.has_audio and (part.layout == "ID list" or self._text_column.startswith("each "))
        self._seldom_said = _SELDOM_SAID | _STRAY_FIELDS if is_loose else _SELDOM_SAID
        self._is_doubtful_column = self._is_table and not is_surely_text(self._text_column)
        self._checks_text = not options.trust_layout and not options.source.text_column
        self._rows = 0
        self._texts = 0
        self._odd_texts: Counter[str] = Counter()
        self._names: set[str] = set()
        self._unknown_splits: Counter[str] = Counter()
        self._disputes = 0
        self._disputed: set[int] = set()
        self._examples: dict[str, Row] = {}

    def add(self, row: Row) -> None:
        self._rows += 1
        if row.text and self._checks_text:
            self._look_at_text(row)
        if row.unknown_split:
            self._unknown_splits[row.unknown_split] += 1
            detail = f"Say which split {row.unknown_split[:60]!r} is with --split-map."
            row.problem = row.problem or Problem("unknown split", detail)
        if self._ledger.disputes(row):
            row.problem = row.problem or SHARED_AUDIO
            self._disputes += 1
            self._disputed.add(audio_key(row))
            self._examples.setdefault("shared audio", row)
        if self._rows % _ROWS_BETWEEN_VERDICTS == 0:
            self.judge()

    def judge(self) -> None:
        self._judge_texts()
        self._judge_shared_audio()
        self._judge_splits()

    def _look_at_text(self, row: Row) -> None:
        self._texts += 1
        kind = ""
        if row.text == row.speaker:
            kind = "speakers' names"
        elif _TITLED_NAME.fullmatch(row.text):
            kind = "names" if self._is_doubtful_column or row.text in self._names else ""
            self._names.add(row.text)
        elif not _STARTS_IN_SCRIPT.match(row.text) or _HAS_MARKS.search(row.text):
            kind = self._kind_of(row)
        if kind:
            self._odd_texts[kind] += 1
            self._examples.setdefault(kind, row)

    def _kind_of(self, row: Row) -> str:
        # A speaker's label or a word's timestamp is an annotation, which the label does without.
        text = clean_transcript(row.text[:300], "remove-all", row.speaker).spoken or row.text[:300]
        for kind, pattern in _NEVER_SAID.items():
            if pattern.fullmatch(text):
                row.problem = row.problem or Problem("not a transcript", f"Its text is like {kind}, not like speech.")
                return kind
        if text.isdecimal():  # A corpus of spoken digits is sound, but says so by its column's name.
            is_id = text == row.id and len(text) > 4
            return "IDs" if is_id or self._is_doubtful_column else ""
        return next((kind for kind, pattern in self._seldom_said.items() if pattern.fullmatch(text)), "")

    def _judge_texts(self) -> None:
        if 2 * self._odd_texts.total() <= self._texts:
            return
        ((kind, _),) = self._odd_texts.most_common(1)
        if kind == _BESIDE_A_NUMBER and self._texts < 3:  # One or two may start with a year by chance.
            return
        example = self._examples[kind]
        advice = "name the right column with --text-column" if self._is_table else "take those out"
        if self._part.layout == "ID list":
            advice = "put tabs between its fields"
        raise ThaiLaoError(
            f"The transcripts in {self._part.name} look like {kind}, as {example.text[:40]!r} does in "
            f"{example.origin}: {advice}, or give --trust-layout if they are what was said."
        )

    def _judge_shared_audio(self) -> None:
        is_most = 2 * (self._disputes + len(self._disputed)) > self._rows and (self._disputes > 1 or self._part.unused)
        is_many = self._disputes >= _MANY_ROWS and 10 * self._disputes > self._rows
        if self._options.trust_layout or not (is_most or is_many):
            return
        origin = self._examples["shared audio"].origin
        unused = f" (unused: {', '.join(self._part.unused[:10])})" if self._part.unused else ""
        raise ThaiLaoError(
            f"In {self._part.name} different texts share the same audio, as at {origin}: "
            f"name the columns of their times with --start-column and --end-column, or another --audio-column{unused}, "
            "or give --trust-layout to keep only each clip's first row."
        )

    def _judge_splits(self) -> None:
        count = self._unknown_splits.total()
        most = max(self._unknown_splits.values(), default=0)
        if count and (count == self._rows or most >= _MANY_ROWS or (count > 1 and 5 * count > self._rows)):
            names = [name[:40] for name, _ in self._unknown_splits.most_common(5)]
            raise ThaiLaoError(
                f"In {self._part.name}, {' and '.join(map(repr, names))} may name a split, but none that we know: "
                f"give --split-map '{names[0]}=test' (or train, or validation), or --resplit to divide all rows anew."
            )


def audio_key(row: Row) -> int:
    content, start, end = row.audio or (b"", None, None)
    return hash((_content_key(content), start, end))


def _content_key(content: Content) -> int:
    return hash(os.path.normpath(content) if isinstance(content, Path) else content)
