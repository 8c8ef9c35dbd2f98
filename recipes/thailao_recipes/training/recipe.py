"""The interface between a task (recognition or synthesis) and the shared training loop."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    import numpy as np
    from torch import Tensor, nn

    from thailao_recipes.data.prepared import Clip


class Recipe(Protocol):
    """A model with its data. It may also have `parameter_groups() -> [(parameters, multiple of the rate)]`."""

    @property
    def model(self) -> nn.Module:
        """Called with a batch as keywords, it returns scalars to log, among them "loss"."""

    @property
    def clips(self) -> Sequence[Clip]:
        """The training clips that were kept."""

    @property
    def seconds(self) -> Sequence[float]:
        """Their lengths as they are trained on."""

    def collate(self, indices: Sequence[int], rng: np.random.Generator, step: int) -> dict[str, Tensor]:
        """One batch. All randomness comes from `rng`, which is what makes a resumed run equal an unbroken one."""

    def validate(self) -> dict[str, float]:
        """Figures on the validation clips. The lowest "score" marks the best checkpoint."""

    def save(self, directory: Path) -> None:
        """Write what the model needs beside its weights and config."""

    def describe(self) -> str:
        """Markdown for the model card."""
