import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import torch
from safetensors.torch import load_file

from thailao.errors import ThaiLaoError
from thailao.reader import Reader
from thailao_recipes.asr.evaluation.written import describe_reading, read_written
from thailao_recipes.asr.pretrained_recognizer import PretrainedRecognizer
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.scoring.error_rates import count_errors


def noise(seconds):
    return np.random.default_rng(round(seconds * 100)).normal(0, 0.1, round(seconds * 16_000)).astype(np.float32)


def texts_of(recognizer, recordings, lang):
    return [answer.text for answer in recognizer.transcribe(recordings, lang)[0]]


@pytest.mark.parametrize(
    ("thai", "lao"), [("ช้าง", "ຊ້າງ"), ("ขอบใจ", "ຂອບໃຈ"), ("ปลา", "ປາ"), ("นก", "ນົກ"), ("เข้า", "ເຂົ້າ"), ("พ่อ", "ພໍ່")]
)
def test_lao_speech_in_thai_letters_is_read_as_a_lao_would(thai, lao):
    answer = read_written(thai, "lo")
    assert answer.hypothesis.syllables == read_written(lao, "lo").hypothesis.syllables
    assert answer.hypothesis.letters == thai


def test_what_was_not_read_as_it_stands_is_said():
    script, latin, unread = describe_reading([read_written("ມາ นก 你好 hello", "lo")])
    assert script.endswith("1 of 5.")
    assert latin.endswith("2 of 5.")
    assert "你好" in unread
    assert describe_reading([read_written("ມາ.", "lo")]) == []


@pytest.mark.parametrize(("written", "errors"), [("ມາ ກິນ", 0), ("ມາ 你好", 1), ("ມາ ກິນ 你好", 1), ("", 2)])
def test_what_has_no_reading_is_an_error(written, errors):
    said, heard = (read_written(text, "lo").hypothesis.syllables for text in ("ມາກິນ", written))
    counts = count_errors(said, heard)
    assert counts["syllables"] == counts["tones"] == (errors, 2)


def test_a_loop_is_capped_by_the_length_of_its_own_clip(outside_recognizers):
    recognizer = PretrainedRecognizer(outside_recognizers / "whisper")
    answers, remarks = recognizer.transcribe([noise(1.0), noise(0.2), noise(5.0)], "th")
    long, short, cut = (len(answer.hypothesis.syllables) for answer in answers)
    assert (long, short) == (12 + 25, 12 + 5)
    assert cut > 64  # so it was heard in pieces, each within the model's window
    assert remarks[-1].endswith("3 of 3.")


@pytest.mark.parametrize("kind", ["whisper", "ctc"])
def test_a_transcript_does_not_depend_on_the_batch(outside_recognizers, kind):
    recognizer = PretrainedRecognizer(outside_recognizers / kind)
    recordings = [noise(0.8), noise(0.4)]
    together = texts_of(recognizer, recordings, "lo")
    assert all(together)
    assert together == [texts_of(recognizer, [samples], "lo")[0] for samples in recordings]


def test_a_ctc_model_with_adapters_writes_the_language_that_is_asked_for(outside_recognizers):
    recognizer = PretrainedRecognizer(outside_recognizers / "ctc")
    for lang, letters in (("lo", "ມາ"), ("th", "มา")):
        assert set() < set(texts_of(recognizer, [noise(1.0)], lang)[0]) - {" "} <= set(letters)


def test_audio_that_was_heard_before_needs_no_model(outside_recognizers, tmp_path):
    first, second = (PretrainedRecognizer(outside_recognizers / "whisper", cache=tmp_path) for _ in range(2))
    assert texts_of(first, [noise(0.3)], "th") == texts_of(second, [noise(0.3)], "th")
    assert "_network" not in vars(second)
    texts_of(second, [noise(0.3)], "lo")
    assert "_network" in vars(second)


def test_evaluate_scores_it_on_a_dataset(cli, outside_recognizers, tmp_path, monkeypatch):
    monkeypatch.setenv("THAILAO_CACHE", str(tmp_path / "cache"))
    command = ["evaluate", outside_recognizers / "ctc", Path(__file__).parents[1] / "released/format-1/dataset"]
    result = cli(*command, "--split", "train", "--every", 2, "--json", "--out", tmp_path / "out")
    assert result.status == 0, result.err
    rows = [json.loads(line) for line in (tmp_path / "out" / "clips.jsonl").read_text().splitlines()]
    assert len(rows) == json.loads(result.out)["clips"] == len(PreparedDataset(command[2]).clips("train")[::2])
    assert all(set() < set(row["heard"]) <= set("ມາໍ") for row in rows)  # A lone ມ is read by its name.
    assert "--tones-of is for scoring a voice" in cli(*command, "--tones-of", "scheme").err


def test_the_users_lexicon_reads_what_was_written():
    reader = Reader("lo", {"ມາ": "kaa1"})
    assert list(map(str, read_written("ມາ", "lo", reader).hypothesis.syllables)) == ["kaa1"]


def test_pickled_weights_and_other_models_are_refused(outside_recognizers, pretrained, tmp_path):
    pickled = shutil.copytree(outside_recognizers / "whisper", tmp_path / "pickled")
    torch.save(load_file(pickled / "model.safetensors"), pickled / "pytorch_model.bin")
    (pickled / "model.safetensors").unlink()
    for model, cause in ((pickled, "safetensors"), (pretrained / "w2v-bert", "neither"), (tmp_path, "config.json")):
        with pytest.raises(ThaiLaoError, match=cause):
            PretrainedRecognizer(model).transcribe([noise(0.3)], "th")
