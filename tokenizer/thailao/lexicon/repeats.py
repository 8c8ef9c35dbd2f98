"""What ๆ and ໆ repeat: a word, the adjective that ends a compound, or a short exclamation."""

from collections.abc import Sequence

from thailao.lexicon.found import Found
from thailao.lexicon.table import Table

LONGEST_PHRASE = 3
# Factors on the confidence, by what is repeated.
_WORD = 0.97
_PART = 0.85
_PHRASE = 0.8


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Model-labelled: words that are doubled by themselves even at the end of a compound, as in คนดีๆ and ตอนเช้าๆ.
_DOUBLED_ALONE = _words(
    """
    ดี เลว ชั่ว ร้าย แย่ เก่ง โง่ บ้า จน รวย สวย งาม หล่อ เล็ก น้อย ใหญ่ โต สูง ต่ำ เตี้ย ยาว สั้น กว้าง แคบ หนา บาง ลึก
    ตื้น หนัก เบา อ้วน ผอม กลม แบน ตรง ใหม่ เก่า แก่ อ่อน หนุ่ม สาว เด็ก สด ดิบ สุก แห้ง เปียก ร้อน เย็น อุ่น หนาว หวาน
    เปรี้ยว เค็ม เผ็ด ขม จืด หอม เหม็น นุ่ม นิ่ม แข็ง กรอบ เหนียว ข้น ใส ขุ่น เข้ม จาง ขาว ดำ แดง เขียว เหลือง ฟ้า ม่วง
    เทา ชมพู มืด ดัง ค่อย เงียบ ช้า เร็ว ไว นาน บ่อย ง่าย ยาก ถูก แพง ใกล้ ไกล มาก เยอะ หลาย นิด หน่อย สุด จริง แท้ ชัด
    เต็ม ว่าง เปล่า ล้วน เฉย แรง แรก หลัง ท้าย ต้น กลาง ข้าง นอก บน ล่าง เช้า สาย บ่าย ค่ำ ดึก อื่น ต่าง เดิม หลัก ใด
    ไหน นั้น ทั่ว เล่น ลับ สบาย สนุก อร่อย สำคัญ แปลก ธรรมดา เพื่อน น้อง พี่ ลูก หลาน
    ດີ ຊົ່ວ ຮ້າຍ ເກັ່ງ ໂງ່ ບ້າ ງາມ ນ້ອຍ ໜ້ອຍ ເລັກ ໃຫຍ່ ສູງ ຕ່ຳ ຍາວ ສັ້ນ ກວ້າງ ແຄບ ໜາ ບາງ ເລິກ ໜັກ ເບົາ ຕຸ້ຍ ຈ່ອຍ ໃໝ່
    ເກົ່າ ແກ່ ອ່ອນ ໜຸ່ມ ສາວ ສົດ ແຫ້ງ ຮ້ອນ ເຢັນ ອຸ່ນ ໜາວ ຫວານ ສົ້ມ ເຄັມ ເຜັດ ຂົມ ຫອມ ແຂງ ໃສ ຂາວ ດຳ ແດງ ຂຽວ ເຫຼືອງ ມືດ
    ດັງ ຄ່ອຍ ງຽບ ຊ້າ ໄວ ດົນ ນານ ງ່າຍ ຍາກ ຖືກ ແພງ ໃກ້ ໄກ ຫຼາຍ ສຸດ ຈິງ ແທ້ ເຕັມ ແຮງ ເຊົ້າ ແລງ ຄ່ຳ ເດິກ ອື່ນ ຕ່າງ ໃດ ລັບ
    ແຊບ ມ່ວນ ຊື່ ສະບາຍ ສຳຄັນ ເລື້ອຍ
    """
)
# A word that starts with one of these is repeated whole: น่ากลัวๆ, ขี้เล่นๆ.
_BOUND_HEADS = _words("น่า ขี้ ขอ ขอบ ໜ້າ ຂີ້ ຂໍ ຂອບ")
_SET_WORDS = _words(
    """
    สวัสดี ยินดี พอดี โชคดี สบายดี ฝันดี หวัดดี ใจดี เล็กน้อย เรียบร้อย สุดท้าย ล้อเล่น เอาจริง
    ສະບາຍດີ ຍິນດີ ພໍດີ ໂຊກດີ ຝັນດີ ໃຈດີ ເລັກນ້ອຍ ສຸດທ້າຍ
    """
)
# A short phrase that starts or ends so, and stands by itself, is said twice: ไม่เอาๆ, มาแล้วๆ.
_OPENERS = _words("ไม่ อย่า อยาก น่า ບໍ່ ຢ່າ ຢາກ")
_CLOSERS = _words("ครับ คับ ค่ะ คะ จ้า จ้ะ นะ แล้ว เลย ไว้ ไหม มั้ย สิ ดิ ด้วย เถอะ ແລ້ວ ເລີຍ ເດີ ເດີ້ ແດ່ ແນ່ ໂລດ")
# These are said twice wherever they stand.
_SET_PHRASES = _words("ไม่เป็นไร ไม่ใช่ ไม่เอา ไม่ต้อง ບໍ່ເປັນຫຍັງ ບໍ່ແມ່ນ ບໍ່ເອົາ")


def repeated(table: Table, before: Sequence[Found], stands_alone: bool) -> list[Found]:
    """The words that a mark repeats, given the last few that come before it with no space between them.

    stands_alone: those are the whole of a phrase, and the mark ends it.
    """
    for first in range(len(before) - 1):
        phrase = before[first:]
        if "".join(word.letters for word in phrase) in _SET_PHRASES or (
            first == 0 and stands_alone and _is_exclamation(phrase)
        ):
            return [_again(word, _PHRASE) for word in phrase]
    return [repeated_part(table, before[-1])]


def repeated_part(table: Table, word: Found) -> Found:
    """The word, or its last member if that is one that speakers double by itself."""
    if word.source != "user" and word.letters not in _SET_WORDS and word.letters not in _DOUBLED_ALONE:
        for cut in range(2, len(word.letters) - 1):
            head = word.letters[:cut]
            tail = word.letters[cut:]
            if tail in _DOUBLED_ALONE and head not in _BOUND_HEADS and table.piece_of(head):
                reading = table.reading(table.piece_of(tail))
                rest = word.reading.removesuffix(reading)
                if rest != word.reading and rest[-1:].isdigit():
                    return _again(Found(tail, reading, "repeat", word.confidence), _PART)
    return _again(word, _WORD)


def _is_exclamation(phrase: Sequence[Found]) -> bool:
    last = phrase[-1].letters
    return last in _CLOSERS or (len(phrase) == 2 and phrase[0].letters in _OPENERS and last not in _DOUBLED_ALONE)


def _again(word: Found, confidence: float) -> Found:
    return Found(word.letters, word.reading, "repeat", word.confidence * confidence, 0)
