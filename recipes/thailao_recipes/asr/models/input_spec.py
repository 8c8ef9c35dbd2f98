"""What an encoder takes. It holds no weights, so loader workers get this in place of the model."""

from dataclasses import dataclass
from typing import Literal, TypeVar

from torch import Tensor

from thailao_recipes.audio.rates import HOP_LENGTH, N_FFT

LengthT = TypeVar("LengthT", int, Tensor)


@dataclass(frozen=True)
class InputSpec:
    features: Literal["log-mel", "fbank", "waveform"]  # Whisper's spectrogram, Kaldi's, or the samples
    mel_bins: int | None = None
    max_frames: int | None = None  # the most that the encoder can give
    convolutions: tuple[tuple[int, int], ...] = ((1, 2),)  # kernel and stride of each step that shortens the input

    def input_frames(self, length: LengthT) -> LengthT:
        """How many encoder frames come out for an input of this length."""
        for kernel, stride in self.convolutions:
            length = (length - kernel) // stride + 1
        return length

    def frames_of_audio(self, samples: int) -> int:
        """How many encoder frames come out for this many samples."""
        if self.features == "log-mel":
            return self.input_frames(samples // HOP_LENGTH)
        if self.features == "fbank":
            return self.input_frames((samples - N_FFT) // HOP_LENGTH + 1)
        return self.input_frames(samples)
