"""Running a study. A stage's folder is named by its settings and clips, so equal stages are trained once."""

import hashlib
import json
import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from thailao.errors import ThaiLaoError
from thailao_recipes.asr import task as recognition
from thailao_recipes.asr.pretrained_recognizer import PretrainedRecognizer
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.progress import note
from thailao_recipes.training import run_directory
from thailao_recipes.training.checkpoints import read_json, write_json
from thailao_recipes.training.config import RecipeConfig
from thailao_recipes.training.corpus import check_speakers, fingerprint, load_corpus, read_clips, read_table
from thailao_recipes.training.distributed import processes
from thailao_recipes.training.loop import train
from thailao_recipes.training.settings import suggestion
from thailao_recipes.training.task import Scores, task_named
from thailao_recipes.transfer.boxes import tone_boxes
from thailao_recipes.transfer.groups import TEST, ClipGroup, scored_groups
from thailao_recipes.transfer.plan import Study, StudyRun
from thailao_recipes.transfer.report import write_report
from thailao_recipes.transfer.results import describe_data, gather
from thailao_recipes.transfer.whisper import WhisperSettings, fine_tune

RESULTS = "results.json"
REPORT = "report.html"
_SCORES = "scores.json"
_SECONDS_BETWEEN_REPORTS = 60
# Stored scores are known by these settings. Any other counts only when it is not at its default.
_FIRST_SCORING_SETTINGS = frozenset({
    "search", "beam", "order", "language_weight", "syllable_bonus", "tone_weight", "piece_seconds", "texts",
    "sharpen", "recognizer", "split",
})  # fmt: skip


class _StageClips(NamedTuple):
    fingerprint: str
    lao_minutes: float
    lao_speakers: set[str]


@dataclass(frozen=True)
class _Places:
    stages: list[Path]
    scores: dict[str, Path]  # a file for each group
    lao_minutes: float

    def unscored(self) -> list[str]:
        return [group for group, path in self.scores.items() if not path.exists()]


def run_study(
    study: Study, out: Path, only: Sequence[str] | None = None, *, unseen: Sequence[Path] = ()
) -> dict[str, Any] | None:
    """Train and score the arms in `only` (all, if None). The first process returns the results.

    unseen: prepared datasets of further voices, to score recognizers on.
    """
    study.check_arms(only or [])
    first = study.trials[0].config
    world = processes()
    lao = first.data.lao or ""
    check_speakers(first)
    training = read_table(lao, "train", "lo")
    _check_arm_speakers(study, training)
    test = read_clips(lao, "test", "lo")
    if not test:
        raise ThaiLaoError(f"{lao} has no Lao clips in its test split.")
    if unseen and study.task != "asr":
        raise ThaiLaoError("--unseen gives voices to recognize, and this is not a study of recognition.")

    corpora: dict[str, _StageClips] = {}
    trained = {name for run in study.trials for stage in run.stages for name in _clips_of(stage, corpora).lao_speakers}
    groups = scored_groups(first, trained, unseen) if study.task == "asr" else {}
    scored = {name: group.clips for name, group in groups.items() if not group.parts} or {TEST: test}
    fingerprints = {name: fingerprint(clips) for name, clips in scored.items()}
    planned = []
    for trial in study.trials:
        own = {name: clips for name, clips in fingerprints.items() if study.arms[trial.arm].is_scored_on(name)}
        planned.append((trial, _places(trial, out, own, corpora)))
    data = describe_data(first)

    def publish() -> dict[str, Any] | None:
        if not world.is_main_process:
            return None
        done = [(trial, _stored(places)) for trial, places in planned if TEST not in places.unscored()]
        results = gather(study, done, data, groups)
        write_json(out / RESULTS, results)
        write_report(results, out, out / REPORT)
        return results

    with ExitStack() as stack:
        if world.is_main_process:
            run_directory.check_ours(out, "runs")
            stack.enter_context(run_directory.locked(out))
            (out / "runs").mkdir(exist_ok=True)
            if groups:
                data["tone_boxes"] = tone_boxes(lao, training.select(training.spoken_by(trained)), groups, out / "runs")
        results = publish()
        published = time.monotonic()
        wanted = [(trial, places) for trial, places in planned if only is None or trial.arm in only]
        todo = [(trial, places) for trial, places in wanted if places.unscored()]
        world.wait_for_everyone()
        for number, (trial, places) in enumerate(todo, 1):
            if world.is_main_process:
                kind = "Run" if TEST in places.unscored() else "Scoring run"
                note(f"{kind} {number} of {len(todo)}: {trial.arm}, seed {trial.seed}.")
            _train(trial, places)
            if world.is_main_process:
                _score(trial, places, groups, out)
            if number == len(todo) or time.monotonic() - published > _SECONDS_BETWEEN_REPORTS:
                results = publish()
                published = time.monotonic()
            world.wait_for_everyone()
    return results


def _check_arm_speakers(study: Study, training: ClipTable) -> None:
    known = sorted(speaker for _, speaker in training.by_speaker())
    for name, arm in study.arms.items():
        for speaker in arm.speakers:
            if speaker not in known:
                advice = suggestion(speaker, known[:200])
                raise ThaiLaoError(f"The arm {name} names {speaker!r}, who is no Lao training speaker: {advice}")


def _places(trial: StudyRun, out: Path, fingerprints: dict[str, str], corpora: dict[str, _StageClips]) -> _Places:
    keys: list[str] = []
    for stage in trial.stages:
        keys.append(_key(stage.essentials(), _clips_of(stage, corpora).fingerprint, keys))
    stages = [out / "runs" / key for key in keys]
    home = stages[-1] if stages else out / "runs" / _key(trial.config.model_dump(include={"task", "model"}))
    scoring = _scoring_settings(trial.config)
    scores = {name: home / f"scores-{_key(scoring, clips)}" / _SCORES for name, clips in fingerprints.items()}
    return _Places(stages, scores, _clips_of(trial.stages[-1], corpora).lao_minutes if stages else 0.0)


def _scoring_settings(config: RecipeConfig) -> dict[str, Any]:
    sections = set(config.after_training())
    changed = config.model_dump(mode="json", include=sections, exclude_defaults=True)
    settings = config.model_dump(mode="json", include=sections)
    for name, section in settings.items():
        for key in section.keys() - _FIRST_SCORING_SETTINGS - changed.get(name, {}).keys():
            del section[key]
    return settings


def _clips_of(stage: RecipeConfig, corpora: dict[str, _StageClips]) -> _StageClips:
    """Most stages have the same, so `corpora` remembers."""
    share = stage.train.lao_share
    key = repr((stage.data, share > 0, share < 1, stage.data.lao_minutes and stage.seed))
    if key not in corpora:
        corpus = load_corpus(stage)
        clips = ClipTable.of(corpus.train)
        lao = clips.select(clips.in_language("lo"))
        speakers = {name for _, name in lao.by_speaker()}
        corpora[key] = _StageClips(corpus.fingerprint(), float(lao.durations.sum()) / 60, speakers)
    return corpora[key]


def _key(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:12]


def _train(trial: StudyRun, places: _Places) -> None:
    from_previous: dict[str, str] = {}
    for stage, directory in zip(trial.stages, places.stages, strict=True):
        if run_directory.outcome(directory) is None:
            if isinstance(stage, WhisperSettings):
                fine_tune(stage, directory)
            else:
                train(stage.changed(from_previous), directory)
        from_previous = {"init": str(directory.resolve())}


def _score(trial: StudyRun, places: _Places, groups: Mapping[str, ClipGroup], out: Path) -> None:
    config = trial.config
    unscored = places.unscored()
    if not unscored:  # An arm with the same settings came before.
        return
    for name in unscored:
        places.scores[name].parent.mkdir(parents=True, exist_ok=True)
    if not groups:
        scores = task_named(config.task).score(places.stages[-1], config, places.scores[TEST].parent)
        _store(scores, places.scores[TEST], _stage_summaries(trial, places, out), out)
        return
    if isinstance(config, WhisperSettings):
        model = places.stages[-1] if places.stages else config.model
        whisper = PretrainedRecognizer(model, cache=config.data.cache_directory)
        scorer = recognition.scorer_of(lambda clips, _: {"greedy": whisper.hypotheses(clips)}, config)
    else:
        assert isinstance(config, recognition.Config)
        scorer = recognition.model_scorer(places.stages[-1], config)
    for name in unscored:
        _store(scorer(groups[name].clips, name == TEST), places.scores[name], _stage_summaries(trial, places, out), out)


def _stage_summaries(trial: StudyRun, places: _Places, out: Path) -> list[dict[str, Any]]:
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
    return stages


def _store(scores: Scores, path: Path, stages: list[dict[str, Any]], out: Path) -> None:
    media = {
        kind: [[label, Path(file).resolve().relative_to(out.resolve()).as_posix()] for label, file in files]
        for kind, files in (("samples", scores.samples), ("pictures", scores.pictures))
    }
    counts = {key: [[float(value) for value in side] for side in sides] for key, sides in scores.measures.items()}
    write_json(path, {"ids": scores.ids, "measures": counts, "stages": stages, **media}, indent=None)


def _stored(places: _Places) -> dict[str, Any]:
    """The test group's record, with the counts of the other groups that have been scored."""
    records = {name: read_json(path, "measures") for name, path in places.scores.items() if path.exists()}
    others = {name: record["measures"] for name, record in records.items() if name != TEST}
    return records[TEST] | {"lao_minutes": places.lao_minutes, "groups": others}
