import pytest

import thailao
from thailao.scheme.tones import Cell
from thailao_recipes.alignment.phrase import Phrase
from thailao_recipes.data.synthetic.planted import PlantedVoice, planted_clips
from thailao_recipes.tones.cells import cells_of
from thailao_recipes.tts.frontend.tone_cells import known_cells, phrase_of_clip, phrase_of_words


@pytest.mark.parametrize("lang", ["th", "lo"])
def test_training_and_speaking_find_the_cell_that_the_spelling_gives(lang):
    seen = set()
    for clip in planted_clips(PlantedVoice("any", lang), 13):
        words = [word for word in thailao.phonemize(clip.text) if word.syllables]
        assert known_cells(phrase_of_clip(clip)) == known_cells(phrase_of_words(words, True)) == cells_of(clip)
        seen.update(cells_of(clip))
    assert len(seen) == 20


def test_without_a_spelling_a_cell_is_known_only_where_one_fits():
    words = [word.syllables for word in thailao.phonemize("maa2 mat2 maa5 gaa2", lang="lo") if word.syllables]
    assert known_cells(Phrase.of(words)) == [Cell("A", 4), Cell("DS", 1), None, None]
