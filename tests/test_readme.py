import doctest
import re
import shlex
from pathlib import Path

import pytest

from thailao_recipes.data.synthetic import write_corpus

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/accuracy.md"])
def test_the_python_examples(page):
    failed, attempted = doctest.testfile(str(ROOT / page), module_relative=False, encoding="utf-8")
    assert attempted and not failed


def test_the_readme_goes_from_recordings_to_a_report(cli, tmp_path, monkeypatch):
    """Its commands as written, on the synthetic corpus, with a few steps of the toy recipe in place of the real one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("THAILAO_CACHE", str(tmp_path / "cache"))
    write_corpus(Path("thai-recordings"), "th")
    write_corpus(Path("lao-recordings"), "lo")
    Path("hello.mp3").write_bytes(next(Path("lao-recordings").rglob("*.wav")).read_bytes())
    few = "train.steps=2 pretrain.steps=2"
    toys = {
        "asr/thai-to-lao": f"asr/tiny {few}",
        "tts/thai-to-lao": f"tts/tiny {few}",
        "transfer/asr": f"transfer/asr-tiny {few} arms.lao-only=null",
    }
    commands = re.findall(r"^thailao (.*)", (ROOT / "README.md").read_text(encoding="utf-8"), re.MULTILINE)
    for command in commands:
        result = cli(*(part for word in shlex.split(command, comments=True) for part in toys.get(word, word).split()))
        assert result.status == 0, (command, result.err)
    assert Path("study/report.html").is_file()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
