from math import prod

import pytest

from thailao import phonemize
from thailao.thai.confidence import SURE, SURE_FROM, TRAIT, probability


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


def test_the_lift_keeps_the_order_of_words():
    weights = {TRAIT: {"odds": 1.0, SURE_FROM: 0.8}}
    confidences = [probability({"odds": step / 20}, weights) for step in range(-100, 100)]
    assert confidences == sorted(set(confidences))
    assert probability({"odds": 0.0}, weights) == 0.5
    assert probability({"odds": 1.3863}, weights) == pytest.approx(SURE, abs=1e-3)
