"""The words that follow a number and say what it counts."""

from thailao.text.letters import DEPENDENTS
from thailao.text.patterns import Pattern, listed
from thailao.text.spoken.forms import LETTER
from thailao.text.spoken.measures import unit_at

NUMBER_WORDS = listed(
    "หนึ่ง นึง เอ็ด สอง สาม สี่ ห้า หก เจ็ด แปด เก้า สิบ ยี่ ร้อย พัน หมื่น แสน ล้าน "
    "ໜຶ່ງ ນຶ່ງ ເອັດ ສອງ ສາມ ສີ່ ຫ້າ ຫົກ ເຈັດ ແປດ ເກົ້າ ສິບ ຊາວ ຮ້ອຍ ພັນ ໝື່ນ ແສນ ລ້ານ ຕື້"
)
MONEY = listed(
    "บาท สตางค์ ดอลลาร์ ดอลล่าร์ เหรียญ ยูโร ปอนด์ เยน หยวน วอน กีบ หมื่น แสน ล้าน ກີບ ບາດ ໂດລາ ໂດລ້າ ເອີໂຣ ຢວນ ໝື່ນ ແສນ ລ້ານ ຕື້"
)
DURATIONS = listed("วินาที นาที ชั่วโมง วัน สัปดาห์ อาทิตย์ เดือน ไตรมาส ปี ขวบ ວິນາທີ ນາທີ ຊົ່ວໂມງ ມື້ ວັນ ອາທິດ ສັບປະດາ ເດືອນ ໄຕມາດ ປີ")
MEASURES = listed(
    "เปอร์เซ็นต์ กิโล กรัม มิลลิ เซนติ เมตร ลิตร ไมล์ ตัน ไร่ ตาราง ลูกบาศก์ บาร์เรล ออนซ์ แคลอรี องศา ซีซี แรงม้า "
    "ເປີເຊັນ ກິໂລ ກຣາມ ກລາມ ແມັດ ລິດ ໂຕນ ເຮັກຕາ ໄຮ່ ຕາແມັດ ຕາລາງ ອົງສາ"
)
_PEOPLE = ("คน", "ຄົນ")
_SURE_COUNTERS = listed("ครั้ง ชิ้น คัน แห่ง คะแนน แต้ม หน่วย ເທື່ອ ຄັ້ງ ຄັນ ແຫ່ງ ຄະແນນ ໜ່ວຍ")
# These also start many other words, so they show a quantity only beside other evidence.
_OTHER_COUNTERS = listed(
    "ท่าน นาย หัว ราย ตัว อัน ใบ ลูก เล่ม แผ่น หน้า คู่ ชุด เซ็ต แพ็ค แพ็ก กล่อง ลัง ถุง ซอง ห่อ ขวด กระป๋อง แก้ว ถ้วย จาน ชาม ที่ "
    "เม็ด ฟอง ผล ต้น โหล โล ขีด ถัง คืน มื้อ รอบ เที่ยว งวด เทอม ภาค ปีการศึกษา คอร์ส ห้อง หลัง โต๊ะ เครื่อง หุ้น สิทธิ์ "
    "บิล ใบเสร็จ ออเดอร์ บัญชี เบอร์ ครอบครัว ครัวเรือน ทีม กลุ่ม เกม นัด โดส วิ "
    "ທ່ານ ຫົວ ໂຕ ອັນ ໃບ ແຜ່ນ ໜ້າ ຄູ່ ຊຸດ ແກັດ ກັບ ຖົງ ຊອງ ຫໍ່ ຕຸກ ແກ້ວ ປ໋ອງ ຈອກ ຖ້ວຍ ຈານ ເມັດ ໂລ ຄືນ ຄາບ ຮອບ ຖ້ຽວ ງວດ ເທີມ "
    "ຫ້ອງ ຫຼັງ ໂຕະ ເຄື່ອງ ຮຸ້ນ ຄອບຄົວ ຄົວເຮືອນ ທີມ ກຸ່ມ"
)
COUNTERS = MONEY + DURATIONS + MEASURES + _PEOPLE + _SURE_COUNTERS + _OTHER_COUNTERS
# วันนี้ and คนอะไร start a new phrase.
_NEW_PHRASES = listed(
    "จันทร์ อังคาร พุธ พฤหัส ศุกร์ เสาร์ นี้ นั้น ไหน อะไร อื่น ละ หน้า หลัง ก่อน หยุด เกิด ใหม่ ไทย เรา ນີ້ ນັ້ນ ໃດ ຫຍັງ ອື່ນ ລະ ໜ້າ ກ່ອນ ໃໝ່ ລາວ"
)
_LAST_WORD = Pattern(rf"(?!ที่){LETTER}++(?! ?\d)")


def is_counted(text: str, end: int) -> bool:
    """Whether what follows the number that ends here makes it an amount."""
    start = end + text.startswith(" ", end)
    return is_plainly_counted(text, end) or has_counter(text, start, _PEOPLE)


def is_plainly_counted(text: str, end: int) -> bool:
    """The same, where the number looks like no amount: คน then counts only if it starts no phrase, as in คนขับหนี."""
    start = end + text.startswith(" ", end)
    if text.startswith("%", start) or unit_at(text, start):
        return True
    if text.startswith(("กว่า", "ກວ່າ"), start):
        start += len("กว่า")
        return has_counter(text, start)
    if has_counter(text, start, MONEY + DURATIONS + MEASURES + _SURE_COUNTERS):
        return True
    word = _LAST_WORD.match(text, start) if text.startswith(COUNTERS, start) else None
    return word is not None and word[0] in COUNTERS


def has_counter(text: str, start: int, counters: tuple[str, ...] = COUNTERS) -> bool:
    """Whether one of these words is here, whole, and starts no new phrase."""
    if not text.startswith(counters, start):
        return False
    for counter in counters:
        end = start + len(counter)
        is_whole = text.startswith(counter, start) and (end == len(text) or text[end] not in DEPENDENTS)
        if is_whole and (counter in MONEY or not text.startswith(_NEW_PHRASES, end)):
            return True
    return False
