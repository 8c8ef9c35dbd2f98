"""Tables as people save them."""

import json

import openpyxl
import pytest

TEXTS = {"a": "กินข้าว", "b": "007", "c": "NA", "d": 'มา, "ไป"'}
ROWS = ["a.wav,กินข้าว,som", "b.wav,007,som", "c.wav,NA,som", 'd.wav,"มา, ""ไป""",som']
HEADER = "file_name,text,speaker"


def replaced(old, new):
    return [HEADER, *(row.replace(old, new) for row in ROWS)]


def delimited(mark):
    return [line.replace(",", mark).replace(f"{mark} ", ", ") for line in (HEADER, *ROWS)]


@pytest.fixture
def clips(source, record):
    for name in TEXTS:
        record(source / "wavs" / f"{name}.wav")


@pytest.mark.parametrize(
    ("lines", "encoding"),
    [
        *(([HEADER, *ROWS], encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp874")),
        (delimited(";"), "utf-8"),
        (delimited("\t"), "utf-16"),
        ([f"{line}\r" for line in (HEADER, *ROWS)], "utf-8"),
        (["Recordings of May,,", "", HEADER, ",,", *ROWS, "", ""], "utf-8"),
        ([" File Name , TRANSCRIPT ,Speaker ID", *ROWS], "utf-8"),
        (["path,sentence,speaker", *ROWS], "utf-8"),
        (["recorded as,text,speaker", *ROWS], "utf-8"),
        (ROWS, "utf-8"),
        (replaced(".wav", ""), "utf-8"),
        (replaced(".wav", ".WAV"), "utf-8"),
        ([HEADER, *(f"wavs\\{row}" for row in ROWS)], "utf-8"),
        ([HEADER, *(f"C:\\Users\\som\\Desktop\\{row}" for row in ROWS)], "utf-8"),
    ],
)
def test_it_reads_like_a_clean_one(clips, source, write, prepare, lines, encoding):
    write(source / "metadata.csv", *lines, encoding=encoding)
    result = prepare(source)
    assert result.texts == TEXTS
    assert {(clip.speaker, clip.lang, clip.duration) for clip in result.clips.values()} == {("som", "th", 1.0)}


def test_excel(clips, source, prepare):
    book = openpyxl.Workbook()
    for row in (["Text"], [], ["File name", "Text"], *([f"{name}.wav", text] for name, text in TEXTS.items())):
        book.active.append(row)
    book.active["B5"].value, book.active["B5"].number_format = 7, "000"
    book.create_sheet("notes").append(["recorded in May"])
    book.save(source / "list.xlsx")
    result = prepare(source)
    assert result.texts == TEXTS
    assert "Sheet 'notes'" in result.err


def test_json_lines_with_a_broken_one(clips, source, write, prepare):
    lines = [json.dumps({"file_name": f"{name}.wav", "text": text}) for name, text in TEXTS.items()]
    write(source / "metadata.jsonl", '{"file_name": "cut', "", *lines[:3], lines[3].replace("}", ",}"))
    result = prepare(source)
    assert result.texts == TEXTS
    assert [(row["reason"], row["origin"]) for row in result.table("skipped")] == [
        ("malformed row", "corpus/metadata.jsonl line 1")
    ]


@pytest.mark.parametrize(
    ("header", "flag", "column"),
    [
        ("file_name,text,transcript", "--text-column", "transcript"),
        ("file_name,heard,said", "--text-column", "said"),
        ("which,heard,said", "--text-column", "said"),
        ("file_name,path,text", "--audio-column", "1"),
    ],
)
def test_an_ambiguous_column_names_the_flag_that_settles_it(
    clips, source, write, prepare, refusal, header, flag, column
):
    write(source / "metadata.csv", header, "a.wav,ไป,มา")
    assert flag in refusal(source)
    assert prepare(source, flag, column).texts == {"a": "มา"}


def test_a_flag_for_an_absent_column_lists_the_others(clips, source, write, refusal):
    write(source / "metadata.csv", HEADER, *ROWS)
    assert "'file_name', 'text', 'speaker'" in refusal(source, "--speaker-column", "who")


def test_two_tables_are_not_chosen_between(clips, source, write, prepare, refusal):
    write(source / "old.csv", HEADER, ROWS[0])
    write(source / "new.csv", HEADER, *ROWS)
    assert "new.csv, old.csv" in refusal(source)
    assert prepare(source / "new.csv").texts == TEXTS


def test_an_unquoted_comma_does_not_cut_the_text_short(clips, source, write, prepare):
    write(source / "metadata.csv", "file_name,text", "a.wav,มา", "b.wav,มา, ไป")
    assert prepare(source).reasons() == {"b": "malformed row"}


def test_a_missing_file_is_not_replaced_by_its_namesake(source, record, write, prepare):
    for name in ("som/1.wav", "noi/2.wav", "kham/2.wav", "test/3.wav"):
        record(source / name)
    write(source / "train.csv", "file_name,text", "som/1.wav,มา", "noi/1.wav,ไป", "2.wav,ดี", "3.wav,นา")
    result = prepare(source)
    assert result.texts == {"som/1": "มา"}
    assert result.reasons() == {"1": "missing audio", "2": "ambiguous audio", "3": "missing audio"}


def test_audio_elsewhere(tmp_path, source, record, write, prepare, refusal):
    record(tmp_path / "elsewhere" / "a.wav")
    write(source / "metadata.csv", HEADER, ROWS[0])
    assert "--audio-dir" in refusal(source)
    assert list(prepare(source, "--audio-dir", tmp_path / "elsewhere").clips) == ["a"]


def test_a_table_that_names_no_audio_is_not_taken_for_text_alone(clips, source, write, prepare, refusal):
    write(source / "metadata.csv", "number,text", "1,มา")
    assert "--audio-column" in refusal(source)
    assert [clip.duration for clip in prepare(source, "--text-only").clips.values()] == [None]


def test_start_and_end_cut_only_recordings_that_several_rows_share(source, record, write, prepare):
    record(source / "talk.wav", seconds=3)
    shared = write(
        source / "a.csv", "file_name,text,start,end", "talk.wav,มา,0,1", "talk.wav,ไป,1,2.5", "talk.wav,ดี,2,2"
    )
    result = prepare(shared)
    assert {name: clip.duration for name, clip in result.clips.items()} == {"talk": 1.0, "talk-1000": 1.5}
    assert list(result.reasons().values()) == ["malformed row"]
    already_cut = write(source / "b.csv", "file_name,text,start,end", "talk.wav,มา,100,103")
    assert prepare(already_cut).clips["talk"].duration == 3


def test_a_table_with_no_rows_says_so(clips, source, write, refusal):
    write(source / "metadata.csv", HEADER)
    assert "has no rows" in refusal(source)


def test_a_stray_table_does_not_stop_the_run(source, record, write, prepare):
    record(source / "train/a.wav")
    write(source / "train/metadata.csv", HEADER, ROWS[0])
    write(source / "people.csv", "speaker,province", "som,ลำปาง")
    result = prepare(source)
    assert list(result.clips) == ["a"]
    assert "people.csv" in result.err
