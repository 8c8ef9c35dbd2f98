"""A voice model with its data, as the shared training loop wants it."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from safetensors import SafetensorError
from safetensors.numpy import load_file, save
from torch import Tensor, nn

from thailao import Tokenizer
from thailao.errors import ThaiLaoError
from thailao_recipes.alignment.hmm import Aligner
from thailao_recipes.audio.pitch import semitones
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import Corpus
from thailao_recipes.training.distributed import processes
from thailao_recipes.training.model_files import locate_model
from thailao_recipes.training.sampler import bucket
from thailao_recipes.tts.config import TtsConfig
from thailao_recipes.tts.data.segments import Segment, align_clips
from thailao_recipes.tts.data.speaker_selection import SpeakerClip, select_speakers
from thailao_recipes.tts.data.speakers import Speaker, Speakers
from thailao_recipes.tts.frontend.inputs import ONSET_TRAITS, Arrays, frame_inputs, stack, text_inputs
from thailao_recipes.tts.models.acoustic import FULL_DETAIL, AcousticModel
from thailao_recipes.tts.models.card import describe_voice
from thailao_recipes.tts.models.warm_start import check_compatible, warm_start_voice

_ALIGNER = "aligner.safetensors"
_DETAIL_CHANCES = (0.05, 0.1, 0.85)
_HIDDEN_ONSETS = 0.3
_PITCH_RATE = 4.0
_MAX_SEMITONES = 12.0  # Further from the voice's median, a frame is creak or a tracking error.


class VoiceRecipe:
    def __init__(self, config: TtsConfig, corpus: Corpus, init: Checkpoint | None) -> None:
        self.config = config
        self.skipped = corpus.skipped
        if init:
            check_compatible(config, init)
        prior = _load_aligner(init.directory) if init else None
        validation = list(corpus.validation)
        with processes().local_main_process_first():
            self.aligner, recordings = align_clips([*corpus.train, *validation], config, corpus.skipped, prior)
        held_out = set(map(id, validation))
        cast = select_speakers(
            [recording for recording in recordings if id(recording.clip) not in held_out],
            [recording for recording in recordings if id(recording.clip) in held_out],
            config.voices,
            corpus.skipped,
        )
        self.speakers: Speakers = cast.speakers
        self.examples, self.validation = self._examples(cast.train), self._examples(cast.validation)
        self.clips = [part.recording.clip for part in cast.train]
        self.seconds = [_seconds(phrases) for phrases in self.examples]
        self.model = AcousticModel(config.model, len(self.speakers.members), config.audio.sampling_rate)
        if init:
            warm_start_voice(self.model, self.speakers, init)

    def collate(self, indices: Sequence[int], rng: np.random.Generator, step: int) -> dict[str, Tensor]:
        # A clip with pauses gives one of its phrases each time, which keeps the batch's padding small.
        phrases = [self.examples[at][rng.integers(len(self.examples[at]))] for at in indices]
        details = rng.choice(len(_DETAIL_CHANCES), len(phrases), p=_DETAIL_CHANCES)
        batch = stack([phrase | {"detail": detail} for phrase, detail in zip(phrases, details, strict=True)])
        # Spelling ties some tones to some onsets. Hiding the onset's class keeps it from standing in for the tone.
        shown = rng.random((*batch["traits"].shape[:2], 1)) >= _HIDDEN_ONSETS
        batch["traits"][..., ONSET_TRAITS] *= torch.from_numpy(shown)
        return batch

    def parameter_groups(self) -> list[tuple[list[nn.Parameter], float]]:
        """The pitch network is small, and learns faster than the rest."""
        pitch = [*self.model.pitch_embedding.parameters(), *self.model.pitch_encoder.parameters()]
        known = set(pitch)
        return [(pitch, _PITCH_RATE), ([each for each in self.model.parameters() if each not in known], 1.0)]

    def validate(self) -> dict[str, float]:
        phrases = [phrase for clip in self.validation for phrase in clip]
        seconds = [_seconds([phrase]) for phrase in phrases]
        device = next(self.model.parameters()).device
        means: dict[str, float] = defaultdict(float)
        for batch in bucket(np.argsort(seconds).tolist(), seconds, self.config.train.batch_seconds):
            tensors = stack([phrases[at] for at in batch])
            share = sum(seconds[at] for at in batch) / sum(seconds)
            for name, value in self.model(**{name: each.to(device) for name, each in tensors.items()}).items():
                means["score" if name == "loss" else name] += share * float(value)
        return dict(means)

    def save(self, directory: Path) -> None:
        self.speakers.save(directory)
        (directory / _ALIGNER).write_bytes(save(vars(self.aligner)))  # `save_file` would ignore the umask.
        lexicon: dict[str, str] = {}
        if self.config.init:
            lexicon |= dict(Tokenizer.load(locate_model(self.config.init)).lexicon)
        for path, lang in ((self.config.data.thai, "th"), (self.config.data.lao, "lo")):
            if path and lang in self.speakers.defaults:
                lexicon |= dict(PreparedDataset(Path(path).expanduser()).lexicon or {})
        Tokenizer(tones=self.config.tones, punctuation=True, lexicon=lexicon or None).save(directory)

    def describe(self) -> str:
        return describe_voice(self.config, self.speakers)

    def _examples(self, parts: Sequence[SpeakerClip]) -> list[list[Arrays]]:
        return [
            [
                text_inputs(take.phrase, self.config.tones)
                | frame_inputs(take.phrase, take.durations)
                | _targets(take, self.speakers.members[voice])
                | {"voices": np.array(voice), "detail": np.array(FULL_DETAIL)}
                for take in recording.takes
            ]
            for recording, voice in parts
        ]


def _targets(take: Segment, speaker: Speaker) -> Arrays:
    frames = take.frames
    pitch = semitones(np.maximum(frames.pitch, 1.0), speaker.pitch)
    voiced = np.abs(pitch) < _MAX_SEMITONES
    known = np.flatnonzero(voiced)
    return {
        "durations": take.durations.astype(np.float32),
        "pitch": np.interp(np.arange(len(pitch)), known, pitch[known]).astype("f4") if len(known) else 0 * pitch,
        "voiced": voiced,
        "cepstra": (frames.cepstra - np.array(speaker.cepstra)).astype(np.float16),
        "aperiodicity": frames.aperiodicity,
    }


def _seconds(phrases: Sequence[Arrays]) -> float:
    return max(len(phrase["pitch"]) for phrase in phrases) * HOP_SECONDS


def _load_aligner(directory: Path) -> Aligner:
    try:
        return Aligner(**load_file(directory / _ALIGNER))
    except (OSError, SafetensorError, TypeError):
        raise ThaiLaoError(f"{directory / _ALIGNER} is missing or damaged.") from None
