"""Pitch (F0): tracking it, one syllable's contour, and a recognizer's input in semitones from the speaker's median."""

import numpy as np
import pyworld
from numpy.typing import NDArray

from thailao_recipes.audio.io import Samples, resample
from thailao_recipes.audio.rates import HOP_SECONDS, SAMPLING_RATE

F0Track = NDArray[np.float64]  # (frames,): Hz for each 10 ms, and 0 where unvoiced
SemitoneTrack = NDArray[np.float32]  # (frames,): semitones above 1 Hz for each 10 ms, and 0 where unvoiced

PITCH_FEATURES = 6  # level, slope and voicing, at the two 10 ms frames of one output
_TRACKING_RATE = 4000  # Ample for a voice's fundamental, and far quicker than 16 kHz.
_ROUGH_RATE = 2000
_MIN_VOICED_FRAMES = 8
_MAX_STEP = 3.0  # semitones between frames; more is a tracking error or creak
_MAX_GAP = 4  # frames
_BINS_IN_SEMITONE = 10
_MAX_LEAP = 7.0  # semitones from the frames around; more is an octave error or creak
_CONTEXT = 15  # voiced frames on each side


def track_pitch(samples: Samples, sampling_rate: int, *, frame_seconds: float = HOP_SECONDS) -> F0Track:
    """F0 in Hz for each frame, and 0 where it is unvoiced. Frame i is centred on i * frame_seconds."""
    signal = np.ascontiguousarray(samples, dtype=np.float64)
    rough, times = pyworld.dio(
        signal,
        sampling_rate,
        f0_floor=60.0,
        f0_ceil=600.0,
        frame_period=frame_seconds * 1000,
        speed=min(12, max(1, sampling_rate // _TRACKING_RATE)),
    )
    return pyworld.stonemask(signal, rough, times, sampling_rate)


def rough_pitch(samples: Samples, sampling_rate: int) -> F0Track:
    """`track_pitch` at a low rate and without its refinement: several times quicker, and enough for a contour."""
    signal = resample(samples, sampling_rate, _ROUGH_RATE).astype(np.float64)
    return pyworld.dio(signal, _ROUGH_RATE, f0_floor=60.0, f0_ceil=600.0, frame_period=HOP_SECONDS * 1000)[0]


def semitones(hertz: F0Track, reference: float) -> F0Track:
    return 12 * np.log2(hertz / reference)


def contour(track: F0Track, points: int = 10) -> F0Track | None:
    """F0 in Hz at evenly spaced points of the longest smooth voiced stretch, or None if that is too short."""
    voiced = np.flatnonzero(track > 0)
    jumps = np.abs(semitones(track[voiced[1:]] / track[voiced[:-1]], 1.0)) > _MAX_STEP
    longest = max(np.split(voiced, np.flatnonzero(jumps | (np.diff(voiced) > _MAX_GAP)) + 1), key=len)
    if len(longest) < _MIN_VOICED_FRAMES:
        return None
    return np.interp(np.linspace(longest[0], longest[-1], points), longest, track[longest])


def track_semitones(samples: Samples) -> SemitoneTrack:
    """F0 of audio at `SAMPLING_RATE`, with octave errors taken as unvoiced."""
    hertz = track_pitch(samples, SAMPLING_RATE)
    track = np.zeros(len(hertz), np.float32)
    voiced = np.flatnonzero(hertz > 0)
    if len(voiced):
        values = 12 * np.log2(hertz[voiced])
        around = np.lib.stride_tricks.sliding_window_view(np.pad(values, _CONTEXT, "reflect"), 2 * _CONTEXT + 1)
        track[voiced] = np.where(np.abs(values - np.median(around, axis=1)) < _MAX_LEAP, values, 0)
    return track


class Register:
    """The median pitch of all that one speaker has said so far, in constant memory."""

    def __init__(self) -> None:
        self._counts = np.zeros(128 * _BINS_IN_SEMITONE, np.int64)

    def add(self, track: SemitoneTrack) -> "Register":
        bins = np.rint(track[track > 0] * _BINS_IN_SEMITONE).astype(np.int64).clip(max=len(self._counts) - 1)
        self._counts += np.bincount(bins, minlength=len(self._counts))
        return self

    @property
    def median(self) -> float:
        return int(np.searchsorted(self._counts.cumsum(), self._counts.sum() / 2)) / _BINS_IN_SEMITONE


def pitch_features(track: SemitoneTrack, median: float, frames: int) -> NDArray[np.float32]:
    """(frames, PITCH_FEATURES): the track at evenly spaced outputs, which also follows any change of speed."""
    features = np.zeros((2 * frames, 3), np.float32)
    voiced = np.flatnonzero(track > 0)
    if len(voiced):
        times = np.arange(2 * frames) * ((len(track) - 1) / (2 * frames))
        level = np.clip(np.interp(times, voiced, track[voiced]) - median, -12, 12)
        is_voiced = track[np.rint(times).astype(np.int64)] > 0
        features[:, 0] = level / 3
        features[:, 2] = is_voiced
        features[2:-2, 1] = np.clip(level[4:] - level[:-4], -3, 3) * is_voiced[2:-2]
    return features.reshape(frames, PITCH_FEATURES)
