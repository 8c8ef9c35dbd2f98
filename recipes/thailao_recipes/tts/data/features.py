"""Recordings to vocoder frames: trimmed, brought to one loudness, and analysed once for all runs."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from thailao.parallel import core_count
from thailao_recipes.audio.io import AudioError, Samples
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.audio.waveform import audible_frames
from thailao_recipes.audio.world import Frames, analyse
from thailao_recipes.data.clip_table import ClipPointer, ClipTable
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.cache import Cache, CacheEntry
from thailao_recipes.training.distributed import processes_on_this_machine
from thailao_recipes.training.loader import map_clips

_CACHE_VERSION = 2  # Raise it when the frames of a recording would change.
_LOUDNESS = 0.07  # RMS of the loud frames: -23 dB below full scale
_LOUD = 10 ** (-20 / 10)  # power, against the loudest frame
_AUDIBLE_DECIBELS = 40.0  # keeps weak fricatives; the aligner finds the exact edge
_FEWEST_FOR_WORKERS = 200


def trim_and_normalize(samples: Samples, sampling_rate: int, *, trim: bool = True) -> Samples:
    """A recording without its silent ends, at the standard loudness."""
    hop = round(sampling_rate * HOP_SECONDS)
    samples = np.pad(samples - samples.mean(), (0, -len(samples) % hop))
    power = (samples.reshape(-1, hop) ** 2).mean(axis=1)
    if not power.any():
        return samples
    if trim:
        first, end = audible_frames(10 * np.log10(np.maximum(power, 1e-30)), _AUDIBLE_DECIBELS)
        samples = samples[first * hop : end * hop]
    return samples * (_LOUDNESS / np.sqrt(power[power >= power.max() * _LOUD].mean()))


class FrameStore:
    """WORLD analysis. The cache goes by the audio alone, so it outlives a change of labels."""

    def __init__(self, sampling_rate: int, cache: Path, jobs: int = 0) -> None:
        self.sampling_rate = sampling_rate
        self.cache = Cache(cache / f"world-{_CACHE_VERSION}-{sampling_rate}")
        self._jobs = jobs or core_count() // processes_on_this_machine()

    def workers_for(self, clips: ClipTable) -> int:
        return self._jobs if self._jobs > 1 and len(clips) >= _FEWEST_FOR_WORKERS else 0

    def fill(self, clips: ClipTable, *, together: bool = True) -> None:
        """Cache the frames of each clip whose audio can be decoded."""

        def compute(numbers: Iterator[int]) -> Iterable[tuple[str, CacheEntry]]:
            work = partial(_frames_entry, self.sampling_rate)
            return filter(None, map_clips(work, clips, numbers, self.workers_for(clips)))

        self.cache.fill(clips, compute, "analysing audio", together=together)

    def frames(self, clip: Clip) -> Frames:
        """From the cache if they are there."""
        return Frames(**(self.cache.get(clip.audio_key()) or _analysed(clip, self.sampling_rate)))


def load_frames(clips: Sequence[Clip], sampling_rate: int, cache: Path, jobs: int = 0) -> list[Frames]:
    """The frames of as many clips as fit in memory."""
    store = FrameStore(sampling_rate, cache, jobs)
    store.fill(ClipTable.of(clips), together=False)
    return [store.frames(clip) for clip in clips]


def _frames_entry(sampling_rate: int, pointer: ClipPointer) -> tuple[str, CacheEntry] | None:
    clip = pointer.read()
    try:
        return clip.audio_key(), _analysed(clip, sampling_rate)
    except AudioError:
        return None  # It is reported when it is asked for.


def _analysed(clip: Clip, sampling_rate: int) -> CacheEntry:
    frames = analyse(trim_and_normalize(clip.audio(sampling_rate), sampling_rate), sampling_rate)
    return {
        "pitch": frames.pitch.astype(np.float32),
        "cepstra": frames.cepstra.astype(np.float16),
        "aperiodicity": frames.aperiodicity.astype(np.float16),
    }
