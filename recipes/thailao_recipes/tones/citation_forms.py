"""Each speaker's pitch contour for each tone, from one-syllable clips."""

from collections import defaultdict
from typing import NamedTuple, Protocol

import numpy as np

from thailao.scheme.tones import TONES
from thailao_recipes.audio.io import read_audio
from thailao_recipes.audio.pitch import F0Track, contour, rough_pitch, semitones
from thailao_recipes.audio.rates import SAMPLING_RATE

CLIPS_PER_TONE = 10
MOST_SPEAKERS = 100
_LEAST_CLIPS_TO_JUDGE = 3
_CLEAR_MOVE = 1.5  # semitones


class SurveyedRow(Protocol):
    lang: str
    speaker: str
    romanized: str
    audio: bytes | None
    contour: list[float] | None  # Hz; the survey fills it in


class ToneShape(NamedTuple):
    clips: int
    contour: F0Track  # the median, in semitones from the speaker's median


class VoiceTones(NamedTuple):
    lang: str
    speaker: str
    median_hertz: float
    tones: dict[int, ToneShape]

    def contrary_tones(self) -> list[int]:
        """Tones that clearly fall where the scheme's rise, or rise where they fall."""
        contrary = []
        for digit, shape in self.tones.items():
            start, end = map(int, TONES["th" if self.lang == "th" else "lo"][digit].value)
            # From the middle on, because many rising tones first dip.
            move = shape.contour[-2] - shape.contour[len(shape.contour) // 2 - 1]
            if shape.clips >= _LEAST_CLIPS_TO_JUDGE and abs(move) > _CLEAR_MOVE and move * (end - start) < 0:
                contrary.append(digit)
        return contrary


class PitchSurvey:
    def __init__(self) -> None:
        self._contours: dict[tuple[str, str], dict[int, list[list[float]]]] = {}

    def add(self, outcome: SurveyedRow) -> None:
        """Tracks the clip if more of its kind are wanted. A row that comes without audio brings its contour along."""
        key = outcome.lang, outcome.speaker
        is_one_syllable = sum(map(outcome.romanized.count, "12345")) == 1
        if not is_one_syllable or (key not in self._contours and len(self._contours) >= MOST_SPEAKERS):
            return
        contours = self._contours.setdefault(key, defaultdict(list))[int(outcome.romanized[-1])]
        if len(contours) >= CLIPS_PER_TONE:
            return
        if outcome.audio:
            found = contour(rough_pitch(read_audio(outcome.audio), SAMPLING_RATE))
            outcome.contour = None if found is None else found.round(1).tolist()
        if outcome.contour:
            contours.append(outcome.contour)

    def voices(self) -> list[VoiceTones]:
        """Those with the most clips first."""
        voices = []
        for (lang, speaker), by_tone in self._contours.items():
            if tracks := {digit: np.array(contours) for digit, contours in sorted(by_tone.items()) if contours}:
                median = float(np.median(np.concatenate(list(tracks.values()))))
                shapes = {
                    digit: ToneShape(len(contours), np.median(semitones(contours, median), axis=0))
                    for digit, contours in tracks.items()
                }
                voices.append(VoiceTones(lang, speaker, median, shapes))
        return sorted(voices, key=lambda voice: -sum(shape.clips for shape in voice.tones.values()))
