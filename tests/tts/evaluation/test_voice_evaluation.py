import json
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import pyworld

from thailao.scheme import parse
from thailao_recipes.alignment.phrase import Phrase
from thailao_recipes.audio.world import analyse
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.data.synthetic import synthesize
from thailao_recipes.tones.contours import judge_probe
from thailao_recipes.tts.data.segments import Segment
from thailao_recipes.tts.evaluation.intelligibility import SOURCES, AsrJudge
from thailao_recipes.tts.evaluation.metrics import cepstral_distortion, segment_distances, warping_path
from thailao_recipes.tts.evaluation.run import closeness
from thailao_recipes.tts.evaluation.tone_probes import recorded_alone


def test_distortion_is_the_rms_difference_in_decibels_whatever_the_gain():
    mels = np.log1p(np.linspace(0, 8000, 513) / 700)
    ripple = 3.0 * np.sqrt(2) * np.cos(4 * np.pi * mels / mels[-1])  # 3 dB RMS
    cepstra = pyworld.code_spectral_envelope(10 ** (np.stack([0 * ripple, ripple + 20]) / 10), 16000, 40)
    assert cepstral_distortion(cepstra[:1], cepstra[1:])[0, 0] == pytest.approx(3.0, rel=0.05)


def test_warping_finds_the_cheapest_path():
    costs = np.random.default_rng(0).random((7, 9))

    def cheapest(row, column):
        before = [(row - down, column - right) for down, right in ((1, 0), (0, 1), (1, 1))]
        return costs[row, column] + min((cheapest(*cell) for cell in before if min(cell) >= 0), default=0)

    assert costs[tuple(warping_path(costs).T)].sum() == pytest.approx(cheapest(6, 8))


def test_a_slower_higher_copy_differs_in_just_those_ways():
    words = parse("maa4", "th")
    frames = analyse(synthesize(words), 16000)[:45]
    take = Segment(Phrase.of(words), np.array([[5, 0, 0], [3, 3, 3], [9, 9, 9], [4, 0, 0]]), frames)
    slow = frames[np.arange(45).repeat(2)]
    copy = Segment(take.phrase, take.durations * 2, replace(slow, pitch=slow.pitch * 2 ** (2 / 12)))
    assert list(closeness([segment_distances(take, copy)]).values()) == pytest.approx([0, 2, 1, 360], abs=1e-3)


def test_tones_that_come_out_alike_are_caught():
    means = {tone: np.full(10, float(tone)) for tone in range(1, 6)}
    assert judge_probe("maa", means, means).nearest == [1, 2, 3, 4, 5]
    merged = judge_probe("maa", {1: means[1], 2: means[1], 3: means[3], 4: means[4]}, means)
    assert (merged.nearest, merged.closest_pair) == ([1, 1, 3, 4, 0], 0)


def test_a_recorded_mean_has_only_live_syllables_said_alone():
    def recording(text, hertz):
        takes = [SimpleNamespace(phrase=Phrase.of(parse(text, "lo")))]
        return SimpleNamespace(takes=takes, frames=SimpleNamespace(pitch=np.full(20, hertz)))

    said = [recording("maa5", 200.0), *(recording(text, 150.0) for text in ("mak5", "ma5", "maa5 maa5"))]
    found = recorded_alone(said, SimpleNamespace(pitch=100.0))
    assert {tone: [each.mean() for each in contours] for tone, contours in found.items()} == {5: [12]}


@pytest.fixture
def deaf_recognizer(monkeypatch, tmp_path):
    """Stands in for a recognizer, and hears `maee5` in everything. Returns the audio that it was given."""
    given = []

    def transcribe_many(audio, **options):
        given.extend(audio)
        return [SimpleNamespace(syllables=parse("maee5", "lo")[0])] * len(audio)

    def listen(judge, model, *arguments, **options):
        if str(model).endswith("asr"):
            judge.name, judge.is_ours, judge.decoding, judge._cache = "asr", True, "greedy", None
            judge._recognizer = SimpleNamespace(transcribe_many=transcribe_many)
            judge._training_speakers = set(), False
        else:
            open_judge(judge, model, *arguments, **options)

    open_judge = AsrJudge.__init__
    monkeypatch.setenv("THAILAO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(AsrJudge, "__init__", listen)
    return given


def test_evaluate_scores_a_voice(cli, model, datasets, deaf_recognizer, tmp_path):
    result = cli("evaluate", model, datasets["lo"], "--recognizer", tmp_path / "asr", "--out", tmp_path / "out")
    assert result.status == 0, result.err
    assert "No listener has rated the voices." in result.out
    summary = json.loads((tmp_path / "out" / "evaluation.json").read_text())
    test = next(row for row in summary["intelligibility"] if row["sentences"] == "test")
    # Of the 14 syllables in the four test sentences, one is `maee5`.
    assert [test[source]["syllables"]["value"] for source in SOURCES] == pytest.approx([13 / 14] * 3)
    assert len(deaf_recognizer) == 3 * (16 + 8)
    for row in summary["closeness"]:
        assert row["clips"] == 8
        assert row["pitch_correlation"] > 0.8
        assert row["syllable_duration_error_ms"] < 70
    assert (tmp_path / "out" / "tones.png").read_bytes().startswith(b"\x89PNG")
    assert "<audio" in (tmp_path / "out" / "report.html").read_text()


def test_two_judges_hear_sentences_that_nobody_recorded(
    cli, model, datasets, deaf_recognizer, outside_recognizers, tmp_path
):
    news = tmp_path / "news.txt"
    news.write_bytes("ແມ່ມາ 2 ມື້.\r\nບໍ່ເອົາ\r\n\r\nມາ 你好\r\nບໍ່ເອົາ\r\nມາ แม่\r\nບໍ່ເອົາ\r\nມາ\r\n".encode("utf-8-sig"))
    whisper = outside_recognizers / "whisper"
    options = ["--sentences", news, "--every", 2, "--no-held-out", "--out", tmp_path / "out"]
    result = cli("evaluate", model, datasets["lo"], "--recognizer", "asr", "--recognizer", whisper, *options)
    assert result.status == 0, result.err
    assert "Left out 2 lines" in result.err and "line 4, 6" in result.err
    assert "asr may have been trained on" in result.out and "looped" in result.out
    ours, theirs = json.loads((tmp_path / "out" / "evaluation.json").read_text())["intelligibility"]
    assert (ours["clips"], ours["synthesis"]["syllables"]["value"], "recording" in ours) == (2, 4 / 5, False)
    assert theirs["recognizer"] == str(whisper) and theirs["synthesis"]["syllables"]["value"] > 1
    heard = [json.loads(line) for line in (tmp_path / "out" / "transcripts.jsonl").read_text().splitlines()]
    assert [(row["text"], row["errors"]) for row in heard[:2]] == [("ແມ່ມາ 2 ມື້.", [3, 4]), ("ມາ", [1, 1])]


def test_a_judge_knows_whom_it_was_trained_on(monkeypatch, tmp_path):
    stored = Path(__file__).parents[2] / "released" / "format-1"
    speaker = PreparedDataset(stored / "dataset").clips("train")[0].speaker
    for folder, expected in ((stored, [True, False]), (tmp_path, [None, None])):
        monkeypatch.chdir(folder)  # Its config names the dataset by a relative path.
        judge = AsrJudge(stored / "recognizer")
        assert [judge.has_heard(speaker), judge.has_heard("a stranger")] == expected


def test_with_nothing_to_measure_evaluate_asks_for_a_recognizer(cli, model, datasets):
    result = cli("evaluate", model / "pretrain", datasets["lo"])
    assert result.status == 1
    assert "--recognizer" in result.err


def test_the_study_compares_arms_and_has_players(cli, datasets, settings, deaf_recognizer, tmp_path):
    study = tmp_path / "study.yaml"
    study.write_text("recipe: tts/tiny\narms: {a: {training: lao}, b: {training: thai}, c: {training: thai-then-lao}}")
    steps = ["train.steps=10", "pretrain.steps=10", "evaluation.recognizer=asr"]
    data = ["--thai", datasets["th"], "--lao", datasets["lo"]]
    result = cli("transfer", study, *data, "--out", tmp_path / "out", *settings, *steps)
    assert result.status == 0, result.err
    arms = json.loads((tmp_path / "out" / "results.json").read_text())["arms"]
    assert {"syllables", "tones", "distortion", "pitch", "duration"} <= set(arms["c"]["differences"])
    assert "syllables" in arms["b"]["figures"]
    assert "distortion" not in arms["b"]["figures"]
    assert (tmp_path / "out" / "report.html").read_text().count("<audio") >= 9

    options = ["--dataset", datasets["lo"], "--split", "train", "--questions", 3, "--out", tmp_path / "test"]
    result = cli("listen", tmp_path / "out", "--arm", "a", "--arm", "c", *options)
    assert result.status == 0, result.err
    assert list(json.loads((tmp_path / "test" / "listening-key.json").read_text())["systems"]) == ["a", "c"]
