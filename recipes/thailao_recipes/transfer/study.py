"""Running a study. A stage's folder is named by its settings and clips, so equal stages are trained once."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from thailao.errors import ThaiLaoError
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.progress import note
from thailao_recipes.training import run_directory
from thailao_recipes.training.checkpoints import read_json, write_json
from thailao_recipes.training.config import RecipeConfig
from thailao_recipes.training.corpus import check_speakers, fingerprint, load_corpus, read_clips
from thailao_recipes.training.distributed import processes
from thailao_recipes.training.loop import train
from thailao_recipes.training.task import task_named
from thailao_recipes.transfer.plan import Study, StudyRun
from thailao_recipes.transfer.report import write_report
from thailao_recipes.transfer.results import describe_data, gather

RESULTS = "results.json"
REPORT = "report.html"
_SCORES = "scores.json"


@dataclass(frozen=True)
class _Places:
    stages: list[Path]
    scores: Path
    lao_minutes: float


def run_study(study: Study, out: Path, only: Sequence[str] | None = None) -> dict[str, Any] | None:
    """Train and score the arms in `only` (all, if None). The first process returns the results."""
    study.check_arms(only or [])
    first = study.trials[0].config
    world = processes()
    check_speakers(first)
    test = read_clips(first.data.lao or "", "test", "lo")
    if not test:
        raise ThaiLaoError(f"{first.data.lao} has no Lao clips in its test split.")
    corpora: dict[str, tuple[str, float]] = {}
    test_fingerprint = fingerprint(test)
    planned = [(trial, _places(trial, out, test_fingerprint, corpora)) for trial in study.trials]
    data = describe_data(first)

    def publish() -> dict[str, Any] | None:
        if not world.is_main_process:
            return None
        done = [
            (trial, read_json(places.scores / _SCORES) | {"lao_minutes": places.lao_minutes})
            for trial, places in planned
            if (places.scores / _SCORES).exists()
        ]
        results = gather(study, done, data)
        write_json(out / RESULTS, results)
        write_report(results, out, out / REPORT)
        return results

    with ExitStack() as stack:
        if world.is_main_process:
            run_directory.check_ours(out, "runs")
            stack.enter_context(run_directory.locked(out))
            (out / "runs").mkdir(exist_ok=True)
        results = publish()
        wanted = [(trial, places) for trial, places in planned if only is None or trial.arm in only]
        todo = [(trial, places) for trial, places in wanted if not (places.scores / _SCORES).exists()]
        world.wait_for_everyone()
        for number, (trial, places) in enumerate(todo, 1):
            if world.is_main_process:
                note(f"Run {number} of {len(todo)}: {trial.arm}, seed {trial.seed}.")
            _train(trial, places)
            if world.is_main_process:
                _score(trial, places, out)
            results = publish()
            world.wait_for_everyone()
    return results


def _places(trial: StudyRun, out: Path, test: str, corpora: dict[str, tuple[str, float]]) -> _Places:
    keys: list[str] = []
    for stage in trial.stages:
        clips, minutes = _clips_of(stage, corpora)
        keys.append(_key(stage.essentials(), clips, keys))
    scoring = trial.config.model_dump(mode="json", include=set(trial.config.after_training()))
    stages = [out / "runs" / key for key in keys]
    return _Places(stages, stages[-1] / f"scores-{_key(scoring, test)}", minutes)


def _clips_of(stage: RecipeConfig, corpora: dict[str, tuple[str, float]]) -> tuple[str, float]:
    """The fingerprint of a stage's clips and its minutes of Lao. Most stages have the same, so `corpora` remembers."""
    share = stage.train.lao_share
    key = repr((stage.data, share > 0, share < 1, stage.data.lao_minutes and stage.seed))
    if key not in corpora:
        corpus = load_corpus(stage)
        clips = ClipTable.of(corpus.train)
        corpora[key] = corpus.fingerprint(), float(clips.durations[clips.in_language("lo")].sum()) / 60
    return corpora[key]


def _key(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


def _train(trial: StudyRun, places: _Places) -> None:
    from_previous: dict[str, str] = {}
    for stage, directory in zip(trial.stages, places.stages, strict=True):
        if run_directory.outcome(directory) is None:
            train(stage.changed(from_previous), directory)
        from_previous = {"init": str(directory.resolve())}


def _score(trial: StudyRun, places: _Places, out: Path) -> None:
    places.scores.mkdir(exist_ok=True)
    scores = task_named(trial.config.task).score(places.stages[-1], trial.config, places.scores)
    stages = []
    for stage, directory in zip(trial.stages, places.stages, strict=True):
        outcome = run_directory.outcome(directory) or {}
        stages.append({
            "directory": directory.relative_to(out).as_posix(),
            "steps": stage.train.steps,
            "lao_share": stage.train.lao_share,
            "best_step": read_json(directory / "checkpoint.json")["step"],
            "cpu_seconds": round(outcome["cpu_seconds"]),
            "validation": [[point["step"], point["score"]] for point in outcome["validation"]],
        })  # fmt: skip
    media = {
        kind: [[label, Path(path).resolve().relative_to(out.resolve()).as_posix()] for label, path in files]
        for kind, files in (("samples", scores.samples), ("pictures", scores.pictures))
    }
    counts = {key: [[float(value) for value in side] for side in sides] for key, sides in scores.measures.items()}
    write_json(places.scores / _SCORES, {"ids": scores.ids, "measures": counts, "stages": stages, **media}, indent=None)
