"""From drawn clips to one augmented batch. It runs in the loader's workers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor

from thailao.scheme.inventory import Language
from thailao_recipes.asr.config import AsrConfig, AugmentConfig
from thailao_recipes.asr.data.augment import draw_masks, drop_frames
from thailao_recipes.asr.data.examples import Example, make_example
from thailao_recipes.asr.data.feature_store import FeatureReader, SpeakerMedians, median_of
from thailao_recipes.asr.data.features import TrimmedClip, encoder_input, pad_batch
from thailao_recipes.asr.data.targets import Targets
from thailao_recipes.asr.decoding.timing import min_ctc_frames
from thailao_recipes.audio.io import AudioError, Samples
from thailao_recipes.audio.pitch import PITCH_FEATURES, pitch_features
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.data.clip_table import ClipPointer
from thailao_recipes.training.recipe import Collated
from thailao_recipes.training.skipped import LeftOut

_OWN_MEDIAN_SHARE = 0.25  # of training clips, since a file that is transcribed alone has no other median
_MEDIAN_ERROR = 0.7  # semitones


class Version(NamedTuple):
    """A clip, perhaps augmented, as the encoder or its upper part takes it."""

    inputs: Tensor  # (length, channels)
    frames: int  # that the encoder will give


@dataclass
class AsrCollator:
    config: AsrConfig
    reader: FeatureReader
    targets: Targets
    encoder_width: int
    medians: SpeakerMedians
    accents: dict[tuple[Language, str], int]  # each speaker's row in the tone head
    stand_in: ClipPointer  # a usable clip, for a batch that has none
    remembers: bool  # whether the corpus is so small that all its examples may stay in memory
    _examples: dict[int, Example] = field(default_factory=dict)

    def __call__(self, pointers: Sequence[ClipPointer], rng: np.random.Generator) -> Collated:
        """What `CtcModel.forward` takes."""
        examples = []
        versions = []
        left_out = []
        for pointer in pointers:
            loaded = self._load(pointer)
            if isinstance(loaded, LeftOut):
                left_out.append(loaded)
                continue
            example, speech = loaded
            examples.append(example)
            versions.append(self._version(example, speech, rng))
        if not examples:
            return Collated(self([self.stand_in], rng).batch, left_out)

        augment = self.config.augment
        utterances = [example.utterance for example in examples]
        medians = self._draw_medians(utterances, rng)
        batch = model_inputs(utterances, versions, medians, "cached" if augment.copies else "inputs")
        # Widen or narrow each clip's pitch range: the level and the slope change, and the voicing does not.
        ranges = (1 + augment.pitch_range) ** rng.uniform(-1, 1, (len(examples), 1, 1, 1))
        batch["pitch"].unflatten(-1, (2, 3))[..., :2] *= torch.from_numpy(ranges).float()
        shows_accent = rng.random(len(examples)) < self.config.model.accents
        batch["accent"] = torch.from_numpy(np.array(self.accents_of(utterances)) * shows_accent)
        batch["labels"] = torch.tensor(list(chain.from_iterable(example.labels for example in examples)))
        batch["label_lengths"] = torch.tensor([len(example.labels) for example in examples])
        batch |= draw_masks((len(examples), batch["pitch"].shape[1], self.encoder_width), augment, rng)
        return Collated(batch, left_out)

    def accents_of(self, utterances: Sequence[TrimmedClip]) -> list[int]:
        return [self.accents.get((utterance.clip.lang, utterance.clip.speaker), 0) for utterance in utterances]

    def _load(self, pointer: ClipPointer) -> tuple[Example, Samples | None] | LeftOut:
        """The example, and its trimmed samples unless its copies are cached."""
        known = self._examples.get(pointer.number)
        clip = known.utterance.clip if known else pointer.read()
        try:
            samples = None if self.config.augment.copies else clip.audio(SAMPLING_RATE)
        except AudioError as error:
            return LeftOut(clip.id, clip.lang, error.reason)
        example = known or make_example(clip, self.reader, self.targets, samples)
        if isinstance(example, LeftOut):
            return example
        if self.remembers:
            self._examples[pointer.number] = example
        return example, None if samples is None else samples[example.utterance.start : example.utterance.end]

    def _version(self, example: Example, speech: Samples | None, rng: np.random.Generator) -> Version:
        """An augmented version, or the clip itself if that version would not fit its labels or the encoder."""
        spec = self.reader.input_spec
        augment = self.config.augment
        for is_augmented in (True, False):
            if speech is None:
                copy = int(rng.integers(count_copies(augment, example.utterance.clip.lang))) * is_augmented
                inputs, frames = self.reader.cached(example.utterance, copy)
                if is_augmented and augment.faster_frames and len(inputs) == frames:
                    inputs = drop_frames(inputs, augment.faster_frames, rng)
                    frames = len(inputs)
            else:
                inputs = encoder_input(speech, spec, augment, rng if is_augmented else None)
                frames = spec.input_frames(len(inputs))
            if min_ctc_frames(example.labels) <= frames <= (spec.max_frames or frames):
                break
        return Version(inputs, frames)

    def _draw_medians(self, utterances: Sequence[TrimmedClip], rng: np.random.Generator) -> list[float]:
        takes_own = rng.random(len(utterances)) < _OWN_MEDIAN_SHARE
        errors = rng.normal(0, _MEDIAN_ERROR, len(utterances))
        own = [utterance.own_median for utterance in utterances]
        speakers = [median_of(utterance, self.medians) for utterance in utterances]
        return (np.where(takes_own, own, speakers) + errors).tolist()


def count_copies(augment: AugmentConfig, lang: Language) -> int:
    """How many versions of each clip are cached."""
    if augment.copies and lang == "th":
        return augment.thai_copies or augment.copies
    return augment.copies


def model_inputs(
    utterances: Sequence[TrimmedClip],
    versions: Sequence[Version],
    medians: Sequence[float],
    kind: Literal["inputs", "cached"],
) -> dict[str, Tensor]:
    """What `CtcModel.log_probs` takes."""
    stacked, lengths = pad_batch([version.inputs for version in versions])
    frames = [version.frames for version in versions]
    pitch = np.zeros((len(utterances), max(frames), PITCH_FEATURES), np.float32)
    for row, utterance, median, count in zip(pitch, utterances, medians, frames, strict=True):
        row[:count] = pitch_features(utterance.track, median, count)
    return {
        kind: stacked,  # (clips, length, channels)
        "lengths": lengths,  # (clips,)
        "frames": torch.tensor(frames),  # (clips,)
        "pitch": torch.from_numpy(pitch),  # (clips, frames, PITCH_FEATURES)
        "is_lao": torch.tensor([utterance.clip.lang == "lo" for utterance in utterances]),  # (clips,)
    }
