import io
import os
import shutil
import sys
from typing import NamedTuple

import av
import numpy as np
import pytest

CODECS = {".wav": "pcm_s16le", ".flac": "flac", ".mp3": "mp3", ".m4a": "aac", ".opus": "libopus"}


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the `thailao` command in this process."""
    from thailao_recipes.cli import main

    def run(*arguments, stdin=""):
        data = stdin if isinstance(stdin, bytes) else stdin.encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Result(ending.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def record():
    """Writes a hum, in the format that the name asks for. Each of `hertz` lasts an equal part; 0 is silence."""

    def write(path, seconds=1.0, hertz=(200,), rate=16_000, layout="mono"):
        path.parent.mkdir(parents=True, exist_ok=True)
        pitch = np.repeat(hertz, round(seconds * rate / len(hertz)))
        samples = (0.3 * np.sin(2 * np.pi * np.cumsum(pitch) / rate) * (pitch > 0)).astype(np.float32)
        frame = av.AudioFrame.from_ndarray(np.stack([samples] * (1 + (layout == "stereo"))), "fltp", layout)
        frame.sample_rate, frame.pts = rate, 0
        with av.open(str(path), "w") as container:
            stream = container.add_stream(CODECS[path.suffix.lower()], rate=rate, layout=layout)
            container.mux([*stream.encode(frame), *stream.encode(None)])
        return path

    return write


@pytest.fixture
def page():
    """A page in Chromium, which must log no error."""
    from playwright.sync_api import sync_playwright

    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if chromium is None and not os.environ.get("CI"):
        pytest.skip("needs Chromium on PATH")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on(
            "dialog",
            lambda dialog: dialog.accept() if dialog.type in ("beforeunload", "confirm") else faults.append(dialog),
        )
        yield page
        assert faults == []


@pytest.fixture(scope="session")
def utterances():
    """A Hypothesis strategy for a language and some words, each a tuple of any of its syllables."""
    from hypothesis import strategies as st

    from thailao.scheme import Syllable, inventory

    def utterances_in(language):
        parts = (inventory.ONSETS_OF[language], inventory.VOWELS, inventory.CODAS_OF[language], range(1, 6))
        syllables = (
            st.tuples(*(st.sampled_from(sorted(part)) for part in parts))
            .filter(lambda drawn: drawn[1] != drawn[2])
            .map(lambda drawn: Syllable(*drawn, language))
        )
        return st.tuples(
            st.just(language), st.lists(st.lists(syllables, min_size=1, max_size=3).map(tuple), max_size=4)
        )

    return utterances_in("th") | utterances_in("lo")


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


@pytest.fixture(scope="session")
def outside_recognizers(tmp_path_factory):
    """Whole tiny random recognizers, with tokenizers: `whisper` writes ມາ and มา without end, and `ctc` is as MMS."""
    import json

    import torch
    import transformers
    from safetensors.torch import save_file
    from tokenizers.pre_tokenizers import ByteLevel

    folder = tmp_path_factory.mktemp("outside")
    torch.manual_seed(0)
    words = [ByteLevel(add_prefix_space=False, use_regex=False).pre_tokenize_str(word)[0][0] for word in ("ມາ", "มา")]
    special = ["<|endoftext|>", "<|startoftranscript|>", "<|th|>", "<|lo|>", "<|transcribe|>", "<|notimestamps|>"]
    tokenizer = transformers.WhisperTokenizer({name: index for index, name in enumerate(words + special)}, [])
    tokenizer.add_special_tokens({"additional_special_tokens": special[1:]})
    config = transformers.WhisperConfig(
        vocab_size=8, d_model=32, encoder_layers=1, encoder_attention_heads=2, encoder_ffn_dim=8, decoder_layers=1,
        decoder_attention_heads=2, decoder_ffn_dim=8, max_source_positions=200, max_target_positions=64, init_std=0.5,
        pad_token_id=2, bos_token_id=2, eos_token_id=2, decoder_start_token_id=3, begin_suppress_tokens=None,
    )  # fmt: skip
    whisper = transformers.WhisperForConditionalGeneration(config)
    whisper.generation_config = transformers.GenerationConfig(suppress_tokens=list(range(2, 8)))
    for part in (whisper, tokenizer, transformers.WhisperFeatureExtractor(chunk_length=4)):
        part.save_pretrained(folder / "whisper")

    config = transformers.Wav2Vec2Config(
        vocab_size=5, hidden_size=32, num_hidden_layers=1, num_attention_heads=2, intermediate_size=8, conv_dim=[8] * 7,
        do_stable_layer_norm=True, feat_extract_norm="layer", num_conv_pos_embedding_groups=2, adapter_attn_dim=4,
    )  # fmt: skip
    ctc = transformers.Wav2Vec2ForCTC(config)
    ctc.save_pretrained(folder / "ctc")
    vocabularies = {}
    for language, letters in (("lao", "ມາ"), ("tha", "มา")):
        adapter = {name: torch.randn_like(weight) / 10 for name, weight in ctc._get_adapters().items()}
        save_file(adapter, folder / "ctc" / f"adapter.{language}.safetensors")
        vocabularies[language] = {name: index for index, name in enumerate(["<pad>", "<unk>", "|", *letters])}
    (folder / "vocab.json").write_text(json.dumps(vocabularies))
    transformers.Wav2Vec2CTCTokenizer(folder / "vocab.json", target_lang="tha").save_pretrained(folder / "ctc")
    transformers.Wav2Vec2FeatureExtractor(return_attention_mask=True).save_pretrained(folder / "ctc")
    return folder
