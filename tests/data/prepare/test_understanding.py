"""Each run says how it read its sources, and a dry run says only that."""

import pytest

from thailao_recipes.data.sources import tree


@pytest.fixture
def corpus(source, numbered, write):
    numbered("clips/a.wav", "clips/b.wav", "clips/stray.wav", "old/a.wav", "old/b.wav")
    write(source / "notes.md", "Recorded in May")
    write(source / "metadata.csv", "path,sentence,age,voice", "clips/a.wav,มา,30,som", "clips/b.wav,ไป <unk>,30,som")
    return source


def test_a_run_names_roles_and_what_it_left_unused(corpus, prepare, cli):
    result = prepare(corpus)
    for said in (result.out, cli("prepare", corpus, "--dry-run").out):
        assert said.splitlines()[:7] == [
            "corpus: table",
            "  read: corpus/metadata.csv",
            "    path -> audio",
            "    sentence -> text",
            "    voice -> speaker",
            "    unused: age",
            "Unused in corpus: notes.md, clips/stray.wav, old/ (2 audio files)",
        ]
    assert "No row uses 3 audio files" in result.err
    assert "sentence -&gt; text" in (result.path / "report.html").read_text(encoding="utf-8")


def test_a_dry_run_shows_rows_and_writes_nothing(corpus, tmp_path, cli):
    before = set(tmp_path.rglob("*"))
    result = cli("prepare", corpus, "--out", tmp_path / "new/out", "--dry-run")
    assert result.status == 0
    assert "ID a, split to be chosen, speaker som, 1.00 s\n    มา\n    maa1\n" in result.out
    assert "missing speech" in result.out
    assert set(tmp_path.rglob("*")) == before


def test_a_dry_run_stops_where_the_run_would(corpus, write, cli):
    write(corpus / "metadata.csv", "path,text", *(f"clips/a.wav,{text}" for text in ("มา", "ไป", "ดี")))
    result = cli("prepare", corpus, "--dry-run")
    assert result.status == 1
    assert "share the same audio" in result.err


@pytest.mark.parametrize("is_packed", [False, True])
def test_a_dry_run_lists_only_the_start_of_a_large_source(source, record, write, pack, cli, monkeypatch, is_packed):
    monkeypatch.setattr(tree, "_PREVIEW_SECONDS", 0)
    monkeypatch.setattr(tree, "_PREVIEW_MEMBERS", 3)
    for number in range(8):
        record(source / f"train/{number}/1/{number}-1-0.wav")
    write(source / "train.tsv", *(f"{number}-1-0\tมา" for number in range(7, -1, -1)))
    if is_packed:
        pack(source, source / "train.tar.gz", "train")
    result = cli("prepare", source, "--dry-run")
    assert "column 1 -> audio" in result.out
    assert "maa1" in result.out
    assert "only part of it was listed" in result.err


def test_without_a_dry_run_it_needs_an_output(corpus, cli):
    assert "--out" in cli("prepare", corpus).err
