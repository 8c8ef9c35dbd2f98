"""A voice whose aligner and speakers are fitted on a sample."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
import torch

from thailao_recipes.training import loop
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.config import load_config
from thailao_recipes.training.corpus import Corpus, load_corpus
from thailao_recipes.training.loader import load_batches
from thailao_recipes.training.skipped import LeftOut
from thailao_recipes.tts.data import features

SAMPLED = "voices.sample_minutes=0.5"


@pytest.fixture
def brief(settings):
    short = ["pretrain=null", "train.steps=3", "train.lao_share=1", "train.batch_seconds=3"]
    return lambda *changes: load_config("tts/tiny", [*settings, *short, *changes])


def build(config, corpus=None):
    return loop.build_recipe(config, corpus or load_corpus(config))


def test_a_streamed_clip_gets_nearly_what_it_would_in_the_sample(brief):
    whole, streamed = build(brief()), build(brief(SAMPLED))
    assert streamed.speakers.names == whole.speakers.names
    for one, other in zip(streamed.speakers.members, whole.speakers.members, strict=True):
        assert one.pitch == pytest.approx(other.pitch, rel=0.05)
        assert one.seconds["lo"] == pytest.approx(other.seconds["lo"], rel=0.3)  # The sample has under half of it.
    expected = {clip.id: example for clip, example in zip(whole.clips, whole.examples, strict=True)}
    frame_errors, pitch_errors = [], []
    for number, clip in enumerate(streamed.clips):
        example = streamed.collator.example_of(streamed.clips.pointer(number))
        if not isinstance(example, LeftOut) and len(example) == len(expected.get(clip.id, [])) == 1:
            (one,), (other,) = example, expected[clip.id]
            assert one["voices"] == other["voices"]
            frame_errors += np.abs(one["durations"].sum(axis=1) - other["durations"].sum(axis=1)).tolist()
            pitch_errors.append(abs(np.median(one["pitch"]) - np.median(other["pitch"])))
    assert len(pitch_errors) > 0.8 * len(whole.clips)
    assert np.median(frame_errors) <= 2
    assert np.median(pitch_errors) < 1


def test_a_short_run_analyses_only_its_sample_and_a_long_one_caches_the_same_batches(brief, tmp_path, monkeypatch):
    analysed, analyse = [], features.analyse
    monkeypatch.setattr(features, "analyse", lambda *arguments: analysed.append(1) or analyse(*arguments))
    config = brief("voices.sample_minutes=0.2", "train.validation_minutes=0.03", f"data.cache={tmp_path}")
    short = build(config)
    assert len(analysed) < 0.6 * len(short.clips)
    assert b"torch.nn" not in pickle.dumps(short.collator)
    batches = list(load_batches(short, config.changed({"train.workers": 1})))
    long = build(config.changed({"train.steps": 1000}))
    monkeypatch.setattr(features, "analyse", None)
    monkeypatch.setattr("thailao_recipes.alignment.hmm.SpeakerAligner.align", None)
    torch.testing.assert_close(list(load_batches(long, config)), batches, atol=0, rtol=0)


def test_what_a_stream_leaves_out_is_listed(brief, tmp_path):
    config = brief(SAMPLED, "train.steps=12", "train.batch_seconds=8")
    corpus = load_corpus(config)
    stray = replace(corpus.train[0], id="stray", speaker="passer-by")
    recipe = build(config, Corpus([stray, *corpus.train], corpus.validation))
    recipe.clips[0] = replace(recipe.clips[0], id="hurried", romanized="maan1 " * 40)
    loop.run_directory.claim(tmp_path, {}, overwrite=False)
    loop.Run(config, recipe, tmp_path).finish()
    listed = json.loads((tmp_path / "skipped.json").read_text())["clips"]
    assert "voices.min_seconds" in listed["stray"]
    assert "too short" in listed["hurried"]
    assert Checkpoint.open(tmp_path).step == 12
