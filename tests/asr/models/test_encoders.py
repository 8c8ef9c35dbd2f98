import shutil

import numpy as np
import pytest
import torch
import transformers

from thailao.errors import ThaiLaoError
from thailao_recipes.asr import Recognizer
from thailao_recipes.asr.config import ModelConfig
from thailao_recipes.asr.data.features import pad_batch
from thailao_recipes.asr.models.ctc import CtcModel
from thailao_recipes.asr.models.encoders import build_encoder
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.audio.spectrogram import log_mel, power_spectrum
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import load_corpus
from thailao_recipes.training.loop import build_recipe, train

SHORT = ("pretrain=null", "train.steps=3", "data.lao_minutes=0.2", "model.layers=2")


@pytest.fixture(scope="module")
def pretrained(tmp_path_factory):
    """Tiny random models of each family, saved as the hub has them."""
    folder = tmp_path_factory.mktemp("pretrained")
    torch.manual_seed(0)
    whisper = transformers.WhisperConfig(
        d_model=32, encoder_layers=3, encoder_attention_heads=2, encoder_ffn_dim=32, max_source_positions=200,
        decoder_layers=1, decoder_attention_heads=2, decoder_ffn_dim=8, init_std=0.2,
    )  # fmt: skip
    transformers.WhisperForConditionalGeneration(whisper).save_pretrained(folder / "whisper")
    wav2vec2 = transformers.Wav2Vec2Config(
        hidden_size=32, num_hidden_layers=3, num_attention_heads=2, intermediate_size=32, conv_dim=[8] * 7,
        do_stable_layer_norm=True, feat_extract_norm="layer", num_conv_pos_embedding_groups=2,
    )  # fmt: skip
    transformers.Wav2Vec2ForCTC(wav2vec2).save_pretrained(folder / "wav2vec2")
    return folder


@pytest.mark.parametrize(
    ("family", "settings"),
    [
        ("whisper", ["augment.copies=0", "train.precision=fp32"]),
        ("whisper", ["model.frozen_layers=1", "augment.copies=0"]),
        ("whisper", ["model.frozen_layers=2", "model.tone_head=true", "model.accents=1", "tones=pitch"]),
        ("wav2vec2", ["model.frozen_layers=1", "augment.copies=0"]),
        ("wav2vec2", ["targets.subwords=130", "tones=language", "train.precision=fp32"]),
    ],
)
def test_each_family_trains_and_then_works_without_its_source(tiny, pretrained, data, tmp_path, family, settings):
    source = shutil.copytree(pretrained / family, tmp_path / "source")
    config = tiny(*SHORT, f"model.encoder={family}", f"model.pretrained={source}", *settings)
    before = build_recipe(config, load_corpus(config)).model
    after = Checkpoint.open(train(config, tmp_path / "out")).weights()
    shutil.rmtree(source)
    for name, parameter in before.named_parameters():
        if name.endswith(("fc2.weight", "output_dense.weight", "output.weight")):
            assert torch.equal(parameter, after[name]) != parameter.requires_grad, name
    recording = next((data / "recordings-lo" / "test").glob("*.wav"))
    assert len(Recognizer(tmp_path / "out").align(recording, "ສະບາຍດີ").syllables) == 3


def test_unpadded_whisper_is_whisper(pretrained):
    original = transformers.WhisperModel.from_pretrained(pretrained / "whisper").encoder
    ours = build_encoder(ModelConfig(pretrained=str(pretrained / "whisper"), frozen_layers=1)).eval()
    samples = np.random.default_rng(0).normal(0, 0.1, 4 * SAMPLING_RATE).astype(np.float32)
    mel = transformers.WhisperFeatureExtractor(chunk_length=4)(
        samples, sampling_rate=SAMPLING_RATE, return_tensors="pt"
    )
    hidden = ours.upper(*ours.lower(*pad_batch([log_mel(power_spectrum(samples), 80)])))
    torch.testing.assert_close(original.layer_norm(hidden), original(mel.input_features)[0], atol=1e-3, rtol=1e-3)


def test_padding_does_not_change_a_clip(pretrained):
    config = ModelConfig(pretrained=str(pretrained / "whisper"), width=16, tone_head=True)
    model = CtcModel(config, build_encoder(config), 12, [7, 8, 9, 10, 11]).eval()
    mels, pitch = [torch.randn(frames, 80) for frames in (41, 90)], torch.randn(2, 45, 6)

    def first_clip(count):
        inputs, lengths = pad_batch(mels[:count])
        frames = (lengths + 1) // 2
        given = {"pitch": pitch[:count, : frames.max()], "is_lao": torch.ones(count, dtype=torch.bool)}
        return model.log_probs(inputs=inputs, lengths=lengths, frames=frames, **given)[0, :21]

    torch.testing.assert_close(first_clip(1), first_clip(2), atol=1e-4, rtol=1e-4)


def test_a_wrong_source_is_named(pretrained, tmp_path):
    with pytest.raises(ThaiLaoError, match=r"is a wav2vec2 model, but model\.encoder is whisper"):
        build_encoder(ModelConfig(pretrained=str(pretrained / "wav2vec2")))
    with pytest.raises(ThaiLaoError, match="has 3 layers"):
        build_encoder(ModelConfig(pretrained=str(pretrained / "whisper"), frozen_layers=4))
    shutil.copy(pretrained / "whisper" / "config.json", tmp_path)
    torch.save({}, tmp_path / "pytorch_model.bin")
    with pytest.raises(ThaiLaoError, match="cannot be loaded as safetensors"):
        build_encoder(ModelConfig(pretrained=str(tmp_path)))
