"""Measures `prepare --recognizer` on real clips whose right labels are known.

    python -m scripts.benchmarks.alignment labels  LAO --model MODEL [--model ...]
    python -m scripts.benchmarks.alignment cutting LAO --foreign THAI --model MODEL [--model ...]
    python -m scripts.benchmarks.alignment time    LAO --foreign THAI --model MODEL [--minutes 180]
    python -m scripts.benchmarks.alignment join    LAO --foreign THAI --split train --out FOLDER

LAO and THAI are prepared datasets. The long recordings are joined by this script: none is a real broadcast.
`join` only writes them, one for each speaker, with their texts.
"""

import argparse
import tempfile
from pathlib import Path

from scripts.benchmarks.alignment import accuracy, timing
from scripts.benchmarks.alignment.joined import join
from thailao_recipes.data.prepared import Clip, PreparedDataset


def write_recordings(clips: list[Clip], foreign: list[Clip], out: Path) -> None:
    for seed, speaker in enumerate(sorted({clip.speaker for clip in clips})):
        joined = join([clip for clip in clips if clip.speaker == speaker], foreign, seed)
        joined.write(out / speaker, speaker or "joined")
        print(f"{speaker}: {len(joined.lines)} lines, {joined.seconds / 60:.1f} minutes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("step", choices=("labels", "cutting", "time", "join"))
    parser.add_argument("dataset", type=Path)
    parser.add_argument("--split", default="test")
    parser.add_argument("--foreign", type=Path, help="a dataset whose test clips make each recording's opening")
    parser.add_argument("--model", action="append", default=[])
    parser.add_argument("--seeds", type=int, help="how many ways to spoil (default 10) or to join (default 3)")
    parser.add_argument("--minutes", type=float, help="for time: repeat the clips until the recording is this long")
    parser.add_argument("--out", type=Path)
    arguments = parser.parse_args()
    if not (arguments.out if arguments.step == "join" else arguments.model):
        parser.error("join needs --out, and the other steps need --model")
    clips = PreparedDataset(arguments.dataset).clips(arguments.split)
    foreign = PreparedDataset(arguments.foreign).clips("test") if arguments.foreign else []
    if arguments.step == "join":
        write_recordings(clips, foreign, arguments.out)
        return
    for model in arguments.model:
        print(f"\n{model} on {arguments.dataset} ({arguments.split}, {len(clips)} clips)")
        with tempfile.TemporaryDirectory() as folder:
            if arguments.step == "labels":
                accuracy.measure_labels(clips, accuracy.Remembering(model), Path(folder), arguments.seeds or 10)
            elif arguments.step == "cutting":
                accuracy.measure_cutting(
                    clips, foreign, accuracy.Remembering(model), Path(folder), arguments.seeds or 3
                )
            else:
                timing.measure(clips, foreign, model, Path(folder), arguments.minutes)


if __name__ == "__main__":
    main()
