import random

import pytest

from thailao.languages import language_of
from thailao.text.spoken import find_spoken, spoken_vocabulary, undotted_abbreviations


def say(text, language="th"):
    """The text with its spoken forms written out, and no spaces."""
    for each in reversed(find_spoken(text, language_of(text) or language)):
        text = text[: each.start] + each.words + text[each.end :]
    return text.replace(" ", "")


THAI = """
0 | ศูนย์
11 | สิบเอ็ด
21 | ยี่สิบเอ็ด
101 | หนึ่งร้อยเอ็ด
๒๕๖๗ | สองพันห้าร้อยหกสิบเจ็ด
10,020,003 | สิบล้านสองหมื่นสาม
201000000 | สองร้อยเอ็ดล้าน
2,000,000,000,000 | สองล้านล้าน
007 | ศูนย์ศูนย์เจ็ด
ศตวรรษที่ XXI | ศตวรรษที่ยี่สิบเอ็ด
ครั้งที่ IV แล้ว | ครั้งที่สี่แล้ว
ไปที่ Ibiza | ไปที่Ibiza
อยู่ ซ.5 | อยู่ซอยห้า
สมัยร.9 | สมัยรัชกาลที่เก้า
เรียน ม.3 | เรียนมอสาม
บ้าน 9 ม.3 ต.ในเมือง | บ้านเก้าหมู่สามตำบลในเมือง
5.30 ตอนเย็น | ห้านาฬิกาสามสิบนาทีตอนเย็น
3.14 | สามจุดหนึ่งสี่
20.000 | ยี่สิบจุดศูนย์ศูนย์ศูนย์
1.2.3 | หนึ่งจุดสองจุดสาม
-5 °C | ลบห้าองศาเซลเซียส
โควิด-19 | โควิด-สิบเก้า
10-20% | สิบถึงยี่สิบเปอร์เซ็นต์
10%-20% | สิบเปอร์เซ็นต์ถึงยี่สิบเปอร์เซ็นต์
ชนะ 2-3 | ชนะสองต่อสาม
5-3=2 | ห้าลบสามเท่ากับสอง
3 x 4 | สามคูณสี่
1/2 | หนึ่งส่วนสอง
เลขที่ 9/10 | เลขที่เก้าทับสิบ
12.50 บาท | สิบสองบาทห้าสิบสตางค์
฿12.00 | สิบสองบาท
$1.5 ล้าน | หนึ่งจุดห้าล้านดอลลาร์
$5 ดอลลาร์ | ห้าดอลลาร์
50 บาท/คน | ห้าสิบบาทต่อคน
14.30 น. | สิบสี่นาฬิกาสามสิบนาที
08.30-16.00 น. | แปดนาฬิกาสามสิบนาทีถึงสิบหกนาฬิกา
9:05 | เก้านาฬิกาห้านาที
ใช้เวลา 1.25 ชั่วโมง | ใช้เวลาหนึ่งจุดสองห้าชั่วโมง
5/1/2567 | ห้ามกราคมสองพันห้าร้อยหกสิบเจ็ด
2024-01-05 | ห้ามกราคมสองพันยี่สิบสี่
05 ม.ค. พ.ศ.2500 | ห้ามกราคมพุทธศักราชสองพันห้าร้อย
5 ก.ย. | ห้ากันยายน
080-000-0012 | ศูนย์แปดศูนย์ศูนย์ศูนย์ศูนย์ศูนย์ศูนย์หนึ่งสอง
+66 81 111 2222 | บวกหกหกแปดหนึ่งหนึ่งหนึ่งหนึ่งสองสองสองสอง
ขำ 555 | ขำห้าห้าห้า
ราคา 555 | ราคาห้าร้อยห้าสิบห้า
โทร 1669 | โทรหนึ่งหกหกเก้า
60 กม./ชม. | หกสิบกิโลเมตรต่อชั่วโมง
5 ม. | ห้าเมตร
2am | สองเอเอ็ม
10kg | สิบกิโลกรัม
5 กกต | ห้ากอกอตอ
ผศ.ดร.สมชาย | ผู้ช่วยศาสตราจารย์ด็อกเตอร์สมชาย
อ.สมชาย | อาจารย์สมชาย
อ.แม่ริม จ.เชียงใหม่ | อำเภอแม่ริมจังหวัดเชียงใหม่
ไปรพ. | ไปโรงพยาบาล
ส.ส.พรรค | สอสอพรรค
ศปภ. | สอปอพอ
ก ข ฐ | กอขอถอ
ผัก ฯลฯ | ผักและอื่นอื่น
a@b.com | aแอทbดอทcom
"""
LAO = """
21 | ຊາວເອັດ
໓໕ | ສາມສິບຫ້າ
20,000 | ຊາວພັນ
20.000 | ຊາວພັນ
20 000 | ຊາວພັນ
250.000₭ | ສອງແສນຫ້າສິບພັນກີບ
1.500.000.000 | ໜຶ່ງຕື້ຫ້າຮ້ອຍລ້ານ
2,5 | ສອງຈຸດຫ້າ
7.5% | ເຈັດຈຸດຫ້າເປີເຊັນ
2-4 ມື້ | ສອງຫາສີ່ມື້
8:30 ໂມງ | ແປດໂມງສາມສິບນາທີ
8h30 | ແປດໂມງສາມສິບນາທີ
2/12/1975 | ສອງທັນວາໜຶ່ງພັນເກົ້າຮ້ອຍເຈັດສິບຫ້າ
020 5555 1212 | ສູນສອງສູນຫ້າຫ້າຫ້າຫ້າໜຶ່ງສອງໜຶ່ງສອງ
5 ກມ | ຫ້າກິໂລແມັດ
ສປປ ລາວ | ສໍປໍປໍລາວ
ສ.ປ.ປ. ລາວ | ສໍປໍປໍລາວ
ທ່ານ ດຣ. ສົມ | ທ່ານດັອກເຕີສົມ
ຜັກ ໆລໆ | ຜັກແລະອື່ນອື່ນ
"""


@pytest.mark.parametrize(
    ("language", "text", "spoken"),
    [
        (language, *row.split(" | "))
        for language, rows in (("th", THAI), ("lo", LAO))
        for row in rows.strip().split("\n")
    ],
)
def test_spoken_forms(language, text, spoken):
    assert say(text, language) == spoken


@pytest.mark.parametrize(
    "text",
    [
        "คน.",
        "ผู้ชม.",
        "ดีมาก.",
        "ทหารบก.",
        "สองเมตร.",
        "ณ ถนน ตกลง สมรส",
        "ດີຫຼາຍ.",
        "ສອງ.",
        "ຂອງ ຄວນ",
        "ມາບ້ານ.ແລ້ວ",
    ],
)
def test_words_are_not_taken_for_abbreviations(text):
    assert find_spoken(text, language_of(text)) == []


def test_the_nearest_script_gives_the_language():
    assert [each.words for each in find_spoken("มี 2 คน ມີ 2 ຄົນ", "th")] == ["สอง", "ສອງ"]
    assert find_spoken("12 %", None) == []


def test_a_guess_is_less_sure():
    assert find_spoken("20.000", "lo")[0].confidence > find_spoken("3.141", "lo")[0].confidence


def test_a_number_of_any_length():
    assert say("7" * 10_000) == "เจ็ด" * 10_000
    assert say("7" + ",777" * 3000) == "เจ็ด" * 9001


def test_undotted_abbreviations():
    assert undotted_abbreviations()["กทม"] == "กรุงเทพมหานคร"


def test_any_text_gives_ordered_spans_and_known_words():
    chance = random.Random(0)
    pieces = [
        *"00112359๓໔ ..,,--/:%$+=xh#&()_T<>*^~😀",
        "555",
        "กข",
        "วัน",
        "ก",
        "ม",
        "น",
        "ค",
        "ສ",
        "ປ",
        "km",
        "บาท",
        "ล้าน",
        "เวลา",
        "โทร",
        "ฯลฯ",
        "000",
    ]
    known = {language: spoken_vocabulary(language) for language in ("th", "lo")}
    for _ in range(10_000):
        text, end = "".join(chance.choices(pieces, k=chance.randrange(12))), 0
        found = find_spoken(text, chance.choice(["th", "lo"]))
        for each in found:
            assert end <= each.start < each.end <= len(text), text
            assert set(each.words.split()) <= known[each.language], text
            assert (each.words == "") == (each.source == "punctuation"), text
            end = each.end
        assert all(
            any(each.start <= at < each.end for each in found) for at in range(len(text)) if text[at].isdecimal()
        ), text
