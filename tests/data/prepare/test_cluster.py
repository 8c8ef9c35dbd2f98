"""`prepare --scheduler`, on a real Dask scheduler and worker processes at 127.0.0.1."""

import json
import socket
import subprocess
import sys
import tarfile
import time
from contextlib import contextmanager

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from distributed import Client

from thailao.errors import ThaiLaoError
from thailao_recipes.data.prepare import cluster, prepare, shards
from thailao_recipes.data.prepare.segments import ClipReader
from thailao_recipes.data.sources import huggingface
from thailao_recipes.data.synthetic import write_corpus

# The command line's own entry points, with the HTTP servers on loopback too.
LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


@contextmanager
def running(module, *arguments):
    command = [sys.executable, "-m", f"distributed.cli.{module}", *LOOPBACK, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def scheduler(folder):
    file = folder / "scheduler.json"
    with running("dask_scheduler", "--port", 0, "--scheduler-file", file) as process:
        deadline = time.monotonic() + 120
        while not (file.exists() and file.read_text().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        yield json.loads(file.read_text())["address"], process


@contextmanager
def worker(address):
    with Client(address, set_as_default=False) as client:
        before = len(client.nthreads())
        with running("dask_worker", address, "--nthreads", 1, "--no-nanny") as process:
            client.wait_for_workers(before + 1, timeout=120)
            yield process


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with scheduler(tmp_path_factory.mktemp("dask")) as (address, _), worker(address):
        yield address


@pytest.fixture
def recordings(source, monkeypatch):
    monkeypatch.setattr(shards, "SHARD_CLIPS", 5)
    return write_corpus(source, "lo")


@pytest.fixture
def same_as_local(address, tmp_path, monkeypatch):
    """Prepares a source here and on the cluster, where this process may touch no audio."""

    def compare(source, **arguments):
        prepare([source], tmp_path / "local" / "out", jobs=1)
        monkeypatch.setattr(ClipReader, "read", None)
        monkeypatch.setattr(huggingface, "cell_audio", None)
        summary = prepare([source], tmp_path / "cluster" / "out", scheduler=address, **arguments)
        assert contents(tmp_path / "cluster") == contents(tmp_path / "local")
        return summary

    return compare


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_lost_worker_costs_only_its_share(address, recordings, same_as_local):
    with worker(address) as second:
        summary = same_as_local(recordings, progress=lambda summary, rows: second.kill())
        assert second.wait(timeout=10) != 0
    assert summary.kept > 40
    assert summary.resumed == 0


def test_workers_read_the_audio_in_a_parquet_file(recordings, same_as_local, tmp_path):
    clips = sorted((recordings / "train").glob("*.wav"))[:12]
    rows = [{"audio": {"bytes": clip.read_bytes(), "path": clip.name}, "text": "ມາ"} for clip in clips]
    rows += [rows[0], {"audio": {"bytes": b"no sound", "path": "bad.wav"}, "text": "ມາ"}, {"audio": None, "text": "ມາ"}]
    pq.write_table(pa.Table.from_pylist(rows), tmp_path / "train.parquet", row_group_size=7)
    summary = same_as_local(tmp_path / "train.parquet")
    assert summary.kept == 12
    assert summary.skipped == {"duplicate ID": 1, "broken audio": 1, "missing audio": 1}


def test_workers_read_an_archive(recordings, same_as_local, tmp_path):
    with tarfile.open(tmp_path / "corpus.tar", "w") as archive:
        archive.add(recordings, "corpus")
    assert same_as_local(tmp_path / "corpus.tar").kept > 40


def test_a_stopped_run_resumes(address, recordings, same_as_local, tmp_path):
    def stop(summary, rows):
        if rows >= 20:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        prepare([recordings], tmp_path / "cluster" / "out", scheduler=address, progress=stop)
    assert same_as_local(recordings).resumed >= 20


def test_a_relative_path_means_the_coordinators(cli, address, recordings, monkeypatch):
    monkeypatch.chdir(recordings.parent)
    result = cli("prepare", recordings.name, "--out", "out", "--scheduler", address)
    assert result.status == 0, result.err
    assert "(100.0%)" in result.out


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_paths_that_workers_cannot_see_are_refused(address, recordings, record, write, tmp_path, monkeypatch):
    """/proc/self/cwd is another folder in each process, as /tmp is on each machine."""
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ThaiLaoError, match=r"The worker tcp://127\.0\.0\.1:\d+ cannot see /proc/self/cwd/corpus"):
        prepare(["/proc/self/cwd/corpus"], tmp_path / "out", scheduler=address)
    record(tmp_path / "private.wav")
    write(tmp_path / "table" / "metadata.csv", "file_name,text", "/proc/self/cwd/private.wav,ມາ")
    with pytest.raises(ThaiLaoError, match=r"A worker cannot see /proc/self/cwd/private\.wav"):
        prepare([tmp_path / "table"], tmp_path / "out", scheduler=address)
    assert not list(tmp_path.glob("*out*"))


def test_a_worker_with_another_lexicon_or_another_output_folder_is_at_fault(tmp_path):
    marker = tmp_path / "work" / "marker"
    assert "install the same" in cluster._fault_of_worker("0.0.1", marker, [])
    assert f"cannot write to {tmp_path}:" in cluster._fault_of_worker(cluster._release(), marker, [])


def test_an_unreachable_scheduler_is_refused(cli, recordings, tmp_path, monkeypatch):
    def refusal(*arguments):
        result = cli("prepare", *arguments, "--out", tmp_path / "out")
        assert result.status == 1
        assert not list(tmp_path.glob("*out*"))
        return result.err

    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert f"No Dask scheduler answers at {address}" in refusal(recordings, "--scheduler", address)
    assert "No Dask scheduler answers" in refusal(recordings, "--scheduler", "nonsense://")


def test_a_scheduler_with_no_workers_or_that_dies_gets_one_sentence(recordings, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.2)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    with scheduler(tmp_path) as (address, process):
        with pytest.raises(ThaiLaoError, match="has no workers"):
            prepare([recordings], tmp_path / "out", scheduler=address)
        with worker(address), pytest.raises(ThaiLaoError, match="was lost: run the same command to resume"):
            prepare([recordings], tmp_path / "out", scheduler=address, progress=lambda summary, rows: process.kill())
