"""Finding where a number's expression starts and ends, and what the words around it say that it is."""

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern
from thailao.text.spoken.dates import MONTH_STARTS
from thailao.text.spoken.expressions import TIME, Cue, say_expression
from thailao.text.spoken.measures import currency_before, say_measure, say_money
from thailao.text.spoken.numbers import LIKELY, Said, in_ascii
from thailao.text.spoken.words import WORDS

_NUMBER = r"\d++(?:[.,]\d++)*+"
_EXPRESSION = Pattern(
    r"[1-9]\d{0,2}(?: \d00)?(?: 000){1,7}(?![.,:/-]?\d)"  # 20 000
    rf"|\.?{_NUMBER}(?:(?:[:/]| ?[-–—~x×*] ?|h(?=\d\d(?!\d))){_NUMBER})*+"
)
_PLAIN = str.maketrans("–—~", "---", " ")

_CUES: dict[Cue, str] = {
    "time": "เวลา ເວລາ",
    "score": "ชนะ แพ้ เสมอ คะแนน สกอร์ นำ อัตราส่วน มาตราส่วน ຊະນະ ແພ້ ເສຍ ສະເໝີ ຄະແນນ ນຳ ອັດຕາສ່ວນ",
    "address": "เลขที่ ห้อง ซอย ชั้น ເລກທີ ຫ້ອງ",
    "date": "วันที่ ວັນທີ ວັນທີ່",
}
_CUE_OF = {word: cue for cue, listed in _CUES.items() for word in listed.split()}
_CUE_WORDS = tuple(sorted(_CUE_OF, key=len, reverse=True))
_CLOCK = Pattern(r" ?(?:[นນ](?:\.|(?![ก-ໟ]))|นาฬิกา|โมง|ໂມງ|(?P<duration>นาที|ນາທີ))")
_DURATIONS = ("ชั่วโมง", "นาที", "วินาที", "ຊົ່ວໂມງ", "ນາທີ", "ວິນາທີ")
_PARTS_OF_DAY = ("ตอนเช้า", "ตอนบ่าย", "ตอนเย็น", "ตอนค่ำ", "ຕອນເຊົ້າ", "ຕອນບ່າຍ", "ຕອນແລງ", "ຕອນຄ່ຳ")
_HOURS = ("โมง", "ทุ่ม", "ໂມງ")


def read_quantity(text: str, start: int, floor: int, language: Language) -> tuple[int, int, Said]:
    """The span and words of what has its first digit at `start`. Nothing before `floor` is free."""
    before = text[max(floor, start - 16) : start]
    if before.endswith(" .") or (before == "." and start == 1):
        start, before = start - 1, before[:-1]  # .5
    match = _EXPRESSION.match(text, start)
    assert match is not None
    written, end = _plain(match[0]), match.end()

    is_time = not written.isdecimal() and all(map(TIME.fullmatch, written.split("-")))
    if is_time and (clock := _CLOCK.match(text, end)) and not (clock["duration"] and "." in written):
        return start, clock.end(), say_expression(written, "duration" if clock["duration"] else "time", language)
    said = say_expression(written, _cue(before, written, text[end : end + 12].lstrip(), is_time), language)
    if sign := currency_before(before):
        start, before = start - len(sign), before[: -len(sign)]
        end, said = say_money(text, end, written, said, sign.strip(), language)
    else:
        end, said = say_measure(text, end, written, said, language)

    # A dash is a minus only if it stands apart from what comes before: โควิด-19 has none.
    if before.endswith(("-", "–")) and (start == 1 or text[start - 2] in " ([=:<>≤≥"):
        return start - 1, end, Said(f"{WORDS[language].terms['minus']} {said.words}", min(said.confidence, LIKELY))
    return start, end, said


def _plain(written: str) -> str:
    written = in_ascii(written)
    if written.isdecimal():
        return written
    return ("0" if written[0] == "." else "") + written.translate(_PLAIN)


def _cue(before: str, written: str, after: str, is_time: bool) -> Cue:
    if after.startswith("="):
        return "sum"
    if written.isdecimal() and written[0] != "0":
        return ""
    if (written[0] == "0" or "-" in written) and after.startswith(MONTH_STARTS):
        return "date"
    if "-" in written and not is_time and after.startswith(_HOURS):
        return "time"
    if is_time and after.startswith(_PARTS_OF_DAY):
        return "time"
    before = before.rstrip(" :.")
    if not before.endswith(_CUE_WORDS):
        return ""
    cue = _CUE_OF[next(word for word in _CUE_WORDS if before.endswith(word))]
    return "" if cue == "time" and (not is_time or after.startswith(_DURATIONS)) else cue  # ใช้เวลา 1.25 ชั่วโมง
