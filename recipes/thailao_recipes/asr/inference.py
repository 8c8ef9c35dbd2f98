"""Running a trained model over audio of any length, a few seconds at a time."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import Language
from thailao.tokens.vocabulary import BLANK
from thailao_recipes.alignment.pauses import utterance_spans
from thailao_recipes.arrays import Floats
from thailao_recipes.asr.data.features import encoder_input, pad_batch
from thailao_recipes.asr.data.piece_cache import PieceCache
from thailao_recipes.asr.decoding.grammar import LogProbs
from thailao_recipes.asr.decoding.timing import Emissions, Piece
from thailao_recipes.asr.models.ctc import CtcModel
from thailao_recipes.audio.io import Samples, read_blocks, resample
from thailao_recipes.audio.pitch import PITCH_FEATURES, Register, SemitoneTrack, pitch_features, track_semitones
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS, HOP_LENGTH, SAMPLING_RATE
from thailao_recipes.audio.waveform import frame_decibels, normalize_loudness, speech_span, split_at_pauses
from thailao_recipes.training.precision import autocast
from thailao_recipes.training.sampler import bucket

Audio = str | os.PathLike[str] | bytes | np.ndarray

_CPU_BATCH_SECONDS = 8.0  # More gains a CPU nothing, and costs padding.
_GPU_BATCH_SECONDS = 120.0
_SILENCE_RANGE = 60.0  # dB under the loudest frame
_SILENCE_MARGIN = 15  # frames, in which a last coda or tone may still be written
_IMPOSSIBLE = -1e4
_LONG_PAUSE = int(1.5 * SAMPLING_RATE)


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


def _blank_in_silence(log_probs: LogProbs, levels: Floats) -> LogProbs:
    """A model that learned from trimmed clips may write a syllable into a long pause. `levels` is (frames,), in dB."""
    is_sound = levels > levels.max() - _SILENCE_RANGE
    is_near_sound = np.convolve(is_sound, np.ones(2 * _SILENCE_MARGIN + 1))[_SILENCE_MARGIN:-_SILENCE_MARGIN] > 0
    only_blank = np.where(np.arange(log_probs.shape[1]) == BLANK, 0, _IMPOSSIBLE).astype(np.float32)
    return np.where(is_near_sound[:, None], log_probs, only_blank)


def _cuts_in_long_pauses(piece: Samples) -> list[int]:
    """Training clips hold no long pauses, so a model that hears one may draw a syllable across it."""
    gaps = [(end, start) for (_, end), (start, _) in pairwise(utterance_spans(piece))]
    return [(end + start) // (2 * HOP_LENGTH) * HOP_LENGTH for end, start in gaps if start - end >= _LONG_PAUSE]


def _track_of(speech: Samples) -> SemitoneTrack:
    return track_semitones(normalize_loudness(speech))


class Inference:
    def __init__(self, model: CtcModel, device: torch.device, piece_seconds: float) -> None:
        self.model = model.to(device)
        self.device = device
        limit = model.encoder.input_spec.max_frames
        self.piece_seconds = min(piece_seconds, limit * ENCODER_FRAME_SECONDS) if limit else piece_seconds
        self._tracks: PieceCache | None = None
        self._frozen_outputs: PieceCache | None = None

    @contextmanager
    def caching(self, directory: Path) -> Iterator[None]:
        """Meanwhile, F0 tracks and the output of the encoder's frozen part are read from, and added to, a cache."""
        tracks = self._tracks = PieceCache(directory, "pitch")
        outputs = self._frozen_outputs = PieceCache(directory, self.model.encoder.lower_signature())
        try:
            yield
            tracks.save()
            outputs.save()
        finally:
            self._tracks = self._frozen_outputs = None

    def register_of(self, recordings: Iterable[Iterable[Samples]]) -> Register:
        """The pitch register of one speaker's recordings."""
        register = Register()
        for blocks in recordings:
            for _, speech, _ in self._trimmed_pieces(blocks):
                if len(speech):
                    register.add(self._track(speech))
        return register

    def listen(self, blocks: Iterable[Samples], lang: Language, register: Register | None = None) -> Iterator[Piece]:
        """Without a `register`, one grows as we go."""
        growing = Register()
        for start, speech, end in self._trimmed_pieces(blocks):
            emissions = None
            if len(speech):
                track = self._track(speech)
                median = (register or growing.add(track)).median
                ((log_probs, contours),) = self._forward([speech], [track], [median], lang)
                if frames := len(log_probs):
                    times = start / SAMPLING_RATE + np.arange(frames) * ENCODER_FRAME_SECONDS
                    levels = frame_decibels(normalize_loudness(speech))[: 2 * frames : 2]
                    emissions = Emissions(_blank_in_silence(log_probs, levels), times, levels, contours)
            yield emissions, end / SAMPLING_RATE

    def log_probs(self, utterances: Sequence[Samples], lang: Language) -> list[LogProbs]:
        """(frames, units) for each trimmed utterance, in batches of like length. Each has its own pitch register."""
        seconds = [len(utterance) / SAMPLING_RATE for utterance in utterances]
        by_length = sorted(range(len(utterances)), key=seconds.__getitem__)
        limit = _CPU_BATCH_SECONDS if self.device.type == "cpu" else _GPU_BATCH_SECONDS
        outputs: dict[int, LogProbs] = {}
        for indices in bucket(by_length, seconds, limit):
            batch = [utterances[index] for index in indices]
            tracks = [self._track(utterance) for utterance in batch]
            medians = [Register().add(track).median for track in tracks]
            for index, (log_probs, _) in zip(indices, self._forward(batch, tracks, medians, lang), strict=True):
                outputs[index] = log_probs
        return [outputs[index] for index in range(len(utterances))]

    def _forward(
        self, utterances: Sequence[Samples], tracks: Sequence[SemitoneTrack], medians: Sequence[float], lang: Language
    ) -> list[tuple[LogProbs, Floats]]:
        """One batch, through `CtcModel.hear`. No frame that comes back reaches past its audio."""
        spec = self.model.encoder.input_spec
        inputs, lengths = pad_batch([encoder_input(utterance, spec) for utterance in utterances])
        frame_counts = [spec.input_frames(length) for length in lengths.tolist()]
        kind = "inputs"
        if cache := self._frozen_outputs:
            frozen = [torch.from_numpy(cache.get(utterance, self._frozen_output)) for utterance in utterances]
            kind, (inputs, lengths) = "cached", pad_batch(frozen)
        pitch = np.zeros((len(utterances), max(frame_counts), PITCH_FEATURES), np.float32)
        for row, track, median, frames in zip(pitch, tracks, medians, frame_counts, strict=True):
            row[:frames] = pitch_features(track, median, frames)
        batch = {
            kind: inputs,
            "lengths": lengths,
            "frames": torch.tensor(frame_counts),
            "pitch": torch.from_numpy(pitch),
            "is_lao": torch.full((len(utterances),), lang == "lo"),
        }
        with torch.inference_mode(), autocast(self.device):
            outputs = self.model.hear(**{name: tensor.to(self.device) for name, tensor in batch.items()})
        log_probs, contours = (output.cpu().numpy() for output in outputs)
        heard = []
        for row, (utterance, frames) in enumerate(zip(utterances, frame_counts, strict=True)):
            end = min(frames, len(utterance) // (2 * HOP_LENGTH))
            heard.append((log_probs[row, :end], contours[row, :end]))
        return heard

    def _track(self, speech: Samples) -> SemitoneTrack:
        return self._tracks.get(speech, _track_of) if self._tracks else _track_of(speech)

    def _frozen_output(self, speech: Samples) -> np.ndarray:
        """(length, channels)."""
        inputs, lengths = pad_batch([encoder_input(speech, self.model.encoder)])
        with torch.inference_mode(), autocast(self.device):
            return self.model.encoder.lower(inputs.to(self.device), lengths.to(self.device))[0][0].float().cpu().numpy()

    def _trimmed_pieces(self, blocks: Iterable[Samples]) -> Iterator[tuple[int, Samples, int]]:
        """Where each piece's speech starts, the speech, and where the piece ends."""
        for offset, piece in split_at_pauses(blocks, self.piece_seconds):
            for first, last in pairwise([0, *_cuts_in_long_pauses(piece), len(piece)]):
                start, end = speech_span(piece[first:last])
                yield offset + first + start, piece[first + start : first + end], offset + last
