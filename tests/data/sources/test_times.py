"""Times in a table cut a recording into clips, whatever their names and unit."""

import datetime
import json

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

TEXTS = ["แม่ซื้อข้าวที่ตลาด", "พ่อกินปลากับผัก", "น้องไปโรงเรียน"]
CUT = {text: (200 + 100 * number, 3) for number, text in enumerate(TEXTS)}


def segments(header, form=str, file="talk.wav"):
    rows = [f"{file}\t{form(3 * number)}\t{form(3 * number + 3)}\t{text}" for number, text in enumerate(TEXTS)]
    return [f"audio\t{header}\ttext", *rows] if header else rows


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("BEGIN\tEND", str),
        ("start\tstop", lambda seconds: f"{seconds},00"),
        ("start_ms\tend_ms", lambda seconds: seconds * 1000),
        ("start_ms\tend_ms", lambda seconds: f"{seconds * 1000:,}"),
        ("Start Time (s)\tEnd Time (s)", float),
        ("from\tto", lambda seconds: seconds * 1000),
        ("start\tend", lambda seconds: seconds * 16_000),
        ("start_us\tend_us", lambda seconds: seconds * 1_000_000),
        ("start\tend", lambda seconds: seconds * 1_000_000),
        ("onset\toffset", lambda seconds: f"00:00:{seconds:02}.000"),
        ("เวลาเริ่ม\tเวลาจบ", lambda seconds: f"0:{seconds:02}"),
        ("a\tb", float),
        ("", float),
    ],
)
def test_any_name_and_unit(source, talk, write, prepare, header, form):
    talk()
    write(source / "metadata.tsv", *segments(header, form))
    assert prepare(source).heard == CUT


def test_samples_are_counted_at_the_files_own_rate(source, talk, write, prepare):
    talk("talk.mp3", 44_100)
    write(source / "a.tsv", *segments("start\tend", lambda seconds: seconds * 44_100, "talk.mp3"))
    assert prepare(source).heard == CUT


@pytest.mark.parametrize(("ticks", "rate"), [(100, 16_000), (16_000, 44_100)])
def test_a_unit_that_cannot_be_told_is_asked_for(source, talk, write, prepare, refusal, ticks, rate):
    talk(rate=rate)
    write(source / "a.tsv", *segments("start\tend", lambda seconds: seconds * ticks))
    assert "--time-unit" in refusal(source)
    assert prepare(source, "--time-unit", ticks).heard == CUT


def test_parquet_with_a_duration_and_where_each_clip_came_from(source, talk, prepare):
    talk()
    rows = [{"file_name": "talk.wav", "begin": 3.0 * n, "dur": 3.0, "text": text} for n, text in enumerate(TEXTS)]
    pq.write_table(pa.Table.from_pylist(rows), source / "metadata.parquet")
    result = prepare(source)
    assert result.heard == CUT
    expected = [{"recording": "corpus/talk.wav", "start": start, "end": start + 3} for start in (0, 3, 6)]
    for dataset in (result, prepare(result.path)):
        assert pq.read_table(dataset.path / "data", columns=["recording", "start", "end"]).to_pylist() == expected


def test_parquet_that_holds_the_whole_recording_in_each_row(source, talk, prepare):
    content = talk().read_bytes()
    rows = [{"wav": content, "start": 3 * n, "end": 3 * n + 3, "text": text} for n, text in enumerate(TEXTS)]
    pq.write_table(pa.Table.from_pylist(rows), source / "train.parquet")
    assert prepare(source / "train.parquet").heard == CUT


def test_excel_times(source, record, prepare):
    record(source / "talk.wav", seconds=66, hertz=(200,) * 19 + (300, 400, 200))
    book = openpyxl.Workbook()
    book.active.append(["file", "start", "end", "text"])
    book.active.append(["talk.wav", datetime.time(0, 0, 57), datetime.time(0, 1, 0), TEXTS[1]])
    book.active.append(["talk.wav", datetime.time(0, 1, 0), datetime.time(0, 1, 3), TEXTS[2]])
    book.save(source / "list.xlsx")
    assert prepare(source).heard == {text: CUT[text] for text in TEXTS[1:]}


@pytest.mark.parametrize("shape", ["gigaspeech", "speechbrain"])
def test_nested_json(source, talk, write, prepare, shape):
    talk("audio/talk.wav")
    if shape == "gigaspeech":
        cuts = [{"begin_time": 3 * n, "end_time": 3 * n + 3, "text_tn": text} for n, text in enumerate(TEXTS)]
        document = {"dataset": "ours", "audios": [{"path": "audio/talk.wav", "duration": 9, "segments": cuts}]}
    else:
        document = {
            f"u{n}": {"wav": "{data_root}/audio/talk.wav", "start": 48_000 * n, "stop": 48_000 * (n + 1), "wrd": text}
            for n, text in enumerate(TEXTS)
        }
    write(source / "corpus.json", json.dumps(document, indent=2))
    assert prepare(source).heard == CUT


def test_one_segment_in_each_recording(source, talk, write, prepare):
    for number in range(3):
        talk(f"{number}.wav")
    rows = [f"{number}.wav,{3 * number},{3 * number + 3},{text}" for number, text in enumerate(TEXTS)]
    write(source / "metadata.csv", "file_name,start,end,text", *rows)
    assert prepare(source).heard == CUT


@pytest.mark.parametrize("ticks", [1, 1000])
def test_times_beside_clips_that_are_cut_already_are_notes(source, numbered, write, prepare, ticks):
    numbered("0.wav", "1.wav", "2.wav")
    rows = [f"{n}.wav,{start * ticks},{(start + 1) * ticks},{TEXTS[n]}" for n, start in enumerate((0.25, 20, 40))]
    write(source / "metadata.csv", "file_name,start,end,text", *rows, rows[-1])
    result = prepare(source)
    assert result.heard == {text: (hertz, 1) for text, (hertz, _) in CUT.items()}
    assert "unused: start, end" in result.out


def test_one_segment_in_each_recording_under_unknown_names(source, talk, write, prepare, refusal):
    for number in range(3):
        talk(f"{number}.wav")
    rows = [f"{number}.wav,{3 * number},{3 * number + 3},{text}" for number, text in enumerate(TEXTS)]
    write(source / "metadata.csv", "file_name,a,b,text", *rows)
    assert "'a' and 'b' may be the times" in refusal(source)
    assert {clip.duration for clip in prepare(source, "--start-column", "none").clips.values()} == {9}


def test_a_row_without_a_start_does_not_label_its_whole_recording(source, talk, write, prepare):
    talk()
    write(source / "a.csv", "file,offset,duration,text", f"talk.wav,,3,{TEXTS[0]}", f"talk.wav,3,3,{TEXTS[1]}")
    assert prepare(source).heard == {TEXTS[1]: (300, 3)}


def test_columns_that_only_flags_can_name(source, talk, write, prepare, refusal):
    talk()
    rows = [f"{3 * n + 3},talk.wav,{text},{3 * n}" for n, text in enumerate(TEXTS)]
    write(source / "metadata.csv", "b,file,text,a", *rows)
    assert "--start-column" in refusal(source)
    assert prepare(source, "--start-column", "a", "--end-column", "b").heard == CUT


def test_a_shuffled_table_is_read_recording_by_recording(source, talk, write, prepare):
    for name in "ab":
        talk(f"{name}.wav")
    rows = [f"{name}.wav,{start},{start + 1},มา" for start in range(8, -1, -1) for name in "ab"]
    write(source / "train.csv", "file,start,end,text", *rows)
    assert list(prepare(source).clips)[:3] == ["a", "a-1000", "a-2000"]


@pytest.mark.parametrize(
    ("name", "span"),
    [
        ("cue", lambda start: f"00:00:0{start},000 --> 00:00:0{start + 3},000"),
        ("เวลา", lambda start: f"{start}-{start + 3}"),
        ("timestamp", lambda start: [float(start), start + 3.0]),
    ],
)
def test_both_times_in_one_cell(source, talk, prepare, name, span):
    talk()
    table = {"file": ["talk.wav"] * 3, "age": ["1-2"] * 3, name: list(map(span, (0, 3, 6))), "text": TEXTS}
    pq.write_table(pa.table(table), source / "metadata.parquet")
    assert prepare(source).heard == CUT


def test_starts_without_ends_get_a_warning(source, talk, write, prepare):
    talk()
    write(source / "metadata.csv", "file,start,text", f"talk.wav,3,{TEXTS[0]}")
    assert "'start' has no ends" in prepare(source).err
