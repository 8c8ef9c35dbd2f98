"""One written number in words."""

import re
from functools import lru_cache
from typing import NamedTuple

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern
from thailao.text.spoken.words import WORDS

SURE, LIKELY, GUESSED = 0.98, 0.85, 0.6

_MOST_PLAIN_DIGITS = 12  # A longer run with no separators is a code, such as a citizen's number.
_FEWEST_CODE_DIGITS = 6  # An amount this long is nearly always round, or has separators.
_MOST_GROUPED_DIGITS = 24
_COMMA_GROUPS = Pattern(r"(?!0)(\d{1,3}(?:,\d{3})+)(?:\.(\d+))?")
_DOT_GROUPS = Pattern(r"(?!0)(\d{1,3}(?:\.\d{3})+)(?:,(\d+))?")
_SMALL_PLACES = ((1000, "thousand"), (100, "hundred"))
# Lao counts ten thousands as thousands: 20,000 is ຊາວພັນ.
_PLACES: dict[Language, tuple[tuple[int, str], ...]] = {
    "th": ((10**6, "million"), (10**5, "hundred_thousand"), (10**4, "ten_thousand"), *_SMALL_PLACES),
    "lo": ((10**9, "billion"), (10**6, "million"), (10**5, "hundred_thousand"), *_SMALL_PLACES),
}


class Said(NamedTuple):
    words: str
    confidence: float


@lru_cache(maxsize=1 << 12)
def cardinal(number: int, language: Language) -> str:
    digits, terms = WORDS[language].digits, WORDS[language].terms
    words: list[str] = []
    for place, name in _PLACES[language]:
        count, number = divmod(number, place)
        if count:
            words += cardinal(count, language), terms[name]
    tens, ones = divmod(number, 10)
    if tens:
        words.append(terms["twenty"] if tens == 2 else terms["ten"] if tens == 1 else f"{digits[tens]} {terms['ten']}")
    if ones or not words:
        words.append(terms["final_one"] if ones == 1 and words else digits[ones])
    return " ".join(words)


def in_ascii(written: str) -> str:
    """With Arabic digits for Thai and Lao ones."""
    return written if written.isascii() else re.sub(r"\d", lambda digit: str(int(digit[0])), written)


def digit_by_digit(written: str, language: Language) -> str:
    digits = WORDS[language].digits
    return " ".join(digits[int(each)] for each in written if each.isdecimal())


def say_number(written: str, language: Language) -> Said:
    """ASCII digits, with any dots and commas between them."""
    if written.isdecimal():
        if len(written) > _MOST_PLAIN_DIGITS or (written[0] == "0" and len(written) > 1):
            return Said(digit_by_digit(written, language), LIKELY)
        may_be_code = len(written) >= _FEWEST_CODE_DIGITS and not written.endswith("00")
        return Said(cardinal(int(written), language), GUESSED if may_be_code else SURE)
    if match := _COMMA_GROUPS.fullmatch(written):
        return _decimal(match[1], match[2], language, SURE)
    # Lao also writes numbers the French way: 20.000 and 2,5. Thai never does, unless nothing else fits.
    if (match := _DOT_GROUPS.fullmatch(written)) and (language == "lo" or written.count(".") > 1):
        return _decimal(match[1], match[2], language, SURE if match[1].endswith("00") else GUESSED)
    parts = re.split("[.,]", written)
    if len(parts) == 2 and ("." in written or language == "lo"):
        return _decimal(parts[0], parts[1], language, SURE if "." in written else LIKELY)
    if "," in written:  # a list with no spaces
        return Said(" ".join(say_number(part, language).words for part in written.split(",")), GUESSED)
    point = WORDS[language].terms["point"]  # a version, a clause or an address
    return Said(f" {point} ".join(say_number(part, language).words for part in parts), LIKELY)


def _decimal(whole: str, fraction: str | None, language: Language, confidence: float) -> Said:
    whole = whole.replace(",", "").replace(".", "") or "0"
    words = digit_by_digit(whole, language) if len(whole) > _MOST_GROUPED_DIGITS else cardinal(int(whole), language)
    if fraction:
        words = f"{words} {WORDS[language].terms['point']} {digit_by_digit(fraction, language)}"
    return Said(words, confidence)
