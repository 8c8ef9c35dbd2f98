"""Nothing is lost, and nothing unfinished looks finished."""

import errno
import signal
import subprocess
import sys

import pytest

from thailao.errors import ThaiLaoError
from thailao_recipes.data.prepare import PrepareOptions, prepare, shards
from thailao_recipes.data.synthetic import write_corpus

KILLED_RUN = """
import os, signal, sys
from thailao_recipes.data.prepare import prepare, shards

shards.SHARD_CLIPS = 10
kill = lambda summary, rows: rows >= 30 and os.kill(os.getpid(), signal.SIGKILL)
prepare([sys.argv[1]], sys.argv[2], jobs=2, progress=kill)
"""


@pytest.fixture
def recordings(source, monkeypatch):
    monkeypatch.setattr(shards, "SHARD_CLIPS", 10)
    return write_corpus(source, "lo")


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def interrupt(recordings, out):
    def press_control_c(summary, rows):
        if rows >= 30:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        prepare([recordings], out, jobs=1, progress=press_control_c, overwrite=True)


@pytest.mark.skipif(sys.platform == "win32", reason="no SIGKILL")
def test_a_killed_run_resumes_to_the_same_bytes(recordings, tmp_path):
    before, out = contents(recordings), tmp_path / "out"
    # The pipe closes only when the workers have ended too.
    run = subprocess.run([sys.executable, "-c", KILLED_RUN, recordings, out], capture_output=True, timeout=120)
    assert run.returncode == -signal.SIGKILL
    assert not out.exists()
    assert not list(tmp_path.rglob("*.parquet"))

    assert prepare([recordings], out, jobs=1).resumed == 30
    prepare([recordings], tmp_path / "unbroken", jobs=1)
    assert contents(out) == contents(tmp_path / "unbroken")
    assert contents(recordings) == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["corpus", "out", "unbroken"]


def test_work_is_not_reused_for_other_settings_or_other_audio(recordings, tmp_path, record):
    interrupt(recordings, tmp_path / "a")
    assert prepare([recordings], tmp_path / "a", PrepareOptions(sampling_rate=8000), jobs=1).resumed == 0
    interrupt(recordings, tmp_path / "b")
    record(recordings / "test" / "synthetic_lo_test_001.wav")
    assert prepare([recordings], tmp_path / "b", jobs=1).resumed == 20


def test_the_old_dataset_outlives_an_interrupted_replacement(recordings, tmp_path):
    prepare([recordings], tmp_path / "out", jobs=1)
    before = contents(tmp_path / "out")
    interrupt(recordings, tmp_path / "out")
    assert contents(tmp_path / "out") == before


def test_a_disk_that_fills_at_the_very_end(recordings, tmp_path, monkeypatch):
    def fail(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("thailao_recipes.data.prepare.run.write_manifest", fail)
        with pytest.raises(ThaiLaoError, match="no room"):
            prepare([recordings], tmp_path / "out", jobs=1)
    assert not (tmp_path / "out").exists()
    assert not list(tmp_path.rglob("*.parquet"))
    assert prepare([recordings], tmp_path / "out", jobs=1).resumed == 76


def test_only_a_dataset_is_ever_replaced_and_only_when_asked(source, tmp_path, write):
    table, thesis = write(source / "a.txt", "มา"), write(tmp_path / "mine" / "thesis.txt", "years of work")
    for out, cause in ((thesis.parent, "did not write"), (source, "holds the source"), (thesis, "is a file")):
        with pytest.raises(ThaiLaoError, match=cause):
            prepare([table], out, jobs=1, overwrite=True)
    prepare([table], tmp_path / "out", jobs=1)
    with pytest.raises(ThaiLaoError, match="--overwrite"):
        prepare([table], tmp_path / "out", jobs=1)


def test_a_dataset_inside_its_source_is_not_read_back(recordings):
    for _ in range(2):
        summary = prepare([recordings], recordings / "dataset", jobs=1, overwrite=True)
        assert (summary.kept, summary.skipped.total()) == (76, 0)


@pytest.mark.skipif(sys.platform == "win32", reason="no limit on a file's size")
def test_a_disk_that_fills_amid_a_shard_gives_one_sentence(recordings, tmp_path):
    program = (
        "import resource, sys; from thailao_recipes.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)); main(sys.argv[1:])"
    )
    command = [sys.executable, "-B", "-c", program, "prepare", recordings, "--out", tmp_path / "out", "--jobs", "1"]
    said = subprocess.run(command, capture_output=True, text=True, timeout=120).stderr
    assert "no room" in said.splitlines()[-1]
    assert "Traceback" not in said


def test_work_is_not_reused_for_another_way_with_annotations(recordings, tmp_path):
    interrupt(recordings, tmp_path / "out")
    assert prepare([recordings], tmp_path / "out", PrepareOptions(annotations="skip"), jobs=1).resumed == 0
