"""One recording's own transcript file, whether it is plain, timed or a table."""

import re
from pathlib import Path
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.columns import is_surely_text, usual_columns
from thailao_recipes.data.sources.cues import (
    Label,
    SourceCue,
    spoken_cues,
    subtitle_cues,
    timed_labels,
)
from thailao_recipes.data.sources.grids import as_text
from thailao_recipes.data.sources.rows import Context, Problem, bare_text, script_of
from thailao_recipes.data.sources.sidecar_names import SUBTITLE_SUFFIXES, TABULAR_SUFFIXES, TIER_SUFFIXES
from thailao_recipes.data.sources.tables import table_parts
from thailao_recipes.data.sources.tiers import TierChoiceError, choose_tiers, read_tiers
from thailao_recipes.data.sources.times import TimeColumns, TimedText, read_clock

_LAYOUTS = {".srt": "SRT", ".vtt": "WebVTT", ".ass": "SubStation", ".ssa": "SubStation", ".eaf": "ELAN"}
_MAX_PLAIN_BYTES = 16 << 20
_FIELD = re.compile(r"\S+\.(?:wav|flac|mp3)|[A-Za-z]+[_-]?\d[\w-]*")  # a file or an ID, which is no word
_PHONES = re.compile(r"[!-~ ]*")
_PHONE_MARKS = re.compile(r"\w[-^]\w|\w [a-z]{1,2} \w|[a-z]\d")


class TranscriptFile(NamedTuple):
    """Either one text for the whole recording, or cues."""

    path: Path
    layout: str = "text files"
    text: str = ""
    cues: tuple[SourceCue, ...] = ()
    speaker: str = ""
    problem: Problem | None = None
    roles: tuple[tuple[str, str], ...] = ()
    unused: tuple[str, ...] = ()

    @property
    def words(self) -> str:
        return bare_text(self.text + "".join(cue.text for cue in self.cues))


def read_transcript(path: Path, audio: Path | None, context: Context) -> TranscriptFile:
    """A file that is damaged gives a problem. One that leaves a choice open stops the run."""
    suffix = path.suffix.lower()
    if suffix in TABULAR_SUFFIXES and audio:
        return _from_table(path, audio, context)
    try:
        if suffix in TIER_SUFFIXES:
            return _from_tiers(path, context)
        if context.tree.size(path) > _MAX_PLAIN_BYTES:
            return TranscriptFile(
                path, problem=Problem("too long", "Its transcript is larger than the limit of 16 MB.")
            )
        lines = list(context.lines(path))
        if suffix in SUBTITLE_SUFFIXES or any(
            " --> " in line and line[0].isdecimal() and line[-1].isdecimal() for line in lines[:9]
        ):
            kind = suffix if suffix in SUBTITLE_SUFFIXES else ".srt"
            cues = subtitle_cues("\n".join(lines), kind, context.label(path))
            return TranscriptFile(path, _LAYOUTS[kind], cues=tuple(cues), roles=(("each cue", "a clip"),))
    except TierChoiceError:
        raise
    except (ThaiLaoError, OSError) as error:
        return TranscriptFile(path, problem=Problem("unreadable text", str(error)))
    if labels := timed_labels(lines):
        return _from_labels(path, labels, audio, context)
    return _from_fields(path, lines) or TranscriptFile(path, text=_plain_text(lines))


def _from_fields(path: Path, lines: list[str]) -> TranscriptFile | None:
    """Lines such as `Speaker: …` and `Text: …`."""
    if not lines or ":" not in lines[0]:
        return None
    fields = [line.partition(":")[::2] for line in lines if line.strip()]
    names = [name for name, _ in fields]
    texts = [column for column, name in enumerate(names) if is_surely_text(name)]
    if len(texts) != 1 or any(":" not in line for line in lines if line.strip()):
        return None
    columns = {texts[0]: "text"} | dict.fromkeys(usual_columns("speaker", names)[:1], "speaker")
    values = {role: as_text(fields[column][1]) for column, role in columns.items()}
    roles = tuple((names[column], role) for column, role in columns.items())
    unused = tuple(name for column, name in enumerate(names) if column not in columns)
    return TranscriptFile(path, text=values["text"], speaker=values.get("speaker", ""), roles=roles, unused=unused)


def _plain_text(lines: list[str]) -> str:
    lines = list(map(as_text, lines))
    filled = list(filter(None, lines))
    if len(filled) > 1 and script_of(filled[0]) and _PHONES.fullmatch(filled[-1]) and _PHONE_MARKS.search(filled[-1]):
        # TSynC2 has the words between bars, the same again with pauses, and the phones.
        is_tsync = "|" in filled[0] or "|" in filled[-1] or "^" in filled[-1]
        if is_tsync and all(map(script_of, filled[:-1])) and len(filled) <= 3:
            lines = filled[:1]
    text = "\n".join(lines).strip()  # Blank lines stay, so that the others keep their numbers.
    if not script_of(text) or "|" not in text:
        return text
    if any(_FIELD.fullmatch(part.strip()) for part in (text.partition("|")[0], text.rpartition("|")[2])):
        return text.replace("|", "\t")  # The checks know fields by their tabs.
    return text.replace("|", "").strip()  # Bars divide words.


def _from_labels(path: Path, labels: list[Label], audio: Path | None, context: Context) -> TranscriptFile:
    content = audio and context.tree.stored(audio)
    timed = [TimedText(content, label.text, label.start, label.end) for label in labels]
    columns = TimeColumns(0, 1, None, is_declared=True)
    clock = read_clock(timed, columns, context.options, context.label(path), context.warn)
    cues = []
    for label, row in zip(labels, timed, strict=True):
        stretch = clock.stretch(row) if clock else (None, None)
        start, end = (0, 0) if isinstance(stretch, Problem) else stretch
        cues.append(SourceCue(f"line {label.line}", start or 0, end or 0, label.text, label.speaker))
    if clock is None:
        return TranscriptFile(path, "timed labels", " ".join(cue.text for cue in spoken_cues(cues)))
    return TranscriptFile(
        path, "timed labels", cues=tuple(spoken_cues(cues)), roles=(("each line", f"a clip, in {clock}"),)
    )


def _from_tiers(path: Path, context: Context) -> TranscriptFile:
    tiers = read_tiers(path, context)
    chosen = choose_tiers(tiers, context.options.tiers, context.label(path))
    cues = sorted((cue for tier in chosen for cue in spoken_cues(tier.cues)), key=lambda cue: cue.start)
    roles = tuple((f"tier {tier.name}", f"text of {tier.speaker}" if tier.speaker else "text") for tier in chosen)
    names = {tier.name for tier in chosen}
    unused = tuple(f"tier {tier.name}" for tier in tiers if tier.name not in names)
    return TranscriptFile(
        path, _LAYOUTS.get(path.suffix.lower(), "TextGrid"), cues=tuple(cues), roles=roles, unused=unused
    )


def _from_table(path: Path, audio: Path, context: Context) -> TranscriptFile:
    """Whisper's JSON and TSV, or a spreadsheet for each recording, or a JSON object for each clip."""
    part = table_parts(path, context, audio)[0]
    rows = list(part.rows())
    layout = f"{path.suffix.lower()} files"
    if not part.is_cut and len(rows) == 1:
        return TranscriptFile(path, layout, rows[0].text, (), rows[0].speaker, rows[0].problem, part.roles, part.unused)
    if not part.is_cut and rows and not context.options.text_only:
        raise ThaiLaoError(
            f"{context.label(path)} gives {audio.name} {len(rows):,} texts, and no times that fit it: "
            "name their columns with --start-column and --end-column."
        )
    cues = []
    for row in rows:
        _, start, end = row.audio or (b"", 0, 0)
        cues.append(
            SourceCue(row.origin.removeprefix(f"{context.label(path)} "), start or 0, end or 0, row.text, row.speaker)
        )
    return TranscriptFile(path, layout, cues=tuple(spoken_cues(cues)), roles=part.roles, unused=part.unused)
