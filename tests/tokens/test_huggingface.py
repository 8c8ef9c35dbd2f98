import json
import math
import os
import subprocess
import sys

import numpy as np
import pytest
import torch
import transformers

from thailao import ThaiLaoError, Tokenizer
from thailao.tokens.huggingface import ThaiLaoTokenizer
from thailao.tokens.vocabulary import IDS

TEXTS = ["สวัสดีครับ", "ມາ"]


def ids(text):
    return [IDS[name] for name in text.split()]


def test_ids_and_padding():
    tokenizer = Tokenizer().to_transformers()
    batch = tokenizer(TEXTS, padding=True, return_tensors="pt")
    assert tokenizer.get_vocab() == IDS
    assert (len(tokenizer), tokenizer.pad_token_id) == (106, 0)
    assert [row[mask.bool()].tolist() for row, mask in zip(*batch.values(), strict=True)] == Tokenizer().encode_batch(
        TEXTS
    )
    assert tokenizer.batch_decode(batch["input_ids"]) == ["sa5wat5ddii1 krap3", "maa2"]


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        ("bb bb <pad> aa aa aa -n 4 4", "bbaan4"),
        ("b b a a 5", "ba5"),
        ("dd ii 1 | | dd <pad> ii 1", "ddii1 ddii1"),
        ("k a -n 1 g aa 1", "kan1gaa1"),
    ],
)
def test_ctc_decoding_neither_merges_nor_splits_symbols(frames, expected):
    assert ThaiLaoTokenizer().decode(ids(frames)) == expected


def test_subwords_and_added_tokens():
    tokenizer = Tokenizer().train_subwords(["มามามา"] * 3, size=110).to_transformers()
    tokenizer.add_tokens(["<noise>"])
    encoded = tokenizer("มามา<noise>")["input_ids"]
    assert encoded[-1] == tokenizer.vocab_size
    assert tokenizer.decode(encoded, group_tokens=False).replace(" ", "") == "maa1maa1"


def test_auto_tokenizer_loads_settings_and_lexicon(tmp_path):
    saved = ThaiLaoTokenizer(tones="language", lexicon={"มา": "maa2"})
    saved.save_pretrained(tmp_path)
    loaded = transformers.AutoTokenizer.from_pretrained(tmp_path)
    assert loaded("มา")["input_ids"] == ids("m aa th2")
    assert Tokenizer.load(tmp_path) == saved.tokenizer


def test_auto_tokenizer_in_a_process_that_never_imports_us(tmp_path):
    ThaiLaoTokenizer().save_pretrained(tmp_path / "saved")
    script = (
        "import sys, transformers;"
        "print(transformers.AutoTokenizer.from_pretrained(sys.argv[1], trust_remote_code=True)('ມາ').input_ids)"
    )
    environment = os.environ | {"HF_HOME": str(tmp_path / "cache"), "HF_HUB_OFFLINE": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path / "saved"], env=environment)
    assert json.loads(printed) == ids("m aa 2")


def test_a_trainer_step_with_wav2vec2(tmp_path):
    processor = transformers.Wav2Vec2Processor(transformers.Wav2Vec2FeatureExtractor(), Tokenizer().to_transformers())
    noise = np.random.default_rng(0)

    def collate(texts):
        audio = [noise.standard_normal(4000, dtype=np.float32) for _ in texts]
        batch = processor(audio=audio, text=texts, sampling_rate=16000, padding=True, return_tensors="pt")
        return {**batch, "labels": batch["labels"].masked_fill(batch["labels"] == 0, -100)}

    config = transformers.Wav2Vec2Config(
        vocab_size=len(processor.tokenizer), pad_token_id=processor.tokenizer.pad_token_id,
        hidden_size=16, num_hidden_layers=1, num_attention_heads=2, intermediate_size=16,
        conv_dim=(8, 8), conv_kernel=(10, 8), conv_stride=(10, 8), num_conv_pos_embedding_groups=2,
    )  # fmt: skip
    model = transformers.Wav2Vec2ForCTC(config)
    before = model.lm_head.weight.detach().clone()
    arguments = transformers.TrainingArguments(
        tmp_path, max_steps=1, use_cpu=True, remove_unused_columns=False, report_to=[], save_strategy="no"
    )
    trainer = transformers.Trainer(model, arguments, collate, train_dataset=TEXTS, processing_class=processor)
    assert 0 < trainer.train().training_loss < math.inf
    assert not torch.equal(model.lm_head.weight, before)

    trainer.save_model()
    loaded = transformers.Wav2Vec2Processor.from_pretrained(tmp_path)
    assert loaded.batch_decode(loaded(text=TEXTS).input_ids) == ["sa5wat5ddii1 krap3", "maa2"]


def test_a_call_takes_the_language():
    tokenizer = Tokenizer(lang="th").to_transformers()
    thai, lao = (Tokenizer().encode("25", lang=lang) for lang in ("th", "lo"))
    assert thai != lao
    assert tokenizer("25").input_ids == thai
    assert tokenizer("25", lang="lo").input_ids == tokenizer.encode("25", lang="lo_la") == lao
    assert tokenizer.convert_tokens_to_ids(tokenizer.tokenize("25", lang="lo")) == lao
    assert tokenizer(["25", "25"], lang="lo").input_ids == [lao, lao]
    both = tokenizer(["25"] * 3, text_target=["25"] * 3, lang=["lo", None, "th"])
    assert both.input_ids == both.labels == [lao, thai, thai]
    processor = transformers.Wav2Vec2Processor(transformers.Wav2Vec2FeatureExtractor(), tokenizer)
    assert processor(text="25", text_kwargs={"lang": "lo"}).input_ids == lao
    for lang in ("en", 0, ["lo"]):
        with pytest.raises(ThaiLaoError, match="lang must"):
            tokenizer(["25", "25"], lang=lang)


@pytest.mark.parametrize(
    ("settings", "text", "expected"),
    [
        ({}, "มา [noise] มา", "m aa 1 | [noise] | m aa 1"),
        ({}, "[noise][noise]มา<unk>", "[noise] | [noise] | m aa 1 | <unk>"),
        ({}, "<s> มา [noise]</s><pad>", "<s> m aa 1 | [noise] </s> <pad>"),
        ({}, "5 [noise] ມາ", "h aa 4 | [noise] | m aa 2"),
        ({"language_tags": True}, "มา [noise] มา ມາ", "<th> m aa 1 | [noise] | m aa 1 | <lo> m aa 2"),
        ({"punctuation": True}, "มา [noise], มา", "m aa 1 | [noise] , | m aa 1"),
        ({"latin": "keep"}, "ok [noise] มา ok", "<unk> | [noise] | m aa 1 | <unk>"),
    ],
)
def test_an_added_token_is_a_word_of_its_own(settings, text, expected):
    tokenizer = ThaiLaoTokenizer(**settings)
    tokenizer.add_tokens(["[noise]"])
    assert tokenizer.convert_ids_to_tokens(tokenizer(text).input_ids) == expected.split()


def test_an_added_token_leaves_subwords_their_boundaries():
    own = Tokenizer().train_subwords(["มา มา ไป"] * 3, size=114)
    tokenizer = own.to_transformers()
    tokenizer.add_tokens(["[noise]"])
    assert tokenizer("มา [noise] ไป").input_ids == [*own.encode("มา"), IDS["|"], len(own), *own.encode("ไป")]
    assert tokenizer.decode(tokenizer("มา [noise] ไป").input_ids) == "maa1 bai1"


@pytest.mark.parametrize("settings", [{}, {"language_tags": True}, {"punctuation": True}])
def test_words_give_the_ids_of_their_text(settings):
    own = Tokenizer(**settings)
    tokenizer = own.to_transformers()
    batch = [["กิน", "ปลา"], ["ມາ", "25", "?"], ["ดี", "ๆ"], ["มา"], []]
    expected = [own.encode(" ".join(words)) for words in batch]
    assert tokenizer(batch, is_split_into_words=True).input_ids == expected
    assert [tokenizer(words, is_split_into_words=True).input_ids for words in batch] == expected
    numbers = tokenizer([["1", "2"], ["3"]], is_split_into_words=True, lang=["lo", "th"]).input_ids
    assert numbers == [own.encode("1 2", lang="lo"), own.encode("3", lang="th")]
