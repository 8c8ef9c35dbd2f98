"""A slash between an amount and what it is counted by is said as "per". Between alternatives it is silent."""

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern, any_of
from thailao.text.spoken.counters import COUNTER, MEASURE, MONEY, NEW_PHRASE, NUMBER_WORD
from thailao.text.spoken.forms import LETTER, WORD_END, Found, look_back
from thailao.text.spoken.measures import unit_at
from thailao.text.spoken.numbers import GUESSED, LIKELY
from thailao.text.spoken.words import PERIODS, WORDS

_WORD = r"[^\s\d/]{1,16}+"
# One digit alone numbers an item of a list.
_AMOUNT = Pattern(rf"(?:\d\d ?|\d ?(?:{_WORD} ?){{1,2}})(?:/{_WORD}){{0,3}}$")
_CLOSE_AMOUNT = Pattern(rf"\d ?{_WORD}$")
_RATE_WORD = any_of("ครั้ง เม็ด สิทธิ์ ราคา ลิตร ເທື່ອ ຄັ້ງ ເມັດ ລາຄາ ລິດ")
_PRICE_OR_DOSE = Pattern(rf"(?:{MONEY}|{_RATE_WORD}|[฿₭%]|\d ?(?:บ\.?|\.-)|[$฿₭€£]\d[\d.,]*) ?$")
_MEASURED = Pattern(rf"(?:{MEASURE}|{NUMBER_WORD}{COUNTER}|(?:กม|กก|มก|ลบ\.ม|ກມ)\.?)$")
_LATIN_UNIT = Pattern(r"(?<![A-Za-z\d/.])[A-Za-zµμ]{2,4}$")
_COUNTER = Pattern(f"{COUNTER}(?!{NEW_PHRASE})")
_COUNT = Pattern(rf"\d[\d,.]*+ ?+(?!{MONEY}|บ\b)(?:{COUNTER}|[A-Za-zก-ฮກ-ຮ]{{1,3}}(?!\w))")
_PERIOD = Pattern(f"(?ai:{any_of(PERIODS['th'])})(?![A-Za-z])(?:(?<![ก-ฮ])|{WORD_END})")
_LAST_WORD = Pattern(rf"{LETTER}++(?! ?\d)")
_DATE_FORMAT = Pattern("วัน/เดือน/ปี|ວັນ/ເດືອນ/ປີ")


def read_rate(text: str, slash: int, floor: int, language: Language) -> Found | None:
    if "/" in (text[slash - 1 : slash], text[slash + 1 : slash + 2]):
        return None
    if _DATE_FORMAT.search(text, max(slash - 9, 0), slash + 9):
        return None
    words = WORDS[language]
    per = words.terms["per"]
    start = slash + 1 + text.startswith(" ", slash + 1)
    is_tight = start == slash + 1 and text[slash - 1 : slash] != " "
    has_digits = look_back(_AMOUNT, text, slash, 64) is not None
    is_price = look_back(_PRICE_OR_DOSE, text, slash) is not None and (has_digits or is_tight)
    is_amount = has_digits or is_price or (is_tight and look_back(_MEASURED, text, slash) is not None)

    unit = unit_at(text, start)
    if not is_amount:
        first = look_back(_LATIN_UNIT, text, slash, 5)  # mg/dL with no number
        if unit and first is not None and first >= floor and text[first:slash] in words.units:
            said = f"{words.units[text[first:slash]]} {per} {words.units[unit]}"
            return first, start + len(unit), said, "number", LIKELY
        return None
    if period := _PERIOD.match(text, start):
        return slash, period.end(), f"{per} {PERIODS[language][period[0].lower()]}", "number", LIKELY
    if unit and unit not in words.currencies:
        return slash, start + len(unit), f"{per} {words.units[unit]}", "number", LIKELY
    if _COUNTER.match(text, start) or (is_price and _COUNT.match(text, start)):
        return slash, slash + 1, per, "number", LIKELY
    # Any other word is a guess. One with a number of its own starts the next item of a list.
    if is_tight and _LAST_WORD.match(text, start) and (is_price or look_back(_CLOSE_AMOUNT, text, slash) is not None):
        return slash, slash + 1, per, "number", GUESSED
    return None
