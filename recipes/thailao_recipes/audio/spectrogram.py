"""Spectrograms, as the pretrained encoders compute them."""

from functools import cache

import torch
from torch import Tensor

from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import HOP_LENGTH, N_FFT, SAMPLING_RATE


def power_spectrum(samples: Samples) -> Tensor:
    """(frames, N_FFT // 2 + 1), as Whisper computes it."""
    spectrum = torch.stft(torch.from_numpy(samples), N_FFT, HOP_LENGTH, window=_window(), return_complex=True)
    return (spectrum.real.square() + spectrum.imag.square()).T[:-1]


def log_mel(power: Tensor, bins: int) -> Tensor:
    """A power spectrum to Whisper's input, (frames, bins)."""
    mel = (power @ _mel_filters(bins)).clamp(min=1e-10).log10()
    return (mel.clamp(min=float(mel.max()) - 8) + 4) / 4


def normalized_fbank(samples: Samples, bins: int) -> Tensor:
    """w2v-BERT's input, (frames, bins): Kaldi's filterbank, with each bin standardized over the clip."""
    from torchaudio.compliance.kaldi import fbank

    features = fbank(torch.from_numpy(samples)[None] * 2**15, num_mel_bins=bins, sample_frequency=SAMPLING_RATE)
    variance, mean = torch.var_mean(features, dim=0)
    return (features - mean) / (variance + 1e-7).sqrt()


@cache
def _window() -> Tensor:
    return torch.hann_window(N_FFT)


@cache
def _mel_filters(bins: int) -> Tensor:
    from torchaudio.functional import melscale_fbanks

    return melscale_fbanks(N_FFT // 2 + 1, 0, SAMPLING_RATE / 2, bins, SAMPLING_RATE, norm="slaney", mel_scale="slaney")
