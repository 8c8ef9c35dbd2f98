"""The corpus layouts, each recognized without flags."""

import io
import json
import tarfile

import numpy as np
import pytest


def pitch_of(clip):
    samples = clip.audio()
    return round(np.abs(np.fft.rfft(samples)).argmax() * 16_000 / len(samples), -1)


def test_an_audio_folder_keeps_its_splits(source, record, write, prepare):
    for split, text in (("train", "ມາ"), ("dev", "ໄປ"), ("test", "ດີ")):
        record(source / split / "1.mp3", rate=44_100)
        write(source / split / "metadata.csv", "file_name,text", f"1.mp3,{text}")
    result = prepare(source)
    assert {split: result.texts[name] for split, (name,) in result.splits.items()} == {
        "train": "ມາ",
        "validation": "ໄປ",
        "test": "ດີ",
    }
    assert list(prepare(source, "--split", "dev").splits) == ["validation"]
    assert list(prepare(source, "--as-split", "test").splits) == ["test"]


def test_text_files_beside_the_audio(source, record, write, prepare):
    for name in ("som/a.wav", "som/b.mp3", "noi/wav/a.wav", "som/untold.wav"):
        record(source / name)
    write(source / "som/a.txt", "มา", "ไป", encoding="cp874")
    write(source / "som/b.lab", "ดี", encoding="utf-16")
    write(source / "noi/txt/a.txt", "ມາ")
    write(source / "som/unsaid.txt", "นา")
    write(source / "README.txt", "Our recordings")
    result = prepare(source)
    assert result.texts == {"som/a": "มา ไป", "som/b": "ดี", "noi/a": "ມາ"}
    assert result.clips["noi/a"].speaker == "noi"
    assert result.reasons() == {"som/untold": "empty text", "som/unsaid": "missing audio"}


@pytest.mark.parametrize("suffix", ["wav", "mp3"])
def test_kaldi_with_segments(source, record, write, prepare, suffix):
    record(source / f"audio/talk.{suffix}", seconds=30, hertz=(200, 300, 400), rate=22_050)
    folder = source / "data/train_clean"
    write(folder / "wav.scp", f"talk audio/talk.{suffix}")
    write(
        folder / "segments",
        "u1 talk 21 -1",
        "u2 talk 0.5 2",
        "u3 talk 18 19.25",
        "u4 talk 29 40",
        "u5 talk 3 2",
        "u7 talk 4 5",
    )
    write(folder / "text", "u1 มา ไป", "u2\tดี", "u3 นา", "u4 ตา", "u5 ปู", "u6 งู")
    write(folder / "utt2spk", "u1 som", "u2 noi", "u3 u3")
    result = prepare(source)
    assert result.splits == {"train": ["u2", "u3", "u1"]}
    assert [(clip.speaker, pitch_of(clip), round(clip.duration, 2)) for clip in result.clips.values()] == [
        ("noi", 200, 1.5),
        ("", 300, 1.25),
        ("som", 400, 9.0),
    ]
    assert result.reasons() == {"u4": "missing audio", "u5": "malformed row", "u6": "missing audio", "u7": "empty text"}


def test_kaldi_commands_are_understood_or_refused_but_never_run(source, record, write, prepare):
    clip, marker = record(source / "a.flac"), source / "marker"
    commands = [
        f"flac -c -d -s {clip}",
        f"sox {clip} -r 16000 -t wav -",
        f"sox {clip} -t wav - speed 0.9",
        f"touch {marker}",
    ]
    write(source / "wav.scp", *(f"u{number} {command} |" for number, command in enumerate(commands)))
    write(source / "text", *(f"u{number} มา" for number in range(4)))
    result = prepare(source)
    assert list(result.clips) == ["u0", "u1"]
    assert result.reasons() == {"u2": "audio is a command", "u3": "audio is a command"}
    assert not marker.exists()


@pytest.mark.parametrize(
    ("lines", "speaker"),
    [
        (['a|"มา 2|"มา สอง', 'b|ไป"|'], ""),
        (['a|"มา สอง', 'b|ไป"'], ""),
        (['wavs/a.wav|som|"มา สอง', 'wavs/b.wav|som|ไป"'], "som"),
    ],
)
def test_ljspeech(source, record, write, prepare, lines, speaker):
    record(source / "wavs/a.wav", rate=22_050)
    record(source / "wavs/b.wav", rate=22_050)
    write(source / "metadata.csv", *lines)
    result = prepare(source)
    assert result.texts == {"a": '"มา สอง', "b": 'ไป"'}
    assert result.clips["a"].speaker == speaker


def test_nemo(source, record, write, prepare):
    talk = str(record(source / "audio/talk.m4a", seconds=4, hertz=(200, 300)))
    records = [
        {"audio_filepath": talk, "text": "ມາ", "offset": 2.5, "duration": 1.0},
        {"audio_filepath": talk, "text": "ໄປ", "offset": 0, "duration": 1.5},
        {"audio_filepath": "audio/whole.wav", "text": "ດີ", "duration": 0.3},
    ]
    record(source / "audio/whole.wav", hertz=(400,))
    manifest = write(source / "val_manifest.json", *map(json.dumps, records))
    for given in (manifest, source):
        result = prepare(given)
        assert list(result.splits) == ["validation"]
        assert [(pitch_of(clip), clip.duration) for clip in result.clips.values()] == [(300, 1), (200, 1.5), (400, 1)]


def test_common_voice(source, record, write, prepare):
    folder = source / "cv-corpus-17.0/th"
    header = "client_id\tpath\tsentence_id\tsentence\tup_votes\tlocale"
    rows = [
        f"voice{number}\t{number}.mp3\tf00\t{text}\t2\tth" for number, text in enumerate(['"มา', 'ไป"', '"ดี"', "นา"])
    ]
    for name, lines in {
        "train": rows[:2],
        "dev": rows[2:3],
        "test": rows[3:],
        "validated": rows,
        "other": rows,
    }.items():
        write(folder / f"{name}.tsv", header, *lines)
    write(folder / "clip_durations.tsv", "clip\tduration[ms]", "0.mp3\t1000")
    for number in range(4):
        record(folder / f"clips/{number}.mp3", rate=48_000)
    result = prepare(source)
    assert result.splits == {"train": ["0", "1"], "validation": ["2"], "test": ["3"]}
    assert result.texts == {"0": '"มา', "1": 'ไป"', "2": '"ดี"', "3": "นา"}
    assert result.clips["3"].speaker == "voice3"
    assert not result.reasons()


@pytest.fixture
def fleurs(source, write):
    row = '7\t{}.wav\t"ມາ, ໄປ\tມາ ໄປ\tມ າ | ໄ ປ |\t16000\tMALE'
    for language in ("lo_la", "en_us"):
        write(source / "data" / language / "dev.tsv", row.format(11), row.format(12), row.format(13))
    (source / "data/lo_la/audio").mkdir()
    return source / "data/lo_la/audio"


@pytest.mark.parametrize("is_packed", [False, True])
def test_fleurs(fleurs, source, tmp_path, record, prepare, is_packed):
    folder = (tmp_path if is_packed else fleurs) / "dev"
    record(folder / "11.wav", hertz=(200,))
    record(folder / "12.wav", hertz=(300,))
    if is_packed:
        with tarfile.open(fleurs / "dev.tar.gz", "w:gz") as archive:
            archive.add(folder, "dev")
    result = prepare(source)
    assert result.splits == {"validation": ["11", "12"]}
    assert [(clip.text, clip.speaker, pitch_of(clip)) for clip in result.clips.values()] == [
        ('"ມາ, ໄປ', "", 200),
        ('"ມາ, ໄປ', "", 300),
    ]
    assert result.reasons() == {"13": "missing audio"}


def test_an_archive_writes_nowhere_and_its_links_are_not_followed(fleurs, source, tmp_path, record, prepare):
    clip = record(tmp_path / "clip.wav")
    with tarfile.open(fleurs / "dev.tar.gz", "w:gz") as archive:
        for name in ("../../../11.wav", str(tmp_path / "escaped.wav")):
            member = tarfile.TarInfo(name)
            member.size = clip.stat().st_size
            archive.addfile(member, io.BytesIO(clip.read_bytes()))
        link = tarfile.TarInfo("dev/12.wav")
        link.type, link.linkname = tarfile.SYMTYPE, str(clip)
        archive.addfile(link)
    assert list(prepare(source).clips) == ["11"]
    assert list(tmp_path.rglob("*.wav")) == [clip]


def test_an_incomplete_archive_gives_the_clips_that_it_has(fleurs, source, tmp_path, record, prepare):
    with tarfile.open(fleurs / "dev.tar.gz", "w:gz", compresslevel=0) as archive:
        for name in ("11", "12", "13"):
            archive.add(record(tmp_path / f"{name}.wav"), f"dev/{name}.wav")
    (fleurs / "dev.tar.gz").write_bytes((fleurs / "dev.tar.gz").read_bytes()[:60_000])
    result = prepare(source)
    assert result.reasons() == {"12": "missing audio", "13": "missing audio"}
    assert "damaged or incomplete" in result.err


@pytest.mark.parametrize(("name", "lines"), [("a.csv", ["text", '"มา, ไป"', "ດີ"]), ("a.txt", ["มา, ไป", "", "ດີ"])])
def test_text_alone(source, write, prepare, name, lines):
    clips = prepare(write(source / name, *lines)).clips.values()
    assert [(clip.text, clip.lang, clip.romanized) for clip in clips] == [
        ("มา, ไป", "th", "maa1 bai1"),
        ("ດີ", "lo", "ddii1"),
    ]


def test_sources_merge_and_keep_every_row(tmp_path, record, write, prepare):
    for name, text in (("thai", "มา"), ("lao", "ມາ")):
        record(tmp_path / name / "1.wav")
        write(tmp_path / name / "metadata.csv", "file_name,text", f"1.wav,{text}", "1.wav,2")
    result = prepare(tmp_path / "thai", tmp_path / "lao", write(tmp_path / "more.txt", "ໄປ"))
    assert result.texts == {"1": "มา", "1-2": "ມາ", "more-1": "ໄປ"}
    assert result.splits == {"train": ["1", "1-2"], "text": ["more-1"]}


def test_what_is_not_a_corpus_is_refused(source, record, refusal):
    assert "does not exist" in refusal(source)
    assert "one recording" in refusal(record(source / "a.wav"))
    assert "metadata.csv" in refusal(source)
    for name, advice in (("all.zip", "get it again"), ("all.rar", "unpack it")):
        (source / name).touch()
        assert advice in refusal(source / name)
