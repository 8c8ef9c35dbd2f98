"""A voice model with its data, as the shared training loop wants it."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load_file, save
from torch import Tensor, nn

from thailao import Tokenizer
from thailao.errors import ThaiLaoError
from thailao_recipes.alignment.hmm import Aligner
from thailao_recipes.arrays import Integers
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import Clip, PreparedDataset
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import Corpus, capped_validation, sample_by_speaker
from thailao_recipes.training.distributed import my_share, note_once, processes, summed
from thailao_recipes.training.model_files import locate_model
from thailao_recipes.training.sampler import Seconds, bucket
from thailao_recipes.tts.config import TtsConfig
from thailao_recipes.tts.data.collator import VoiceCollator
from thailao_recipes.tts.data.examples import HeldExamples, PhraseExamples, StreamedExamples, make_example
from thailao_recipes.tts.data.features import FrameStore
from thailao_recipes.tts.data.segments import AlignedClip, align_clips
from thailao_recipes.tts.data.speaker_selection import SpeakerSelection, no_voice, select_speakers, too_little_speech
from thailao_recipes.tts.data.speakers import SampleScales, Speakers
from thailao_recipes.tts.frontend.inputs import stack
from thailao_recipes.tts.models.acoustic import AcousticModel
from thailao_recipes.tts.models.card import describe_voice
from thailao_recipes.tts.models.warm_start import check_compatible, warm_start_voice

_ALIGNER = "aligner.safetensors"
_PITCH_RATE = 4.0
# The aligner and the voices are fitted on a sample, which for a small corpus is all of it.
_SAMPLE_SHARE = 0.5  # of the audio that one process trains on
_SAMPLE_SECONDS = (300.0, 2.5 * 3600)  # the least and the most
_SAMPLE_CLIPS_OF_A_SPEAKER = 6
# A few more clips show how well the aligner fits what it has not seen.
_UNSEEN_SHARE = 0.2  # of the sample
_UNSEEN_CLIPS_OF_A_SPEAKER = 3


class VoiceRecipe:
    def __init__(self, config: TtsConfig, corpus: Corpus, init: Checkpoint | None) -> None:
        self.config = config
        self.skipped = corpus.skipped
        if init:
            check_compatible(config, init)
        self.store = FrameStore(config.audio.sampling_rate, config.data.cache_directory, config.audio.jobs)
        clips = ClipTable.of(corpus.train)
        is_small = clips.durations.sum() <= self._sample_seconds()
        if not is_small:
            clips = self._by_speakers_with_enough(clips)
        sampled = sample_by_speaker(clips, self._sample_seconds(), _SAMPLE_CLIPS_OF_A_SPEAKER, has_everyone=True)
        sample = self._analysed(clips.select(sampled))
        validation = self._analysed(ClipTable.of(capped_validation(corpus.validation, config.train)))
        prior = load_aligner(init.directory) if init else None
        # The first process on each machine trains the aligner, and the others find it in the cache.
        with processes().local_main_process_first():
            self.aligner, recordings = align_clips(sample + validation, config, self.skipped, prior)
        held_out = set(map(id, validation))
        training = [recording for recording in recordings if id(recording.clip) not in held_out]
        selection = select_speakers(
            training,
            [recording for recording in recordings if id(recording.clip) in held_out],
            config.voices,
            self.skipped,
            _scales(clips, sampled),
        )
        self.speakers: Speakers = selection.speakers
        self.validation = [make_example(part, self.speakers, config.tones) for part in selection.validation]

        self.seconds: Seconds
        if is_small:
            self.examples = [make_example(part, self.speakers, config.tones) for part in selection.train]
            self.clips = ClipTable.of(part.recording.clip for part in selection.train)
            self.seconds = [_seconds(example) for example in self.examples]
            self.collator = VoiceCollator(HeldExamples(self.examples), stand_in=self.examples[0])
        else:
            self._stream(clips, sampled, training, selection)
        self.model = AcousticModel(config.model, len(self.speakers.members), config.audio.sampling_rate)
        if init:
            warm_start_voice(self.model, self.speakers, init)

    def collate(self, indices: Sequence[int], rng: np.random.Generator, step: int) -> dict[str, Tensor]:
        batch, left_out = self.collator([self.clips.pointer(index) for index in indices], rng)
        self.skipped.met(left_out)
        return batch

    def parameter_groups(self) -> list[tuple[list[nn.Parameter], float]]:
        """The pitch network is small, and learns faster than the rest."""
        pitch = [*self.model.pitch_embedding.parameters(), *self.model.pitch_encoder.parameters()]
        known = set(pitch)
        others = [parameter for parameter in self.model.parameters() if parameter not in known]
        return [(pitch, _PITCH_RATE), (others, 1.0)]

    def validate(self) -> dict[str, float]:
        phrases = [phrase for example in self.validation for phrase in example]
        seconds = [_seconds([phrase]) for phrase in phrases]
        device = next(self.model.parameters()).device
        means: dict[str, float] = defaultdict(float)
        for indices in my_share(bucket(np.argsort(seconds).tolist(), seconds, self.config.train.batch_seconds)):
            batch = stack([phrases[index] for index in indices])
            share = sum(seconds[index] for index in indices) / sum(seconds)
            for name, value in self.model(**{name: tensor.to(device) for name, tensor in batch.items()}).items():
                means["score" if name == "loss" else name] += share * float(value)
        return summed(means)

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

    def _sample_seconds(self) -> float:
        if minutes := self.config.voices.sample_minutes:
            return minutes * 60
        return float(np.clip(_SAMPLE_SHARE * self.config.train.total_seconds, *_SAMPLE_SECONDS))

    def _by_speakers_with_enough(self, clips: ClipTable) -> ClipTable:
        """Without the speakers who cannot make a voice, so that no part of the sample is spent on them."""
        min_seconds = self.config.voices.min_seconds
        has_enough = (np.bincount(clips.speakers, clips.durations) >= min_seconds)[clips.speakers]
        if not has_enough.any():
            raise no_voice(min_seconds)
        self.skipped.add(clips.select(~has_enough), too_little_speech(min_seconds))
        return clips.select(has_enough)

    def _analysed(self, clips: ClipTable) -> list[Clip]:
        """Those whose audio can be decoded, with their frames in the cache."""
        self.store.fill(clips)
        is_cached = np.array([clips.audio_key(number) in self.store.cache for number in range(len(clips))])
        self.skipped.add(clips.select(~is_cached), "broken audio")
        return list(clips.select(is_cached))

    def _stream(
        self, clips: ClipTable, sampled: Integers, aligned: Sequence[AlignedClip], selection: SpeakerSelection
    ) -> None:
        """Train on what `selection` kept of the sample, and on every other clip of its speakers."""
        kept = {(part.recording.clip.id, part.recording.clip.lang) for part in selection.train}
        is_kept = np.ones(len(clips), bool)
        is_kept[sampled] = [name in kept for name in clips.select(sampled).labels("id", "lang")]
        is_voiceless = is_kept & ~clips.spoken_by(speaker.source for speaker in self.speakers.members)
        self.skipped.add(clips.select(is_voiceless), too_little_speech(self.config.voices.min_seconds))
        self.clips = clips.select(is_kept & ~is_voiceless)
        self.seconds = self.clips.durations
        note_once(f"The aligner and voices are fitted on {len(sampled)} clips; voices.sample_minutes sets how many.")
        is_kept[sampled] = False
        others = clips.select(is_kept & ~is_voiceless)
        seconds = _UNSEEN_SHARE * self._sample_seconds()
        unseen = others.select(sample_by_speaker(others, seconds, _UNSEEN_CLIPS_OF_A_SPEAKER, has_everyone=True))
        self.store.fill(unseen)
        examples = StreamedExamples(self.config, self.store, self.aligner, aligned, selection, unseen)
        # A cache pays once clips are drawn more than once.
        if self.config.train.total_seconds * processes().num_processes > self.seconds.sum():
            examples.fill(self.clips)
        self.collator = VoiceCollator(examples, make_example(selection.train[0], self.speakers, self.config.tones))


def _scales(clips: ClipTable, sampled: Integers) -> SampleScales:
    in_sample = np.zeros(len(clips), bool)
    in_sample[sampled] = True
    scales = {}
    for speaker, numbers in clips.by_speaker().items():
        durations = clips.durations[numbers]
        scales[speaker] = float(durations.sum() / durations[in_sample[numbers]].sum())
    return scales


def _seconds(example: PhraseExamples) -> float:
    """Of its longest phrase."""
    return max(len(phrase["pitch"]) for phrase in example) * HOP_SECONDS


def load_aligner(directory: Path) -> Aligner:
    try:
        return Aligner(**load_file(directory / _ALIGNER))
    except (OSError, SafetensorError, TypeError):
        raise ThaiLaoError(f"{directory / _ALIGNER} is missing or damaged.") from None
