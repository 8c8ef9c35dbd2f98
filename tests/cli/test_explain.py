import pytest

from thailao_recipes.learners.explanation import sketch


@pytest.mark.parametrize(
    "fact",
    [
        "ຂ້ອຍ  kooi4",
        "kʰɔːj˧˩",
        "k /kʰ/; as Pinyin k, as Jyutping k",
        "oo /ɔː/, long; as Jyutping o",
        "compact 4, value 31, category 2C4Cb4Ab4Db",
        "C1 (2C): high-class consonant; second tone mark",
    ],
)
def test_a_syllable(cli, fact):
    assert fact in cli("explain", "ຂ້ອຍ").out


def test_a_tone_from_outside_the_box_is_not_put_in_a_cell(cli):
    assert "tone box  none" in cli("explain", "โต๊ะ").out
    assert "tone box  none" in cli("explain", "maa1", "--lang", "th").out


@pytest.mark.parametrize(
    ("word", "row"),
    [
        ("ขนม", "led by the high-class consonant ข;"),
        ("ตลาด", "led by the mid-class consonant ต;"),
        ("ສນຸຍ", "led by the high-class consonant ສ;"),
        ("ຂະໜົມ", "): high-class consonant;"),
    ],
)
def test_a_class_that_is_lent_names_its_lender(cli, word, row):
    assert row in cli("explain", word).out.splitlines()[-1]


def test_the_sketch_follows_the_contour():
    assert sketch("24") == ["5 ·········", "4 ······●●●", "3 ··●●●●···", "2 ●●·······", "1 ·········"]


@pytest.mark.parametrize(("word", "message"), [("?", "no Thai, Lao or romanized word"), ("maa1", "set lang")])
def test_mistakes_are_named(cli, word, message):
    result = cli("explain", word)
    assert (result.status, result.out) == (1, "")
    assert message in result.err
