"""What a vocoder alone does to recordings: each is analysed, vocoded, and compared with itself."""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import torch

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.pitch import semitones, track_pitch
from thailao_recipes.audio.world import DECIBELS, analyse
from thailao_recipes.progress import progress
from thailao_recipes.scoring.error_rates import Counts
from thailao_recipes.training.corpus import read_clips
from thailao_recipes.tts.data.features import trim_and_normalize
from thailao_recipes.tts.evaluation.intelligibility import JudgedSentence
from thailao_recipes.tts.vocoder.interface import Vocoder
from thailao_recipes.tts.vocoder.losses import MelDistance

_SAME_PITCH = 1.0  # semitones
_MAX_HOURS = 10  # Their frames are held in memory, and so is one speaker's audio while a recognizer hears it.


class CopySynthesis:
    def __init__(self, dataset: Path, split: str, lang: Language | None, sampling_rate: int, every: int = 1) -> None:
        """Without `lang`, it takes the split's Lao clips if there are any."""
        clips = read_clips(dataset, split)
        self.lang: Language = lang or ("lo" if any(clip.lang == "lo" for clip in clips) else "th")
        self.clips = [clip for clip in clips if clip.lang == self.lang][::every]
        if not self.clips:
            raise ThaiLaoError(f"The split {split} has no {LANGUAGE_NAMES[self.lang]} clips.")
        if sum(clip.duration for clip in self.clips) > _MAX_HOURS * 3600:
            raise ThaiLaoError(f"The split {split} has over {_MAX_HOURS} hours: take a part of it with --every N.")
        self.sampling_rate = sampling_rate
        numbers = progress(range(len(self.clips)), "analysing audio")
        self._frames = [analyse(self._trimmed(number), sampling_rate) for number in numbers]

    def audio(self, number: int, vocoder: Vocoder | None) -> Samples:
        """One clip through a vocoder, or else as it was recorded."""
        return vocoder.vocode(self._frames[number]) if vocoder else self.clips[number].audio(self.sampling_rate)

    def closeness(self, vocoder: Vocoder) -> dict[str, Counts]:
        """For each clip, the mel distance in dB, and the voiced frames whose pitch is not tracked again."""
        distance = MelDistance(self.sampling_rate)
        mel = Counts([], [])
        pitch = Counts([], [])
        for number, frames in enumerate(progress(self._frames, f"vocoding with {vocoder.name}")):
            recorded = self._trimmed(number)
            made = self.audio(number, vocoder)[: len(recorded)]
            # A clip may be shorter than the longest window.
            padding = (0, max(distance.longest_window - len(recorded), 0))
            pair = (torch.from_numpy(np.pad(samples, padding)).float()[None] for samples in (made, recorded))
            mel.errors.append(2 * DECIBELS * float(distance(*pair)) * len(frames))
            mel.totals.append(len(frames))
            voiced = frames.pitch > 0
            tracked = np.maximum(track_pitch(made, self.sampling_rate)[voiced], 1.0)
            pitch.errors.append(int((np.abs(semitones(tracked / frames.pitch[voiced], 1.0)) > _SAME_PITCH).sum()))
            pitch.totals.append(int(voiced.sum()))
        return {"mel": mel, "pitch": pitch}

    def spoken(self, vocoder: Vocoder | None) -> Sequence[JudgedSentence]:
        """The clips for a recognizer to hear."""
        return [
            JudgedSentence(
                list(chain.from_iterable(clip.syllables)), clip.speaker, partial(self.audio, number, vocoder)
            )
            for number, clip in enumerate(self.clips)
        ]

    def _trimmed(self, number: int) -> Samples:
        return trim_and_normalize(self.audio(number, None), self.sampling_rate)
