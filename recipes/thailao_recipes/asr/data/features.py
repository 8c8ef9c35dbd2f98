"""From a clip to a model's inputs: its speech trimmed, its F0 tracked, and its spectrogram."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor
from torch.nn.utils.rnn import pad_sequence

from thailao_recipes.asr.config import AugmentConfig
from thailao_recipes.asr.data.augment import change_voice, change_waveform
from thailao_recipes.asr.models.encoders import Encoder
from thailao_recipes.asr.models.input_spec import InputSpec
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.pitch import Register, SemitoneTrack, track_semitones
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.audio.spectrogram import log_mel, normalized_fbank, power_spectrum
from thailao_recipes.audio.waveform import normalize_loudness, speech_span
from thailao_recipes.data.prepared import Clip


@dataclass
class TrimmedClip:
    """A clip with its silence trimmed."""

    clip: Clip
    key: str  # of its audio
    start: int  # in samples
    end: int
    track: SemitoneTrack
    own_median: float  # in semitones
    speaker_median: float = 0.0

    @property
    def seconds(self) -> float:
        return (self.end - self.start) / SAMPLING_RATE

    def samples(self) -> Samples:
        return self.clip.audio(SAMPLING_RATE)[self.start : self.end]


def trim_and_track(clip: Clip, samples: Samples) -> TrimmedClip:
    """`samples` are the whole clip's."""
    start, end = speech_span(samples)
    track = track_semitones(normalize_loudness(samples[start:end])) if end else np.zeros(1, np.float32)
    return TrimmedClip(clip, clip.audio_key(), start, end, track, Register().add(track).median)


def encoder_input(
    samples: Samples,
    encoder: Encoder | InputSpec,
    changes: AugmentConfig | None = None,
    rng: np.random.Generator | None = None,
) -> Tensor:
    """(length, channels): a spectrogram's frames by mel bins, or the waveform's samples by one."""
    spec = encoder if isinstance(encoder, InputSpec) else encoder.input_spec
    if changes and rng:
        samples = change_waveform(samples, changes, rng)
    samples = normalize_loudness(samples)
    if spec.mel_bins is None:
        return torch.from_numpy(samples / (samples.std() + 1e-7))[:, None]
    if spec.features == "fbank":
        return normalized_fbank(samples, spec.mel_bins)
    power = power_spectrum(samples)
    if changes and rng:
        power = change_voice(power, changes, rng)
    return log_mel(power, spec.mel_bins)


def pad_batch(sequences: Sequence[Tensor]) -> tuple[Tensor, Tensor]:
    """Each (length, channels), to (clips, longest, channels) and the lengths (clips,)."""
    lengths = torch.tensor([len(sequence) for sequence in sequences])
    return pad_sequence(list(sequences), batch_first=True), lengths
