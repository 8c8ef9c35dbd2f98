"""What the networks of both tasks are built from."""

import torch
from torch import Tensor
from torch.nn import functional


def three_frame_windows(hidden: Tensor, dilation: int) -> Tensor:
    """(clips, frames, width) to (clips, frames, 3 * width): each frame between those `dilation` before and after."""
    padded = functional.pad(hidden, (0, 0, dilation, dilation))
    return torch.cat([padded[:, : -2 * dilation], hidden, padded[:, 2 * dilation :]], dim=-1)
