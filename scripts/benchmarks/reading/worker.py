"""Runs one tool in a process of its own: `python worker.py TOOL JOB`, with JSON in and out.

It imports only the standard library and that tool, so any interpreter can run it and start-up is the tool's own.
"""

import json
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from typing import Any

Read = Callable[[str], Any]
FIRST_WORD = {"th": "สวัสดี", "lo": "ສະບາຍດີ"}


def load(tool: str, is_one_word: bool = False) -> Read:
    if tool.startswith("thailao"):
        import thailao

        if tool == "thailao encode":
            return thailao.Tokenizer(unreadable="ignore").encode
        return partial(thailao.phonemize if tool == "thailao phonemize" else thailao.romanize, unreadable="ignore")
    if tool == "sea-g2p":
        from sea_g2p import SEAPipeline

        return SEAPipeline(lang="th").run
    if tool == "lao2ipa":
        import lao2ipa

        return lao2ipa.transliterate
    if tool == "tltk":
        from tltk import nlp

        return nlp.g2p
    import thaiphon

    if is_one_word:
        return partial(thaiphon.transcribe, scheme="ipa")
    # Its own segmenter cuts common words apart, and would make the comparison too easy.
    from pythainlp.tokenize import word_tokenize

    return partial(thaiphon.transcribe_sentence, scheme="ipa", segmenter=partial(word_tokenize, keep_whitespace=False))


def attempt(read: Read, text: str) -> str | None:
    try:
        return read(text)
    except Exception:
        return None


def version(tool: str) -> str:
    from importlib import metadata

    load(tool)
    return sys.modules[tool].__version__ if tool == "thailao" else metadata.version(tool)


def readings(tool: str, texts: list[str], is_one_word: bool) -> list[str | None]:
    return list(map(partial(attempt, load(tool, is_one_word)), texts))


def first_result(tool: str, language: str) -> float:
    """The time of day, which the caller compares with when it started this process."""
    load(tool)(FIRST_WORD[language])
    return time.time()


def passes(tool: str, language: str, lines: list[str]) -> dict[str, Any]:
    read = load(tool)
    read(FIRST_WORD[language])
    seconds = []
    for _ in range(2):
        start = time.process_time()
        for line in lines:
            attempt(read, line)
        seconds.append(time.process_time() - start)
    return {"seconds": seconds, "megabytes": peak_megabytes()}


def batch(tool: str, lines: list[str], jobs: int) -> float:
    read: Any = load(tool)
    read(lines[0])
    start = time.perf_counter()
    read(lines, jobs=jobs)
    return time.perf_counter() - start


def one_line(tool: str, unit: str, length: int) -> float:
    read = load(tool)
    read(" ".join(FIRST_WORD.values()))
    read(unit[:1000])
    text = (unit * (length // len(unit) + 1))[:length]
    start = time.process_time()
    read(text)
    return time.process_time() - start


def peak_megabytes() -> float | None:
    # getrusage would give the parent's peak where that is higher, so this needs Linux.
    try:
        with open("/proc/self/status") as status:  # noqa: PTH123 (pathlib would add to every tool's start-up)
            return next(int(line.split()[1]) * 1024 / 1e6 for line in status if line.startswith("VmHWM"))
    except OSError:
        return None


if __name__ == "__main__":
    jobs: tuple[Callable[..., object], ...] = (version, readings, first_result, passes, batch, one_line)
    job = next(each for each in jobs if each.__name__ == sys.argv[2])
    with redirect_stdout(sys.stderr):  # Some tools print as they work.
        result = job(sys.argv[1], **json.load(sys.stdin))
    json.dump(result, sys.stdout)
