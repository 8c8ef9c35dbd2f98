"""Checking all the rows, and then giving them again as the audio would have them: scored, retimed or cut."""

import json
import shutil
from array import array
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao_recipes.alignment.misheard import MisheardWords
from thailao_recipes.alignment.recognition import StoredRecognizer
from thailao_recipes.alignment.thresholds import fit_thresholds
from thailao_recipes.data.prepare.checking.checker import RowBatch, RowChecker
from thailao_recipes.data.prepare.checking.findings import DOUBTFUL_LABEL, WRONG_LABEL, Findings
from thailao_recipes.data.prepare.checking.verdicts import CheckedClip, Verdict
from thailao_recipes.data.prepare.lists import csv_table
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.shards import fingerprint_of
from thailao_recipes.data.sources import Problem, Recording, Row
from thailao_recipes.data.sources.stores import cell_size
from thailao_recipes.data.sources.tables import cut_id

_BATCH_ROWS = 50
_BATCH_CHARACTERS = 5000  # about six minutes of speech, so that a long recording is a batch of its own
_BATCH_BYTES = 64 << 20
_SHOWN_CHARACTERS = 200
LEFT_OVER_TEXT = "left_over_text.csv"
LEFT_OVER_AUDIO = "left_over_audio.csv"

RunInOrder = Callable[[Callable[[], RowChecker], Iterator[RowBatch]], Iterator[list[Verdict]]]


class Checking:
    """`check` and `apply` must be given the same rows. Thresholds are known only once all are checked."""

    def __init__(self, work: Path, options: PrepareOptions, recognizer: StoredRecognizer, settings: str) -> None:
        self.findings = Findings()
        self._work = work
        self._options = options
        self._recognizer = recognizer
        self._settings = f"{settings} {recognizer.fingerprint}"
        self._recordings: list[tuple[str, Path, int]] = []  # each that was cut: its name, notes and place in them

    def check(self, rows: Iterator[Row], run_in_order: RunInOrder, progress: Callable[[int], None]) -> None:
        scores: dict[str, array] = defaultdict(lambda: array("f"))
        misheard = MisheardWords()
        waiting: deque[tuple[list[str], Path, list[Verdict] | None]] = deque()

        def batches() -> Iterator[RowBatch]:
            """One that an earlier run finished goes out empty, so that the totals grow in the same order."""
            for batch_rows, notes in self._batches(rows):
                saved = _read_notes(notes)
                waiting.append(([row.lang for row in batch_rows], notes, saved))
                yield RowBatch([] if saved else batch_rows, notes.with_suffix(".frames"))

        done = 0
        progress(done)
        for verdicts in run_in_order(partial(RowChecker, self._options, self._recognizer), batches()):
            languages, notes, saved = waiting.popleft()
            if saved:
                self.findings.resumed += len(saved)
            else:
                _write_notes(notes, verdicts)
            for lang, verdict in zip(languages, saved or verdicts, strict=True):
                for clip in verdict.clips:
                    misheard.add(clip.words, lang, clip.spoken.text)
                    if not verdict.cut_seconds:
                        scores[lang].append(clip.spoken.score)
            done += len(languages)
            progress(done)
        self.findings.misheard = misheard.listed()
        for lang in sorted(scores):
            self.findings.thresholds[lang] = fit_thresholds(
                scores[lang], self._options.flag_below, self._options.skip_below
            )

    def apply(self, rows: Iterator[Row]) -> Iterator[Row]:
        for batch_rows, notes in self._batches(rows):
            verdicts = _read_notes(notes)
            if verdicts is None:
                raise ThaiLaoError(f"{batch_rows[0].origin} changed during the run: run the same command again.")
            for number, (row, verdict) in enumerate(zip(batch_rows, verdicts, strict=True)):
                if verdict.cut_seconds:
                    self._note_recording(row, verdict, notes, number)
                if verdict.problem:
                    yield replace(row, text=row.text[:_SHOWN_CHARACTERS], problem=verdict.problem)
                elif verdict.cut_seconds:
                    yield from _cut_rows(row, verdict.clips, notes.with_suffix(f".audio-{number}"))
                elif verdict.clips:
                    yield self._judged(row, verdict.clips[0])
                else:
                    yield row

    def write_left_over(self, folder: Path) -> None:
        if not self._recordings:
            return
        with (
            csv_table(folder / LEFT_OVER_TEXT, ("recording", "line", "text", "reason")) as write_text,
            csv_table(folder / LEFT_OVER_AUDIO, ("recording", "start", "end", "heard")) as write_audio,
        ):
            for name, notes, number in self._recordings:
                verdict = (_read_notes(notes) or [])[number]
                for text in verdict.left_over_text:
                    write_text(name, *text)
                for start, end, heard in verdict.left_over_audio:
                    write_audio(name, f"{start:.2f}", f"{end:.2f}", heard)

    def _batches(self, rows: Iterator[Row]) -> Iterator[tuple[list[Row], Path]]:
        for number, batch_rows in enumerate(_grouped(rows)):
            yield batch_rows, self._work / f"checked-{number:06}-{fingerprint_of(batch_rows, self._settings)}.notes"

    def _judged(self, row: Row, clip: CheckedClip) -> Row:
        row.spoken = clip.spoken
        if row.audio and clip.start is not None:
            row.attach(row.audio.content, clip.start, clip.end)
            row.flags = tuple(flag for flag in row.flags if flag.reason != "overlap")
            self.findings.retimed += 1
        thresholds = self.findings.thresholds[row.lang]
        if clip.spoken.score < thresholds.skip_below:
            row.problem = Problem(WRONG_LABEL, clip.detail)
        elif clip.spoken.score < thresholds.flag_below:
            row.flags = (Problem(DOUBTFUL_LABEL, clip.detail), *row.flags)
        return row

    def _note_recording(self, row: Row, verdict: Verdict, notes: Path, number: int) -> None:
        self._recordings.append((_recording_name(row), notes, number))
        self.findings.recordings += 1
        self.findings.recording_seconds += verdict.cut_seconds
        self.findings.clips += len(verdict.clips)
        self.findings.left_over_texts += len(verdict.left_over_text)
        self.findings.left_over_seconds += sum(stretch.end - stretch.start for stretch in verdict.left_over_audio)


def _cut_rows(row: Row, clips: list[CheckedClip], spare_file: Path) -> Iterator[Row]:
    assert row.audio is not None
    content = row.audio.content
    if isinstance(content, bytes):  # Each of its clips would otherwise carry the whole recording to a worker.
        if not spare_file.exists():
            with atomic_write(spare_file) as temporary:
                temporary.write_bytes(content)
        content = spare_file
    for clip in clips:
        assert clip.start is not None
        yield replace(
            row,
            origin=f"{row.origin} at {clip.start:.2f} s",
            id=cut_id(row.id, clip.start),
            text=clip.spoken.text,
            audio=Recording(content, clip.start, clip.end),
            recording=_recording_name(row),
            start=clip.start,
            spoken=clip.spoken,
        )


def _recording_name(row: Row) -> str:
    return row.recording or row.audio_name or row.id


def _grouped(rows: Iterator[Row]) -> Iterator[list[Row]]:
    group: list[Row] = []
    characters = 0
    size = 0
    for row in rows:
        group.append(row)
        characters += len(row.text)
        size += cell_size(row.audio and row.audio.content)
        if len(group) >= _BATCH_ROWS or characters >= _BATCH_CHARACTERS or size >= _BATCH_BYTES:
            yield group
            group = []
            characters = 0
            size = 0
    if group:
        yield group


def _read_notes(notes: Path) -> list[Verdict] | None:
    try:
        return [Verdict.from_note(note) for note in json.loads(notes.read_bytes())]
    except (OSError, ValueError, TypeError):
        return None


def _write_notes(notes: Path, verdicts: list[Verdict]) -> None:
    with atomic_write(notes, overwrite=True) as temporary:
        temporary.write_text(json.dumps([verdict.to_note() for verdict in verdicts]), encoding="ascii")
    shutil.rmtree(notes.with_suffix(".frames"), ignore_errors=True)
