"""A source and filter model. It starts as WORLD's own filters, and learns what they leave out."""

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from thailao_recipes.arrays import Floats
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.audio.world import CEPSTRA, DECIBELS, Frames, count_bands, envelope
from thailao_recipes.tts.models.layers import ConvStack
from thailao_recipes.tts.vocoder import dsp
from thailao_recipes.tts.vocoder.config import FilterConfig

# Points on the mel scale at which the network corrects each curve.
_ENVELOPE_POINTS = 64
_NOISE_POINTS = 16
_PHASE_POINTS = 16
_BAND_HERTZ = 3000.0  # between WORLD's bands of aperiodicity
_NOISE_AT_ZERO = -30.0  # dB, of a voiced frame at 0 Hz
_UNVOICED_ODDS = 4.0  # log odds of noise. They are finite, so that the network can restore voicing that was missed.
_USUAL_PITCH = 160.0
_USUAL_LEVEL = -11.0  # of cepstrum 0
_MAX_LOG_AMPLITUDE = 6.0
_CEPSTRUM_UNITS = [3.0, *(1.5 / order**0.75 for order in range(1, CEPSTRA))]


def network_inputs(frames: Frames) -> dict[str, Floats]:
    """What `SourceFilter.forward` takes, for one phrase. The source never stops, so its pitch bridges the gaps."""
    voiced = frames.pitch > 0
    known = np.flatnonzero(voiced)
    pitch = np.full(len(frames), _USUAL_PITCH)
    if len(known):
        pitch = np.interp(np.arange(len(frames)), known, frames.pitch[known])
    inputs = {"pitch": pitch, "voiced": voiced, "cepstra": frames.cepstra, "aperiodicity": frames.aperiodicity}
    return {name: array.astype(np.float32) for name, array in inputs.items()}


class FrameFilters(NamedTuple):
    """Each is (batch, frames, bins)."""

    harmonic_gain: Tensor
    noise_gain: Tensor
    response: Tensor  # complex, for their sum


class SourceFilter(nn.Module):
    """Harmonics of the given pitch and white noise, mixed and filtered for each frame. It cannot change the pitch."""

    units: Tensor  # (CEPSTRA,)
    to_envelope: Tensor  # (CEPSTRA + _ENVELOPE_POINTS, bins), in log amplitude
    to_phase: Tensor  # (CEPSTRA + _ENVELOPE_POINTS + _PHASE_POINTS, bins)
    to_noise: Tensor  # (bands + 2 + _NOISE_POINTS, bins), in log odds

    def __init__(self, config: FilterConfig, sampling_rate: int) -> None:
        super().__init__()
        self.sampling_rate = sampling_rate
        self.hop = round(sampling_rate * HOP_SECONDS)
        bands = count_bands(sampling_rate)
        self.from_frames = nn.Linear(CEPSTRA + bands + 3, config.width)
        self.stack = ConvStack(config.width, [2 ** (layer % 3) for layer in range(config.layers)], config.dropout)
        self.to_corrections = nn.Linear(config.width, _ENVELOPE_POINTS + _NOISE_POINTS + _PHASE_POINTS)
        nn.init.zeros_(self.to_corrections.weight)
        nn.init.zeros_(self.to_corrections.bias)

        # Every curve is linear in its coefficients, and so is the minimum phase: each takes one matrix product.
        size = dsp.HOPS_IN_FFT * self.hop
        hertz = np.fft.rfftfreq(size, 1 / sampling_rate)
        to_envelope = torch.cat([_cepstral_curves(hertz, sampling_rate), _mel_curves(hertz, _ENVELOPE_POINTS)])
        band_centres = np.array([*np.arange(bands + 1) * _BAND_HERTZ, sampling_rate / 2])
        constants = {
            "units": torch.tensor(_CEPSTRUM_UNITS),
            "to_envelope": to_envelope,
            "to_phase": torch.cat([dsp.minimum_phase(to_envelope, size), _mel_curves(hertz, _PHASE_POINTS)]),
            "to_noise": torch.cat([_triangles(hertz, band_centres), _mel_curves(hertz, _NOISE_POINTS)]),
        }
        for name, constant in constants.items():
            self.register_buffer(name, constant, persistent=False)

    def forward(
        self, pitch: Tensor, voiced: Tensor, cepstra: Tensor, aperiodicity: Tensor, rng: torch.Generator | None = None
    ) -> Tensor:
        """The waveform, (batch, frames * hop).

        pitch (in Hz, never 0), voiced: (batch, frames); cepstra: (batch, frames, CEPSTRA);
        aperiodicity: (batch, frames, bands), in dB.
        """
        return self.render(pitch, self.filters(pitch, voiced, cepstra, aperiodicity), rng)

    def filters(self, pitch: Tensor, voiced: Tensor, cepstra: Tensor, aperiodicity: Tensor) -> FrameFilters:
        """From the inputs of `forward`."""
        voiced = voiced[..., None]
        aperiodicity = aperiodicity * voiced
        corrections = self._corrections(pitch, voiced, cepstra, aperiodicity)
        with torch.autocast(pitch.device.type, enabled=False):
            shape, noisiness, dispersion = corrections.split([_ENVELOPE_POINTS, _NOISE_POINTS, _PHASE_POINTS], dim=-1)
            amplitude = (torch.cat([cepstra, shape], dim=-1) @ self.to_envelope).clamp(max=_MAX_LOG_AMPLITUDE).exp()
            phase = torch.cat([cepstra, shape, dispersion], dim=-1) @ self.to_phase
            decibels = torch.cat([_NOISE_AT_ZERO * voiced, aperiodicity, torch.zeros_like(voiced)], dim=-1)
            prior = decibels / DECIBELS + _UNVOICED_ODDS * (1 - voiced)
            # The square roots of two shares of the power, in a form whose gradient stays finite.
            odds = torch.cat([prior, 4 * noisiness], dim=-1) @ self.to_noise
            noise_gain = (0.5 * nn.functional.logsigmoid(odds)).exp()
            harmonic_gain = (0.5 * nn.functional.logsigmoid(-odds)).exp()
            response = torch.complex(amplitude * phase.cos(), amplitude * phase.sin())
            return FrameFilters(harmonic_gain, noise_gain, response)

    def render(self, pitch: Tensor, filters: FrameFilters, rng: torch.Generator | None = None) -> Tensor:
        """(batch, frames) in Hz to (batch, frames * hop). The noise and the first phase are drawn anew each time."""
        start = torch.rand(len(pitch), 1, generator=rng, device=pitch.device)
        pulses = dsp.pulse_train(pitch, self.hop, self.sampling_rate, start)
        noise = torch.randn(pulses.shape, generator=rng, device=pitch.device)
        source = filters.harmonic_gain * dsp.frame_spectra(pulses, self.hop)
        source = source + filters.noise_gain * dsp.frame_spectra(noise, self.hop)
        return dsp.overlap_add(source * filters.response, self.hop)

    def _corrections(self, pitch: Tensor, voiced: Tensor, cepstra: Tensor, aperiodicity: Tensor) -> Tensor:
        """(batch, frames, points), in single precision. `voiced` is (batch, frames, 1)."""
        octaves = torch.log2(pitch / _USUAL_PITCH)[..., None]
        slope = (20 * octaves.diff(dim=1, prepend=octaves[:, :1])).tanh()
        centred = torch.cat([cepstra[..., :1] - _USUAL_LEVEL, cepstra[..., 1:]], dim=-1)
        features = torch.cat([centred / self.units, aperiodicity / 8, 2 * octaves, slope, 2 * voiced - 1], dim=-1)
        return self.to_corrections(self.stack(self.from_frames(features), torch.ones_like(pitch))).float()


def _cepstral_curves(hertz: Floats, sampling_rate: int) -> Tensor:
    """The log amplitude that WORLD decodes from one unit of each cepstrum, (CEPSTRA, bins)."""
    curves = torch.from_numpy(np.log(envelope(np.eye(CEPSTRA), sampling_rate)) / 2).float()
    return curves @ _triangles(hertz, np.linspace(0, sampling_rate / 2, curves.shape[1]))


def _mel_curves(hertz: Floats, points: int) -> Tensor:
    mels = np.log1p(hertz / 700)
    return _triangles(mels, np.linspace(0, mels[-1], points))


def _triangles(places: Floats, centres: Floats) -> Tensor:
    """The matrix that interpolates values at `centres` to `places`, (centres, places)."""
    return torch.from_numpy(np.stack([np.interp(places, centres, row) for row in np.eye(len(centres))])).float()
