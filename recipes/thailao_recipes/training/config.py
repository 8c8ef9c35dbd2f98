"""The settings that every recipe has, and loading a recipe by name or path."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self

import pydantic
from pydantic import Field

from thailao.errors import ThaiLaoError
from thailao_recipes.training.registry import task_module
from thailao_recipes.training.settings import FORMAT_VERSION, Section, assign, parse_overrides, read_settings, validate

ToneMode = Literal["compact", "language", "pitch", "none"]
Precision = Literal["auto", "bf16", "fp16", "fp32"]

_LATER_SETTINGS = ("accumulate", "lao_share_of", "validation_minutes")

__all__ = ["DataConfig", "RecipeConfig", "Section", "TrainConfig", "load_config"]


class DataConfig(Section):
    thai: str | None = None
    lao: str | None = None
    lao_minutes: float | None = Field(default=None, gt=0)
    speakers: list[str] = Field(default_factory=list)
    hold_out: list[str] = Field(default_factory=list)
    max_seconds: float = Field(default=30.0, gt=0)
    cache: str | None = None

    @property
    def cache_directory(self) -> Path:
        if chosen := self.cache or os.environ.get("THAILAO_CACHE"):
            return Path(chosen).expanduser()
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "thailao"


class TrainConfig(Section):
    steps: int = Field(default=1000, gt=0)
    batch_seconds: float = Field(default=30.0, gt=0)  # of padded audio, in each process
    accumulate: int = Field(default=1, gt=0, le=1024)  # batches whose gradients make one step
    learning_rate: float = Field(default=1e-3, gt=0)
    warmup: float = Field(default=0.1, ge=0, le=1)  # share of the steps
    weight_decay: float = Field(default=0.01, ge=0)
    clip_norm: float = Field(default=5.0, gt=0)
    lao_share: float = Field(default=1.0, ge=0, le=1)  # of what is drawn; the rest is Thai
    lao_share_of: Literal["clips", "audio"] = "clips"
    balance_speakers: float = Field(default=0.0, ge=0, le=1)
    average: float = Field(default=0.0, ge=0, lt=1)  # decay of a running average of the weights; 0 keeps none
    validate_every: int = Field(default=200, gt=0)
    validation_minutes: float | None = Field(default=None, gt=0)  # at most; by default it follows `validate_every`
    save_every: int = Field(default=200, gt=0)
    precision: Precision = "auto"
    workers: int = Field(default=0, ge=0, le=256)

    @property
    def total_seconds(self) -> float:
        """Of padded audio, that one process trains on."""
        return self.steps * self.accumulate * self.batch_seconds


class RecipeConfig(Section):
    version: int = FORMAT_VERSION
    task: str
    seed: int = Field(default=0, ge=0, lt=2**32)
    init: str | None = None
    tones: ToneMode = "compact"
    data: DataConfig = DataConfig()
    train: TrainConfig = TrainConfig()
    pretrain: dict[str, Any] | None = None  # a first stage, as its differences from `train`

    @pydantic.field_validator("pretrain")
    @classmethod
    def _check_pretrain(cls, differences: dict[str, Any] | None) -> dict[str, Any] | None:
        return None if differences is None else TrainConfig(**differences).model_dump(exclude_unset=True)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with other values at dotted keys, such as {"train.steps": 10}."""
        return validate(type(self), assign(self.model_dump(mode="json"), changes))

    def first_stage(self) -> Self | None:
        """The `pretrain` stage as a recipe of its own."""
        if self.pretrain is None:
            return None
        differences = {f"train.{key}": value for key, value in ({"lao_share": 0.0} | self.pretrain).items()}
        return self.changed(differences | {"pretrain": None})

    def essentials(self) -> dict[str, Any]:
        """The settings that decide the weights. Runs that agree on these, on the same clips, are the same run."""
        # Stored studies name their runs by these settings, so one from a later release counts only when it is used.
        unused = {name for name in _LATER_SETTINGS if getattr(self.train, name) == getattr(TrainConfig(), name)}
        return self.model_dump(
            mode="json",
            exclude={
                "data": {"thai", "lao", "cache"} | (set() if self.train.lao_share else {"lao_minutes"}),
                "train": {"workers", "save_every"} | unused,
                **dict.fromkeys(self.after_training(), True),
            },
        )

    @classmethod
    def after_training(cls) -> tuple[str, ...]:
        """The sections that bear only on using the model."""
        return ("decoding", "evaluation")


def load_config(source: str | Path, overrides: Sequence[str] = ()) -> Any:
    """A shipped recipe such as `asr/thai-to-lao`, or a YAML file, with `key=value` overrides, as its task's Config."""
    return config_from(assign(read_settings(source), parse_overrides(overrides)), source)


def config_from(settings: dict[str, Any], source: str | Path) -> Any:
    if "arms" in settings:
        raise ThaiLaoError(f"{source} is a study: run it with thailao transfer.")
    if "task" not in settings:
        raise ThaiLaoError(f"{source} names no task: add `task: asr` or `task: tts`, or `extends:` a shipped recipe.")
    return validate(task_module(settings["task"]).Config, settings)
