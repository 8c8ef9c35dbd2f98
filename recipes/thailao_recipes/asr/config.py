"""The settings of a recognition recipe."""

from typing import Any, Literal, Self

import pydantic
from pydantic import Field

from thailao_recipes.training.config import RecipeConfig, Section

Search = Literal["greedy", "beam"]

# Than the first release: see `RecipeConfig.essentials`.
_LATER_SETTINGS = {
    "model": ("silence_context", "accents_for", "map_digits", "thai_tones_by_word"),
    "augment": ("faster_frames",),
}


class ModelConfig(Section):
    encoder: Literal["whisper", "wav2vec2", "w2v-bert", "conformer"] = "whisper"
    pretrained: str | None = None  # a hub name or a folder
    adapter: str = Field(default="lao", pattern=r"^[\w-]+$")  # the language whose adapter MMS starts from
    layers: int | None = Field(default=None, gt=0, le=96)  # keep only the lowest
    frozen_layers: int = Field(default=0, ge=0)
    silence_context: bool = False  # Whisper also attends to the silence that would pad its input
    gradient_checkpointing: bool = False  # less memory for more time, and the same gradients
    encoder_rate: float = Field(default=0.2, gt=0)  # a pretrained encoder's share of the learning rate
    width: int = Field(default=256, gt=0, le=8192, multiple_of=4)  # of the head, and of a Conformer
    head_layers: int = Field(default=4, ge=0, le=96)
    dropout: float = Field(default=0.1, ge=0, lt=1)
    pitch: bool = True
    tone_head: bool = False
    accents: float = Field(default=0.0, ge=0, le=1)  # how often a Lao speaker's own tone contours are allowed for
    accents_for: Literal["all", "misfits"] = "all"  # A misfit's measured tone box is not the scheme's.
    map_digits: bool = False  # the tone head chooses a contour, and writes the digit that it has in the language
    thai_tones_by_word: bool = False  # In Thai, the tone head also hears the encoder, which may know the word.

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        if self.encoder == "conformer" and (self.pretrained or self.frozen_layers):
            raise ValueError("a conformer is trained from scratch, so set pretrained=null and frozen_layers=0")
        if self.encoder != "conformer" and not self.pretrained:
            raise ValueError(f"a {self.encoder} encoder needs model.pretrained, a hub name or a folder")
        if self.accents and not self.tone_head:
            raise ValueError("model.accents needs model.tone_head=true")
        if self.layers is not None and self.frozen_layers > self.layers:
            raise ValueError("model.frozen_layers is more than model.layers")
        return self


class TargetsConfig(Section):
    units: Literal["scheme", "characters", "uroman"] = "scheme"
    subwords: int | None = None  # how many IDs in all


class AugmentConfig(Section):
    """Each change is the same through a whole clip, so the shapes of its tones survive."""

    copies: int = Field(default=0, ge=0, le=256)  # versions of each clip to cache; 0 makes a new one at every step
    thai_copies: int | None = Field(default=None, gt=0, le=256)  # where Thai should have another number
    speed: float = Field(default=0.1, ge=0, le=0.5)
    slower: float = Field(default=0.15, ge=0, le=1)  # tempo alone
    faster: float = Field(default=0.15, ge=0, le=2)
    faster_frames: float = Field(default=0.0, ge=0, le=2)  # tempo again, by dropping frames of a cached copy
    pitch: float = Field(default=4.0, ge=0, le=12)  # semitones
    formants: float = Field(default=0.08, ge=0, le=0.5)
    equalizer: float = Field(default=6.0, ge=0, le=30)  # dB
    noise: float = Field(default=0.4, ge=0, le=1)  # share of clips
    reverb: float = Field(default=0.25, ge=0, le=1)  # share of clips
    time_masks: float = Field(default=0.1, ge=0, le=0.8)  # share of frames; the pitch input is never masked
    channel_masks: float = Field(default=0.1, ge=0, le=0.8)  # share of channels, or of a spectrogram's bands
    pitch_range: float = Field(default=0.3, ge=0, le=0.9)


class DecodingConfig(Section):
    search: Search = "beam"
    beam: int = Field(default=24, gt=0, le=1000)
    order: int = Field(default=3, gt=0, le=6)
    language_weight: float = Field(default=0.8, ge=0, le=10)
    syllable_bonus: float = Field(default=3.0, ge=-20, le=20)
    thai_language_scale: float = Field(default=1.0, gt=0, le=10)  # multiplies those two in Thai
    lexicon_weight: float = Field(default=0.15, gt=0, le=100)  # in the mixture, beside the transcripts' 0.6
    tone_weight: float = Field(default=1.0, ge=0, le=10)  # below 1, tones follow the words more and the sound less
    fit_tones: bool = False  # to each speaker, where several recordings are known to be theirs
    piece_seconds: float = Field(default=12.0, ge=2, le=30)
    texts: list[str] = Field(default_factory=list)  # plain text files for the language model


class AsrConfig(RecipeConfig):
    task: Literal["asr"] = "asr"
    model: ModelConfig
    targets: TargetsConfig = TargetsConfig()
    augment: AugmentConfig = AugmentConfig()
    decoding: DecodingConfig = DecodingConfig()

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        is_scheme = self.targets.units == "scheme"
        if self.targets.subwords is not None and not is_scheme:
            raise ValueError("targets.subwords needs targets.units=scheme")
        if self.model.tone_head and (not is_scheme or self.tones == "none" or self.targets.subwords):
            raise ValueError("the tone head needs tones as tokens of their own, so set model.tone_head=false")
        return self

    def essentials(self) -> dict[str, Any]:
        settings = super().essentials()
        del settings["model"]["gradient_checkpointing"]
        if self.model.encoder != "wav2vec2":
            del settings["model"]["adapter"]
        for section, names in _LATER_SETTINGS.items():
            for name in names:
                if settings[section][name] == type(getattr(self, section)).model_fields[name].default:
                    del settings[section][name]
        return settings

    def first_stage(self) -> Self | None:
        first = super().first_stage()
        # Within Thai these three modes differ only in the names of five tokens, so one checkpoint serves them all.
        if first and not first.train.lao_share and first.tones in ("language", "pitch") and not first.targets.subwords:
            return first.changed({"tones": "compact"})
        return first
