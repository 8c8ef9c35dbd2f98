from math import log, prod

import pytest

from thailao import phonemize
from thailao.thai.confidence import SURE, TRAIT, probability


def confidence(text):
    return prod(word.confidence for word in phonemize(text))


@pytest.mark.parametrize("text", ["ฉันไม่ได้ไปโรงเรียนเพราะว่าฝนตก", "เขาต้องกินข้าวแล้วก็ดื่มน้ำ", "รัฐบาลจะประชุมวันนี้", "มาดีมีเวลา"])
def test_everyday_words_are_not_left_for_review(text):
    assert [word.text for word in phonemize(text) if word.confidence < 0.95] == []


@pytest.mark.parametrize("text", ["เพลา", "ซโวเรสเกลด", "เซอร์มอนเทียร์", "โฟลิเนอร์"])
def test_a_homograph_or_an_unlisted_loan_is_in_doubt(text):
    assert confidence(text) < SURE


def test_syllables_of_a_name_are_less_sure_together_than_apart():
    assert confidence("เฟอร์นิส") < confidence("เฟอร์ นิส")


@pytest.mark.parametrize("chance", [0.5, 0.78, 0.85, 0.91])
def test_an_estimate_is_reported_as_it_is(chance):
    assert probability({"odds": log(chance / (1 - chance))}, {TRAIT: {"odds": 1.0}}) == pytest.approx(chance)
