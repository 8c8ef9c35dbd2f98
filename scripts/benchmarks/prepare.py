"""Times `thailao prepare` against converting the same audio and nothing else, and measures its memory.

    python -m scripts.benchmarks.prepare DATA/thai DATA/lao

Each folder has a metadata.csv for each split. Both sides run as fresh processes on all cores, in turns.
"""

import argparse
import csv
import multiprocessing
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the peak of the largest process


def convert(path: str) -> bytes:
    """With the product's own decoder and encoder, so that only the work around them is compared."""
    from thailao_recipes.audio.io import encode_audio, read_audio
    from thailao_recipes.audio.rates import SAMPLING_RATE

    return encode_audio(read_audio(path), SAMPLING_RATE)


def convert_plainly(path: str) -> bytes:
    """The obvious way with PyAV: frame by frame through FFmpeg's resampler."""
    import io

    import av
    import numpy as np
    import soundfile

    resampler = av.AudioResampler("s16", "mono", 16_000)
    file = io.BytesIO()
    with av.open(path) as container:
        frames = [resampled for frame in (*container.decode(audio=0), None) for resampled in resampler.resample(frame)]
    soundfile.write(file, np.concatenate([frame.to_ndarray()[0] for frame in frames]), 16_000, format="FLAC")
    return file.getvalue()


def rows_of(table: Path) -> list[dict[str, str]]:
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def convert_all(folders: list[Path], plainly: bool) -> None:
    tables = [table for folder in folders for table in sorted(folder.rglob("metadata.csv"))]
    paths = [str(table.parent / row["file_name"]) for table in tables for row in rows_of(table)]
    function = convert_plainly if plainly else convert
    function(paths[0])  # Workers inherit the imports.
    with multiprocessing.Pool() as pool:
        for _ in pool.imap(function, paths, chunksize=25):
            pass


def measure(*arguments: object) -> Run:
    started = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {' '.join(command)}")
    megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    return Run(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, megabytes)


def prepare(folders: list[Path], scratch: Path) -> Run:
    run = measure("-m", "thailao_recipes", "prepare", *folders, "--tone-minutes", "0", "--out", scratch / "dataset")
    shutil.rmtree(scratch / "dataset")
    return run


def multiply(folder: Path, copies: int, destination: Path) -> Path:
    """The same corpus with each row many times over, under new IDs."""
    for table in folder.rglob("metadata.csv"):
        target = destination / table.relative_to(folder)
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(("id", "file_name", "text", "speaker"))
            for copy in range(copies):
                for row in rows_of(table):
                    audio = (table.parent / row["file_name"]).resolve()
                    writer.writerow((f"{copy}-{row['file_name']}", audio, row["text"], row.get("speaker", "")))
    return destination


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--rounds", type=int, default=5, help="timed rounds")
    parser.add_argument("--copies", type=int, default=10, help="size of the large corpus; 0 leaves it out")
    parser.add_argument("--convert", choices=("ours", "plain"), help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    folders = arguments.folders
    if arguments.convert:
        convert_all(folders, arguments.convert == "plain")
        return
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        runs: dict[str, list[Run]] = {"prepare": [], "audio alone, our code": [], "audio alone, plain PyAV": []}
        for _ in range(arguments.rounds):
            runs["prepare"].append(prepare(folders, scratch))
            runs["audio alone, our code"].append(measure("-m", __spec__.name, *folders, "--convert", "ours"))
            runs["audio alone, plain PyAV"].append(measure("-m", __spec__.name, *folders, "--convert", "plain"))
        medians = {label: Run(*map(statistics.median, zip(*rounds, strict=True))) for label, rounds in runs.items()}
        ours = medians["prepare"]
        print(f"{'median':<26}{'seconds':>9}{'CPU s':>9}{'peak MB':>9}   prepare takes (time, CPU)")
        for label, run in medians.items():
            ratios = f"{ours.seconds / run.seconds:.2f}x, {ours.cpu_seconds / run.cpu_seconds:.2f}x"
            print(f"{label:<26}{run.seconds:9.2f}{run.cpu_seconds:9.2f}{run.megabytes:9.0f}   {ratios}", flush=True)
        if arguments.copies:
            large = [multiply(folder, arguments.copies, scratch / str(number)) for number, folder in enumerate(folders)]
            run = prepare(large, scratch)
            label = f"prepare, {arguments.copies} times the rows"
            print(f"{label:<26}{run.seconds:9.2f}{run.cpu_seconds:9.2f}{run.megabytes:9.0f}")


if __name__ == "__main__":
    main()
