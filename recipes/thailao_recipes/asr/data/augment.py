"""Other voices, rooms and microphones for a training clip. No change bends the pitch within a clip."""

from functools import cache

import numpy as np
import soxr
import torch
from torch import Tensor

from thailao_recipes.asr.config import AugmentConfig
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import N_FFT, SAMPLING_RATE

_ENVELOPE_TERMS = 30  # of the cepstrum; the harmonics of any voice under 500 Hz lie beyond
_MASK_FRAMES = 4  # at most 80 ms, well under a syllable
_BANDS = 80
_BAND_MASKS = 2


def change_waveform(samples: Samples, settings: AugmentConfig, rng: np.random.Generator) -> Samples:
    """Speed (which moves pitch and formants with it), a room, and noise."""
    if settings.speed:
        samples = soxr.resample(samples, SAMPLING_RATE * _factor(settings.speed, rng), SAMPLING_RATE, quality="LQ")
    if rng.random() < settings.reverb:
        samples = _reverberate(samples, rng)
    if rng.random() < settings.noise:
        samples = _add_noise(samples, rng)
    return samples.astype(np.float32)


def change_voice(power: Tensor, settings: AugmentConfig, rng: np.random.Generator) -> Tensor:
    """Move the harmonics and the formants of a power spectrum apart, colour it, and change its tempo.

    (frames, frequencies) in, and (frames at the new tempo, frequencies) out.
    """
    spectrum = (power + 1e-9).log()
    envelope = spectrum @ _smoothing()
    harmonics = _stretched(spectrum - envelope, 2 ** (rng.uniform(-1, 1) * settings.pitch / 12))
    knots = rng.uniform(-1, 1, 7) * settings.equalizer * np.log(10) / 10
    colour = np.interp(np.sqrt(np.linspace(0, 1, power.shape[1])), np.linspace(0, 1, len(knots)), knots)
    formants = _stretched(envelope, _factor(settings.formants, rng))
    spectrum = formants + harmonics + torch.from_numpy(colour).float()
    tempo = np.exp(rng.uniform(-np.log1p(settings.slower), np.log1p(settings.faster)))
    frames = max(round(len(power) / tempo), 4)
    return spectrum.exp()[torch.linspace(0, len(power) - 1, frames).round().long()]


def drop_frames(hidden: Tensor, faster: float, rng: np.random.Generator) -> Tensor:
    """A frozen encoder's output, (frames, channels), at a higher tempo, with no need to run the encoder again."""
    tempo = (1 + faster) ** rng.random()
    return hidden[torch.linspace(0, len(hidden) - 1, max(round(len(hidden) / tempo), 1)).round().long()]


def draw_masks(shape: tuple[int, int, int], settings: AugmentConfig, rng: np.random.Generator) -> dict[str, Tensor]:
    """SpecAugment's masks for an encoder's output of `shape` (clips, frames, channels). See `SpecMasks`."""
    clips, frames, channels = shape
    spans = rng.random((clips, frames // _MASK_FRAMES + 2)) >= settings.time_masks
    shift = rng.integers(_MASK_FRAMES)
    kept_frames = spans.repeat(_MASK_FRAMES, axis=1)[:, shift : shift + frames]
    kept_channels = rng.random((clips, channels)) >= settings.channel_masks

    widest = 2 * settings.channel_masks * _BANDS / _BAND_MASKS
    widths = rng.uniform(0, widest, (clips, _BAND_MASKS, 1))
    starts = rng.uniform(0, _BANDS - widths)
    centres = np.arange(_BANDS) + 0.5
    kept_bands = ((centres < starts) | (centres >= starts + widths)).all(axis=1)
    return {
        "kept_frames": torch.from_numpy(kept_frames),
        "kept_channels": torch.from_numpy(kept_channels),
        "kept_bands": torch.from_numpy(kept_bands),
    }


def _reverberate(samples: Samples, rng: np.random.Generator) -> Samples:
    length = int(SAMPLING_RATE * rng.uniform(0.1, 0.4))
    impulse_response = rng.standard_normal(length) * np.exp(-6.9 * np.arange(length) / length)
    impulse_response *= rng.uniform(0.2, 0.8) / np.linalg.norm(impulse_response)
    impulse_response[0] = 1
    size = 1 << (len(samples) + length).bit_length()
    spectrum = np.fft.rfft(samples, size) * np.fft.rfft(impulse_response.astype(np.float32), size)
    return np.fft.irfft(spectrum)[: len(samples)].astype(np.float32)


def _add_noise(samples: Samples, rng: np.random.Generator) -> Samples:
    white = rng.standard_normal(len(samples) + 1, np.float32)
    noise = white[1:] + rng.uniform(0, 1) * white[:-1]
    snr_decibels = rng.uniform(15, 40)
    gain = float(samples.std() / noise.std() * 10 ** (-snr_decibels / 20))
    return (samples + noise * gain).astype(np.float32)


def _factor(spread: float, rng: np.random.Generator) -> float:
    return float((1 + spread) ** rng.uniform(-1, 1))


def _stretched(spectrum: Tensor, factor: float) -> Tensor:
    """(frames, frequencies) in and out, with every frequency multiplied by `factor`."""
    last = spectrum.shape[1] - 1
    places = (torch.arange(last + 1) / factor).clamp(max=last)
    below = places.long().clamp(max=last - 1)
    return torch.lerp(spectrum.index_select(1, below), spectrum.index_select(1, below + 1), places - below)


@cache
def _smoothing() -> Tensor:
    """The matrix that keeps a log spectrum's envelope."""
    cepstra = torch.fft.irfft(torch.eye(N_FFT // 2 + 1))
    cepstra[:, _ENVELOPE_TERMS : 1 - _ENVELOPE_TERMS] = 0
    return torch.fft.rfft(cepstra).real.contiguous()
