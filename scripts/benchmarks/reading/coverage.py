"""Text as people write it: inputs that trip tools, and how much of running text is left unread."""

import json
import re
from collections import Counter
from pathlib import Path

import thailao
from scripts.benchmarks.reading.printing import print_table
from scripts.benchmarks.reading.tools import Tool
from thailao.languages import language_of
from thailao.scheme.inventory import LANGUAGES
from thailao.text.files import read_lines

Case = dict[str, str]

_SCRIPT = re.compile("[\u0e00-\u0eff]")


def report(data: Path, case_files: list[Path], tools: list[Tool]) -> None:
    for file in case_files:
        _report_cases(file, tools)
    rows = [[file.stem, *unread_shares(list(read_lines(file)))] for file in sorted((data / "text").glob("*.txt"))]
    print_table(
        "Text left unread",
        "thailao only. Lines are numbered from 1. The last two columns count Thai and Lao characters.",
        ["text", "lines", "with an unread part", "of the odd lines", "characters", "unread"],
        rows,
    )


def unread_shares(lines: list[str]) -> list[str]:
    characters = 0
    unread_characters = 0
    has_unread = []
    for line in lines:
        unread = [word.text for word in thailao.phonemize(line, unreadable="ignore") if word.source == "unread"]
        has_unread.append(bool(unread))
        characters += len(_SCRIPT.findall(line))
        unread_characters += len(_SCRIPT.findall("".join(unread)))
    shares = [f"{sum(part) / max(len(part), 1):.2%}" for part in (has_unread, has_unread[::2])]
    return [f"{len(lines):,}", *shares, f"{characters:,}", f"{unread_characters / max(characters, 1):.3%}"]


def failed_cases(cases: list[Case], tool: Tool) -> list[Case]:
    outputs = tool.read([case["input"] for case in cases])
    twins = tool.read([case.get("same_as", "") for case in cases])
    failed = []
    for case, output, twin in zip(cases, outputs, twins, strict=True):
        wanted = case["reads"].split() if "reads" in case else twin
        if not output or output != wanted:
            failed.append(case)
    return failed


def _report_cases(file: Path, tools: list[Tool]) -> None:
    cases: list[Case] = json.loads(file.read_text(encoding="utf-8"))
    rows = []
    our_failures: Counter[str] = Counter()
    for tool in tools:
        row = [tool.name]
        for language in LANGUAGES:
            own = [case for case in cases if (language_of(case.get("same_as", case["input"])) or "th") == language]
            if language not in tool.languages:
                row.append("–")
                continue
            failed = failed_cases(own, tool)
            row.append(f"{len(own) - len(failed)} of {len(own)}")
            if tool is tools[0]:
                our_failures.update(case.get("kind", "other") for case in failed)
        rows.append(row)
    note = "A case gives the right syllables, or another spelling that the same tool must read alike."
    if our_failures:
        note += f" thailao fails: {', '.join(f'{kind} ({count})' for kind, count in our_failures.items())}."
    print_table(f"Inputs that trip tools: {file.name}", note, ["tool", "Thai", "Lao"], rows)
