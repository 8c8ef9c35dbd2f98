"""One phonemic alphabet with tones, and one set of token IDs, for Thai and Lao."""

from importlib import import_module
from types import ModuleType

from thailao import moves  # noqa: F401  First, since it watches the imports that follow.
from thailao.api import phonemize, romanize
from thailao.errors import ThaiLaoError, UnreadableError, UnreadableWarning
from thailao.lexicon import Lexicon
from thailao.scheme import Syllable
from thailao.tokens import Tokenizer
from thailao.version import VERSION
from thailao.word import Word

__version__ = VERSION
__all__ = [
    "Lexicon",
    "Syllable",
    "ThaiLaoError",
    "Tokenizer",
    "UnreadableError",
    "UnreadableWarning",
    "Word",
    "phonemize",
    "romanize",
]


def __getattr__(name: str) -> ModuleType:
    """`thailao.notations` loads on first use, which keeps `import thailao` quick."""
    if name == "notations":
        return import_module("thailao.notations")
    raise AttributeError(f"module 'thailao' has no attribute {name!r}")
