"""How much faster than real time a voice speaks on one thread, and its peak memory as the text grows.

    python -m scripts.benchmarks.speak MODEL [--file TEXT.txt] [--vocoder MODEL|world]

The time covers reading the text, the model, the vocoder and writing the file, but not loading. Needs Linux or macOS.
"""

import argparse
import resource
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

import torch

from thailao.text.files import read_lines
from thailao_recipes.data.synthetic import PHRASES
from thailao_recipes.tts import Voice
from thailao_recipes.tts.speech import write_audio


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("model", type=Path)
    parser.add_argument("--file", type=Path, help="text to say, repeated as needed (default: the demo's Lao phrases)")
    parser.add_argument("--vocoder", help="a trained vocoder, or world (default: the voice's own)")
    parser.add_argument("--lines", type=int, nargs="+", default=[10, 100, 1000])
    arguments = parser.parse_args()
    text = list(read_lines(arguments.file)) if arguments.file else PHRASES["lo"]["train"]

    torch.set_num_threads(1)
    voice = Voice(arguments.model, unreadable="ignore", vocoder=arguments.vocoder)
    voice.speak(text[:3])
    print("| lines | minutes of speech | times real time, by the clock | by CPU time | peak memory (MB) |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for lines in sorted(arguments.lines):
            clock = time.perf_counter()
            cpu = time.process_time()
            parts = voice.stream(islice(cycle(text), lines))
            seconds = write_audio(Path(folder) / "speech.wav", parts, voice.sampling_rate, overwrite=True)
            clock = time.perf_counter() - clock
            cpu = time.process_time() - cpu
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
            print(f"| {lines} | {seconds / 60:.1f} | {seconds / clock:.0f} | {seconds / cpu:.0f} | {peak:.0f} |")


if __name__ == "__main__":
    main()
