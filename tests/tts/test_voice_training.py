import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import torch

from thailao.errors import ThaiLaoError
from thailao_recipes.training import loop
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.config import load_config
from thailao_recipes.training.corpus import load_corpus
from thailao_recipes.transfer.plan import load_study
from thailao_recipes.tts import Voice
from thailao_recipes.tts.frontend.inputs import stack

CONFIGS = Path(__file__).parents[2] / "configs"
BRIEF = ["pretrain=null", "train.steps=12", "train.lao_share=1"]


@pytest.fixture
def brief(settings):
    return lambda *changes: load_config("tts/tiny", [*settings, *BRIEF, *changes])


@pytest.mark.parametrize("path", sorted((CONFIGS / "tts").rglob("*.yaml")), ids=lambda path: path.stem)
def test_shipped_recipes_load(path):
    assert load_config(path.relative_to(CONFIGS).with_suffix("").as_posix()).task == "tts"


def test_the_study_has_three_seeds_with_and_without_thai():
    seeds = {arm.training: len(arm.seeds) for arm in load_study("transfer/tts").arms.values()}
    assert seeds["lao"] == seeds["thai-then-lao"] == 3


@pytest.mark.parametrize(("tones", "differ"), [("language", True), ("pitch", True), ("none", False)])
def test_every_tone_mode_trains_and_only_none_ignores_tones(brief, tmp_path, tones, differ):
    voice = Voice(loop.train(brief(f"tones={tones}"), tmp_path / "voice"))
    one, other = (voice.speak(text).samples for text in ("maa1", "maa3"))
    assert np.array_equal(one, other) != differ


def test_every_clip_that_is_left_out_is_listed(brief, tmp_path):
    everything = load_corpus(brief())
    long = {clip.id for clip in everything.train + everything.validation if clip.duration > 1.2}
    voice = loop.train(brief("data.max_seconds=1.2"), tmp_path / "voice")
    listed = json.loads((voice / "skipped.json").read_text())["clips"]
    assert len(long) > 5
    assert {name for name, reason in listed.items() if reason == "over data.max_seconds=1.2"} == long


def test_a_thai_model_speaks_lao_with_a_warning(model):
    with pytest.warns(UserWarning, match="trained on no Lao"):
        assert Voice(model / "pretrain").speak("ຍຸງ").alignment[0].romanized == "njung2"


def test_fine_tuning_starts_ahead_and_keeps_only_the_new_voices(brief, model, tmp_path):
    mine = "data.speakers=[synthetic_low_lo]"
    fresh = Checkpoint.open(loop.train(brief(mine), tmp_path / "fresh"))
    tuned = Checkpoint.open(loop.train(brief(mine, f"init={model / 'pretrain'}"), tmp_path / "tuned"))
    assert tuned.metrics["spectrum"] < 0.8 * fresh.metrics["spectrum"]
    assert list(Voice(tuned.directory).speakers) == ["synthetic_low_lo"]


def test_an_init_of_another_shape_names_the_setting(brief, model, tmp_path):
    with pytest.raises(ThaiLaoError, match=r"add model\.width=48"):
        loop.train(brief("model.width=64", f"init={model}"), tmp_path / "voice")


def test_padding_does_not_change_a_phrase(brief):
    config = brief()
    recipe = loop.build_recipe(config, load_corpus(config))
    short, long = (recipe.examples[pick(recipe.seconds)][0] for pick in (np.argmin, np.argmax))

    def predict(batch):
        pitch = recipe.model.pitch(batch)
        cepstra = recipe.model.sound(batch, recipe.model.encode(batch), pitch).cepstra
        return torch.column_stack([pitch[0], cepstra[0]])[: len(short["pitch"])]

    torch.testing.assert_close(predict(stack([short])), predict(stack([short, long])), atol=1e-4, rtol=0)


def test_a_stopped_run_resumes_to_the_same_weights(brief, tmp_path, monkeypatch):
    config = brief("train.save_every=5", "model.dropout=0.1", "train.average=0.9")
    whole = Checkpoint.open(loop.train(config, tmp_path / "whole")).weights()
    learn, steps = loop.Run._learn, []

    def stop_once(run, batch, step):
        steps.append(step)
        if len(steps) == 8:
            raise KeyboardInterrupt
        return learn(run, batch, step)

    monkeypatch.setattr(loop.Run, "_learn", stop_once)
    with pytest.raises(KeyboardInterrupt):
        loop.train(config, tmp_path / "stopped")
    resumed = Checkpoint.open(loop.train(config, tmp_path / "stopped")).weights()
    assert steps[8] == 5
    torch.testing.assert_close(resumed, whole, atol=0, rtol=0)


def test_two_processes_train_one_voice(settings, tmp_path):
    launch = ["-m", "torch.distributed.run", "--standalone", "--local-addr=127.0.0.1", "--nproc-per-node=2"]
    command = ["-m", "thailao_recipes", "train", "tts/tiny", "--out", tmp_path / "voice", *settings, *BRIEF]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "CUDA_VISIBLE_DEVICES": ""}
    run = subprocess.run(
        [sys.executable, *launch, *command], env=environment, capture_output=True, text=True, timeout=600
    )
    assert run.returncode == 0, run.stderr
    assert Checkpoint.open(tmp_path / "voice").step == 12
    assert Voice(tmp_path / "voice").speak("ມາ").duration > 0.1
