"""From each run's counts to what results.json holds."""

from collections.abc import Mapping, Sequence
from statistics import mean
from typing import Any

from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.training.config import RecipeConfig
from thailao_recipes.training.corpus import read_table
from thailao_recipes.transfer.cautions import cautions
from thailao_recipes.transfer.figures import StudyCounts
from thailao_recipes.transfer.groups import TEST, ClipGroup
from thailao_recipes.transfer.plan import Arm, Study, StudyRun
from thailao_recipes.transfer.wording import Results, answer

_TRAINING = {
    "lao": "Lao only",
    "thai": "Thai only",
    "thai-then-lao": "Thai then Lao",
    "joint": "Thai and Lao together",
    "whisper": "Whisper as it is",
    "whisper-lao": "Whisper fine-tuned on Lao",
}


def describe_data(config: RecipeConfig) -> dict[str, Any]:
    thai_path = config.data.thai or ""
    lao_path = config.data.lao or ""
    train = read_table(lao_path, "train", "lo")
    test = read_table(lao_path, "test", "lo")
    data: dict[str, Any] = {}
    for name, clips in (("thai_train", read_table(thai_path, "train", "th")), ("lao_train", train), ("lao_test", test)):
        minutes = round(float(clips.durations.sum()) / 60, 1)
        data[name] = {"clips": len(clips), "minutes": minutes, "speakers": len(clips.by_speaker())}
    test_phrases = [romanized.replace(" ", "") for (romanized,) in test.labels("romanized")]
    seen = set(test_phrases).intersection(romanized.replace(" ", "") for (romanized,) in train.labels("romanized"))
    speakers = [name for _, name in train.by_speaker() if name]
    return data | {
        "test_clips_with_a_training_phrase": sum(phrase in seen for phrase in test_phrases),
        "test_clips_by_a_training_speaker": int(test.spoken_by(speakers).sum()),
        "synthetic": any(PreparedDataset(path).synthetic for path in (thai_path, lao_path)),
    }


def gather(
    study: Study,
    done: Sequence[tuple[StudyRun, dict[str, Any]]],
    data: dict[str, Any],
    groups: Mapping[str, ClipGroup] | None = None,
) -> Results:
    """Without `groups`, as in a study of synthesis, there are only the test set's figures."""
    groups = groups or {}
    counts = StudyCounts(study, done, groups)
    arms = {name: _arm_summary(name, counts) for name in study.arms}
    other_groups = {name for name, group in groups.items() if name != TEST and not group.parts}
    is_scored = all(
        name in run["groups"]
        for trial, run in done
        for name in other_groups
        if study.arms[trial.arm].is_scored_on(name)
    )
    results = {
        "task": study.task,
        "recipe": study.recipe,
        "complete": len(done) == len(study.trials) and is_scored,
        "measures": {key: measure._asdict() for key, measure in counts.measures.items()},
        "data": data,
        "groups": {name: group.describe() for name, group in groups.items()},
        "limits": study.limits,
        "arms": arms,
        "comparisons": {name: _comparison_summary(name, counts, arms) for name in study.comparisons},
    }
    return {"answer": answer(results), "warnings": cautions(results), **results}


def _arm_summary(name: str, counts: StudyCounts) -> dict[str, Any]:
    study = counts.study
    arm = study.arms[name]
    baseline = study.baseline_of(name)
    runs = counts.runs[name]
    groups: dict[str, Any] = {}
    for group in counts.groups or [TEST]:
        differences = counts.differences([name, baseline], group) if baseline else {}
        groups[group] = {"figures": counts.figures(name, group), "differences": differences}
        if counts.groups and not counts.groups[group].parts:
            groups[group]["speakers"] = counts.speaker_figures(name, group)
    ours, theirs = counts.seeds_compared([name, baseline]) if baseline else ([], [])
    seconds = [sum(stage["cpu_seconds"] for stage in run["stages"]) for run in runs.values()]
    return {
        "label": _label(name, arm),
        "training": arm.training,
        "settings": arm.settings,
        "lao_minutes": arm.lao_minutes,
        "speakers": arm.speakers,
        "seeds": arm.seeds,
        "cpu_minutes": mean(seconds or [0]) / 60,
        "figures": groups[TEST]["figures"],
        "against": baseline,
        "paired_seeds": ours if ours == theirs else [],
        "seeds_compared": [ours, theirs],
        "differences": groups[TEST]["differences"],
        "groups": groups,
        "runs": [_run_summary(seed, run) for seed, run in runs.items()],
    }


def _label(name: str, arm: Arm) -> str:
    minutes = f", {arm.lao_minutes:g} min" if arm.lao_minutes else ""
    is_plain = name in ("lao-only", "thai-only", arm.training) or (arm.lao_minutes and not arm.speakers)
    return arm.label or (_TRAINING[arm.training] + minutes if is_plain else name)


def _comparison_summary(name: str, counts: StudyCounts, arms: dict[str, Any]) -> dict[str, Any]:
    comparison = counts.study.comparisons[name]
    sides = counts.study.sides_of(name)
    pairs = [f"{arms[sides[at]]['label']} against {arms[sides[at + 1]]['label']}" for at in range(0, len(sides), 2)]
    return comparison.model_dump() | {
        "label": comparison.label or ", less ".join(pairs),
        "seeds_compared": counts.seeds_compared(sides),
        "groups": {group: counts.differences(sides, group) for group in counts.groups or [TEST]},
    }


def _run_summary(seed: int, run: dict[str, Any]) -> dict[str, Any]:
    figures = {key: sum(errors) / (sum(totals) or 1) for key, (errors, totals) in run["measures"].items()}
    kept = {key: run[key] for key in ("stages", "samples", "pictures")}
    return {"seed": seed, "lao_minutes": round(run["lao_minutes"], 2), "figures": figures, **kept}
