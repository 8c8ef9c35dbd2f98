"""How fast each tool reads, starts and scales. Every timing is taken in a new process."""

import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from scripts.benchmarks.reading.printing import print_table
from scripts.benchmarks.reading.tools import THAILAO, Tool
from thailao.scheme import Language
from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao.text.files import read_lines

_TEXTS: dict[Language, tuple[str, ...]] = {"th": ("thai_news", "thai_commonvoice"), "lo": ("lao_news",)}
_OUR_CALLS = [replace(THAILAO, name=f"thailao {call}") for call in ("encode", "romanize", "phonemize")]
_BATCH_COPIES = 20
_LENGTHS = (10_000, 100_000, 1_000_000)


def report(data: Path, tools: list[Tool], repeats: int) -> None:
    texts = {name: list(read_lines(data / "text" / f"{name}.txt")) for names in _TEXTS.values() for name in names}
    for language, names in _TEXTS.items():
        peers = [tool for tool in tools[1:] if language in tool.languages]
        _report_language(language, {name: texts[name] for name in names}, peers, repeats)
    _report_batches(texts["thai_news"] + texts["thai_commonvoice"], repeats)
    _report_scaling(texts, repeats)


def _report_language(language: Language, texts: dict[str, list[str]], peers: list[Tool], repeats: int) -> None:
    tools = [*_OUR_CALLS, *peers]
    yardstick = (peers or tools)[0]
    costs = defaultdict(list)  # seconds per character, by tool, text and pass
    starts = defaultdict(list)
    megabytes = defaultdict(list)
    for _ in range(repeats):  # The tools take turns, so that a busy spell falls on them all.
        for tool in tools:
            began = time.time()
            starts[tool].append(tool.run("first_result", language=language) - began)
            for name, lines in texts.items():
                sample = lines[:: tool.every]
                result = tool.run("passes", language=language, lines=sample)
                megabytes[tool].append(result["megabytes"] or 0)
                for number, seconds in enumerate(result["seconds"]):
                    costs[tool, name, number].append(seconds / sum(map(len, sample)))

    sizes = {name: sum(map(len, lines)) for name, lines in texts.items()}

    def rate(tool: Tool, names: list[str], number: int) -> float:
        return sum(sizes[name] for name in names) / sum(sizes[name] * min(costs[tool, name, number]) for name in names)

    groups = {name: [name] for name in texts} | ({"pooled": list(texts)} if len(texts) > 1 else {})
    rows = [
        [label, tool.name]
        + [f"{rate(tool, names, number) / 1e6:.3g}" for number in (0, 1)]
        + [f"{rate(tool, names, number) / rate(yardstick, names, number):.3g}" for number in (0, 1)]
        for label, names in groups.items()
        for tool in tools
    ]
    sampled = "".join(f" {tool.name} read one line in {tool.every}." for tool in tools if tool.every > 1)
    print_table(
        f"{LANGUAGE_NAMES[language]} speed",
        f"Million characters per CPU second, line by line in a new process after one first call; best of {repeats}. "
        f"The second pass reads the same lines again, so whatever a tool caches is then warm.{sampled}",
        ["text", "tool", "first pass", "second pass", f"times {yardstick.name}, first", "the same, second"],
        rows,
    )
    print_table(
        f"{LANGUAGE_NAMES[language]} start-up and memory",
        "Wall time from starting Python to the first word's result, and the most resident memory in the runs above.",
        ["tool", "seconds", "MB"],
        [
            [tool.name, f"{min(starts[tool]):.2f}", f"{max(megabytes[tool]):.0f}" if any(megabytes[tool]) else "–"]
            for tool in tools
        ],
    )


def _report_batches(lines: list[str], repeats: int) -> None:
    lines = lines * _BATCH_COPIES
    runs = [[THAILAO.run("batch", lines=lines, jobs=jobs) for jobs in (1, 2)] for _ in range(repeats)]
    best = [min(seconds) for seconds in zip(*runs, strict=True)]
    print_table(
        "Batches",
        f"`romanize` of one list: the Thai texts {_BATCH_COPIES} times over, {len(lines):,} lines. By wall time.",
        ["jobs", "million characters per second", "speed-up"],
        [
            [jobs, f"{sum(map(len, lines)) / seconds / 1e6:.3g}", f"{best[0] / seconds:.2f}"]
            for jobs, seconds in enumerate(best, 1)
        ],
    )


def _report_scaling(texts: dict[str, list[str]], repeats: int) -> None:
    units = {
        "Thai news on one line": " ".join(texts["thai_news"]),
        "Lao news on one line": " ".join(texts["lao_news"]),
        "Thai sentences with no spaces": "".join(texts["thai_commonvoice"]).replace(" ", ""),
    } | {f"{character} repeated": character for character in "กเກ๑"}
    print_table(
        "Time against length",
        "CPU seconds for one line of this many characters. Time in step with length grows tenfold in each column.",
        ["line", *(f"{length:,}" for length in _LENGTHS)],
        [
            [
                name,
                *(
                    f"{min(THAILAO.run('one_line', unit=unit, length=length) for _ in range(repeats)):.3f}"
                    for length in _LENGTHS
                ),
            ]
            for name, unit in units.items()
        ],
    )
