"""The currencies and units that stand around a number."""

import re
from collections import defaultdict

from thailao.scheme.inventory import Language
from thailao.text.letters import DEPENDENTS
from thailao.text.patterns import Pattern
from thailao.text.spoken.forms import ends_word
from thailao.text.spoken.numbers import GUESSED, LIKELY, SURE, Said, cardinal, say_number
from thailao.text.spoken.words import WORDS

_CURRENCIES = tuple(sorted(WORDS["th"].currencies, key=len, reverse=True))
_CURRENCY_NAMES = (*(name for each in WORDS.values() for name in each.currencies.values()), "เหรียญ")
_SCALES = {"k": "thousand", "m": "million", "b": "billion"}
_SCALE_WORDS = {"th": "สิบ|ร้อย|พัน|หมื่น|แสน|ล้าน", "lo": "ພັນ|ໝື່ນ|ແສນ|ລ້ານ|ຕື້"}
_SCALE = {
    language: Pattern(f" ?(?:((?:{words})+)(?![{DEPENDENTS}ธ])|([kKmMB]|[mb]illion|bn)(?![A-Za-z]))")
    for language, words in _SCALE_WORDS.items()
}
_UNITS_BY_START: dict[str, list[str]] = defaultdict(list)
for _unit in sorted(WORDS["th"].units, key=len, reverse=True):
    _UNITS_BY_START[_unit[0]].append(_unit)
# 5 ม.ค. and 9 ม.3 are no lengths, nor is 5 ก.ย a weight.
_REST_OF_ABBREVIATION = Pattern(r"[ก-ฮກ-ຮ]\.|[ก-ฮ](?![ก-๎])|\d")
_NO_UNIT = Pattern(r" ?\d|[ก-๎]")  # ม 6, มเหสี
_REST_OF_WORD = Pattern(r"[A-Za-z\d]|-[A-Za-z]|'[a-z]")
_NETWORK = Pattern("เน็ต|เนต|สัญญาณ|ซิม|มือถือ|เครือข่าย|ເນັດ|ສັນຍານ|ຊິມ|(?i:wifi|ais|dtac|true|lte)")
_INCHES = Pattern("[\"”″]|''")
_SIZED = Pattern("จอ|ขนาด|ล้อ|ทีวี|ยาว|กว้าง|สูง|อก|เอว|แม็ก|ຈໍ|ຂະໜາດ|ຍາວ|ກວ້າງ|TV")
_SUFFIX = Pattern(r"(?:(st|nd|rd|th)|['’]?s)(?![A-Za-z])")
_SATANG = Pattern(r"([\d,]+)\.(\d\d)")
_BAHT = Pattern(r" ?(?:บาท|฿|บ\.|บ(?![ก-๎])|THB)")


def currency_before(before: str) -> str:
    """The currency sign or code that ends this text, with any space after it."""
    trimmed = before.removesuffix(" ")
    if not trimmed.endswith(_CURRENCIES):
        return ""
    sign = next(each for each in _CURRENCIES if trimmed.endswith(each))
    start = len(trimmed) - len(sign)
    return "" if sign.isalpha() and re.match("[A-Za-z]", before[start - 1 : start]) else before[start:]


def say_money(text: str, end: int, written: str, number: Said, sign: str, language: Language) -> tuple[int, Said]:
    """A currency that is written first is said last, after any ล้าน: $2 ล้าน."""
    words = WORDS[language]
    said, name = number.words, words.currencies[sign]
    if scale := _SCALE[language].match(text, end):
        named = (
            re.findall(_SCALE_WORDS[language], scale[1]) if scale[1] else [words.terms[_SCALES[scale[2][0].lower()]]]
        )
        said, end = " ".join([said, *named]), scale.end()
    elif name == "บาท" and (amount := _SATANG.fullmatch(written)):
        return baht.end() if (baht := _BAHT.match(text, end)) else end, _say_baht(amount)
    is_named = text.startswith(_CURRENCY_NAMES, end + text.startswith(" ", end))
    return end, Said(said if is_named else f"{said} {name}", number.confidence)


def say_measure(text: str, end: int, written: str, number: Said, language: Language) -> tuple[int, Said]:
    """The number with the unit or ending that follows it, if any."""
    if (
        "." in written
        and language == "th"
        and (amount := _SATANG.fullmatch(written))
        and (baht := _BAHT.match(text, end))
    ):
        return baht.end(), _say_baht(amount)
    start = end + text.startswith(" ", end)
    unit = unit_at(text, start)
    if unit == "g" and written in ("3", "4", "5") and _NETWORK.search(text, max(end - 40, 0), end + 40):
        return end, number
    if unit:
        is_initial = len(unit.rstrip(".")) == 1 and unit[0].isalpha()
        confidence = min(number.confidence, LIKELY if is_initial else SURE)
        return start + len(unit), Said(f"{number.words} {WORDS[language].units[unit]}", confidence)
    if (mark := _INCHES.match(text, end)) and not _is_quoted(text, end):
        return mark.end(), Said(f"{number.words} {WORDS[language].terms['inch']}", GUESSED)
    if suffix := _SUFFIX.match(text, end):  # 2nd, 1980s
        ordinal = f"{WORDS[language].terms['ordinal']} " if suffix[1] else ""
        return suffix.end(), Said(ordinal + number.words, GUESSED)
    return end, number


def unit_at(text: str, start: int) -> str:
    """The unit that is written here, or ""."""
    for unit in _UNITS_BY_START.get(text[start : start + 1], ()):
        if text.startswith(unit, start) and _ends_here(unit, text, start + len(unit)):
            return unit
    return ""


def _ends_here(unit: str, text: str, end: int) -> bool:
    if unit[-1] == ".":
        return not _REST_OF_ABBREVIATION.match(text, end)
    if unit[-1].isalpha() and "ก" <= unit[-1] <= "ໟ":
        if unit in "มน" and _NO_UNIT.match(text, end):
            return False
        return not text.startswith(".", end) and ends_word.match(text, end) is not None
    return not (unit[-1].isalnum() and _REST_OF_WORD.match(text, end)) and not text[end : end + 1].isdecimal()


def _is_quoted(text: str, end: int) -> bool:
    """Whether a quotation mark here may close a quotation. Its start can be on an earlier line."""
    before = text[max(end - 500, 0) : end]
    return "“" in before or "''" in before or before.count('"') % 2 == 1 or not _SIZED.search(before[-24:])


def _say_baht(amount: re.Match[str]) -> Said:
    baht, satang = say_number(amount[1], "th").words, int(amount[2])
    small = f"{cardinal(satang, 'th')} {WORDS['th'].terms['satang']}"
    return Said(f"{baht} บาท" if not satang else small if amount[1] == "0" else f"{baht} บาท {small}", LIKELY)
