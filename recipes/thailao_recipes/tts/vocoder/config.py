"""The settings of a neural vocoder, beside those that every recipe has."""

from typing import Literal

from pydantic import Field

from thailao_recipes.training.config import RecipeConfig, Section
from thailao_recipes.tts.config import EvaluationConfig


class ExcerptConfig(Section):
    sampling_rate: Literal[16000, 24000, 32000, 44100, 48000] = 16000  # At 22050 a frame is no whole number of samples.
    jobs: int = Field(default=0, ge=0, le=1024)  # analysing processes of each training one; 0 shares out the cores
    excerpt_seconds: float = Field(default=0.64, ge=0.2, le=10)  # of a clip, each time that it is drawn


class FilterConfig(Section):
    width: int = Field(default=128, ge=16, le=2048, multiple_of=8)
    layers: int = Field(default=3, ge=1, le=48)
    dropout: float = Field(default=0.0, ge=0, lt=1)


class AdversaryConfig(Section):
    weight: float = Field(default=0.0, ge=0)  # against the mel loss; 0 trains without discriminators
    width: int = Field(default=32, ge=2, le=128)


class TuningConfig(Section):
    voice: str | None = None  # whose acoustic model gives the frames
    share: float = Field(default=0.5, gt=0, le=1)  # of its speakers' excerpts; the rest have their own frames
    minutes: float = Field(default=150.0, gt=0)  # at most, of the recordings that it imitates


class VocoderConfig(RecipeConfig):
    task: Literal["vocoder"] = "vocoder"
    audio: ExcerptConfig = ExcerptConfig()
    model: FilterConfig = FilterConfig()
    adversary: AdversaryConfig = AdversaryConfig()
    tuning: TuningConfig = TuningConfig()
    evaluation: EvaluationConfig = EvaluationConfig()
