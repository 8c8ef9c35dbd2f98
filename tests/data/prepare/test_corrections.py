"""Correcting doubtful rows: in the report, with a real browser, and from the table that it saves."""

import pytest

from thailao_recipes.data.prepare import doubtful

HOSTILE = '-ໄປ "hello", </script><b>'
TEXTS = {"a": "ມາ hello", "b": "ກິນ coffee", "c": HOSTILE, "d": "ໄປ school", "sound": "ສະບາຍດີ"}


@pytest.fixture
def corpus(source, record):
    for name, text in TEXTS.items():
        record(source / f"{name}.wav", seconds=3)
        (source / f"{name}.txt").write_text(text, encoding="utf-8")
    return source, "--as-split", "train", "--annotations", "read"


def plays(page):
    page.locator("#doubtful-audio").evaluate(
        "audio => new Promise((done, fail) => { audio.ontimeupdate = () => audio.currentTime > 0 && done();"
        "setTimeout(fail, 20000); })"
    )
    return page.locator("#doubtful-audio").evaluate("audio => [audio.duration, audio.src.slice(0, 5)]")


def saved(page, path):
    with page.expect_download() as download:
        page.keyboard.press("s")
    download.value.save_as(path)
    return path


def test_rows_are_played_and_corrected_from_the_keyboard(prepare, corpus, page, tmp_path, monkeypatch):
    monkeypatch.setattr(doubtful, "_EMBEDDED_BYTES", 1.5 * len(prepare(*corpus).clips["a"].audio_bytes()))
    page.goto((prepare(*corpus).path / "report.html").as_uri())
    page.focus("#doubtful")
    page.keyboard.press("Space")
    assert plays(page) == [3, "data:"]
    page.keyboard.press("k")
    assert plays(page) == [3, "file:"]
    for key in ("e", "Control+a"):
        page.keyboard.press(key)
    page.keyboard.type('ກິນເຂົ້າ, "ແລ້ວ" kd')
    for key in ("Backspace", "Backspace", "Enter"):
        page.keyboard.press(key)
    assert page.input_value("#doubtful-text") == HOSTILE
    for key in ("d", "d", "u"):
        page.keyboard.press(key)
    page.reload()
    assert page.text_content("#doubtful-place") == "Row 4 of 4: d (kept for now). 3 decided, not saved."
    page.focus("#doubtful")
    second = prepare(*corpus, "--corrections", saved(page, tmp_path / "first.csv"))
    assert second.texts == {"a": "ມາ hello", "b": 'ກິນເຂົ້າ, "ແລ້ວ"', "d": "ໄປ school", "sound": "ສະບາຍດີ"}
    assert second.clips["b"].romanized.replace(" ", "") == "gin1kau4laeeu3"
    assert second.reasons() == {"c": "dropped in review"}
    assert list(second.reasons("flagged")) == ["d"]
    assert "warning" not in second.err

    # The next round's table holds the first round's decisions too.
    page.goto((second.path / "report.html").as_uri())
    page.focus("#doubtful")
    page.keyboard.press("d")
    third = prepare(*corpus, "--corrections", saved(page, tmp_path / "second.csv"))
    assert third.texts == {name: second.texts[name] for name in ("a", "b", "sound")}
    assert "Correct the doubtful rows" not in (third.path / "report.html").read_text(encoding="utf-8")


def test_a_large_corpus_lists_only_the_worst(prepare, corpus, monkeypatch):
    monkeypatch.setattr(doubtful, "MOST_ROWS", 2)
    monkeypatch.setattr(doubtful, "_EMBEDDED_BYTES", 0)
    dataset = prepare(*corpus)
    report = (dataset.path / "report.html").read_text(encoding="utf-8")
    assert "the worst 2 of 4" in report
    assert "data:audio" not in report
    files = sorted((dataset.path / "doubtful").iterdir())
    assert [file.read_bytes() for file in files] == [dataset.clips[name].audio_bytes() for name in "ab"]


@pytest.mark.parametrize(("delimiter", "encoding"), [(",", "utf-8"), (";", "utf-8-sig"), ("\t", "utf-16")])
def test_a_table_as_a_spreadsheet_saves_it(prepare, corpus, write, tmp_path, delimiter, encoding):
    lines = ["ID,Action,Text", "a,Drop,", "", "b, edit ,ກິນ", "d,,"]
    table = write(tmp_path / "t.csv", *(line.replace(",", delimiter) for line in lines), encoding=encoding)
    dataset = prepare(*corpus, "--corrections", table)
    assert dataset.texts == {"b": "ກິນ", "c": HOSTILE, "d": TEXTS["d"], "sound": TEXTS["sound"]}
    assert prepare(*corpus, "--corrections", dataset.path / "corrections.csv").texts == dataset.texts


def test_a_correction_for_another_text_or_no_row_is_not_applied_in_silence(prepare, corpus, write, tmp_path):
    table = write(tmp_path / "t.csv", "id,action,text,was", "a,edit,ໄປ,ຂອບໃຈ", "z,drop,,")
    dataset = prepare(*corpus, "--corrections", table)
    assert dataset.texts == TEXTS
    assert "the row now has another text: a." in dataset.err
    assert "no row has the ID: z." in dataset.err


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["id,text", "a,ມາ"], "needs a header with the columns id, action and text"),
        (["id,action,text", "a,delete,"], "line 2: the action must be keep, edit or drop"),
        (["id,action,text", "a,edit,"], "line 2: an edit needs the new transcript"),
        (["id,action,text", "a,keep,ໄປ"], "line 2: it has a new text"),
        (["id,action,text", "a,keep,", "a,drop,"], "line 3: an earlier line corrects a otherwise"),
        (["id,action,text", "b,drop,", "a,edit,ມາ,ໄປ"], "line 3 has more cells than its header"),
    ],
)
def test_a_bad_table_is_refused(refusal, corpus, write, tmp_path, lines, message):
    assert message in refusal(*corpus, "--corrections", write(tmp_path / "t.csv", *lines))
