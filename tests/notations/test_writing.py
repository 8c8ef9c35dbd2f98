"""Examples follow the sources listed in docs/notations.md. `_` stands for a space."""

import re
import unicodedata

import pytest
from pythainlp.corpus import provinces
from pythainlp.transliterate.wiktionary import transliterate_wiktionary

import thailao
from thailao.errors import ThaiLaoError
from thailao.notations import NOTATIONS, letters

EXAMPLES = {
    "ipa": "ຍຸງ=ɲuŋ˧˥ ຕົວະ=tuaʔ˧˥ ข้าว=kʰaːw˦˩ สะอาด=sa˨˩.ʔaːt˨˩ เรือ=rɯːa˧ ปลา=plaː˧ ช้าง=tɕʰaːŋ˦˥",
    "rtgs": "เชียงใหม่=chiangmai จันทร์=chan พระ=phra แก้ว=kaeo สุข=suk สงฆ์=song ปรารถนา=pratthana สะอาด=sa-at "
    "สง่า=sa-nga สำอาง=sam-ang เรือ=ruea หิว=hio เลย=loei เขียว=khiao",
    "paiboon": "ข้าว=kâao สวัสดี=sà-wàt-dii แมว=mɛɛo เสื้อ=sʉ̂ʉa สวย=sǔai ปลา=bplaa",
    "tlc": "ข้าว=khaaoF น้ำ=naamH เลย=leeuyM เขียว=khiaaoR สวย=suayR คุย=khuyM โดย=dooyM เลอะ=luhH เดิน=deernM "
    "โต๊ะ=dtoH นก=nohkH โลก=lo:hkF",
    "bgn": "ວຽງຈັນ=viangchan ອຸດົມໄຊ=oudômxai ບໍ່ແກ້ວ=bokèo ຜົ້ງສາລີ=phôngsali ສະຫວັນນະເຂດ=savannakhét ເຊກອງ=xékong "
    "ໄຊຍະບູລີ=xaignabouli ຊຽງຂວາງ=xiangkhoang ອັດຕະປື=attapu ຫິວ=hiou ສະອາດ=sa-at ສາຣະວັນ=saravan",
    "moh": "ອຸດົມໄຊ=oudomxai ຫຼວງນ້ຳທາ=louangnamtha ບໍ່ແກ້ວ=bokeo ຜົ້ງສາລີ=phongsali ຊຽງຂວາງ=xiangkhouang ນາແລ=na_leh "
    "ນາໝໍ້=na_moh ນາກາຍ=na_kay ຍົມມະລາດ=nyommalat ສະອາດ=sa-at",
    "ala-lc": "จังหวัด=čhangwat อำเภอ=ʻamphœ̄ เมือง=mư̄ang เชียงใหม่=chīangmai น้ำ=nam เล่น=lēn เป็น=pen เขียว=khīeo "
    "ວັດ=vat ຂວາ=khwā ແຂວງ=khwǣng ນາວ=nāo ແກ້ວ=kǣo ຫຼາຍ=lāi ອີກ=ʻīk ຊ້າງ=sāng",
    "iso11940": "ภาษา=p̣hās̛̄ā ไทย=ịthy",
    "laoscript": "ກັນ=kan ທຳ=tham ເພື່ອນ=pheuan1 ຂຽນ=hkian ລາວ=laaw ບໍ່=boh1 ຍາກ=nyaak ໂດຍ=dooy ໃກ້=kay2 ເກາະ=ko ໂຕະ=to`",
    "uroman": "ครับ=khrap",
}


@pytest.mark.parametrize(
    ("notation", "word", "written"),
    [(notation, *pair.split("=")) for notation, pairs in EXAMPLES.items() for pair in pairs.split()],
)
def test_example(notation, word, written):
    assert thailao.romanize(word, notation=notation) == unicodedata.normalize("NFC", written.replace("_", " "))


def test_every_province_is_one_word():
    lao = "ຜົ້ງສາລີ ຫຼວງນ້ຳທາ ຫລວງນໍ້າທາ ອຸດົມໄຊ ບໍ່ແກ້ວ ຫຼວງພະບາງ ຫົວພັນ ໄຊຍະບູລີ ຊຽງຂວາງ ວຽງຈັນ ບໍລິຄຳໄຊ ຄຳມ່ວນ"
    names = [*f"{lao} ສະຫວັນນະເຂດ ສາລະວັນ ເຊກອງ ຈຳປາສັກ ອັດຕະປື ໄຊສົມບູນ".split(), *provinces()]
    assert [name for name in names if " " in thailao.romanize(name)] == []


def test_the_help_names_every_notation(cli):
    assert set(NOTATIONS) <= set(re.findall(r"[\w-]+", cli("romanize", "--help").out))


def test_every_notation_has_examples():
    assert {*EXAMPLES, "scheme"} == set(NOTATIONS)


@pytest.mark.parametrize(("notation", "mode"), [("paiboon", "paiboon"), ("rtgs", "royin")])
def test_every_kind_of_rime_agrees_with_wiktionarys_module(notation, mode):
    words = "จะ ตา ติ ปี ดึง มือ ดุ งู เตะ เท แกะ แม่ โต๊ะ โต เกาะ พ่อ เยอะ เธอ เมีย เรือ ตัว ไป ขาย เขา ขาว หิว เร็ว เลว"
    for word in f"{words} แมว เขียว คุย โดย คอย เลย ด้วย เมื่อย ครับ ความ".split():
        assert thailao.romanize(word, notation=notation) == transliterate_wiktionary(word, mode)


@pytest.mark.parametrize(
    ("notation", "text", "written"),
    [
        ("tlc", "สวัสดีครับ", "saL watL deeM khrapH"),
        ("laoscript", "ພາສາລາວ", "phaa saa laaw"),
        ("rtgs", "maa1 rak3", "ma rak"),
    ],
)
def test_spacing(notation, text, written):
    assert thailao.romanize(text, notation=notation) == written


def test_kept_latin_words_stay():
    assert thailao.romanize("ใช้ Linux", notation="rtgs", latin="keep") == "chai Linux"


def test_s_or_x_is_not_guessed_silently():
    with pytest.warns(UserWarning, match="s from x"):
        assert thailao.romanize("saang3", notation="bgn") == "sang"


@pytest.mark.parametrize(
    ("notation", "text", "message"),
    [
        ("rtgs", "ລາວ", "rtgs is for Thai, and this is Lao"),
        ("moh", "ไทย", "moh is for Lao, and this is Thai"),
        ("iso11940", "ລາວ", "is for Thai"),
        ("ipa", "maa1", "set lang"),
        ("iso11940", "rak3", "romanized text lacks"),
        ("pinyin", "ไทย", "must be one of scheme, ipa"),
    ],
)
def test_mistakes_are_named(notation, text, message):
    with pytest.raises(ThaiLaoError, match=message):
        thailao.romanize(text, notation=notation)


def test_a_missing_library_names_the_extra():
    with pytest.raises(ThaiLaoError, match=r"thailao\[notations\]"):
        letters._library("not_installed", "uroman")
