"""A misread layout stops the run. A sound corpus does not, even with a few odd rows."""

import pytest

TEXTS = [f"{who}กิน{what}" for who in ("แม่", "พ่อ") for what in ("ข้าว", "ปลา", "ไก่")]


@pytest.fixture
def table(source, numbered, write):
    numbered(*(f"{number}.wav" for number in range(6)))

    def make(texts, files=range(6)):
        rows = [f"u{n},{file}.wav,{text},วิชัย" for n, (file, text) in enumerate(zip(files, texts, strict=True))]
        return write(source / "metadata.csv", "id,file,text,speaker", *rows)

    return make


def test_different_texts_for_the_same_audio(table, source, prepare, refusal):
    table(TEXTS, [0, 0, 0, 1, 1, 1])
    assert "different texts share the same audio" in refusal(source)
    assert len(prepare(source, "--trust-layout").clips) == 2


def test_one_such_row_is_skipped_and_the_other_flagged(table, source, prepare):
    table(TEXTS, [0, 1, 2, 3, 4, 4])
    result = prepare(source)
    assert result.reasons() == {"u5": "shared audio"}
    assert result.reasons("flagged") == {"u4": "shared audio"}


def test_shared_audio_far_down_a_table_stops_the_run_too(table, source, refusal):
    table([""] * 250 + [f"มา {number}" for number in range(50)], [0] * 300)
    assert "different texts share the same audio" in refusal(source)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("utt_00{}", "IDs"),
        ("A0{} กินข้าว", "IDs"),
        ("00:00:0{}.500", "times"),
        ("{}.00 9.50 กินข้าว", "times"),
        ("txt/{}.txt", "file names"),
        ("วิชัย", "speakers' names"),
        ("นายสมชาย ใจดี", "names"),
    ],
)
def test_transcripts_that_are_something_else(table, source, refusal, text, kind):
    table([text.format(number) for number in range(6)])
    message = refusal(source)
    assert f"look like {kind}" in message
    assert "--text-column" in message


@pytest.mark.parametrize(
    "texts",
    [
        ["เปิด", "ปิด"] * 3,
        list("012345"),
        ["10.30 น.", "3.5 กิโล"] * 3,
        ["นายกมาแล้ว", "นางฟ้า", "นายจ้าง", "นางงาม", "นายท่า", "นางนวล"],
    ],
)
def test_keywords_digits_and_times_of_day_are_sound(table, source, prepare, texts):
    table(texts)
    assert len(prepare(source, "--lang", "th").clips) == 6


@pytest.mark.parametrize("label", ["SPEAKER_01:", "spk1:", "[00:00:01.520]"])
def test_an_annotation_in_every_row_is_sound(table, source, prepare, label):
    table([f"{label} {text}" for text in TEXTS])
    assert set(prepare(source).texts.values()) == set(TEXTS)


def test_one_file_name_among_the_transcripts_is_skipped(table, source, prepare):
    table([*TEXTS[:5], "5.wav"])
    assert prepare(source).reasons() == {"u5": "not a transcript"}


@pytest.mark.parametrize("is_packed", [False, True])
def test_audio_that_no_row_uses(source, numbered, write, pack, prepare, refusal, is_packed):
    numbered("audio/first.wav")
    if is_packed:
        pack(source, source / "audio.zip", "audio")
    path = write(source / "train.tsv", "7-42-0\tมา")
    for given in (source, path):
        assert "--audio-column, or --text-only" in refusal(given)
    assert list(prepare(path, "--text-only").texts.values()) == ["มา"]


def test_ids_name_audio_of_which_only_a_part_is_there(source, numbered, write, prepare):
    numbered("train/7-42-29.wav")
    write(source / "train.tsv", *(f"7-42-{number}\tมา" for number in range(30)))
    assert list(prepare(source).clips) == ["7-42-29"]
