"""Progress and notes, on standard error."""

import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm

_SECONDS_BETWEEN_LOG_LINES = 30


class _Lines:
    """Turns a bar that redraws itself into whole lines, which is what a log file needs."""

    def write(self, text: str) -> None:
        if text.strip():
            print(text.strip(), file=sys.stderr, flush=True)

    def flush(self) -> None:
        sys.stderr.flush()


def note(message: str) -> None:
    if sys.stderr.isatty():
        tqdm.write(message, file=sys.stderr)
    else:
        print(message, file=sys.stderr, flush=True)


def progress(items: Iterable[Any] | None, label: str, **options: Any) -> tqdm:
    """A bar in a terminal, and a line now and then in a log. Short work shows nothing."""
    if sys.stderr.isatty():
        return tqdm(items, desc=label, delay=2, leave=False, **options)
    wait = _SECONDS_BETWEEN_LOG_LINES
    log: dict[str, Any] = {"file": _Lines(), "ncols": 0, "mininterval": wait, "maxinterval": 2 * wait, "delay": wait}
    return tqdm(items, desc=label, leave=False, position=0, **log, **options)
