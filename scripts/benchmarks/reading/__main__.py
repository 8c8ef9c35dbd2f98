"""Accuracy and speed of the reader, beside sea-g2p, TLTK, thaiphon and lao2ipa where they are installed.

    python -m scripts.benchmarks.reading DATA --cases CASES/{reading,everyday}.json --peers-python PEERS/bin/python

DATA holds pronunciation/{thai_words,thai_sentences,lao_words}.tsv and text/{thai_news,thai_commonvoice,lao_news}.txt.
Every other text/*.txt, such as social media or web text, is searched for unread parts too.
The peers may live in an environment of their own, which TLTK needs (it does not import beside NumPy 2):

    PEERS/bin/pip install sea-g2p lao2ipa thaiphon thaiphon-data-volubilis pythainlp tltk "numpy<2" pandas requests

Run the speed part on an idle machine. The output is Markdown.
"""

import argparse
import sys
from pathlib import Path

from scripts.benchmarks.reading import accuracy, coverage, speed
from scripts.benchmarks.reading.tools import find_tools


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument(
        "--cases", type=Path, nargs="+", default=[], help="JSON lists of inputs, each with `reads` or `same_as`"
    )
    parser.add_argument("--peers-python", default=sys.executable, help="the interpreter that has the peers")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--part", choices=["train", "validation", "test"], default="test", help="of the Thai sets")
    parser.add_argument("--only", choices=["accuracy", "coverage", "speed"])
    parser.add_argument("--repeats", type=int, default=3, help="timings are the best of this many")
    arguments = parser.parse_args()
    for folder in ("pronunciation", "text"):
        if not (arguments.data / folder).is_dir():
            parser.error(f"{arguments.data} has no folder {folder}/")

    tools = find_tools(None if arguments.no_peers else arguments.peers_python)
    print(f"Tools: {', '.join(f'{tool.name} {tool.version}' for tool in tools)}.")
    if arguments.only in (None, "accuracy"):
        accuracy.report(arguments.data, arguments.part, tools)
    if arguments.only in (None, "coverage"):
        coverage.report(arguments.data, arguments.cases, tools)
    if arguments.only in (None, "speed"):
        speed.report(arguments.data, tools, max(arguments.repeats, 1))


if __name__ == "__main__":
    main()
