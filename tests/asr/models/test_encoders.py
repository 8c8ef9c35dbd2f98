import pickle
import shutil

import numpy as np
import pytest
import torch
import transformers

from thailao.errors import ThaiLaoError
from thailao_recipes.asr import Recognizer
from thailao_recipes.asr.config import AugmentConfig, ModelConfig
from thailao_recipes.asr.data.augment import draw_masks
from thailao_recipes.asr.data.features import encoder_input, pad_batch
from thailao_recipes.asr.models.ctc import CtcModel
from thailao_recipes.asr.models.encoders import build_encoder
from thailao_recipes.asr.models.silence_context import SILENT_MEL
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.audio.spectrogram import log_mel, power_spectrum
from thailao_recipes.audio.waveform import normalize_loudness
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import load_corpus
from thailao_recipes.training.loop import build_recipe, train

SHORT = ("pretrain=null", "train.steps=3", "data.lao_minutes=0.2", "model.layers=2")
FAMILIES = ["whisper", "wav2vec2", "w2v-bert", "conformer"]


def settings_of(family, pretrained, **changes):
    if family == "conformer":
        return ModelConfig(encoder=family, layers=2, width=16, dropout=0, **changes)
    return ModelConfig(encoder=family, pretrained=str(pretrained / family), width=16, **changes)


def model_of(config):
    torch.manual_seed(0)
    return CtcModel(config, build_encoder(config), 12, [7, 8, 9, 10, 11])


def noise(samples):
    return np.random.default_rng(samples).normal(0, 0.1, samples).astype(np.float32)


def batch_of(model, sizes):
    inputs, lengths = pad_batch([encoder_input(noise(size), model.encoder) for size in sizes])
    frames = model.encoder.input_spec.input_frames(lengths)
    pitch = torch.arange(6.0 * frames.max()).sin().reshape(1, -1, 6).expand(len(sizes), -1, -1)
    return {"inputs": inputs, "lengths": lengths, "frames": frames, "pitch": pitch, "is_lao": frames > 0}


@pytest.mark.parametrize(
    ("family", "settings"),
    [
        ("whisper", ["augment.copies=0", "train.precision=fp32"]),
        ("whisper", ["model.frozen_layers=1", "augment.copies=0"]),
        ("whisper", ["model.frozen_layers=1", "model.silence_context=true", "model.gradient_checkpointing=true"]),
        ("whisper", ["model.frozen_layers=2", "model.tone_head=true", "model.accents=1", "tones=pitch"]),
        ("wav2vec2", ["model.frozen_layers=1", "augment.copies=0"]),
        ("wav2vec2", ["targets.subwords=130", "tones=language", "train.precision=fp32"]),
        ("w2v-bert", ["model.frozen_layers=1", "augment.copies=0", "model.gradient_checkpointing=true"]),
        ("w2v-bert", []),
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


def test_w2v_bert_gets_its_own_features_and_is_itself(pretrained):
    original = transformers.Wav2Vec2BertModel.from_pretrained(pretrained / "w2v-bert")
    ours = build_encoder(settings_of("w2v-bert", pretrained)).eval()
    samples = noise(16_080)
    features = transformers.SeamlessM4TFeatureExtractor()(
        normalize_loudness(samples), sampling_rate=SAMPLING_RATE, return_tensors="pt", pad_to_multiple_of=None
    )
    hidden = ours.upper(*pad_batch([encoder_input(samples, ours)]))
    torch.testing.assert_close(hidden, original(features.input_features)[0], atol=2e-3, rtol=2e-3)


@pytest.mark.parametrize("language", ["lao", "tha"])
def test_mms_is_itself_with_the_chosen_adapter(pretrained, language):
    english = transformers.Wav2Vec2Model.from_pretrained(pretrained / "mms")
    original = transformers.Wav2Vec2ForCTC.from_pretrained(pretrained / "mms", target_lang=language).wav2vec2
    chosen = {} if language == "lao" else {"adapter": language}
    ours = build_encoder(ModelConfig(encoder="wav2vec2", pretrained=str(pretrained / "mms"), **chosen)).eval()
    inputs, lengths = pad_batch([encoder_input(noise(8000), ours)])
    hidden = ours.upper(inputs, lengths)
    torch.testing.assert_close(hidden, original(inputs[..., 0])[0])
    assert not torch.allclose(hidden, english(inputs[..., 0])[0], atol=1e-2)


def test_a_missing_adapter_is_named(pretrained):
    with pytest.raises(ThaiLaoError, match=r"has no adapter\.khm\.safetensors"):
        build_encoder(ModelConfig(encoder="wav2vec2", pretrained=str(pretrained / "mms"), adapter="khm"))


def test_the_conformer_is_torchaudios_where_there_is_no_padding():
    ours = build_encoder(settings_of("conformer", None)).eval()
    mel = torch.randn(1, 60, 80)
    subsampled = torch.nn.functional.gelu(ours.subsample(2 * mel.transpose(1, 2))).transpose(1, 2)
    torch.testing.assert_close(ours.upper(mel, torch.tensor([60])), ours.conformer(subsampled, torch.tensor([30]))[0])


def test_padding_stays_out_of_the_conformers_batch_statistics():
    ours = build_encoder(settings_of("conformer", None)).train()
    mel = torch.randn(1, 60, 80)
    padded = torch.nn.functional.pad(mel, (0, 0, 0, 100))
    lengths = torch.tensor([60])
    torch.testing.assert_close(ours.upper(padded, lengths)[:, :30], ours.upper(mel, lengths), atol=1e-4, rtol=1e-4)


@pytest.mark.parametrize("family", FAMILIES)
def test_padding_does_not_change_a_clip(pretrained, family):
    model = model_of(settings_of(family, pretrained, tone_head=True)).eval()
    alone, padded = (model.log_probs(**batch_of(model, sizes))[0] for sizes in ([6600], [6600, 14_400]))
    torch.testing.assert_close(alone, padded[: len(alone)], atol=1e-3, rtol=1e-3)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("samples", [6400, 6555, 6720, 7039])
def test_the_input_spec_knows_the_frames_without_the_model(pretrained, family, samples):
    encoder = build_encoder(settings_of(family, pretrained))
    spec = pickle.loads(pickle.dumps(encoder.input_spec))
    hidden = encoder.upper(*encoder.lower(*pad_batch([encoder_input(noise(samples), spec)])))
    assert hidden.shape[1] == spec.frames_of_audio(samples)


@pytest.mark.parametrize("family", FAMILIES[:3])
def test_nothing_below_a_frozen_layer_learns(pretrained, family):
    encoder = build_encoder(settings_of(family, pretrained, frozen_layers=2))
    learning = [name for name, parameter in encoder.named_parameters() if parameter.requires_grad]
    assert any("layers.2." in name for name in learning)
    assert all("layers.2." in name or name.startswith("model.encoder.layer_norm") for name in learning)


@pytest.mark.parametrize(("family", "frozen"), [*((family, 0) for family in FAMILIES), ("whisper", 1), ("wav2vec2", 1)])
def test_gradient_checkpointing_keeps_less_and_gives_the_same_gradients(pretrained, family, frozen):
    def backward(checkpointing):
        model = model_of(settings_of(family, pretrained, frozen_layers=frozen, gradient_checkpointing=checkpointing))
        kept = []
        with torch.autograd.graph.saved_tensors_hooks(
            lambda tensor: kept.append(tensor.numel()) or tensor, lambda x: x
        ):
            output = model.train().log_probs(**batch_of(model, [6600, 9000]))
        output[..., 3].sum().backward()
        learning = [parameter for parameter in model.encoder.parameters() if parameter.requires_grad]
        return sum(kept), torch.cat([parameter.grad.flatten() for parameter in learning])

    plain_size, plain_gradients = backward(False)
    size, gradients = backward(True)
    assert size < plain_size
    torch.testing.assert_close(gradients, plain_gradients)


@pytest.mark.parametrize(("family", "frozen"), [*((family, 0) for family in FAMILIES), ("whisper", 1), ("whisper", 3)])
def test_masks_come_ahead_of_an_encoder_only_if_it_learns(pretrained, family, frozen):
    model = model_of(settings_of(family, pretrained, frozen_layers=frozen)).eval()
    batch = batch_of(model, [6600, 9000])
    shape = (*batch["pitch"].shape[:2], model.encoder.width)
    masks = draw_masks(shape, AugmentConfig(time_masks=0.5, channel_masks=0.3), np.random.default_rng(0))
    encoded = []
    upper = model.encoder.upper
    model.encoder.upper = lambda *arguments: encoded.append(upper(*arguments)) or encoded[-1]
    assert not torch.allclose(model.log_probs(**batch), model.log_probs(**batch, **masks))
    assert torch.equal(*encoded) == (frozen == 3)


def test_frequency_masks_are_bands_that_hide_the_share_asked_for():
    kept = draw_masks((2000, 10, 8), AugmentConfig(channel_masks=0.2), np.random.default_rng(0))["kept_bands"]
    assert 0.17 < 1 - kept.float().mean() < 0.21
    assert kept.int().diff().abs().sum(1).max() == 4


def test_a_wrong_source_is_named(pretrained, tmp_path):
    with pytest.raises(ThaiLaoError, match=r"is a wav2vec2 model, but model\.encoder is whisper"):
        build_encoder(ModelConfig(pretrained=str(pretrained / "wav2vec2")))
    with pytest.raises(ThaiLaoError, match="has 3 layers"):
        build_encoder(ModelConfig(pretrained=str(pretrained / "whisper"), frozen_layers=4))
    shutil.copy(pretrained / "whisper" / "config.json", tmp_path)
    torch.save({}, tmp_path / "pytorch_model.bin")
    with pytest.raises(ThaiLaoError, match="cannot be loaded as safetensors"):
        build_encoder(ModelConfig(pretrained=str(tmp_path)))


@pytest.mark.parametrize("frozen", [0, 1, 3])
def test_silence_context_brings_whisper_close_to_its_padded_self(pretrained, frozen):
    mel = log_mel(power_spectrum(noise(8000)), 80)

    def encoded(mel, silence_context):
        config = settings_of("whisper", pretrained, frozen_layers=frozen, silence_context=silence_context)
        encoder = build_encoder(config).eval()
        return encoder.upper(*encoder.lower(*pad_batch([mel])))[0, :24]

    padded = encoded(torch.nn.functional.pad(mel, (0, 0, 0, 400 - len(mel)), value=SILENT_MEL), False)
    assert (encoded(mel, True) - padded).norm() < (encoded(mel, False) - padded).norm() / 2


def test_a_later_stage_keeps_the_first_ones_silence_context(tiny, pretrained, tmp_path):
    whisper = (*SHORT, "model.encoder=whisper", f"model.pretrained={pretrained / 'whisper'}", "model.frozen_layers=1")
    first = train(tiny(*whisper), tmp_path / "first")
    config = tiny(*whisper, "model.silence_context=true", f"init={first}")
    assert not build_recipe(config, load_corpus(config)).model.encoder.silence_context
