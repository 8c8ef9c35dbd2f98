"""The vocoder as `thailao train`, `evaluate` and `transfer` see it."""

from pathlib import Path

from thailao_recipes.audio.io import write_wav
from thailao_recipes.training.task import Sample, Scores
from thailao_recipes.tts.evaluation.intelligibility import AsrJudge
from thailao_recipes.tts.vocoder.config import VocoderConfig as Config
from thailao_recipes.tts.vocoder.copy_synthesis import CopySynthesis
from thailao_recipes.tts.vocoder.evaluation import MEASURES, evaluate
from thailao_recipes.tts.vocoder.neural import NeuralVocoder
from thailao_recipes.tts.vocoder.recipe import VocoderRecipe as build

__all__ = ["MEASURES", "Config", "build", "evaluate", "score"]


def score(model: Path, config: Config, out: Path) -> Scores:
    """One run of the study: copy synthesis of the Lao clips of `evaluation.split`."""
    assert config.data.lao is not None
    vocoder = NeuralVocoder(model)
    rate = vocoder.sampling_rate
    copies = CopySynthesis(Path(config.data.lao).expanduser(), config.evaluation.split, "lo", rate)
    measures = copies.closeness(vocoder)
    if config.evaluation.recognizer:
        judge = AsrJudge(config.evaluation.recognizer)
        measures |= judge.hear(copies.spoken(vocoder), rate, "lo").errors
    sample = Sample(copies.clips[0].text, out / "sample-1.wav")
    write_wav(sample.path, copies.audio(0, vocoder), rate, overwrite=True)
    scored = {key: measures[key] for key in MEASURES if key in measures}
    return Scores([clip.id for clip in copies.clips], scored, [sample])
