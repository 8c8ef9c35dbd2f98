from types import SimpleNamespace

import pytest

from thailao.lexicon import Lexicon
from thailao_recipes.asr.data import accents
from thailao_recipes.training.corpus import read_table


@pytest.mark.parametrize("others", [True, None])
def test_only_a_speaker_who_is_shown_not_to_fit_gets_an_accent(tiny, data, tmp_path, monkeypatch, others):
    clips = read_table(data / "lo", "train")
    misfit = clips[0].speaker
    measured = []

    def measure_tones(sample, lexicon):
        (name,) = {clip.speaker for clip in sample}
        measured.append(name)
        box = SimpleNamespace(fits_scheme=False if name == misfit else others)
        return SimpleNamespace(speakers={name: SimpleNamespace(box=box)})

    monkeypatch.setattr(accents, "measure_tones", measure_tones)
    monkeypatch.setattr(accents, "_LEAST_SECONDS", 0)
    config = tiny("model.tone_head=true", "model.accents=1", "model.accents_for=misfits", f"data.cache={tmp_path}")
    for _ in range(2):
        assert accents.accent_rows(clips, config, Lexicon()) == {("lo", misfit): 1}
    assert sorted(measured) == sorted({clip.speaker for clip in clips})
    assert len(accents.accent_rows(clips, config.changed({"model.accents_for": "all"}), Lexicon())) == len(measured) > 1
