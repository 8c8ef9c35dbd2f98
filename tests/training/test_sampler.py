from collections import Counter
from itertools import chain, islice
from types import SimpleNamespace

import numpy as np
import pytest

from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.training import sampler
from thailao_recipes.training.config import TrainConfig
from thailao_recipes.training.corpus import sample_by_speaker
from thailao_recipes.training.optimizer import rate_at
from thailao_recipes.training.sampler import clip_weights, draw_batches

CLIPS = [
    SimpleNamespace(lang=lang, speaker=speaker)
    for lang, speaker, count in (("th", "a", 600), ("lo", "b", 90), ("lo", "c", 30), ("lo", "d", 1))
    for _ in range(count)
]
SECONDS = np.random.default_rng(0).uniform(0.5, 8, len(CLIPS)).tolist()


@pytest.fixture(params=["whole", "streamed"])
def either_way(request, monkeypatch):
    if request.param == "streamed":
        monkeypatch.setattr(sampler, "_POOL_CLIPS", 300)


def batches(count, seed=0, **settings):
    return list(islice(draw_batches(CLIPS, SECONDS, TrainConfig(**settings), seed), count))


def test_batches_fit_their_limit_with_little_padding(either_way):
    drawn = batches(300, lao_share=0.5, batch_seconds=30)
    padded = [len(batch) * max(SECONDS[at] for at in batch) for batch in drawn]
    assert max(padded) <= 30
    assert sum(SECONDS[at] for at in chain(*drawn)) > 0.88 * sum(padded)


def test_the_share_of_lao_is_the_one_asked_for(either_way):
    languages = Counter(CLIPS[at].lang for at in chain(*batches(1000, lao_share=0.7)))
    assert languages["lo"] / languages.total() == pytest.approx(0.7, abs=0.02)


def test_the_share_can_be_of_audio(either_way):
    seconds = [length / 4 if clip.lang == "lo" else length for clip, length in zip(CLIPS, SECONDS, strict=True)]
    train = TrainConfig(lao_share=0.4, lao_share_of="audio", balance_speakers=0.5)
    heard = Counter()
    for index in chain(*islice(draw_batches(CLIPS, seconds, train, 0), 1000)):
        heard[CLIPS[index].lang] += seconds[index]
    assert heard["lo"] / heard.total() == pytest.approx(0.4, abs=0.02)


def test_streaming_processes_share_an_epoch_and_each_reads_few_row_groups(monkeypatch):
    monkeypatch.setattr(sampler, "_POOL_CLIPS", 1024)
    monkeypatch.setattr(sampler, "_RUNS_AT_ONCE", 8)
    clips, train = CLIPS[:1] * 4096, TrainConfig(lao_share=0, batch_seconds=16)
    drawn = [list(chain(*islice(draw_batches(clips, np.ones(4096), train, 0, rank, 4), 64))) for rank in range(4)]
    assert sorted(chain(*drawn)) == list(range(4096))
    assert [len({index // 32 for index in indices}) for indices in drawn] == [32] * 4
    assert len({index // 32 for index in drawn[0][:16]}) > 8


def test_a_stream_follows_the_weights_of_speakers(monkeypatch):
    monkeypatch.setattr(sampler, "_POOL_CLIPS", 300)
    speakers = Counter(CLIPS[index].speaker for index in chain(*batches(1000, balance_speakers=1)))
    assert speakers["b"] == pytest.approx(speakers["c"], rel=0.05)
    assert speakers["d"] == pytest.approx(speakers["b"] * 4 / 90, rel=0.15)


@pytest.mark.parametrize(
    ("seconds", "expected"), [(61, {"a": 20, "b": 20, "c": 20, "d": 1}), (9, {"a": 5, "b": 4}), (2, {"a": 2})]
)
def test_a_sample_is_shared_evenly_among_speakers(seconds, expected):
    clips = ClipTable.of(SimpleNamespace(**vars(clip), duration=1.0) for clip in CLIPS)
    assert Counter(CLIPS[index].speaker for index in sample_by_speaker(clips, seconds, fewest=4)) == expected


def test_balancing_evens_speakers_out_but_does_not_flog_one_clip():
    weights = clip_weights(CLIPS, TrainConfig(balance_speakers=1))
    assert weights[600:690].sum() == pytest.approx(weights[690:720].sum())
    assert weights[720] == pytest.approx(4 * weights[600])
    assert not weights[:600].any()


def test_the_seed_alone_decides_the_order(either_way):
    assert batches(50) == batches(50) != batches(50, seed=1)


def test_the_rate_warms_up_and_then_decays():
    rates = [rate_at(step, TrainConfig(steps=100, warmup=0.1, learning_rate=1)) for step in range(100)]
    assert rates[:10] == pytest.approx(np.arange(1, 11) / 10)
    assert rates[10:] == sorted(rates[10:], reverse=True)
    assert 0 < rates[-1] < 0.03
