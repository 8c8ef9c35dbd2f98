import pytest

from thailao.scheme import parse
from thailao_recipes.alignment.phrase import Phrase
from thailao_recipes.tts.frontend.inputs import ONSET_KNOTS
from thailao_recipes.tts.frontend.scheme_tones import scheme_knots


def drawn(syllable, lang):
    return scheme_knots(Phrase.of(parse(syllable, lang)))[0, ONSET_KNOTS:]


@pytest.mark.parametrize(("syllable", "lang", "ends"), [("maa3", "lo", (4, 2)), ("maa4", "th", (4, 1))])
def test_a_high_tone_climbs_before_it_falls(syllable, lang, ends):
    contour = drawn(syllable, lang)
    assert (contour[0], contour[-1]) == pytest.approx(ends)
    assert contour.max() > contour[0] + 0.5


def test_a_low_tone_sinks_before_it_rises():
    contour = drawn("maa1", "lo")
    assert (contour[0], contour[-1]) == pytest.approx((2, 4))
    assert contour.min() < contour[0] - 0.5


def test_a_level_tone_sags_a_little_about_its_level():
    contour = drawn("maa5", "lo")
    assert contour.mean() == pytest.approx(3)
    assert 0 < contour[0] - contour[-1] < 1
