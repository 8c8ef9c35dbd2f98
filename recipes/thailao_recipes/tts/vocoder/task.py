"""The vocoder as `thailao train`, `evaluate` and `transfer` see it."""

from thailao_recipes.tts.vocoder.config import VocoderConfig as Config
from thailao_recipes.tts.vocoder.recipe import VocoderRecipe as build

__all__ = ["Config", "build"]
