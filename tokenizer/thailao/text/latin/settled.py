"""Brands, names and loans whose Thai or Lao form is settled, and is seldom what their English sounds would give."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from thailao.scheme.inventory import Language


def settled_forms() -> Iterator[tuple[str, Language, str]]:
    """Each Latin word in lower case, a language, and the word as that language writes it."""
    for line in Path(__file__).with_name("settled.tsv").read_text(encoding="utf-8").splitlines():
        if line.startswith("#"):
            continue
        words, *forms = line.split("\t")
        for word in words.split():
            for form in forms:
                yield word, "th" if form < "\u0e80" else "lo", form


@cache
def settled_words() -> frozenset[str]:
    return frozenset(word for word, _, _ in settled_forms())
