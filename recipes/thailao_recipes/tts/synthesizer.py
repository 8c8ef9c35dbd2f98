"""One phrase to vocoder frames, with a trained model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch

from thailao.errors import ThaiLaoError
from thailao_recipes.alignment.phrase import CARRIES_TONE, EDGE_FRAMES, STATES, Phrase
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.audio.world import Frames
from thailao_recipes.training.checkpoints import WEIGHTS, Checkpoint
from thailao_recipes.tts.config import TtsConfig
from thailao_recipes.tts.data.examples import pitch_targets
from thailao_recipes.tts.data.segments import Segment
from thailao_recipes.tts.data.speakers import Speakers
from thailao_recipes.tts.frontend.inputs import Arrays, frame_inputs, stack, text_inputs
from thailao_recipes.tts.models.acoustic import FULL_DETAIL, AcousticFeatures, AcousticModel
from thailao_recipes.tts.models.borrowed_tones import SCHEME, BorrowedTones
from thailao_recipes.tts.vocoder.neural import open_vocoder

_PITCH_WINDOW = np.array([1, 2, 3, 2, 1]) / 9
_PITCH_RANGE = (40.0, 1000.0)  # Hz that the vocoder can make
_SENTENCE_SYLLABLES = 8  # A shorter phrase keeps some of the speaker's own pace, and a word alone all of it.
_MOST_HASTE = 1.5


class Delivery(NamedTuple):
    speed: float = 1.0
    semitones: float = 0.0
    tones_of: str | None = None  # in place of `decoding.tones_of`


class Synthesizer:
    def __init__(self, model: str | Path, changes: Mapping[str, Any] | None = None) -> None:
        checkpoint = Checkpoint.open(model, "tts")
        self.directory = checkpoint.directory
        self.config: TtsConfig = checkpoint.config.changed(changes or {})
        self.sampling_rate: int = self.config.audio.sampling_rate
        self.vocoder = open_vocoder(self.config.decoding.vocoder, self.sampling_rate, self.directory)
        self.speakers = Speakers.load(checkpoint.directory)
        self.model = AcousticModel(self.config.model, len(self.speakers.members), self.sampling_rate).eval()
        try:
            self.model.load_state_dict(checkpoint.weights())
        except RuntimeError:
            raise ThaiLaoError(f"{self.directory / WEIGHTS} does not fit the config and speakers beside it.") from None
        self.borrowed_tones = BorrowedTones(self.model, self.speakers, self.config.tones)
        self.borrowed_tones.check(self.config.decoding.tones_of)

    @torch.inference_mode()
    def say(self, phrase: Phrase, speaker: str, delivery: Delivery = Delivery()) -> Segment:  # noqa: B008
        inputs = self._inputs(phrase, speaker)
        lender = delivery.tones_of or self.config.decoding.tones_of
        knots = None
        if lender and (lender != speaker or lender == SCHEME):
            knots = torch.from_numpy(self.borrowed_tones.knots(phrase, speaker, lender)).float()[None]
        encoded = self.model.encode(stack([inputs]), own_tones=knots is None)
        expected = _paced(self.model.durations(encoded)[0, 1:-1].numpy(), phrase, self.config.decoding.pace)
        durations = _whole_frames(expected / delivery.speed)
        length = durations.sum()

        batch = stack([inputs | frame_inputs(phrase, durations)])
        pitch = self.model.pitch(batch, knots)
        pitch[0, :length] = torch.from_numpy(_smoothed(pitch[0, :length].numpy()))
        sound = self.model.sound(batch, encoded, pitch)
        return self._segment(phrase, speaker, durations, pitch[0, :length].numpy() + delivery.semitones, sound)

    @torch.inference_mode()
    def imitate(self, recorded: Segment, speaker: str) -> Segment:
        """A recorded phrase, said again with its own durations and pitch (teacher forcing)."""
        pitch, _ = pitch_targets(recorded.frames, self.speakers.members[self.speakers.index(speaker)])
        inputs = self._inputs(recorded.phrase, speaker) | frame_inputs(recorded.phrase, recorded.durations)
        batch = stack([inputs | {"pitch": pitch}])
        sound = self.model.sound(batch, self.model.encode(batch), batch["pitch"])
        return self._segment(recorded.phrase, speaker, recorded.durations, pitch, sound)

    def _inputs(self, phrase: Phrase, speaker: str) -> Arrays:
        index = self.speakers.index(speaker)
        return text_inputs(phrase, self.config.tones) | {"voices": np.array(index), "detail": np.array(FULL_DETAIL)}

    def _segment(
        self, phrase: Phrase, speaker: str, durations: Integers, pitch: Floats, sound: AcousticFeatures
    ) -> Segment:
        """`pitch` is (frames,), in semitones from the speaker's median."""
        voice = self.speakers.members[self.speakers.index(speaker)]
        cepstra, aperiodicity, voicing = (part[0, : len(pitch)].numpy() for part in sound)
        cepstra[:, 2:] *= self.config.decoding.sharpen
        # Creak often has no pitch in the recordings, and a whispered vowel would have no tone.
        voiced = (voicing > 0) | CARRIES_TONE[phrase.phones.ids].repeat(durations.sum(axis=1))
        hertz = (voice.pitch * 2 ** (pitch / 12)).clip(*_PITCH_RANGE)
        return Segment(phrase, durations, Frames(hertz * voiced, cepstra + voice.cepstra, aperiodicity))


def _paced(expected: Floats, phrase: Phrase, pace: float | None) -> Floats:
    """The frames of each state, (phones, STATES), hastened towards `pace`."""
    inner = len(phrase.syllables) - 1
    if not pace or not inner:
        return expected
    # The last syllable is lengthened, and so says little of the pace.
    is_inner = phrase.phones.owners[1:-1] < inner
    haste = np.clip(pace * expected[is_inner].sum() * HOP_SECONDS / inner, 1, _MOST_HASTE)
    return expected / haste ** min(inner / (_SENTENCE_SYLLABLES - 1), 1)


def _whole_frames(expected: Floats) -> Integers:
    """Rounding each state's end, and not its length, keeps the total. No phone is lost at any speed."""
    expected = expected * np.maximum(1.0, 2.0 / expected.sum(axis=1, keepdims=True))
    spoken = np.diff(np.rint(expected.cumsum()), prepend=0).astype(np.int64).reshape(-1, STATES)
    edge = [EDGE_FRAMES] + [0] * (STATES - 1)
    return np.vstack([edge, spoken, edge])


def _smoothed(pitch: Floats) -> Floats:
    return np.convolve(np.pad(pitch, len(_PITCH_WINDOW) // 2, mode="edge"), _PITCH_WINDOW, mode="valid")
