"""Bootstrap intervals for error rates and for their differences."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from thailao_recipes.arrays import Floats
from thailao_recipes.scoring.error_rates import Counts

RESAMPLES = 2000
FEWEST_SPEAKERS = 5  # Fewer say too little of how speakers differ, so only their clips are resampled.
_AT_ONCE = 200
_CLIPS_TO_REMEMBER = 500  # A study asks for the same resamples thousands of times, and drawing is the slow part.

_Weights = tuple[list[Floats], Floats]  # how often each seed, (seeds, resamples), and each clip is drawn


class Interval(NamedTuple):
    """A figure and its 95% interval."""

    value: float
    low: float
    high: float


def interval(errors: Sequence[float], totals: Sequence[float]) -> Interval:
    """sum(errors) / sum(totals), with clips resampled."""
    return pooled([Counts(list(errors), list(totals))])


def pooled(runs: Sequence[Counts], speakers: Sequence[str] = ()) -> Interval:
    """The mean of several seeds' figures on the same clips, with both clips and seeds resampled."""
    return contrast([runs], [1.0], speakers)


def difference(runs: Sequence[Counts], baselines: Sequence[Counts]) -> Interval:
    """`runs` minus `baselines`. Both sides get the same resampled clips, and the same resampled seeds."""
    return contrast([runs, baselines], [1.0, -1.0])


def contrast(sides: Sequence[Sequence[Counts]], signs: Sequence[float], speakers: Sequence[str] = ()) -> Interval:
    """The signed sum of the sides' figures, each a mean over its seeds. Sides with as many seeds are paired.

    `speakers` has each clip's. With `FEWEST_SPEAKERS` or more, speakers are resampled, and then each one's clips.
    """
    counts = [np.array(side, dtype=np.float64) for side in sides]  # each (seeds, errors or totals, clips)
    clips = counts[0].shape[2]
    sizes = tuple(dict.fromkeys(len(side) for side in sides))

    def figures(seed_weights: list[Floats], clip_weights: Floats) -> Floats:
        """One for each column of the weights."""
        means = []
        for side in counts:
            sums = side @ clip_weights
            rates = sums[:, 0] / np.maximum(sums[:, 1], 1e-12)
            means.append((rates * seed_weights[sizes.index(len(side))]).mean(axis=0))
        return np.asarray(signs) @ np.array(means)

    value = float(figures([np.ones((size, 1)) for size in sizes], np.ones((clips, 1)))[0])
    if not clips:
        return Interval(value, value, value)
    voices = tuple(speakers) if len(set(speakers)) >= FEWEST_SPEAKERS else ()
    draws = (_remembered if clips <= _CLIPS_TO_REMEMBER else _resample)(sizes, clips, voices)
    low, high = np.quantile([figures(*weights) for weights in draws], [0.025, 0.975])
    return Interval(value, float(low), float(high))


@lru_cache(maxsize=32)
def _remembered(sizes: tuple[int, ...], clips: int, speakers: tuple[str, ...]) -> Iterable[_Weights]:
    return list(_resample(sizes, clips, speakers))


def _resample(sizes: tuple[int, ...], clips: int, speakers: tuple[str, ...]) -> Iterator[_Weights]:
    rng = np.random.default_rng(0)
    names, codes = np.unique(speakers, return_inverse=True)

    def draw(size: int) -> Floats:
        return rng.multinomial(size, np.full(size, 1 / size), _AT_ONCE).T.astype(np.float64)

    for _ in range(RESAMPLES // _AT_ONCE):
        seed_weights = [draw(size) for size in sizes]
        if not speakers:
            yield seed_weights, draw(clips)
            continue
        clip_weights = np.zeros((clips, _AT_ONCE))
        for code, times in enumerate(draw(len(names)).astype(np.int64)):
            theirs = np.flatnonzero(codes == code)
            clip_weights[theirs] = rng.multinomial(times * len(theirs), np.full(len(theirs), 1 / len(theirs))).T
        yield seed_weights, clip_weights
