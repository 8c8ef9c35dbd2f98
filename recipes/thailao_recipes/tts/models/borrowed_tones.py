"""Another speaker's tones, or the paper's, brought into a voice's own range."""

import warnings
from typing import NamedTuple

import numpy as np

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGE_NAMES, LANGUAGES, Language
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import TONE_BOX
from thailao.tokens.vocabulary import ToneTarget
from thailao_recipes.alignment.phrase import Phrase
from thailao_recipes.arrays import Floats
from thailao_recipes.training.settings import suggestion
from thailao_recipes.tts.data.speakers import Speakers
from thailao_recipes.tts.frontend.inputs import ONSET_KNOTS, stack, text_inputs
from thailao_recipes.tts.frontend.scheme_tones import MIDDLE_LEVEL, scheme_knots
from thailao_recipes.tts.models.acoustic import FULL_DETAIL, AcousticModel

SCHEME = "scheme"
_LEAST_SPAN = 4.0  # semitones, so that a flat voice can still tell borrowed tones apart
_EXTREMES = (2, 98)  # percentiles of a voice's contours, which are Chao's levels 1 and 5
_ONSET_OF_ROW = {1: "k", 2: "g", 3: "dd", 4: "k"}
_RHYME_OF_COLUMN = {"A": ("aa", ""), "B": ("aa", ""), "C": ("aa", ""), "DS": ("a", "t"), "DL": ("aa", "t")}
_PROBE_SYLLABLES = 5


class _Range(NamedTuple):
    middle: float
    span: float


class BorrowedTones:
    def __init__(self, model: AcousticModel, speakers: Speakers, tones: ToneTarget) -> None:
        self._model = model
        self._speakers = speakers
        self._tones = tones
        self._ranges: dict[tuple[str, Language], _Range] = {}

    def check(self, lender: str | None) -> None:
        if lender is None or lender == SCHEME:
            return
        if lender not in self._speakers.names:
            hint = suggestion(str(lender), [SCHEME, *self._speakers.names[:200]])
            raise ThaiLaoError(f"This model has no speaker {lender!r} to take tones from: {hint}")
        if self._tones == "none":
            raise ThaiLaoError(f"This model was trained with tones=none, so the only tones on offer are {SCHEME}.")

    def knots(self, phrase: Phrase, speaker: str, lender: str) -> Floats:
        """(syllables, KNOTS), in semitones from `speaker`'s median."""
        borrowed = scheme_knots(phrase) if lender == SCHEME else self._own_knots(phrase, lender)
        for lang in LANGUAGES:
            chosen = np.array([syllable.language == lang for syllable in phrase.syllables])
            if not chosen.any():
                continue
            if lender != SCHEME and lang not in self._languages_of(lender):
                name = LANGUAGE_NAMES[lang]
                warnings.warn(f"{lender} recorded no {name}, so {name} keeps its speaker's own tones.", stacklevel=1)
                borrowed[chosen] = self._own_knots(phrase, speaker)[chosen]
                continue
            theirs = _Range(MIDDLE_LEVEL, 4.0) if lender == SCHEME else self._range(lender, lang)
            ours = self._range(speaker, lang)
            borrowed[chosen] = ours.middle + (borrowed[chosen] - theirs.middle) * ours.span / theirs.span
        return borrowed

    def _languages_of(self, speaker: str) -> list[Language]:
        return list(self._speakers.members[self._speakers.index(speaker)].seconds)

    def _own_knots(self, phrase: Phrase, speaker: str) -> Floats:
        who = {"voices": np.array(self._speakers.index(speaker)), "detail": np.array(FULL_DETAIL)}
        return self._model.knots(stack([text_inputs(phrase, self._tones) | who]))[0].detach().numpy()

    def _range(self, speaker: str, lang: Language) -> _Range:
        """It is asked of the model, so a voice needs nothing stored for it."""
        recorded = self._languages_of(speaker)
        key = speaker, lang if lang in recorded else recorded[0]
        if key not in self._ranges:
            contours = np.vstack([self._own_knots(probe, speaker)[:, ONSET_KNOTS:] for probe in _probes(key[1])])
            low, high = np.percentile(contours, _EXTREMES).tolist()
            self._ranges[key] = _Range(float(np.median(contours)), max(high - low, _LEAST_SPAN))
        return self._ranges[key]


def _probes(lang: Language) -> list[Phrase]:
    """Phrases that have each cell of the tone box once in each place."""
    box = TONE_BOX[lang]
    probes = []
    for first in range(len(box)):
        cells = tuple([*box][(first + 7 * place) % len(box)] for place in range(_PROBE_SYLLABLES))
        syllables = (Syllable(_ONSET_OF_ROW[c.row], *_RHYME_OF_COLUMN[c.column], box[c], lang) for c in cells)
        probes.append(Phrase(tuple(syllables), (True,) * len(cells), cells=cells))
    return probes
