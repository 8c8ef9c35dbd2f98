import random
import string

import pytest

import thailao
from thailao.scheme import parse
from thailao.text.latin import read_latin


@pytest.mark.parametrize(
    ("word", "thai", "lao", "source"),
    [
        ("C", "sii1", "sii2", "letter"),
        ("BBC", "bbii1bbii1sii1", "bbii1bbii1sii2", "letter"),
        ("IT", "ai1tii1", "ai1tii2", "letter"),
        ("CDs", "sii1ddii1", "sii2ddii1", "letter"),
        ("tv", "tii1wii1", "tii2wii2", "letter"),
        ("computer", "koom1piu1dee4", "koom2piu2dee3", "english"),
        ("Google's", "guu1gen4", "guu1gen3", "english"),
        ("star", "sa5daa1", "sa2daa1", "english"),
        ("football", "fut3bboon1", "fut5bboon1", "english"),
        ("Trump", "tram3", "tam2", "english"),
        ("COVID", "koee1wit5", "koee2wit5", "english"),
        ("StarTV", "sa5daa1tii1wii1", "sa2daa1tii2wii2", "english"),
        ("Nazada", "naa1saa1ddaa1", "naa2saa2ddaa1", "english"),
    ],
)
def test_readings(word, thai, lao, source):
    assert read_latin(word, "th")[:2] == (thai, source)
    assert read_latin(word, "lo")[:2] == (lao, source)


def test_latin_reads_like_its_native_spelling():
    thai = "เอ บี ซี ดี อี เอฟ จี เอช ไอ เจ เค แอล เอ็ม เอ็น โอ พี คิว อาร์ เอส ที ยู วี ดับเบิลยู เอ็กซ์ วาย แซด"
    thai += " โอเค โควิด เฟซบุ๊ก ยูทูบ ไลน์ ออนไลน์ อินเทอร์เน็ต ไอโฟน แอป เว็บ อาเซียน"
    settled = "OK covid Facebook YouTube LINE online internet iPhone app web ASEAN"
    lao = "ເອ ບີ ຊີ ດີ ອີ ເອັຟ ຈີ ເອດ ໄອ ເຈ ເຄ ແອວ ເອັມ ເອັນ ໂອ ພີ ຄິວ ອາ ເອັສ ທີ ຢູ ວີ"
    for language, spelled in (("th", thai), ("lo", lao)):
        for latin, native in zip([*string.ascii_uppercase, *settled.split()], spelled.split(), strict=False):
            assert read_latin(latin, language)[0] == thailao.romanize(native).replace(" ", ""), latin


def test_accents_are_ignored():
    assert read_latin("Café", "th") == read_latin("cafe", "th")
    assert read_latin("Søren", "th") == read_latin("Soren", "th")


def test_confidence_falls_with_the_guessing():
    assert read_latin("BBC", "th")[2] > read_latin("star", "th")[2] > read_latin("Nazada", "th")[2]


@pytest.mark.parametrize("word", ["a" * 100, "ǂa", "'"])
def test_what_is_no_word(word):
    assert read_latin(word, "th") is None


@pytest.mark.parametrize("language", ["th", "lo"])
def test_any_letters_give_valid_syllables(language):
    chance = random.Random(0)
    for _ in range(5000):
        word = "".join(chance.choices(string.ascii_lowercase + "aeiouAEST", k=chance.randint(1, 10)))
        assert len(parse(read_latin(word, language)[0], language)) == 1
