"""Every shipped config runs for a few steps on synthetic speech. Only sizes and pretrained weights are changed."""

import json
import math

import pytest

from thailao_recipes.data.synthetic import VOICES, prepare_synthetic
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.config import load_config
from thailao_recipes.training.loop import train
from thailao_recipes.training.settings import shipped_names
from thailao_recipes.transfer.plan import load_study

STAND_INS = {"whisper": "whisper", "wav2vec2": "mms", "w2v-bert": "w2v-bert"}
STUDIES = [name for name in shipped_names() if name.startswith("transfer/")]


@pytest.fixture(scope="module")
def shrunk(tmp_path_factory, pretrained):
    """The overrides that make a config small."""
    folder = tmp_path_factory.mktemp("shipped")
    data = [f"data.thai={prepare_synthetic(folder, 'th')}", f"data.lao={prepare_synthetic(folder, 'lo')}"]

    def overrides(config):
        changes = [*data, f"data.cache={folder / 'cache'}", "train.steps=2", "train.batch_seconds=3", "model.width=16"]
        changes.append(f"train.workers={min(config.train.workers, 1)}")
        if config.pretrain:
            changes.append("pretrain.steps=2")
        if config.task == "tts":
            return [*changes, "voices.min_seconds=1"]
        if config.task == "vocoder":
            return [*changes, "adversary.width=2", "train.validation_minutes=0.05"]
        if config.model.pretrained:
            changes.append(f"model.pretrained={pretrained / STAND_INS[config.model.encoder]}")
        is_all_frozen = config.model.frozen_layers == config.model.layers
        frozen = 2 if is_all_frozen else min(config.model.frozen_layers, 1)
        return [*changes, "model.layers=2", f"model.frozen_layers={frozen}"]

    return overrides


@pytest.mark.parametrize("name", [name for name in shipped_names() if name not in STUDIES])
def test_a_recipe_trains(shrunk, tmp_path, name):
    trained = Checkpoint.open(train(load_config(name, shrunk(load_config(name))), tmp_path))
    assert trained.config.task in name
    assert trained.step > 0
    assert math.isfinite(trained.metrics["score"])


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_scores_every_arm(cli, shrunk, outside_recognizers, tmp_path, name):
    study = load_study(name)
    one_seed = [f"arms.{arm}.seeds=[0]" for arm in study.arms]
    thai, lao, *changes = shrunk(study.trials[0].config)
    whisper = {"model": str(outside_recognizers / "whisper"), "train": {"steps": 2, "batch_seconds": 3}}
    changes += [f"arms.{key}.settings={json.dumps(whisper)}" for key, arm in study.arms.items() if arm.is_whisper]
    changes += [f"arms.{key}.speakers=[{VOICES[0].name}_lo]" for key, arm in study.arms.items() if arm.speakers]
    data = ["--thai", thai.partition("=")[2], "--lao", lao.partition("=")[2]]
    arms = set(study.arms)
    if name == "transfer/asr-published":  # The rest are run in the study that it extends.
        arms -= set(load_study("transfer/asr").arms)
        changes += [f"--only={arm}" for arm in arms]
    result = cli("transfer", name, *data, "--out", tmp_path, *changes, *one_seed)
    assert result.status == 0, result.err
    scored = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))["arms"]
    assert {arm: len(scored[arm]["runs"]) for arm in arms} == dict.fromkeys(arms, 1)
