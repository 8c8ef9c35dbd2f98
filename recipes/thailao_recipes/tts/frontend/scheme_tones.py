"""The paper's tone values, drawn as pitch contours."""

import numpy as np

from thailao.scheme.inventory import SHORT_OF
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import NO_TONE, TONES, is_dead
from thailao_recipes.alignment.phrase import Phrase
from thailao_recipes.arrays import Floats
from thailao_recipes.tts.frontend.inputs import KNOTS, ONSET_KNOTS

MIDDLE_LEVEL = 3.0
_TIMES = np.linspace(0, 1, KNOTS - ONSET_KNOTS)  # through the vowel and coda
_HELD = 0.35  # of a tone, before it leaves its first level
_SHORT_DEAD = 0.75  # of its tone, that a short dead syllable has time for
_TURN = 1.0  # levels, that a low tone sinks before it rises, and a high one climbs before it falls
_SAG = 0.5  # levels, over a level tone, which would otherwise sound rising after a low one
_CARRY_OVER = 0.4 * np.exp(-_TIMES / 0.15)  # of the step from where the last tone ended
_DECLINATION = (0.1, 0.6)  # levels: for each syllable, and at most over a phrase


def scheme_knots(phrase: Phrase) -> Floats:
    """(syllables, KNOTS) in Chao's levels. Each tone starts from the last, and the whole phrase drifts down."""
    tones = np.array([_contour(syllable) for syllable in phrase.syllables])
    step, most = _DECLINATION
    tones += np.linspace(0.5, -0.5, len(tones))[:, None] * min(step * (len(tones) - 1), most)
    before = np.append(tones[0, 0], tones[:-1, -1])[:, None]
    tones += (before - tones[:, :1]) * _CARRY_OVER
    onsets = before + (tones[:, :1] - before) * np.arange(ONSET_KNOTS) / ONSET_KNOTS
    return np.hstack([onsets, tones])


def _contour(syllable: Syllable) -> Floats:
    if syllable.tone == NO_TONE or syllable.language is None:
        return np.full(len(_TIMES), MIDDLE_LEVEL)
    start, end = map(int, TONES[syllable.language][syllable.tone].value)
    is_cut_short = syllable.vowel not in SHORT_OF and is_dead(syllable.vowel, syllable.coda)
    times = _TIMES * _SHORT_DEAD if is_cut_short else _TIMES
    progress = np.clip((times - _HELD) / (1 - _HELD), 0, 1)
    contour = start + (end - start) * (1 - np.cos(np.pi * progress)) / 2
    if start == end:
        return contour + _SAG * (0.5 - times)
    if min(start, end) < MIDDLE_LEVEL < max(start, end):
        return contour + np.sign(start - end) * _TURN * np.sin(np.pi * times**0.75)
    return contour
