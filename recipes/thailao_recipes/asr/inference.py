"""Running a trained model over audio of any length, a few seconds at a time."""

import os
from collections.abc import Iterable, Iterator

import numpy as np
import torch

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import Language
from thailao_recipes.asr.data.features import encoder_input
from thailao_recipes.asr.decoding.timing import Emissions
from thailao_recipes.asr.models.ctc import CtcModel
from thailao_recipes.audio.io import Samples, read_blocks, resample
from thailao_recipes.audio.pitch import Register, pitch_features, track_semitones
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS, HOP_LENGTH, SAMPLING_RATE
from thailao_recipes.audio.waveform import frame_decibels, normalize_loudness, speech_span, split_at_pauses
from thailao_recipes.training.precision import autocast

Audio = str | os.PathLike[str] | bytes | np.ndarray


def blocks_of(audio: Audio, rate: int) -> Iterable[Samples]:
    """A file, a file's bytes, or samples at `rate`, as blocks at the models' rate."""
    if isinstance(audio, str | os.PathLike | bytes):
        return read_blocks(audio if isinstance(audio, bytes) else os.fspath(audio), SAMPLING_RATE)
    samples = np.asarray(audio)
    if samples.ndim != 1 or samples.dtype.kind not in "fi" or not len(samples):
        raise ThaiLaoError(
            f"Audio must be a file or one channel of samples, not {samples.dtype} of shape {samples.shape}."
        )
    if not np.isfinite(samples).all():
        raise ThaiLaoError("The audio holds samples that are not numbers.")
    if not 1000 <= rate <= 768_000:
        raise ThaiLaoError(f"rate must be a sampling rate in Hz, not {rate}.")
    full_scale = np.iinfo(samples.dtype).max if samples.dtype.kind == "i" else 1
    return [resample((samples / full_scale).astype(np.float32), rate, SAMPLING_RATE)]


class Inference:
    def __init__(self, model: CtcModel, device: torch.device, piece_seconds: float) -> None:
        self.model, self.device = model.to(device), device
        limit = model.encoder.max_frames
        self.piece_seconds = min(piece_seconds, limit * ENCODER_FRAME_SECONDS) if limit else piece_seconds

    def register_of(self, recordings: Iterable[Iterable[Samples]]) -> Register:
        """The pitch register of one speaker's recordings."""
        register = Register()
        for blocks in recordings:
            for _, speech, _ in self._speech(blocks):
                if len(speech):
                    register.add(track_semitones(normalize_loudness(speech)))
        return register

    def listen(
        self, blocks: Iterable[Samples], lang: Language, register: Register | None = None
    ) -> Iterator[tuple[Emissions | None, float]]:
        """Each piece's output (None for silence) and where it ends. Without a `register`, one grows as we go."""
        own = Register()
        for start, speech, end in self._speech(blocks):
            if not len(speech):
                yield None, end / SAMPLING_RATE
                continue
            samples = normalize_loudness(speech)
            track, inputs = track_semitones(samples), encoder_input(speech, self.model.encoder)
            frames = self.model.encoder.input_frames(len(inputs))
            batch = {
                "inputs": inputs[None],
                "lengths": torch.tensor([len(inputs)]),
                "frames": torch.tensor([frames]),
                "pitch": torch.from_numpy(pitch_features(track, (register or own.add(track)).median, frames))[None],
                "is_lao": torch.tensor([lang == "lo"]),
            }
            with torch.inference_mode(), autocast(self.device):
                output = self.model.log_probs(**{name: each.to(self.device) for name, each in batch.items()})
            frames = min(frames, len(speech) // (2 * HOP_LENGTH))  # no frame reaches past the audio
            times = start / SAMPLING_RATE + np.arange(frames) * ENCODER_FRAME_SECONDS
            heard = Emissions(output[0, :frames].cpu().numpy(), times, frame_decibels(samples)[: 2 * frames : 2])
            yield heard if frames else None, end / SAMPLING_RATE

    def _speech(self, blocks: Iterable[Samples]) -> Iterator[tuple[int, Samples, int]]:
        for offset, piece in split_at_pauses(blocks, self.piece_seconds):
            start, end = speech_span(piece)
            yield offset + start, piece[start:end], offset + len(piece)
