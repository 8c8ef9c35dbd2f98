"""Tone contours in semitones from a speaker's median F0, and how far apart they are."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from thailao.scheme.inventory import Language
from thailao_recipes.arrays import Floats

TONES = (1, 2, 3, 4, 5)


@dataclass(frozen=True)
class ToneContours:
    speaker: str
    lang: Language
    setting: str
    recorded: dict[int, Floats]
    synthesized: dict[int, Floats]
    counts: dict[int, int]  # of recorded syllables


@dataclass(frozen=True)
class Probe:
    """One syllable, said alone in each of the five tones."""

    syllable: str
    nearest: list[int]  # for each tone, the tone whose recorded mean it came nearest to; 0 if it had no pitch
    closest_pair: float  # RMS semitones between the two most alike of the five


def judge_probe(syllable: str, said: dict[int, Floats], means: dict[int, Floats]) -> Probe:
    nearest = [
        TONES[np.argmin([_rms(said[tone], means[recorded_tone]) for recorded_tone in TONES])] if tone in said else 0
        for tone in TONES
    ]
    return Probe(syllable, nearest, min((_rms(*pair) for pair in combinations(said.values(), 2)), default=0.0))


def _rms(one: Floats, other: Floats) -> float:
    return float(np.sqrt(np.mean((one - other) ** 2)))
