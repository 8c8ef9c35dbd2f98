"""The training loop of every recipe, on one process or many."""

import math
import time
from collections import defaultdict
from contextlib import ExitStack, closing, nullcontext
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.parallel import DistributedDataParallel

from thailao.errors import ThaiLaoError
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.progress import note, progress
from thailao_recipes.training import run_directory
from thailao_recipes.training.checkpoints import Checkpoint, read_json, write_checkpoint, write_companions, write_json
from thailao_recipes.training.config import RecipeConfig
from thailao_recipes.training.corpus import Corpus, check_speakers, load_corpus, remembered_fingerprint
from thailao_recipes.training.distributed import note_once, on_first, processes, share_buffers
from thailao_recipes.training.loader import load_batches
from thailao_recipes.training.optimizer import Updater, rate_at
from thailao_recipes.training.precision import autocast
from thailao_recipes.training.recipe import Recipe
from thailao_recipes.training.run_directory import FIRST_STAGE, Identity
from thailao_recipes.training.skipped import LeftOut, Skipped
from thailao_recipes.training.task import task_named

Batch = dict[str, Tensor]

_LOG_EVERY = 20
_MAX_SKIPS_IN_A_ROW = 50
_SKIPPED = "skipped.json"


class _Stage(NamedTuple):
    config: RecipeConfig
    corpus: Corpus
    identity: Identity


def train(config: RecipeConfig, out: str | Path, *, overwrite: bool = False) -> Path:
    """Train a recipe into `out`, which then is its best checkpoint. Calling it again resumes."""
    out = Path(out).expanduser()
    processes()  # Join the others first, so that only one makes notes.
    # Every mistake that can be seen now is refused before the first stage spends its hours.
    check_speakers(config)
    if config.init and Checkpoint.open(config.init, config.task).directory.resolve() == out.resolve():
        raise ThaiLaoError(f"init and --out are both {out}: train into another folder.")
    last = _stage(config)
    first_config = config.first_stage()
    first = _stage(first_config) if first_config else None
    if first:
        last.identity["clips or labels"] += first.identity["clips or labels"]
    with ExitStack() as locks:
        if on_first(lambda: _claim(out, last, first, overwrite, locks)):
            note_once(f"{out} is already trained, and stays as it is; --overwrite trains it again.")
            return out
        if first:
            _train_first_stage(first, last, out, locks)
            config = config.changed({"init": str(out / FIRST_STAGE), "pretrain": None})
        Run(config, build_recipe(config, last.corpus), out).finish()
    return out


def build_recipe(config: RecipeConfig, corpus: Corpus) -> Recipe:
    """All processes must call it, because they fill the caches together."""
    torch.manual_seed(config.seed)
    init = Checkpoint.open(config.init, config.task) if config.init else None
    return task_named(config.task).build(config, corpus, init)


def _stage(config: RecipeConfig) -> _Stage:
    corpus = load_corpus(config)
    identity = config.essentials()
    identity["clips or labels"] = [on_first(lambda: remembered_fingerprint(corpus, config.data.cache_directory))]
    identity["number of processes"] = processes().num_processes
    return _Stage(config, corpus, identity)


def _claim(directory: Path, stage: _Stage, first: _Stage | None, overwrite: bool, locks: ExitStack) -> bool:
    """Returns whether the stage is already trained."""
    run_directory.check_ours(directory)
    locks.enter_context(run_directory.locked(directory))
    run_directory.claim(directory, stage.identity, overwrite, first.identity if first else None)
    return run_directory.outcome(directory) is not None


def _train_first_stage(first: _Stage, last: _Stage, out: Path, locks: ExitStack) -> None:
    directory = out / FIRST_STAGE

    def is_trained() -> bool:
        if run_directory.outcome(directory) and run_directory.can_keep_first_stage(out, last.identity, first.identity):
            changes = run_directory.differences(directory, first.identity)
            other = f" It had another {', '.join(changes)}: delete it to train it again." if changes else ""
            note(f"The first stage in {directory} is kept.{other}")
            return True
        return _claim(directory, first, None, False, locks)

    if not on_first(is_trained):
        Run(first.config, build_recipe(first.config, first.corpus), directory).finish(is_last_stage=False)


class Run:
    """One stage of training."""

    def __init__(self, config: RecipeConfig, recipe: Recipe, out: Path) -> None:
        self.config = config
        self.recipe = recipe
        self.out = out
        self.world = processes()
        self.device = self.world.device
        self.model: nn.Module = recipe.model.to(self.device).train()
        self.updater = Updater(recipe, config.train, self.device)
        self.state_file = out / run_directory.STATE
        self.position: dict[str, Any] = {"step": 0, "best": None, "skipped": 0, "cpu_seconds": 0.0, "validation": []}
        if self.state_file.exists():
            self.position = self.updater.load(self.state_file)
        if self.world.num_processes > 1:
            self.model = DistributedDataParallel(self.model, find_unused_parameters=True)
        self.skips_in_a_row = 0
        self._has_companions = False
        # The clips that turned out to be unusable when they were drawn. A resumed run may not draw them again.
        self._met_file = out / run_directory.RESUME / _SKIPPED
        self._met: list[LeftOut] = []
        if self._met_file.exists():
            self._met = [LeftOut(*clip) for clip in read_json(self._met_file, "clips")["clips"]]

    def finish(self, *, is_last_stage: bool = True) -> None:
        world = self.world
        settings = self.config.train
        start = self.position["step"]
        started = time.process_time() - self.position["cpu_seconds"]
        with ExitStack() as stack:
            log = stack.enter_context(self._open_log(start)) if world.is_main_process else None
            self._list_skipped(is_start=True)
            bar = progress(None, "training", total=settings.steps, initial=start, disable=log is None)
            stack.enter_context(bar)
            batches = load_batches(self.recipe, self.config, start, world.process_index, world.num_processes)
            stack.enter_context(closing(batches))
            recent: dict[str, list[Tensor]] = defaultdict(list)
            for step in range(start + 1, settings.steps + 1):
                for losses in self._learn(list(islice(batches, settings.accumulate)), step - 1):
                    for name, value in losses.items():
                        recent[name].append(value.detach().float())
                bar.update()
                is_last = step == settings.steps
                if step % _LOG_EVERY == 0 or is_last:
                    means = {name: float(torch.stack(values).nanmean()) for name, values in recent.items()}
                    bar.set_postfix(loss=f"{means['loss']:.3f}", refresh=False)
                    _record(log, "train", means | {"learning_rate": rate_at(step - 1, settings)}, step)
                    recent.clear()
                if step % settings.validate_every == 0 or is_last:
                    _record(log, "validation", self._validate(step), step)
                self.position.update(step=step, cpu_seconds=time.process_time() - started)
                if step % settings.save_every == 0 or is_last:
                    self._list_skipped()
                    if world.is_main_process and not is_last:
                        self.updater.save(self.state_file, self.position)
        on_first(lambda: self._conclude(is_last_stage))

    def _open_log(self, start: int) -> Any:
        from torch.utils.tensorboard import SummaryWriter

        self.state_file.parent.mkdir(exist_ok=True)
        size = sum(parameter.numel() for parameter in self.updater.parameters) / 1e6
        minutes = ClipTable.of(self.recipe.clips).durations.sum() / 60
        resumed = f", from step {start}" if start else ""
        note(
            f"Training {size:.1f} million parameters on {len(self.recipe.clips)} clips "
            f"({minutes:.1f} minutes) for {self.config.train.steps} steps{resumed}."
        )
        return SummaryWriter(self.out / "logs", purge_step=start + 1)

    def _list_skipped(self, *, is_start: bool = False) -> None:
        """Bring the list of clips that were left out up to date. All processes must call it."""
        skipped: Skipped = getattr(self.recipe, "skipped", None) or Skipped()
        if is_start:
            skipped.record(self._met)
        new = skipped.share()
        self._met += new
        if self.world.is_main_process and (is_start or new):
            write_json(self._met_file, {"clips": self._met}, indent=None)
            reasons = skipped.by_id()
            write_json(self.out / _SKIPPED, {"clips": reasons})
            if reasons:
                note(f"{self.out / _SKIPPED} lists what was left out.")

    def _learn(self, batches: list[Batch], step: int) -> list[dict[str, Tensor]]:
        """One update from the mean gradient of these batches. Returns the losses of each."""
        losses = []
        first_number = step * len(batches)
        for number, batch in enumerate(batches[:-1], first_number):
            # DDP decides in the forward pass whether to share the gradient, so both passes go inside.
            with self.model.no_sync() if isinstance(self.model, DistributedDataParallel) else nullcontext():
                losses.append(self._forward(batch, number))
                self.updater.accumulate(losses[-1]["loss"])
        losses.append(self._forward(batches[-1], first_number + len(batches) - 1))
        if self.updater.update(losses[-1]["loss"], step):
            self.skips_in_a_row = 0
        else:
            self.position["skipped"] += 1
            self.skips_in_a_row += 1
            if self.skips_in_a_row == min(_MAX_SKIPS_IN_A_ROW, self.config.train.steps):
                raise ThaiLaoError(f"Training diverged at step {step}: lower train.learning_rate.")
        return losses

    def _forward(self, batch: Batch, number: int) -> dict[str, Tensor]:
        # Dropout depends on the batch's number alone, so resuming needs no saved generator.
        seed = np.random.SeedSequence([self.config.seed, number, self.world.process_index]).generate_state(1)[0]
        (torch.manual_seed if self.device.type == "cuda" else torch.default_generator.manual_seed)(int(seed))
        with autocast(self.device, self.config.train.precision):
            return self.model(**{name: tensor.to(self.device, non_blocking=True) for name, tensor in batch.items()})

    def _validate(self, step: int) -> dict[str, float]:
        self.recipe.model.eval()
        share_buffers(self.recipe.model)
        with self.updater.averaged(), torch.no_grad():
            metrics = {name: float(value) for name, value in self.recipe.validate().items()}
            best = self.position["best"]
            is_best = best is None or math.isnan(best) or metrics["score"] <= best
            if is_best:
                self.position["best"] = metrics["score"]
            if is_best and self.world.is_main_process:
                self._write_companions()
                write_checkpoint(self.out, self.config, self.recipe, step, metrics)
        self.recipe.model.train()
        self.position["validation"].append({"step": step, **metrics})
        figures = ", ".join(f"{name} {value:.3f}" for name, value in metrics.items())
        note_once(f"Step {step}: {figures}{' (best)' if is_best else ''}")
        return metrics

    def _write_companions(self) -> None:
        """Once, and not before they are needed: for a recognizer it means reading every transcript."""
        if not self._has_companions:
            write_companions(self.out, self.config, self.recipe)
            self._has_companions = True

    def _conclude(self, is_last_stage: bool) -> None:
        self._write_companions()
        if self.position["skipped"]:
            note(f"Skipped {self.position['skipped']} steps whose gradient was not finite.")
        run_directory.finish(self.out, self.position)
        if is_last_stage and hasattr(self.recipe, "finish"):
            self.recipe.finish(self.out)


def _record(log: Any, group: str, figures: dict[str, float], step: int) -> None:
    if log:
        for name, value in figures.items():
            log.add_scalar(f"{group}/{name}", value, step)
