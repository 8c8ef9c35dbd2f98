"""SpecAugment's masks, and applying them to a spectrogram or to hidden states."""

from typing import NamedTuple

import torch
from torch import Tensor


class SpecMasks(NamedTuple):
    """True for what is kept. `augment.draw_masks` draws them."""

    frames: Tensor  # (clips, encoder frames)
    channels: Tensor  # (clips, encoder width)
    bands: Tensor  # (clips, bands), evenly spaced on the mel scale

    def on_spectrogram(self, spectrogram: Tensor) -> Tensor:
        """(clips, 10 ms frames, mel bins) in and out."""
        _, length, mel_bins = spectrogram.shape
        frames = self.frames.repeat_interleave(2, dim=1)[:, :length]
        band_of_bin = torch.arange(mel_bins, device=spectrogram.device) * self.bands.shape[1] // mel_bins
        return spectrogram * frames[:, :, None] * self.bands[:, None, band_of_bin]

    def on_hidden(self, hidden: Tensor) -> Tensor:
        """(clips, encoder frames, encoder width) in and out."""
        return hidden * self.frames[:, :, None] * self.channels[:, None, :]
