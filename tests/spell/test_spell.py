import itertools

import pytest

import thailao
from thailao.errors import UnreadableWarning
from thailao.lao import guess
from thailao.scheme.inventory import CODAS_OF, ONSETS, VOWELS
from thailao_recipes.spell import Speller
from thailao_recipes.spell.plain import spell_plainly
from thailao_recipes.spell.sounds import SoundKey, sound_of


@pytest.fixture(scope="module")
def lao():
    return Speller("lo")


@pytest.fixture(scope="module")
def either():
    return Speller()


@pytest.mark.parametrize("tones", ["compact", "value", "category", "none"])
@pytest.mark.parametrize("text", ["ຂ້ອຍຢາກໄປໂຮງຮຽນ", "ປະເທດຕ່າງໆ", "ບ້ານສະອາດ"])
def test_romanization_comes_back(lao, text, tones):
    assert lao.spell(thailao.romanize(text, tones=tones)) == text


@pytest.mark.parametrize("romanized", ["kooi4jaak4bai1hoeeng2hiian2", "kooi4 jaak4 bai1 hoeeng2 hiian2"])
def test_word_boundaries_are_not_needed(lao, romanized):
    assert lao.spell(romanized) == "ຂ້ອຍຢາກໄປໂຮງຮຽນ"


def test_a_recognizers_mistakes_are_corrected_unless_exact(lao):
    heard = "lat5ta5bbaan2 pat2ta5naa2 seat2ta2git2"
    assert lao.spell(heard) == "ລັດຖະບານພັດທະນາເສດຖະກິດ"
    assert Speller("lo", exact=True).spell("pat2ta5naa2") != "ພັດທະນາ"


def test_what_is_not_romanization_stays(lao):
    with pytest.warns(UnreadableWarning, match="Google"):
        assert lao.spell("bai1 Google, 12 ddii1!") == "ໄປ Google, 12 ດີ!"
    assert lao.spell("") == ""


def test_the_language_is_found(either):
    assert either.spell("sa5wat5ddii1 krap3") == "สวัสดีครับ"
    assert either.spell("sa2bbaai1ddii1") == "ສະບາຍດີ"
    with pytest.warns(UserWarning, match="--lang"):
        either.spell("ddii1")


def test_context_and_a_lexicon_choose_between_homophones(lao):
    assert lao.spell("maak4 sai1") != "ໝາກໃສ"
    assert Speller("lo", texts=["ໝາກ ໃສ"] * 3).spell("maak4 sai1") == "ໝາກໃສ"
    assert Speller("lo", lexicon={"ວັນນະໄຊຍ໌": "wan2na5sai2"}).spell("wan2na5sai2") == "ວັນນະໄຊຍ໌"


@pytest.mark.parametrize(
    ("syllable", "language", "spelled"),
    [
        ("klaai3", "th", "คล้าย"),
        ("nuu2", "th", "หนู"),
        ("doe3", "th", "โต๊ะ"),
        ("leooa4", "lo", "ເຫຼື້ອ"),
        ("kwan1", "lo", "ຂວັນ"),
    ],
)
def test_plain_spellings(syllable, language, spelled):
    assert spell_plainly(sound_of(syllable), language) == spelled


def test_every_syllable_has_a_spelling_and_lao_reads_back():
    for onset, vowel, coda in itertools.product(ONSETS, VOWELS, CODAS_OF["th"]):
        assert all(spell_plainly(SoundKey(onset, vowel, coda, 2), language) for language in ("th", "lo"))
    for onset, vowel, coda, tone in itertools.product(
        ("k", "m", "s"), VOWELS.keys() - {"ua"}, ("n", "ng"), range(1, 6)
    ):
        spelled = spell_plainly(SoundKey(onset, vowel, coda, tone), "lo")
        assert [each.reading for each in guess(spelled)] == [f"{onset}{vowel}{coda}{tone}"]


def test_the_command(tmp_path, cli):
    (tmp_path / "in.txt").write_text("maak4 sai1\n\nddii1\n")
    (tmp_path / "context.txt").write_text("ໝາກ ໃສ\n" * 3, encoding="utf-16")
    arguments = ["spell", "--lang", "lo", "--file", str(tmp_path / "in.txt"), "--context"]
    assert cli(*arguments, tmp_path / "context.txt") == (0, "ໝາກໃສ\n\nດີ\n", "")
    refused = cli(*arguments, tmp_path / "in.txt")
    assert refused.status == 1
    assert "no Thai or Lao script" in refused.err
