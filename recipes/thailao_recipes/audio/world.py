"""The WORLD vocoder: speech to frames of pitch, spectrum and noisiness, and back. It needs no training."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
import pyworld
from numpy.typing import NDArray

from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.pitch import track_pitch
from thailao_recipes.audio.rates import HOP_SECONDS

CEPSTRA = 40
DECIBELS = 10 / np.log(10)  # for each unit of natural log power, which is what cepstra are in
# MP3 cuts holes in the spectrum. Without a floor their depth would outweigh the formants.
_POWER_FLOOR = 1e-8


@dataclass(frozen=True, slots=True)
class Frames:
    """Speech, one row for each 10 ms."""

    pitch: Floats  # (frames,): Hz, and 0 where unvoiced
    cepstra: Floats  # (frames, CEPSTRA): of the spectral envelope on the mel scale; column 0 is the mean log power
    aperiodicity: Floats  # (frames, bands): dB in each 3 kHz band

    @classmethod
    def joined(cls, parts: Sequence["Frames"]) -> "Frames":
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.pitch)

    def __getitem__(self, rows: slice | Integers) -> "Frames":
        return Frames(self.pitch[rows], self.cepstra[rows], self.aperiodicity[rows])


def count_bands(sampling_rate: int) -> int:
    return int(pyworld.get_num_aperiodicities(sampling_rate))


def analyse(samples: Samples, sampling_rate: int, *, with_aperiodicity: bool = True) -> Frames:
    """Only `vocode` needs the aperiodicity, which takes most of the time. Without it there are no bands."""
    signal = np.ascontiguousarray(samples, dtype=np.float64)
    pitch = track_pitch(samples, sampling_rate)
    times = np.arange(len(pitch)) * HOP_SECONDS
    cepstra = cepstra_at(signal, times, pitch, sampling_rate)
    if not with_aperiodicity:
        return Frames(pitch, cepstra, np.zeros((len(pitch), 0)))
    # The pitch track has already decided what is voiced.
    aperiodicity = pyworld.d4c(signal, pitch, times, sampling_rate, threshold=0.0)
    return Frames(pitch, cepstra, pyworld.code_aperiodicity(aperiodicity, sampling_rate))


def cepstra_at(samples: Floats, times: Floats, pitch: Floats, sampling_rate: int) -> Floats:
    """The envelope at these times in seconds, (times, CEPSTRA). Each one's pitch sets the length of its window."""
    power = pyworld.cheaptrick(_doubles(samples), _doubles(pitch), _doubles(times), sampling_rate) + _POWER_FLOOR
    return pyworld.code_spectral_envelope(power, sampling_rate, CEPSTRA)


def envelope(cepstra: Floats, sampling_rate: int) -> Floats:
    """The power spectrum of each frame, from 0 Hz to half the rate."""
    size = pyworld.get_cheaptrick_fft_size(sampling_rate)
    return pyworld.decode_spectral_envelope(_doubles(cepstra), sampling_rate, size)


def vocode(frames: Frames, sampling_rate: int) -> Samples:
    size = pyworld.get_cheaptrick_fft_size(sampling_rate)
    # WORLD takes a band near 0 dB to mean that the frame is unvoiced, whatever its pitch.
    bands = np.where(frames.pitch[:, None] > 0, np.minimum(frames.aperiodicity, -0.6), 0.0)
    aperiodicity = pyworld.decode_aperiodicity(_doubles(bands), sampling_rate, size)
    power = envelope(frames.cepstra, sampling_rate)
    samples = pyworld.synthesize(_doubles(frames.pitch), power, aperiodicity, sampling_rate, HOP_SECONDS * 1000)
    return samples.astype(np.float32)


def _doubles(values: Floats) -> NDArray[np.float64]:
    return np.ascontiguousarray(values, dtype=np.float64)
