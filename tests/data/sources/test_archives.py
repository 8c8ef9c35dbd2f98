"""Corpora in zip and tar archives, read without unpacking."""

import gzip
import io
import json
import tarfile
import zipfile

import pytest

from thailao_recipes.data.prepare import prepare as prepare_dataset

TEXTS = ["มา", "ไป", "ดี"]
HEARD = {text: (200 + 100 * number, 1) for number, text in enumerate(TEXTS)}


@pytest.mark.parametrize("name", ["all.zip", "all.tar", "all.tar.gz"])
def test_a_whole_corpus(source, tmp_path, numbered, write, pack, prepare, name):
    numbered("v1/train/0.wav", "v1/train/1.flac", "v1/test/0.mp3")
    write(source / "v1/train/metadata.csv", "file_name,text", "1.flac,ไป", "0.wav,มา", encoding="cp874")
    write(source / "v1/test/metadata.csv", "file_name,text", "0.mp3,ดี")
    archive = pack(source, tmp_path / "downloads" / name)
    for given in (archive, archive.parent):
        result = prepare(given)
        assert result.heard == HEARD
        assert result.split_of == {"มา": "train", "ไป": "train", "ดี": "test"}


def test_an_archive_for_each_split_with_text_files(source, tmp_path, numbered, write, pack, prepare):
    for path, text in zip(numbered("train/som/1.wav", "train/noi/1.wav", "dev/kham/1.wav"), TEXTS, strict=True):
        write(path.with_suffix(".txt"), text)
    for split in ("train", "dev"):
        pack(source / split, source / f"{split}.zip")
    result = prepare(source)
    assert result.speakers == {"มา": "som", "ไป": "noi", "ดี": "kham"}
    assert result.split_of == {"มา": "train", "ไป": "train", "ดี": "validation"}
    assert prepare(source / "dev.zip").split_of == {"ดี": "validation"}


def test_an_archive_that_was_unpacked_is_not_read_too(source, numbered, write, prepare):
    with zipfile.ZipFile(write(source / "clips.zip"), "w") as archive:
        for path in numbered("clips/0.wav", "clips/1.wav"):
            archive.write(path, f"clips/{path.name}")
    write(source / "metadata.csv", "file_name,text", "0,มา", "1,ไป", "2,ดี")
    result = prepare(source)
    assert result.reasons() == {"2": "missing audio"}
    assert "Unused in corpus: clips.zip" in result.out


def test_thai_names_in_a_zip_from_windows(source, tmp_path, record, write, prepare):
    path = write(source / "audio.zip")
    with zipfile.ZipFile(path, "w") as archive:
        archive.write(record(tmp_path / "a.wav"), "XY.wav")
    path.write_bytes(path.read_bytes().replace(b"XY.wav", "มา.wav".encode("cp874")))
    write(source / "metadata.csv", "file_name,text", "มา.wav,มา")
    assert prepare(source).heard == {"มา": (200, 1)}


@pytest.mark.parametrize("is_packed", [False, True])
def test_gigaspeech2(source, numbered, write, pack, prepare, is_packed):
    numbered("data/th/train/0/4/0-4-1.wav", "data/th/train/1/9/1-9-0.wav", "data/th/test/7/42/7-42-0.wav")
    folder = source / "data/th"
    write(folder / "train_refined.tsv", "1-9-0\tไป", "0-4-1\tมา")
    write(folder / "train_raw.tsv", "0-4-1\tหมา", "1-9-0\tไป")
    write(folder / "test.tsv", "7-42-0\tดี")
    write(source / "data/vi/test.tsv", "7-42-0\txin chào")
    if is_packed:
        pack(folder, folder / "test.tar.gz", "test")
        for shard in "01":
            pack(folder / "train", folder / f"train/{shard}.tar.gz", shard)
    result = prepare(source)
    assert result.heard == HEARD
    assert {split: sorted(names) for split, names in result.splits.items()} == {
        "train": ["0-4-1", "1-9-0"],
        "test": ["7-42-0"],
    }
    assert "data/th/train_raw.tsv, data/vi/" in result.out
    assert prepare(folder / "test.tsv").heard == {"ดี": (400, 1)}


def test_a_compressed_tar_is_not_read_again_for_each_clip(source, record, write, pack, tmp_path, monkeypatch):
    for number in range(12):
        record(source / f"clips/u{number:02}.wav", seconds=2)
    pack(source, source / "clips.tar.gz", "clips")
    write(source / "train.tsv", *(f"u{number:02}\tมา" for number in reversed(range(12))))
    rewinds = []
    rewind = gzip._GzipReader._rewind
    monkeypatch.setattr(gzip._GzipReader, "_rewind", lambda reader: (rewinds.append(1), rewind(reader)))
    assert prepare_dataset([source], tmp_path / "out", jobs=1).kept == 12
    assert len(rewinds) < 4


def test_workers_read_members_themselves(source, numbered, write, pack, tmp_path):
    numbered(*(f"clips/{number}.wav" for number in range(60)))
    pack(source, source / "clips.tar.gz", "clips")
    write(source / "train.csv", "file,text", *(f"{number}.wav,มา" for number in range(60)))
    summaries = [prepare_dataset([source], tmp_path / f"out{jobs}", jobs=jobs) for jobs in (1, 2)]
    assert summaries[0].kept == 60
    assert summaries[0].digest.digest() == summaries[1].digest.digest()


@pytest.mark.parametrize("extension", ["txt", "json"])
def test_webdataset(source, tmp_path, record, prepare, extension):
    source.mkdir()
    for number, (shard, text) in enumerate(zip(("train-000", "train-001", "test-000"), TEXTS, strict=True)):
        label = text if extension == "txt" else json.dumps({"transcript": text, "spk": "som", "snr": 3})
        audio = record(tmp_path / "a.flac", hertz=(200 + 100 * number,)).read_bytes()
        with tarfile.open(source / f"{shard}.tar", "w") as archive:
            for name, content in ((f"k{number}.{extension}", label.encode()), (f"k{number}.flac", audio)):
                member = tarfile.TarInfo(name)
                member.size = len(content)
                archive.addfile(member, io.BytesIO(content))
    result = prepare(source)
    assert result.heard == HEARD
    assert result.splits == {"train": ["k0", "k1"], "test": ["k2"]}
    assert set(result.speakers.values()) == {"" if extension == "txt" else "som"}
    assert "WebDataset" in result.out
    assert list(prepare(source / "test-000.tar").splits) == ["test"]


def test_an_archive_for_each_speaker_and_one_split_that_is_still_packed(source, numbered, write, pack, prepare):
    for path, text in zip(numbered("a/som/1.wav", "b/train/1.wav", "b/test/1.wav"), TEXTS, strict=True):
        write(path.with_suffix(".txt"), text)
    pack(source / "a/som", source / "a/som.zip")
    pack(source / "b/test", source / "b/test.zip")
    assert prepare(source / "a").speakers == {"มา": "som"}
    assert prepare(source / "b").split_of == {"ไป": "train", "ดี": "test"}
