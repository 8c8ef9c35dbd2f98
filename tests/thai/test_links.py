import pytest

from thailao import phonemize, romanize
from thailao.thai.lattice import edges_of, paths_reading
from thailao.thai.links import STEMS, linking_stems


@pytest.mark.parametrize(
    "word, reading",
    [
        ("วัชรชัย", "wat3cha3ra3chai1"),
        ("วัชรพงษ์", "wat3cha3ra3poeng1"),
        ("รัฐพล", "rat3ta5poen1"),
        ("เอกชัย", "eaak5ga5chai1"),
        ("ณัฐดนัย", "nat3ta5dda5nai1"),
        ("เทพฤทธิ์", "teaap4pa3rit3"),
        ("พัชรโกศล", "pat3cha3ra3goee1soen2"),
        ("ธนวิโรจน์", "ta3na3wi3roeet4"),
        ("พุทธมณฑป", "put3ta3moen1ddoep5"),
        ("จุลจักรวาล", "zun1la3zak5gra5waan1"),
        ("อุบัติวิทยา", "u5bbat5di5wit3ta3jaa1"),
    ],
)
def test_a_name_or_compound_links_alone_and_in_a_sentence(word, reading):
    assert romanize(word) == reading
    assert romanize(f"ฉันเห็น{word}แล้ว") == f"chan2 hean2 {reading} laeeu3"


@pytest.mark.parametrize(
    "text, reading",
    [
        ("รัฐต้องจ่าย", "rat3dong4zaai5"),
        ("รัฐพลาด", "rat3plaat4"),
        ("ณัฐสามารถมา", "nat3saa2maat4maa1"),
        ("พุทธและคริสต์", "put3lae3kris3"),
        ("วรรณ", "wan1"),
        ("สุขภาพ", "suk5ka5paap4"),
    ],
)
def test_a_stem_gains_nothing_before_the_rest_of_a_sentence(text, reading):
    assert romanize(text).replace(" ", "") == reading


def test_a_users_word_is_not_drawn_into_a_compound():
    words = phonemize("วัชรโกศล", lexicon={"โกศล": "goo1 san2"})
    assert (words[-1].source, words[-1].romanized) == ("user", "goo1san2")


def test_a_stem_inside_a_word_needs_a_listed_ending():
    assert list(linking_stems("ศรีรัตนกุล")) == [(3, "รัตน")]
    assert list(linking_stems("ศรีรัตนโก้")) == []


def test_the_rules_can_give_every_stems_reading():
    assert [stem for stem, (reading, _) in STEMS.items() if not paths_reading(edges_of(stem), reading)] == []
