import csv
import itertools
from pathlib import Path
from typing import NamedTuple

import pytest

from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.data.synthetic import prepare_synthetic


class Prepared(NamedTuple):
    path: Path
    out: str
    err: str

    @property
    def clips(self):
        dataset = PreparedDataset(self.path)
        return {clip.id: clip for split in dataset.splits for clip in dataset.clips(split)}

    @property
    def splits(self):
        dataset = PreparedDataset(self.path)
        return {split: [clip.id for clip in dataset.clips(split)] for split in dataset.splits}

    @property
    def texts(self):
        return {name: clip.text for name, clip in self.clips.items()}

    def table(self, name):
        with (self.path / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def reasons(self, name="skipped"):
        return {row["id"]: row["reason"] for row in self.table(name)}


@pytest.fixture
def write():
    def write(path, *lines, encoding="utf-8"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes("".join(f"{line}\n" for line in lines).encode(encoding))
        return path

    return write


@pytest.fixture
def source(tmp_path):
    return tmp_path / "corpus"


@pytest.fixture
def prepare(cli, tmp_path):
    numbers = itertools.count()

    def run(*arguments):
        out = tmp_path / f"out{next(numbers)}"
        result = cli("prepare", "--jobs", 1, *arguments, "--out", out)
        assert result.status == 0, result.err
        return Prepared(out, result.out, result.err)

    return run


@pytest.fixture
def refusal(cli, tmp_path):
    def run(*arguments):
        result = cli("prepare", "--jobs", 1, *arguments, "--out", tmp_path / "refused")
        assert result.status == 1
        assert not list(tmp_path.glob("*refused*"))
        return result.err.splitlines()[-1]

    return run


@pytest.fixture
def datasets(monkeypatch, tmp_path):
    """The library, offline and with a cache of its own."""
    import datasets

    monkeypatch.setattr(datasets.config, "HF_HUB_OFFLINE", True)
    monkeypatch.setattr(datasets.config, "HF_DATASETS_CACHE", tmp_path / "cache")
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    return datasets


@pytest.fixture(scope="session")
def lao(tmp_path_factory):
    return prepare_synthetic(tmp_path_factory.mktemp("synthetic"), "lo")
