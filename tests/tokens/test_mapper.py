import os
import subprocess
import sys

import pytest
from datasets import Dataset
from datasets.fingerprint import Hasher

from thailao import Tokenizer
from thailao.errors import ThaiLaoError

ROWS = {"text": ["สวัสดีครับ", "ສະບາຍດີ", "7", "7"], "lang": ["th", None, "th_th", "Lao"]}
ROMANIZED = ["sa5wat5ddii1 krap3", "sa2bbaai1ddii1", "zeat5", "zeat2"]


@pytest.mark.parametrize("options", [{}, {"batched": True}, {"num_proc": 2}])
def test_map(options):
    mapped = Dataset.from_dict(ROWS).map(Tokenizer().mapper(), **options)
    assert Tokenizer().decode_batch(mapped["input_ids"]) == ROMANIZED


@pytest.mark.parametrize("batched", [False, True])
def test_streaming_with_other_column_names(batched):
    stream = Dataset.from_dict({"sentence": ROWS["text"][:2]}).to_iterable_dataset()
    mapped = stream.map(Tokenizer().mapper("sentence", ids_column="labels"), batched=batched)
    assert Tokenizer().decode_batch(row["labels"] for row in mapped) == ROMANIZED[:2]


def test_a_second_map_comes_from_the_cache(tmp_path, monkeypatch):
    Dataset.from_dict(ROWS).save_to_disk(tmp_path)
    first = Dataset.load_from_disk(tmp_path).map(Tokenizer().mapper())
    monkeypatch.setattr("thailao.tokens.encoding.word_writer", None)
    assert Dataset.load_from_disk(tmp_path).map(Tokenizer().mapper()).cache_files == first.cache_files != []


def test_the_fingerprint_is_the_same_in_another_process():
    tokenizer = Tokenizer(lexicon={"มา": "maa2", "ไป": "bai2"})
    tokenizer.encode("มา")
    script = (
        "from datasets.fingerprint import Hasher; import thailao;"
        "print(Hasher.hash(thailao.Tokenizer(lexicon={'ไป': 'bai2', 'มา': 'maa2'}).mapper()))"
    )
    other = subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": "7"}, text=True)
    assert (
        other.strip()
        == Hasher.hash(tokenizer.mapper())
        == Hasher.hash(Tokenizer.from_dict(tokenizer.to_dict()).mapper())
    )


def test_the_fingerprint_follows_settings_lexicon_columns_and_version(monkeypatch):
    options = [{}, {"tones": "none"}, {"latin": "drop"}, {"lexicon": {"มา": "maa2"}}, {"lexicon": {"มา": "maa3"}}]
    prints = [Hasher.hash(Tokenizer(**each).mapper()) for each in options]
    prints.append(Hasher.hash(Tokenizer().mapper("sentence")))
    monkeypatch.setattr("thailao.tokens.storage.VERSION", "99")
    prints.append(Hasher.hash(Tokenizer().mapper()))
    assert len(set(prints)) == 7


@pytest.mark.parametrize(("row", "message"), [({"sentence": "มา"}, "one of sentence"), ({"text": None}, "not text")])
def test_mistakes_are_named(row, message):
    with pytest.raises(ThaiLaoError, match=message):
        Tokenizer().mapper()(row)


@pytest.mark.parametrize("batched", [False, True])
@pytest.mark.parametrize("streaming", [False, True])
@pytest.mark.parametrize("format_name", [None, "numpy", "torch", "arrow", "pandas"])
@pytest.mark.parametrize("class_label", [False, True])
def test_every_format_gives_the_tokenizers_ids(batched, streaming, format_name, class_label):
    dataset = Dataset.from_dict({"text": [*ROWS["text"], ""], "lang": [*ROWS["lang"], "th"]})
    names = []
    if class_label:
        # `datasets` cannot put a column of numbers and nulls together again from pandas rows.
        dataset = dataset.class_encode_column("lang", include_nulls=format_name == "pandas")
        if streaming or format_name not in (None, "arrow"):
            names = dataset.features["lang"].names
    if streaming:
        dataset = dataset.to_iterable_dataset()
    mapped = dataset.with_format(format_name).map(Tokenizer().mapper(lang_names=names), batched=batched)
    rows = list(mapped.with_format(None))
    assert Tokenizer().decode_batch(row["input_ids"] for row in rows) == [*ROMANIZED, ""]
    assert [row["text"] for row in rows] == [*ROWS["text"], ""]


def test_a_class_label_survives_selecting_renaming_and_saving(tmp_path):
    dataset = Dataset.from_dict(ROWS).class_encode_column("lang").rename_column("lang", "locale")
    dataset.save_to_disk(tmp_path)
    for rows in (dataset, Dataset.load_from_disk(tmp_path)):
        mapped = rows.select([3, 2]).map(Tokenizer().mapper(lang_column="locale"))
        assert Tokenizer().decode_batch(mapped["input_ids"]) == ["zeat2", "zeat5"]


def test_a_number_for_a_language_is_refused_only_where_the_script_cannot_tell():
    mapper = Tokenizer(lang="th").mapper()
    assert mapper({"text": "ມາ", "lang": 0}) == {"input_ids": Tokenizer().encode("ມາ")}
    with pytest.raises(ThaiLaoError, match="lang_names"):
        mapper({"text": "7", "lang": 0})
