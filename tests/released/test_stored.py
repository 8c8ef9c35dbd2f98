"""What a release stored opens whole in every later one.

Release 0.1.0 wrote `format-1/`, from seven synthetic clips; the recognizer's Whisper has random weights. Never write
that folder again: a new format version gets a folder of its own.
"""

import json
import shutil
from pathlib import Path

import datasets
import numpy as np
import pytest
from transformers import AutoTokenizer

import thailao.tokens.huggingface
from thailao_recipes.asr import Recognizer
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.tts import Voice

TEXT, IDS = "ສະບາຍດີ, เพลา?", [12, 114, 7, 5, 11, 15, 59, 101, 32, 69, 101, 9]


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "stored"))
    monkeypatch.setenv("THAILAO_CACHE", str(tmp_path / "cache"))


def test_a_tokenizer_keeps_its_settings_lexicon_and_subwords():
    tokenizer = thailao.Tokenizer.load("transformers")
    assert tokenizer.encode(TEXT) == AutoTokenizer.from_pretrained("transformers")(TEXT).input_ids == IDS
    assert tokenizer.decode(IDS) == "sa2bbaai1ddii1, peaa1laa1?"


def test_a_dataset_opens_with_our_code_and_without():
    dataset = PreparedDataset("dataset")
    clips = dataset.clips("train")
    assert dataset.splits == {"train": 4, "validation": 2, "test": 1}
    assert [dataset.tokenizer.decode(clip.input_ids) for clip in clips] == ["maa2", "maa1", "baa1", "maa1"]
    assert [len(clip.audio()) for clip in clips] == [7771, 7074, 7738, 7209]
    assert list(dataset.lexicon) == ["เพลา"]
    assert datasets.load_dataset("./dataset", cache_dir="cache")["train"]["text"] == ["ມາ", "ໝາ", "ປາ", "มา"]


def test_a_recognizer_hears_what_it_heard():
    recognizer = Recognizer("recognizer")
    heard = [recognizer.transcribe(clip.audio(), rate=16000) for clip in PreparedDataset("dataset").clips("train")[:3]]
    assert [each.romanized for each in heard] == ["maa2", "maa1", "baa1"]
    assert min(each.words[0].confidence for each in heard) > 0.95


@pytest.mark.parametrize(("text", "seconds", "pitch", "level"), [("ມາ", 0.5, 145.5, 0.086), ("ໝາ", 0.47, 124.7, 0.059)])
def test_a_voice_speaks_as_it_spoke(text, seconds, pitch, level):
    speech = Voice("voice").speak(text)
    measured = speech.duration, np.median(speech.pitch[speech.pitch > 0]), np.sqrt(np.mean(speech.samples**2))
    assert measured == pytest.approx((seconds, pitch, level), rel=0.03)


@pytest.mark.parametrize("model", ["recognizer", "voice"])
def test_training_goes_on_from_a_checkpoint_with_its_own_config(cli, model):
    result = cli("train", f"{model}/config.yaml", "--out", "later", f"init={model}", "train.steps=2")
    assert result.status == 0, result.err
    assert json.loads(Path("later/checkpoint.json").read_text())["step"] == 2


def test_a_recognizer_of_format_2_keeps_its_language_model():
    """Its counts are loaded, and its sentences give the same again."""
    folder = shutil.copytree(Path(__file__).parent / "format-2/recognizer", Path("format-2"))
    bigram = (("s", "aa", "ng", "3"),), ("nj", "a", "i", "5")
    for lacking in ("sentences", "language_model"):
        copy = shutil.copytree(folder, Path(f"without-{lacking}"), ignore=shutil.ignore_patterns(lacking))
        recognizer = Recognizer(copy)
        assert recognizer.transcribe(PreparedDataset("dataset").clips("train")[1].audio(), script=True).text == "ໝາ"
        assert recognizer.decoder_for("lo").beam.model.log_chance(*bigram) == pytest.approx(-2.51, abs=0.1)


def test_a_study_repeats_none_of_its_runs(cli):
    stored = json.loads(Path("study/results.json").read_text())["arms"]["lao-only"]["runs"]
    result = cli("transfer", "study.yaml", "--thai", "dataset", "--lao", "dataset", "--out", "study")
    assert result.status == 0, result.err
    assert "Run 1" not in result.err
    assert json.loads(Path("study/results.json").read_text())["arms"]["lao-only"]["runs"] == stored


def test_a_listening_test_and_its_answers(cli):
    """A script gave these answers, in the page itself."""
    stored = Path(__file__).parent / "listening-1"
    summary = json.loads(cli("evaluate", stored, stored / "answers.json", "--json").out)
    assert [figure["value"] for figure in summary["naturalness"].values()] == [2, 2, 5]
    assert [figure["value"] for figure in summary["error_rates"]["syllables"].values()] == [1, 0, 0]
    assert summary["preferences"][0]["for_second"] == 3
