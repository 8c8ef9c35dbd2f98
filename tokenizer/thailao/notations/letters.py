"""Systems that convert letters and not sounds: ISO 11940, LaoScript and uroman."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache
from importlib import import_module
from types import ModuleType
from typing import Any

from thailao.errors import ThaiLaoError
from thailao.languages import speller_of
from thailao.notations.notation import Notation, SymbolTable, pairs
from thailao.scheme.inventory import Language
from thailao.scheme.romanization import syllables_of
from thailao.scheme.syllable import Spelled
from thailao.word import Word

_KEYS = pairs(
    "ກ=k ຂ=hk ຄ=kh ງ=ng ຈ=j ສ=s ຊ=x ຍ=ny ດ=d ຕ=t ຖ=ht ທ=th ນ=n ບ=b ປ=p ຜ=hp ຝ=hf ພ=ph ຟ=f ມ=m ຢ=y ຣ=r ລ=l ວ=v ຫ=hh "
    "ອ= ຮ=h ໜ=hn ໝ=hm \u0ebc=rr ຫງ=hng ຫຍ=hny ຫນ=nh ຫມ=mh ຫຼ=hl ຫລ=lh ຫຣ=hr ຫວ=hw"
)
_KEY = re.compile("|".join(sorted(_KEYS, key=len, reverse=True)))
_LAOSCRIPT = SymbolTable(
    {},
    pairs("aa=aa ii=ii eo=ue eoo=eu uu=uu ea=e eaa=ee ae=ea aee=ae oe=o oee=oo o=o` oo=oh e=oe ee=er")
    | pairs("ia=ia` iia=ia eoa=eua` eooa=eua ua=ua` uua=ua"),
    pairs("i=y u=w"),
    pairs("oe+=o` o+=o a+u=ao a+i=ay` a+m=am`"),
)
_LAOSCRIPT_SIGNS = pairs("ໄ=ai ໃ=ay ຳ=am")
_TONE_MARKS = "\u0ec8\u0ec9\u0eca\u0ecb"
_SILENCED = re.compile("(.)\u0ecc")


class Transliteration(Notation):
    """Converts a word's letters. A number or an abbreviation is converted as it is said."""

    def __init__(self, name: str, title: str, converters: Mapping[Language, Callable[[str], str]]) -> None:
        writers = {language: _of_letters(convert) for language, convert in converters.items()}
        super().__init__(name, title, writers, uses_letters=True)

    def write_word(self, word: Word, *, toned: bool = True) -> str:
        if word.source == "romanized":
            raise ThaiLaoError(f"The notation {self.name} converts Thai or Lao letters, which romanized text lacks.")
        whole = Spelled(word.syllables[0], word.spoken, "", None)
        return self.write_syllable(whole, self.language_for(word.language), toned=toned)


def iso11940(letters: str) -> str:
    return str(_library("pythainlp.transliterate.iso_11940", "iso11940").transliterate(letters))


@lru_cache(maxsize=1 << 16)
def uroman(letters: str) -> str:
    return str(_uroman().romanize_string(letters))


@lru_cache(maxsize=1 << 16)
def laoscript(letters: str) -> str:
    """The keys that type these letters, a syllable at a time. Any other characters stay as they are."""
    return re.sub("[\u0e81-\u0edf]+", lambda run: " ".join(_typed_syllables(run[0])), letters)


def _typed_syllables(letters: str) -> Iterator[str]:
    speller = speller_of("lo")
    for guess in speller.guess(letters):
        spelling = speller.align(guess.letters, syllables_of(guess.reading, "lo")) if guess.reading else ()
        yield from map(_typed, spelling) if spelling else (_keys_of(guess.letters),)


def _typed(spelled: Spelled) -> str:
    syllable, letters = spelled.syllable, spelled.letters
    onset = (
        _keys_of(spelled.initial.removesuffix("ວ")) + "w"
        if syllable.onset in ("gw", "kw")
        else _keys_of(spelled.initial)
    )
    signs = (keys for sign, keys in _LAOSCRIPT_SIGNS.items() if sign in letters)
    rime = next(signs, None) or _LAOSCRIPT.rime(syllable.vowel, syllable.coda)
    silenced = "".join(f"{_keys_of(letter)}%" for letter in _SILENCED.findall(letters))
    tone = "".join(str(number) for number, mark in enumerate(_TONE_MARKS, 1) if mark in letters)
    return onset + rime + silenced + tone


def _keys_of(consonants: str) -> str:
    return _KEY.sub(lambda match: _KEYS[match[0]], consonants)


def _of_letters(convert: Callable[[str], str]) -> Callable[[Spelled], str]:
    return lambda spelled: convert(spelled.letters)


@cache
def _uroman() -> Any:
    return _library("uroman", "uroman").Uroman()


@cache
def _library(module: str, notation: str) -> ModuleType:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        message = f"The notation {notation} needs {error.name}: install it with pip install 'thailao[notations]'."
        raise ThaiLaoError(message) from None
