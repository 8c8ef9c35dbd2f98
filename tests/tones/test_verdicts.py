"""The statistics, on planted boxes with no audio."""

import numpy as np
import pytest

from thailao.scheme.tones import TONES, Cell
from thailao_recipes.data.synthetic.planted import PlantedVoice, planted_syllables
from thailao_recipes.tones.box import chao_value, tone_box
from thailao_recipes.tones.cells import gedney_name, htcn_name
from thailao_recipes.tones.likeness import group_alike
from thailao_recipes.tones.syllables import TIMES


def box_of(lang="lo", changes=None, sentences=150, seed=0, **habits):
    return tone_box(planted_syllables(PlantedVoice("voice", lang, changes or {}, **habits), sentences, seed), lang)


def shifted(syllables, semitones):
    return [syllable._replace(contour=syllable.contour + semitones(syllable)) for syllable in syllables]


def test_the_lao_box_gives_the_papers_categories_and_values():
    box = box_of("lo", final_fall=0)
    assert box.fits_scheme is True
    assert {htcn_name(cells): shape.chao for cells, shape in box.tones.items()} == {
        tone.category: tone.value for tone in TONES["lo"].values()
    }


def test_the_thai_box_fits():
    box = box_of("th")
    assert box.fits_scheme is True
    assert list(map(gedney_name, box.tones)) == ["A1", "A234", "B123 DS123 DL123", "B4 C123 DL4", "C4 DS4"]


@pytest.mark.parametrize(
    ("lang", "changes", "kind", "tone"),
    [
        ("lo", {"A4": "52"}, "split", "DS123"),
        ("lo", {"A3": "35"}, "split", "A34 DS123"),
        ("lo", {"DL4": "31"}, "split", "C1 DL1234"),
        ("lo", {"B1": "214"}, "split", "B1"),
        ("lo", {"C1": "42", "DL123": "42"}, "merger", "C1234 DL1234"),
        ("th", {"B4": "21"}, "split", "B1234 DS123 DL123"),
        ("th", {"A1": "33"}, "merger", "A1234"),
    ],
)
def test_a_planted_departure_is_found_and_named(lang, changes, kind, tone):
    box = box_of(lang, changes)
    assert box.fits_scheme is False
    assert [finding.kind for finding in box.findings] == [kind]
    assert tone in map(gedney_name, box.tones)


def test_other_contours_with_the_same_mergers_fit():
    assert box_of("lo", {"A123": "11"}).fits_scheme is True


@pytest.mark.parametrize("sentences", [1, 10, 35])
def test_thin_evidence_is_never_the_wrong_answer(sentences):
    for seed in range(3):
        assert box_of("lo", {}, sentences, seed).fits_scheme is not False
        assert box_of("lo", {"DL4": "31"}, sentences, seed).fits_scheme is not True


def test_under_150_syllables_even_a_clear_departure_gets_no_verdict():
    syllables = planted_syllables(PlantedVoice("voice", "lo", {"A4": "51"}, level_size=3), 40)
    assert [tone_box(syllables[:count], "lo").fits_scheme for count in (149, 150)] == [None, False]


def test_dead_syllables_that_stop_short_of_a_fall_are_still_that_tone():
    syllables = []
    for syllable in planted_syllables(PlantedVoice("voice", "th", level_size=3), 300):
        share = {"DS": 0.6, "DL": 0.8}.get(syllable.cell.column, 1)
        syllables.append(syllable._replace(contour=np.interp(share * TIMES, TIMES, syllable.contour)))
    assert tone_box(syllables, "th").fits_scheme is True


def test_a_cell_that_was_never_heard_leaves_the_verdict_open():
    syllables = planted_syllables(PlantedVoice("voice", "lo"), 150)
    box = tone_box([syllable for syllable in syllables if syllable.cell != Cell("DL", 4)], "lo")
    assert (box.fits_scheme, box.reason, box.tones) == (None, "too few syllables in DL4", {})


def test_a_cell_that_mostly_ends_phrases_is_not_taken_for_another_tone():
    kept = []
    for syllable in planted_syllables(PlantedVoice("voice", "lo", declination=5, final_fall=3), 300):
        if syllable.cell != Cell("B", 4) or syllable.place >= syllable.phrase_length - 2:
            kept.append(syllable)
    assert tone_box(kept, "lo").fits_scheme is True


def test_one_frequent_word_with_its_own_tone_does_not_split_its_cell():
    syllables = planted_syllables(PlantedVoice("voice", "th"), 150)
    word = next(syllable.syllable for syllable in syllables if syllable.cell == Cell("B", 4))
    repeats = [syllable._replace(clip_id=f"{syllable.clip_id}+") for syllable in syllables if syllable.syllable == word]
    said = shifted(syllables + 10 * repeats, lambda syllable: 5 * (syllable.syllable == word))
    assert tone_box(said, "th").fits_scheme is not False


def test_octave_errors_change_nothing():
    random = np.random.default_rng(0)
    syllables = shifted(planted_syllables(PlantedVoice("voice", "lo"), 200), lambda _: -9 * (random.random() < 0.03))
    assert tone_box(syllables, "lo").fits_scheme is True


def test_a_voice_without_tones_gets_no_verdict():
    box = box_of(level_size=0)
    assert box.fits_scheme is None
    assert "hardly follows" in box.reason


def test_speakers_are_alike_whatever_their_range():
    boxes = {
        "wide": box_of(level_size=3),
        "falling": box_of(changes={"A4": "52"}),
        "narrow": box_of(level_size=1.5, seed=1),
        "falling too": box_of(changes={"A4": "52"}, seed=2),
        "another": box_of(changes={"C4": "15"}),
        "thai": box_of("th"),
        "brief": box_of(sentences=3),
    }
    assert group_alike(boxes) == [["wide", "narrow"], ["falling", "falling too"], ["another"], ["thai"]]


@pytest.mark.parametrize(
    ("levels", "value"), [([3, 2.8, 3.1], "33"), ([2, 1, 4], "214"), ([4, 5, 2], "452"), ([0, 3, 7], "15")]
)
def test_chao_values(levels, value):
    assert chao_value(np.array(levels, float)) == value
