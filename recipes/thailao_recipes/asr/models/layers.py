"""The convolutions that both heads are made of. `real` is 1 for a frame of a clip and 0 for padding."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from thailao_recipes.training.layers import three_frame_windows


class ResidualConv(nn.Module):
    """A residual convolution over three frames, as one matrix product, which CPUs run fastest."""

    def __init__(self, width: int, dilation: int) -> None:
        super().__init__()
        self.dilation = dilation
        self.norm = nn.LayerNorm(width)
        self.mix = nn.Linear(3 * width, width)

    def forward(self, hidden: Tensor, real: Tensor) -> Tensor:
        """(clips, frames, width) in and out. `real` is (clips, frames, 1)."""
        windows = three_frame_windows(self.norm(hidden) * real, self.dilation)
        return hidden + functional.relu(self.mix(windows))


class HalfRateConvStack(nn.Module):
    """Convolutions at half the frame rate, which halves their cost and doubles their reach."""

    def __init__(self, width: int, layers: int, dropout: float) -> None:
        super().__init__()
        self.blocks = nn.ModuleList(ResidualConv(width, 2 ** (layer % 4)) for layer in range(layers))
        self.norm = nn.LayerNorm(width)
        self.dropout = dropout

    def forward(self, hidden: Tensor, real: Tensor) -> Tensor:
        """(clips, frames, width) in and out. `real` is (clips, frames, 1)."""
        frames = hidden.shape[1]
        pairs = functional.pad(hidden * real, (0, 0, 0, frames % 2)).unflatten(1, (-1, 2))
        coarse = pairs.mean(2)
        for block in self.blocks:
            coarse = block(self._drop_channels(coarse), real[:, ::2])
        upsampled = coarse[:, :, None].expand(-1, -1, 2, -1).flatten(1, 2)[:, :frames]
        return self._drop_channels(self.norm(hidden + upsampled))

    def _drop_channels(self, hidden: Tensor) -> Tensor:
        """One mask for all frames of a clip: neighbouring frames are too alike for plain dropout to matter."""
        if not self.training:
            return hidden
        return hidden * functional.dropout(torch.ones_like(hidden[:, :1]), self.dropout)
