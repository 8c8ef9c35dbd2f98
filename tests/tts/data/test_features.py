from dataclasses import replace

import numpy as np
import pytest

from thailao.errors import ThaiLaoError
from thailao.scheme import parse
from thailao_recipes.audio.pitch import track_pitch
from thailao_recipes.audio.world import analyse, vocode
from thailao_recipes.data.synthetic import synthesize
from thailao_recipes.training.config import load_config
from thailao_recipes.training.corpus import read_clips
from thailao_recipes.training.skipped import Skipped
from thailao_recipes.tts.data import features
from thailao_recipes.tts.data.segments import align_clips
from thailao_recipes.tts.data.speaker_clustering import cluster
from thailao_recipes.tts.data.speaker_selection import select_speakers

WORD = synthesize(parse("maa4", "th"))


@pytest.fixture
def clips(datasets):
    return read_clips(datasets["lo"], "train")


@pytest.fixture
def config(settings):
    return load_config("tts/tiny", settings)


def test_silence_and_gain_make_no_difference():
    plain, padded = (features.trim_and_normalize(each, 16000) for each in (WORD, np.pad(WORD * 0.05, 16000)))
    assert len(padded) < len(WORD) + 0.25 * 16000
    assert np.abs(padded).max() == pytest.approx(np.abs(plain).max(), rel=0.02)


def test_the_vocoder_keeps_the_pitch():
    frames = analyse(WORD, 16000)
    again = track_pitch(vocode(frames, 16000), 16000)[: len(frames)]
    both = (again > 0) & (frames.pitch > 0)
    assert both.sum() > 20
    assert np.median(np.abs(again[both] / frames.pitch[both] - 1)) < 0.02


def test_a_clip_is_analysed_once_whatever_its_labels_and_again_if_its_cache_is_damaged(clips, tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(features, "analyse", lambda *arguments: calls.append(1) or analyse(*arguments))
    (first,) = features.load_frames(clips[:1], 16000, tmp_path)
    (second,) = features.load_frames([replace(clips[0], id="other", romanized="kaa1")], 16000, tmp_path)
    assert len(calls) == 1
    assert np.array_equal(first.cepstra, second.cepstra)
    next(tmp_path.rglob("*.arrow")).write_bytes(b"damaged")
    assert np.array_equal(features.load_frames(clips[:1], 16000, tmp_path)[0].cepstra, first.cepstra)


def test_workers_give_the_same_frames(clips, tmp_path, monkeypatch):
    monkeypatch.setattr(features, "_FEWEST_FOR_WORKERS", 1)
    alone, shared = (features.load_frames(clips[:3], 16000, tmp_path / str(jobs), jobs) for jobs in (1, 2))
    assert all(np.array_equal(one.cepstra, other.cepstra) for one, other in zip(alone, shared, strict=True))


def test_a_clip_too_short_for_its_transcript_is_reported(clips, config, capsys):
    too_short = replace(clips[0], id="hurried", romanized="maan1 " * 40)
    assert [each.clip for each in align_clips([too_short, *clips[1:6]], config, Skipped())[1]] == clips[1:6]
    assert "hurried" in capsys.readouterr().err
    with pytest.raises(ThaiLaoError, match="long enough"):
        align_clips([too_short], config, Skipped())


def test_unlabelled_voices_are_told_apart(clips, config):
    who = {clip.id: clip.speaker for clip in clips}
    recordings = align_clips([replace(clip, speaker="") for clip in clips], config, Skipped())[1]
    cast = select_speakers(recordings, [], config.voices, Skipped())
    assert cast.speakers.names == ["unnamed", "unnamed#2"]
    assert len({(who[part.recording.clip.id], part.voice) for part in cast.train + cast.validation}) == 2
    assert sorted(speaker.pitch for speaker in cast.speakers.members) == pytest.approx([130, 210], rel=0.1)

    together = select_speakers(recordings, [], config.changed({"voices.separate": False}).voices, Skipped())
    assert together.speakers.names == ["unnamed"]


def test_one_voice_is_not_split(clips, config):
    cast = select_speakers(align_clips(clips, config, Skipped())[1], [], config.voices, Skipped())
    assert set(cast.speakers.names) == {clip.speaker for clip in clips}


@pytest.mark.parametrize("voices", [1, 2, 5])
def test_clustering_finds_how_many_there_are(voices):
    rng = np.random.default_rng(voices)
    truth = np.arange(voices).repeat(rng.integers(20, 120, voices))
    labels = cluster(1.5 * np.eye(25)[truth] + rng.normal(0, 0.15, (len(truth), 25)))
    assert len(set(labels)) == len(set(zip(labels, truth, strict=True))) == voices
