from dataclasses import replace

import numpy as np
import pytest

import thailao
from thailao.errors import ThaiLaoError
from thailao_recipes.data.synthetic.planted import PlantedClip, PlantedVoice, planted_clips
from thailao_recipes.tones import summary, survey
from thailao_recipes.tones.cells import cells_of, gedney_name
from thailao_recipes.tones.page import tones_page
from thailao_recipes.tones.sampling import SpeakerKey, sample_clips, tally_speakers
from thailao_recipes.tones.survey import measure_tones


def silent_clip(text="ມາ", lang="lo", speaker="quiet", seconds=1, name="clip", label=None):
    words = [word.syllables for word in thailao.phonemize(label or text, lang=lang) if word.syllables]
    return PlantedClip(name, text, lang, speaker, words, np.zeros(16_000 * seconds, np.float32))


def names_of_cells(clip):
    return [cell and gedney_name([cell]) for cell in cells_of(clip)]


def test_only_regular_spelling_in_the_clips_language_gives_a_cell():
    clip = silent_clip("หมา 2 โต๊ะ ค่ะ ມາ", "th")
    assert names_of_cells(clip) == ["A1", "A1", None, None, None]


def test_cells_follow_the_label_where_it_differs_from_the_text():
    assert names_of_cells(silent_clip("ໝາ (ຫົວ) ກິນ ປາ", label="ໝາ ກິນ ມ້າ")) == ["A1", "A2", None]


def test_the_sample_is_bounded_and_does_not_depend_on_order():
    clip = silent_clip(seconds=6)
    counts = {"most": 50, "many": 40, "few": 3}
    clips = [replace(clip, id=f"{name}{n}", speaker=name) for name, count in counts.items() for n in range(count)]
    samples = []
    for ordered in (clips, clips[::-1]):
        sample = sample_clips(ordered, tally_speakers(ordered), minutes=1, hours=2 / 60)
        samples.append({speaker: {clip.id for clip in chosen} for speaker, chosen in sample.items()})
    assert samples[0] == samples[1]
    assert {speaker: len(ids) for speaker, ids in samples[0].items()} == {
        SpeakerKey("most", "lo"): 10,
        SpeakerKey("many", "lo"): 10,
    }


def test_every_speaker_is_listed_with_why_there_is_no_verdict():
    clips = [silent_clip(seconds=3), silent_clip("มา", "th", seconds=2), silent_clip(speaker="last")]
    result = measure_tones(clips, hours=4 / 3600)
    assert list(result.speakers) == ["quiet (lo)", "quiet (th)", "last"]
    assert result.speakers["quiet (th)"].box.reason == "no usable clip: no voiced speech"
    assert result.speakers["last"].box.reason.startswith("not measured")
    assert "Not measured: 1 speaker." in summary.overview(result)[-1]


def test_a_clip_too_long_to_align_is_counted():
    assert measure_tones([silent_clip(seconds=61)]).speakers["quiet"].unused_clips == {"longer than 60 seconds": 1}


def test_worker_processes_give_the_same_result(monkeypatch):
    monkeypatch.setattr(survey, "_BATCH_SECONDS", 1)
    clips = planted_clips(PlantedVoice("one", "lo"), 2) + planted_clips(PlantedVoice("two", "lo"), 2)
    alone = summary.as_json(measure_tones(clips))
    assert alone["speakers"]["two"]["cells"]
    assert summary.as_json(measure_tones(clips, jobs=2)) == alone


def test_a_speakers_name_stays_text():
    result = measure_tones([silent_clip(speaker="<b>\x1b[2J\n")])
    assert "<b>\\x1b[2J\\n" in "".join(summary.as_text(result))
    assert "&lt;b&gt;" in tones_page(result, "data").html()


def test_clips_that_can_be_read_only_once_are_refused():
    with pytest.raises(ThaiLaoError, match="twice"):
        measure_tones(iter([silent_clip()]))
