"""Bootstrap intervals for error rates and for their differences."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thailao_recipes.scoring.error_rates import Counts

RESAMPLES = 2000
_AT_ONCE = 200


class Interval(NamedTuple):
    """A figure and its 95% interval."""

    value: float
    low: float
    high: float


def interval(errors: Sequence[float], totals: Sequence[float]) -> Interval:
    """sum(errors) / sum(totals), with clips resampled."""
    return pooled([Counts(list(errors), list(totals))])


def pooled(runs: Sequence[Counts]) -> Interval:
    """The mean of several seeds' figures on the same clips, with both clips and seeds resampled."""
    return _bootstrap([runs], [1.0])


def difference(runs: Sequence[Counts], baselines: Sequence[Counts]) -> Interval:
    """`runs` minus `baselines`. Both sides get the same resampled clips, and the same resampled seeds."""
    return _bootstrap([runs, baselines], [1.0, -1.0])


def _bootstrap(sides: Sequence[Sequence[Counts]], signs: Sequence[float]) -> Interval:
    counts = np.array(sides, dtype=np.float64)  # side, seed, errors or totals, clip
    _, seeds, _, clips = counts.shape
    rng = np.random.default_rng(0)

    def figures(seed_weights: NDArray[np.float64], clip_weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """One for each column of the weights."""
        sums = counts @ clip_weights
        rates = sums[:, :, 0] / np.maximum(sums[:, :, 1], 1e-12)
        return np.asarray(signs) @ (rates * seed_weights).mean(axis=1)

    def draw(size: int) -> NDArray[np.float64]:
        return rng.multinomial(size, np.full(size, 1 / size), _AT_ONCE).T.astype(np.float64)

    value = float(figures(np.ones((seeds, 1)), np.ones((clips, 1)))[0])
    if not clips:
        return Interval(value, value, value)
    low, high = np.quantile([figures(draw(seeds), draw(clips)) for _ in range(RESAMPLES // _AT_ONCE)], [0.025, 0.975])
    return Interval(value, float(low), float(high))
