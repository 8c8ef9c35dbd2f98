"""From clips to a model's inputs, with the slow steps cached on disk by the content of the audio."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from safetensors import SafetensorError
from safetensors.torch import load, save
from torch import Tensor
from torch.nn.utils.rnn import pad_sequence

from thailao.errors import ThaiLaoError
from thailao_recipes.asr.config import AsrConfig, AugmentConfig
from thailao_recipes.asr.data.augment import change_voice, change_waveform
from thailao_recipes.asr.models.encoders import Encoder
from thailao_recipes.asr.models.input_spec import InputSpec
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.pitch import Register, SemitoneTrack, track_semitones
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS, SAMPLING_RATE
from thailao_recipes.audio.spectrogram import log_mel, normalized_fbank, power_spectrum
from thailao_recipes.audio.waveform import normalize_loudness, speech_span
from thailao_recipes.data.prepared import Clip
from thailao_recipes.progress import progress
from thailao_recipes.training.precision import autocast
from thailao_recipes.training.sampler import bucket

_CACHE = "asr-1"  # The number changes whenever the same audio would give other features.
_MEMORY_BYTES = 3 << 30
_BATCH_SECONDS = 24.0
_CLIPS_AT_ONCE = 256
_SOUND_SETTINGS = {"speed", "slower", "faster", "pitch", "formants", "equalizer", "noise", "reverb"}


@dataclass
class TrimmedClip:
    """A clip with its silence trimmed."""

    clip: Clip
    key: str
    start: int
    end: int
    track: SemitoneTrack
    own_median: float
    speaker_median: float = 0.0

    @property
    def seconds(self) -> float:
        return (self.end - self.start) / SAMPLING_RATE

    def samples(self) -> Samples:
        return self.clip.audio(SAMPLING_RATE)[self.start : self.end]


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
    return pad_sequence(list(sequences), batch_first=True), torch.tensor([len(each) for each in sequences])


class FeatureStore:
    """Pitch tracks, and the output of the encoder's frozen part for each copy of a clip. Copy 0 is unchanged."""

    def __init__(self, config: AsrConfig, encoder: Encoder) -> None:
        self.config, self.encoder = config, encoder
        self.root = config.data.cache_directory / _CACHE
        self._clean = _digest(encoder.lower_signature().encode())
        self._changed = f"{self._clean}-{_digest(config.augment.model_dump_json(include=_SOUND_SETTINGS).encode())}"
        self._memory: dict[tuple[str, int], tuple[Tensor, int]] = {}
        self._bytes_held = 0

    def utterances(self, clips: Sequence[Clip]) -> list[TrimmedClip]:
        found = [self._measure(clip) for clip in progress(clips, "tracking pitch")]
        registers: dict[tuple[str, str], Register] = defaultdict(Register)
        for each in found:
            registers[each.clip.lang, each.clip.speaker].add(each.track)
        medians = {speaker: register.median for speaker, register in registers.items()}
        for each in found:
            each.speaker_median = medians[each.clip.lang, each.clip.speaker] if each.clip.speaker else each.own_median
        return found

    def fill(self, wanted: Sequence[tuple[TrimmedClip, int]]) -> None:
        """Compute the copies that are not on disk yet."""
        missing = [(each, copy) for each, copy in wanted if not self._path(each, copy).exists()]
        device = next(self.encoder.parameters()).device
        with progress(None, "caching features", total=len(missing)) as bar:
            for first in range(0, len(missing), _CLIPS_AT_ONCE):
                part = missing[first : first + _CLIPS_AT_ONCE]
                inputs = [self._input(each, copy) for each, copy in part]
                frames = [self.encoder.input_frames(len(each)) for each in inputs]
                order = sorted(range(len(part)), key=frames.__getitem__)
                for batch in bucket(order, frames, _BATCH_SECONDS / ENCODER_FRAME_SECONDS):
                    stacked, lengths = pad_batch([inputs[at] for at in batch])
                    with autocast(device, self.config.train.precision):
                        hidden, lengths = self.encoder.lower(stacked.to(device), lengths.to(device))
                    for at, row, length in zip(batch, hidden.half().cpu(), lengths.tolist(), strict=True):
                        _write(self._path(*part[at]), {"hidden": row[:length], "frames": torch.tensor(frames[at])})
                    bar.update(len(batch))

    def cached(self, utterance: TrimmedClip, copy: int) -> tuple[Tensor, int]:
        """A copy that `fill` made, and the number of frames that it will give."""
        if found := self._memory.get((utterance.key, copy)):
            return found
        stored = _read(self._path(utterance, copy))
        found = stored["hidden"], int(stored["frames"])
        if self._bytes_held < _MEMORY_BYTES / max(self.config.train.workers, 1):
            self._memory[utterance.key, copy] = found
            self._bytes_held += found[0].nbytes
        return found

    def _input(self, utterance: TrimmedClip, copy: int) -> Tensor:
        rng = np.random.default_rng([int(utterance.key, 16), copy]) if copy else None
        inputs = encoder_input(utterance.samples(), self.encoder, self.config.augment, rng)
        if self.encoder.input_frames(len(inputs)) > (self.encoder.max_frames or len(inputs)):
            return encoder_input(utterance.samples(), self.encoder)
        return inputs

    def _path(self, utterance: TrimmedClip, copy: int) -> Path:
        folder = f"{self._changed}-{copy}" if copy else self._clean
        return self.root.joinpath(folder, utterance.key[:2], f"{utterance.key}.safetensors")

    def _measure(self, clip: Clip) -> TrimmedClip:
        key = _digest(clip.audio_bytes())
        path = self.root.joinpath("pitch", key[:2], f"{key}.safetensors")
        if not path.exists():
            samples = clip.audio(SAMPLING_RATE)
            start, end = speech_span(samples)
            track = track_semitones(normalize_loudness(samples[start:end])) if end else np.zeros(1, np.float32)
            _write(path, {"span": torch.tensor([start, end]), "track": torch.from_numpy(track)})
        stored = _read(path)
        (start, end), track = stored["span"].tolist(), stored["track"].numpy()
        return TrimmedClip(clip, key, start, end, track, Register().add(track).median)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


def _write(path: Path, tensors: dict[str, Tensor]) -> None:
    # Not atomic_write, whose flush to disk would cost more than computing these thousands of small files.
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_suffix(f".{os.getpid()}")
    temporary.write_bytes(save({name: each.contiguous() for name, each in tensors.items()}))
    temporary.replace(path)


def _read(path: Path) -> dict[str, Tensor]:
    try:
        return load(path.read_bytes())
    except (SafetensorError, OSError):
        path.unlink(missing_ok=True)
        raise ThaiLaoError(f"The cached file {path} was damaged or removed: run the same command again.") from None
