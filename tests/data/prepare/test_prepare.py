"""What a prepared dataset holds, and what is listed instead."""

import io
import json
import shutil

import pytest
import soundfile

from thailao import Tokenizer
from thailao.errors import ThaiLaoError
from thailao_recipes.data.prepared import PreparedDataset


def test_plain_datasets_opens_it(lao, datasets):
    opened = datasets.load_dataset(str(lao))
    assert opened.num_rows == {"train": 60, "validation": 8, "test": 8}
    train = opened["train"]
    assert train.column_names == ["id", "audio", "text", "lang", "romanized", "input_ids", "speaker", "duration"]
    assert train.features["audio"] == datasets.Audio(sampling_rate=16_000)
    for row in train.cast_column("audio", datasets.Audio(decode=False)):
        samples, rate = soundfile.read(io.BytesIO(row["audio"]["bytes"]))
        assert (rate, samples.shape) == (16_000, (round(row["duration"] * rate),))
        assert row["input_ids"] == Tokenizer().encode(row["text"])
        assert Tokenizer().decode(row["input_ids"]) == row["romanized"]


def test_datasets_does_not_serve_a_replaced_dataset_from_its_cache(source, tmp_path, write, cli, datasets):
    for text in ("มา", "ไป"):
        cli("prepare", write(source / "a.txt", text), "--out", tmp_path / "out", "--overwrite", "--jobs", 1)
        row = datasets.load_dataset(str(tmp_path / "out"))["train"][0]
        assert (row["text"], row["audio"]) == (text, None)


def test_every_row_is_kept_or_listed(source, record, write, prepare):
    for name in ("good", "untold", "marks", "foreign", "noise"):
        record(source / f"{name}.wav")
    record(source / "brief.wav", seconds=0.1)
    record(source / "long.wav", seconds=6)
    record(source / "silent.wav", hertz=(0,))
    (source / "empty.wav").touch()
    (source / "broken.mp3").write_bytes(b"not audio " * 100)
    (source / "folder.wav").mkdir()
    rows = [
        ("good.wav,มา", None),
        ("good.wav,ไป", "duplicate ID"),
        ("untold.wav,", "empty text"),
        ("marks.wav,?!", "empty text"),
        ("foreign.wav,มา 你好", "unreadable text"),
        ("noise.wav,มา <unk>", "missing speech"),
        ("brief.wav,แม่กินข้าว", "too short"),
        ("long.wav,มา", "too long"),
        ("silent.wav,มา", "empty audio"),
        ("empty.wav,มา", "empty audio"),
        ("broken.mp3,มา", "broken audio"),
        ("folder.wav,มา", "missing audio"),
        ("gone.wav,มา", "missing audio"),
        (f"{'x' * 5000}.wav,มา", "missing audio"),
        (",มา", "missing audio"),
    ]
    write(source / "metadata.csv", "file_name,text", *(line for line, _ in rows))
    result = prepare(source, "--max-duration", 5)
    assert result.texts == {"good": "มา"}
    assert [(row["origin"], row["reason"]) for row in result.table("skipped")] == [
        (f"corpus/metadata.csv line {number}", reason) for number, (_, reason) in enumerate(rows, 2) if reason
    ]
    assert "Kept 1 of 15 rows" in result.out


def test_a_file_cut_short_has_its_true_duration_and_a_flag(source, record, write, prepare):
    for name in ("a.wav", "b.mp3"):
        content = record(source / name, seconds=4).read_bytes()
        (source / name).write_bytes(content[: len(content) // 2])
    result = prepare(write(source / "metadata.csv", "file_name,text", "a.wav,มา", "b.mp3,ไป"))
    assert [clip.duration for clip in result.clips.values()] == pytest.approx([2, 2], abs=0.2)
    assert result.reasons("flagged") == {"a": "cut short", "b": "cut short"}


def test_alternatives_are_kept_only_if_the_audio_can_hold_them(source, record, write, prepare):
    record(source / "both.wav", seconds=1.5, hertz=(200, 0, 200))
    record(source / "one.wav")
    record(source / "aside.wav")
    write(source / "metadata.csv", "file_name,text", "both.wav,มา / ไป", "one.wav,มา/ไป", "aside.wav,มา (ไป)")
    result = prepare(source)
    assert result.clips["both"].romanized == "maa1 bai1"
    assert result.reasons() == {"one": "alternatives"}
    assert result.reasons("flagged") == {"both": "alternatives", "aside": "brackets"}
    assert not prepare(source, "--alternatives", "keep").reasons()
    assert list(prepare(source, "--alternatives", "skip").clips) == ["aside"]


def test_the_language_of_text_with_no_script(source, write, prepare):
    rows = ["a,มา,som,", "b,ມາ,noi,", "c,2,som,", "d,2,noi,", "e,2,kham,", "f,2,kham,lo-LA", "g,two,kham,en"]
    write(source / "a.csv", "id,text,speaker,lang", *rows)
    result = prepare(source)
    assert [result.clips[name].romanized for name in "cdf"] == ["soong2", "soong1", "soong1"]
    assert result.reasons() == {"e": "unreadable text", "g": "other language"}
    assert "--lang" in result.table("skipped")[0]["detail"]
    assert result.reasons("flagged") == {"c": "language assumed", "d": "language assumed"}
    assert prepare(source, "--lang", "th").clips["e"].romanized == "soong2"


def test_latin_words_are_flagged_or_skipped(source, write, prepare):
    write(source / "a.csv", "id,text", "a,มา", "b,มี window")
    assert prepare(source).reasons("flagged") == {"b": "Latin word"}
    assert prepare(source, "--latin", "skip").reasons() == {"b": "Latin word"}


def test_the_review_table_works_as_a_lexicon(source, write, prepare):
    write(source / "a.csv", "id,text", "a,มี zorblat", "b,zorblat มา", "c,มา 你好", "d,=มา 你")
    first = prepare(source)
    review = first.table("review")
    assert {row["word"]: row["count"] for row in review}["zorblat"] == "2"
    assert not any(cell.startswith("=") for row in review + first.table("skipped") for cell in row.values())
    unchanged = prepare(source, "--lexicon", first.path / "review.csv")
    assert unchanged.clips == first.clips

    fixes = {"zorblat": "soo1bbaa1", "你好": "nii2haau5"}
    corrected = write(
        source.parent / "fixed.csv", "word,reading", *(f"{row['word']},{fixes.get(row['word'], '')}" for row in review)
    )
    second = prepare(source, "--lexicon", corrected)
    assert [second.clips[name].romanized for name in "ac"] == ["mii1 soo1bbaa1", "maa1 nii2haau5"]
    assert dict(PreparedDataset(second.path).lexicon) == fixes


def test_settings_reach_the_dataset(source, record, write, prepare):
    record(source / "a.wav")
    write(source / "metadata.csv", "file_name,text", "a.wav,ມາ?")
    result = prepare(source, "--sampling-rate", 22_050, "--tones", "language", "--punctuation")
    tokenizer, clip = PreparedDataset(result.path).tokenizer, result.clips["a"]
    assert [tokenizer.tokens[token] for token in clip.input_ids] == ["m", "aa", "lo2", "?"]
    assert len(clip.audio()) == 22_050
    assert prepare(source, "--tokenizer", result.path).clips["a"].input_ids == clip.input_ids


@pytest.mark.parametrize(
    "flags", [("--sampling-rate", 16), ("--max-duration", "nan"), ("--test-share", 1), ("--as-split", "/")]
)
def test_a_bad_setting_is_named(source, write, refusal, flags):
    assert flags[0] in refusal(write(source / "a.txt", "มา"), *flags)


def test_a_newer_format_is_refused(lao, tmp_path):
    copy = shutil.copytree(lao, tmp_path / "copy")
    (copy / "thailao.json").write_text(json.dumps({"format_version": 2}))
    with pytest.raises(ThaiLaoError, match="upgrade thailao"):
        PreparedDataset(copy)
    with pytest.raises(ThaiLaoError, match="not a prepared dataset"):
        PreparedDataset(tmp_path)


def test_audio_is_read_in_any_order(lao):
    clips = PreparedDataset(lao).clips("train")
    for clip in (clips[59], clips[0], clips[33], clips[31]):
        recording = lao.parent / "recordings-lo" / "train" / f"{clip.id}.wav"
        assert (clip.audio() == soundfile.read(recording, dtype="float32")[0]).all()


def test_annotations_are_left_out_and_counted(source, write, prepare):
    write(source / "a.csv", "id,text", "a,SPEAKER_01: มา [noise]", "b,ไป (หัวเราะ) 😀", "c,ดี xxx", "d,นา")
    result = prepare(source)
    assert {name: clip.romanized for name, clip in result.clips.items()} == {"a": "maa1", "b": "bai1", "d": "naa1"}
    assert result.texts["a"] == "มา"
    assert result.reasons() == {"c": "missing speech"}
    assert "other sound 2, speaker label 1, emoji 1, missing speech 1" in result.out
    assert len(prepare(source, "--annotations", "remove-all").clips) == 4
    assert list(prepare(source, "--annotations", "skip").clips) == ["d"]
