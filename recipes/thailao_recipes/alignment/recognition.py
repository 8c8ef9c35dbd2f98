"""The interface that a recognizer fills for `prepare`, and running it over clips and over hours of audio."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Protocol
from zipfile import BadZipFile

import numpy as np

from thailao.files import atomic_write
from thailao.scheme.inventory import Language
from thailao_recipes.alignment.pauses import utterance_spans
from thailao_recipes.alignment.sounds import FRAME_SAMPLES, NO_SOUND, SOUNDS, TONE_COUNT, SoundFrames, join_frames
from thailao_recipes.arrays import Floats
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.audio.waveform import frame_decibels, speech_span, split_at_pauses
from thailao_recipes.progress import progress

_SECTION_SECONDS = 120  # heard at once: enough utterances to fill batches of like length


class SoundProbabilities(NamedTuple):
    sounds: Floats  # (frames, SOUNDS)
    tones: Floats  # (frames, TONE_COUNT)


class SoundRecognizer(Protocol):
    """All that checking and cutting need of a model."""

    @property
    def max_seconds(self) -> float:
        """The longest utterance that it should be given."""

    def recognize(self, utterances: Sequence[Samples], lang: Language) -> list[SoundProbabilities]:
        """For utterances at 16 kHz with their silence trimmed, in any number and order."""


class StoredRecognizer(SoundRecognizer, Protocol):
    """One for `prepare`, which pickles it for each worker."""

    @property
    def fingerprint(self) -> str:
        """Changes when the model does, so that a run never resumes from another model's work."""


def hear_clips(recognizer: SoundRecognizer, clips: Sequence[Samples], lang: Language) -> list[SoundFrames]:
    """Each clip's frames. A short clip is heard whole, as in training."""
    spans = []
    for clip in clips:
        is_short = len(clip) <= recognizer.max_seconds * SAMPLING_RATE
        spans.append(
            [speech_span(clip)] if is_short else _spans_of_pieces(split_at_pauses([clip], recognizer.max_seconds))
        )
    return _hear(recognizer, clips, spans, lang)


def hear_recording(
    recognizer: SoundRecognizer, blocks: Iterable[Samples], lang: Language, scratch: Path | None = None
) -> SoundFrames:
    """The frames of a recording of any length, heard an utterance at a time. Long pauses never reach the model.

    Only a few minutes of audio are held at once. Their frames are kept in `scratch`, and taken from it if there.
    """
    parts = [_silent_frames(np.zeros(0, np.float32), lang)]
    for number, section in enumerate(_sections(blocks)):
        path = scratch and scratch / f"{number}.npz"
        frames = _saved_frames(path, section, lang) if path else None
        if frames is None:
            spans = _spans_of_pieces(split_at_pauses([section], recognizer.max_seconds))
            (frames,) = _hear(recognizer, [section], [spans], lang)
            if path:
                with atomic_write(path, overwrite=True) as temporary, temporary.open("wb") as file:
                    np.savez(file, probabilities=frames.probabilities, tones=frames.tones)
        parts.append(frames)
    return join_frames(parts)


def progress_of_hearing(blocks: Iterable[Samples], name: str, seconds: float | None = None) -> Iterator[Samples]:
    """The same blocks, with a bar that shows how far they have been read."""
    with progress(None, f"hearing {name!r}", total=seconds and math.ceil(seconds), unit=" s") as bar:
        samples = 0
        for block in blocks:
            samples += len(block)
            bar.update(samples // SAMPLING_RATE - bar.n)
            yield block


def _saved_frames(path: Path, section: Samples, lang: Language) -> SoundFrames | None:
    try:
        with np.load(path) as saved:
            return replace(_silent_frames(section, lang), probabilities=saved["probabilities"], tones=saved["tones"])
    except (OSError, ValueError, KeyError, EOFError, BadZipFile):
        return None


def _sections(blocks: Iterable[Samples]) -> Iterator[Samples]:
    """A recording in parts that end in a pause and on a whole frame, so that their frames can be joined."""
    carried = np.zeros(0, np.float32)
    for _, piece in split_at_pauses(blocks, _SECTION_SECONDS):
        section = np.concatenate([carried, piece])
        end = len(section) - len(section) % FRAME_SAMPLES
        carried = section[end:]
        yield section[:end]
    if len(carried):
        yield carried


def _spans_of_pieces(pieces: Iterable[tuple[int, Samples]]) -> list[tuple[int, int]]:
    spans = []
    for offset, piece in pieces:
        spans += [(offset + start, offset + end) for start, end in utterance_spans(piece)]
    return spans


def _hear(
    recognizer: SoundRecognizer, clips: Sequence[Samples], spans: Sequence[list[tuple[int, int]]], lang: Language
) -> list[SoundFrames]:
    """`spans` holds the first sample and the end of each clip's utterances. All between them is silence."""
    heard = [_silent_frames(clip, lang) for clip in clips]
    utterances = []
    places = []
    for clip, frames, clip_spans in zip(clips, heard, spans, strict=True):
        for start, end in clip_spans:
            if end - start >= FRAME_SAMPLES:
                utterances.append(clip[start:end])
                places.append((frames, start // FRAME_SAMPLES, end // FRAME_SAMPLES))
    for (frames, first, end), output in zip(places, recognizer.recognize(utterances, lang), strict=True):
        count = min(end - first, len(output.sounds))
        frames.probabilities[first : first + count] = output.sounds[:count]
        frames.tones[first : first + count] = output.tones[:count]
    return heard


def _silent_frames(samples: Samples, lang: Language) -> SoundFrames:
    count, spare = divmod(len(samples), FRAME_SAMPLES)
    probabilities = np.zeros((count, len(SOUNDS)), np.float16)
    probabilities[:, NO_SOUND] = 1
    decibels = frame_decibels(samples)[: 2 * count].reshape(count, 2).max(axis=1)
    return SoundFrames(probabilities, np.zeros((count, TONE_COUNT), np.float16), decibels, lang, spare)
