import itertools
import json
import shutil

import numpy as np
import pytest
import soundfile

from thailao.errors import ThaiLaoError, UnreadableWarning
from thailao.scheme import parse
from thailao_recipes.alignment.phrase import Phrase, syllable_spans
from thailao_recipes.audio.pitch import contour, semitones, track_pitch
from thailao_recipes.data.synthetic import VOICES, synthesize
from thailao_recipes.tts import Voice
from thailao_recipes.tts.synthesizer import Synthesizer


def heard_contour(samples):
    return semitones(contour(track_pitch(samples, 16000)), 100.0)


@pytest.mark.parametrize("lang", ["th", "lo"])
@pytest.mark.parametrize("teacher", VOICES)
def test_pitch_follows_the_tones_of_each_language_and_speaker(voice, teacher, lang):
    """The corpus has no `laa`. Each tone of it must be nearest to how the teacher would say that tone."""
    taught = [heard_contour(synthesize(parse(f"laa{tone}", lang), teacher)) for tone in range(1, 6)]
    for tone in range(1, 6):
        learned = heard_contour(voice.speak(f"laa{tone}", speaker=f"{teacher.name}_{lang}").samples)
        distances = [np.sqrt(np.mean((learned - each) ** 2)) for each in taught]
        assert np.argmin(distances) + 1 == tone


def test_long_vowels_are_longer(voice):
    short, long = (voice.speak(text, lang="lo").alignment[0].phones[1] for text in ("kan1", "kaan1"))
    assert long.end - long.start > 1.3 * (short.end - short.start)


def test_alignment_and_pitch_cover_the_audio(voice):
    speech = voice.speak("ແມ່ກິນເຂົ້າ. ມາ")
    assert [each.romanized for each in speech.alignment] == ["maee5", "gin1", "kau4", "maa2"]
    assert [phone.name for phone in speech.alignment[1].phones] == ["g", "i", "-n"]
    assert len(speech.pitch) * 160 == len(speech.samples)
    pause = slice(*(round(time * 16000) for time in (speech.alignment[2].end + 0.1, speech.alignment[3].start - 0.1)))
    assert len(speech.samples[pause]) > 4000
    assert not speech.samples[pause].any()
    assert speech.alignment[-1].end < speech.duration


def test_each_language_has_its_default_speaker_unless_one_is_chosen(voice):
    defaults = voice.default_speakers
    assert defaults["th"] != defaults["lo"]
    assert [each.speaker for each in voice.speak("มา ມາ").alignment] == [defaults["th"], defaults["lo"]]
    chosen = voice.speak("มา ມາ", speaker=defaults["lo"]).alignment
    assert [(each.speaker, each.language) for each in chosen] == [(defaults["lo"], "th"), (defaults["lo"], "lo")]


def test_speed_and_pitch_do_what_they_say(voice):
    def spoken_seconds(speech):
        return speech.alignment[-1].end - speech.alignment[0].start

    plain, fast, high = (voice.speak("ແມ່ມາບ້ານ", **options) for options in ({}, {"speed": 2}, {"pitch": 4}))
    assert spoken_seconds(fast) == pytest.approx(spoken_seconds(plain) / 2, abs=0.02)
    tracks = [track_pitch(speech.samples, 16000) for speech in (plain, high)]
    both = np.minimum(*tracks) > 0
    assert np.median(semitones(tracks[1][both] / tracks[0][both], 1.0)) == pytest.approx(4, abs=0.2)


def test_pace_hastens_a_slow_sentence_but_not_a_word_alone(model):
    def frames(syllables, pace):
        phrase = Phrase.of(parse("maa2 " * syllables, "lo"))
        said = Synthesizer(model, {"decoding.pace": pace}).say(phrase, "synthetic_low_lo")
        return np.diff(syllable_spans(phrase, said.durations))[:, 0]

    own = frames(10, None)
    pace = 1.3 * 100 / own[:-1].mean()
    assert 100 / frames(10, pace)[:-1].mean() == pytest.approx(pace, rel=0.02)
    assert frames(10, pace)[-1] == pytest.approx(own[-1] / 1.3, abs=1)
    assert np.array_equal(frames(10, 1), own)
    assert frames(1, pace) == frames(1, None)


@pytest.mark.parametrize("options", [{"speed": 4, "pitch": 12}, {"speed": 0.25, "pitch": -12}])
def test_the_extremes_lose_no_phone(voice, options):
    speech = voice.speak("ກັດຜັກ", **options)
    assert all(phone.end > phone.start for each in speech.alignment for phone in each.phones)
    assert 0.01 < np.abs(speech.samples).max() < 1


def test_streaming_reads_no_further_than_it_speaks(voice):
    lines = itertools.count()
    assert len(list(itertools.islice(voice.stream("ມາ" for _ in lines), 3))) == 3
    assert next(lines) <= 5


@pytest.mark.filterwarnings("ignore::thailao.errors.UnreadableWarning")
@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        *((text, {}, "nothing to say") for text in ("", " \n", "?!", "你好")),
        (b"maa1", {}, "must be a string"),
        (None, {}, "must be a string"),
        ("maa1", {}, "--lang"),
        ("ມາ", {"speaker": "synthetic_low_l"}, "synthetic_low_lo"),
        ("ມາ", {"speed": 0}, "speed must be"),
        ("ມາ", {"pitch": float("nan")}, "pitch must be"),
        ("ມາ", {"lang": "en"}, "lang must be"),
    ],
)
def test_mistakes_are_named(voice, text, options, cause):
    with pytest.raises(ThaiLaoError, match=cause):
        voice.speak(text, **options)


def test_a_part_that_cannot_be_read_is_announced(model, voice):
    with pytest.warns(UnreadableWarning, match="你好"):
        assert len(voice.speak("ມາ 你好").alignment) == 1
    with pytest.raises(ThaiLaoError, match="你好"):
        Voice(model, unreadable="error").speak("ມາ 你好")


def test_a_lexicon_overrides_readings(model):
    assert Voice(model, lexicon={"ມາ": "kaa3"}).speak("ມາ").alignment[0].romanized == "kaa3"


def test_a_newer_format_is_refused(model, tmp_path):
    copy = shutil.copytree(model, tmp_path / "copy")
    stored = json.loads((copy / "speakers.json").read_text())
    (copy / "speakers.json").write_text(json.dumps(stored | {"format_version": 2}))
    with pytest.raises(ThaiLaoError, match="version 2"):
        Voice(copy)


def test_the_command_writes_audio_alignment_and_a_plot(cli, model, voice, tmp_path):
    audio, alignment, plot = (tmp_path / name for name in ("a.wav", "a.jsonl", "a.png"))
    result = cli("speak", model, "--out", audio, "--alignment", alignment, "--plot", plot, stdin="ແມ່ມາ\r\nกิน\r\n")
    assert (result.status, result.out) == (0, "")
    expected = voice.speak("ແມ່ມາ\nกิน")
    assert soundfile.read(audio)[0] == pytest.approx(expected.samples, abs=1e-4)
    rows = [json.loads(line) for line in alignment.read_text().splitlines()]
    assert [(row["romanized"], row["start"]) for row in rows] == [
        (each.romanized, each.start) for each in expected.alignment
    ]
    assert all(max(row["pitch"]) > 80 for row in rows)
    assert plot.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["ມາ"], "--out"),
        (["ມາ", "--out", "kept.wav"], "--overwrite"),
        (["ມາ", "--out", "a.mp3"], ".wav or .flac"),
        (["ມາ", "--out", "a.wav", "--plot", "a.gif"], ".png"),
        (["ມາ", "--out", "a.wav", "--alignment", "a.wav"], "different files"),
        (["", "--out", "kept.wav", "--overwrite", "--alignment", "a.jsonl"], "nothing to say"),
    ],
)
def test_a_refused_command_leaves_files_as_they_were(cli, model, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept.wav").write_text("mine")
    result = cli("speak", model, *arguments)
    assert result.status == 1
    assert cause in result.err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept.wav": "mine"}


def test_the_command_lists_speakers(cli, model, voice):
    lines = cli("speak", model, "--list-speakers").out.splitlines()
    assert [line.split("\t")[0] for line in lines] == list(voice.speakers)
    assert f"{voice.default_speakers['lo']}\tlo\tdefault for lo" in lines
