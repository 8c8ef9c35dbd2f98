import json

import pytest
import torch
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

from thailao.errors import ThaiLaoError
from thailao.tokens.vocabulary import IDS
from thailao_recipes.asr.recipe import AsrRecipe
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training import loop, run_directory
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import load_corpus
from thailao_recipes.training.loop import build_recipe, train

SHORT = ("pretrain=null", "train.steps=8", "train.validate_every=4", "train.save_every=3")


def same_weights(one, other):
    one, other = (Checkpoint.open(path).weights() for path in (one, other))
    return one.keys() == other.keys() and all(torch.equal(one[name], other[name]) for name in one)


def test_the_tiny_recipe_learns(cli, model, data):
    result = cli("evaluate", model, data / "lo", "--decoding", "greedy", "--json")
    rates = json.loads(result.out)["error_rates"]
    assert rates["phonemes"]["value"] < 0.15
    assert rates["tones"]["value"] < 0.25


def test_a_checkpoint_is_the_best_step_with_its_tokenizer_card_and_logs(cli, model):
    history = run_directory.outcome(model)["validation"]
    checkpoint = Checkpoint.open(model)
    assert checkpoint.metrics["score"] == min(each["score"] for each in history)
    assert f"step {checkpoint.step} of 250" in (model / "README.md").read_text()
    assert cli("encode", "ດີ", "--tokenizer", model).out == cli("encode", "ດີ").out
    losses = EventAccumulator(str(model / "pretrain" / "logs")).Reload().Scalars("train/loss")
    assert losses[-1].value < losses[0].value / 4
    assert not (model / "resume").exists()


@pytest.mark.parametrize("copies", [0, 2])
def test_a_killed_run_resumes_to_the_same_weights(tiny, tmp_path, monkeypatch, copies):
    config = tiny(
        *SHORT, "train.validate_every=8", "model.dropout=0.2", "train.average=0.5", f"augment.copies={copies}"
    )
    train(config, tmp_path / "whole")
    collate, steps = AsrRecipe.collate, []

    def dying(self, indices, rng, step):
        steps.append(step)
        if len(steps) == 6:
            raise KeyboardInterrupt
        return collate(self, indices, rng, step)

    monkeypatch.setattr(AsrRecipe, "collate", dying)
    with pytest.raises(KeyboardInterrupt):
        train(config, tmp_path / "broken")
    train(config, tmp_path / "broken")
    assert steps == [0, 1, 2, 3, 4, 5, 3, 4, 5, 6, 7]
    assert same_weights(tmp_path / "whole", tmp_path / "broken")


@pytest.mark.parametrize("precision", ["fp32", "fp16"])
def test_other_precisions_train(tiny, tmp_path, precision):
    config = tiny(*SHORT, f"train.precision={precision}", "train.batch_seconds=2", "data.lao_minutes=0.1")
    assert run_directory.outcome(train(config, tmp_path))["skipped"] < 8


def test_a_word_of_the_other_language_keeps_its_sounds():
    clip = Clip("mixed", "", "lo", "kooi4 rak3 iphone", [], "", 1.0, None)
    assert [(str(word[0]), word[0].language) for word in clip.syllables] == [("kooi4", "lo"), ("rak3", "th")]


def test_show_prints_the_settings_and_needs_no_folder(cli):
    assert "steps: 7" in cli("train", "asr/tiny", "train.steps=7", "--show").out
    assert "--out DIR" in cli("train", "asr/tiny").err


def test_another_run_is_replaced_only_on_request(cli, on_data, tmp_path):
    command = ("train", "asr/tiny", "--out", tmp_path, *on_data, *SHORT)
    assert cli(*command).status == 0
    (tmp_path / "notes.txt").write_text("mine")
    written = (tmp_path / "model.safetensors").stat().st_mtime_ns
    assert cli(*command).status == 0
    assert "differs in train.steps" in cli(*command, "train.steps=2").err
    assert (tmp_path / "model.safetensors").stat().st_mtime_ns == written
    assert cli(*command, "train.steps=2", "--overwrite").status == 0
    assert Checkpoint.open(tmp_path).step == 2
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_folder_of_other_files_is_never_used(tiny, tmp_path):
    (tmp_path / "README.md").write_text("mine")
    with pytest.raises(ThaiLaoError, match="holds other files"):
        train(tiny(*SHORT), tmp_path, overwrite=True)
    assert (tmp_path / "README.md").read_text() == "mine"


def test_two_runs_cannot_share_a_folder(tiny, tmp_path):
    with run_directory.locked(tmp_path), pytest.raises(ThaiLaoError, match="Another run"):
        train(tiny(*SHORT), tmp_path)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("data.lao=null", "--lao DIR"),
        ("data.hold_out=[nobody]", "No training speaker is named 'nobody'"),
        ("init=nowhere", "nowhere does not exist"),
        ("decoding.texts=[nowhere.txt]", "nowhere.txt"),
    ],
)
def test_mistakes_are_refused_before_any_training(tiny, tmp_path, override, message):
    with pytest.raises(ThaiLaoError, match=message):
        train(tiny(override), tmp_path / "out")
    assert not list(tmp_path.rglob("*.safetensors"))


def test_a_run_that_failed_before_training_does_not_block_the_corrected_one(tiny, tmp_path):
    with pytest.raises(ThaiLaoError):
        train(tiny(*SHORT, "targets.subwords=3"), tmp_path)
    assert Checkpoint.open(train(tiny(*SHORT), tmp_path)).step


def test_divergence_stops_the_run(tiny, tmp_path, monkeypatch):
    monkeypatch.setattr(loop, "_MAX_SKIPS_IN_A_ROW", 3)
    with pytest.raises(ThaiLaoError, match="diverged"):
        train(tiny(*SHORT, "train.learning_rate=1e30"), tmp_path)


def test_a_clip_too_short_for_its_labels_is_reported(tiny, capsys):
    config = tiny(*SHORT)
    corpus = load_corpus(config)
    clip = corpus.train[0]
    corpus.train[0] = Clip("hurried", clip.text, "lo", "maa1 " * 40, [], clip.speaker, clip.duration, clip._place)
    recipe = build_recipe(config, corpus)
    assert "1 clip (too short for its labels): hurried" in capsys.readouterr().err
    assert corpus.skipped.by_id() == {"hurried": "too short for its labels"}
    assert len(recipe.clips) == len(corpus.train) - 1


def test_holding_a_voice_out_moves_all_of_it_to_validation(tiny):
    speaker = load_corpus(tiny()).train[0].speaker
    corpus = load_corpus(tiny(f"data.hold_out=[{speaker}]"))
    assert {clip.speaker for clip in corpus.validation} == {speaker}
    assert speaker not in {clip.speaker for clip in corpus.train}


def test_fewer_minutes_are_a_part_of_more(tiny):
    few, more = (load_corpus(tiny(f"data.lao_minutes={minutes}")).train for minutes in (0.2, 0.4))
    assert 10 < sum(clip.duration for clip in few) <= 12
    assert {clip.id for clip in few} < {clip.id for clip in more}


@pytest.mark.parametrize(
    ("tones", "new", "old"),
    [
        ("compact", "nj", "j"),
        ("compact", "2", "2"),
        ("language", "lo5", "1"),
        ("language", "th2", "2"),
        ("pitch", "low", "5"),
    ],
)
def test_a_symbol_that_thai_never_used_starts_from_its_neighbour(tiny, model, tones, new, old):
    config = tiny(*SHORT, f"init={model / 'pretrain'}", f"tones={tones}")
    rows = build_recipe(config, load_corpus(config)).model.output.weight
    assert torch.equal(rows[IDS[new]], Checkpoint.open(model / "pretrain").weights()["output.weight"][IDS[old]])


def test_each_lao_tone_keeps_its_contour_through_a_change_of_tone_tokens(tiny, tmp_path):
    by_contour, mapped = ("tones=pitch",), ("model.map_digits=true",)
    rows = []
    start = ()
    for number, mode in enumerate((by_contour, mapped, mapped, by_contour)):
        config = tiny(*SHORT, "train.steps=1", "train.learning_rate=1e-9", "model.tone_head=true", *mode, *start)
        start = (f"init={train(config, tmp_path / str(number))}",)
        rows.append(Checkpoint.open(tmp_path / str(number)).weights()["tone_head.output.weight"])
    for later in rows[1:]:
        torch.testing.assert_close(later, rows[0])


def test_a_checkpoint_of_another_size_or_a_newer_format_is_refused(tiny, model, tmp_path):
    with pytest.raises(ThaiLaoError, match=r"has model\.width=64"):
        train(tiny(*SHORT, f"init={model}", "model.width=32"), tmp_path / "out")
    for name in ("config.yaml", "model.safetensors"):
        (tmp_path / name).write_bytes((model / name).read_bytes())
    (tmp_path / "checkpoint.json").write_text('{"format_version": 2}')
    with pytest.raises(ThaiLaoError, match="upgrade thailao"):
        Checkpoint.open(tmp_path)
