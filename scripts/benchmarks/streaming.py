"""What `thailao train` costs as its corpus grows: time, memory, and bytes read. It needs Linux.

    python -m scripts.benchmarks.streaming                          2,000 and 20,000 generated clips
    python -m scripts.benchmarks.streaming --clips 2000 72000       up to 100 hours, which takes 7 GB of disk
    python -m scripts.benchmarks.streaming --datasets SMALL LARGE   prepared Lao datasets of your own

Each dataset gets a new process and an empty cache. A run of two steps on a few clips comes first, so that importing
libraries, which takes longer than all the rest, hides nothing. Times are CPU time.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from tabulate import tabulate

from scripts.benchmarks.generated import write_dataset

_SETTINGS = ("pretrain=null", "train.lao_share=1", "train.workers=0")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--clips", type=int, nargs="+", default=[2000, 20_000])
    parser.add_argument("--seconds", type=float, default=5.0, help="the mean length of a generated clip")
    parser.add_argument("--datasets", type=Path, nargs="+")
    parser.add_argument("--steps", type=int, nargs="+", default=[20])
    parser.add_argument("--config", nargs="+", default=["asr/tiny", "augment.copies=0"], help="and key=value settings")
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.measure:
            print(json.dumps(_measure(arguments.measure, arguments.config, arguments.steps, folder)))
            return
        generated = (write_dataset(folder / str(clips), clips, arguments.seconds) for clips in arguments.clips)
        results = []
        for dataset in arguments.datasets or generated:
            options = ["--measure", str(dataset), "--config", *arguments.config, "--steps", *map(str, arguments.steps)]
            command = [sys.executable, "-m", "scripts.benchmarks.streaming", *options]
            results.append(json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))
    for runs in zip(*results, strict=True):
        _report(runs)


def _measure(dataset: Path, config: list[str], step_counts: list[int], folder: Path) -> list[dict[str, float]]:
    from thailao_recipes.data.prepared import Clip
    from thailao_recipes.data.shard_file import ShardFile
    from thailao_recipes.training import loop
    from thailao_recipes.training.config import load_config
    from thailao_recipes.training.corpus import capped_validation, load_corpus
    from thailao_recipes.training.sampler import draw_batches

    started: list[tuple[float, loop.Run]] = []
    finish = loop.Run.finish

    def timed_finish(run: loop.Run, **options: Any) -> None:
        started.append((time.process_time(), run))
        finish(run, **options)

    audio_read = [0]
    audio_bytes = ShardFile.audio_bytes

    def counted_audio_bytes(shard: ShardFile, group: int, row: int) -> bytes:
        before = _bytes_read()
        audio = audio_bytes(shard, group, row)
        audio_read[0] += _bytes_read() - before
        return audio

    def train(data: Path, steps: int, name: str) -> Any:
        settings = [*config[1:], *_SETTINGS, f"data.lao={data}", f"data.cache={folder / name}", f"train.steps={steps}"]
        loaded = load_config(config[0], settings)
        loop.train(loaded, folder / f"{name}-model")
        return loaded

    loop.Run.finish = timed_finish  # type: ignore[method-assign,assignment]
    ShardFile.audio_bytes = counted_audio_bytes  # type: ignore[method-assign,assignment]
    train(write_dataset(folder / "few", 20, 2.0), 2, "warm-up")
    imports = time.process_time()
    results = []
    for steps in step_counts:
        start = time.process_time()
        read_before = _bytes_read()
        audio_read[0] = 0
        loaded = train(dataset, steps, str(steps))
        figures = {"seconds": time.process_time() - start, "read": _bytes_read() - read_before}
        figures["audio read"] = audio_read[0]
        figures["memory"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
        first_step, run = started.pop()
        corpus = load_corpus(loaded)
        used: list[Clip] = capped_validation(corpus.validation, loaded.train)
        batches = draw_batches(run.recipe.clips, run.recipe.seconds, loaded.train, loaded.seed)
        for _ in range(steps * loaded.train.accumulate):
            used += [run.recipe.clips[index] for index in next(batches)]
        everything: Any = corpus.train + corpus.validation  # type: ignore[operator]
        results.append(
            figures
            | {
                "steps": steps,
                "clips": len(everything),
                "hours": everything.durations.sum() / 3600,
                "imports": imports,
                "start-up": first_step - start,
                "audio": sum(len(clip.audio_bytes()) for clip in used),
                "dataset": _size(dataset),
                "cache": _size(folder / str(steps)),
                "model": _size(folder / f"{steps}-model"),
            }
        )
    return results


def _bytes_read() -> int:
    """By this process, from any file."""
    return int(Path("/proc/self/io").read_text().split()[1])


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def _report(runs: tuple[dict[str, float], ...]) -> None:
    columns = {
        "clips": ("clips", 1), "hours": ("hours", 1), "imports": ("imports, s", 1), "start-up": ("start-up, s", 1),
        "seconds": ("whole run, s", 1), "memory": ("peak MB", 1e6), "read": ("MB read", 1e6),
        "audio read": ("for audio", 1e6),
        "audio": ("MB of audio used", 1e6), "dataset": ("dataset MB", 1e6), "cache": ("cache MB", 1e6),
        "model": ("model MB", 1e6),
    }  # fmt: skip
    rows = [[run[key] / unit for key, (_, unit) in columns.items()] for run in runs]
    print(f"\n{runs[0]['steps']} steps")
    print(tabulate(rows, [label for label, _ in columns.values()], tablefmt="github", floatfmt=".2f"))
    small = runs[0]
    for large in runs[1:]:
        with_imports = (small["imports"] + large["seconds"]) / (small["imports"] + small["seconds"])
        growth = (large["memory"] - small["memory"]) / (large["clips"] - small["clips"])
        print(
            f"{large['clips']} clips: {large['seconds'] / small['seconds']:.2f} times as long "
            f"({with_imports:.2f} with imports), {growth:.0f} more bytes of memory for each clip, "
            f"{large['read'] / large['audio']:.2f} bytes read for each byte of audio used "
            f"({large['audio read'] / large['audio']:.2f} without labels and other files)"
        )


if __name__ == "__main__":
    main()
