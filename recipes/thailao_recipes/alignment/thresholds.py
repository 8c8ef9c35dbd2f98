"""Which scores are doubtful and which are plainly wrong, for this model on this corpus."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

_USUAL_MISFIT = 0.1
_PRIOR_ROWS = 8
_FLAG = (0.2, 2.0)
_SKIP = (1.0, 2.0)
_WORST_USUAL_MISFIT = 0.4
_ROUNDS = 20


class Thresholds(NamedTuple):
    flag_below: float
    skip_below: float


def fit_thresholds(
    scores: Sequence[float], flag_below: float | None = None, skip_below: float | None = None
) -> Thresholds:
    misfits = -np.log(np.maximum(np.asarray(scores, np.float64), 1e-3))
    usual = _USUAL_MISFIT
    for _ in range(_ROUNDS):
        sound = misfits[misfits <= _FLAG[0] + _FLAG[1] * usual]
        usual = min((sound.sum() + _PRIOR_ROWS * _USUAL_MISFIT) / (len(sound) + _PRIOR_ROWS), _WORST_USUAL_MISFIT)
    flag = float(np.exp(-_FLAG[0] - _FLAG[1] * usual).round(3)) if flag_below is None else flag_below
    skip = min(float(np.exp(-_SKIP[0] - _SKIP[1] * usual).round(3)), flag) if skip_below is None else skip_below
    return Thresholds(max(flag, skip), skip)
