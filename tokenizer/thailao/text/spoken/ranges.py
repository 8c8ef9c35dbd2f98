"""A dash between two days, months, times or amounts is said as "to". Between other words it is silent."""

from typing import NamedTuple

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern, any_of, listed
from thailao.text.spoken.counters import DURATIONS, MEASURES, MONEY, NUMBER_WORDS
from thailao.text.spoken.dates import DAYS, MONTH, MONTH_STARTS
from thailao.text.spoken.forms import LETTER, WORD_END, FoundForm
from thailao.text.spoken.numbers import LIKELY
from thailao.text.spoken.words import DAYS_BY_INITIAL, WORDS

_REACH = 32
_NEAR = 16
_DAY = any_of(DAYS)
_DURATION = any_of(DURATIONS + listed("ชม ชม. ช.ม."))
_MEASURE = any_of(MEASURES + listed("ขีด โล กก กก. กม กม. ຂີດ ໂລ"))
_NUMBER_WORD = any_of(NUMBER_WORDS)
_NUMBER = rf"(?:\d[\d.,:]*+|{_NUMBER_WORD}++)"
_LAST_NUMBER = rf"(?:\d|{_NUMBER_WORD})"
_HOUR = any_of("โมง ทุ่ม นาฬิกา น. ໂມງ")
_HOUR_FIRST = any_of("ตี บ่าย ບ່າຍ")
_NOON = any_of("เที่ยง เที่ยงคืน เที่ยงวัน บ่ายโมง ทุ่มครึ่ง ทุ่มนึง ທ່ຽງ ທ່ຽງຄືນ")
_PART_OF_DAY = any_of("เช้า เย็น ครึ่ง ตรง ເຊົ້າ ແລງ ເຄິ່ງ")
_DATE_LEAD = any_of("วันที่ เดือน ต้น กลาง ปลาย สิ้น ວັນທີ ເດືອນ ຕົ້ນ ກາງ ທ້າຍ")
_MONEY = any_of(MONEY + listed("ร้อย พัน ຮ້ອຍ ພັນ"))
_WEEKEND = Pattern("(?:เสาร์|ເສົາ)-(?:วัน|ວັນ)?(?:อาทิตย์|ອາທິດ)")  # said as one word


class _Range(NamedTuple):
    first: Pattern  # ends at the dash
    last: Pattern  # starts after it


def _range(first: str, last: str) -> _Range:
    return _Range(Pattern(f"(?:{first})$"), Pattern(last))


_RANGES = (
    _range(rf"{_DAY}(?:(?:ที่|ທີ) ?\d\d?)?", f"(?:วัน|ວັນ)?{_DAY}"),
    _range(rf"{MONTH}(?: ?(?:พ\.ศ\.|ค\.ศ\.|ปี|ປີ)? ?\d{{2,4}})?", rf"(?:{_DATE_LEAD} ?){{0,2}}(?:\d\d? ?)?{MONTH}"),
    _range(
        rf"(?:{_LAST_NUMBER} ?{_HOUR}|{_HOUR_FIRST} ?{_NUMBER}|{_NOON}|\d[.:]\d\d)(?: ?{_PART_OF_DAY}){{0,2}}",
        rf"{_NUMBER} ?{_HOUR}|{_HOUR_FIRST} ?{_LAST_NUMBER}|{_NOON}|\d\d?[.:]\d\d",
    ),
    _range(f"(?:{_LAST_NUMBER}|ครึ่ง|ເຄິ່ງ) ?{_DURATION}(?:ครึ่ง)?", f"{_NUMBER} ?{_DURATION}"),
    _range(f"{_LAST_NUMBER} ?{_MEASURE}+", f"{_NUMBER} ?{_MEASURE}"),
    _range(f"(?:ต้น|กลาง|ຕົ້ນ|ກາງ){_DURATION}", f"(?:กลาง|ปลาย|สิ้น|ກາງ|ທ້າຍ){_DURATION}"),
    _range(f"หลัก{_NUMBER_WORD}", f"หลัก{_NUMBER_WORD}"),
    _range(f"{_LAST_NUMBER} ?{_MONEY}+", rf"(?:\d[\d.,]*|{_NUMBER_WORD}) ?{_MONEY}"),
    _range(r"อนุบาล ?\d?|[ปม]\.\d", r"[ปม]\.\d"),
    _range(rf"\d|{MONTH}", "ปัจจุบัน|ປັດຈຸບັນ|ປະຈຸບັນ"),
    _range("แรกเกิด|วันนี้|บัดนี้|ມື້ນີ້", r"(?:วันที่ ?)?\d"),
)
# The same word on both sides: 2 คน-5 คน, ป.1-ป.6.
_REPEATED = Pattern(rf"{_LAST_NUMBER} ?([ก-ໟ]{{2,12}})-{_NUMBER} ?\1|([ก-ໟ][ก-ໟ.]{{1,8}}) ?\d++-\2 ?\d")
# What else a range can start or end with than a digit, so that other dashes cost little.
_ENDS = (
    *DAYS,
    *MONTH_STARTS,
    *NUMBER_WORDS,
    *listed("อนุบาล โมง ทุ่ม ครึ่ง เที่ยง เกิด นี้ ปัจจุบัน เดือน ปี ໂມງ ທ່ຽງ ເຄິ່ງ ນີ້ ຈຸບັນ ເດືອນ ປີ"),
)
_ALPHABETS = Pattern(rf"(?<!{LETTER})(?:ก-ฮ|ກ-ຮ)(?!{LETTER})|\b(?:A-Z|a-z)\b")
_AMOUNT_BEFORE = Pattern(r"\d(?!-[ก-ໟ])\D{0,12}$")  # 5-มี.ค.-68 is one date.
_AMOUNT_AHEAD = Pattern(r"[$฿₭€£¥]?\d")
_DAY_INITIAL = any_of(DAYS_BY_INITIAL)
_FIRST_INITIAL = Pattern(rf"(?:(?<!{LETTER})|(?<=วัน)|(?<=เปิด)|(?=จ))(?<!\.)(?P<day>{_DAY_INITIAL})\.? ?$")
_LAST_INITIAL = Pattern(rf" ?(?P<day>{_DAY_INITIAL})(?:\.(?![ก-ฮ]\.)|(?!\.){WORD_END})")


def read_range(text: str, dash: int, floor: int, language: Language) -> FoundForm | None:
    to = WORDS[language].terms["to"]
    if days := _read_initials(text, dash):
        return days
    before = text[max(dash - _REACH, 0) : dash].removesuffix(" ")
    after = text[dash + 1 : dash + _REACH].removeprefix(" ")
    follows_form = floor > 0 and dash - floor < 2 and not text[floor:dash].strip()
    if follows_form and _AMOUNT_AHEAD.match(after) and _AMOUNT_BEFORE.search(before):  # 10%-20%
        return dash, dash + 1, to, "number", LIKELY
    return (dash, dash + 1, to, "number", LIKELY) if _is_range(before, after) else None


def _is_range(before: str, after: str) -> bool:
    if before[-1:] + after[:1] in ("กฮ", "ກຮ", "AZ", "az"):
        return _ALPHABETS.search(f"{before[-2:]}-{after[:2]}") is not None
    if before[-1:].isascii() and before[-1:].isalpha():  # COVID-19
        return False
    if not _may_end_range(before[-_NEAR:]) or not _may_end_range(after[:_NEAR]):
        return False
    around = f"{before.rpartition('-')[2]}-{after.partition('-')[0]}"  # Only this dash may count.
    if _WEEKEND.search(around):
        return False
    if any(last.match(after) and first.search(before) for first, last in _RANGES):
        return True
    return _REPEATED.search(around) is not None


def _may_end_range(words: str) -> bool:
    return any(map(str.isdecimal, words)) or any(map(words.__contains__, _ENDS))


def _read_initials(text: str, dash: int) -> FoundForm | None:
    """จ.-ศ. is Monday to Friday."""
    last = _LAST_INITIAL.match(text, dash + 1) if text[dash + 1 : dash + 3].lstrip()[:1] in DAYS_BY_INITIAL else None
    first = last and _FIRST_INITIAL.search(text, max(dash - 4, 0), dash)
    if not last or not first or first["day"] == last["day"]:
        return None
    if first["day"] == "ส" and last["day"] in ("อ", "อา"):
        words = f"{DAYS_BY_INITIAL['ส']} {DAYS_BY_INITIAL['อา']}"
    else:
        words = f"{DAYS_BY_INITIAL[first['day']]} {WORDS['th'].terms['to']} {DAYS_BY_INITIAL[last['day']]}"
    return first.start(), last.end(), words, "abbreviation", LIKELY
