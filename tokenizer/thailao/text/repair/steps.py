"""The repairs, in the order in which they run."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from thailao.text.letters import (
    CONSONANTS,
    DEPENDENTS,
    FOLLOWING_VOWELS,
    LAO,
    LAO_CONSONANTS,
    LEADING_VOWELS,
    MARKS,
    SILENCERS,
    THAI,
    THAI_CONSONANTS,
    TONE_MARKS,
    VOWEL_MARKS,
)
from thailao.text.repair.strays import convert_strays


class Step(NamedTuple):
    pattern: re.Pattern[str]
    replace: Callable[[re.Match[str]], str]


# So common in Lao that plain replacement pays.
EVERYDAY = (
    ("\u200b", ""),
    ("\u0ecdາ", "ຳ"),
    ("\u0ecd\u0ec9າ", "\u0ec9ຳ"),
    ("ຫນ", "ໜ"),
    ("ຫມ", "ໝ"),
    ("ຫລ", "ຫຼ"),
    ("ຫັຍ", "ຫຍັ"),
)

_ENTITY = "&(?:[A-Za-z][A-Za-z0-9]{1,30}|#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6});"
_INVISIBLE = "\xad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufe00-\ufe0f\ufeff"
_ODD_SPACES = "\xa0\u1680\u2000-\u200a\u202f\u205f\u3000"
_THAI_TOP_MARKS = "\u0e48\u0e49\u0e4a\u0e4b\u0e4c"
# Old fonts kept shifted copies of the marks in the private-use area, and text copied from a PDF still has them.
_WINDOWS_GLYPHS = (
    f"ฐ\u0e34\u0e35\u0e36\u0e37{_THAI_TOP_MARKS * 2}ญ\u0e31\u0e4d\u0e47{_THAI_TOP_MARKS}\u0e38\u0e39\u0e3a"
)
_MAC_GLYPHS = f"\u0e31\u0e34\u0e35\u0e36\u0e37\u0e47{''.join(mark * 3 for mark in _THAI_TOP_MARKS)}\u0e4d"
_PLAIN = (
    {chr(code): plain for code, plain in enumerate(_WINDOWS_GLYPHS, 0xF700)}
    | {chr(code): plain for code, plain in enumerate(_MAC_GLYPHS, 0xF884)}
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width ASCII
    | {"\u2010": "-", "\u2011": "-", "ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"}
)
_COMPOSED = (("\u0e34\u0e4d", "\u0e36"), ("\u0eb4\u0ecd", "\u0eb6"))
_ENDS_DOUBLED = re.compile("(?:[เแโເແໂ].|ถน|ระบ|ต้นก)$")  # แบบ, ถนน, ระบบ: the word has its last letter twice
_REAL_RUNS = re.compile("(?:(?:ยั|ลั|ย่า|ช่า|ทั้|ค|ต้อ|จึ|ถึ|นั่|ຍັ|ລັ|ຢ່າ)[งງ]{3,4}|เออออ)$")  # ยังงง, อย่างงงงวย
_STARTS_DOUBLED = re.compile("ออ[กมดฟสรน]|นนท|กกต|งง|รร|ອອ[ກມດຟສນ]")


def _step(pattern: str, replace: Callable[[re.Match[str]], str]) -> Step:
    return Step(re.compile(pattern), replace)


def _literal(typed: str, canonical: str) -> Step:
    return _step(typed, lambda _: canonical)


def _join_leading_vowels(match: re.Match[str]) -> str:
    return match[1].replace("เ", "แ").replace("ເ", "ແ")


def _unescape(match: re.Match[str]) -> str:
    from html import unescape  # Its table takes longer to load than most texts take to read.

    plain = unescape(match[0])
    return match[0] if plain.endswith(";") and len(plain) > 1 else plain  # &notable; is no entity.


def _restore_am(match: re.Match[str]) -> str:
    return (match[1] or match[2]) + "ำ"


def _move_tone(match: re.Match[str]) -> str:
    return match[1] + match[3] + match[2]


@lru_cache(maxsize=1024)
def _order(signs: str) -> str:
    """The marks and vowels after one consonant: each once, in Unicode's order, with the last tone mark typed."""
    tone = [sign for sign in signs if sign in TONE_MARKS][-1:]
    marks = "".join(
        sorted({*tone, *(sign for sign in signs if sign in MARKS and sign not in TONE_MARKS)}, key=MARKS.index)
    )
    vowels = "".join(dict.fromkeys(sign for sign in signs if sign in FOLLOWING_VOWELS))
    for nikhahit, aa, am in ("\u0e4dาำ", "\u0ecdາຳ"):
        if am in vowels or (nikhahit in marks and aa in vowels):
            marks, vowels = marks.replace(nikhahit, ""), "".join(dict.fromkeys(vowels.replace(aa, am)))
    for parts, whole in _COMPOSED:
        marks = marks.replace(parts, whole)
    if signs[-1] in SILENCERS and marks.endswith(signs[-1]):
        return marks[:-1] + vowels + marks[-1]
    return marks + vowels


def _shorten_stretch(match: re.Match[str]) -> str:
    """มากกกก becomes มาก, but three letters can also be two words that meet: แบบบ้าน, ขอออก."""
    text, letter, run = match.string, match[1], match[0]
    before = text[max(match.start() - 4, 0) : match.start()]
    after = text[match.end() : match.end() + 1] or " "
    if not before or before[-1] not in CONSONANTS + DEPENDENTS + LEADING_VOWELS:
        return letter * 2 if letter in "งງ" and after not in DEPENDENTS + "ว" else run  # สสส is an abbreviation.
    if run + after in ("ททท.", "สสส.") or _REAL_RUNS.search(text[max(match.start() - 5, 0) : match.end()]):
        return run
    ending = 2 if _ENDS_DOUBLED.search(before + letter) else 1
    if after in DEPENDENTS:
        return run if len(run) == 3 else letter * (ending + 1)
    if after not in CONSONANTS:
        return letter * ending
    if _STARTS_DOUBLED.match(letter * 2 + after):
        return run[: ending + 2]
    if len(run) == 3 and (ending == 2 or before[-1] in CONSONANTS):
        return run
    return letter * (ending + (letter + after in ("กว", "ກວ")))


EVERYDAY_STEPS = tuple(_literal(*pair) for pair in EVERYDAY)
# A pattern that starts with a rare character, and looks behind only then, is many times faster.
OTHER_STEPS = (
    _step(_ENTITY, _unescape),
    _literal(f"[{_INVISIBLE}]+", ""),
    _literal(f"[{_ODD_SPACES}]", " "),
    _step(f"[{''.join(_PLAIN)}]", lambda match: _PLAIN[match[0]]),
    _step("[A-Za-z][\u0300-\u036f]{1,3}", lambda match: unicodedata.normalize("NFC", match[0])),
    # A PDF draws ำ as a ring and า, and the ring comes out as a space: ท างาน, น้ า, น ้า.
    _literal(f" (?<=[{THAI_CONSONANTS}] )า| (?<=[{THAI_CONSONANTS}][\u0e48\u0e49] )า", "ำ"),
    _step(" (?:(?<=น )(?<!หน )|(?<=ซ ))(\u0e49)า(?!ย)| (?<=ต )(\u0e48)า(?![งย])", _restore_am),
    _literal(f" (?<=[{CONSONANTS}{MARKS}] ) *+(?=[{MARKS}ำຳ])", ""),
    _literal("ๅ(?<![ฤฦ]ๅ)ๅ*", "า"),
    _literal("า(?<=[ฤฦ]า)า*", "ๅ"),
    _step(f"(?<![{THAI}{LAO}])(?:[{THAI}]++[{LAO}]|[{LAO}]++[{THAI}])[{THAI}{LAO}]*", convert_strays),
    _step(f"([{LEADING_VOWELS}])(?:(?<=[เแ])[เแ]+|(?<=[ເແ])[ເແ]+|\\1+)", _join_leading_vowels),
    _literal("ຫູ(?=[\u0ec8\u0ec9]?[າຳຽ\u0eb1\u0eb4-\u0eb7\u0ebb])", "ຫຼ"),  # The two marks look alike.
    _step(f"[{DEPENDENTS}](?<=[{CONSONANTS}].)[{DEPENDENTS}]+", lambda match: _order(match[0])),
    # A tone mark on the first letter of a two-letter onset: ຫ້ນາ, ໃຫ່ຍ, ກ້ວາງ.
    _step(f"(ຫ)(?<![ເແໂໃໄ].)([{TONE_MARKS}])([ງຍນມລວ])(?=[{VOWEL_MARKS}າຳ])", _move_tone),
    _step(f"(ໃຫ)(\u0ec8)([ຍມ])(?![{DEPENDENTS}])", _move_tone),
    _step(
        f"([\u0ec8-\u0ecb])(ວ)(?=າ)(?<=[{LAO_CONSONANTS}]..)(?<!ບ..)(?<![ເແໂໃໄ]...)", lambda match: match[2] + match[1]
    ),
    _literal(f"ຮ(?<=[ຝພຄປ]ຮ)(?<![ເແໂໃໄາ]..)(?=[{DEPENDENTS}])", "ຣ"),  # These look alike too: ພຮະ.
    *EVERYDAY_STEPS,
    _step(f"([{CONSONANTS}])\\1{{2,}}", _shorten_stretch),
)
