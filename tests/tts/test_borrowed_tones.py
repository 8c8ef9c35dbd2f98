"""Synthetic voices with planted tone boxes are learned, and the box is measured again from what the model says."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from thailao.errors import ThaiLaoError
from thailao.scheme.tones import TONE_BOX, TONES, Cell
from thailao_recipes.data.prepare import PrepareOptions, prepare
from thailao_recipes.data.synthetic.planted import PlantedVoice, planted_clips, write_planted
from thailao_recipes.tones.survey import measure_tones
from thailao_recipes.training.config import load_config
from thailao_recipes.training.loop import train
from thailao_recipes.tts import Voice

# B1 and B4 have the same onsets and digit, so only the spelling can tell the model which is which.
WIDE = PlantedVoice("wide", "lo", {"B4": "11"}, pitch=120.0, level_size=2.6, syllable_spread=0.2, clip_spread=0.2)
NARROW = PlantedVoice("narrow", "lo", pitch=220.0, level_size=1.4, syllable_spread=0.2, clip_spread=0.2)


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planted")
    write_planted(folder / "recordings/train", [WIDE, NARROW], count=30)
    prepare([folder / "recordings"], folder / "data", PrepareOptions(lang="lo", report=False), jobs=1)
    settings = [f"data.lao={folder / 'data'}", f"data.cache={folder / 'cache'}", "voices.separate=false"]
    schedule = ["pretrain=null", "train.lao_share=1", "train.steps=250", "train.validate_every=250"]
    return Voice(train(load_config("tts/tiny", settings + schedule), folder / "voice"))


@pytest.fixture(scope="module")
def measured(planted):
    sentences = planted_clips(NARROW, 48, seed=1)
    clips = []
    for speaker, lender in (("wide", "wide"), ("narrow", "wide"), ("wide", "scheme")):
        options = {"speaker": f"synthetic_{speaker}", "tones_of": lender.replace("wide", "synthetic_wide")}
        for clip in sentences:
            samples = planted.speak(clip.text, **options).samples
            clips.append(replace(clip, id=speaker + lender + clip.id, speaker=f"{speaker}, {lender}", samples=samples))
    return measure_tones(clips).speakers


def span(box):
    return np.ptp([shape.contour for shape in box.tones.values()])


@pytest.mark.parametrize("name", ["wide, wide", "narrow, wide"])
def test_a_split_digit_is_kept_and_can_be_lent(measured, name):
    box = measured[name].box
    assert box.fits_scheme is False
    assert [str(finding).partition(" (")[0] for finding in box.findings] == ["B123 differs from B4"]
    assert (box.cells[Cell("B", 4)].contour < box.cells[Cell("B", 1)].contour - 1).all()


def test_the_scheme_undoes_a_split_and_has_the_papers_values(measured):
    box = measured["wide, scheme"].box
    assert box.fits_scheme, box.reason
    for cells, shape in box.tones.items():
        value = TONES["lo"][TONE_BOX["lo"][cells[0]]].value
        assert [int(shape.chao[0]), int(shape.chao[-1])] == pytest.approx(list(map(int, value)), abs=1)
        assert np.sign(int(shape.chao[-1]) - int(shape.chao[0])) == np.sign(int(value[1]) - int(value[0]))


def test_borrowed_tones_lie_in_the_voices_own_range(measured):
    own, borrowed, scheme = (measured[name] for name in ("wide, wide", "narrow, wide", "wide, scheme"))
    assert borrowed.median_hertz == pytest.approx(NARROW.pitch, rel=0.08)
    assert scheme.median_hertz == pytest.approx(WIDE.pitch, rel=0.08)
    assert span(borrowed.box) / span(own.box) == pytest.approx(NARROW.level_size / WIDE.level_size, abs=0.15)
    assert span(scheme.box) == pytest.approx(span(own.box), rel=0.25)


def test_a_speakers_own_name_changes_nothing(planted):
    plain, named = (planted.speak("ແມ່ມາ", speaker="synthetic_wide", tones_of=name) for name in (None, "synthetic_wide"))
    assert np.array_equal(plain.samples, named.samples)


def test_a_lender_has_no_tones_for_a_language_that_they_did_not_record(planted):
    with pytest.warns(UserWarning, match="trained on no Thai"), pytest.warns(UserWarning, match="recorded no Thai"):
        planted.speak("มา", speaker="synthetic_wide", tones_of="synthetic_narrow")


@pytest.mark.parametrize(("name", "hint"), [("schema", "scheme"), ("synthetic_wid", "synthetic_wide"), ("", "''")])
def test_an_unknown_lender_is_refused_before_anything_is_said(planted, name, hint):
    with pytest.raises(ThaiLaoError, match=f"no speaker.*{hint}"):
        planted.stream("ມາ", tones_of=name)


def test_the_command_gives_a_released_voice_the_papers_tones(cli, tmp_path):
    released = Path(__file__).parents[1] / "released/format-1/voice"
    files = ["--out", tmp_path / "a.wav", "--alignment", tmp_path / "a.jsonl"]
    assert cli("speak", released, "ມາ. ມ້າ", "--tones-of", "scheme", *files).status == 0
    rising, falling = (json.loads(line)["pitch"] for line in (tmp_path / "a.jsonl").read_text().splitlines())
    assert rising[-1] > 1.1 * rising[len(rising) // 3]
    assert falling[-1] < falling[len(falling) // 3] / 1.1
