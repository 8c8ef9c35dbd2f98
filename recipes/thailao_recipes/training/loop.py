"""The training loop of every recipe, on one process or many."""

import math
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import torch
from accelerate.utils import broadcast_object_list
from torch import Tensor, nn

from thailao.errors import ThaiLaoError
from thailao_recipes.progress import note, progress
from thailao_recipes.training import run_directory
from thailao_recipes.training.checkpoints import Checkpoint, write_checkpoint, write_companions, write_json
from thailao_recipes.training.config import RecipeConfig
from thailao_recipes.training.corpus import Corpus, check_speakers, load_corpus
from thailao_recipes.training.distributed import processes
from thailao_recipes.training.optimizer import Updater, rate_at
from thailao_recipes.training.precision import autocast
from thailao_recipes.training.recipe import Recipe
from thailao_recipes.training.sampler import load_batches
from thailao_recipes.training.task import task_named

_LOG_EVERY = 20
_MAX_SKIPS_IN_A_ROW = 50


def train(config: RecipeConfig, out: str | Path, *, overwrite: bool = False) -> Path:
    """Train a recipe into `out`, which then is its best checkpoint. Calling it again resumes."""
    out, world = Path(out).expanduser(), processes()
    # Every mistake that can be seen now is refused before the first stage spends its hours.
    check_speakers(config)
    corpus, first = load_corpus(config), config.first_stage()
    first_corpus = load_corpus(first) if first else None
    if config.init and Checkpoint.open(config.init, config.task).directory.resolve() == out.resolve():
        raise ThaiLaoError(f"init and --out are both {out}: train into another folder.")
    identity = config.essentials() | {
        "clips or labels": [each.fingerprint() for each in (corpus, first_corpus) if each],
        "number of processes": world.num_processes,
    }
    with ExitStack() as stack:
        refusal: list[Any] = [None]
        if world.is_main_process:
            try:
                run_directory.check_ours(out)
                stack.enter_context(run_directory.locked(out))
                run_directory.claim(out, identity, overwrite)
            except ThaiLaoError as error:
                refusal = [str(error)]
        if broadcast_object_list(refusal)[0]:
            raise ThaiLaoError(refusal[0])
        if run_directory.outcome(out) is None:
            if first:
                config = config.changed({"init": str(train(first, out / "pretrain")), "pretrain": None})
            recipe = build_recipe(config, corpus)
            if world.is_main_process:
                _list_skipped(corpus.skipped.by_id(), out / "skipped.json")
            Run(config, recipe, out).finish()
        elif world.is_main_process:
            note(f"{out} is already trained, and stays as it is; --overwrite trains it again.")
    return out


def build_recipe(config: RecipeConfig, corpus: Corpus) -> Recipe:
    # The first process on each machine fills the caches that the others then read.
    with processes().local_main_process_first():
        torch.manual_seed(config.seed)
        init = Checkpoint.open(config.init, config.task) if config.init else None
        return task_named(config.task).build(config, corpus, init)


def _list_skipped(reasons: dict[str, str], path: Path) -> None:
    write_json(path, {"clips": reasons})
    if reasons:
        note(f"{path} lists what was left out.")


class Run:
    """One stage of training."""

    def __init__(self, config: RecipeConfig, recipe: Recipe, out: Path) -> None:
        self.config, self.recipe, self.out, self.world = config, recipe, out, processes()
        self.device = self.world.device
        self.model: nn.Module = recipe.model.to(self.device).train()
        self.updater = Updater(recipe, config.train, self.device)
        self.state_file = out / "resume" / "state.safetensors"
        self.position: dict[str, Any] = {"step": 0, "best": None, "skipped": 0, "cpu_seconds": 0.0, "validation": []}
        if self.state_file.exists():
            self.position = self.updater.load(self.state_file)
        if self.world.num_processes > 1:
            self.model = nn.parallel.DistributedDataParallel(self.model, find_unused_parameters=True)
        self.skips_in_a_row = 0

    def finish(self) -> None:
        world, position, settings = self.world, self.position, self.config.train
        start, clock = position["step"], time.process_time() - position["cpu_seconds"]
        with ExitStack() as stack:
            log = stack.enter_context(self._open_log(start)) if world.is_main_process else None
            bar = progress(None, "training", total=settings.steps, initial=start, disable=log is None)
            stack.enter_context(bar)
            recent: dict[str, list[Tensor]] = defaultdict(list)
            batches = load_batches(self.recipe, self.config, start, world.process_index, world.num_processes)
            for step, batch in enumerate(batches, start + 1):
                for name, value in self._learn(batch, step - 1).items():
                    recent[name].append(value.detach().float())
                bar.update()
                is_last = step == settings.steps
                if step % _LOG_EVERY == 0 or is_last:
                    means = {name: float(torch.stack(values).nanmean()) for name, values in recent.items()}
                    bar.set_postfix(loss=f"{means['loss']:.3f}", refresh=False)
                    _record(log, "train", means | {"learning_rate": rate_at(step - 1, settings)}, step)
                    recent.clear()
                if log and (step % settings.validate_every == 0 or is_last):
                    _record(log, "validation", self._validate(step), step)
                position.update(step=step, cpu_seconds=time.process_time() - clock)
                if log and step % settings.save_every == 0 and not is_last:
                    self.updater.save(self.state_file, position)
        if world.is_main_process:
            if position["skipped"]:
                note(f"Skipped {position['skipped']} steps whose gradient was not finite.")
            run_directory.finish(self.out, position)
        world.wait_for_everyone()

    def _open_log(self, start: int) -> Any:
        from torch.utils.tensorboard import SummaryWriter

        self.state_file.parent.mkdir(exist_ok=True)
        write_companions(self.out, self.config, self.recipe)
        size = sum(parameter.numel() for parameter in self.updater.parameters) / 1e6
        resumed = f", from step {start}" if start else ""
        note(
            f"Training {size:.1f} million parameters on {len(self.recipe.clips)} clips "
            f"({sum(self.recipe.seconds) / 60:.1f} minutes) for {self.config.train.steps} steps{resumed}."
        )
        return SummaryWriter(self.out / "logs", purge_step=start + 1)

    def _learn(self, batch: dict[str, Tensor], step: int) -> dict[str, Tensor]:
        # Dropout depends on the step alone, so resuming needs no saved generator.
        seed = np.random.SeedSequence([self.config.seed, step, self.world.process_index]).generate_state(1)[0]
        (torch.manual_seed if self.device.type == "cuda" else torch.default_generator.manual_seed)(int(seed))
        with autocast(self.device, self.config.train.precision):
            values = self.model(**{name: tensor.to(self.device, non_blocking=True) for name, tensor in batch.items()})
        if self.updater.update(values["loss"], step):
            self.skips_in_a_row = 0
        else:
            self.position["skipped"] += 1
            self.skips_in_a_row += 1
            if self.skips_in_a_row == min(_MAX_SKIPS_IN_A_ROW, self.config.train.steps):
                raise ThaiLaoError(f"Training diverged at step {step}: lower train.learning_rate.")
        return values

    def _validate(self, step: int) -> dict[str, float]:
        self.recipe.model.eval()
        with self.updater.averaged(), torch.no_grad():
            metrics = {name: float(value) for name, value in self.recipe.validate().items()}
            best = self.position["best"]
            if is_best := best is None or math.isnan(best) or metrics["score"] <= best:
                self.position["best"] = metrics["score"]
                write_checkpoint(self.out, self.config, self.recipe, step, metrics)
        self.recipe.model.train()
        self.position["validation"].append({"step": step, **metrics})
        figures = ", ".join(f"{name} {value:.3f}" for name, value in metrics.items())
        note(f"Step {step}: {figures}{' (best)' if is_best else ''}")
        return metrics


def _record(log: Any, group: str, figures: dict[str, float], step: int) -> None:
    for name, value in figures.items() if log else ():
        log.add_scalar(f"{group}/{name}", value, step)
