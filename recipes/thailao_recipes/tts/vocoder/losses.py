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
        self.longest_window = round(_RESOLUTIONS[-1][0] * sampling_rate) + 2  # in samples, however it was rounded

    def forward(self, made: Tensor, *others: Tensor) -> Tensor:
        """The mean absolute difference of log amplitudes from each of `others`, (others,). All are (batch, samples)."""
        distances = []
        with torch.autocast(made.device.type, enabled=False):
            for log_mel in self.resolutions:
                ours = log_mel(made)
                distances.append(torch.stack([(ours - log_mel(other)).abs().mean() for other in others]))
        return torch.stack(distances).mean(dim=0)
