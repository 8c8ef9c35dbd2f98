"""From drawn clips to one batch. It runs in the loader's workers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import torch

from thailao_recipes.data.clip_table import ClipPointer
from thailao_recipes.training.recipe import Collated
from thailao_recipes.training.skipped import LeftOut
from thailao_recipes.tts.data.examples import PhraseExamples
from thailao_recipes.tts.frontend.inputs import ONSET_TRAITS, stack

_DETAIL_CHANCES = (0.05, 0.1, 0.85)
_HIDDEN_ONSETS = 0.3


@dataclass(frozen=True)
class VoiceCollator:
    example_of: Callable[[ClipPointer], PhraseExamples | LeftOut]
    stand_in: PhraseExamples  # for a batch that has no usable clip

    def __call__(self, pointers: Sequence[ClipPointer], rng: np.random.Generator) -> Collated:
        """What `AcousticModel.forward` takes."""
        found = [self.example_of(pointer) for pointer in pointers]
        left_out = [example for example in found if isinstance(example, LeftOut)]
        examples = [example for example in found if not isinstance(example, LeftOut)] or [self.stand_in]
        # A clip with pauses gives one of its phrases each time, which keeps the batch's padding small.
        phrases = [example[rng.integers(len(example))] for example in examples]
        details = rng.choice(len(_DETAIL_CHANCES), len(phrases), p=_DETAIL_CHANCES)
        batch = stack([phrase | {"detail": detail} for phrase, detail in zip(phrases, details, strict=True)])
        # Spelling ties some tones to some onsets. Hiding the onset's class keeps it from standing in for the tone.
        is_shown = rng.random((*batch["traits"].shape[:2], 1)) >= _HIDDEN_ONSETS
        batch["traits"][..., ONSET_TRAITS] *= torch.from_numpy(is_shown)
        return Collated(batch, left_out)
