"""Numbers joined by signs: dates, times, ranges, scores, fractions and codes."""

import re
from functools import lru_cache
from typing import Literal

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern
from thailao.text.spoken.numbers import GUESSED, LIKELY, SURE, Said, cardinal, digit_by_digit, say_number
from thailao.text.spoken.words import WORDS

# What the words around an expression say that it is.
Cue = Literal["", "time", "duration", "score", "code", "address", "date", "sum"]

TIME = Pattern(r"([01]?\d|2[0-4])[:.h]([0-5]\d)(?:[:.]([0-5]\d))?")
_DAY, _MONTH = r"(?P<day>0?[1-9]|[12]\d|3[01])", "(?P<month>0?[1-9]|1[0-2])"
_DATES = (
    Pattern(rf"{_DAY}(?P<mark>[-/.]){_MONTH}(?P=mark)(?P<year>[12]\d\d\d|(?<=/)\d\d)"),
    Pattern(rf"(?P<year>[12]\d\d\d)(?P<mark>[-/.]){_MONTH}(?P=mark){_DAY}"),
    Pattern(rf"{_MONTH}/{_DAY}/(?P<year>[12]\d\d\d)"),  # only where the day cannot come first
)
_DAY_AND_MONTH = Pattern(f"{_DAY}/{_MONTH}(?P<year>)")
_CODE = Pattern(r"\d+(?:-\d+){2,}|0\d+-\d{3,}")
_FEWEST_CODE_DIGITS = 8


@lru_cache(maxsize=1 << 12)
def say_expression(written: str, cue: Cue, language: Language) -> Said:
    """`written` has ASCII digits, no spaces, and - for every dash."""
    if cue == "code" and re.fullmatch(r"[\d-]{3,}", written):
        return Said(digit_by_digit(written, language), LIKELY)
    if written.isdecimal():
        is_padded = cue == "date" and len(written) == 2
        return say_number(str(int(written)) if is_padded else written, language)
    for pattern in (*_DATES, _DAY_AND_MONTH) if cue == "date" else _DATES:
        if match := pattern.fullmatch(written):
            return _date(match, language)
    if _CODE.fullmatch(written) and sum(map(str.isdecimal, written)) >= _FEWEST_CODE_DIGITS:
        return Said(digit_by_digit(written, language), SURE if written[0] == "0" else LIKELY)
    if "-" in written:
        return _dashed(written.split("-"), cue, language)
    if (match := TIME.fullmatch(written)) and (cue == "time" or "." not in written) and cue != "score":
        return _time(match, cue, language)
    parts = re.split("([:/x×*h])", written)
    return _joined(parts, cue, language) if len(parts) > 1 else say_number(written, language)


def _date(match: re.Match[str], language: Language) -> Said:
    words = [cardinal(int(match["day"]), language), WORDS[language].months[int(match["month"]) - 1]]
    if match["year"]:
        words.append(say_number(match["year"], language).words)
    return Said(" ".join(words), LIKELY)


def _time(match: re.Match[str], cue: Cue, language: Language) -> Said:
    names = ("minute", "second") if cue == "duration" and not match[3] else ("hour", "minute", "second")
    words = [
        f"{cardinal(int(count), language)} {WORDS[language].terms[name]}"
        for count, name in zip(match.groups("0"), names, strict=False)
        if int(count) or name == names[0]
    ]
    return Said(" ".join(words), 0.9 if cue == "time" else 0.7)


def _dashed(parts: list[str], cue: Cue, language: Language) -> Said:
    terms = WORDS[language].terms
    said = [say_expression(part, cue, language) for part in parts]
    link, confidence = f" {terms['to']} ", LIKELY
    if cue == "sum":
        link = f" {terms['minus']} "
    elif len(parts) > 2:
        link, confidence = " ", GUESSED
    elif all(part.isdecimal() and len(part) <= 3 for part in parts):
        first, second = map(int, parts)
        if cue == "score" or (first >= second and cue not in ("date", "time")):  # Other ranges go up.
            link, confidence = f" {terms['per']} ", LIKELY if cue == "score" else GUESSED
    return Said(link.join(each.words for each in said), min(confidence, *(each.confidence for each in said)))


def _joined(parts: list[str], cue: Cue, language: Language) -> Said:
    terms, signs = WORDS[language].terms, WORDS[language].signs
    is_small = len(parts) == 3 and all(part.isdecimal() and len(part) <= 3 for part in parts[::2])
    is_fraction = is_small and cue != "address" and int(parts[0]) < int(parts[2]) <= 100
    is_mark = is_small and parts[2] in ("5", "10", "100") and (cue == "score" or parts[0] == parts[2] == "10")
    slash = "out_of" if is_mark else "over" if is_fraction else "slash"
    links = {":": terms["per"], "/": terms[slash], "h": terms["hour"]}
    words = [
        links.get(part, signs["×"]) if at % 2 else say_number(part, language).words for at, part in enumerate(parts)
    ]
    return Said(" ".join(words), 0.75)
