"""From drawn clips to a batch of equally long excerpts, each with its frames. It runs in the loader's workers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from thailao_recipes.arrays import Floats
from thailao_recipes.audio.io import AudioError
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.audio.world import Frames
from thailao_recipes.data.clip_table import ClipPointer
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.cache import Cache
from thailao_recipes.training.recipe import Collated
from thailao_recipes.training.skipped import LeftOut
from thailao_recipes.tts.data.features import FrameStore, trim_and_normalize
from thailao_recipes.tts.vocoder.network import network_inputs

Excerpt = dict[str, Floats]  # `network_inputs`, and "samples" as (frames, hop)


@dataclass(frozen=True)
class ExcerptCollator:
    store: FrameStore
    length: int  # in frames
    stand_in: ClipPointer  # for a batch that has no usable clip
    imitations: Cache | None  # an acoustic model's frames for some of the clips
    imitated_share: float

    def __call__(self, pointers: Sequence[ClipPointer], rng: np.random.Generator) -> Collated:
        """What `VocoderObjective.forward` takes."""
        clips = []
        left_out = []
        for pointer in pointers:
            clip = pointer.read()
            try:
                clips.append(self.whole(clip, imitated=rng.random() < self.imitated_share))
            except AudioError as error:
                left_out.append(LeftOut(clip.id, clip.lang, error.reason))
        excerpts = []
        for whole in clips or [self.whole(self.stand_in.read(), imitated=False)]:
            start = rng.integers(len(whole["pitch"]) - self.length + 1)
            excerpts.append({name: rows[start : start + self.length] for name, rows in whole.items()})
        return Collated(as_batch(excerpts), left_out)

    def whole(self, clip: Clip, *, imitated: bool) -> Excerpt:
        """All of a clip. One that is shorter than an excerpt is repeated."""
        rate = self.store.sampling_rate
        samples = trim_and_normalize(clip.audio(rate), rate).astype(np.float32).reshape(-1, round(rate * HOP_SECONDS))
        imitation = self.imitations.get(clip.audio_key()) if imitated and self.imitations else None
        frames = Frames(**imitation) if imitation else self.store.frames(clip)
        rows = np.arange(max(len(samples), self.length)) % len(samples)
        return {name: array[rows] for name, array in (network_inputs(frames) | {"samples": samples}).items()}


def as_batch(excerpts: Sequence[Excerpt]) -> dict[str, Tensor]:
    batch = {name: torch.from_numpy(np.stack([excerpt[name] for excerpt in excerpts])) for name in excerpts[0]}
    return batch | {"samples": batch["samples"].flatten(1)}
