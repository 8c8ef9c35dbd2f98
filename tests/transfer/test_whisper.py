import json

import pytest
import torch
import transformers
from safetensors.torch import load_file
from tokenizers.pre_tokenizers import ByteLevel

from thailao.errors import ThaiLaoError
from thailao_recipes.data.synthetic import prepare_synthetic
from thailao_recipes.transfer.plan import load_study
from thailao_recipes.transfer.study import run_study
from thailao_recipes.transfer.whisper import WhisperRecipe, fine_tune

STUDY = """
recipe: asr/tiny
arms:
  whisper: {training: whisper, groups: [test], settings: {model: MODEL}}
  whisper-lao:
    training: whisper-lao
    settings:
      model: MODEL
      window_seconds: 2
      train: {steps: 30, batch_seconds: 3, learning_rate: 0.02, validate_every: 15, save_every: 10, precision: fp32}
"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Its Whisper is random, and writes bytes."""
    folder = tmp_path_factory.mktemp("whisper")
    special = ["<|endoftext|>", "<|startoftranscript|>", "<|lo|>", "<|transcribe|>", "<|notimestamps|>"]
    names = special + sorted(ByteLevel.alphabet())
    tokenizer = transformers.WhisperTokenizer({name: index for index, name in enumerate(names)}, [])
    tokenizer.add_special_tokens({"additional_special_tokens": special[1:]})
    config = transformers.WhisperConfig(
        vocab_size=len(names), d_model=32, encoder_layers=1, encoder_attention_heads=2, encoder_ffn_dim=8,
        decoder_layers=1, decoder_attention_heads=2, decoder_ffn_dim=32, max_source_positions=200,
        max_target_positions=64, pad_token_id=0, bos_token_id=0, eos_token_id=0, decoder_start_token_id=1,
        begin_suppress_tokens=None,
    )  # fmt: skip
    torch.manual_seed(0)
    whisper = transformers.WhisperForConditionalGeneration(config)
    for part in (whisper, tokenizer, transformers.WhisperFeatureExtractor(chunk_length=4)):
        part.save_pretrained(folder / "model")
    (folder / "study.yaml").write_text(STUDY.replace("MODEL", json.dumps(str(folder / "model"))))
    data = [f"data.{name}={prepare_synthetic(folder, lang)}" for name, lang in (("thai", "th"), ("lao", "lo"))]
    return load_study(folder / "study.yaml", [*data, f"data.cache={folder / 'cache'}", "model.width=16"])


@pytest.fixture(scope="module")
def tuned(study, tmp_path_factory):
    out = tmp_path_factory.mktemp("out")
    arms = run_study(study, out)["arms"]
    return arms, out / arms["whisper-lao"]["runs"][0]["stages"][0]["directory"]


def test_it_learns_and_is_scored_beside_whisper_as_it_is(tuned):
    arms, folder = tuned
    assert json.loads((folder / "checkpoint.json").read_text())["metrics"]["score"] < 0.5
    assert arms["whisper"]["runs"][0]["stages"] == []
    assert {"syllables", "tones", "characters"} < set(arms["whisper-lao"]["differences"])
    assert [bool(arm["groups"]["training"]["figures"]) for arm in arms.values()] == [False, True]


def test_the_result_is_a_hugging_face_model_with_the_shorter_window(tuned):
    model, loading = transformers.WhisperForConditionalGeneration.from_pretrained(tuned[1], output_loading_info=True)
    assert not any(loading.values())
    assert model.config.max_source_positions == 100
    assert transformers.AutoFeatureExtractor.from_pretrained(tuned[1]).nb_max_frames == 200
    assert "over window_seconds=2" in json.loads((tuned[1] / "skipped.json").read_text())["clips"].values()


def test_a_stopped_run_ends_as_an_unbroken_one(study, tuned, tmp_path, monkeypatch, capsys):
    stage = study.trials[1].stages[0]
    with monkeypatch.context() as patch:
        patch.setattr(WhisperRecipe, "validate", None)
        with pytest.raises(TypeError):
            fine_tune(stage, tmp_path)
    fine_tune(stage, tmp_path)
    assert "from step 10" in capsys.readouterr().err
    torch.testing.assert_close(load_file(tmp_path / "model.safetensors"), load_file(tuned[1] / "model.safetensors"))


def test_a_study_of_synthesis_refuses_it(tmp_path):
    (tmp_path / "study.yaml").write_text("recipe: tts/tiny\narms: {a: {training: whisper}}")
    with pytest.raises(ThaiLaoError, match="study of recognition"):
        load_study(tmp_path / "study.yaml")
