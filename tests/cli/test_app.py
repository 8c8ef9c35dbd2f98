import os
import signal
import subprocess
import sys

import pytest

import thailao
from thailao_recipes.cli.app import COMMANDS

THAILAO = [sys.executable, "-m", "thailao_recipes"]


def start(*arguments):
    return subprocess.Popen(
        [*THAILAO, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        # Under a shell's background job, a child would inherit an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_is_listed_and_has_an_example(cli, name):
    [listed] = [line for line in cli("--help").out.splitlines() if line.startswith(f"  {name} ")]
    assert not listed.endswith("...")
    assert f"thailao {name}" in cli(name, "--help").out.split("Example")[1]


def test_version(cli):
    assert cli("--version") == (0, f"thailao {thailao.__version__}\n", "")


def test_a_mistake_is_one_sentence(cli, tmp_path):
    result = cli("romanize", "--file", tmp_path / "missing.txt")
    assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
    assert "missing.txt" in result.err


def test_a_missing_package_names_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "rapidfuzz.distance.Levenshtein", None)
    for module in [name for name in sys.modules if name.startswith("thailao_recipes.compare")]:
        monkeypatch.delitem(sys.modules, module)
    result = cli("compare")
    assert (result.status, result.err) == (
        1,
        "error: thailao compare needs rapidfuzz: install it with pip install 'thailao[data]'.\n",
    )


@pytest.mark.parametrize("arguments", [["--help"], ["romanize", "มา ມາ"], ["encode", "มา"]])
def test_heavy_packages_stay_unimported(arguments):
    log = subprocess.run(
        [sys.executable, "-X", "importtime", *THAILAO[1:], *arguments], capture_output=True, check=True
    )
    imported = {line.rsplit("|")[-1].strip() for line in log.stderr.decode().splitlines()}
    assert "typer" in imported
    assert not imported & {"torch", "transformers", "datasets", "pyarrow", "matplotlib", "pythainlp"}


def test_a_pipe_is_answered_line_by_line_and_ctrl_c_leaves_no_traceback():
    with start("romanize") as process:
        process.stdin.write("มา\n".encode())
        process.stdin.flush()
        assert process.stdout.readline() == b"maa1\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130
        assert not process.stderr.read().strip()


def test_an_ascii_locale_changes_nothing():
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert (
        subprocess.check_output([*THAILAO, "romanize", "มา", "--notation", "ipa"], env=environment).decode() == "maː˧\n"
    )


def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "long.txt").write_text("สวัสดีครับ\n" * 50_000, encoding="utf-8")
    with start("romanize", "--file", tmp_path / "long.txt") as process:
        assert process.stdout.readline() == b"sa5wat5ddii1 krap3\n"
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")
