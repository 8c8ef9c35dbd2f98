"""Regular expressions that cost nothing until they are used."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property


class Pattern:
    """Compiled on first use. A set of Thai letters takes a while to compile, and most texts need few patterns."""

    def __init__(self, source: str) -> None:
        self._source = source

    @cached_property
    def match(self) -> Callable[..., re.Match[str] | None]:
        return re.compile(self._source).match

    @cached_property
    def fullmatch(self) -> Callable[..., re.Match[str] | None]:
        return re.compile(self._source).fullmatch

    @cached_property
    def search(self) -> Callable[..., re.Match[str] | None]:
        return re.compile(self._source).search


def listed(words: str) -> tuple[str, ...]:
    """Longest first, for `str.startswith` and `str.endswith`, which need no compiling."""
    return tuple(sorted(words.split(), key=len, reverse=True))


def any_of(words: str | Iterable[str]) -> str:
    """A group that matches the longest of these words. One string is split at its spaces."""
    choices = words.split() if isinstance(words, str) else words
    longest_first = sorted(choices, key=len, reverse=True)
    return f"(?:{'|'.join(map(re.escape, longest_first))})"
