"""A study's settings, and the stages of training that each arm comes to."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Self

import pydantic
from pydantic import Field

from thailao.errors import ThaiLaoError
from thailao_recipes.training.config import RecipeConfig, config_from
from thailao_recipes.training.settings import (
    FORMAT_VERSION,
    Section,
    assign,
    parse_overrides,
    read_settings,
    suggestion,
    validate,
)
from thailao_recipes.transfer.whisper import WhisperSettings

_JOINT_SHARE = 0.5


class Arm(Section):
    training: Literal["lao", "thai", "thai-then-lao", "joint", "whisper", "whisper-lao"]
    label: str | None = None
    seeds: list[int] = Field(default_factory=lambda: [0], min_length=1, max_length=100)
    settings: dict[str, Any] = Field(default_factory=dict)
    lao_minutes: float | None = Field(default=None, gt=0)
    against: str | None = None
    speakers: list[str] = Field(default_factory=list)  # the only Lao speakers that it trains on
    thai_of: str | None = None  # the arm whose Thai stage it starts from
    thai_seed: int | None = Field(default=None, ge=0, lt=2**32)  # one Thai stage for all its seeds
    groups: tuple[Literal["test", "unseen", "training"], ...] = ("test", "unseen", "training")  # that it is scored on

    def is_scored_on(self, group: str) -> bool:
        return (group if group in ("test", "training") else "unseen") in self.groups

    @property
    def is_whisper(self) -> bool:
        return self.training in ("whisper", "whisper-lao")

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        if self.training != "thai-then-lao" and (self.thai_of or self.thai_seed is not None):
            raise ValueError("thai_of and thai_seed need `training: thai-then-lao`")
        if "test" not in self.groups:
            raise ValueError("an arm's groups must include test")
        if self.speakers and self.training in ("thai", "whisper"):
            raise ValueError(f"`training: {self.training}` trains on no Lao, so it takes no speakers")
        if self.training == "whisper" and (len(self.seeds) > 1 or self.lao_minutes):
            raise ValueError("`training: whisper` trains nothing, so it takes neither seeds nor lao_minutes")
        return self


class ArmComparison(Section):
    arm: str
    against: str
    minus: str | None = None  # another comparison, to ask whether the two effects differ
    label: str | None = None


class StudyConfig(Section):
    version: int = FORMAT_VERSION
    recipe: str
    settings: dict[str, Any] = Field(default_factory=dict)
    limits: list[str] = Field(default_factory=list)
    arms: dict[str, Arm | None]  # null takes an arm out of a study that is extended
    comparisons: dict[str, ArmComparison | None] = Field(default_factory=dict)

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        arms = {name: arm for name, arm in self.arms.items() if arm}
        if not arms:
            raise ValueError("a study needs at least one arm")
        with_thai_stage = [name for name, arm in arms.items() if arm.training == "thai-then-lao" and not arm.thai_of]
        for name, arm in arms.items():
            if arm.against not in (None, *arms):
                raise ValueError(f"the arm {name} is against {arm.against}, which is no arm")
            if len(set(arm.seeds)) < len(arm.seeds):
                raise ValueError(f"the arm {name} repeats a seed")
            if arm.thai_of not in (None, *with_thai_stage):
                raise ValueError(f"the thai_of of {name} must be a thai-then-lao arm that has no thai_of itself")
        given = {name: comparison for name, comparison in self.comparisons.items() if comparison}
        for name, comparison in given.items():
            for side in (comparison.arm, comparison.against):
                if side not in self.arms:
                    raise ValueError(f"the comparison {name} names {side}, which is no arm")
            if comparison.minus not in (None, *(other for other in given if not given[other].minus)):
                raise ValueError(f"the minus of {name} must be a comparison that has no minus itself")
        return self


@dataclass(frozen=True)
class StudyRun:
    """One seed of one arm."""

    arm: str
    seed: int
    config: RecipeConfig  # as it is scored
    stages: tuple[RecipeConfig, ...]  # each starts from the one before; Whisper as it is has none


@dataclass(frozen=True)
class Study:
    recipe: str
    limits: list[str]
    arms: dict[str, Arm]
    trials: list[StudyRun]  # every arm's first seed, then every arm's second, so that a cut-off study is still whole
    comparisons: dict[str, ArmComparison] = field(default_factory=dict)

    @property
    def task(self) -> str:
        return next((run.config.task for run in self.trials if not self.arms[run.arm].is_whisper), "asr")

    def baseline_of(self, name: str) -> str | None:
        """An arm is compared with the one that it names, or else with the first that has the same Lao."""
        arm = self.arms[name]
        lao = (arm.lao_minutes, set(arm.speakers))
        like = (other for other, theirs in self.arms.items() if (theirs.lao_minutes, set(theirs.speakers)) == lao)
        baseline = arm.against or next(like)
        return None if baseline == name else baseline

    def sides_of(self, name: str) -> list[str]:
        """A comparison's arms, in an order where their signs are +, -, -, +."""
        comparison = self.comparisons[name]
        return [comparison.arm, comparison.against, *(self.sides_of(comparison.minus) if comparison.minus else [])]

    def check_arms(self, names: Sequence[str]) -> None:
        for name in names:
            if name not in self.arms:
                raise ThaiLaoError(f"The study has no arm {name}: {suggestion(name, list(self.arms))}")


def load_study(source: str | Path, overrides: Sequence[str] = ()) -> Study:
    """Overrides change the recipe in every arm, except those that start with `arms.`, which change the study."""
    changes = parse_overrides(overrides)
    own = {key: changes.pop(key) for key in list(changes) if key.split(".")[0] in StudyConfig.model_fields}
    given = assign(read_settings(source), own)
    if "arms" not in given:
        raise ThaiLaoError(f"{source} has no arms, so it is not a study: try transfer/asr or transfer/tts.")
    study = validate(StudyConfig, given)
    arms = {name: arm for name, arm in study.arms.items() if arm}
    shared = assign(read_settings(study.recipe, Path(source).parent), study.settings)

    def config_of(arm: Arm, seed: int) -> RecipeConfig:
        minutes = {"data.lao_minutes": arm.lao_minutes} if arm.lao_minutes else {}
        if arm.is_whisper:
            return _whisper_config(shared, arm.settings, changes).changed({"seed": seed, **minutes})
        settings = assign(assign(assign(shared, arm.settings), changes), {"seed": seed, **minutes})
        return config_from(settings, study.recipe)

    trials = []
    for position in range(max(len(arm.seeds) for arm in arms.values())):
        for name, arm in arms.items():
            for seed in arm.seeds[position : position + 1]:
                config = config_of(arm, seed)
                thai_arm = arms[arm.thai_of or name]
                thai_seeds = (arm.thai_seed, thai_arm.thai_seed, seed)
                first = config_of(thai_arm, next(seed for seed in thai_seeds if seed is not None)).first_stage()
                trials.append(StudyRun(name, seed, config, tuple(_stages(config, first, arm, name))))
    return Study(study.recipe, study.limits, arms, trials, _comparisons(study))


def _comparisons(study: StudyConfig) -> dict[str, ArmComparison]:
    """Taking an arm out takes its comparisons with it."""
    kept = {}
    for name, comparison in study.comparisons.items():
        if comparison and study.arms[comparison.arm] and study.arms[comparison.against]:
            kept[name] = comparison
    return {name: comparison for name, comparison in kept.items() if comparison.minus in (None, *kept)}


def _whisper_config(shared: Mapping[str, Any], own: Mapping[str, Any], changes: Mapping[str, Any]) -> WhisperSettings:
    """Of our recipe's settings, only the choice of data means the same to Whisper."""
    if shared.get("task") != "asr":
        raise ThaiLaoError("Whisper arms belong in a study of recognition.")
    settings = assign({"data": shared.get("data", {}), "train": WhisperSettings().train.model_dump()}, own)
    return validate(WhisperSettings, assign(settings, {"data": assign({}, changes).get("data", {})}))


def _stages(config: RecipeConfig, first: RecipeConfig | None, arm: Arm, name: str) -> Iterator[RecipeConfig]:
    if arm.training == "whisper":
        return
    last = config.changed({"pretrain": None} | ({"data.speakers": sorted(arm.speakers)} if arm.speakers else {}))
    if arm.training in ("lao", "whisper-lao"):
        yield last.changed({"train.lao_share": 1.0})
        return
    if first is None or first.train.lao_share:
        raise ThaiLaoError(f"The arm {name} needs a recipe with a `pretrain` stage on Thai alone.")
    if arm.training == "joint":
        # Unless the arm says otherwise, it gets the steps of both stages.
        has_steps = "steps" in assign({}, arm.settings).get("train", {})
        steps = last.train.steps + (0 if has_steps else first.train.steps)
        share = last.train.lao_share if 0 < last.train.lao_share < 1 else _JOINT_SHARE
        yield last.changed({"train.steps": steps, "train.lao_share": share})
    elif arm.training == "thai":
        # A first stage may use another tone mode, to be shared; this one is scored itself, so it keeps the arm's.
        yield first.changed({"tones": config.tones})
    else:
        yield from (first, last)
