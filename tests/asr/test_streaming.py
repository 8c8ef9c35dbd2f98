"""Training on more than can be heard before the first step, in workers and on several processes."""

import json
import multiprocessing
import os
import pickle
import shutil
import subprocess
import sys
from dataclasses import replace

import pyarrow.parquet as pq
import pytest
import torch
from safetensors.torch import load_file

from thailao.errors import ThaiLaoError
from thailao_recipes.asr import recipe as asr_recipe
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training import corpus as corpus_module
from thailao_recipes.training import loop, run_directory, sampler
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import load_corpus
from thailao_recipes.training.loader import load_batches
from thailao_recipes.training.loop import Run, build_recipe, train

SHORT = ("pretrain=null", "train.steps=8", "train.save_every=3", "train.precision=fp32", "augment.copies=0")
TWO_STAGES = ("pretrain.steps=2", "train.steps=4", "train.save_every=2", "train.validation_minutes=0.05")


@pytest.fixture
def large(monkeypatch):
    """Makes the synthetic corpus count as a large one."""
    monkeypatch.setattr(sampler, "_POOL_CLIPS", 16)
    monkeypatch.setattr(sampler, "_MIN_BATCHES_IN_POOL", 1)
    monkeypatch.setattr(asr_recipe, "_SAMPLE_SECONDS", (3.0, 3.0))
    monkeypatch.setattr(asr_recipe, "_CLIPS_TO_REMEMBER", 0)


def weights(directory):
    return Checkpoint.open(directory).weights()


def stop_at(monkeypatch, last_step, error=KeyboardInterrupt):
    """The next stage to reach that step stops there."""
    learn = Run._learn

    def stopping(run, batches, step):
        if step == last_step and run.config.train.lao_share:
            monkeypatch.setattr(Run, "_learn", learn)
            raise error
        return learn(run, batches, step)

    monkeypatch.setattr(Run, "_learn", stopping)


def test_only_a_sample_is_heard_before_the_first_step_and_none_of_it_again(tiny, large, tmp_path, monkeypatch):
    config = tiny(*SHORT, f"data.cache={tmp_path}", "train.validation_minutes=0.05")
    heard, read = {}, Clip.audio_bytes
    monkeypatch.setattr(Clip, "audio_bytes", lambda clip: heard.update({clip.id: clip.duration}) or read(clip))
    recipe = build_recipe(config, load_corpus(config))
    assert 0 < sum(heard.values()) < 8 < sum(recipe.seconds) / 3
    heard.clear()
    build_recipe(config, load_corpus(config))
    assert not heard


def test_a_stream_resumes_to_the_same_weights_with_other_workers(tiny, large, tmp_path, monkeypatch):
    settings = (*SHORT, "train.accumulate=2", "train.batch_seconds=3", "train.lao_share=0.5", "model.dropout=0.2")
    whole = train(tiny(*settings), tmp_path / "whole")
    stop_at(monkeypatch, 5)
    with pytest.raises(KeyboardInterrupt):
        train(tiny(*settings, "train.workers=1"), tmp_path / "stopped")
    resumed = train(tiny(*settings, "train.workers=2"), tmp_path / "stopped")
    torch.testing.assert_close(weights(resumed), weights(whole), atol=0, rtol=0)


def test_a_spawned_worker_gets_no_model_and_makes_the_same_batches(tiny):
    config = tiny(*SHORT, "train.steps=2", "augment.copies=2")
    recipe = build_recipe(config, load_corpus(config))
    recipe.model.encoder.unpicklable = lambda: None
    assert b"torch.nn" not in pickle.dumps(recipe.collator)
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method("forkserver" if sys.platform == "linux" else "spawn", force=True)
    try:
        from_worker = list(load_batches(recipe, config.changed({"train.workers": 1})))
    finally:
        multiprocessing.set_start_method(before, force=True)
    torch.testing.assert_close(from_worker, list(load_batches(recipe, config)), atol=0, rtol=0)


@pytest.mark.parametrize("workers", [0, 1])
def test_clips_found_unusable_on_the_way_are_listed_also_after_resuming(tiny, large, tmp_path, monkeypatch, workers):
    config = tiny(*SHORT, "train.batch_seconds=1", f"train.workers={workers}")
    drawn = sampler.draw_batches
    recipe = build_recipe(config, load_corpus(config))
    (first, *others) = next(drawn(recipe.clips, recipe.seconds, config.train, config.seed))
    assert not others  # The batch then has no usable clip at all.

    def spoiled(config, corpus):
        recipe = build_recipe(config, corpus)
        recipe.clips[first] = replace(recipe.clips[first], id="hurried", romanized="maa1 " * 40)
        return recipe

    monkeypatch.setattr(loop, "build_recipe", spoiled)
    stop_at(monkeypatch, 4)
    with pytest.raises(KeyboardInterrupt):
        train(config, tmp_path)
    monkeypatch.setattr(loop, "build_recipe", build_recipe)
    train(config, tmp_path)
    assert json.loads((tmp_path / "skipped.json").read_text())["clips"] == {"hurried": "too short for its labels"}


def gradient(recipe, batches):
    """The mean over `batches`."""
    recipe.model.train().zero_grad()
    for batch in batches:
        (recipe.model(**batch)["loss"] / len(batches)).backward()
    return torch.cat([parameter.grad.flatten() for parameter in recipe.model.parameters()])


# Each process notes the gradient that its optimizer is given, and what it validates on and caches.
SPY = """
import os, sys
import torch
from safetensors.torch import save_file
from thailao_recipes.asr.recipe import AsrRecipe
from thailao_recipes.cli import main
from thailao_recipes.training.cache import Cache
from thailao_recipes.training.optimizer import Updater

seen = {"cached": torch.tensor(0)}
accumulate, outputs, write = Updater.accumulate, AsrRecipe.held_out_outputs, Cache._write

def spy_accumulate(updater, loss):
    accumulate(updater, loss)
    seen[f"gradient {len(seen)}"] = torch.cat([parameter.grad.flatten() for parameter in updater.model.parameters()])

def spy_outputs(recipe):
    found = list(outputs(recipe))
    seen["validated"] = torch.tensor([index for index, _ in found])
    save_file(seen, f"{sys.argv[1]}/seen-{os.environ['RANK']}")
    return found

def spy_write(cache, waiting):
    seen["cached"] += len(waiting)
    write(cache, waiting)

Updater.accumulate, AsrRecipe.held_out_outputs, Cache._write = spy_accumulate, spy_outputs, spy_write
main(sys.argv[2:])
"""


def test_two_processes_share_gradients_validation_and_the_cache(tiny, on_data, tmp_path):
    settings = [*SHORT, "train.steps=1", "train.accumulate=2", "train.batch_seconds=3", f"data.cache={tmp_path}/cache"]
    (tmp_path / "spy.py").write_text(SPY)
    launch = ["-m", "torch.distributed.run", "--standalone", "--local-addr=127.0.0.1", "--nproc-per-node=2"]
    command = [tmp_path / "spy.py", tmp_path, "train", "asr/tiny", "--out", tmp_path / "two", *on_data, *settings]
    environment = os.environ | {"CUDA_VISIBLE_DEVICES": "", "OMP_NUM_THREADS": "1"}
    if sys.platform == "linux":
        environment["GLOO_SOCKET_IFNAME"] = "lo"
    run = subprocess.run([sys.executable, *launch, *command], env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert run.stdout.split() == [str(tmp_path / "two")]
    seen = [load_file(tmp_path / f"seen-{rank}") for rank in range(2)]

    config = tiny(*settings)
    recipe = build_recipe(config, load_corpus(config))
    batches = [list(load_batches(recipe, config, rank=rank, processes=2)) for rank in range(2)]
    for rank in range(2):
        # The first batch's gradient stays in its process. After the second, both have the mean of all four.
        own, shared = gradient(recipe, batches[rank][:1]) / 2, gradient(recipe, batches[0] + batches[1])
        torch.testing.assert_close(seen[rank]["gradient 1"], own, atol=1e-4, rtol=0)
        torch.testing.assert_close(seen[rank]["gradient 2"], shared, atol=1e-4, rtol=0)
    assert (seen[0]["gradient 1"] - seen[1]["gradient 1"]).abs().max() > 0.01

    assert sorted([*seen[0]["validated"].tolist(), *seen[1]["validated"].tolist()]) == [*range(len(recipe.held_out))]
    assert all(len(process["validated"]) and process["cached"] for process in seen)
    assert seen[0]["cached"] + seen[1]["cached"] == len(recipe.clips) + 2 * len(recipe.held_out)
    recipe.model.load_state_dict(weights(tmp_path / "two"))
    recipe.model.eval()
    assert recipe.validate() == pytest.approx(Checkpoint.open(tmp_path / "two").metrics)


def test_changing_the_second_stage_keeps_the_first(tiny, tmp_path, monkeypatch, capsys):
    first_stage = tmp_path / "pretrain" / "model.safetensors"
    stop_at(monkeypatch, 0, torch.OutOfMemoryError)
    with pytest.raises(torch.OutOfMemoryError):
        train(tiny(*TWO_STAGES), tmp_path)
    written = first_stage.stat().st_mtime_ns

    # Before the second stage has weights anything of it may change, and after that its batch size.
    stop_at(monkeypatch, 3, torch.OutOfMemoryError)
    with pytest.raises(torch.OutOfMemoryError):
        train(tiny(*TWO_STAGES, "train.batch_seconds=4", "train.lao_share=0.5"), tmp_path)
    smaller = (*TWO_STAGES, "train.batch_seconds=2", "train.accumulate=2", "train.lao_share=0.5")
    train(tiny(*smaller), tmp_path)
    assert "from step 2" in capsys.readouterr().err

    with pytest.raises(ThaiLaoError, match="--overwrite, which keeps the first stage"):
        train(tiny(*smaller, "train.steps=1"), tmp_path)
    train(tiny(*smaller, "train.steps=1"), tmp_path, overwrite=True)
    assert "It had another train.batch_seconds" in capsys.readouterr().err
    assert run_directory.outcome(tmp_path)["step"] == 1
    assert first_stage.stat().st_mtime_ns == written

    with pytest.raises(ThaiLaoError, match=r"differs in pretrain\.steps: .* --overwrite\.$"):
        train(tiny(*smaller, "train.steps=1", "pretrain.steps=1"), tmp_path)
    train(tiny(*smaller, "train.steps=1", "pretrain.steps=1"), tmp_path, overwrite=True)
    assert Checkpoint.open(tmp_path / "pretrain").step == 1


def test_validation_is_capped_to_the_same_clips_for_every_seed(tiny, capsys):
    configs = [tiny(*SHORT, "train.validation_minutes=0.05", f"seed={seed}") for seed in (0, 1)]
    one, other = ([held.clip for held in build_recipe(config, load_corpus(config)).held_out] for config in configs)
    assert one == other
    assert 1 < sum(clip.duration for clip in one) <= 3
    assert f"Validating on {len(one)} of" in capsys.readouterr().err


def test_a_remembered_fingerprint_follows_the_files_and_the_choice_of_clips(tiny, data, tmp_path, monkeypatch):
    monkeypatch.setattr(corpus_module, "_CLIPS_WORTH_REMEMBERING", 0)
    lao = shutil.copytree(data / "lo", tmp_path / "lo")

    def remembered(*settings):
        corpus = load_corpus(tiny(f"data.lao={lao}", *settings))
        found = corpus_module.remembered_fingerprint(corpus, tmp_path)
        assert found == corpus.fingerprint()
        return found

    before = remembered()
    assert remembered() == before != remembered("data.lao_minutes=0.2")
    assert len(list(tmp_path.glob("fingerprints-1/*"))) == 2
    shard = next(lao.glob("data/train-*"))
    table = pq.read_table(shard)
    pq.write_table(table.set_column(table.column_names.index("text"), "text", table["romanized"]), shard)
    assert remembered() != before
