import random

import pytest

from thailao.lao import align, guess
from thailao.scheme import parse
from thailao.scheme.tones import Cell


def read(letters):
    return " ".join(each.reading for each in guess(letters))


@pytest.mark.parametrize(
    ("letters", "reading"),
    [
        ("ຂາຕາມາ", "kaa1 daa1 maa2"),
        ("ໄກ່ພໍ່ເຂົ້າບ້ານມ້າ", "gai5 poo5 kau4 bbaan3 maa3"),
        ("ປາກເລືອດຜັກນົກ", "baak4 leooat3 pak2 noek5"),
        ("ຢູ່ຍຸງ", "juu5 njung2"),
        ("ຫວານສວນຄວາມ", "waan1 suuan1 kwaam2"),
        ("ໃຫຍ່ຫຼາຍໝາໜູຫງາຍ", "njai5 laai1 maa1 nuu1 ngaai1"),
        ("ຕົວະຕົວເມຍວຽງ", "dua2 duua1 miia2 wiiang2"),
        ("ເກຶອະເອືອະ", "geoa2 eoa2"),
        ("ມານອນ", "maa2 noon2"),
        ("ການອອກ", "gaan1 ook4"),
        ("ຈຳນວນ", "zam1 nuuan2"),
        ("ດີກວ່າ", "ddii1 gwaa5"),
        ("ຫາກວ່າ", "haak4 waa5"),
        ("ແກ້ວແຂວງແຫວນເຫວໄຫວ", "gaeeu3 kwaeeng1 waeen1 heaau1 wai1"),
        ("ຫ້ວຍຫວງ", "huuai4 huuang1"),
        ("ເທວີ", "teaa2 wii2"),
        ("ພຣະ", "pa5"),
        ("ສວາຍ", "suuai1"),
        ("ຂັວນແກ່ວງ", "kwan1 gwaeeng5"),
        ("ກຣາຟ", "gaap4"),
        ("ຟິລ໌ມ", "fim2"),
        ("ຈັນທຣ໌", "zan1"),
        ("ສນາມ", "sa2naam1"),
        ("ເສັຽ", "siia1"),
        ("ປ໋ອງໂຕ໊ະ", "boong1 doe3"),
        ("ເສັຍເດັຍເກັຍະ", "siia1 ddiia1 gia2"),
        ("ໂທຣະເສຣີ", "toee2 la5 seaa1 lii2"),
        ("ຕສ຺ສ", "dat2sa2"),
        ("ພຸທ຺ຘໍ", "put5tang2"),
        ("ຠຄວນ຺ຕໍ", "pa5ka5wan2dang1"),
        ("ປຎ຺ຎາ", "ban1njaa2"),
        ("ສປປ", "soo1 boo1 boo1"),
    ],
)
def test_readings(letters, reading):
    assert read(letters) == reading


def test_doubt_lowers_the_confidence():
    assert guess("ບ້ານ")[0].confidence > guess("ກຣາຟ")[0].confidence > guess("ສນາມ")[0].confidence


def test_what_cannot_be_read_is_handed_back():
    assert [(each.letters, each.reading) for each in guess("ມາໃເຮົາ")] == [("ມາ", "maa2"), ("ໃ", ""), ("ເຮົາ", "hau2")]


def test_syllables_keep_their_letters():
    spelled = align("ຫຼວງພຣະ", parse("luuang1pa5", "lo")[0])
    assert [each[1:] for each in spelled] == [("ຫຼວງ", "ຫຼ", Cell("A", 1)), ("ພຣະ", "ພຣ", Cell("DS", 4))]
    assert align("ມາ", parse("maa3", "lo")[0])[0].cell is None
    assert align("ມາ", parse("daa1", "lo")[0]) == ()
    assert [each.letters for each in guess("ສະບາຍດີ")] == ["ສະ", "ບາຍ", "ດີ"]


def test_any_letters_give_valid_lao_and_lose_nothing():
    chance = random.Random(0)
    letters = [chr(code) for code in range(0xE81, 0xEE0)] + [*"ກງນວອຍຫລຣເາີັ່"] * 6
    for _ in range(20_000):
        text = "".join(chance.choices(letters, k=chance.randrange(9)))
        guesses = guess(text)
        assert "".join(each.letters for each in guesses) == text
        for each in guesses:
            parse(each.reading, "lo")
