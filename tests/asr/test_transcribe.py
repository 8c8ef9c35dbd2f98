import json
import re
import shutil

import numpy as np
import pytest
import soundfile

from thailao.errors import ThaiLaoError
from thailao.scheme import parse
from thailao_recipes.asr import Recognizer
from thailao_recipes.audio.io import resample
from thailao_recipes.data.synthetic import synthesize
from thailao_recipes.training.corpus import read_clips

RATE = 16_000


@pytest.fixture(scope="module")
def clips(data):
    """Two training phrases of several syllables, by one voice."""
    every = [clip for clip in read_clips(data / "lo", "train") if len(re.findall(r"\d", clip.romanized)) > 2]
    return [clip for clip in every if clip.speaker == every[0].speaker][:2]


@pytest.fixture
def files(clips, tmp_path):
    paths = [tmp_path / "ທຳອິດ one.mp3", tmp_path / "two.wav"]
    soundfile.write(paths[0], resample(clips[0].audio(), RATE, 44_100), 44_100)
    soundfile.write(paths[1], np.stack([resample(clips[1].audio(), RATE, 48_000)] * 2, axis=1), 48_000)
    return paths


def spaced(clips, pause=2.0):
    """The clips, each after a pause, and when each starts."""
    parts = [np.pad(clip.audio(), (int(pause * RATE), 0)) for clip in clips]
    return np.concatenate(parts), np.cumsum([0, *map(len, parts[:-1])]) / RATE + pause


def lines(text):
    return text.replace(" ", "").splitlines()


@pytest.mark.parametrize("options", [(), ("--decoding", "greedy"), ("--one-speaker", "--set", "beam=4")])
def test_one_line_for_each_file_in_any_format(cli, model, clips, files, options):
    assert lines(cli("transcribe", model, *files, *options).out) == lines("\n".join(clip.romanized for clip in clips))


def test_script(cli, model, clips, files):
    assert lines(cli("transcribe", model, *files, "--script").out) == lines("\n".join(clip.text for clip in clips))


def test_a_long_recording_keeps_its_times(recognizer, clips):
    samples, starts = spaced(clips * 6)
    transcript = recognizer.transcribe(samples)
    assert transcript.duration == len(samples) / RATE > 30
    assert [phrase.start for phrase in transcript.phrases] == pytest.approx(starts, abs=0.35)
    times = [time for word in transcript.words for each in word.syllables for time in (each.start, each.end - 1e-6)]
    assert times == sorted(times)


@pytest.mark.parametrize(("pause", "pieces"), [(0.5, 1), (2.0, 2)])
def test_a_long_pause_never_reaches_the_model(recognizer, clips, pause, pieces):
    samples, _ = spaced(clips, pause)
    heard = list(recognizer.inference.listen([samples], "lo"))
    assert len(heard) == pieces
    assert heard[-1][1] == len(samples) / RATE


def test_json_and_srt(cli, model, clips, files, tmp_path):
    heard = json.loads(cli("transcribe", model, files[1], "--json").out)
    assert (heard["format_version"], heard["lang"], heard["file"]) == (1, "lo", str(files[1]))
    assert all(0 <= word["start"] < word["end"] <= heard["duration"] for word in heard["words"])
    assert all(0.2 < each["confidence"] <= 1 for word in heard["words"] for each in word["syllables"])
    command = ("transcribe", model, *files, "--format", "srt", "--out", tmp_path / "subtitles")
    assert cli(*command).status == 0
    subtitle = (tmp_path / "subtitles" / "two.srt").read_text()
    assert re.fullmatch(rf"1\n00:00:00,\d{{3}} --> 00:00:0\d,\d{{3}}\n{heard['text']}\n\n", subtitle)
    assert "--overwrite" in cli(*command).err


def test_alignment_gives_a_textgrid_with_the_words_where_they_are_said(cli, model, clips, tmp_path):
    from praatio import textgrid

    samples, starts = spaced(clips * 3)
    soundfile.write(tmp_path / "story.wav", samples, RATE)
    (tmp_path / "story.txt").write_bytes("\r\n".join(clip.text for clip in clips * 3).encode("utf-16"))
    result = cli("transcribe", model, tmp_path / "story.wav", "--align", tmp_path / "story.txt")
    (tmp_path / "story.TextGrid").write_text(result.out, encoding="utf-8")
    grid = textgrid.openTextgrid(str(tmp_path / "story.TextGrid"), includeEmptyIntervals=False, reportingMode="error")
    assert "".join(word.label for word in grid.getTier("words")) == "".join(
        lines("".join(clip.text for clip in clips * 3))
    )
    assert [phrase.start for phrase in grid.getTier("phrases")] == pytest.approx(starts, abs=0.35)
    assert len(grid.getTier("tones")) == 3 * sum(len(word) for clip in clips for word in clip.syllables)


def test_alignment_leaves_out_a_line_that_is_not_said_and_says_so(cli, model, clips, tmp_path):
    samples, starts = spaced(clips)
    soundfile.write(tmp_path / "story.wav", samples, RATE)
    (tmp_path / "story.txt").write_text(f"{clips[0].text}\nຊ້າງສີຂາວຢູ່ປ່າ\n{clips[1].text}", encoding="utf-8")
    result = cli("transcribe", model, tmp_path / "story.wav", "--align", tmp_path / "story.txt", "--json")
    aligned = json.loads(result.out)
    assert [phrase["start"] for phrase in aligned["phrases"]] == pytest.approx(starts, abs=0.35)
    assert aligned["unsaid"] == ["ຊ້າງສີຂາວຢູ່ປ່າ"] and "ຊ້າງສີຂາວຢູ່ປ່າ" in result.err


def test_alignment_places_a_word_that_is_heard_badly_and_doubts_it(recognizer):
    audio = synthesize(parse("maee5 gin1 kau4", "lo"))
    right, wrong = (recognizer.align(audio, text).words for text in ("maee5 gin1 kau4", "maee5 soot3 kau4"))
    # How sure the toy is of the right words depends on the processor that trained it.
    kept = [after.confidence / before.confidence for before, after in zip(right, wrong, strict=True)]
    assert kept == pytest.approx([1, 0, 1], abs=0.01)


def test_alignment_has_no_limit_of_length(recognizer, clips):
    samples, starts = spaced(clips, pause=11 * 60)
    transcript = recognizer.align(samples, " ".join(clip.text for clip in clips))
    assert [phrase.start for phrase in transcript.phrases] == pytest.approx(starts, abs=0.35)
    assert transcript.duration == len(samples) / RATE


@pytest.mark.parametrize(("text", "message"), [("", "no words"), ("ມາ " * 200, "too long"), ("ມາ 漢", "漢")])
def test_a_transcript_that_cannot_be_aligned(recognizer, text, message):
    with pytest.raises(ThaiLaoError, match=message):
        recognizer.align(synthesize(parse("maa2", "lo")), text)


@pytest.mark.parametrize("length", [1, 200, 500, 20 * RATE])
def test_silence_and_scraps_say_nothing(recognizer, length):
    assert recognizer.transcribe(np.zeros(length, np.float32)).text == ""
    assert recognizer.transcribe(np.sin(np.arange(min(length, 500), dtype=np.float32))).text == ""


def test_integer_and_quiet_samples_read_the_same(recognizer, clips):
    samples = clips[0].audio()
    versions = (samples, (samples * 32767).astype(np.int16), samples / 30)
    assert len({recognizer.transcribe(each).text for each in versions}) == 1


@pytest.mark.parametrize("samples", [np.zeros((2, 100)), np.zeros(0), np.array([np.nan])])
def test_bad_samples_are_refused(recognizer, samples):
    with pytest.raises(ThaiLaoError):
        recognizer.transcribe(samples)


def test_a_broken_file_keeps_its_line_and_fails_the_command(cli, model, files, tmp_path):
    (tmp_path / "broken.wav").write_text("not audio")
    result = cli("transcribe", model, tmp_path / "broken.wav", files[1])
    assert (result.status, [bool(line) for line in result.out.splitlines()]) == (1, [False, True])
    assert "broken.wav" in result.err


def test_plain_text_joins_the_language_model(model, recognizer, tmp_path):
    (tmp_path / "text.txt").write_text("ຊ້າງໃຫຍ່, hello ແມວນ້ອຍ\n", encoding="utf-8")
    with_text, without = (
        each.decoder_for("lo").beam.model for each in (Recognizer(model, texts=[tmp_path / "text.txt"]), recognizer)
    )
    bigram = (("s", "aa", "ng", "3"),), ("nj", "a", "i", "5")
    assert with_text.log_chance(*bigram) > without.log_chance(*bigram) + 2


def test_a_damaged_model_gets_one_sentence(cli, model, files, tmp_path):
    copy = shutil.copytree(model, tmp_path / "copy")
    (copy / "model.safetensors").write_bytes((model / "model.safetensors").read_bytes()[:5000])
    assert "model.safetensors is damaged" in cli("transcribe", copy, files[1]).err
    assert "holds no trained model" in cli("transcribe", tmp_path, files[1]).err
