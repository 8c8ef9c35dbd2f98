"""Rows that were held out never reach training unasked."""

import json

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from thailao_recipes.data.sources.split_names import split_in

TEXTS = [f"{who}กิน{what}" for who in ("แม่", "พ่อ") for what in ("ข้าว", "ปลา", "ไก่")]
FILES = [f"u{number}.wav" for number in range(6)]


@pytest.fixture
def folders(source, numbered, write):
    def make(*names):
        size = len(TEXTS) // len(names)
        for position, name in enumerate(names):
            numbers = range(position * size, (position + 1) * size)
            numbered(*(f"{name}/{FILES[number]}" for number in numbers))
            write(source / name / "metadata.csv", "file,text", *(f"{FILES[n]},{TEXTS[n]}" for n in numbers))

    return make


def trained_on(result):
    return sorted(text for text, split in result.split_of.items() if split == "train")


def test_names():
    names = {
        "testset": "test",
        "DevSet": "validation",
        "held-out": "test",
        "ชุดทดสอบ": "test",
        "train_dev": "validation",
    }
    names |= {"contest": "", "train_test_split": "", "train_nodev": "train", "validated": "", "eval92": "eval"}
    assert {name: split_in([name]) for name in names} == names


@pytest.mark.parametrize(
    ("names", "splits"),
    [
        (("train", "eval"), ["train", "validation"]),
        (("train", "dev", "eval"), ["train", "validation", "test"]),
        (("trainset", "eval", "testset"), ["train", "validation", "test"]),
    ],
)
def test_eval_is_the_split_that_is_lacking(folders, source, prepare, names, splits):
    folders(*names)
    assert list(prepare(source).splits) == splits


@pytest.mark.parametrize("names", [("train", "blind"), ("main", "benchmark")])
def test_an_unknown_folder_stops_the_run(folders, source, prepare, refusal, names):
    folders(*names)
    assert f"--split-map '{names[1]}=test'" in refusal(source)
    assert not set(trained_on(prepare(source, "--split-map", f"{names[1]}=test"))) & set(TEXTS[3:])
    assert len(prepare(source, "--resplit").clips) == 6


def test_the_names_of_several_sources(folders, source, prepare, refusal):
    folders("train", "test_clean", "blind")
    assert trained_on(prepare(source / "train", source / "test_clean")) == sorted(TEXTS[:2])
    assert "--split-map" in refusal(source / "train", source / "blind")


@pytest.mark.parametrize(
    ("column", "kept", "held"),
    [("split", "ฝึก", "ทดสอบ"), ("usage", "Training", "PrivateTest"), ("part", "train", "dev"), ("is_test", "0", "1")],
)
def test_a_column_of_any_name(source, numbered, write, prepare, column, kept, held):
    numbered(*FILES)
    rows = [f"{FILES[n]},{TEXTS[n]},{kept if n < 2 else held}" for n in range(6)]
    write(source / "metadata.csv", f"file,text,{column}", *rows)
    result = prepare(source)
    assert (len(result.clips), trained_on(result)) == (6, sorted(TEXTS[:2]))


def test_many_unknown_values_stop_the_run_and_one_is_skipped(source, numbered, write, prepare, refusal):
    numbered(*FILES)
    for values in ("train train train train train tset", "A A A B B B"):
        write(
            source / "metadata.csv", "file,text,split", *map(",".join, zip(FILES, TEXTS, values.split(), strict=True))
        )
        if "tset" in values:
            assert prepare(source).reasons() == {"u5": "unknown split"}
    assert "'A' and 'B'" in refusal(source)
    assert trained_on(prepare(source, "--split-map", "A=train", "--split-map", "b=dev")) == sorted(TEXTS[:3])


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("testing_list.txt", FILES[1:]),
        ("test_list.txt", [f"{name} s1" for name in FILES[1:]]),
        ("test_ids.json", [json.dumps(FILES[1:])]),
        ("splits.json", [json.dumps({"seed": 1, "train": FILES[:1], "test": FILES[1:]}, indent=1)]),
        ("splits.json", [json.dumps(dict.fromkeys(FILES, "test") | {FILES[0]: "train"})]),
        ("partition.txt", [f"{FILES[0]} train", *(f"{name} test" for name in FILES[1:])]),
        ("info.csv", ["file,usage", f"{FILES[0]},train", *(f"{name},test" for name in FILES[1:])]),
        ("splits/test.csv", ["file,text", *map(",".join, zip(FILES[1:], TEXTS[1:], strict=True))]),
        ("splits/test.ids", [name[:2] for name in FILES[1:]]),
        ("splits.csv", ["file,set", *(f"{name},test" for name in FILES[1:])]),
        ("test.csv", ["file,text", *map(",".join, zip(FILES[1:], TEXTS[1:], strict=True))]),
    ],
)
def test_held_out_rows_that_another_file_names(source, numbered, write, prepare, name, lines):
    numbered(*FILES)
    write(source / "metadata.csv", "file,text", *map(",".join, zip(FILES, TEXTS, strict=True)))
    write(source / name, *lines)
    result = prepare(source)
    assert (len(result.clips), trained_on(result)) == (6, TEXTS[:1])


def test_xtts_lists(source, numbered, write, prepare):
    numbered("wavs/0.wav", "wavs/1.wav")
    header = "audio_file|text|speaker_name"
    tables = [
        write(source / f"metadata_{name}.csv", header, f"wavs/{n}.wav|{TEXTS[n]}|som")
        for n, name in enumerate(("train", "eval"))
    ]
    assert prepare(*tables).splits == prepare(source).splits == {"train": ["0"], "validation": ["1"]}


def test_splits_as_keys_sheets_and_prefixes(source, numbered, write, prepare, refusal):
    numbered("train_0.wav", "test_1.wav", "a.wav", "b.wav")
    expected = {"มา": "train", "ไป": "test"}
    assert prepare(write(source / "a.csv", "file,text", "train_0.wav,มา", "test_1.wav,ไป")).split_of == expected
    keyed = {"train": [{"file": "a.wav", "text": "มา"}], "test": [{"file": "b.wav", "text": "ไป"}]}
    assert prepare(write(source / "a.json", json.dumps(keyed))).split_of == expected
    book = openpyxl.Workbook()
    for name, row in (("train", ["a.wav", "มา"]), ("blind", ["b.wav", "ไป"])):
        sheet = book.create_sheet(name)
        sheet.append(["file", "text"])
        sheet.append(row)
    book.save(source / "a.xlsx")
    assert "--split-map" in refusal(source / "a.xlsx")
    assert prepare(source / "a.xlsx", "--split-map", "blind=test").split_of == expected


def test_each_split_in_another_kind_of_table(source, numbered, write, prepare):
    numbered("a.wav", "b.wav")
    pq.write_table(pa.table({"file": ["a.wav"], "text": ["มา"]}), source / "train.parquet")
    write(source / "train.csv", "file,text", "a.wav,มา")
    write(source / "devtest.csv", "file,text", "b.wav,ไป")
    result = prepare(source)
    assert (result.split_of, result.reasons()) == ({"มา": "train", "ไป": "test"}, {})
