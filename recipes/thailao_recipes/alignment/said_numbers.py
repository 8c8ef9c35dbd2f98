"""The other ways in which people say a written number or time."""

import re

from thailao.scheme.inventory import Language
from thailao.text.spoken.numbers import cardinal, digit_by_digit, say_number
from thailao.text.spoken.words import WORDS

_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")
_GROUPED = re.compile(r"\d{1,3}(?:[.,]\d{3})+")
_TIME = re.compile(r"(?<!\d)([01]?\d|2[0-4])[:.h]([0-5]\d)(?![\d:])")
_LONGEST_CARDINAL = 12  # digits
_HALF = {"th": "ครึ่ง", "lo": "ເຄິ່ງ"}


def other_numbers(written: str, spoken: str, lang: Language) -> list[str]:
    """Other words for `written`, which the reader gave as `spoken`. Any unit or currency in `spoken` stays."""
    written = re.sub(r"\d", lambda digit: str(int(digit[0])), written)
    written = re.sub(r"(?<=\d) (?=\d{3}(?!\d))", "", written)
    spoken = spoken.replace(" ", "")
    others = []
    numbers = _NUMBER.findall(written)
    for number in numbers:
        ways = [way.replace(" ", "") for way in _ways_to_say(number, lang)]
        if taken := max((way for way in ways if way in spoken), key=len, default=""):
            others += [spoken.replace(taken, way, 1) for way in ways]
    if len(numbers) > 1:  # a date, a score or a code, with its signs unsaid
        others.append(" ".join(_ways_to_say(number, lang)[-1] for number in numbers))
        others.append(digit_by_digit(written, lang))
    times = _TIME.findall(written)
    if len(times) == 1:
        others += _ways_to_tell(int(times[0][0]), int(times[0][1]), lang)
    return [other for other in dict.fromkeys(others) if other.replace(" ", "") != spoken]


def _ways_to_say(number: str, lang: Language) -> list[str]:
    """The plainest way comes last."""
    digits = WORDS[lang].digits
    terms = WORDS[lang].terms
    one_by_one = digit_by_digit(number, lang)
    ways = [one_by_one]
    if lang == "th":
        ways.append(one_by_one.replace(digits[2], "โท"))  # on the telephone
    whole = say_number(number, lang).words
    if _GROUPED.fullmatch(number):
        ways.append(whole)
        number = re.sub("[.,]", "", number)
    if number.isdecimal() and len(number) <= _LONGEST_CARDINAL:
        value = int(number)
        whole = cardinal(value, lang)
        if len(number) == 4:  # a year in halves
            ways.append(f"{say_number(number[:2], lang).words} {say_number(number[2:], lang).words}")
        if value > 100 and value % 100 == 1:
            ways.append(whole.removesuffix(terms["final_one"]) + digits[1])
        if lang == "lo" and 10_000 <= value < 100_000:
            count, rest = divmod(value, 10_000)
            ways.append(f"{digits[count]} {terms['ten_thousand']} {cardinal(rest, lang) if rest else ''}")
            ways.append(ways[-1].removeprefix(digits[1]))
    elif match := re.fullmatch(r"(\d{1,9})[.,](\d{1,2})", number):
        ways.append(f"{cardinal(int(match[1]), lang)} {terms['point']} {cardinal(int(match[2]), lang)}")
    first, _, rest_of_words = whole.partition(" ")
    if first == digits[1] and rest_of_words and not rest_of_words.startswith(terms["point"]):
        ways.append(rest_of_words)  # a hundred, not one hundred
        if " " not in rest_of_words:
            ways.append(f"{rest_of_words} {first}")
    return [*ways, whole]


def _ways_to_tell(hour: int, minute: int, lang: Language) -> list[str]:
    terms = WORDS[lang].terms
    count = cardinal(minute, lang)
    minutes = [count, f"{count} {terms['minute']}"] if minute else [""]
    if minute == 30:
        minutes.append(_HALF[lang])
    hours = [f"{cardinal(hour, lang)} {terms['hour']}", *(_thai_hours(hour) if lang == "th" else _lao_hours(hour))]
    ways = [f"{said_hour} {said_minute}".strip() for said_hour in hours for said_minute in minutes]
    return [*ways, f"{cardinal(hour, lang)} {count}"] if minute else ways


def _thai_hours(hour: int) -> list[str]:
    """Everyday Thai counts the hours of each quarter of the day anew."""
    of_twelve = cardinal(hour % 12, "th")
    if hour % 24 == 0:
        return ["เที่ยงคืน"]
    if hour < 6:
        return [f"ตี {of_twelve}"]
    if hour < 12:
        return [f"{of_twelve} โมง", f"{of_twelve} โมง เช้า"]
    if hour == 12:
        return ["เที่ยง"]
    if hour == 13:
        return ["บ่าย โมง"]
    if hour < 19:
        return [f"บ่าย {of_twelve}", f"บ่าย {of_twelve} โมง", f"{of_twelve} โมง", f"{of_twelve} โมง เย็น"]
    return [f"{cardinal(hour - 18, 'th')} ทุ่ม", *(["ทุ่ม"] if hour == 19 else [])]


def _lao_hours(hour: int) -> list[str]:
    of_twelve = f"{cardinal(hour % 12 or 12, 'lo')} ໂມງ"
    if hour % 12 == 0:
        return [of_twelve, "ທ່ຽງ" if hour == 12 else "ທ່ຽງຄືນ"]
    if hour < 12:
        return [f"{of_twelve} ເຊົ້າ"]
    return [of_twelve, f"ບ່າຍ {of_twelve}", f"{of_twelve} ແລງ", *(["ບ່າຍ ໂມງ"] if hour == 13 else [])]
