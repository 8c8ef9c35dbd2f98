import pytest

import thailao
from thailao.errors import ThaiLaoError
from thailao_recipes.tts.frontend import phrasing
from thailao_recipes.tts.frontend.phrasing import MAX_SYLLABLES, Phraser


def read(text, lang=None, mode="spaces"):
    return list(Phraser({}, "error", "read", mode).read([text], lang, None))


def said(passages):
    return ["".join(map(str, passage.phrase.syllables)) for passage in passages]


def test_pauses_grow_from_a_space_to_a_comma_to_a_sentence():
    passages = read("แม่มา พ่อไป, น้องกิน! หมา\nปลา")
    assert said(passages) == ["maee4maa1", "poo4bai1", "noong3gin1", "maa2", "blaa1"]
    space, comma, mark, line, _ = (passage.pause for passage in passages)
    assert 0 < space < comma < mark == line
    assert [passage.phrase.is_last for passage in passages] == [False, False, True, True, True]


@pytest.mark.parametrize("text", ["ไก่ 3 ตัว", "gai5 saam2 duua1"])
def test_spaces_around_numbers_and_between_romanized_words_are_no_pauses(text):
    assert said(read(text, "th")) == ["gai5saam2duua1"]


def test_a_line_of_digits_is_in_the_language_before_it():
    assert said(read("ມາ\n2\nมา\n2")) == ["maa2", "soong1", "maa1", "soong2"]


def test_romanized_text_that_could_be_either_language_is_refused():
    with pytest.raises(ThaiLaoError, match="--lang"):
        read("maa1")


@pytest.mark.parametrize(
    "marked",
    [
        "ແມ່ ແລະ ພໍ່ ໄປຕະຫຼາດ",
        "ຂ້ອຍ ຢາກ ໄປ ຕະຫຼາດ ກັບ ແມ່ ຂອງ ຂ້ອຍ ມື້ ນີ້",
        "ມື້ນີ້ຂ້ອຍຢາກໄປຕະຫຼາດກັບແມ່ |ແຕ່ ຝົນຕົກໜັກຫຼາຍຈົນອອກບໍ່ໄດ້",
        "ບໍ່, |ຂ້ອຍບໍ່ໄປ",
        "วันนี้ฉันอยากไปตลาดกับแม่ |ฝนตกหนักจนออกไม่ได้",
        "วัน นี้ ฉัน อยาก ไป ตลาด กับ แม่ ของ ฉัน ตอน เย็น",
        "มา |ມາ",
    ],
)
def test_pauses_follow_phrases_and_not_every_space(marked):
    expected = [thailao.romanize(part).replace(" ", "").strip(",") for part in marked.split("|")]
    passages = read(marked.replace("|", ""), mode="phrases")
    assert said(passages) == expected
    assert [passage.phrase.is_last for passage in passages] == [False] * (len(expected) - 1) + [True]
    assert all(passage.pause for passage in passages)


def test_a_long_sentence_with_no_space_breathes_before_a_conjunction():
    clauses = ["ມື້ນີ້ຂ້ອຍຢາກໄປຕະຫຼາດກັບແມ່ຂອງຂ້ອຍໃນຕອນເຊົ້າ", "ແຕ່ຝົນຕົກໜັກຫຼາຍຈົນພວກເຮົາອອກຈາກເຮືອນໄປໃສມາໃສບໍ່ໄດ້ເລີຍ"]
    assert said(read("".join(clauses), mode="phrases")) == [thailao.romanize(part).replace(" ", "") for part in clauses]


@pytest.mark.parametrize("mode", ["spaces", "phrases"])
@pytest.mark.parametrize("unit", ["ແມ່ກິນເຂົ້າ", "น้องกินไก่ ", "เด็ก ๆ มี 1,250 บาท "])
def test_a_long_line_is_said_whole_in_short_breaths(unit, mode, monkeypatch):
    monkeypatch.setattr(phrasing, "_WINDOW", 300)
    passages = read(unit * 100, mode=mode)
    assert "".join(said(passages)) == thailao.romanize(unit * 100).replace(" ", "")
    assert max(len(passage.phrase.syllables) for passage in passages) <= MAX_SYLLABLES
    assert all(passage.phrase.word_ends[-1] for passage in passages)
