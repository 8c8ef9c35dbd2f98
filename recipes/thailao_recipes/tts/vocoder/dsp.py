"""The vocoder's fixed signal processing: a harmonic source, and filtering that changes with each frame."""

import math

import torch
from torch import Tensor
from torch.nn import functional

HOPS_IN_FFT = 5  # two for a frame's window, and the rest for its filter to ring in
_LEAD = 0.5  # hops before the window, for a filter that starts before its pulse


def pulse_train(pitch: Tensor, hop: int, sampling_rate: int, start: Tensor | float = 0.0) -> Tensor:
    """Every harmonic under half the rate, as loud as unit white noise: (batch, frames) in Hz to (batch, samples).

    `start` is the first phase in turns, (batch, 1).
    """
    # In single precision the phase would drift audibly within seconds.
    ends = torch.cat([pitch, pitch[:, -1:]], dim=1).double() / sampling_rate
    steps = torch.arange(hop, device=pitch.device, dtype=ends.dtype) / hop
    cycles = torch.lerp(ends[:, :-1, None], ends[:, 1:, None], steps).flatten(1)  # in each sample
    turns = start + cycles.cumsum(dim=1)
    phase = 2 * math.pi * (turns - turns.round()).float()
    cycles = cycles.float()
    # The highest harmonic fades as it nears half the rate, where it would otherwise click in and out.
    room = 0.5 / cycles - 1
    whole = room.floor()
    # The sum of cos(k * phase) for k from 1 to `whole`, in closed form.
    lower = (whole + 0.5) * torch.sinc((whole + 0.5) * phase / math.pi) / torch.sinc(phase / (2 * math.pi)) - 0.5
    return 2 * cycles.sqrt() * (lower + (room - whole) * torch.cos((whole + 1) * phase))


def frame_spectra(signal: Tensor, hop: int) -> Tensor:
    """(batch, frames * hop) to (batch, frames, bins). Frame i is centred on sample i * hop."""
    window = torch.hann_window(2 * hop, device=signal.device)
    pieces = functional.pad(signal, (hop, 0)).unfold(1, 2 * hop, hop) * window
    return torch.fft.rfft(functional.pad(pieces, (int(_LEAD * hop), 0)), HOPS_IN_FFT * hop)


def overlap_add(spectra: Tensor, hop: int) -> Tensor:
    """The inverse of `frame_spectra`, which keeps what filtering has added around each frame. The last hop fades."""
    frames = spectra.shape[1]
    pieces = torch.fft.irfft(spectra, HOPS_IN_FFT * hop).split(hop, dim=-1)
    delayed = [functional.pad(piece, (0, 0, delay, HOPS_IN_FFT - 1 - delay)) for delay, piece in enumerate(pieces)]
    start = hop + int(_LEAD * hop)
    return torch.stack(delayed).sum(dim=0).flatten(1)[:, start : start + frames * hop]


def minimum_phase(log_amplitude: Tensor, size: int) -> Tensor:
    """The phase of the causal filter with this response, by the cepstrum: (..., size // 2 + 1) in and out."""
    cepstrum = torch.fft.irfft(log_amplitude, size)
    return 2 * torch.fft.rfft(cepstrum[..., : (size + 1) // 2], size).imag
