"""The slow features, cached by the content of the audio: F0 tracks, and the output of the encoder's frozen part."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np
import torch
from torch import Tensor

from thailao.scheme.inventory import Language
from thailao_recipes.asr.config import AsrConfig
from thailao_recipes.asr.data.features import TrimmedClip, encoder_input, pad_batch, trim_and_track
from thailao_recipes.asr.models.encoders import Encoder
from thailao_recipes.audio.io import AudioError, Samples
from thailao_recipes.audio.pitch import Register
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS, SAMPLING_RATE
from thailao_recipes.data.clip_table import ClipPointer, ClipTable
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.cache import Cache, CacheEntry
from thailao_recipes.training.loader import map_clips
from thailao_recipes.training.precision import autocast
from thailao_recipes.training.sampler import bucket

SpeakerMedians = dict[tuple[Language, str], float]  # of F0, in semitones

_CACHE = "asr-2"  # The number changes whenever the same audio would give other features.
_BATCH_SECONDS = 24.0
_CLIPS_AT_ONCE = 256
_SOUND_SETTINGS = {"speed", "slower", "faster", "pitch", "formants", "equalizer", "noise", "reverb"}


class FeatureReader:
    """The part of a `FeatureStore` that goes to the loader's workers. It holds no model."""

    def __init__(self, config: AsrConfig, encoder: Encoder) -> None:
        self.augment = config.augment
        self.input_spec = encoder.input_spec
        self._root = config.data.cache_directory / _CACHE
        self._encoder_name = _digest(encoder.lower_signature())
        self._augment_name = _digest(config.augment.model_dump_json(include=_SOUND_SETTINGS))
        self.tracks = Cache(self._root / "pitch")
        self._copies: dict[int, Cache] = {}

    def copies(self, copy: int) -> Cache:
        """The cache of one copy of each clip. Copy 0 is not augmented."""
        if copy not in self._copies:
            folder = f"{self._encoder_name}-{self._augment_name}-{copy}" if copy else self._encoder_name
            self._copies[copy] = Cache(self._root / folder)
        return self._copies[copy]

    def trimmed(self, clip: Clip, samples: Samples | None = None) -> TrimmedClip:
        """From the cache if it is there. Giving the clip's `samples` spares reading them again."""
        key = clip.audio_key()
        entry = self.tracks.get(key)
        if entry is None:
            return trim_and_track(clip, clip.audio(SAMPLING_RATE) if samples is None else samples)
        start, end = entry["span"].tolist()
        return TrimmedClip(clip, key, start, end, entry["track"], entry["median"].item())

    def cached(self, utterance: TrimmedClip, copy: int) -> tuple[Tensor, int]:
        """A copy as the frozen part gave it, (length, channels), and the number of frames that it will give."""
        entry = self.copies(copy)[utterance.key]
        return torch.from_numpy(entry["hidden"]), entry["frames"].item()


class FeatureStore:
    """Fills the caches. All processes share the work, so all must make the same calls."""

    def __init__(self, config: AsrConfig, encoder: Encoder) -> None:
        self.config = config
        self.encoder = encoder
        self.reader = FeatureReader(config, encoder)

    def track(self, clips: ClipTable) -> None:
        """Cache the F0 track of each clip whose audio can be decoded."""

        def compute(numbers: Iterator[int]) -> Iterable[tuple[str, CacheEntry]]:
            return filter(None, map_clips(_track_entry, clips, numbers, self.config.train.workers))

        self.reader.tracks.fill(clips, compute, "tracking pitch")

    def utterances(self, clips: Sequence[Clip]) -> list[TrimmedClip]:
        """For as many clips as fit in memory, with each speaker's median among them."""
        self.track(ClipTable.of(clips))
        utterances = [self.reader.trimmed(clip) for clip in clips]
        medians = speaker_medians(utterances)
        for utterance in utterances:
            utterance.speaker_median = median_of(utterance, medians)
        return utterances

    def fill(self, wanted: Sequence[tuple[TrimmedClip, int]]) -> None:
        """Cache these copies of these clips."""
        for copy in sorted({copy for _, copy in wanted}):
            self.fill_copy(ClipTable.of(utterance.clip for utterance, number in wanted if number == copy), copy)

    def fill_copy(self, clips: ClipTable, copy: int) -> None:
        """Workers make the encoder's inputs, and this process runs its frozen part. New F0 tracks are kept too."""

        def compute(numbers: Iterator[int]) -> Iterator[tuple[str, CacheEntry]]:
            work = partial(_copy_input, self.reader, copy)
            made = filter(None, map_clips(work, clips, numbers, self.config.train.workers))
            new_tracks = []
            while part := list(islice(made, _CLIPS_AT_ONCE)):
                new_tracks += [(key, track) for key, _, track in part if track]
                yield from self._encoded([(key, inputs) for key, inputs, _ in part])
            self.reader.tracks.add(new_tracks)

        self.reader.copies(copy).fill(clips, compute, f"caching features, copy {copy + 1}")

    def cached(self, utterance: TrimmedClip, copy: int) -> tuple[Tensor, int]:
        return self.reader.cached(utterance, copy)

    def _encoded(self, part: list[tuple[str, np.ndarray]]) -> Iterator[tuple[str, CacheEntry]]:
        """Each key with the encoder's input (length, channels), to the key with its entry."""
        device = next(self.encoder.parameters()).device
        frames = [self.encoder.input_frames(len(inputs)) for _, inputs in part]
        by_length = sorted(range(len(part)), key=frames.__getitem__)
        for batch in bucket(by_length, frames, _BATCH_SECONDS / ENCODER_FRAME_SECONDS):
            stacked, lengths = pad_batch([torch.from_numpy(part[index][1]) for index in batch])
            with torch.no_grad(), autocast(device, self.config.train.precision):
                hidden, lengths = self.encoder.lower(stacked.to(device), lengths.to(device))
            for index, row, length in zip(batch, hidden.half().cpu().numpy(), lengths.tolist(), strict=True):
                yield part[index][0], {"hidden": row[:length], "frames": np.array([frames[index]])}


def speaker_medians(utterances: Iterable[TrimmedClip]) -> SpeakerMedians:
    registers: dict[tuple[Language, str], Register] = defaultdict(Register)
    for utterance in utterances:
        if utterance.clip.speaker:
            registers[utterance.clip.lang, utterance.clip.speaker].add(utterance.track)
    return {speaker: register.median for speaker, register in registers.items()}


def median_of(utterance: TrimmedClip, medians: SpeakerMedians) -> float:
    """The speaker's median F0, or the clip's own where the speaker's is not known."""
    return medians.get((utterance.clip.lang, utterance.clip.speaker)) or utterance.own_median


def _track_entry(pointer: ClipPointer) -> tuple[str, CacheEntry] | None:
    clip = pointer.read()
    try:
        utterance = trim_and_track(clip, clip.audio(SAMPLING_RATE))
    except AudioError:
        return None  # It is reported when it is asked for.
    return utterance.key, _entry_of(utterance)


def _entry_of(utterance: TrimmedClip) -> CacheEntry:
    span = np.array([utterance.start, utterance.end])
    return {"span": span, "track": utterance.track, "median": np.array([utterance.own_median])}


def _copy_input(
    reader: FeatureReader, copy: int, pointer: ClipPointer
) -> tuple[str, np.ndarray, CacheEntry | None] | None:
    """The key, the encoder's input (length, channels) and a track that is not cached yet. None if there is no input."""
    clip = pointer.read()
    try:
        samples = clip.audio(SAMPLING_RATE)
    except AudioError:
        return None
    utterance = reader.trimmed(clip, samples)
    speech = samples[utterance.start : utterance.end]
    spec = reader.input_spec
    longest = spec.max_frames or math.inf
    if not len(speech) or spec.frames_of_audio(len(speech)) > longest:
        return None
    rng = np.random.default_rng([int(utterance.key, 16), copy]) if copy else None
    inputs = encoder_input(speech, spec, reader.augment, rng)
    if spec.input_frames(len(inputs)) > longest:
        inputs = encoder_input(speech, spec)
    return utterance.key, inputs.numpy(), None if utterance.key in reader.tracks else _entry_of(utterance)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]
