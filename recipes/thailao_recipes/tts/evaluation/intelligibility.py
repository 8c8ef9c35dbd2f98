"""A recognizer's errors on synthesis, on a person saying the same sentences, and on that person vocoded."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import nullcontext
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from typing import Literal, NamedTuple

from thailao.errors import ThaiLaoError
from thailao.lexicon.user import LexiconLike
from thailao.scheme import Syllable
from thailao.scheme.inventory import Language
from thailao_recipes.asr import Recognizer
from thailao_recipes.asr.pretrained_recognizer import PretrainedRecognizer, is_pretrained
from thailao_recipes.audio.io import Samples
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.progress import progress
from thailao_recipes.scoring.error_rates import Counts, count_errors
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import load_corpus
from thailao_recipes.tts.evaluation.test_set import Prompt, VoiceTestSet

AudioKind = Literal["synthesis", "recording", "vocoded"]
SOURCES: tuple[AudioKind, ...] = ("synthesis", "recording", "vocoded")
TIERS = ("syllables", "tones", "phonemes")


class JudgedSentence(NamedTuple):
    """One sentence for a judge to hear. Its audio is made only when its voice's turn comes."""

    syllables: list[Syllable]
    voice: Hashable
    audio: Callable[[], Samples]


class Subset(NamedTuple):
    """The sentences of a group that make one row of figures."""

    label: str
    speaker: str
    chosen: list[bool]


class SentenceGroup(NamedTuple):
    texts: list[str]
    speakers: list[str]  # the voice that says each
    spoken: dict[AudioKind, list[JudgedSentence]]
    subsets: list[Subset]


class Judgement(NamedTuple):
    errors: dict[str, Counts]  # for each tier, each sentence's
    transcripts: list[str]
    remarks: list[str]  # on what a Hugging Face recognizer wrote that was not scored as it stands


class AsrJudge:
    """One of our recognizers, or one of Hugging Face's, whose text is read with `lexicon`."""

    def __init__(
        self,
        model: Path | str,
        decoding: Literal["greedy", "beam"] | None = None,
        texts: Sequence[Path] = (),
        *,
        cache: Path | None = None,
        lexicon: LexiconLike = None,
    ) -> None:
        self.name = str(model)
        self._model = model
        self._cache = cache
        self.decoding: Literal["greedy", "beam"] = "greedy"
        self._recognizer: Recognizer | PretrainedRecognizer
        self.is_ours = not is_pretrained(model)
        if not self.is_ours:
            self._recognizer = PretrainedRecognizer(model, cache=cache, lexicon=lexicon)
            return
        config = Checkpoint.open(model, "asr").config
        if config.targets.units != "scheme" or config.tones == "none":
            raise ThaiLaoError(f"{model} does not write the scheme with its tones, so it cannot score a voice.")
        self.decoding = decoding or config.decoding.search
        # Fitted to the voice, it would forgive wrong contours.
        self._recognizer = Recognizer(model, texts=texts, settings=["fit_tones=false"])

    def errors(self, trial: VoiceTestSet, lines: Sequence[Prompt], source: AudioKind) -> dict[str, Counts]:
        """For each tier, each line's errors."""
        rate = trial.synthesizer.sampling_rate
        return self.hear(_spoken(trial, lines, source), rate, trial.lang, recurs=source != "synthesis").errors

    def hear(self, sentences: Sequence[JudgedSentence], rate: int, lang: Language, *, recurs: bool = True) -> Judgement:
        """Our encoder's output is large, so it is cached only for audio that `recurs` in later evaluations."""
        heard: dict[int, tuple[str, list[Syllable]]] = {}
        remarks: list[str] = []
        if isinstance(self._recognizer, PretrainedRecognizer):
            answers, remarks = self._recognizer.transcribe((each.audio() for each in sentences), lang, rate=rate)
            for index, answer in enumerate(answers):
                heard[index] = answer.text, answer.hypothesis.syllables or []
        else:
            by_voice = defaultdict(list)
            for index, sentence in enumerate(sentences):
                by_voice[sentence.voice].append(index)
            # Our recognizer judges pitch against the speaker's range, so it hears one voice at a time.
            for places in by_voice.values():
                audio = [sentences[index].audio() for index in progress(places, "making audio")]
                with self._recognizer.inference.caching(self._cache) if self._cache and recurs else nullcontext():
                    transcripts = self._recognizer.transcribe_many(audio, rate=rate, lang=lang, decoding=self.decoding)
                for index, transcript in zip(places, transcripts, strict=True):
                    heard[index] = " ".join(map(str, transcript.syllables)), transcript.syllables
        by_tier = {tier: Counts([], []) for tier in TIERS}
        for index, sentence in enumerate(sentences):
            counts = count_errors(sentence.syllables, heard[index][1])
            for tier in TIERS:
                errors, total = counts[tier]
                by_tier[tier].errors.append(float(errors))
                by_tier[tier].totals.append(float(total))
        return Judgement(by_tier, [heard[index][0] for index in range(len(sentences))], remarks)

    def has_heard(self, speaker: str) -> bool | None:
        """Whether it trained on a dataset's speaker of this name. None where its training data cannot be looked at."""
        speakers, is_complete = self._training_speakers
        return True if speaker in speakers else False if is_complete else None

    @cached_property
    def _training_speakers(self) -> tuple[set[str], bool]:
        return _speakers_behind(Checkpoint.open(self._model)) if self.is_ours else (set(), False)


def _speakers_behind(checkpoint: Checkpoint) -> tuple[set[str], bool]:
    """The speakers that a model and those it started from trained on, and whether all their data was found."""
    speakers: set[str] = set()
    visited = set()
    while checkpoint.directory.resolve() not in visited:
        visited.add(checkpoint.directory.resolve())
        config = checkpoint.config
        try:
            speakers.update(name for _, name in ClipTable.of(load_corpus(config).train).by_speaker())
            if not config.init:
                return speakers, True
            checkpoint = Checkpoint.open(Path(config.init))  # as a path, so that nothing is downloaded for this
        except ThaiLaoError:
            break
    return speakers, False


def group_of_prompts(
    test_set: VoiceTestSet, prompts: Sequence[Prompt], subsets: list[Subset], kinds: Sequence[str]
) -> SentenceGroup:
    """With these kinds of audio, or with all if none is named."""
    spoken = {source: _spoken(test_set, prompts, source) for source in SOURCES if source in (kinds or SOURCES)}
    texts = [prompt.clip.text for prompt in prompts]
    return SentenceGroup(texts, [prompt.speaker for prompt in prompts], spoken, subsets)


def _spoken(test_set: VoiceTestSet, prompts: Sequence[Prompt], source: AudioKind) -> list[JudgedSentence]:
    return [
        JudgedSentence(
            list(chain.from_iterable(prompt.clip.syllables)),
            (prompt.speaker, "" if source == "synthesis" else prompt.clip.speaker),
            partial(audio_of, test_set, prompt, source),
        )
        for prompt in prompts
    ]


def audio_of(trial: VoiceTestSet, line: Prompt, source: AudioKind) -> Samples:
    rate = trial.synthesizer.sampling_rate
    if source == "synthesis":
        return trial.say(line)
    samples = line.clip.audio(rate)
    return samples if source == "recording" else trial.synthesizer.vocoder.resynthesize(samples)
