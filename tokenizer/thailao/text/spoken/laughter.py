"""Five is ห้า or ຫ້າ, so a row of fives is laughter, unless the words around it ask for a number."""

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern, listed
from thailao.text.spoken.counters import COUNTERS, is_counted, is_plainly_counted
from thailao.text.spoken.dates import MONTH_STARTS
from thailao.text.spoken.forms import LETTER, FoundForm, comes_after
from thailao.text.spoken.measures import currency_before
from thailao.text.spoken.words import WORDS

_CONFIDENCE = 0.5
_LONG_LAUGH_CONFIDENCE = 0.85
_LONG_LAUGH = 5
# A finger slips to the keys beside the five: 555566. ถ is on that key in the Thai layout.
_FIVES = Pattern(r"(?:5{4,}+[46][456]*+|[5๕໕]{2,}+|ถ{3,}+)(?![.,:/-]?\d)(?P<plus>\+*+)(?!\d)")
_BEFORE_AMOUNT = (
    *listed("= + × # ราคา จำนวน เลข เลขที่ รวม ทั้งหมด ยอด จ่าย จ่ายไป ລາຄາ ຈຳນວນ ເລກ ເລກທີ ລວມ ທັງໝົດ ຈ່າຍ"),
    *(counter + ("ละ" if counter < "\u0e80" else "ລະ") for counter in COUNTERS),
)
_BEFORE_SMALL_AMOUNT = listed("ห้อง หน้า ปี อันดับ ลำดับ ลำดับที่ อันดับที่ ครั้งที่ ตอนที่ มาตรา รุ่น สาย เหลือ ประมาณ คือ ຫ້ອງ ໜ້າ ປີ ທີ ປະມານ")
_BEFORE_TWO_DIGITS = (
    *listed("อายุ หนัก สูง ยาว เอว เบอร์ ไซส์ ข้อ ซอย ชั้น ที่ ศ มี ได้ เป็น ถึง แค่ ตั้ง เกือบ เกิน ละ ลด ขาย โล ป๋อง"),
    *listed("คะแนน ทีวี จอ ອາຍຸ ໜັກ ເບີ ໄດ້ ມີ ລະ"),
    *MONTH_STARTS,
)
# These only end as a word that asks for a number does.
_FALSE_CUES = listed(
    "สุดยอด น้ำหน้า ขายหน้า เสียหน้า หนังหน้า ปีหน้า เดือนหน้า ชาติหน้า ตื่นสาย มาสาย ไปสาย ไม่เหลือ ทั้งปี ทุกปี "
    "ตังจ่าย ตังค์จ่าย เงินจ่าย ไม่จ่าย คนจ่าย ในห้อง ສຸດຍອດ ສົມນ້ຳໜ້າ"
)
_PARTICLES = listed(
    "ๆ ໆ นะ อะ อ่ะ ว่ะ วะ จ้า ค่ะ คะ ครับ คับ เลย มาก จัง ขำ ฮา ตลก โอ้ย โอ๊ย แล้ว มั้ย ไหม ดิ สิ มะ ป่ะ หรอ เหรอ เนอะ "
    "เนี่ย แหละ ดีกว่า ເດີ ເດີ້ ເນາະ ຕະຫຼົກ ໂອ້ຍ"
)
_ANY_LETTER = Pattern(LETTER)
_SUM_OR_STREET_AHEAD = Pattern(r" ?(?:[=×÷*+] ?\d|ถนน|ซอย|หมู่|[ถซม]\.)")


def read_laughter(text: str, start: int, floor: int, language: Language) -> FoundForm | None:
    match = _FIVES.match(text, start)
    if match is None:
        return None
    if currency_before(text[max(start - 5, floor) : start]):
        return None
    length = match.start("plus") - start
    end = match.end()
    if text[start] != "ถ" and not _is_laugh(text, start, end, length, bool(match["plus"])):
        return None
    confidence = _LONG_LAUGH_CONFIDENCE if length >= _LONG_LAUGH else _CONFIDENCE
    return start, end, " ".join([WORDS[language].digits[5]] * length), "number", confidence


def _is_laugh(text: str, start: int, end: int, length: int, has_plus: bool) -> bool:
    ends_sentence = comes_after(_PARTICLES + _FALSE_CUES, text, start)
    if length == 2 and not _is_short_laugh(text, start, end, ends_sentence, has_plus):
        return False
    # มาแล้ว 555 คนจากทั่วประเทศ
    counts = is_plainly_counted if ends_sentence and not comes_after(("แล้ว",), text, start) else is_counted
    if counts(text, end) or _SUM_OR_STREET_AHEAD.match(text, end):
        return False
    if ends_sentence:
        return True
    if comes_after(_BEFORE_AMOUNT, text, start) and length <= _LONG_LAUGH:
        return False
    if length >= _LONG_LAUGH or has_plus:
        return True
    if length == 3 and comes_after(_BEFORE_SMALL_AMOUNT, text, start):
        return False
    return _ANY_LETTER.search(text, max(start - 40, 0), end + 40) is not None


def _is_short_laugh(text: str, start: int, end: int, ends_sentence: bool, has_plus: bool) -> bool:
    """Two fives are often a number, but people seldom glue a number to the end of a phrase."""
    if _ANY_LETTER.match(text[end : end + 2].lstrip()) and not has_plus:
        return False
    if comes_after(_BEFORE_TWO_DIGITS + _BEFORE_SMALL_AMOUNT, text, start):
        return False
    return ends_sentence or has_plus or (start > 0 and _ANY_LETTER.match(text, start - 1) is not None)
