"""Throughput of `thailao train`, against the bare forward and backward pass on the same model and batches.

    python -m scripts.benchmarks.training asr/thai-to-lao data.thai=DATA/thai data.lao=DATA/lao
    python -m scripts.benchmarks.training asr/tiny data.lao=DATA/lao augment.copies=0 train.workers=4

The loop's time covers everything from the first step on: drawing, reading and augmenting batches, the optimizer, logs,
and validation and checkpoints as often as the recipe has them. On a CPU, times are the training process's CPU time, so
what workers do is not in them; the loader's own cost says how many it takes to keep up.
"""

import argparse
import tempfile
import time
from itertools import chain, islice
from pathlib import Path

from thailao_recipes.training import run_directory
from thailao_recipes.training.config import load_config
from thailao_recipes.training.corpus import load_corpus
from thailao_recipes.training.distributed import processes
from thailao_recipes.training.loader import load_batches
from thailao_recipes.training.loop import Run, build_recipe
from thailao_recipes.training.precision import autocast
from thailao_recipes.training.sampler import draw_batches


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("config")
    parser.add_argument("settings", nargs="*", metavar="key=value")
    parser.add_argument("--turns", type=int, default=3)
    arguments = parser.parse_args()
    config = load_config(arguments.config, [*arguments.settings, "pretrain=null"])
    recipe = build_recipe(config, load_corpus(config))
    # One stretch between validations has the same share of them as a whole run.
    steps = min(config.train.steps, config.train.validate_every)
    config = config.changed({"train.steps": steps})
    device = processes().device
    clock = time.process_time if device.type == "cpu" else time.perf_counter
    drawn = draw_batches(recipe.clips, recipe.seconds, config.train, config.seed)
    audio = sum(recipe.seconds[index] for index in chain(*islice(drawn, steps * config.train.accumulate)))

    def bare_and_loader_seconds() -> tuple[float, float]:
        bare = 0.0
        recipe.model.to(device).train()
        began = clock()
        for batch in load_batches(recipe, config.changed({"train.workers": 0})):
            batch = {name: tensor.to(device) for name, tensor in batch.items()}
            recipe.model.zero_grad()
            start = clock()
            with autocast(device, config.train.precision):
                loss = recipe.model(**batch)["loss"]
            loss.backward()
            loss.item()  # waits for a GPU
            bare += clock() - start
        return bare, clock() - began - bare

    def loop_seconds() -> float:
        with tempfile.TemporaryDirectory() as folder:
            run_directory.claim(Path(folder), {}, overwrite=False)
            start = clock()
            Run(config, recipe, Path(folder)).finish(is_last_stage=False)
            return clock() - start

    # The sides take turns, and each keeps its best time; the first turn also warms kernels and caches.
    turns = [(loop_seconds(), *bare_and_loader_seconds()) for _ in range(arguments.turns)]
    loop, bare, loader = map(min, zip(*turns, strict=True))
    print(f"{steps} steps, {audio:.0f} s of audio, {config.train.workers} workers")
    print(f"bare forward and backward: {audio / bare:.0f} s of audio per second")
    print(f"thailao train:             {audio / loop:.0f} s of audio per second ({bare / loop:.1%} of bare)")
    print(f"the loader on one core:    {audio / loader:.0f} s of audio per second (needs {loader / bare:.1f} cores)")


if __name__ == "__main__":
    main()
