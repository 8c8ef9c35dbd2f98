"""Misspellings that are read as the word meant, and sound spellings that are not. The pairs are model-labelled."""

import pytest

from thailao import phonemize, romanize
from thailao.lexicon import entries
from thailao.lexicon.table import Entry, Kind
from thailao.lexicon.variants import with_variants


def pairs(text):
    return [tuple(pair.split(">")) for pair in text.split()]


HABITS = pairs(
    """
    อร่อยมากก>อร่อยมาก คิดถึงง>คิดถึง ไปด้วยย>ไปด้วย ชอบบ>ชอบ ดีใจจ>ดีใจ ฉันก้ไป>ฉันก็ไป ผมเหนด้วย>ผมเห็นด้วย
    กลับมาเรว>กลับมาเร็ว เสรจแล้ว>เสร็จแล้ว เป้นหวัด>เป็นหวัด หนูไม่รุ้>หนูไม่รู้ อยุ่บ้าน>อยู่บ้าน ถืงแล้ว>ถึงแล้ว
    ขอบคุณมากค๊ะ>ขอบคุณมากคะ รักมากน๊ะ>รักมากนะ อร่อยมากค๊า>อร่อยมากค้า ปฎิญาณตน>ปฏิญาณตน กรกฏาคม>กรกฎาคม
    ทำใม>ทำไม ตอ้งการ>ต้องการ สาหรับ>สำหรับ ควำมรู้>ความรู้ โครตดี>โคตรดี ปาลม์>ปาล์ม
    ກິນແລວ້>ກິນແລ້ວ ບໍ່ແມນ່>ບໍ່ແມ່ນ ເລືອ່ງນີ້>ເລື່ອງນີ້ ຂ້ອຍບ່ຮູ້>ຂ້ອຍບໍ່ຮູ້ ເສັຍເວລາ>ເສຍເວລາ ອິນເດັຍ>ອິນເດຍ
    ເສຶ້ອ>ເສື້ອ ເມຶອງ>ເມືອງ ເກີດຂື້ນ>ເກີດຂຶ້ນ ມີເງີນ>ມີເງິນ ເຈ້າ>ເຈົ້າ ວງງຈັນ>ວຽງຈັນ ຫົມດ>ໝົດ ເນົາະ>ເນາະ ໃໜ່>ໃໝ່
    """
)
OLDER_LAO = pairs(
    """
    ເສຖກິດ>ເສດຖະກິດ ຊັພຍາກອນ>ຊັບພະຍາກອນ ສາສນາ>ສາດສະໜາ ການຜລິດ>ການຜະລິດ ຜລິຕພັນ>ຜະລິດຕະພັນ ຣັຖບາລ>ລັດຖະບານ
    ຣັຖມົນຕຣີ>ລັດຖະມົນຕີ ສນັບສນູນ>ສະໜັບສະໜູນ ຕລາດ>ຕະຫຼາດ ສັຕຣູ>ສັດຕູ ທັມຊາດ>ທຳມະຊາດ ກິຈກັມ>ກິດຈະກຳ ມຫາ>ມະຫາ
    """
)
SLIPS = pairs(
    """
    ไมาได้>ไม่ได้ เพื่ีอน>เพื่อน ของแุถม>ของแถม เดื๋ยวมา>เดี๋ยวมา ลํกค้า>ลูกค้า ทำไ้ม>ทำไม
    ແ່ມນແລ້ວ>ແມ່ນແລ້ວ ທີ່ຜ່ນມາ>ທີ່ຜ່ານມາ ສ່ງຄາມ>ສົງຄາມ ໜຶີ່ງ>ໜຶ່ງ
    """
)


@pytest.mark.parametrize("typed, meant", HABITS + OLDER_LAO + SLIPS)
def test_a_misspelling_reads_as_the_word_meant_and_says_so(typed, meant):
    words = phonemize(typed, unreadable="error")
    assert "".join(word.spoken for word in words) == meant
    assert "".join(word.text for word in words) == typed
    assert all(word.confidence < 0.9 for word in words if word.spoken != word.text)
    assert romanize(typed) == " ".join(word.romanized for word in words)
    assert romanize(typed).replace(" ", "") == romanize(meant).replace(" ", "")


SOUND = """
    อย่างง มากกว่า จากกลุ่ม คนนอก เงินเยน ทาให้ทั่ว นกกระทา ร้องไห้ ลุกขึ้น โบราณณ แบบบ้าน ไจแอนท์ ลักษณนาม
    ມາກວ່າ ຄວາມຫວັງ ວັນຊາດ ມິດ ເກຶອະ ຕົວະ ພຣະ ເທຣດ ກຣາມ
    """


@pytest.mark.parametrize("text", SOUND.split())
def test_a_sound_spelling_is_not_changed(text):
    assert "".join(word.spoken for word in phonemize(text, unreadable="error")) == text


@pytest.mark.parametrize("text", ["เขาบอกว่า มั…", "เท่าไหร่ แ…", "ຫົວ ເ"])
def test_what_could_be_many_words_stays_unread(text):
    assert "unread" in [word.source for word in phonemize(text, unreadable="ignore")]


def test_an_old_spelling_that_hides_no_sound_is_kept_and_is_one_word():
    assert [word.spoken for word in phonemize("ບໍຣິສັທໃຫ້ອຳນາຈ")] == ["ບໍຣິສັທ", "ໃຫ້", "ອຳນາຈ"]


@pytest.mark.parametrize("typed, meant", [("ส าหรับ", "สำหรับ"), ("มากกกก", "มาก")])
def test_a_word_that_was_broken_or_stretched_has_less_confidence(typed, meant):
    (word,) = phonemize(typed)
    assert (word.text, word.spoken) == (typed, meant)
    assert word.confidence < 0.9


def test_the_users_reading_wins_for_a_word_and_for_its_misspellings():
    assert romanize("เหน", lexicon={"เหน": "neaa2"}) == "neaa2"
    assert romanize("เห็น เหน มากก", lexicon={"เห็น": "hin2"}) == "hin2 hin2 maak4"


def test_misspellings_are_not_listed_as_words():
    assert not {"มากก", "เหน", "ก้"} & {entry.word for entry in entries("th")}


def test_a_listed_word_gives_way_only_to_a_far_commoner_one():
    def standard(log_probability):
        words = [Entry("เย็น", "jean1", -7, 1.0), Entry("เยน", "jeaan1", log_probability, 1.0, Kind.LOOSE)]
        return {entry.word: entry.standard for entry in with_variants(words, "th")}["เยน"]

    assert (standard(-10), standard(-16)) == ("", "เย็น")
