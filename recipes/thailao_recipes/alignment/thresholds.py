"""Which scores are doubtful and which are plainly wrong, for this model on this corpus.

A row's misfit is minus the logarithm of its score. A wrong syllable adds much the same to it under any model, so each
threshold lies a fixed margin beyond the usual misfit of the sound rows. The margins were chosen on validation voices.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_FLAG_MARGIN = 0.45
_SKIP_MARGIN = 1.2
_SPREAD = 1.2  # A model that fits worse also varies more.
_CUT_LENIENCY = 1.7
# A handful of rows cannot say what is usual, and a corpus that is all wrong must not.
_PRIOR_MISFIT = 0.1
_PRIOR_ROWS = 8
_WORST_USUAL_MISFIT = 0.5
_LOWEST_SCORE = 1e-3
_ROUNDS = 10


class Thresholds(NamedTuple):
    flag_below: float
    skip_below: float


def fit_thresholds(
    scores: Sequence[float], flag_below: float | None = None, skip_below: float | None = None
) -> Thresholds:
    """One that is given stands, and the other gives way to it."""
    usual = _usual_misfit(scores)
    if skip_below is None:
        skip_below = min(_score_at(_SKIP_MARGIN, usual), 1 if flag_below is None else flag_below)
    if flag_below is None:
        flag_below = max(_score_at(_FLAG_MARGIN, usual), skip_below)
    return Thresholds(flag_below, skip_below)


def min_cut_score(scores: Sequence[float]) -> float:
    """For the clips of one recording. Each was found in its place in the text, which excuses a poor fit more."""
    return _score_at(_FLAG_MARGIN, _CUT_LENIENCY * _usual_misfit(scores))


def _usual_misfit(scores: Sequence[float]) -> float:
    """The mean of the rows that would not be flagged, so that wrong rows have no say however many they are."""
    misfits = -np.log(np.maximum(np.asarray(scores, np.float64), _LOWEST_SCORE))
    usual = _PRIOR_MISFIT
    for _ in range(_ROUNDS):
        sound = misfits[misfits <= _FLAG_MARGIN + _SPREAD * usual]
        mean = (sound.sum() + _PRIOR_ROWS * _PRIOR_MISFIT) / (len(sound) + _PRIOR_ROWS)
        usual = min(float(mean), _WORST_USUAL_MISFIT)
    return usual


def _score_at(margin: float, usual: float) -> float:
    return round(math.exp(-margin - _SPREAD * usual), 3)
