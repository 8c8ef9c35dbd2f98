import numpy as np
import pytest

from thailao.reader import Reader
from thailao_recipes.alignment.label_check import check_label
from thailao_recipes.alignment.misheard import MisheardWord, MisheardWords
from thailao_recipes.alignment.readings import TextReading
from thailao_recipes.alignment.thresholds import fit_thresholds


@pytest.fixture
def check(script):
    def run(text, said, lang="lo"):
        audio = script(lang)
        audio.say(said)
        return check_label(audio.frames(), TextReading(text, audio.reader.words(text)), audio.reader)

    return run


def toneless(words):
    return "".join(f"{syllable.onset}{syllable.vowel}{syllable.coda}" for word in words for syllable in word.syllables)


def test_other_tones_are_no_wrong_label(check):
    result = check("ມ້າກິນເຂົ້າ", "ໝາກິ່ນເຂົາ")
    assert result.score > 0.99
    assert not any(word.heard for word in result.words)


@pytest.mark.parametrize(
    ("said", "named"),
    [
        ("ແມ່ຊື້ຜັກສອງໂຕ", "ໄກ່ (gai5) is heard as pak5."),
        ("ແມ່ຊື້ສອງໂຕ", "ໄກ່ (gai5) is not heard."),
        ("ແມ່ຊື້ໄກ່ຂາວສອງໂຕ", "kaau is heard before ສອງ."),
        ("ແມ່ຊື້ໄກ່ສອງໂຕແລ້ວ", "laeeu is heard at the end."),
    ],
)
def test_the_word_in_question_is_named(check, said, named):
    result = check("ແມ່ຊື້ໄກ່ສອງໂຕ", said)
    assert result.score < fit_thresholds([]).flag_below
    assert result.detail.startswith(f"{named} Heard: maee seoo ")


def test_a_long_sentence_does_not_hide_a_wrong_word(check):
    rest = " ນ້ອງໄປນາ" * 20
    flag_below, skip_below = fit_thresholds([])
    assert skip_below < check(f"ແມ່ຊື້ໄກ່{rest}", f"ແມ່ຊື້ລົດ{rest}").score < flag_below


def test_a_text_that_cannot_fit_scores_nothing(check):
    assert check("ນ້ອງໄປນາ " * 30, "ມາ").score == 0


@pytest.mark.parametrize(
    ("text", "said", "lang"),
    [
        ("ສະບາຍດີ / ຂອບໃຈ", "ສະບາຍດີ", "lo"),
        ("ສະບາຍດີ / ຂອບໃຈ", "ຂອບໃຈ", "lo"),
        ("ສະບາຍດີ / ຂອບໃຈ", "ສະບາຍດີ ຂອບໃຈ", "lo"),
        ("ໄປໃສ? / ກິນຫຍັງ? / ຊື່ຫຍັງ?", "ກິນຫຍັງ", "lo"),
        ("ຂ້ອຍກິນ/ດື່ມນ້ຳ", "ຂ້ອຍດື່ມນ້ຳ", "lo"),
        ("ຂ້ອຍກິນ/ດື່ມນ້ຳ", "ຂ້ອຍກິນນ້ຳ", "lo"),
        ("ผม/ฉันชอบกินข้าวครับ/ค่ะ", "ฉันชอบกินข้าวค่ะ", "th"),
        ("ผม/ฉันชอบกินข้าวครับ/ค่ะ", "ผมชอบกินข้าวครับ", "th"),
        ("ขอบคุณ (มาก) ครับ", "ขอบคุณครับ", "th"),
        ("ขอบคุณ (มาก) ครับ", "ขอบคุณมากครับ", "th"),
        ("(ผม) ขอบคุณครับ (ค่ะ)", "ขอบคุณค่ะ", "th"),
        ("ຫ້ອງ 215", "ຫ້ອງ ສອງ ໜຶ່ງ ຫ້າ", "lo"),
        ("ຫ້ອງ ໒໑໕", "ຫ້ອງ ສອງຮ້ອຍສິບຫ້າ", "lo"),
        ("10 000 ກີບ", "ໝື່ນກີບ", "lo"),
        ("20.000 ກີບ", "ສອງໝື່ນກີບ", "lo"),
        ("ราคา 100 บาท", "ราคาร้อยบาท", "th"),
        ("โทร 191", "โทรหนึ่งร้อยเก้าสิบเอ็ด", "th"),
        ("ปี 1975 มี 25%", "ปีสิบเก้าเจ็ดสิบห้ามีสองห้าเปอร์เซ็นต์", "th"),
        ("เจอกัน 19:30 น.", "เจอกันหนึ่งทุ่มครึ่ง", "th"),
        ("ພົບກັນ 14:00", "ພົບກັນບ່າຍສອງໂມງ", "lo"),
        ("เพลา", "peaa1laa1", "th"),
        ("เพลา", "plau1", "th"),
        ("ตากลม", "daa1gloem1", "th"),
    ],
)
def test_the_audio_chooses_among_readings(check, text, said, lang):
    result = check(text, said, lang)
    assert toneless(result.reading.words) == toneless(Reader(lang).words(said))
    assert result.score > 0.99 and result.reading.choices


def test_the_choice_is_told_and_the_text_follows_it(check):
    reading = check("ແມ່ / ພໍ່. ໄປ (ນາ) 12", "ພໍ່ ໄປ ໜຶ່ງສອງ").reading
    assert reading.text == "ພໍ່. ໄປ ໜຶ່ງສອງ"
    assert sorted(reading.choices) == sorted(["ແມ່ / ພໍ່. → ພໍ່.", "(ນາ) → not said", "12 → ໜຶ່ງສອງ"])


def test_a_choice_never_parts_a_pair_of_brackets(check):
    assert check("ຫ້າ(ນາທີ) / ສອງ(ນາທີ)", "ຫ້າ ສອງ").reading.text == "ຫ້າ / ສອງ"


def test_the_slash_of_a_date_offers_nothing_to_drop(check):
    assert check("ວັນທີ 2/12/1975", "ວັນທີ ສອງ").score < 0.5


def test_a_word_is_listed_when_it_is_mostly_heard_one_other_way(check):
    misheard = MisheardWords()
    for said in ["ແມ່ຊື້ຜັກ"] * 3 + ["ພໍ່ຊື້ໄກ່"] * 2:
        misheard.add(check("ແມ່ຊື້ໄກ່", said).words, "lo", "text")
    assert misheard.listed() == [MisheardWord("ໄກ່", "gai5", "pak5", 3, 5, "lo", "text")]


def test_thresholds_follow_the_sound_rows_and_not_the_wrong_ones():
    rng = np.random.default_rng(0)
    good_model, poor_model = (np.exp(-rng.exponential(misfit, 600)) for misfit in (0.03, 0.2))
    wrong = rng.uniform(0.05, 0.35, 300)
    assert fit_thresholds(poor_model).flag_below < fit_thresholds(good_model).flag_below - 0.05
    assert fit_thresholds([*good_model, *wrong]) == fit_thresholds(good_model)
    assert (wrong < fit_thresholds(wrong).flag_below).all()


def test_given_thresholds_win():
    assert fit_thresholds([0.9], flag_below=0.5, skip_below=0.2) == (0.5, 0.2)
    assert fit_thresholds([0.9], flag_below=0.0) == (0.0, 0.0)
    assert fit_thresholds([0.9], skip_below=0.95) == (0.95, 0.95)
