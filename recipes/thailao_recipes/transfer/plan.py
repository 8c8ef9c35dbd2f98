"""A study's settings, and the stages of training that each arm comes to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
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

_JOINT_SHARE = 0.5


class Arm(Section):
    training: Literal["lao", "thai", "thai-then-lao", "joint"]
    label: str | None = None
    seeds: list[int] = Field(default_factory=lambda: [0], min_length=1, max_length=100)
    settings: dict[str, Any] = Field(default_factory=dict)
    lao_minutes: float | None = Field(default=None, gt=0)
    against: str | None = None


class StudyConfig(Section):
    version: int = FORMAT_VERSION
    recipe: str
    settings: dict[str, Any] = Field(default_factory=dict)
    limits: list[str] = Field(default_factory=list)
    arms: dict[str, Arm | None]  # null takes an arm out of a study that is extended

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        arms = {name: arm for name, arm in self.arms.items() if arm}
        if not arms:
            raise ValueError("a study needs at least one arm")
        for name, arm in arms.items():
            if arm.against not in (None, *arms):
                raise ValueError(f"the arm {name} is against {arm.against}, which is no arm")
            if len(set(arm.seeds)) < len(arm.seeds):
                raise ValueError(f"the arm {name} repeats a seed")
        return self


@dataclass(frozen=True)
class StudyRun:
    """One seed of one arm."""

    arm: str
    seed: int
    config: RecipeConfig  # as it is scored
    stages: tuple[RecipeConfig, ...]  # each starts from the one before


@dataclass(frozen=True)
class Study:
    recipe: str
    limits: list[str]
    arms: dict[str, Arm]
    trials: list[StudyRun]  # every arm's first seed, then every arm's second, so that a cut-off study is still whole

    def baseline_of(self, name: str) -> str | None:
        """An arm is compared with the one that it names, or else with the first that has as much Lao."""
        arm = self.arms[name]
        like = (other for other in self.arms if self.arms[other].lao_minutes == arm.lao_minutes)
        baseline = arm.against or next(like)
        return None if baseline == name else baseline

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
    trials = []
    for position in range(max(len(arm.seeds) for arm in arms.values())):
        for name, arm in arms.items():
            for seed in arm.seeds[position : position + 1]:
                minutes = {"data.lao_minutes": arm.lao_minutes} if arm.lao_minutes else {}
                settings = assign(assign(assign(shared, arm.settings), changes), {"seed": seed, **minutes})
                config = config_from(settings, study.recipe)
                trials.append(StudyRun(name, seed, config, tuple(_stages(config, arm, name))))
    return Study(study.recipe, study.limits, arms, trials)


def _stages(config: RecipeConfig, arm: Arm, name: str) -> Iterator[RecipeConfig]:
    first = config.first_stage()
    last = config.changed({"pretrain": None})
    if arm.training == "lao":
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
