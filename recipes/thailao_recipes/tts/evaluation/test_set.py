"""A voice model beside a dataset: which clips it is tested on, and how it says them."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao.reader import Reader
from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao.word import Word
from thailao_recipes.alignment.phrase import Phrase
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.world import analyse
from thailao_recipes.data.prepared import Clip, PreparedDataset
from thailao_recipes.tones.contours import Probe, ToneContours
from thailao_recipes.training.corpus import read_clips
from thailao_recipes.training.skipped import Skipped
from thailao_recipes.tts.data.features import trim_and_normalize
from thailao_recipes.tts.data.segments import AlignedClip, align_clips
from thailao_recipes.tts.data.speakers import Speaker
from thailao_recipes.tts.evaluation.metrics import Distances, segment_distances
from thailao_recipes.tts.evaluation.tone_probes import in_phrases, said_alone
from thailao_recipes.tts.frontend.phrasing import Passage, passages_of
from thailao_recipes.tts.models.vocoder import render_speech
from thailao_recipes.tts.speech import join
from thailao_recipes.tts.synthesizer import Delivery, Synthesizer

_MAX_TRAINING_CLIPS = 1000  # of each speaker, for the aligner and the mean contours


class Prompt(NamedTuple):
    """A clip's sentence, and the voice that is to say it."""

    clip: Clip
    speaker: str


class SpeakerClips(NamedTuple):
    speaker: Speaker
    trained_on: list[AlignedClip]
    held_out: list[AlignedClip]


class VoiceTestSet:
    def __init__(
        self,
        synthesizer: Synthesizer,
        dataset: Path,
        split: str,
        lang: Language | None,
        *,
        every: int = 1,
        speaker: str | None = None,
    ) -> None:
        self.synthesizer = synthesizer
        self.dataset = PreparedDataset(dataset)
        self.split = split
        clips = read_clips(dataset, split)
        languages = {clip.lang for clip in clips}
        self.lang: Language = lang or (languages.pop() if len(languages) == 1 else [*synthesizer.speakers.defaults][-1])
        self._clips = [clip for clip in clips if clip.lang == self.lang][::every]
        if not self._clips:
            raise ThaiLaoError(f"The split {split} has no {LANGUAGE_NAMES[self.lang]} clips.")
        self.reader = Reader(self.lang, self.dataset.lexicon, "ignore")
        self.speaker = speaker or synthesizer.speakers.default(self.lang)
        synthesizer.speakers.index(self.speaker)  # refuses an unknown name now

    @cached_property
    def sentences(self) -> list[Prompt]:
        """The split's sentences, in the chosen voice, or else the language's default."""
        return [Prompt(clip, self.speaker) for clip in self._clips]

    @cached_property
    def held_out(self) -> list[Prompt]:
        """Sentences that a training voice recorded and the model did not train on, in that voice."""
        return [Prompt(recording.clip, voice.speaker.name) for voice in self.voices for recording in voice.held_out]

    @cached_property
    def is_new(self) -> list[bool]:
        """Whether each of `sentences` is absent from the dataset's training split."""
        seen = {clip.romanized.replace(" ", "") for clip in self._split("train")}
        return [clip.romanized.replace(" ", "") not in seen for clip in self._clips]

    @cached_property
    def voices(self) -> list[SpeakerClips]:
        """The model's voices that this dataset has. They are aligned afresh, so that all models meet one measure."""
        speakers = self.synthesizer.speakers
        sources = {speaker.source for speaker in speakers.members if self.lang in speaker.seconds}
        spared = set(speakers.held_out)
        training = defaultdict[str, list[Clip]](list)
        held_out = [clip for split in self.dataset.splits if split != "train" for clip in self._split(split)]
        for clip in self._split("train"):
            (held_out if clip.id in spared else training[clip.speaker]).append(clip)
        clips = [clip for speaker_clips in training.values() for clip in speaker_clips[:_MAX_TRAINING_CLIPS]] + held_out
        clips = [clip for clip in clips if clip.speaker in sources]
        if not clips:
            return []
        voices = {speaker.name: SpeakerClips(speaker, [], []) for speaker in speakers.members}
        is_held_out = set(map(id, held_out))
        for recording in align_clips(clips, self.synthesizer.config, Skipped())[1]:
            if speaker := speakers.voice_of(recording):
                voice = voices[speaker.name]
                (voice.held_out if id(recording.clip) in is_held_out else voice.trained_on).append(recording)
        return [voice for voice in voices.values() if voice.trained_on or voice.held_out]

    def say(self, line: Prompt) -> Samples:
        """The clip's labels, with the pauses that `thailao speak` would take from its text."""
        return self.say_words(self.reader.words(line.clip.text), line.speaker, Phrase.of(line.clip.syllables))

    def say_words(self, words: list[Word], speaker: str, labels: Phrase | None = None) -> Samples:
        """`labels` are said in one breath instead, if the words read otherwise."""
        passages = list(passages_of(words, phrasing=self.synthesizer.config.decoding.phrasing))
        read = [syllable for passage in passages for syllable in passage.phrase.syllables]
        if labels and read != list(labels.syllables):
            passages = [Passage(labels, 0.0)]
        passages[-1] = passages[-1]._replace(pause=0.0)
        rate = self.synthesizer.sampling_rate
        parts = [
            render_speech(self.synthesizer.say(phrase, speaker), speaker, pause, rate, self.synthesizer.vocoder)
            for phrase, pause in passages
        ]
        return join(parts).samples

    def distances(self, recording: AlignedClip, speaker: str) -> list[Distances]:
        """For each phrase of a clip. The synthesis has the speaker's own tones, and is analysed like a recording."""
        rate = self.synthesizer.sampling_rate
        found = []
        for segment in recording.takes:
            said = self.synthesizer.say(segment.phrase, speaker, Delivery(tones_of=speaker))
            samples = render_speech(said, speaker, 0.0, rate, self.synthesizer.vocoder).samples
            heard = analyse(trim_and_normalize(samples, rate, trim=False), rate)
            found.append(segment_distances(segment, replace(said, frames=heard)))
        return found

    def tones(self) -> tuple[list[ToneContours], dict[str, list[Probe]]]:
        rows = []
        probes = {}
        for speaker, trained_on, held_out in self.voices:
            rows.append(in_phrases(self.synthesizer, speaker, held_out + trained_on))
            if alone := said_alone(self.synthesizer, speaker, held_out + trained_on):
                rows.append(alone[0])
                probes[speaker.name] = alone[1]
        return rows, probes

    def _split(self, split: str) -> list[Clip]:
        return read_clips(self.dataset.path, split, self.lang) if split in self.dataset.splits else []
