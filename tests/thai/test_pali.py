import pytest

from thailao import phonemize, romanize


@pytest.mark.parametrize(
    "text, reading",
    [
        ("สงฺฆํ", "sang2kang1"),
        ("เมตฺตา", "meaat4daa1"),
        ("พุทฺธํ สรณํ คจฺฉามิ", "put3tang1 sa5ra3nang1 kat3chaa2mi3"),
        ("ตสฺส ภควโต อรหโต", "dat5sa5 pa3ka3wa3doee1 a5ra3ha5doee1"),
        ("สมฺมาสมฺพุทฺธสฺส", "sam2maa1sam2put3tat3sa5"),
        ("สฺวากฺขาโต", "sa5waak5kaa2doee1"),
        ("พฺรหฺม", "pram1ma3"),
        ("กตฺวา", "gat5da5waa1"),
        ("อาหุเนยฺโย", "aa1hu5nai1joee1"),
        ("ปณฺฑิโต", "ban1ddi5doee1"),
        ("คำว่าธมฺมํแปลว่า", "kam1 waa4 tam1mang1 blaee1 waa4"),
        ("ຕສ຺ສ", "dat2sa2"),
    ],
)
def test_pali_is_read_by_its_own_rules(text, reading):
    assert romanize(text, unreadable="error").replace(" ", "") == reading.replace(" ", "")


def test_pali_is_one_word_that_is_traced_to_its_letters_and_left_for_review():
    (word,) = phonemize("สงฺฆํ")
    assert [spelled.letters for spelled in word.spelling] == ["สงฺ", "ฆํ"]
    assert word.source == "rule" and word.confidence < 0.9


@pytest.mark.parametrize("text, reading", [("ปฺระ", "bra5"), ("อัลลอฮฺ", "an1loo1")])
def test_phinthu_outside_pali_adds_no_syllable(text, reading):
    assert romanize(text, unreadable="error").replace(" ", "") == reading


def test_a_mark_with_no_letters_is_unread():
    assert [word.source for word in phonemize("\u0e3a", unreadable="ignore")] == ["unread"]
