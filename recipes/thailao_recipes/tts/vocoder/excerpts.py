"""From drawn clips to a batch of equally long excerpts, each with its frames. It runs in the loader's workers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.audio.io import AudioError
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.audio.world import Frames, cepstra_at
from thailao_recipes.data.clip_table import ClipPointer
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.cache import Cache
from thailao_recipes.training.recipe import Collated
from thailao_recipes.training.skipped import LeftOut
from thailao_recipes.tts.data.features import FrameStore, trim_and_normalize
from thailao_recipes.tts.vocoder.network import network_inputs

Excerpt = dict[str, Floats]  # `network_inputs`, and "samples" as (frames, hop)

# The pitch tracker loses parts of vowels, which WORLD then turns to noise. Such gaps are made on purpose, to be mended.
_GAP_CHANCE = 0.6  # for each excerpt
_GAP_FRAMES = (2, 13)


@dataclass(frozen=True)
class ExcerptCollator:
    store: FrameStore
    length: int  # in frames
    stand_in: ClipPointer  # for a batch that has no usable clip
    imitations: Cache | None  # an acoustic model's frames for some of the clips
    imitated_share: float

    def __call__(self, pointers: Sequence[ClipPointer], rng: np.random.Generator) -> Collated:
        """What `VocoderObjective.forward` takes."""
        excerpts = []
        left_out = []
        for pointer in pointers:
            clip = pointer.read()
            try:
                excerpts.append(self._excerpt(clip, rng))
            except AudioError as error:
                left_out.append(LeftOut(clip.id, clip.lang, error.reason))
        return Collated(as_batch(excerpts or [self._excerpt(self.stand_in.read(), rng)]), left_out)

    def whole(self, clip: Clip, *, imitated: bool) -> Excerpt:
        samples = self._samples(clip)
        frames = (imitated and self._imitation(clip)) or self.store.frames(clip)
        return _rows_of(frames, samples, np.arange(max(len(samples), self.length)))

    def _excerpt(self, clip: Clip, rng: np.random.Generator) -> Excerpt:
        samples = self._samples(clip)
        start = int(rng.integers(max(len(samples) - self.length, 0) + 1))
        frames = self._imitation(clip) if rng.random() < self.imitated_share else None
        if frames is None:
            frames = self.store.frames(clip)
            if rng.random() < _GAP_CHANCE:
                gap = start + rng.integers(self.length) + np.arange(rng.integers(*_GAP_FRAMES))
                frames = unvoiced_at(frames, gap[gap < len(frames)], samples.ravel(), self.store.sampling_rate)
        return _rows_of(frames, samples, start + np.arange(self.length))

    def _samples(self, clip: Clip) -> Floats:
        """(frames, hop), as they were analysed."""
        rate = self.store.sampling_rate
        return trim_and_normalize(clip.audio(rate), rate).astype(np.float32).reshape(-1, round(rate * HOP_SECONDS))

    def _imitation(self, clip: Clip) -> Frames | None:
        entry = self.imitations.get(clip.audio_key()) if self.imitations else None
        return Frames(**entry) if entry else None


def unvoiced_at(frames: Frames, rows: Integers, samples: Floats, sampling_rate: int) -> Frames:
    """The frames as they would be if the pitch tracker had lost these rows."""
    spoiled = frames[np.arange(len(frames))]
    if len(rows):
        spoiled.pitch[rows] = 0
        spoiled.cepstra[rows] = cepstra_at(samples, rows * HOP_SECONDS, spoiled.pitch[rows], sampling_rate)
    return spoiled


def _rows_of(frames: Frames, samples: Floats, rows: Integers) -> Excerpt:
    """A clip that is too short for them is repeated."""
    return {name: array[rows % len(samples)] for name, array in (network_inputs(frames) | {"samples": samples}).items()}


def as_batch(excerpts: Sequence[Excerpt]) -> dict[str, Tensor]:
    batch = {name: torch.from_numpy(np.stack([excerpt[name] for excerpt in excerpts])) for name in excerpts[0]}
    return batch | {"samples": batch["samples"].flatten(1)}
