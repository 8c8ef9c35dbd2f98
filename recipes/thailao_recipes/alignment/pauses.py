"""Finding pauses by loudness, against whatever noise lies under the speech."""

import numpy as np
from numpy.typing import NDArray

from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import HOP_LENGTH
from thailao_recipes.audio.waveform import frame_decibels, speech_span

_ABOVE_NOISE = 5.0  # dB over the noise floor that still count as quiet
_NOISE_QUANTILE = 0.1

# For dividing audio into utterances, in frames of 10 ms.
_SMOOTHING = 5
_UTTERANCE_RANGE = 40.0  # dB under the loudest frame; wide, since a soft voice may follow a loud one
_UTTERANCE_PAUSE = 35
_UTTERANCE_MARGIN = 15
_CLICK = 8

# For pauses between words, in frames of 20 ms.
_WORD_RANGE = 25.0  # dB under the louder of the two words
_NOISE_CONTEXT = 150
_WORD_CONTEXT = 15
MIN_PAUSE_FRAMES = 7  # longer than the closure of a stop


def utterance_spans(samples: Samples) -> list[tuple[int, int]]:
    """The first sample and the end of each stretch of sound between long pauses, in some seconds of audio."""
    decibels = frame_decibels(samples)
    if len(decibels) <= _UTTERANCE_PAUSE:
        return [speech_span(samples)]
    power = np.convolve(10 ** (decibels / 10), np.full(_SMOOTHING, 1 / _SMOOTHING), "same")
    smooth = 10 * np.log10(power)
    loud = np.flatnonzero(smooth >= _quiet_level(smooth, smooth.max(), _UTTERANCE_RANGE))
    spans = []
    for run in np.split(loud, np.flatnonzero(np.diff(loud) > _UTTERANCE_PAUSE) + 1):
        if len(run) > _CLICK:
            offset = max(int(run[0]) - _UTTERANCE_MARGIN, 0) * HOP_LENGTH
            start, end = speech_span(samples[offset : (run[-1] + 1 + _UTTERANCE_MARGIN) * HOP_LENGTH])
            spans.append((offset + start, offset + end))
    return spans


def pauses_near(decibels: Floats, word_frame: int, start: int, end: int) -> Integers:
    """(pauses, 2): the first frame and the end of each pause from `start` to `end`, beside a word at `word_frame`."""
    around = decibels[max(word_frame - _NOISE_CONTEXT, 0) : word_frame + _NOISE_CONTEXT]
    peak = decibels[max(word_frame - _WORD_CONTEXT, 0) : word_frame + _WORD_CONTEXT].max()
    runs = _runs(decibels[start:end] < _quiet_level(around, peak, _WORD_RANGE)) + start
    touches_edge = (runs[:, 0] == 0) | (runs[:, 1] == len(decibels))
    return runs[(runs[:, 1] - runs[:, 0] >= MIN_PAUSE_FRAMES) | touches_edge]


def sounding_frames(decibels: Floats) -> NDArray[np.bool_]:
    """(frames,): True where a whole recording is louder than its pauses."""
    return decibels >= _quiet_level(decibels, float(np.quantile(decibels, 1 - _NOISE_QUANTILE)), _WORD_RANGE)


def _quiet_level(decibels: Floats, peak: float, speech_range: float) -> float:
    rank = int(len(decibels) * _NOISE_QUANTILE)
    noise = float(np.partition(decibels, rank)[rank])
    return max(peak - speech_range, min(noise + _ABOVE_NOISE, (noise + peak) / 2))


def _runs(marks: NDArray[np.bool_]) -> Integers:
    """(runs, 2): where each run of True starts and ends."""
    return np.flatnonzero(np.diff(marks, prepend=False, append=False)).reshape(-1, 2)
