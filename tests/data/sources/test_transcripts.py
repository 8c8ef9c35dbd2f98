"""A recording's own transcript: subtitles, labels, tiers, and text files that hold more than the text."""

import json

import pympi
import pytest
from praatio import textgrid

TEXTS = ["แม่ซื้อข้าว", "พ่อกินปลา", "น้องไปโรงเรียน"]
CUT = {text: (200 + 100 * number, 3) for number, text in enumerate(TEXTS)}


def cue_lines(line):
    return [line.format(n=n + 1, start=3 * n, end=3 * n + 3, text=text) for n, text in enumerate(TEXTS)]


SRT = cue_lines("{n}\n00:00:0{start},000 --> 00:00:0{end},000\n<i>{text}</i>\n")
WHISPER = {
    "text": " ".join(TEXTS),
    "segments": [
        json.loads(line) for line in cue_lines('{{"id": 0, "start": {start}, "end": {end}, "text": "{text}"}}')
    ],
}
FILES = {
    "talk.srt": SRT,
    "talk.th.vtt": [
        "WEBVTT",
        "",
        "STYLE",
        "::cue { color: red }",
        "",
        *cue_lines("intro-{n}\n00:0{start}.000 --> 00:0{end}.000 align:start\n{text}\n\nNOTE หมายเหตุ\n"),
    ],
    "talk.ass": [
        "[Script Info]",
        "[V4+ Styles]",
        "[Events]",
        *cue_lines("Dialogue: 0,0:00:0{start}.00,0:00:0{end}.00,Default,,0,0,0,,{{\\an8}}{text}"),
    ],
    "talk.txt": cue_lines("{start}.000000\t{end}.000000\t{text}\n\\\t100.0\t4000.0"),
    "talk_labels.txt": cue_lines("[00:0{start}.000 --> 00:0{end}.000]  {text}"),
    "talk.export.txt": cue_lines("tx\tSom\t00:00:0{start}.000\t{start}.0\t00:00:0{end}.000\t{end}.0\t{text}"),
    "talk.magic.txt": cue_lines("[{start}.000,{end}.000]\tG01\tmale\t{text}"),
    "interview.csv": ["Speaker,Start,End,Text", *cue_lines("A,{start},{end},{text}")],
    "talk.lab": cue_lines("{start}0000000 {end}0000000 {text}"),
    "talk.babel.txt": [*cue_lines("[{start}.000]\n{text}"), "[9.000]"],
    "talk.zoom.vtt": ["WEBVTT", "", *cue_lines("{n}\n00:00:0{start}.000 --> 00:00:0{end}.000\nสมชาย ใจดี: {text}\n")],
    "talk.json": [json.dumps(WHISPER)],
    "talk.tsv": ["start\tend\ttext", *cue_lines("{start}000\t{end}000\t{text}")],
}


@pytest.mark.parametrize("name", FILES)
def test_timed_text_cuts_its_recording(source, talk, write, prepare, name):
    talk()
    path = write(source / name, *FILES[name])
    assert prepare(source).heard == prepare(path).heard == CUT


def test_youtubes_rolling_captions_give_each_line_once(source, talk, write, prepare):
    talk("talk [x1].m4a")
    first, second = TEXTS[:2]
    cues = [
        ("00.000", "02.990", " \nแม่<00:00:01.000><c>ซื้อ</c><00:00:02.000><c>ข้าว</c>"),
        ("02.990", "03.000", f"{first}\n "),
        ("03.000", "05.990", f"{first}\nพ่อ<00:00:04.000><c>กินปลา</c>"),
        ("05.990", "06.000", f"{second}\n "),
        ("06.000", "09.000", f"{second}\n{second}"),
    ]
    lines = [f"00:00:{start} --> 00:00:{end} align:start position:0%\n{text}\n" for start, end, text in cues]
    write(source / "talk [x1].th.vtt", "WEBVTT", "Kind: captions", "Language: th", "", *lines)
    write(source / "talk [x1].en.vtt", "WEBVTT", "", "00:00.000 --> 00:09.000", "Mother buys rice")
    result = prepare(source)
    assert [(clip.text, round(clip.duration)) for clip in result.clips.values()] == [
        (first, 3),
        (second, 3),
        (second, 3),
    ]
    assert "Unused in corpus: talk [x1].en.vtt" in result.out


def test_subtitles_keep_voices_numbers_and_marks_of_missing_speech(source, talk, write, prepare):
    talk()
    cues = ["<v Som>ปีนี้\n2566", "<v Noi>มา <unk>", "<v Som>ไป&nbsp;ดี\n25"]
    write(
        source / "talk.vtt",
        "WEBVTT",
        "",
        *(f"00:0{3 * n}.000 --> 00:0{3 * n + 3}.000\n{cue}\n" for n, cue in enumerate(cues)),
    )
    result = prepare(source)
    assert result.speakers == {"ปีนี้ 2566": "Som", "ไป ดี 25": "Som"}
    assert list(result.reasons().values()) == ["missing speech"]


def test_a_damaged_or_disagreeing_transcript_loses_only_its_own_rows(source, talk, write, prepare):
    for name in "abc":
        talk(f"audio/{name}.wav")
        write(source / f"subs/{name}.srt", *SRT)
    write(source / "subs/b.srt", "1", "0:00 --> 0:03", "มา")
    write(source / "subs/c.vtt", "WEBVTT", "", "00:00.000 --> 00:03.000", "มา")
    result = prepare(source)
    assert result.heard == CUT
    assert set(result.reasons().values()) == {"unreadable text", "two transcripts"}


def test_an_aligners_words_are_joined_between_pauses(source, talk, write, prepare):
    talk()
    write(source / "talk.lab", "0.0 0.5 กิน", "0.5 1.0 ข้าว", "1.0 3.0 sil", "3.0 3.4 มา", "3.4 4.0 แล้ว")
    assert prepare(source).heard == {"กิน ข้าว": (200, 1), "มา แล้ว": (300, 1)}


def save_textgrid(path, form="long_textgrid", **tiers):
    grid = textgrid.Textgrid()
    for name, entries in tiers.items():
        grid.addTier(textgrid.IntervalTier(name, entries, 0, 9))
    grid.addTier(textgrid.PointTier("tones", [(1, "H")], 0, 9))
    grid.save(str(path), form, includeBlankSpaces=True)


def intervals(texts):
    return [(3 * number, 3 * number + 3, text) for number, text in enumerate(texts) if text]


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
def test_a_textgrid_gives_its_sentences(source, talk, prepare, form):
    talk()
    path = source / "talk.TextGrid"
    tiers = {
        "words": [(0, 1, "แม่")],
        "english": intervals("abc"),
        "ortho": intervals(TEXTS),
        "speaker": intervals(["สม"] * 3),
    }
    save_textgrid(path, form, **tiers)
    path.write_text(path.read_text(encoding="utf-8"), encoding="utf-16")
    result = prepare(source)
    assert result.heard == CUT
    assert set(result.speakers.values()) == {"สม"}
    assert "tier ortho -> text" in result.out


def test_two_tiers_for_the_same_speech_need_the_flag(source, talk, prepare, refusal):
    talk()
    save_textgrid(source / "talk.TextGrid", central=intervals(TEXTS[::-1]), isan=intervals(TEXTS))
    assert "'central' or 'isan': choose with --tier" in refusal(source)
    assert "only 'central', 'isan'" in refusal(source, "--tier", "lao")
    assert prepare(source, "--tier", "isan").heard == CUT


def test_tiers_that_take_turns_are_speakers(source, talk, prepare):
    talk()
    save_textgrid(source / "talk.TextGrid", som=intervals([TEXTS[0], "", TEXTS[2]]), noi=intervals(["", TEXTS[1]]))
    assert prepare(source).speakers == dict(zip(TEXTS, ("som", "noi", "som"), strict=True))


def test_elan_with_dependent_tiers_and_a_recording_of_another_name(source, talk, prepare, pack):
    talk("media/REC 01.wav")
    document = pympi.Eaf()
    document.add_linked_file("file:///C:/field/REC%2001.wav", "./media/REC%2001.wav", "audio/x-wav")
    document.add_linguistic_type("child", "Symbolic_Association", timealignable=False)
    document.add_tier("ref@Som", part="Som")
    for name in ("tx@Som", "ft@Som"):
        document.add_tier(name, "child", "ref@Som", part="Som")
    for number, text in enumerate(TEXTS):
        document.add_annotation("ref@Som", 3000 * number, 3000 * number + 3000, f"story.{number}")
        document.add_ref_annotation("tx@Som", "ref@Som", 3000 * number + 1, text)
        document.add_ref_annotation("ft@Som", "ref@Som", 3000 * number + 1, "คำแปล")
    document.to_file(str(source / "story.eaf"))
    assert prepare(source / "story.eaf").heard == prepare(source).heard == CUT
    assert set(prepare(pack(source, source.parent / "field.zip")).speakers.values()) == {"Som"}


def test_tsync2(source, numbered, write, prepare):
    numbered("wav/a_1.wav", "wav/a_2.wav")
    write(source / "wrd_ph/a_1.txt", "กิน|ปลา|", "กิน|ปลา", "k-i-n^-0|*pl-aa-z^-0|*")
    write(source / "wrd_ph/a_2.txt", "มา|ดี|", "มา| |ดี", "m-aa-z^-0|*d-ii-z^-0|*")
    result = prepare(source)
    assert result.heard == {"กินปลา": (200, 1), "มาดี": (300, 1)}
    assert set(result.speakers.values()) == {""}


def test_parallel_folders_pair_only_within_a_speaker(source, numbered, write, prepare):
    numbered("wav48/som/1.wav", "wav48/noi/1.wav", "wav48/kham/1.wav")
    for speaker, text in (("som", "มา"), ("noi", "ไป"), ("dao", "ดี")):
        write(source / f"prompts/{speaker}/1.txt", text)
    result = prepare(source)
    assert result.heard == {"มา": (200, 1), "ไป": (300, 1)}
    assert result.speakers == {"มา": "som", "ไป": "noi"}


def test_a_json_file_for_each_clip(source, numbered, write, prepare):
    numbered("a.wav", "b.wav")
    for name, text in zip("ab", TEXTS, strict=False):
        write(source / f"{name}.json", json.dumps({"speaker": "som", "sentence": text, "age": 30}, indent=1))
    assert prepare(source).speakers == dict.fromkeys(TEXTS[:2], "som")


def test_a_sentence_that_starts_with_numbers_is_not_timed(source, numbered, write, prepare):
    numbered("a.wav")
    write(source / "a.txt", "10 20 บาท")
    assert prepare(source).texts == {"a": "10 20 บาท"}


def test_a_text_file_with_fields(source, numbered, write, prepare):
    numbered("a.wav")
    write(source / "a.txt", "Speaker: วิชัย", "Date: 1 May", "Text: มา")
    assert prepare(source).speakers == {"มา": "วิชัย"}


def test_times_without_ends_are_not_read_aloud(source, talk, write, refusal):
    talk()
    write(source / "talk.txt", *cue_lines("0:0{start}\n{text}"))
    assert "look like times" in refusal(source)


@pytest.mark.parametrize(
    "lines",
    [
        cue_lines("สมชาย  0:0{start}\n{text}\n"),
        cue_lines("talk 1 {start}.00 3.00 {text}"),
        cue_lines("{text} {start}.00 {end}.00"),
        cue_lines("[{start}.0] {text}"),
        [f"talk.wav|มาลี|{TEXTS[0]}"],
        [f"{TEXTS[0]}|spk1"],
    ],
)
def test_fields_and_times_of_an_unknown_form_never_become_the_label(source, talk, write, refusal, lines):
    talk()
    write(source / "talk.txt", *lines)
    assert "look like" in refusal(source)


def test_one_transcript_may_start_with_a_year(source, talk, write, prepare):
    talk()
    write(source / "talk.txt", "2567 เป็นปีที่ดี")
    assert prepare(source).texts == {"talk": "2567 เป็นปีที่ดี"}
