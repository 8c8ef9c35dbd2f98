import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import soundfile


@pytest.fixture
def fleurs_like(datasets, record, tmp_path):
    """As FLEURS is on the hub: `id` numbers the sentence, and the language is a class label."""
    clip = record(tmp_path / "clip.flac").read_bytes()
    features = datasets.Features(
        {
            "id": datasets.Value("int32"),
            "num_samples": datasets.Value("int32"),
            "path": datasets.Value("string"),
            "audio": datasets.Audio(sampling_rate=16_000),
            "transcription": datasets.Value("string"),
            "raw_transcription": datasets.Value("string"),
            "language": datasets.ClassLabel(names=["Thai", "Lao"]),
        }
    )

    def split(*names):
        rows = [
            {"id": 1, "num_samples": 1, "path": "/gone", "audio": {"bytes": clip, "path": f"{name}.flac"}}
            | {"transcription": "", "raw_transcription": "2", "language": 1}
            for name in names
        ]
        return datasets.Dataset(pa.Table.from_pylist(rows, features.arrow_schema))

    return datasets.DatasetDict(train=split("a", "b"), validation=split("c"))


@pytest.fixture
def repository(fleurs_like, source, write):
    for name, split in fleurs_like.items():
        split.to_parquet(source / "lo_la" / f"{name}-00000-of-00001.parquet")
    configs = "".join(
        f"- config_name: {config}\n  data_files:\n"
        + "".join(f"  - split: {name}\n    path: lo_la/{name}-*\n" for name in fleurs_like)
        for config in ("lo_la", "th_th")
    )
    write(source / "README.md", "---", f"configs:\n{configs}---")
    return source


def check(result):
    assert result.splits == {"train": ["a", "b"], "validation": ["c"]}
    assert {(clip.lang, clip.romanized, clip.duration) for clip in result.clips.values()} == {("lo", "soong1", 1.0)}


def test_save_to_disk(fleurs_like, source, prepare):
    fleurs_like.save_to_disk(source)
    check(prepare(source))


def test_parquet(repository, prepare):
    check(prepare(repository / "lo_la"))
    assert prepare(repository / "lo_la/validation-00000-of-00001.parquet").splits == {"validation": ["c"]}


def test_a_copy_of_a_repository(repository, prepare, refusal):
    assert "--config" in refusal(repository)
    check(prepare(repository, "--config", "lo_la"))


@pytest.mark.parametrize("flags", [[], ["--streaming"]])
def test_a_hub_name_goes_through_load_dataset(repository, datasets, monkeypatch, prepare, flags):
    load, calls = datasets.load_dataset, []

    def load_the_local_copy(name, config, **options):
        calls.append((name, config, options["streaming"]))
        return load(str(repository), config, **options)

    monkeypatch.setattr(datasets, "load_dataset", load_the_local_copy)
    check(prepare("someone/speech", "--config", "lo_la", *flags))
    assert calls == [("someone/speech", "lo_la", bool(flags))]
    assert prepare("someone/speech", "--config", "lo_la", "--split", "validation", *flags).splits == {
        "validation": ["c"]
    }


def test_a_hub_that_cannot_be_reached_is_one_sentence(datasets, monkeypatch, refusal):
    def fail(*arguments, **options):
        raise ConnectionError("no route\nto the hub")

    monkeypatch.setattr(datasets, "load_dataset", fail)
    assert refusal("someone/speech").endswith("the Hugging Face hub did not give it (no route to the hub).")


def test_audio_as_arrays_or_paths(datasets, source, record, prepare):
    hum = {"array": (0.3 * np.sin(np.arange(4000) / 5)).tolist(), "sampling_rate": 8000}
    datasets.Dataset.from_dict({"audio": [hum, None], "text": ["มา", "ไป"]}).save_to_disk(source / "arrays")
    record(source / "paths/a.wav")
    datasets.Dataset.from_dict({"file": ["a.wav"], "text": ["ดี"]}).to_parquet(source / "paths/rows.parquet")
    result = prepare(source / "arrays", source / "paths")
    assert [(clip.text, clip.duration) for clip in result.clips.values()] == [("มา", 0.5), ("ดี", 1.0)]
    assert list(result.reasons().values()) == ["missing audio"]


def test_a_prepared_dataset_is_a_source_too(lao, prepare):
    again = prepare(lao)
    for name in ("train-00000.parquet", "test-00000.parquet"):
        assert (again.path / "data" / name).read_bytes() == (lao / "data" / name).read_bytes()


def test_a_damaged_parquet_file_is_named(source, write, refusal):
    assert "corpus/rows.parquet cannot be read" in refusal(write(source / "rows.parquet", "not Parquet"))


@pytest.mark.parametrize("kind", ["bytes", "signed bytes", "samples"])
def test_parquet_with_raw_audio(source, tmp_path, record, prepare, kind):
    path = record(tmp_path / "a.flac", hertz=(300,))
    columns = {
        "bytes": {"payload": [path.read_bytes()]},
        "signed bytes": {"audio_bytes": [np.frombuffer(path.read_bytes(), np.int8)]},
        "samples": {"speech": [soundfile.read(path)[0]], "sampling_rate": [16_000]},
    }
    source.mkdir()
    pq.write_table(pa.table({"text": ["มา"], **columns[kind]}), source / "train.parquet")
    assert prepare(source).heard == {"มา": (300, 1)}


def test_the_cause_behind_an_error_of_datasets_is_shown(datasets, monkeypatch, refusal):
    def fail(*arguments, **options):
        raise datasets.exceptions.DatasetGenerationError("An error occurred") from OSError("the disk is gone")

    monkeypatch.setattr(datasets, "load_dataset", fail)
    assert "An error occurred: the disk is gone" in refusal("someone/speech")


def test_a_card_chooses_the_files_of_an_audio_folder(datasets, source, numbered, write, prepare):
    numbered("north/a/0.wav", "north/b/0.wav", "south/0.wav")
    for folder, text in (("north/a", "มา"), ("north/b", "ไป"), ("south", "ดี")):
        write(source / folder / "metadata.csv", "file_name,text", f"0.wav,{text}")
    north = (
        "- config_name: north\n  data_files:\n  - {split: train, path: north/a/*}\n  - {split: test, path: north/b/*}"
    )
    write(source / "README.md", "---", "configs:", north, "- config_name: south\n  data_files: south/*", "---")
    assert prepare(source, "--config", "north").split_of == {"มา": "train", "ไป": "test"}
