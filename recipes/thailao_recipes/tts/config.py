"""The settings of a voice, beside those that every recipe has."""

from typing import Any, Literal

from pydantic import Field

from thailao_recipes.training.config import RecipeConfig, Section

Phrasing = Literal["spaces", "phrases"]  # a pause at every space, or only where a phrase ends


class AudioConfig(Section):
    sampling_rate: Literal[16000, 22050, 24000, 32000, 44100, 48000] = 16000
    jobs: int = Field(default=0, ge=0, le=1024)  # analysing processes of each training one; 0 shares out the cores


class VoicesConfig(Section):
    separate: bool = True  # look for several voices under one speaker name, or under none
    min_seconds: float = Field(default=15.0, ge=0)  # a voice with less speech is left out
    sample_minutes: float | None = Field(default=None, gt=0)  # to fit the aligner and the voices on
    thai: str | None = None  # the default voice of each language; without one, the voice with most speech
    lao: str | None = None


class AcousticConfig(Section):
    width: int = Field(default=160, ge=16, le=2048, multiple_of=8)
    encoder_layers: int = Field(default=2, ge=1, le=48)
    decoder_layers: int = Field(default=3, ge=1, le=48)
    pitch_width: int = Field(default=64, ge=8, le=2048)
    pitch_layers: int = Field(default=2, ge=1, le=48)
    dropout: float = Field(default=0.2, ge=0, lt=1)
    tone_box: bool = False  # pitch knows each syllable's cell, and the rest learns to do without tones


class SynthesisConfig(Section):
    # A model trained on errors predicts flatter formants than a person has. This stretches them again.
    sharpen: float = Field(default=1.3, ge=1, le=2)
    vocoder: str = "world"  # or a trained vocoder's folder or hub name
    tones_of: str | None = None  # a speaker, or "scheme" for the paper's; without it, each voice has its own tones
    # The defaults of these two are how a voice that was stored without them speaks.
    phrasing: Phrasing = "spaces"
    pace: float | None = Field(default=None, ge=1, le=10)  # syllables a second, to which slower sentences are raised


class EvaluationConfig(Section):
    recognizer: str | None = None
    split: str = "test"  # whose sentences the study speaks
    every: int = Field(default=1, ge=1)  # the study speaks every so many of them


class TtsConfig(RecipeConfig):
    task: Literal["tts"] = "tts"
    audio: AudioConfig = AudioConfig()
    voices: VoicesConfig = VoicesConfig()
    model: AcousticConfig = AcousticConfig()
    decoding: SynthesisConfig = SynthesisConfig()
    evaluation: EvaluationConfig = EvaluationConfig()

    def essentials(self) -> dict[str, Any]:
        settings = super().essentials()
        if self.voices.sample_minutes is None:
            del settings["voices"]["sample_minutes"]
        if not self.model.tone_box:
            del settings["model"]["tone_box"]
        return settings
