import random

import pytest

from thailao.text.repair import is_clean, repair, repair_with_offsets
from thailao.text.repair.screen import may_need_repair
from thailao.text.repair.steps import OTHER_STEPS


@pytest.mark.parametrize(
    ("typed", "repaired"),
    [
        ("น\u0e4d\u0e49า", "น้ำ"),
        ("น\u0e49\u0e4dา", "น้ำ"),
        ("น\u0e33\u0e49", "น้ำ"),
        ("น \u0e49ำ", "น้ำ"),
        ("\u0e40\u0e40มว", "แมว"),
        ("ท\u0e48\u0e35", "ที่"),
        ("ส\u0e48\u0e39", "สู่"),
        ("ปลา\u0e49", "ปล้า"),
        ("บ\u0e49\u0e49\u0e49าน", "บ้าน"),
        ("สิทธ\u0e4c\u0e34", "สิทธิ์"),
        ("ฤาษี", "ฤๅษี"),
        ("โรง\u200bเรี\u200bยน\ufeff", "โรงเรียน"),
        ("ดี\xa0มาก\u3000１２", "ดี มาก 12"),
        ("ป\uf70aา ฟ\uf710น \uf70fู", "ป่า ฟัน ญู"),
        ("cafe\u0301", "café"),
        ("ນ\u0ecd\u0ec9າ ຕ\u0ecd\u0ec8າ ຄ\u0ecdາ", "ນ້ຳ ຕ່ຳ ຄຳ"),
        ("\u0ec0\u0ec0ມວ", "ແມວ"),
        ("ຫມາ ຫນູ ຫລາຍ ຫ\u200bລາຍ ຫູາຍ", "ໝາ ໜູ ຫຼາຍ ຫຼາຍ ຫຼາຍ"),
        ("ນ\u0ec9\u0eb5 ເຫ\u0ebb\u0ec9\u0ebcາ ປຽ\u0ec8ນ", "ນີ້ ເຫຼົ້າ ປ່ຽນ"),
        ("ໃຫ່ຍ ໃຫ່ມ ກ້ວາງ ກ່ວາ ຫ້ນາ", "ໃຫຍ່ ໃໝ່ ກວ້າງ ກວ່າ ໜ້າ"),
        ("\u0e25າວ ບ\u0e49ານ \u0e40ຮົາ ດີ\u0e46", "ລາວ ບ້ານ ເຮົາ ດີໆ"),
        ("บ\u0ec9าน", "บ้าน"),
        ("มากกกก มากกกเลย มากกกกว่า ค่าาาา", "มาก มากเลย มากกว่า ค่า"),
        ("แบบบบ ถนนนน งงงง เออออออ", "แบบ ถนน งง เออ"),
        ("ຫັຍງ ພຮະ ຝຮັ່ງ", "ຫຍັງ ພຣະ ຝຣັ່ງ"),
        ("ຫຼາຍຍຍຍ", "ຫຼາຍ"),
        ("ຄຮິບ", "ຄຣິບ"),
        ("ท างาน น้ าตาล น \u0e49าปลา ต \u0e48ากว่า", "ทำงาน น้ำตาล น้ำปลา ต่ำกว่า"),
        ("หน \u0e49า บ \u0e49าน ต \u0e48าง", "หน้า บ้าน ต่าง"),
        ("ไป&nbsp;กัน &amp;amp; &#3585;&#xE32;", "ไป กัน & กา"),
    ],
)
def test_repair(typed, repaired):
    assert repair(typed) == repaired
    assert not is_clean(typed)


@pytest.mark.parametrize(
    "text",
    [
        *[
            "แบบบ้าน",
            "ออกกลาง",
            "ยากกว่า",
            "นอกกรอบ",
            "ขอออก",
            "ถนนนนทบุรี",
            "คะแนนนิยม",
            "ยังงง",
            "สสส.",
            "ของททท.",
            "เพราะ",
        ],
        *[
            "ແບບບໍ່",
            "ຂໍອອກ",
            "ໃຫ້ມາ",
            "ຫ້ວຍ",
            "ແຫ່ງ",
            "ໄວ້ວາງ",
            "ບໍ່ວ່າ",
            "ຕົວະ",
            "สวัสดีສະບາຍດີ",
            "R&D &notable; AT&T;",
            "สงฺฆํ",
            "1,000 www ๆๆๆ 😀",
            "",
        ],
    ],
)
def test_right_spellings_are_left_alone(text):
    assert repair(text) == text
    assert is_clean(text)


def test_offsets_point_into_the_original():
    typed = "\u200bนํ้า มากกกก\u200bເເມວ"
    repaired, offsets = repair_with_offsets(typed)
    assert repaired == "น้ำ มากແມວ"
    spans = [typed[offsets[start] : offsets[end]] for start, end in ((0, 3), (4, 7), (7, 10))]
    assert spans == ["นํ้า", "มากกกก\u200b", "ເເມວ"]


@pytest.mark.parametrize("letters", ["กงอวฤเแไาำะๅๆิีุั็ํ่้์ นต\u200b", "ກຫນມລວຍບເແໃາຳະຽິູົັໍຼ່້໌ \u200b", "กลฉเาี้ກຫລເາົີ້ໍ a", "ກຫວູໃ່້າຍັພຮ"])
def test_any_text_is_repaired_once_and_for_all(letters):
    chance = random.Random(0)
    for _ in range(3000):
        typed = "".join(chance.choices(letters, k=chance.randrange(10)))
        repaired, offsets = repair_with_offsets(typed)
        assert repaired == repair(typed) == repair(repaired)
        assert len(offsets) == len(repaired) + 1
        assert list(offsets) == sorted(offsets)
        assert offsets[-1] == len(typed)
        if not may_need_repair(typed):
            assert all(pattern.sub(replace, typed) == typed for pattern, replace in OTHER_STEPS)
