"""The counts of a study's finished runs, and each figure and difference that they give on a group of clips."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from thailao_recipes.scoring.bootstrap import contrast, pooled
from thailao_recipes.scoring.error_rates import Counts
from thailao_recipes.training.task import task_named
from thailao_recipes.transfer.groups import TEST, ClipGroup
from thailao_recipes.transfer.plan import Study, StudyRun

_SIGNS = (1.0, -1.0, -1.0, 1.0)


class StudyCounts:
    def __init__(
        self, study: Study, done: Sequence[tuple[StudyRun, dict[str, Any]]], groups: Mapping[str, ClipGroup]
    ) -> None:
        self.study = study
        self.groups = groups
        self.measures = task_named(study.task).MEASURES
        self.runs = {name: {trial.seed: run for trial, run in done if trial.arm == name} for name in study.arms}

    def figures(self, arm: str, group: str) -> dict[str, dict[str, float]]:
        figures = {}
        for key in self.measures:
            if counts := self._counts(arm, list(self.runs[arm]), group, key):
                figures[key] = pooled(counts, self._speakers(group, key))._asdict()
        return figures

    def speaker_figures(self, arm: str, group: str) -> dict[str, dict[str, float]]:
        """Each speaker's figures, as means over the seeds."""
        figures: dict[str, dict[str, float]] = {}
        for key in self.measures:
            if counts := self._counts(arm, list(self.runs[arm]), group, key):
                names, codes = np.unique(self._speakers(group, key), return_inverse=True)
                rates = [np.bincount(codes, errors) / np.bincount(codes, totals).clip(1) for errors, totals in counts]
                for name, rate in zip(names.tolist(), np.mean(rates, axis=0).tolist(), strict=True):
                    figures.setdefault(name, {})[key] = rate
        return figures

    def seeds_compared(self, arms: Sequence[str]) -> list[list[int]]:
        """For each arm: the seeds that all of ours have finished. Whisper's have nothing in common with ours."""
        ours = [arm for arm in arms if not self.study.arms[arm].is_whisper]
        shared = sorted(set.intersection(*(set(self.runs[arm]) for arm in ours))) if ours else []
        return [shared if shared and arm in ours else list(self.runs[arm]) for arm in arms]

    def differences(self, arms: Sequence[str], group: str) -> dict[str, dict[str, float]]:
        """The first arm minus the second, less the third minus the fourth, on each measure that all have."""
        seeds = self.seeds_compared(arms)
        differences = {}
        for key in self.measures:
            sides = [self._counts(arm, chosen, group, key) for arm, chosen in zip(arms, seeds, strict=True)]
            # Only the same clips can be paired.
            if all(sides) and len({len(run.totals) for side in sides for run in side}) == 1:
                differences[key] = contrast(sides, _SIGNS[: len(sides)], self._speakers(group, key))._asdict()
        return differences

    def _speakers(self, group: str, key: str) -> list[str]:
        return self.groups[group].speakers_of(key) if self.groups else []

    def _counts(self, arm: str, seeds: Sequence[int], group: str, key: str) -> list[Counts]:
        """One for each seed, or none unless each has this measure."""
        if self.groups and not self._speakers(group, key):
            return []
        parts = (self.groups[group].parts if self.groups else []) or [group]
        found = []
        for seed in seeds:
            run = self.runs[arm][seed]
            counts = Counts([], [])
            for part in parts:
                measures = run["measures"] if part == TEST else run["groups"].get(part, {})
                if key in measures:
                    counts.errors.extend(measures[key][0])
                    counts.totals.extend(measures[key][1])
                elif not self.groups or self._speakers(part, key):
                    return []
            found.append(counts)
        return found
