"""Waveforms on their way to a model: trimming silence, evening loudness, and cutting long audio."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import HOP_LENGTH, SAMPLING_RATE

_SPEECH_RANGE = 32.0  # dB under the loudest frame that still counts as speech
_SILENCE = -70.0  # dB of full scale
_MARGIN = 12  # frames kept around the speech, for weak consonants
_PAUSE = 20  # frames
_LOUDNESS = 0.1
_MIN_SAMPLES = 10 * HOP_LENGTH


def frame_decibels(samples: Samples) -> NDArray[np.float32]:
    """(samples,) to the level of each 10 ms frame in dB, (frames,)."""
    frames = samples[: len(samples) // HOP_LENGTH * HOP_LENGTH].reshape(-1, HOP_LENGTH)
    return 10 * np.log10(frames.var(axis=1) + 1e-12)


def speech_span(samples: Samples) -> tuple[int, int]:
    """Where the sound starts and ends, in samples. The span is empty for silence."""
    level = frame_decibels(samples)
    if not len(level) or level.max() < _SILENCE:
        return 0, 0
    first, end = audible_frames(level, _SPEECH_RANGE)
    return first * HOP_LENGTH, min(end * HOP_LENGTH, len(samples))


def audible_frames(decibels: NDArray[np.floating], range_decibels: float) -> tuple[int, int]:
    """The first frame and the end of the sound within `range_decibels` of the loudest, with a margin on each side."""
    audible = np.flatnonzero(decibels > decibels.max() - range_decibels)
    return max(int(audible[0]) - _MARGIN, 0), int(audible[-1]) + 1 + _MARGIN


def normalize_loudness(samples: Samples) -> Samples:
    """At one loudness, and long enough for every encoder."""
    samples = np.pad(samples - samples.mean(), (0, max(_MIN_SAMPLES - len(samples), 0)))
    loudness = 10 ** (np.quantile(frame_decibels(samples), 0.9) / 20)
    gain = min(_LOUDNESS / loudness, 1 / max(np.abs(samples).max(), 1e-6))
    return (samples * gain).astype(np.float32)


def split_at_pauses(blocks: Iterable[Samples], max_seconds: float) -> Iterator[tuple[int, Samples]]:
    """Audio of any length as (first sample, samples), cut where it is quietest."""
    limit = int(max_seconds * SAMPLING_RATE)
    offset = 0
    waiting = np.zeros(0, np.float32)
    for block in blocks:
        waiting = np.concatenate([waiting, block]) if len(waiting) else block
        while len(waiting) > limit:
            power = np.convolve(10 ** (frame_decibels(waiting[:limit]) / 10), np.hanning(_PAUSE), "valid")
            earliest = len(power) // 4
            cut = (earliest + int(power[earliest:].argmin()) + _PAUSE // 2) * HOP_LENGTH
            yield offset, waiting[:cut]
            offset = offset + cut
            waiting = waiting[cut:]
    if len(waiting):
        yield offset, waiting
