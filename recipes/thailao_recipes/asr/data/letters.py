"""Native script in the form that is trained on and scored: as spoken, with every mark, and no spaces or punctuation."""

import unicodedata
from functools import cache, lru_cache
from typing import Any

from thailao.reader import Reader
from thailao.scheme.inventory import Language

_UROMAN_CODES = {"th": "tha", "lo": "lao"}


@cache
def quiet_reader(lang: Language | None) -> Reader:
    """For a recognizer's own output and for transcripts that `prepare` has already checked."""
    return Reader(lang=lang, unreadable="ignore")


@lru_cache(maxsize=1 << 16)
def native_letters(text: str, lang: Language) -> str:
    """Numbers are written out and Unicode is repaired, so that two spellings of one utterance agree."""
    spoken = "".join(word.spoken or word.text for word in quiet_reader(lang).words(text))
    return "".join(letter for letter in spoken.lower() if unicodedata.category(letter)[0] in "LMN")


@lru_cache(maxsize=1 << 16)
def uroman_letters(letters: str, lang: Language) -> str:
    romanized = _uroman().romanize_string(letters, lcode=_UROMAN_CODES[lang])
    return "".join(letter for letter in romanized.lower() if "a" <= letter <= "z")


@cache
def _uroman() -> Any:
    import uroman

    return uroman.Uroman()
