"""Recordings to vocoder frames: trimmed, brought to one loudness, and analysed once for all runs."""

import hashlib
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load_file, save

from thailao.files import atomic_write
from thailao.parallel import core_count
from thailao_recipes.arrays import Floats
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.audio.waveform import audible_frames
from thailao_recipes.audio.world import Frames, analyse
from thailao_recipes.data.prepared import Clip
from thailao_recipes.progress import progress

_CACHE_VERSION = 1  # Raise it when the frames of a recording would change.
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


def load_frames(clips: Sequence[Clip], sampling_rate: int, cache: Path, jobs: int = 0) -> list[Frames]:
    """The frames of each clip. The cache goes by the audio alone, so it outlives a change of labels."""
    folder = cache / f"world-{_CACHE_VERSION}-{sampling_rate}"
    keys = (hashlib.sha256(clip.audio_bytes()).hexdigest() for clip in clips)
    paths = [folder / key[:2] / f"{key[2:32]}.safetensors" for key in keys]
    found = {path: _read(path) for path in paths}
    missing = {path: clip for path, clip in zip(paths, clips, strict=True) if found[path] is None}
    if missing:
        work, jobs = partial(_analyse_into, sampling_rate=sampling_rate), jobs or core_count()
        with ExitStack() as stack:
            if jobs > 1 and len(missing) >= _FEWEST_FOR_WORKERS:
                pool = ProcessPoolExecutor(jobs)
                stack.callback(pool.shutdown, cancel_futures=True)
                results = pool.map(work, missing, missing.values(), chunksize=32)
            else:
                results = map(work, missing, missing.values())
            found.update(zip(missing, progress(results, "analysing audio", total=len(missing)), strict=True))
    return [found[path] for path in paths]  # type: ignore[misc]


def _analyse_into(path: Path, clip: Clip, sampling_rate: int) -> Frames:
    frames = analyse(trim_and_normalize(clip.audio(sampling_rate), sampling_rate), sampling_rate)
    arrays: dict[str, Floats] = {
        "pitch": frames.pitch.astype(np.float32),
        "cepstra": frames.cepstra.astype(np.float16),
        "aperiodicity": frames.aperiodicity.astype(np.float16),
    }
    with atomic_write(path, overwrite=True) as temporary:
        temporary.write_bytes(save(arrays))
    return Frames(**arrays)


def _read(path: Path) -> Frames | None:
    try:
        return Frames(**load_file(path))
    except (OSError, SafetensorError, TypeError):
        return None
