"""A recognizer's errors on synthesis, on a person saying the same sentences, and on that person vocoded."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Literal

from thailao.errors import ThaiLaoError
from thailao_recipes.asr import Recognizer
from thailao_recipes.audio.io import Samples
from thailao_recipes.progress import progress
from thailao_recipes.scoring.error_rates import Counts, count_errors
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.tts.evaluation.test_set import Prompt, VoiceTestSet

AudioKind = Literal["synthesis", "recording", "vocoded"]
SOURCES: tuple[AudioKind, ...] = ("synthesis", "recording", "vocoded")
TIERS = ("syllables", "tones", "phonemes")


class AsrJudge:
    def __init__(
        self, model: Path, decoding: Literal["greedy", "beam"] | None = None, texts: Sequence[Path] = ()
    ) -> None:
        config = Checkpoint.open(model, "asr").config
        if config.targets.units != "scheme" or config.tones == "none":
            raise ThaiLaoError(f"{model} does not write the scheme with its tones, so it cannot score a voice.")
        self.decoding = decoding or config.decoding.search
        self._recognizer = Recognizer(model, texts=texts)

    def errors(self, trial: VoiceTestSet, lines: Sequence[Prompt], source: AudioKind) -> dict[str, Counts]:
        """For each tier, each line's errors."""
        by_voice = defaultdict(list)
        for index, prompt in enumerate(lines):
            by_voice[prompt.speaker, "" if source == "synthesis" else prompt.clip.speaker].append(index)
        counts = {}
        # The recognizer judges pitch against the speaker's range, so it hears one voice at a time.
        for places in by_voice.values():
            audio = [audio_of(trial, lines[index], source) for index in progress(places, source)]
            transcripts = self._recognizer.transcribe_many(
                audio, rate=trial.synthesizer.sampling_rate, lang=trial.lang, decoding=self.decoding
            )
            for index, transcript in zip(places, transcripts, strict=True):
                said = list(chain.from_iterable(lines[index].clip.syllables))
                counts[index] = count_errors(said, transcript.syllables)
        by_tier = {tier: Counts([], []) for tier in TIERS}
        for index in range(len(lines)):
            for tier in TIERS:
                errors, total = counts[index][tier]
                by_tier[tier].errors.append(float(errors))
                by_tier[tier].totals.append(float(total))
        return by_tier


def audio_of(trial: VoiceTestSet, line: Prompt, source: AudioKind) -> Samples:
    rate = trial.synthesizer.sampling_rate
    if source == "synthesis":
        return trial.say(line)
    samples = line.clip.audio(rate)
    return samples if source == "recording" else trial.synthesizer.vocoder.resynthesize(samples)
