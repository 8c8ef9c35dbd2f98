"""The interface between a task (recognition or synthesis) and the shared training loop."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol, runtime_checkable

if TYPE_CHECKING:
    import numpy as np
    from torch import Tensor, nn

    from thailao_recipes.data.clip_table import ClipPointer
    from thailao_recipes.data.prepared import Clip
    from thailao_recipes.training.sampler import Seconds
    from thailao_recipes.training.skipped import LeftOut, Skipped


class Recipe(Protocol):
    """A model with its data.

    It may also have `parameter_groups() -> [(parameters, multiple of the rate)]`, and `finish(directory)`, which the
    first process calls after the last step of the last stage.
    """

    @property
    def model(self) -> nn.Module:
        """Called with a batch as keywords, it returns scalars to log, among them "loss"."""

    @property
    def clips(self) -> Sequence[Clip]:
        """The training clips that were kept."""

    @property
    def seconds(self) -> Seconds:
        """Their lengths as they are trained on."""

    def collate(self, indices: Sequence[int], rng: np.random.Generator, step: int) -> dict[str, Tensor]:
        """One batch. All randomness comes from `rng`, which is what makes a resumed run equal an unbroken one."""

    def validate(self) -> dict[str, float]:
        """Figures on the validation clips. The lowest "score" marks the best checkpoint. All processes call it."""

    def save(self, directory: Path) -> None:
        """Write what the model needs beside its weights and config."""

    def describe(self) -> str:
        """Markdown for the model card."""


class Collated(NamedTuple):
    batch: dict[str, Tensor]
    left_out: list[LeftOut]


class Collator(Protocol):
    """Makes batches. It is pickled for each worker, so it holds neither the model nor the list of clips."""

    def __call__(self, pointers: Sequence[ClipPointer], rng: np.random.Generator) -> Collated:
        """Never an empty batch: under DDP every process must take every step."""


@runtime_checkable
class StreamingRecipe(Recipe, Protocol):
    """A recipe whose `collate` is its `collator`, which is then all that workers receive."""

    @property
    def collator(self) -> Collator: ...

    @property
    def skipped(self) -> Skipped: ...
