"""Latin words as a Thai or Lao speaker says them. All but the names of letters are guesses."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from thailao.scheme.inventory import Language
from thailao.text.latin.acronyms import by_letters, has_vowel, is_acronym, looks_like_acronym
from thailao.text.latin.dictionary import compile_english, look_up, look_up_settled
from thailao.text.latin.loans import as_lao, as_thai
from thailao.text.latin.sounding import sound_out
from thailao.text.patterns import Pattern

__all__ = ["compile_english", "read_latin"]

Reading = tuple[str, Literal["english", "letter"], float]

# Words with a settled sound, given as a reading. Those that a Thai spelling can give are in settled.tsv.
_SETTLED = {
    "ok": "oee1keaa1", "okay": "oee1keaa1", "covid": "koee1wit5", "facebook": "feaas3bbuk3", "youtube": "juu1tuup3",
    "wifi": "waai1faai1", "tiktok": "dik3dok3", "line": "laai1", "online": "oon1laai1", "internet": "in1tee1neat5",
    "iphone": "ai1foeen1", "ipad": "ai1paeet5", "instagram": "in1sa5daa1graeem1", "app": "aep3", "web": "weap3",
    "asean": "aa1siian4", "fifa": "fii1faa4", "nasa": "naa1saa4", "lao": "laau1", "laos": "laau1", "the": "dde5",
    "vs": "wii1eas3", "mr": "mis3dee4", "mrs": "mis3sis5", "dr": "ddok3dee4", "st": "sean3", "london": "loon1ddoon1",
    "wi": "waai1", "fi": "faai1",
}  # fmt: skip
_NO_ACCENT = str.maketrans({"’": "'", "ß": "ss", "æ": "ae", "Æ": "Ae", "œ": "oe", "Œ": "Oe", "þ": "th", "Þ": "Th"})
_NO_ACCENT |= dict(zip(map(ord, "øØđĐðÐłŁı"), "oOdDdDlLi", strict=True))
_PARTS = re.compile("[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_LAUGHTER = Pattern("a?(?:ha){2,}h?|(?:he){2,}|(?:hi){2,}")
_LAUGHS = {"ha": "haa4", "he": "hi5", "hi": "hi5"}
_LONGEST_WORD = 64
_LONGEST_ACRONYM = 5
_LETTERS = 0.9
_SETTLED_WORD = 0.8
_GUESSED_LETTERS = 0.6
_LISTED = 0.5
_SOUNDED_OUT = 0.25


@lru_cache(maxsize=1 << 16)
def read_latin(word: str, language: Language) -> Reading | None:
    """Its reading, source and confidence. None if it is no word: too long, or with letters that have no value here."""
    if len(word) > _LONGEST_WORD:
        return None
    if not word.isascii():
        word = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", word.translate(_NO_ACCENT)))
    word = word.removesuffix("'s").removesuffix("'S")
    if not (word.isascii() and word.replace("'", "").isalpha()):
        return None
    if language == "lo" and (reading := look_up_settled(word.lower(), language)):
        return reading, "english", _SETTLED_WORD
    read = _read(word)
    return read if language == "th" else (as_lao(read[0]), read[1], read[2])


def _read(word: str) -> Reading:
    lower = word.lower()
    if len(word) > 2 and word[-1] == "s" and word[:-1].isupper():
        return _read(word[:-1])  # A plural's s is not heard: CDs.
    if is_acronym(word):
        return by_letters(word), "letter", _LETTERS
    if reading := _settled(lower):
        return reading, "english", _SETTLED_WORD
    if lower.count("h") > 1 and _LAUGHTER.fullmatch(lower):
        laugh = lower.removeprefix("a")[:2]
        return _LAUGHS[laugh] * lower.count(laugh), "english", _LISTED
    reading = look_up(lower)
    if not has_vowel(word) or (len(word) <= _LONGEST_ACRONYM and reading == by_letters(word)):
        return by_letters(word), "letter", _LETTERS
    if reading:
        return reading, "english", _LISTED
    parts = _PARTS.findall(word.replace("'", ""))
    if len(parts) > 1:
        read = [_read(part) for part in parts]
        return "".join(part[0] for part in read), "english", min(_LISTED, *(part[2] for part in read))
    if looks_like_acronym(word):
        return by_letters(word), "letter", _LETTERS if word.isupper() else _GUESSED_LETTERS
    return _unlisted(parts[0].lower())


def _settled(word: str) -> str | None:
    return _SETTLED.get(word) or look_up_settled(word, "th")


def _unlisted(word: str) -> Reading:
    for cut in range(len(word) - 4, 3, -1):  # two words run together
        tail = _settled(word[cut:]) or look_up(word[cut:])
        head = tail and (_settled(word[:cut]) or look_up(word[:cut]))
        if head and tail:
            return head + tail, "english", _SOUNDED_OUT
    reading = as_thai(sound_out(word), word)
    return (reading, "english", _SOUNDED_OUT) if reading else (by_letters(word), "letter", _LETTERS)
