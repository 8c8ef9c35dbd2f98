import csv
import doctest
import re
import shlex
import shutil
import tarfile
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
        "vocoder/thai-to-lao": f"vocoder/tiny {few}",
        "transfer/asr": f"transfer/asr-tiny {few} arms.lao-only=null",
    }
    commands = re.findall(r"^thailao (.*)", (ROOT / "README.md").read_text(encoding="utf-8"), re.MULTILINE)
    for command in commands:
        result = cli(*(part for word in shlex.split(command, comments=True) for part in toys.get(word, word).split()))
        assert result.status == 0, (command, result.err)
    assert Path("study/report.html").is_file()


def test_the_tutorial_goes_from_common_voice_and_fleurs_to_a_report(cli, tmp_path, monkeypatch):
    """Its commands as written, on synthetic speech in those layouts, with a few steps of the toy recipe."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("THAILAO_CACHE", str(tmp_path / "cache"))
    thai = write_corpus(Path("thai"), "th")
    lao = write_corpus(Path("lao"), "lo")
    Path("cv/th/clips").mkdir(parents=True)
    Path("fleurs/data/lo_la/audio").mkdir(parents=True)
    for split, name in (("train", "train"), ("validation", "dev"), ("test", "test")):
        lines = ["client_id\tpath\tsentence"]
        for row in rows_of(thai / split):
            shutil.copy(thai / split / row["file_name"], "cv/th/clips")
            lines.append(f"{row['speaker']}\t{row['file_name']}\t{row['text']}")
        Path(f"cv/th/{name}.tsv").write_text("\n".join(lines), encoding="utf-8")
        lines = []
        with tarfile.open(f"fleurs/data/lo_la/audio/{name}.tar.gz", "w:gz") as archive:
            for number, row in enumerate(rows_of(lao / split)):
                archive.add(lao / split / row["file_name"], f"{name}/{row['file_name']}")
                lines.append(f"{number}\t{row['file_name']}\t{row['text']}\t{row['text']}\t|\t16000\tFEMALE")
        Path(f"fleurs/data/lo_la/{name}.tsv").write_text("\n".join(lines), encoding="utf-8")

    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8").replace("asr/gpu/common-voice", "asr/tiny")
    Path("study.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1], encoding="utf-8")
    for command in re.findall(r"^thailao (.*)", page, re.MULTILINE):
        few = ["train.steps=2", "pretrain.steps=2"] if command.startswith(("train", "transfer")) else []
        result = cli(*shlex.split(command), *few)
        assert result.status == 0, (command, result.err)
    assert "thai-then-lao" in Path("study/results.json").read_text(encoding="utf-8")
    assert Path("study/report.html").is_file()


def rows_of(folder):
    with (folder / "metadata.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        if not linked.exists() or (anchor and anchor not in anchors_of(linked)):
            broken.append(f"{target}#{anchor}")
    assert broken == []


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
