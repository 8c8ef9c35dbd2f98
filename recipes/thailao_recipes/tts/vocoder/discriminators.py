"""Networks that tell recordings from vocoded speech: by period, as in HiFi-GAN, and by spectrogram, as in UnivNet."""

from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.nn.utils.parametrizations import weight_norm

_PERIODS = (2, 3, 5, 7, 11)  # samples
_WINDOW_SECONDS = (0.016, 0.032, 0.064)
_SLOPE = 0.1
_GAIN = 5.0  # brings speech at the standard loudness near full scale
_COMPRESSION = 0.3  # the power to which amplitudes are raised, so that quiet bands are seen too


class _Layers(nn.ModuleList):
    def forward(self, picture: Tensor) -> list[Tensor]:
        """(batch, 1, height, width) to each layer's output, (batch, channels, ...). The last one is the verdict."""
        *hidden, last = self
        outputs = []
        for layer in hidden:
            picture = functional.leaky_relu(layer(picture), _SLOPE)
            outputs.append(picture)
        return [*outputs, last(picture)]


def _layers(channels: list[int], kernel: tuple[int, int], stride: tuple[int, int]) -> _Layers:
    padding = (kernel[0] // 2, kernel[1] // 2)
    convolutions = [nn.Conv2d(before, after, kernel, stride, padding) for before, after in pairwise([1, *channels])]
    convolutions.append(nn.Conv2d(channels[-1], 1, kernel, padding=padding))
    return _Layers(map(weight_norm, convolutions))


class Discriminators(nn.Module):
    def __init__(self, width: int, sampling_rate: int) -> None:
        super().__init__()
        self.sizes = [round(seconds * sampling_rate) for seconds in _WINDOW_SECONDS]
        widening = [width, 4 * width, 16 * width, 16 * width]
        self.by_period = nn.ModuleList(_layers(widening, (5, 1), (3, 1)) for _ in _PERIODS)
        self.by_spectrogram = nn.ModuleList(_layers([width] * 4, (9, 3), (2, 1)) for _ in self.sizes)

    def forward(self, samples: Tensor) -> list[list[Tensor]]:
        """(batch, samples) to the outputs of each discriminator's layers."""
        samples = samples * _GAIN
        outputs = []
        for period, layers in zip(_PERIODS, self.by_period, strict=True):
            outputs.append(layers(samples.unfold(1, period, period)[:, None]))
        for size, layers in zip(self.sizes, self.by_spectrogram, strict=True):
            window = torch.hann_window(size, device=samples.device)
            spectra = torch.stft(samples, size, window=window, normalized=True, return_complex=True)
            power = spectra.real.square() + spectra.imag.square() + 1e-9
            outputs.append(layers(power[:, None] ** (_COMPRESSION / 2)))
        return outputs
