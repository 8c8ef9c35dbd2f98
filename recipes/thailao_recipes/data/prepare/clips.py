"""The work on one row, which needs no other row and so runs on any core."""

import zlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from thailao_recipes.audio.headers import surplus_bytes
from thailao_recipes.audio.io import AudioError, Samples, encode_audio
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS, HOP_SECONDS
from thailao_recipes.data.prepare.labels import Labeller, count_alternatives
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.prepare.segments import ClipReader
from thailao_recipes.data.sources import Problem, Recording, Row
from thailao_recipes.data.sources.stores import open_content

# CTC needs a frame for each token, and wav2vec 2.0 and Whisper give 50 frames a second.
TOKENS_PER_SECOND = round(1 / ENCODER_FRAME_SECONDS)
_FRAMES_PER_SECOND = round(1 / HOP_SECONDS)
_QUIET = 1e-3  # 30 dB below the loudest frame
_SILENT = (1 / 32768) ** 2
_SLACK_BYTES = 1024
_PAUSE_FRAMES = 15  # longer than the closure of a stop


class ClipMaker:
    def __init__(self, options: PrepareOptions) -> None:
        self._options = options
        self._labeller = Labeller(options)
        self._reader = ClipReader(options.sampling_rate, options.max_duration)

    def __call__(self, rows: list[Row]) -> list[Outcome]:
        outcomes = list(map(_blank_outcome, rows))
        # All texts first: decoding audio between them would push the lexicon out of the processor's cache.
        words = []
        for row, outcome in zip(rows, outcomes, strict=True):
            words.append([] if outcome.problem else self._labeller.label(outcome, row.spoken))
        for row, outcome, read in zip(rows, outcomes, words, strict=True):
            if row.audio and not outcome.problem:
                phrases = count_alternatives(read) if "/" in outcome.text and not row.spoken else 1
                outcome.problem = self._add_audio(outcome, row.audio, phrases)
            outcome.checksum = zlib.crc32(outcome.audio or b"", zlib.crc32(str(outcome.input_ids).encode()))
        return outcomes

    def _add_audio(self, outcome: Outcome, recording: Recording, phrases: int) -> Problem | None:
        rate = self._options.sampling_rate
        try:
            recording = self._reader.fetch(recording)
            samples = self._reader.read(recording)
        except AudioError as error:
            advice = " Cut it with --recognizer MODEL, or raise --max-duration." if error.reason == "too long" else ""
            return Problem(error.reason, f"{error}{advice}")
        duration = len(samples) / rate
        tokens = len(outcome.input_ids)
        if tokens > duration * TOKENS_PER_SECOND:
            return Problem("too short", f"{duration:.2f} seconds cannot hold its {tokens} tokens.")
        loud = _loud_frames(samples, rate)
        if not len(loud):
            return Problem("empty audio", "It is digital silence.")
        if phrases > 1:
            pauses = np.count_nonzero(np.diff(loud) > _PAUSE_FRAMES)
            if self._options.alternatives == "skip":
                return Problem("alternatives", "Its text offers alternatives, and --alternatives is skip.")
            if self._options.alternatives == "check" and pauses < phrases - 1:
                return Problem(
                    "alternatives",
                    f"Its text offers {phrases} phrases, but the audio has too few pauses to hold them all: "
                    "write what is said, or give --alternatives keep.",
                )
            outcome.flags.append(Problem("alternatives", f"The label has all {phrases} phrases, one after another."))
        if _is_cut_short(recording):
            outcome.flags.append(
                Problem("cut short", "The file is smaller than its header says, so it may lack words.")
            )
        outcome.duration = duration
        outcome.speech_seconds = len(loud) / _FRAMES_PER_SECOND
        outcome.audio = encode_audio(samples, rate)
        return None


def _blank_outcome(row: Row) -> Outcome:
    outcome = Outcome(row.origin, row.id, row.split, row.text, row.speaker, row.lang, row.problem, list(row.flags))
    outcome.recording = row.recording
    outcome.start = row.start
    if row.spoken:
        outcome.score = row.spoken.score
        outcome.choice = row.spoken.choice
    return outcome


def _is_cut_short(recording: Recording) -> bool:
    if recording.start is not None:
        return False
    content = recording.content
    with content.open("rb", buffering=0) if isinstance(content, Path) else open_content(content) as file:
        return (surplus_bytes(file) or 0) < -_SLACK_BYTES


def _loud_frames(samples: Samples, sampling_rate: int) -> NDArray[np.intp]:
    size = sampling_rate // _FRAMES_PER_SECOND
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    energy = np.vecdot(frames, frames)
    return (energy > max(float(energy.max(initial=0)) * _QUIET, _SILENT * size)).nonzero()[0]
