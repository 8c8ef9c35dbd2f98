"""The convolutions that both heads are made of."""

import torch
from torch import Tensor, nn
from torch.nn import functional


class ResidualConv(nn.Module):
    """A residual convolution over three frames, as one matrix product, which CPUs run fastest."""

    def __init__(self, width: int, dilation: int) -> None:
        super().__init__()
        self.dilation, self.norm, self.mix = dilation, nn.LayerNorm(width), nn.Linear(3 * width, width)

    def forward(self, hidden: Tensor, real: Tensor) -> Tensor:
        reach, normed = self.dilation, self.norm(hidden) * real
        padded = functional.pad(normed, (0, 0, reach, reach))
        return hidden + functional.relu(
            self.mix(torch.cat([padded[:, : -2 * reach], normed, padded[:, 2 * reach :]], -1))
        )


class HalfRateConvStack(nn.Module):
    """Blocks at half the frame rate, which halves their cost and doubles their reach."""

    def __init__(self, width: int, layers: int, dropout: float) -> None:
        super().__init__()
        self.blocks = nn.ModuleList(ResidualConv(width, 2 ** (at % 4)) for at in range(layers))
        self.norm, self.dropout = nn.LayerNorm(width), dropout

    def forward(self, hidden: Tensor, real: Tensor) -> Tensor:
        frames = hidden.shape[1]
        coarse = functional.pad(hidden * real, (0, 0, 0, frames % 2)).unflatten(1, (-1, 2)).mean(2)
        for block in self.blocks:
            coarse = block(self._drop_channels(coarse), real[:, ::2])
        return self._drop_channels(
            self.norm(hidden + coarse[:, :, None].expand(-1, -1, 2, -1).flatten(1, 2)[:, :frames])
        )

    def _drop_channels(self, hidden: Tensor) -> Tensor:
        """One mask for all frames of a clip: neighbouring frames are too alike for plain dropout to matter."""
        return hidden * functional.dropout(torch.ones_like(hidden[:, :1]), self.dropout) if self.training else hidden
