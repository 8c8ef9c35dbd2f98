"""The recognizer's work on a batch of rows, which needs no other row and so runs on any worker."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import Language
from thailao_recipes.alignment.cutting import cut_recording
from thailao_recipes.alignment.label_check import check_label
from thailao_recipes.alignment.long_text import LongText
from thailao_recipes.alignment.readings import TextReading
from thailao_recipes.alignment.recognition import SoundRecognizer, hear_clips, hear_recording, progress_of_hearing
from thailao_recipes.alignment.subtitles import MAX_SHIFT_SECONDS, SubtitleCue, retime_cues
from thailao_recipes.audio.io import AudioError, Samples
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.data.annotations import clean_transcript
from thailao_recipes.data.prepare.checking.verdicts import CheckedClip, Verdict
from thailao_recipes.data.prepare.labels import Labeller, count_alternatives
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.prepare.segments import ClipReader
from thailao_recipes.data.sources import Problem, Recording, Row
from thailao_recipes.data.sources.times import length_of

# A text of several lines is a document and not a transcript, so its audio is cut well before --max-duration.
_DOCUMENT_LINES = 3
_DOCUMENT_SECONDS = 20.0


class RowBatch(NamedTuple):
    rows: list[Row]
    scratch: Path  # a folder for the frames of long recordings, so that a run can resume amid one


class _Labelled(NamedTuple):
    number: int  # in its batch
    audio: Recording
    reading: TextReading
    lang: Language


class RowChecker:
    def __init__(self, options: PrepareOptions, recognizer: SoundRecognizer) -> None:
        self._options = options
        self._recognizer = recognizer
        self._labeller = Labeller(options)
        self._audio = ClipReader(SAMPLING_RATE, options.max_duration)

    def __call__(self, batch: RowBatch) -> list[Verdict]:
        verdicts = [Verdict() for _ in batch.rows]
        clips: dict[Language, list[tuple[_Labelled, Samples]]] = defaultdict(list)
        segments = []
        for number, row in enumerate(batch.rows):
            if row.problem or not row.audio:
                continue
            # The next pass reports a row whose audio cannot be read.
            with suppress(AudioError):
                is_long, samples = self._read(row, row.audio)
                if is_long:
                    verdicts[number] = self._cut(row, row.audio, batch.scratch / str(number))
                elif labelled := self._labelled(number, row, row.audio):
                    if samples is None:
                        segments.append(labelled)
                    else:
                        clips[labelled.lang].append((labelled, samples))
        for lang, waiting in clips.items():
            reader = self._labeller.reader(lang)
            heard = hear_clips(self._recognizer, [samples for _, samples in waiting], lang)
            for (labelled, _), frames in zip(waiting, heard, strict=True):
                check = check_label(frames, labelled.reading, reader)
                verdicts[labelled.number].clips.append(CheckedClip.of(check, reader))
        for neighbours in _neighbouring(segments):
            with suppress(AudioError):
                for labelled, clip in self._retime(neighbours):
                    verdicts[labelled.number].clips.append(clip)
        return verdicts

    def _read(self, row: Row, audio: Recording) -> tuple[bool, Samples | None]:
        """Whether the row is to be cut, and else its samples, unless it is a segment with both its times."""
        if audio.start is not None and audio.end is not None:
            return audio.end - audio.start > self._options.max_duration, None
        try:
            samples = self._audio.read(audio)
        except AudioError as error:
            if error.reason != "too long":
                raise
            return True, None
        is_document = sum(bool(line.strip()) for line in row.text.splitlines()) >= _DOCUMENT_LINES
        return is_document and len(samples) > _DOCUMENT_SECONDS * SAMPLING_RATE, samples

    def _labelled(self, number: int, row: Row, audio: Recording) -> _Labelled | None:
        outcome = Outcome(row.origin, row.id, row.split, row.text, row.speaker, row.lang, None, [])
        words = self._labeller.label(outcome)
        if outcome.problem or (self._options.alternatives == "skip" and count_alternatives(words) > 1):
            return None
        lang = cast(Language, outcome.lang)
        return _Labelled(
            number, audio, TextReading(outcome.text, self._labeller.reader(lang).words(outcome.text)), lang
        )

    def _retime(self, segments: list[_Labelled]) -> Iterator[tuple[_Labelled, CheckedClip]]:
        """Segments that lie close together in one recording are heard at once, with a margin on each side."""
        times = np.array([segment.audio[1:] for segment in segments], np.float64)
        offset = max(math.floor(times.min() - MAX_SHIFT_SECONDS), 0)
        stretch = segments[0].audio._replace(start=offset, end=times.max() + MAX_SHIFT_SECONDS)
        frames = hear_recording(self._recognizer, self._audio.blocks(stretch), segments[0].lang)
        reader = self._labeller.reader(frames.lang)
        cues = []
        for segment, (start, end) in zip(segments, (times - offset).tolist(), strict=True):
            cues.append(SubtitleCue(start, end, segment.reading))
        for segment, cue, (start, end, check) in zip(segments, cues, retime_cues(frames, cues, reader), strict=True):
            if (start, end) != cue[:2]:
                yield segment, CheckedClip.of(check, reader, round(offset + start, 2), round(offset + end, 2))
            elif start < frames.seconds:
                yield segment, CheckedClip.of(check, reader)

    def _cut(self, row: Row, audio: Recording, scratch: Path) -> Verdict:
        if not row.lang:
            return Verdict(problem=Problem("unreadable text", "It has no Thai or Lao letters."))
        lang = cast(Language, row.lang)
        reader = self._labeller.reader(lang)
        lines = [
            clean_transcript(line, self._options.annotations, row.speaker).spoken for line in row.text.splitlines()
        ]
        try:
            text = LongText.read("\n".join(lines), reader)
        except ThaiLaoError as error:
            return Verdict(problem=Problem("too long", str(error)))
        try:
            audio = self._audio.fetch(audio)
            length = length_of(audio.content) if audio.start is None else None
            blocks = progress_of_hearing(self._audio.blocks(audio), row.id, length and length.seconds)
            frames = hear_recording(self._recognizer, blocks, lang, scratch)
        except AudioError as error:
            return Verdict(problem=Problem(error.reason, str(error)))
        cut = cut_recording(frames, text, reader, self._options.max_duration, self._options.flag_below)
        offset = audio.start or 0.0
        verdict = Verdict(cut_seconds=frames.seconds, left_over_text=cut.left_over_text)
        for start, end, check in cut.cuts:
            verdict.clips.append(CheckedClip.of(check, reader, round(offset + start, 3), round(offset + end, 3)))
        for stretch in cut.left_over_audio:
            verdict.left_over_audio.append(stretch._replace(start=offset + stretch.start, end=offset + stretch.end))
        if not cut.cuts:
            verdict.problem = Problem("wrong label", "No sentence of its text is heard in the recording.")
        return verdict


def _neighbouring(segments: list[_Labelled]) -> Iterator[list[_Labelled]]:
    """Runs of segments of one recording and language, in order, with no long gap between them."""
    run: list[_Labelled] = []
    for segment in segments:
        if run and not _follows(run[-1], segment):
            yield run
            run = []
        run.append(segment)
    if run:
        yield run


def _follows(earlier: _Labelled, later: _Labelled) -> bool:
    content, start, end = earlier.audio
    assert start is not None and end is not None and later.audio.start is not None
    is_near = start <= later.audio.start <= end + 2 * MAX_SHIFT_SECONDS
    return is_near and later.lang == earlier.lang and later.audio.content == content
