"""How far one waveform is from another, whatever the phase of their harmonics."""

import torch
from torch import Tensor, nn
from torchaudio.functional import melscale_fbanks

# Seconds in a window, and mel bands. Short windows see bursts, and long ones see harmonics.
_RESOLUTIONS = ((0.008, 16), (0.024, 64), (0.064, 128))
_FLOOR = 1e-8  # power, as in WORLD's frames


class LogMel(nn.Module):
    window: Tensor  # (size,)
    filters: Tensor  # (size // 2 + 1, bands)

    def __init__(self, seconds: float, bands: int, sampling_rate: int) -> None:
        super().__init__()
        size = round(seconds * sampling_rate / 4) * 4
        window = torch.hann_window(size)
        filters = melscale_fbanks(size // 2 + 1, 0, sampling_rate / 2, bands, sampling_rate, mel_scale="slaney")
        self.register_buffer("window", window / window.norm(), persistent=False)
        self.register_buffer("filters", filters / filters.sum(dim=0), persistent=False)

    def forward(self, samples: Tensor) -> Tensor:
        """(batch, samples) to log amplitudes, (batch, windows, bands)."""
        size = len(self.window)
        spectra = torch.fft.rfft(samples.unfold(1, size, size // 2) * self.window)
        return ((spectra.real.square() + spectra.imag.square()) @ self.filters + _FLOOR).log() / 2


class MelDistance(nn.Module):
    def __init__(self, sampling_rate: int) -> None:
        super().__init__()
        self.resolutions = nn.ModuleList(LogMel(*resolution, sampling_rate) for resolution in _RESOLUTIONS)

    def forward(self, made: Tensor, recorded: Tensor) -> Tensor:
        """Two of (batch, samples) to the mean absolute difference of their log amplitudes, a scalar."""
        with torch.autocast(made.device.type, enabled=False):
            return torch.stack([(mel(made) - mel(recorded)).abs().mean() for mel in self.resolutions]).mean()
