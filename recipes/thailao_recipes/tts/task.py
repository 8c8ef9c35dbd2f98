"""Speech synthesis as `thailao train`, `evaluate` and `transfer` see it."""

from pathlib import Path

import numpy as np

from thailao_recipes.audio.io import write_wav
from thailao_recipes.report.pictures import save_figure
from thailao_recipes.scoring.error_rates import Counts, select_counts
from thailao_recipes.tones.plots import draw_contours
from thailao_recipes.training.task import Measure, Sample, Scores
from thailao_recipes.tts.config import TtsConfig as Config
from thailao_recipes.tts.evaluation.intelligibility import AsrJudge
from thailao_recipes.tts.evaluation.run import evaluate
from thailao_recipes.tts.evaluation.test_set import VoiceTestSet
from thailao_recipes.tts.recipe import VoiceRecipe as build
from thailao_recipes.tts.synthesizer import Synthesizer

__all__ = ["MEASURES", "Config", "build", "evaluate", "score"]

MEASURES = {
    "syllables": Measure("syllable errors by the recognizer"),
    "phonemes": Measure("phoneme errors by the recognizer"),
    "tones": Measure("tone errors by the recognizer"),
    "syllables_new": Measure("syllable errors on phrases not in training"),
    "distortion": Measure("mel-cepstral distortion", "dB", 1.0),
    "pitch": Measure("mean pitch error", "semitones", 1.0),
    "duration": Measure("syllable duration error", "ms", 1000.0),
}
_SAMPLES = 3


def score(model: Path, config: Config, out: Path) -> Scores:
    """One run of the study. A model with no Lao voice has no recordings to be close to, and lacks those measures."""
    assert config.data.lao is not None
    synthesizer = Synthesizer(model, {"decoding": config.decoding.model_dump(), "data.cache": config.data.cache})
    dataset = Path(config.data.lao).expanduser()
    test_set = VoiceTestSet(synthesizer, dataset, config.evaluation.split, "lo", every=config.evaluation.every)
    measures = _closeness(test_set)
    if config.evaluation.recognizer:
        # Greedy search, because a language model would repair some of what the voice gets wrong.
        judge = AsrJudge(config.evaluation.recognizer, "greedy", cache=config.data.cache_directory)
        measures |= judge.errors(test_set, test_set.sentences, "synthesis")
        measures["syllables_new"] = select_counts(measures["syllables"], test_set.is_new)

    samples = []
    for number, prompt in enumerate(test_set.sentences[:: len(test_set.sentences) // _SAMPLES + 1], 1):
        samples.append(Sample(prompt.clip.text, out / f"sample-{number}.wav"))
        write_wav(samples[-1].path, test_set.say(prompt), synthesizer.sampling_rate, overwrite=True)
    pictures = []
    if rows := test_set.tones()[0]:
        pictures.append(Sample("Each tone's mean contour", out / "tones.png"))
        save_figure(draw_contours(rows[:4]), pictures[0].path, overwrite=True)
    scored = {key: measures[key] for key in MEASURES if key in measures and measures[key].totals}
    return Scores([prompt.clip.id for prompt in test_set.sentences], scored, samples, pictures)


def _closeness(test_set: VoiceTestSet) -> dict[str, Counts]:
    measures = {key: Counts([], []) for key in ("distortion", "pitch", "duration")}
    recordings = [(recording, speaker.name) for speaker, _, held_out in test_set.voices for recording in held_out]
    # In one order for every model, however it groups the voices, since the study pairs clips.
    for recording, name in sorted(recordings, key=lambda pair: pair[0].clip.id):
        distortion, pitch, duration = map(np.concatenate, zip(*test_set.distances(recording, name), strict=True))
        for counts, errors in zip(measures.values(), (distortion, np.abs(np.diff(pitch)), duration), strict=True):
            counts.errors.append(float(errors.sum()))
            counts.totals.append(len(errors))
    return measures
