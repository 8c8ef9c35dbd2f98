import subprocess
import sys
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import thailao
from thailao import ThaiLaoError, UnreadableError, UnreadableWarning, phonemize, romanize
from thailao.languages import language_of
from thailao.parallel import map_in_order
from thailao.scheme import parse


def test_the_public_surface():
    assert thailao.__all__ == [
        "Lexicon", "Syllable", "ThaiLaoError", "Tokenizer", "UnreadableError", "UnreadableWarning", "Word",
        "phonemize", "romanize",
    ]  # fmt: skip


def test_the_modules_in_the_manual_need_no_import_of_their_own():
    program = "import thailao as t; t.scheme.parse, t.tokens.vocabulary.TOKENS; print(t.notations.read('deeM', 'tlc'))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "ddii1\n"
    assert not hasattr(thailao, "notation")


def test_one_text_or_many():
    assert romanize("สวัสดีครับ") == "sa5wat5ddii1 krap3"
    assert romanize(["ຂ້ອຍ", "", "ม้า ມ້າ"]) == ["kooi4", "", "maa3 maa3"]
    assert [len(words) for words in phonemize(["ຂ້ອຍ", ""])] == [1, 0]


@pytest.mark.parametrize(
    "options, expected",
    [({"tones": "value"}, "sa21aat21"), ({"tones": "none"}, "saghaat"), ({"glottal": True}, "sa5ghaat5")],
)
def test_tone_notations(options, expected):
    assert romanize("สะอาด", **options) == expected


def test_words_point_into_the_original():
    text = "โรง\u200bเรียนมี 21 ຄົນ!"
    assert [(word.text, word.spoken, word.source, word.language) for word in phonemize(text)] == [
        ("โรง\u200bเรียน", "โรงเรียน", "lexicon", "th"),
        ("มี", "มี", "lexicon", "th"),
        ("21", "ยี่สิบ", "number", "th"),
        ("21", "เอ็ด", "number", "th"),
        ("ຄົນ", "ຄົນ", "lexicon", "lo"),
        ("!", "!", "punctuation", "lo"),
    ]


def test_an_unknown_word_is_one_word_with_its_letters_and_less_confidence():
    known, unknown = phonemize("บ้าน ซอมบวร์ค")
    assert (unknown.text, unknown.source) == ("ซอมบวร์ค", "rule")
    assert [each.letters for each in unknown.spelling] == ["ซอม", "บวร์ค"]
    assert unknown.confidence < known.confidence


@pytest.mark.parametrize("text, unread", [("ดี√", "√"), ("ดี 中文", "中文"), ("ๆดี", "ๆ"), ("ดี \x1a", "\x1a")])
def test_what_cannot_be_read_is_reported(text, unread):
    with pytest.warns(UnreadableWarning, match=f"at position {text.index(unread)}"):
        assert romanize(text) == "ddii1"
    with pytest.raises(UnreadableError):
        romanize(text, unreadable="error")
    with warnings.catch_warnings(action="error"):
        assert [word.text for word in phonemize(text, unreadable="ignore") if word.source == "unread"] == [unread]


def test_text_with_neither_script_needs_a_language():
    assert (romanize("2", lang="th"), romanize("2", lang="lo")) == ("soong2", "soong1")
    with pytest.raises(UnreadableError, match="needs lang"):
        romanize("2", unreadable="error")


def test_romanized_input_is_taken_as_it_is_and_a_slip_in_it_is_reported():
    assert romanize("kooi4, njung2.") == "kooi4 njung2"
    assert romanize("kooi4", lang="lo", tones="value") == "kooi31"
    with pytest.raises(UnreadableError, match="krap9"):
        romanize("sa5wat5ddii1 krap9", lang="th", unreadable="error")


def test_latin_policies():
    assert [word.source for word in phonemize("ดู TV show")] == ["lexicon", "letter", "english"]
    assert romanize("ดู TV") == "dduu1 tii1wii1"
    assert romanize("ดู TV", latin="keep") == "dduu1 TV"
    assert romanize("ดู TV", latin="drop") == "dduu1"
    with pytest.raises(UnreadableError, match="'TV' is Latin"):
        romanize("ดู TV", latin="error")


@pytest.mark.parametrize(
    "text, options",
    [(None, {}), (b"x", {}), ([1], {}), ("ดี", {"lang": "en"}), ("ดี", {"tones": "x"}), ("ดี", {"latin": "x"})],
)
def test_mistakes_get_our_error(text, options):
    with pytest.raises(ThaiLaoError):
        romanize(text, **options)


def test_workers_keep_order_warnings_and_errors():
    texts = ["ดี", "ມ້າ"] * 1500 + ["ดี√"]
    with pytest.warns(UnreadableWarning):
        assert romanize(texts, jobs=2) == ["ddii1", "maa3"] * 1500 + ["ddii1"]
    with pytest.raises(UnreadableError):
        romanize(texts, jobs=2, unreadable="error")
    assert next(map_in_order(abs, iter(lambda: -1, 0), jobs=2)) == 1


@pytest.mark.parametrize("piece", ["ก", "ເ", "่", "ๆ", "1", "a", ".", "ดีๆ", "ກ", "ซวก"])
def test_very_repetitive_input(piece):
    words = phonemize("ดี" + piece * 3000, unreadable="ignore")
    assert (words[0].start, words[-1].end) == (0, 2 + 3000 * len(piece))


def test_no_heavy_module_is_imported():
    heavy = "{'torch', 'datasets', 'transformers', 'numpy', 'pythainlp', 'thailao_recipes'}"
    code = f"import sys, thailao; thailao.Tokenizer().encode('ดี ມີ 2 TV'); print({heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"


THAI = st.characters(min_codepoint=0x0E00, max_codepoint=0x0E5F)
LAO = st.characters(min_codepoint=0x0E80, max_codepoint=0x0EDF)
PIECES = st.sampled_from(["ดี", "บ้าน", "ມາ", "ຫຼາຍ", "ๆ", "ໆ", " ", "12", "3.5", "TV", "it's", "?", "%", ".", "ฯ", "\n"])
TEXTS = st.one_of(
    *(st.lists(each, max_size=20).map("".join) for each in (THAI | PIECES, LAO | PIECES, THAI | LAO | st.characters()))
)


@settings(derandomize=True, max_examples=600, deadline=None)
@given(TEXTS)
def test_any_text_gives_valid_syllables_and_both_ways_agree(text):
    words = phonemize(text, unreadable="ignore")
    for word in words:
        assert word.text == text[word.start : word.end] != ""
        assert 0 <= word.confidence <= 1
        if word.syllables:
            assert parse(word.romanized, word.language) == [word.syllables]
        if word.source in ("lexicon", "rule"):
            assert word.language == language_of(word.spoken)
    assert romanize(text, unreadable="ignore") == " ".join(word.romanized for word in words if word.syllables)
