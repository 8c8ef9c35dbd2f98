import csv
import itertools
import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np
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

    @property
    def heard(self):
        """Each text with the pitch and length of its clip, which shows that it labels the right audio."""
        heard = {}
        for clip in self.clips.values():
            samples = clip.audio()
            hertz = np.abs(np.fft.rfft(samples)).argmax() * 16_000 / len(samples)
            heard[clip.text] = round(hertz, -1), round(clip.duration, 1)
        return heard

    @property
    def split_of(self):
        return {self.texts[name]: split for split, names in self.splits.items() for name in names}

    @property
    def speakers(self):
        return {clip.text: clip.speaker for clip in self.clips.values()}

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
    monkeypatch.setattr("huggingface_hub.constants.HF_ASSETS_CACHE", tmp_path / "cache/assets")
    return datasets


@pytest.fixture(scope="session")
def lao(tmp_path_factory):
    return prepare_synthetic(tmp_path_factory.mktemp("synthetic"), "lo")


@pytest.fixture
def talk(source, record):
    """Writes nine seconds of audio, whose thirds hum at 200, 300 and 400 Hz."""
    return lambda name="talk.wav", rate=16_000: record(source / name, 9, (200, 300, 400), rate)


@pytest.fixture
def numbered(source, record):
    """Writes clips whose pitch tells them apart: 200 Hz for the first, then 300, and so on."""
    return lambda *names: [record(source / name, hertz=(200 + 100 * number,)) for number, name in enumerate(names)]


@pytest.fixture
def pack():
    """Moves a folder's files into an archive."""

    def move(folder, archive, inside="."):
        archive.parent.mkdir(parents=True, exist_ok=True)
        base, _, suffix = str(archive).rpartition(".tar" if ".tar" in archive.name else ".zip")
        kind = "zip" if archive.suffix == ".zip" else "gztar" if suffix else "tar"
        shutil.make_archive(base, kind, folder, inside)
        shutil.rmtree(folder / inside)
        return archive

    return move
