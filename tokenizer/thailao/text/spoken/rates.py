"""A slash between an amount and what it is counted by is said as "per". Between alternatives it is silent."""

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern, any_of, listed
from thailao.text.spoken.counters import COUNTERS, MEASURES, MONEY, NUMBER_WORDS, has_counter
from thailao.text.spoken.forms import LETTER, WORD_END, FoundForm, comes_after, look_back
from thailao.text.spoken.measures import unit_at
from thailao.text.spoken.numbers import GUESSED, LIKELY
from thailao.text.spoken.words import PERIODS, WORDS

_WORD = r"[^\s\d/]{1,16}+"
# One digit alone numbers an item of a list.
_AMOUNT = Pattern(rf"(?:\d\d ?|\d ?(?:{_WORD} ?){{1,2}})(?:/{_WORD}){{0,3}}$")
_CLOSE_AMOUNT = Pattern(rf"\d ?{_WORD}$")
_PRICES_AND_DOSES = MONEY + listed("฿ ₭ % ครั้ง เม็ด สิทธิ์ ราคา รายได้ ค่าเช่า ค่าแรง ลิตร ເທື່ອ ຄັ້ງ ເມັດ ລາຄາ ລາຍຮັບ ຄ່າເຊົ່າ ລິດ")
_PRICE_TAG = Pattern(r"(?:\d ?(?:บ\.?|\.-)|(?:[$฿₭€£]|ร้อยละ ?)\d[\d.,]*) ?$")
_MEASURES = MEASURES + listed("กม กม. กก กก. มก มก. ลบ.ม ลบ.ม. ກມ ກມ.")
_LATIN_UNIT = Pattern(r"(?<![A-Za-z\d/.])[A-Za-zµμ]{2,4}$")
_COUNT = Pattern(r"\d[\d,.]*+ ?+")
_PERIOD = Pattern(f"(?ai:{any_of(PERIODS['th'])})(?![A-Za-z])(?:(?<![ก-ฮ])|{WORD_END})")
_LAST_WORD = Pattern(rf"{LETTER}++(?! ?\d)")
_DATE_FORMAT = Pattern("วัน/เดือน/ปี|ວັນ/ເດືອນ/ປີ")


def read_rate(text: str, slash: int, floor: int, language: Language) -> FoundForm | None:
    if "/" in (text[slash - 1 : slash], text[slash + 1 : slash + 2]):
        return None
    if _DATE_FORMAT.search(text, max(slash - 9, 0), slash + 9):
        return None
    words = WORDS[language]
    per = words.terms["per"]
    start = slash + 1 + text.startswith(" ", slash + 1)
    is_tight = start == slash + 1 and text[slash - 1 : slash] != " "
    has_digits = look_back(_AMOUNT, text, slash, 64) is not None
    is_price = comes_after(_PRICES_AND_DOSES, text, slash) and (has_digits or is_tight)
    is_price = is_price or look_back(_PRICE_TAG, text, slash) is not None
    is_amount = has_digits or is_price or (is_tight and _ends_in_measure(text[max(slash - 32, 0) : slash]))

    unit = unit_at(text, start)
    if not is_amount:
        first = look_back(_LATIN_UNIT, text, slash, 5) if unit else None  # mg/dL with no number
        if first is not None and first >= floor and text[first:slash] in words.units:
            said = f"{words.units[text[first:slash]]} {per} {words.units[unit]}"
            return first, start + len(unit), said, "number", LIKELY
        return None
    if has_counter(text, start) or (is_price and _has_count(text, start)):
        return slash, slash + 1, per, "number", LIKELY
    if period := _PERIOD.match(text, start):
        return slash, period.end(), f"{per} {PERIODS[language][period[0].lower()]}", "number", LIKELY
    if unit and unit not in words.currencies:
        return slash, start + len(unit), f"{per} {words.units[unit]}", "number", LIKELY
    # Any other word is a guess. One with a number of its own starts the next item of a list.
    if is_tight and _LAST_WORD.match(text, start) and (is_price or look_back(_CLOSE_AMOUNT, text, slash) is not None):
        return slash, slash + 1, per, "number", GUESSED
    return None


def _ends_in_measure(before: str) -> bool:
    """กิโลเมตร, or an amount in words: สามวัน."""
    if before.endswith(_MEASURES):
        return True
    return any(before.endswith(word) and before.removesuffix(word).endswith(NUMBER_WORDS) for word in COUNTERS)


def _has_count(text: str, start: int) -> bool:
    """100 บาท/2 คน is a rate, but 100 บาท/200 บาท is a choice."""
    count = _COUNT.match(text, start)
    if count is None or text.startswith(MONEY, count.end()):
        return False
    return has_counter(text, count.end()) or WORDS["th"].units.get(unit_at(text, count.end())) not in (None, *MONEY)
