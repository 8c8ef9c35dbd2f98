import pytest

from thailao_recipes.data.synthetic import prepare_synthetic
from thailao_recipes.training.config import load_config
from thailao_recipes.training.loop import train


@pytest.fixture(scope="session")
def data(tmp_path_factory):
    """A folder with the prepared synthetic corpora `th` and `lo`, and their recordings."""
    folder = tmp_path_factory.mktemp("asr-data")
    for lang in ("th", "lo"):
        prepare_synthetic(folder, lang)
    return folder


@pytest.fixture(scope="session")
def on_data(data):
    return [f"data.thai={data / 'th'}", f"data.lao={data / 'lo'}", f"data.cache={data / 'cache'}"]


@pytest.fixture(scope="session")
def tiny(on_data):
    """Makes the config asr/tiny on the synthetic corpus, with overrides."""
    return lambda *overrides: load_config("asr/tiny", [*on_data, *overrides])


@pytest.fixture(scope="session")
def model(tiny, tmp_path_factory):
    return train(tiny(), tmp_path_factory.mktemp("asr-model"))


@pytest.fixture(scope="session")
def recognizer(model):
    from thailao_recipes.asr import Recognizer

    return Recognizer(model)


@pytest.fixture(scope="session")
def pretrained(tmp_path_factory):
    """Tiny random models of each family, saved as the hub has them."""
    import torch
    import transformers
    from safetensors.torch import save_file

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

    wav2vec2.adapter_attn_dim = 4
    mms = transformers.Wav2Vec2ForCTC(wav2vec2)
    mms.save_pretrained(folder / "mms")
    for language in ("lao", "tha"):
        adapter = {name: torch.randn_like(weight) / 10 for name, weight in mms._get_adapters().items()}
        save_file(adapter, folder / "mms" / f"adapter.{language}.safetensors")
    bert = transformers.Wav2Vec2BertConfig(
        hidden_size=32, num_hidden_layers=3, num_attention_heads=2, intermediate_size=32, initializer_range=0.2
    )
    transformers.Wav2Vec2BertModel(bert).save_pretrained(folder / "w2v-bert")
    return folder
