"""Intervals for figures that vary with both the listener and the sentence."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thailao_recipes.scoring.bootstrap import RESAMPLES

MIN_LISTENERS = 3  # and as many sentences; fewer give no interval


class Observation(NamedTuple):
    listener: int
    sentence: int
    value: float
    weight: float = 1.0  # The figure is sum(values) / sum(weights).


class Estimate(NamedTuple):
    value: float
    resampled: NDArray[np.float64] | None  # (RESAMPLES,), NaN where a resample had no observation

    def minus(self, other: "Estimate") -> "Estimate":
        if self.resampled is None or other.resampled is None:
            return Estimate(self.value - other.value, None)
        return Estimate(self.value - other.value, self.resampled - other.resampled)

    def as_figure(self) -> dict[str, float | None]:
        if self.resampled is None:
            return {"value": self.value, "low": None, "high": None}
        low, high = np.nanquantile(self.resampled, [0.025, 0.975])
        return {"value": self.value, "low": float(low), "high": float(high)}


class CrossedBootstrap:
    """Resamples listeners and sentences, each on their own: Owen's pigeonhole bootstrap.

    All estimates meet the same resamples, so their differences are paired.
    """

    def __init__(self, listeners: int, sentences: int) -> None:
        rng = np.random.default_rng(0)
        self._listeners, self._sentences = (  # (RESAMPLES, listeners) and (RESAMPLES, sentences)
            rng.multinomial(size, np.full(size, 1 / size), RESAMPLES).astype(np.float64)
            for size in (listeners, sentences)
        )

    def estimate(self, observations: Iterable[Observation]) -> Estimate:
        cells = np.zeros((2, self._listeners.shape[1], self._sentences.shape[1]))  # values or weights
        for listener, sentence, *amounts in observations:
            cells[:, listener, sentence] += amounts
        value = float(cells[0].sum() / cells[1].sum())
        if min(cells[1].any(axis=0).sum(), cells[1].any(axis=1).sum()) < MIN_LISTENERS:
            return Estimate(value, None)
        values, weights = ((self._listeners @ cells) * self._sentences).sum(axis=-1)
        return Estimate(value, values / np.where(weights > 0, weights, np.nan))
