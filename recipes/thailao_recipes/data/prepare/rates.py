"""Clips that are much longer or shorter than their text needs, which is how a wrong transcript shows."""

import re
from array import array
from collections import defaultdict
from functools import cached_property
from math import exp, log
from typing import NamedTuple

import numpy as np

from thailao.scheme.inventory import LONG_OF, SHORT_OF
from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.sources import Problem

_RHYME = re.compile("([aeiou]+[ptk]?)[1-5]")
_FEWEST_CLIPS = 20
_DEVIATIONS = 3.5
_LEAST_RATIO = 1.6
_LEAST_SECONDS = 0.35  # about one syllable


class Norm(NamedTuple):
    """A line from log syllables to log seconds, because short phrases are spoken more slowly than long ones."""

    slope: float
    intercept: float
    tolerance: float


class SpeakingRates:
    def __init__(self) -> None:
        self._points: dict[str, array] = defaultdict(lambda: array("f"))
        self.outliers: list[tuple[float, int, Outcome]] = []  # the worst: how far off, its shard, the clip

    def add(self, outcome: Outcome) -> None:
        self._points[outcome.speaker].extend(_point(outcome))

    def check(self, outcome: Outcome, shard: int) -> Problem | None:
        """Call it once all clips are added."""
        norm = self._norms.get(outcome.speaker) or self._norms.get(None)
        if norm is None or not outcome.speech_seconds:
            return None
        log_syllables, log_seconds = _point(outcome)
        excess = log_seconds - norm.slope * log_syllables - norm.intercept
        usual = outcome.speech_seconds / exp(excess)
        if abs(excess) <= norm.tolerance or abs(outcome.speech_seconds - usual) < _LEAST_SECONDS:
            return None
        self.outliers = sorted([*self.outliers, (excess, shard, outcome)], key=lambda outlier: -abs(outlier[0]))[:20]
        return Problem(
            "speaking rate",
            f"It has {outcome.speech_seconds:.1f} seconds of sound, where its text would usually take {usual:.1f}.",
        )

    @cached_property
    def _norms(self) -> dict[str | None, Norm]:
        """Speakers with few clips are measured against each other, or failing that against everyone (None)."""
        points = {speaker: np.array(values).reshape(-1, 2) for speaker, values in self._points.items()}
        norms: dict[str | None, Norm] = {name: _fit(xy) for name, xy in points.items() if len(xy) >= _FEWEST_CLIPS}
        for pool in ([xy for name, xy in points.items() if name not in norms], list(points.values())):
            if sum(map(len, pool)) >= _FEWEST_CLIPS:
                return norms | {None: _fit(np.concatenate(pool))}
        return norms


def count_syllables(romanized: str) -> int:
    return sum(map(romanized.count, "12345"))


def _point(outcome: Outcome) -> tuple[float, float]:
    length = count_syllables(outcome.romanized) - sum(map(_shortfall, _RHYME.findall(outcome.romanized)))
    return log(length), log(outcome.speech_seconds)


def _shortfall(rhyme: str) -> float:
    """How much less sound a syllable has than a full one: a stop cuts it off, and more so after a short vowel."""
    vowel = rhyme.rstrip("ptk")
    if vowel != rhyme:
        return 0.25 if vowel in SHORT_OF else 0.55
    return 0.5 if vowel in LONG_OF else 0.0


def _fit(points: np.ndarray) -> Norm:
    x, y = points.T.astype(float)
    # Bounded, so that a few wrong clips or texts of one length cannot tilt it far.
    slope = float(np.clip(((x - x.mean()) @ y + 0.8) / (len(x) * x.var() + 1), 0.5, 1))
    residuals = y - slope * x
    intercept = float(np.median(residuals))
    deviation = 1.4826 * float(np.median(np.abs(residuals - intercept)))
    return Norm(slope, intercept, max(_DEVIATIONS * deviation, log(_LEAST_RATIO)))
