"""From each run's counts to the figures, the paired differences, and the answer in words."""

from collections.abc import Sequence
from typing import Any

from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.plural import counted
from thailao_recipes.scoring.bootstrap import difference, pooled
from thailao_recipes.scoring.error_rates import Counts
from thailao_recipes.training.config import RecipeConfig
from thailao_recipes.training.corpus import read_table
from thailao_recipes.training.task import task_named
from thailao_recipes.transfer.plan import Study, StudyRun

Results = dict[str, Any]
_TRAINING = {"lao": "Lao only", "thai": "Thai only", "thai-then-lao": "Thai then Lao", "joint": "Thai and Lao together"}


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


def gather(study: Study, done: Sequence[tuple[StudyRun, dict[str, Any]]], data: dict[str, Any]) -> Results:
    task = study.trials[0].config.task
    measures = task_named(task).MEASURES
    runs = {name: {trial.seed: run for trial, run in done if trial.arm == name} for name in study.arms}

    def counts(name: str, key: str, seeds: Sequence[int]) -> list[Counts]:
        return [Counts(*runs[name][seed]["measures"][key]) for seed in seeds]

    def keys_of(name: str) -> list[str]:
        return [key for key in measures if runs[name] and all(key in run["measures"] for run in runs[name].values())]

    arms = {}
    for name, arm in study.arms.items():
        baseline = study.baseline_of(name)
        shared_seeds = [seed for seed in runs[name] if baseline and seed in runs[baseline]]
        differences = {}
        if baseline and shared_seeds:
            shared_keys = [key for key in keys_of(name) if key in keys_of(baseline)]
            for key in shared_keys:
                ours = counts(name, key, shared_seeds)
                theirs = counts(baseline, key, shared_seeds)
                if len({len(run.totals) for run in ours + theirs}) == 1:  # only the same clips can be paired
                    differences[key] = difference(ours, theirs)._asdict()
        minutes = f", {arm.lao_minutes:g} min" if arm.lao_minutes else ""
        is_plain = name in ("lao-only", "thai-only", "thai-then-lao", "joint") or arm.lao_minutes
        arms[name] = {
            "label": arm.label or (_TRAINING[arm.training] + minutes if is_plain else name),
            "training": arm.training,
            "settings": arm.settings,
            "lao_minutes": arm.lao_minutes,
            "seeds": arm.seeds,
            "figures": {key: pooled(counts(name, key, list(runs[name])))._asdict() for key in keys_of(name)},
            "against": baseline,
            "paired_seeds": shared_seeds,
            "differences": differences,
            "runs": [_run_summary(seed, run) for seed, run in runs[name].items()],
        }
    results = {
        "task": task,
        "recipe": study.recipe,
        "complete": len(done) == len(study.trials),
        "measures": {key: measure._asdict() for key, measure in measures.items()},
        "data": data,
        "limits": study.limits,
        "arms": arms,
    }
    return {"answer": _answer(results), **results}


def main_arm(results: Results, training: str) -> str | None:
    """The first arm of this kind that has all the Lao."""
    fitting = (name for name, arm in results["arms"].items() if arm["training"] == training and not arm["lao_minutes"])
    return next(fitting, None)


def shown(value: float, measure: dict[str, Any], *, unit: bool = True, sign: str = "") -> str:
    number = f"{value * measure['scale']:{sign}.{1 if measure['unit'] == '%' else 2}f}".replace("-", "−")
    return number + ("" if not unit else "%" if measure["unit"] == "%" else f" {measure['unit']}".rstrip())


def shown_change(change: dict[str, float], measure: dict[str, Any]) -> str:
    value, low, high = (shown(change[part], measure, unit=False, sign="+") for part in ("value", "low", "high"))
    return f"{value} ({low} to {high})"


def verdict(change: dict[str, float]) -> str:
    return "better" if change["high"] < 0 else "worse" if change["low"] > 0 else "no clear difference"


def _run_summary(seed: int, run: dict[str, Any]) -> dict[str, Any]:
    figures = {key: sum(errors) / (sum(totals) or 1) for key, (errors, totals) in run["measures"].items()}
    kept = {key: run[key] for key in ("stages", "samples", "pictures")}
    return {"seed": seed, "lao_minutes": round(run["lao_minutes"], 2), "figures": figures, **kept}


def _answer(results: Results) -> list[str]:
    """A few sentences, the verdict first."""
    arms = results["arms"]
    name = main_arm(results, "thai-then-lao")
    sentences = ["This is synthetic speech: it shows that the study runs, and says nothing of Thai or Lao."]
    sentences = sentences if results["data"]["synthetic"] else []
    if name and arms[name]["differences"] and arms[arms[name]["against"]]["training"] == "lao":
        arm = arms[name]
        seeds = arm["paired_seeds"]
        for position, (key, change) in enumerate(list(arm["differences"].items())[:3]):
            measure = results["measures"][key]
            before, after = (
                shown(sum(run["figures"][key] for run in side["runs"] if run["seed"] in seeds) / len(seeds), measure)
                for side in (arms[arm["against"]], arm)
            )
            low, high = (shown(change[end], measure, unit=False, sign="+") for end in ("low", "high"))
            label = measure["label"]
            unit = "points" if measure["unit"] == "%" else measure["unit"]
            if position == 0:
                opening = {"better": "Thai helps", "worse": "Thai hurts"}.get(
                    verdict(change), "Thai makes no clear difference"
                )
                sentences.append(
                    f"{opening}. {label[0].upper()}{label[1:]}: {before} with Lao only, and {after} with Thai first "
                    f"(95% interval of the change: {low} to {high} {unit}; {counted(len(seeds), 'seed')})."
                )
            else:
                sentences.append(f"{label[0].upper()}{label[1:]}: from {before} to {after} ({verdict(change)}).")
    else:
        sentences.append("There is no answer until a Lao-only run and a Thai-then-Lao run have finished with one seed.")
    if not results["complete"]:
        finished, planned = (sum(len(arm[part]) for arm in arms.values()) for part in ("runs", "seeds"))
        sentences.append(f"The study is not complete: {finished} of {planned} runs have finished.")
    return sentences
