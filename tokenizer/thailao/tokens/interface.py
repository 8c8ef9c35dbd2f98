"""What the Hugging Face adapters need of `Tokenizer`. It hands them out, so they depend on this and not on it."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Protocol, Self, TypeVar

from thailao.scheme.inventory import Language
from thailao.word import Word

_LANGUAGE_NAMES: dict[Language, tuple[str, ...]] = {
    "th": ("th", "tha", "thai", "ไทย", "ภาษาไทย"),
    "lo": ("lo", "lao", "laotian", "ລາວ", "ພາສາລາວ"),
}


class TokenizerInterface(Protocol):
    def __init__(self, **settings: Any) -> None: ...

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self: ...

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path: ...

    @property
    def tokens(self) -> list[str]: ...

    def phonemize(self, text: str, *, lang: Language | None = None) -> list[Word]: ...

    def encode(self, text: str, *, lang: Language | None = None) -> list[int]: ...

    def encode_words(self, words: Iterable[Word]) -> list[int]: ...

    def decode(self, ids: Iterable[int], *, lang: Language | None = None, ctc: bool = False) -> str: ...


_Implementation = TypeVar("_Implementation", bound=type[TokenizerInterface])
_implementation: type[TokenizerInterface]


def implements_tokenizer(cls: _Implementation) -> _Implementation:
    """Marks the class to make when `transformers` builds an adapter from settings or from a saved folder."""
    global _implementation
    _implementation = cls
    return cls


def tokenizer_class() -> type[TokenizerInterface]:
    return _implementation


def language_named(name: str) -> Language | None:
    """Corpora name languages in many ways: lo, lo_la, th-TH, Thai. None for any other language."""
    code = name.strip().lower().replace("-", "_").partition("_")[0]
    for language, names in _LANGUAGE_NAMES.items():
        if code in names:
            return language
    return None
