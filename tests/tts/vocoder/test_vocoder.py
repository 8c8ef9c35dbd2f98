import json
import shutil

import numpy as np
import pytest
import torch
import yaml

from thailao.errors import ThaiLaoError
from thailao_recipes.audio.io import read_audio
from thailao_recipes.audio.pitch import semitones, track_pitch
from thailao_recipes.training import loop
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.config import load_config
from thailao_recipes.training.corpus import load_corpus
from thailao_recipes.tts import Voice

TEXT = "ມາ ໝາ ມ້າ"
TINY = ["model.width=32", "model.layers=1", "train.validation_minutes=0.1", "tuning.minutes=0.3"]
ADVERSARIAL = ["pretrain=null", "adversary.weight=0.2", "adversary.width=2", "train.batch_seconds=0.7"]


def test_training_brings_it_closer_to_the_recordings(vocoder, settings):
    config = load_config("vocoder/tiny", settings)
    with torch.no_grad():
        before = loop.build_recipe(config, load_corpus(config)).validate()["score"]
    assert Checkpoint.open(vocoder).metrics["score"] < 0.95 * before


def test_a_voice_keeps_its_timing_and_tones_through_it(model, voice, vocoder):
    neural = Voice(model, vocoder=vocoder)
    speech = neural.speak(TEXT)
    through_world = voice.speak(TEXT)
    assert speech.alignment == through_world.alignment
    assert len(speech.samples) == len(through_world.samples)
    assert not np.allclose(speech.samples, through_world.samples, atol=0.01)
    assert np.array_equal(speech.samples, neural.speak(TEXT).samples)
    heard = track_pitch(speech.samples, speech.sampling_rate)[: len(speech.pitch)]
    voiced = (heard > 0) & (speech.pitch > 0)
    assert voiced.sum() > 0.8 * (speech.pitch > 0).sum()
    assert np.median(np.abs(semitones(heard[voiced] / speech.pitch[voiced], 1.0))) < 0.15


def test_an_adversarial_run_resumes_exactly_and_exports_no_discriminators(cli, settings, tmp_path, monkeypatch):
    config = load_config("vocoder/tiny", [*settings, *ADVERSARIAL, "train.steps=4", "train.save_every=2"])
    whole = Checkpoint.open(loop.train(config, tmp_path / "whole")).weights()
    with monkeypatch.context() as patch:
        patch.setattr(loop.Run, "_validate", lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            loop.train(config, tmp_path / "broken")
    result = cli("train", tmp_path / "whole/config.yaml", "--out", tmp_path / "broken")
    assert "from step 2" in result.err
    resumed = Checkpoint.open(tmp_path / "broken").weights()
    assert all(torch.equal(whole[name], resumed[name]) for name in whole)

    assert cli("export", tmp_path / "whole", "--format", "hub", "--out", tmp_path / "hub").status == 0
    assert {name.split(".")[0] for name in whole} == {"generator", "discriminators"}
    assert {name.split(".")[0] for name in Checkpoint.open(tmp_path / "hub").weights()} == {"generator"}
    later = cli("train", tmp_path / "whole/config.yaml", "--out", tmp_path / "later", f"init={tmp_path / 'hub'}")
    assert later.status == 0
    assert "start from nothing" in later.err


def test_an_exported_voice_carries_its_vocoder(cli, model, voice, vocoder, tmp_path):
    own = shutil.copytree(model, tmp_path / "voice")
    elsewhere = shutil.copytree(vocoder, tmp_path / "elsewhere")
    config = yaml.safe_load((own / "config.yaml").read_text(encoding="utf-8"))
    config["decoding"]["vocoder"] = str(elsewhere)
    (own / "config.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    for _ in range(2):
        assert cli("export", own, "--format", "hub", "--out", tmp_path / "hub", "--overwrite").status == 0
    shutil.rmtree(elsewhere)
    for path in (tmp_path / "hub").rglob("*.yaml"):
        assert str(tmp_path.parent) not in path.read_text(encoding="utf-8")
    expected = {(): Voice(model, vocoder=vocoder), ("--vocoder", "world"): voice}
    for flags, like in expected.items():
        assert cli("speak", tmp_path / "hub", TEXT, "--out", tmp_path / "a.wav", "--overwrite", *flags).status == 0
        assert np.allclose(read_audio(str(tmp_path / "a.wav")), like.speak(TEXT).samples, atol=1e-3)


def test_what_is_no_fitting_vocoder_is_refused(model, vocoder, tmp_path):
    def changed(name, old, new):
        copy = shutil.copytree(vocoder, tmp_path / new.replace(":", "").replace('"', ""))
        (copy / name).write_text((copy / name).read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        return copy

    version = json.loads((vocoder / "checkpoint.json").read_text(encoding="utf-8"))["format_version"]
    refusals = {
        model: "is a voice, not a vocoder",
        tmp_path / "none": "does not exist",
        changed("config.yaml", "sampling_rate: 16000", "sampling_rate: 24000"): "does not fit|24000 Hz",
        changed("config.yaml", "layers: 1", "layers: 2"): "does not fit the config",
        changed("checkpoint.json", f'"format_version": {version}', '"format_version": 99'): "99",
    }
    for folder, message in refusals.items():
        with pytest.raises(ThaiLaoError, match=message):
            Voice(model, vocoder=folder)
    with pytest.raises(ThaiLaoError, match="is a vocoder, not a voice"):
        Voice(vocoder)


def test_evaluate_sets_it_beside_world_and_the_recordings(cli, vocoder, datasets, outside_recognizers, tmp_path):
    judge = ["--recognizer", outside_recognizers / "whisper"]
    result = cli("evaluate", vocoder, datasets["lo"], "--every", 8, *judge, "--out", tmp_path / "scores")
    assert result.status == 0, result.err
    assert "synthetic" in result.out
    summary = json.loads((tmp_path / "scores/evaluation.json").read_text(encoding="utf-8"))
    rows = {row["measure"]: row for row in summary["rows"]}
    assert list(rows) == ["mel", "pitch", "syllables", "tones"]
    mel = rows["mel"]
    assert 0 < mel["neural"]["value"] < mel["world"]["value"]
    assert mel["neural_minus_world"]["value"] == pytest.approx(mel["neural"]["value"] - mel["world"]["value"])
    assert rows["pitch"]["neural"]["value"] < 0.2
    assert "neural_minus_recording" in rows["syllables"]
    assert "<audio" in (tmp_path / "scores/report.html").read_text(encoding="utf-8")
    assert "for scoring a voice" in cli("evaluate", vocoder, datasets["lo"], "--speaker", "someone").err


def test_tuning_frames_are_predicted_and_line_up_with_the_recordings(model, vocoder, settings):
    config = load_config("vocoder/tune", [*settings, *TINY, f"init={vocoder}", f"tuning.voice={model}"])
    recipe = loop.build_recipe(config, load_corpus(config))
    for clip in recipe.clips[:5]:
        own, predicted = (recipe.collator.whole(clip, imitated=imitated) for imitated in (False, True))
        assert np.array_equal(own["samples"], predicted["samples"])
        assert np.allclose(predicted["pitch"][own["voiced"] > 0], own["pitch"][own["voiced"] > 0], rtol=0.1)
        assert np.corrcoef(own["cepstra"][:, 0], predicted["cepstra"][:, 0])[0, 1] > 0.8
    with torch.no_grad():
        figures = recipe.validate()
    assert figures["predicted_frames"] > 1.1 * figures["own_frames"]


@pytest.mark.parametrize(
    ("change", "message"), [("model.width=64", "add model.width=32"), ("tuning.voice=/no/such", "does not exist")]
)
def test_a_start_that_cannot_work_is_refused(cli, vocoder, settings, tmp_path, change, message):
    result = cli("train", "vocoder/tune", *settings, *TINY, f"init={vocoder}", change, "--out", tmp_path)
    assert result.status
    assert message in result.err
