import numpy as np
import pytest

from thailao_recipes.scoring.bootstrap import difference, interval, pooled
from thailao_recipes.scoring.error_rates import Counts


def test_the_interval_agrees_with_the_binomial():
    value, low, high = interval([1] * 120 + [0] * 280, [1] * 400)
    assert value == 0.3
    assert (low, high) == pytest.approx((0.3 - 0.045, 0.3 + 0.045), abs=0.006)


def test_long_clips_weigh_more():
    assert interval([1, 0], [1, 9]).value == 0.1


def test_pairing_finds_a_small_steady_gain_that_the_separate_intervals_hide():
    errors, totals = np.random.default_rng(0).uniform(1, 9, 50), [10] * 50
    before, after = Counts(list(errors), totals), Counts(list(errors - 0.1), totals)
    assert pooled([after]).high > pooled([before]).low
    assert difference([after], [before]) == pytest.approx((-0.01, -0.01, -0.01))


def test_seeds_that_disagree_widen_the_interval():
    def run(errors):
        return Counts([errors] * 20, [10] * 20)

    change = difference([run(2), run(6), run(3)], [run(5), run(5), run(5)])
    assert change.value == pytest.approx(-0.4 / 3)
    assert change.low < 0 < change.high


def test_speakers_who_differ_widen_the_interval_once_there_are_enough():
    def width(speaker_count, named):
        speakers = [str(clip % speaker_count) for clip in range(240)]
        counts = Counts([2 + 4 * (int(speaker) % 2) for speaker in speakers], [10] * 240)
        _, low, high = pooled([counts], speakers if named else ())
        return high - low

    assert width(4, named=True) == width(4, named=False)
    assert width(12, named=True) == pytest.approx(2 * 1.96 * 0.2 / 12**0.5, rel=0.2)
