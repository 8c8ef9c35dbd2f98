"""The saved language model, and a recognizer's export."""

import json
import math
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from thailao import ThaiLaoError, romanize
from thailao.reader import Reader
from thailao.scheme.inventory import ONSETS_OF
from thailao_recipes.asr import Recognizer
from thailao_recipes.asr.decoding import ngram_counts, stored_text
from thailao_recipes.asr.decoding.ngram import EDGE, LanguageModel
from thailao_recipes.asr.decoding.ngram_counts import NgramCounts
from thailao_recipes.asr.models.checkpoint import RecognizerMetadata, count_language_model
from thailao_recipes.spell.vocabulary import WordCounts, runs_of
from thailao_recipes.training.checkpoints import Checkpoint, write_tensors

STORED = Path(__file__).parents[1] / "released/format-1"
SENTENCES = [
    ("ຂ້ອຍມາ", "kooi4 maa2"),
    ("ຂ້ອຍມາ", "kooi4 maa2"),
    ("ຂ້ອຍມາກິນປາ", "kooi4 maa2 gin1 baa1"),
    ("ໝາກິນປາ", "maa1 gin1 baa1"),
    ("ຊ້າງໃຫຍ່ຢ້ານແມວ", "saang3 njai5 jaan3 maeu2"),
]
READINGS = [romanized for _, romanized in SENTENCES]
KOOI, MAA, GIN, SAANG, NJAI = (
    ("k", "oo", "i", "4"),
    ("m", "aa", "", "2"),
    ("g", "i", "n", "1"),
    ("s", "aa", "ng", "3"),
    ("nj", "a", "i", "5"),
)
QUESTIONS = [((EDGE,), KOOI), ((KOOI, MAA), GIN), ((KOOI, MAA), EDGE), ((MAA,), ("g",)), ((EDGE, SAANG), NJAI)]


@pytest.fixture
def trained(tmp_path):
    """A training folder with local paths, logs, a first stage and sentences that are not yet counted."""
    folder = shutil.copytree(STORED / "recognizer", tmp_path / "trained")
    old = RecognizerMetadata.read(folder)
    architecture = old.architecture | {"_name_or_path": "/home/kham/random-whisper"}
    RecognizerMetadata(architecture, "lo", old.taught, {"lo": iter(SENTENCES)}, {}).write(folder)
    for name in ("config.yaml", "README.md"):
        text = (folder / name).read_text(encoding="utf-8").replace("random-whisper", "/home/kham/random-whisper")
        text = text.replace("lao: dataset", "lao: kham/data").replace("init: null", "init: kham/first")
        (folder / name).write_text(text.replace("texts: []", "texts: [kham.txt]"), encoding="utf-8")
    for name in ("logs/events", "pretrain/model.safetensors", "notes.json"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("kham")
    return folder


def chances(model, **options):
    language_model = Recognizer(model, **options).decoder_for("lo").beam.model
    return [language_model.log_chance(history[1 - language_model.order :], start) for history, start in QUESTIONS]


def test_kneser_ney_by_hand():
    model = LanguageModel("lo", transcripts=["kooi4 maa2", "kooi4 maa2", "maa2", "kooi4 gin1"], order=2)
    alone = math.exp(LanguageModel("lo").log_chance((), MAA))
    # Six different pairs, of which two end in maa2; four different second halves.
    unigram = (2 - 0.8 + 0.8 * 4 * alone) / 6
    bigram = (1 - 0.8 + 0.8 * 2 * unigram) / 2
    after_kooi = math.exp(LanguageModel("lo").log_chance((KOOI,), MAA))
    assert math.exp(model.log_chance((KOOI,), MAA)) == pytest.approx(0.8 * bigram + 0.2 * after_kooi)


def test_counting_in_parts_or_at_a_higher_order_changes_nothing(monkeypatch):
    whole = NgramCounts.of_readings(READINGS, "lo", 3)
    monkeypatch.setattr(ngram_counts, "_SYLLABLES_AT_ONCE", 3)
    parts = NgramCounts.of_readings(READINGS, "lo", 6).with_order(3)
    assert np.array_equal(parts.ngrams, whole.ngrams)
    assert np.array_equal(parts.counts, whole.counts)
    assert whole.counts.sum() == 13 + 4


def test_words_that_were_met_before_count_as_if_they_were_read():
    texts = ["ຂ້ອຍມາກິນປາ", "ຂ້ອຍກິນປາ", "ຂ້ອຍ ມາ.", "ຂ້ອຍ, ມາ", "ຂ້ອຍ ok ກິນ", "ໝາກິນປາ 2 ໂຕ", "ຫມາກິນ", "ມາໆ", "ໂຕສອງ"]
    counted = stored_text.words_of([[(text, romanize(text)) for text in texts]], "lo", None)
    assert counted == WordCounts.of(runs_of([Reader("lo", latin="keep").words(text) for text in texts], "lo"))
    assert counted.followers["ຂ້ອຍ"] == {"ມາ": 2, "ກິນ": 1}


def test_the_language_model_is_counted_once(trained, monkeypatch):
    expected = LanguageModel("lo", transcripts=READINGS, readings=["peaa1laa1"])
    count_language_model(trained)
    monkeypatch.setattr(stored_text.StoredText, "__iter__", None)
    assert chances(trained) == pytest.approx([expected.log_chance(*question) for question in QUESTIONS], abs=1e-3)
    assert chances(trained, settings=["order=2"]) != chances(trained)
    assert Recognizer(trained).decoder_for("lo").speller.spell("saang3 njai5") == "ຊ້າງໃຫຍ່"


def test_stale_or_damaged_counts_are_made_again(trained):
    before = chances(trained)
    (trained / "language_model/transcripts-lo-ngrams.npz").write_bytes(b"PK\x03\x04")
    assert chances(trained) == before
    old = RecognizerMetadata.read(trained)
    RecognizerMetadata(old.architecture, "lo", old.taught, {"lo": SENTENCES[:1]}, {}).write(trained)
    assert chances(trained)[-1] < before[-1] - 2
    (trained / "sentences/transcripts-lo.jsonl").write_text("")
    with pytest.raises(ThaiLaoError, match="damaged"):
        chances(trained, settings=["order=4"])


def test_a_language_with_no_sentences_has_only_the_lexicon(trained):
    old = RecognizerMetadata.read(trained)
    RecognizerMetadata(old.architecture, "lo", old.taught, {"lo": iter(())}, {}).write(trained)
    count_language_model(trained)
    assert chances(trained) == pytest.approx([LanguageModel("lo").log_chance(*asked) for asked in QUESTIONS], abs=1e-3)
    assert RecognizerMetadata.read(trained).transcripts["lo"].words(None).words == {}


def test_an_export_holds_nothing_private_and_gives_the_same_output(cli, trained, tmp_path):
    out = tmp_path / "out"
    result = cli("export", trained, "--format", "hub", "--out", out, "--score-on", STORED / "dataset")
    assert "--min-count 2" in result.err
    files = {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*") if path.is_file()}
    assert sorted(files) == [
        *("README.md", "checkpoint.json", "config.yaml"),
        *("language_model/transcripts-lo-ngrams.npz", "language_model/transcripts-lo-words.npz"),
        *("model.safetensors", "recognizer.json", "thailao_tokenizer.json"),
    ]
    names = np.load(out / "language_model/transcripts-lo-words.npz")["names"].tobytes()
    for secret in ("kham", "holds the training transcripts", *(part for sentence in SENTENCES for part in sentence)):
        assert not any(secret.encode() in content for content in (*files.values(), names))
    assert all(words == sorted(words) for words in json.loads(names))
    assert all(part in files["README.md"].decode() for part in ("## Validation", "## Test", "errors in"))
    assert chances(out) == chances(trained)
    assert chances(out, settings=["order=2"]) == chances(trained, settings=["order=2"])
    with pytest.raises(ThaiLaoError, match="cannot be raised"):
        chances(out, settings=["order=4"])
    shutil.rmtree(out / "language_model")
    with pytest.raises(ThaiLaoError, match="missing or damaged"):
        chances(out)


def test_min_count_leaves_out_what_one_sentence_has(cli, trained, tmp_path):
    result = cli("export", trained, "--format", "hub", "--out", tmp_path / "out", "--min-count", 2)
    assert (result.status, result.err) == (0, "")
    text = RecognizerMetadata.read(tmp_path / "out").transcripts["lo"]
    ngrams = text.ngrams(3)
    rare = ngrams.ngrams[ngrams.counts == 1]
    assert not (rare[:, 0].astype(bool) & rare[:, -1].astype(bool)).any()
    for order in (2, 3):
        model = LanguageModel("lo", transcripts=ngrams, order=order)
        starts = [EDGE, *((onset,) for onset in ONSETS_OF["lo"])]
        assert sum(math.exp(model.log_chance((EDGE,), start)) for start in starts) == pytest.approx(1)
    assert {word for word, _ in text.words(None).words} == {"ຂ້ອຍ", "ມາ", "ກິນ", "ປາ"}
    pruned, whole = chances(tmp_path / "out"), chances(trained)
    assert pruned[0] == pytest.approx(whole[0], abs=0.05)
    assert pruned[-1] < whole[-1] - 1


def test_text_joins_an_export_for_good(cli, trained, tmp_path):
    text = tmp_path / "news.txt"
    text.write_text("ຂ້ອຍມາກິນເຂົ້າ\n", encoding="utf-8")
    assert cli("export", trained, "--format", "hub", "--out", tmp_path / "out", "--text", text).status == 0
    assert chances(tmp_path / "out") == chances(trained, texts=[text]) != chances(trained)


def test_an_export_replaces_only_an_earlier_export(cli, trained, tmp_path):
    def export(out, *flags):
        return cli("export", trained, "--format", "hub", "--out", out, *flags)

    assert export(tmp_path / "out").status == 0
    assert "--overwrite" in export(tmp_path / "out").err
    assert export(tmp_path / "out", "--overwrite").status == 0
    (tmp_path / "out/.git").mkdir()
    assert "holds other files" in export(tmp_path / "out", "--overwrite").err
    assert "would delete the model" in export(trained, "--overwrite").err
    assert "--format hub" in cli("export", trained, "--format", "kaldi", "--out", tmp_path / "kaldi").err


@pytest.mark.parametrize(("umask", "mode"), [(0o022, 0o644), (0o007, 0o660)])
def test_weights_follow_the_umask(trained, tmp_path, umask, mode):
    before = os.umask(umask)
    try:
        write_tensors(tmp_path / "model.safetensors", Checkpoint.open(trained).weights())
    finally:
        os.umask(before)
    assert (tmp_path / "model.safetensors").stat().st_mode & 0o777 == mode
