from collections import Counter
from itertools import chain, islice
from types import SimpleNamespace

import numpy as np
import pytest

from thailao_recipes.training.config import TrainConfig
from thailao_recipes.training.optimizer import rate_at
from thailao_recipes.training.sampler import clip_weights, draw_batches

CLIPS = [
    SimpleNamespace(lang=lang, speaker=speaker)
    for lang, speaker, count in (("th", "a", 600), ("lo", "b", 90), ("lo", "c", 30), ("lo", "d", 1))
    for _ in range(count)
]
SECONDS = np.random.default_rng(0).uniform(0.5, 8, len(CLIPS)).tolist()


def batches(count, seed=0, **settings):
    return list(islice(draw_batches(CLIPS, SECONDS, TrainConfig(**settings), seed), count))


def test_batches_fit_their_limit_with_little_padding():
    drawn = batches(300, lao_share=0.5, batch_seconds=30)
    padded = [len(batch) * max(SECONDS[at] for at in batch) for batch in drawn]
    assert max(padded) <= 30
    assert sum(SECONDS[at] for at in chain(*drawn)) > 0.88 * sum(padded)


def test_the_share_of_lao_is_the_one_asked_for():
    languages = Counter(CLIPS[at].lang for at in chain(*batches(1000, lao_share=0.7)))
    assert languages["lo"] / languages.total() == pytest.approx(0.7, abs=0.02)


def test_balancing_evens_speakers_out_but_does_not_flog_one_clip():
    weights = clip_weights(CLIPS, TrainConfig(balance_speakers=1))
    assert weights[600:690].sum() == pytest.approx(weights[690:720].sum())
    assert weights[720] == pytest.approx(4 * weights[600])
    assert not weights[:600].any()


def test_the_seed_alone_decides_the_order():
    assert batches(50) == batches(50) != batches(50, seed=1)


def test_the_rate_warms_up_and_then_decays():
    rates = [rate_at(step, TrainConfig(steps=100, warmup=0.1, learning_rate=1)) for step in range(100)]
    assert rates[:10] == pytest.approx(np.arange(1, 11) / 10)
    assert rates[10:] == sorted(rates[10:], reverse=True)
    assert 0 < rates[-1] < 0.03
