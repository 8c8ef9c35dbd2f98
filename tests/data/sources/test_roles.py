"""Lists and tables whose columns have unusual names, or none."""

import pytest

TEXTS = ["แม่ซื้อข้าว", "พ่อกินปลา", "น้องไปโรงเรียน", "พี่ขายผัก"]
HEARD = {text: (200 + 100 * number, 1) for number, text in enumerate(TEXTS)}


@pytest.fixture
def listed(source, numbered, write):
    numbered(*(f"wavs/A0{number}.wav" for number in range(4)))

    def make(name, line, *header):
        fields = [{"id": f"A0{n}", "n": n, "text": text, "name": ("วิชัย", "มาลี")[n % 2]} for n, text in enumerate(TEXTS)]
        return write(source / name, *header, *(line.format(**row) for row in fields))

    return make


@pytest.mark.parametrize(
    ("name", "line", "speaker"),
    [
        ("metadata.csv", "wavs/{id}.wav|{text}|{name}", "วิชัย"),
        ("metadata.csv", "{id}|{name}|{text}", "วิชัย"),
        ("filelists/voice.txt", "DUMMY1/{id}.wav|{n}|{text}", "0"),
        ("metadata.csv", '"{id}"|"{text}"', ""),
        ("voice.list", "wavs/{id}.wav|s{n}|TH|{text}", "s0"),
        ("utt_spk_text.tsv", "{id}\tf00\t{text}", "f00"),
        ("line_index.tsv", "{id}\t\t{text}", ""),
        ("transcript/all.txt", "{id} {text}", ""),
        ("7-42.trans.txt", "{id}.wav {text}", ""),
        ("text", "{id} {text}", ""),
        ("all.txt", "{id} spk{n} {text}", "spk0"),
        ("all.txt", "{id} female {text}", ""),
        ("all.lst", "u{n} wavs/{id}.wav 1000.0 {text}", ""),
        ("etc/txt.done.data", '( {id} "{text}" )', ""),
        ("etc/ours.transcription", "<s> {text} </s> ({id})", ""),
        ("ours.stm", "{id} 1 som 0.0 1.0 <o,f0,male> {text}", "som"),
    ],
)
def test_a_list_without_a_header(listed, source, prepare, name, line, speaker):
    path = listed(name, line)
    for result in (prepare(source), prepare(path)):
        assert result.heard == HEARD
        assert result.speakers[TEXTS[0]] == speaker


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("utt,what_was_said,province", "{id},{text},{name}"),
        ("ลำดับ,เสียง,คำพูด", "{n},{id}.wav,{text}"),
        ("path,file_name,text,normalized_text", "wavs/{id}.wav,{id}.wav,{text},{text}"),
        ("audio_file,prompt,transcription", "{id}.wav,วันนี้กินอะไร{n},{text}"),
        ("file,วันที่,บทอ่าน", "{id}.wav,1{n} ม.ค. 2567,{text}"),
        ("id,file,sentence", "7,{id}.wav,{text}"),
    ],
)
def test_a_header_of_ones_own(listed, source, prepare, header, line):
    listed("metadata.csv", line, header)
    assert prepare(source).heard == HEARD


@pytest.mark.parametrize(
    ("header", "line", "column"),
    [
        ("file,label,said", "{id}.wav,{name},{text}", "said"),
        ("file,text,thai", "{id}.wav,rice {n},{text}", "thai"),
        ("file,sentence,corrected_sentence", "{id}.wav,ฝนตกหนักมาก{n},{text}", "corrected_sentence"),
        ("file,sentence,script", "{id}.wav,{n},{text}", "script"),
        ("", "{id}.wav|{text}|ฝนตกหนักมาก{n}", "2"),
    ],
)
def test_two_columns_that_could_be_the_text(listed, source, prepare, refusal, header, line, column):
    listed("metadata.csv", line, header)
    assert "--text-column" in refusal(source)
    assert prepare(source, "--text-column", column).heard == HEARD


def test_sentences_that_start_with_numbers_are_not_an_id_list(source, write, prepare):
    lines = ["25 บาท", "30 คน", "2566 ปี"]
    assert list(prepare(write(source / "a.txt", *lines)).texts.values()) == lines


def test_common_voice_spontaneous_speech(source, numbered, write, prepare):
    numbered("audios/0.mp3", "audios/1.mp3")
    header = "client_id\taudio_id\taudio_file\tprompt"
    rows = [f"c{n}\t{n}\t{n}.mp3\tกินอะไร\t{TEXTS[n]}\t{split}" for n, split in enumerate(("train", "dev"))]
    write(source / "ss-corpus-th.tsv", f"{header}\ttranscription\tsplit", *rows)
    for reported in ([], ["c9\t9\t9.mp3\tกินอะไร\tnoise"]):
        write(source / "ss-reported-audios-th.tsv", f"{header}\treason", *reported)
        assert prepare(source).split_of == {TEXTS[0]: "train", TEXTS[1]: "validation"}


def test_common_voice_too_small_for_splits(source, numbered, write, prepare):
    numbered("clips/0.mp3")
    for name in ("train", "dev", "test"):
        write(source / f"{name}.tsv", "client_id\tpath\tsentence")
    write(source / "validated.tsv", "client_id\tpath\tsentence", "c\t0.mp3\tมา")
    assert prepare(source).texts == {"0": "มา"}


def test_numbered_tables_are_read_together_unless_they_are_versions(listed, source, write, prepare, refusal):
    for number in range(2):
        write(source / f"list{number}.csv", "file,text", f"A0{number}.wav,{TEXTS[number]}")
    assert len(prepare(source).clips) == 2
    listed("list2.csv", "{id}.wav,{text}", "file,text")
    assert "several tables" in refusal(source)


@pytest.mark.parametrize(("header", "line"), [("file,seconds", "{id}.wav,1"), ("file,speaker", "{id}.wav,{name}")])
def test_a_table_about_clips_that_have_text_files(listed, source, write, prepare, header, line):
    listed("metadata.csv", line, header)
    for number, text in enumerate(TEXTS):
        write(source / f"wavs/A0{number}.txt", text)
    result = prepare(source)
    assert result.heard == HEARD
    assert result.speakers[TEXTS[0]] == ("วิชัย" if "speaker" in header else "")


@pytest.mark.parametrize("line", ["{id} 1.0{n} {text}", "{id} {text} 1.0{n}", "{id} 1023 {text}"])
def test_a_field_that_spaces_hide_in_the_text(listed, source, refusal, line):
    listed("all.txt", line)
    assert "put tabs between its fields" in refusal(source)


@pytest.mark.parametrize("line", ["{id} {n}.50 บาท", "{id} {text} {n}"])
def test_numbers_that_were_said(listed, source, prepare, line):
    listed("all.txt", line)
    assert len(prepare(source).clips) == 4


NAMES = ["วิชัย", "มาลี", "สมพร", "สุดา"]


@pytest.mark.parametrize(("texts", "surname"), [(["สวัสดีครับ"] * 4, ""), (["เปิด", "ปิด"] * 2, " ใจดี")])
def test_where_many_read_one_text_their_names_are_not_the_text(
    source, numbered, write, prepare, refusal, texts, surname
):
    numbered(*(f"{number}.wav" for number in range(4)))
    rows = [f"{number}.wav|{texts[number]}|{NAMES[number]}{surname}" for number in range(4)]
    write(source / "metadata.csv", *rows)
    assert "--text-column" in refusal(source)
    for header in ("file|text|by", "file|keyword|ผู้อ่าน"):
        write(source / "metadata.csv", header, *rows)
        assert sorted(prepare(source).texts.values()) == sorted(texts)


def test_single_words_beside_names_get_a_warning(listed, source, prepare):
    listed("metadata.csv", "{id}|{name}|มา{n}")
    assert "single words in column 3" in prepare(source).err


def test_names_with_titles_in_a_nameless_column(listed, source, refusal):
    listed("metadata.csv", "{id}.wav,นาย{name} ใจดี")
    assert "look like names" in refusal(source)


def test_the_speaker_tells_namesakes_apart(source, numbered, write, prepare):
    numbered("som/1.wav", "noi/1.wav")
    write(source / "metadata.csv", "speaker,file,text", "som,1.wav,มา", "noi,1.wav,ไป", "dao,1.wav,ดี")
    result = prepare(source)
    assert result.heard == {"มา": (200, 1), "ไป": (300, 1)}
    assert list(result.reasons().values()) == ["ambiguous audio"]
