import pytest

from thailao import phonemize, romanize


@pytest.mark.parametrize(
    "text, again",
    [
        ("เข้าใจๆ", "เข้าใจ"),
        ("แน่นอนๆ", "แน่นอน"),
        ("สวัสดีๆ", "สวัสดี"),
        ("น่ากลัวๆ", "น่ากลัว"),
        ("ใจเย็นๆ", "เย็น"),
        ("ตอนเช้า ๆ", "เช้า"),
        ("ครับไม่เป็นไรๆ", "ไม่เป็นไร"),
        ("มาแล้วๆๆ", "มาแล้วมาแล้ว"),
        ("อยากกินๆ", "อยากกิน"),
        ("ไม่นานๆ", "นาน"),
        ("ที่แล้วๆมา", "แล้ว"),
        ("มากกๆ", "มาก"),
        ("ดี!ๆ", "ดี"),
        ("ไม่ใช่😀ๆ", "ใช่"),
        ("มี 2ๆ", "สอง"),
        ("ຢູ່ສະບາຍໆ", "ສະບາຍ"),
        ("ລະວັງໆ", "ລະວັງ"),
        ("ບໍ່ເປັນຫຍັງໆ", "ບໍ່ເປັນຫຍັງ"),
        ("ນ້ຳເຢັນໆ", "ເຢັນ"),
    ],
)
def test_what_a_mark_repeats(text, again):
    words = phonemize(text, unreadable="error")
    repeats = [word for word in words if word.source == "repeat"]
    assert "".join(word.spoken for word in repeats) == again
    assert {word.text for word in repeats} <= {"ๆ", "ໆ"}
    assert romanize(text) == " ".join(word.romanized for word in words if word.syllables)
