"""The time of the whole command against the encoder's bare pass over the same audio, and the command's memory.

Both run as fresh processes on one thread, and are compared by CPU time, so that a busy machine matters little.
"""

import math
import os
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from scripts.benchmarks.alignment.joined import join
from scripts.benchmarks.alignment.spoiled import write_corpus
from thailao_recipes.data.prepared import Clip

_GAP_SECONDS = 0.4  # that joining adds to a clip, on average


class Cost(NamedTuple):
    cpu_seconds: float
    megabytes: float


def measure(clips: Sequence[Clip], foreign: Sequence[Clip], model: str, folder: Path, minutes: float | None) -> None:
    repeats = math.ceil((minutes or 0) * 60 / sum(clip.duration + _GAP_SECONDS for clip in clips))
    with ProcessPoolExecutor(1) as pool:  # A process would hand its own peak of memory down to those that it starts.
        writing = pool.submit(_write_recording, list(clips) * max(repeats, 1), foreign, folder / "one recording")
        sources = {"one recording": writing.result()}
    if not minutes:
        write_corpus(folder / "clips", clips, [clip.text for clip in clips])
        sources["clips"] = sum(clip.duration for clip in clips)
    print("| source | minutes | prepare, CPU s | its start-up | bare pass, CPU s | ratio | peak MB |")
    print("|---|---|---|---|---|---|---|")
    start_up = _run("-m", __name__, model).cpu_seconds
    for name, seconds in sources.items():
        command = ["prepare", folder / name, "--out", folder / "out", "--overwrite", "--recognizer", model]
        whole = _run("-m", "thailao_recipes", *command)
        bare = _run("-m", __name__, model, folder / name).cpu_seconds
        ratios = f"{whole.cpu_seconds / bare:.2f}; {(whole.cpu_seconds - start_up) / (bare - start_up):.2f} without"
        print(
            f"| {name} | {seconds / 60:.1f} | {whole.cpu_seconds:.1f} | {start_up:.1f} | {bare:.1f} "
            f"| {ratios} start-up | {whole.megabytes:.0f} |"
        )
    print("Target: a ratio of at most 1.3, and under 2,000 MB on three hours.")


def bare_pass(model: str, folder: str = "") -> None:
    """Load the model, decode each file, and run the encoder alone over it, in pieces of the model's own length."""
    import torch

    from thailao_recipes.asr.data.features import encoder_input
    from thailao_recipes.asr.models.checkpoint import load_model
    from thailao_recipes.audio.io import read_blocks
    from thailao_recipes.audio.waveform import split_at_pauses
    from thailao_recipes.training.checkpoints import Checkpoint
    from thailao_recipes.training.precision import autocast, compute_type

    checkpoint = Checkpoint.open(model, "asr")
    network = load_model(checkpoint)[0]
    network.store_frozen_as(compute_type(torch.device("cpu")))
    encoder = network.encoder
    for path in sorted(Path(folder).glob("*.flac")) if folder else ():
        for _, piece in split_at_pauses(read_blocks(path), checkpoint.config.decoding.piece_seconds):
            inputs = encoder_input(piece, encoder.input_spec)
            with torch.inference_mode(), autocast("cpu"):
                encoder.upper(*encoder.lower(inputs[None], torch.tensor([len(inputs)])))


def _write_recording(clips: Sequence[Clip], foreign: Sequence[Clip], folder: Path) -> float:
    joined = join(clips, foreign, seed=0)
    joined.write(folder, "joined")
    return joined.seconds


def _run(*arguments: object) -> Cost:
    environment = os.environ | {"OMP_NUM_THREADS": "1", "CUDA_VISIBLE_DEVICES": ""}
    process = subprocess.Popen([sys.executable, *map(str, arguments)], env=environment, stdout=sys.stderr)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{arguments} failed.")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


if __name__ == "__main__":
    bare_pass(*sys.argv[1:])
