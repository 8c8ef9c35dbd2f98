"""Numbers that name and do not count, and so are said digit by digit: phones, codes, postcodes and plates."""

import re

from thailao.scheme.inventory import Language
from thailao.text.letters import LAO_CONSONANTS, THAI_CONSONANTS
from thailao.text.patterns import Pattern, any_of, listed
from thailao.text.spoken.abbreviations import by_name, is_sayable, undotted_abbreviations
from thailao.text.spoken.counters import MONEY, is_counted, is_plainly_counted
from thailao.text.spoken.dates import MONTH
from thailao.text.spoken.forms import LETTER, FoundForm, comes_after, look_back
from thailao.text.spoken.measures import currency_before
from thailao.text.spoken.numbers import GUESSED, LIKELY, SURE, digit_by_digit, in_ascii
from thailao.text.spoken.words import WORDS

_PHONE = Pattern(r"(?!\d\d[-.]\d\d[-.]\d{4}(?!\d)|\d\d\.\d\d[ -])\d{2,3}\)?(?:[ .-]?\d){6,10}(?![.,:/]?\d)")
_FEWEST_PHONE_DIGITS = 9
_DIGITS = Pattern(r"(?=[\d-]{3})\d++(?:-\d++)*+(?![.,:/]\d)")
_REACH = 64

# Any number soon after one of these is a code.
_CODE_NOUN = (
    any_of(
        "รหัส โค้ด โค๊ด พาสเวิร์ด โอทีพี สายด่วน ฮอตไลน์ คอลเซ็นเตอร์ เลขบัญชี เลขที่บัญชี บัญชีเลขที่ เลขพัสดุ เลขบัตร เลขประจำตัว "
        "เลขที่ใบ ลงท้าย เลขสมาชิก เลขที่อ้างอิง เลขคำสั่ง เลขออเดอร์ หวยออก เลขที่ออก เลขท้าย เลขอ้างอิง เลขเด็ด พร้อมเพย์ "
        "ລະຫັດ ສາຍດ່ວນ ເລກບັນຊີ ບັນຊີເລກທີ ເລກບັດ ເລກທ້າຍ ລົງທ້າຍ"
    )
    + "|(?<![A-Za-z])(?i:otp|pin|code|passcode|password|hotline|call ?center|cvv|zip)(?![A-Za-z])"
)
_CALL = (
    "(?<!คอน)โทร(?!ทัศน์|ม[^า]|คม)|(?<!ไฟ)(?<!อู)เบอร์(?![รก]ี่)|แฟกซ์|(?<!ຍາ)ໂທ(?![ດນ]|ລະພາບ)|ເບີ(?![່້ກ])|ແຟັກ"
    "|(?<![A-Za-z])(?i:tel|fax|call|ext|sms)(?![A-Za-z])"
)
# These name a code only when little else comes between.
_LABEL = (
    any_of("หมายเลข ไปรษณีย์ เที่ยวบิน ไฟลท์ พิน ໝາຍເລກ ໄປສະນີ ຖ້ຽວບິນ")
    + "|(?<!ลง)(?<!จด)(?<!ต่อ)(?<!ค่า)ทะเบียน(?:รถ)?|(?<!ລົງ)ທະບຽນ(?:ລົດ)?"
)
_FILLER = any_of(
    "ศัพท์ สาร ไป มา หา ที่ ได้ เลย แจ้ง ติดต่อ สอบถาม ถาม เรียก ฟรี ฉุกเฉิน ด่วน ภายใน คือ ລະສັບ ໄປ ມາ ຫາ ທີ່ ໄດ້ ແຈ້ງ ຕິດຕໍ່ ສຸກເສີນ ແມ່ນ"
)
_AMOUNT_WORD = any_of("ราคา ลด ละ จ่าย เหลือ ปี จำนวน ค่า ยอด ครบ ขั้นต่ำ พ.ศ ค.ศ ລາຄາ ຫຼຸດ ຈ່າຍ ປີ ຈຳນວນ ຄ່າ")
_GAP = rf"(?:(?!{_AMOUNT_WORD}(?![ก-๎ກ-ໟ]{{4}}))\D|\d ?(?:หลัก|ตัว|ຕົວ|ໂຕ)){{0,30}}"
_EARLIER_CODES = rf"(?:\d[\d-]{{2,}}+ ?(?:,|{any_of('หรือ และ ต่อ กด ຫຼື ແລະ ຕໍ່')})? ?)*"
# Part of each cue, to rule most numbers out at little cost.
_CUE = Pattern(
    any_of(
        "รหัส หวย โค พาส โอที สาย ฮอต คอล เลข พร้อม โทร เบอร์ แฟก ไปรษ เที่ยวบิน ไฟลท์ ทะเบียน ต่อ ลงท้าย พิน "
        "ລະຫັດ ສາຍດ ເລກ ໂທ ເບີ ແຟັກ ໄປສະ ຖ້ຽວບິນ ທະບຽນ ລົງທ້າຍ otp pin code pass hotl call cvv zip tel fax ext sms"
    )
)
_CODE_BEFORE = Pattern(
    rf"(?:(?:{_CODE_NOUN}){_GAP}|(?:{_CALL}|{_LABEL})(?:{_FILLER}|[ .:]|[A-Z]{{2}})*+){_EARLIER_CODES}$"
    r"|0\d[\d -]{7,10} ?(?:ต่อ|ຕໍ່) ?$"
)
# A round number after one of these is a price, whatever cue they are or follow.
_PRICED = listed("โทรศัพท์ ได้ ໂທລະສັບ ໄດ້")
# Hints enough for a long number that is not round, on either side of it.
_HINT = Pattern(
    any_of("รหัส หวย สลาก ลอตเตอรี่ บัญชี ออเดอร์ ไอดี พัสดุ อ้างอิง ລະຫັດ ຫວຍ ບັນຊີ ໄອດີ")
    + r"|(?<!ตัว)เลข|(?<!ຕົວ)ເລກ|รางวัลที่ ?(?:1|หนึ่ง)|(?<![A-Za-z])(?i:otp|id|ref|order)(?![A-Za-z])"
)
_AMOUNT_BEFORE = Pattern(rf"(?:{_AMOUNT_WORD}|{any_of('เงิน เพียง แค่ ทั้งหมด ประมาณ ເງິນ ທັງໝົດ ປະມານ')}|{MONTH})[ .]*$")
_FEWEST_HINTED_DIGITS = 6
_PAIRS = Pattern(r"\d\d(?: \d\d){2,5}(?![.,:/-]?\d)")  # 73 09 15
_PINS = listed("รหัส OTP otp ລະຫັດ")
# Short service numbers start with 1. The years 1800 to 1999 are left out.
_HOTLINE = Pattern(r"1[1-7]\d\d(?<!00)|1300|19[1-9]|16[56]|911")
_AMBULANCE = "1669"  # People name it with no word for calling.
_SERVICE = any_of(
    "ติดต่อ แจ้ง กด เรียก สอบถาม ร้องเรียน ฉุกเฉิน ตำรวจ ดับเพลิง กู้ภัย กู้ชีพ รถพยาบาล ดำรงธรรม สปสช ຕິດຕໍ່ ແຈ້ງ ກົດ ສຸກເສີນ ຕຳຫຼວດ ດັບເພີງ ກູ້ໄພ"
)
_CALL_BEFORE = Pattern(f"(?:{_CALL}|{_SERVICE}){_GAP}{_EARLIER_CODES}$")
_SERIAL = Pattern(r"(?<=[A-Z]{2})\d{5}")  # EF582568151TH

# A province's postcodes start with these two digits, which tells one from a price.
_PROVINCES = (
    "10กรุงเทพ 10กทม 10สมุทรปราการ 11นนทบุรี 12ปทุมธานี 13อยุธยา 14อ่างทอง 15ลพบุรี 16สิงห์บุรี 17ชัยนาท 18สระบุรี 20ชลบุรี "
    "21ระยอง 22จันทบุรี 23ตราด 24ฉะเชิงเทรา 25ปราจีนบุรี 26นครนายก 27สระแก้ว 30นครราชสีมา 31บุรีรัมย์ 32สุรินทร์ 33ศรีสะเกษ "
    "34อุบล 35ยโสธร 36ชัยภูมิ 37อำนาจเจริญ 38บึงกาฬ 39หนองบัวลำภู 40ขอนแก่น 41อุดร 42จ.เลย 42จังหวัดเลย 43หนองคาย 44มหาสารคาม "
    "45ร้อยเอ็ด 46กาฬสินธุ์ 47สกลนคร 48นครพนม 49มุกดาหาร 50เชียงใหม่ 51ลำพูน 52ลำปาง 53อุตรดิตถ์ 54แพร่ 55น่าน 56พะเยา "
    "57เชียงราย 58แม่ฮ่องสอน 60นครสวรรค์ 61อุทัยธานี 62กำแพงเพชร 63ตาก 64สุโขทัย 65พิษณุโลก 66พิจิตร 67เพชรบูรณ์ 70ราชบุรี "
    "71กาญจนบุรี 72สุพรรณบุรี 73นครปฐม 74สมุทรสาคร 75สมุทรสงคราม 76เพชรบุรี 77ประจวบ 80นครศรีธรรมราช 81กระบี่ 82พังงา "
    "83ภูเก็ต 84สุราษฎร์ 85ระนอง 86ชุมพร 90สงขลา 91สตูล 92ตรัง 93พัทลุง 94ปัตตานี 95ยะลา 96นราธิวาส"
)
_PLACE_BEFORE = Pattern(r"([ก-๎.]+?)(?:มหานคร|ราชธานี|คีรีขันธ์|(?<=ร)ธานี|(?<=ร์)ธานี)?[ ฯ.,]*$")
_AFTER_DISTRICT = Pattern(r"(?:(?:อำเภอ|อ\.) ?[ก-๎]{3,16}[ ,]+\d{3}[1-9]|เขต ?[ก-๎]{3,16}[ ,]+10[1-9]\d)0$")
_LAO_PROVINCE_BEFORE = Pattern("(?:ແຂວງ ?[ກ-ໟ]{3,12}|ນະຄອນຫຼວງວຽງຈັນ)[ ,]*$")

_TWO_LETTERS = "[ .ก-ฮກ-ຮ][ก-ฮກ-ຮ]"
_PLATE_DIGITS = Pattern(
    rf"(?:(?<={_TWO_LETTERS})|(?<={_TWO_LETTERS}[ .-])|(?<=[ก-ฮ]\. )|(?<=[ก-ฮ] - ))\d{{1,4}}(?![.,:/-]?\d)"
)
_PLATE_CUE = "(?:(?<!ลง)ทะเบียน(?:รถ)?+|ป้าย(?:แดง)?+|(?<!ລົງ)ທະບຽນ(?:ລົດ)?+|ປ້າຍ(?:ລົດ)?+)"
_PLATE_LETTERS = Pattern(
    rf"(?:(?P<cue>{_PLATE_CUE})(?:{LETTER}{{0,12}}[ :]+)??|(?<!{LETTER})(?<![\d.,]))"
    rf"(?P<plate>(?P<series>\d ?)?(?P<letters>(?:[{THAI_CONSONANTS}]\.?){{1,3}}|[{LAO_CONSONANTS}]{{2}})(?: - |[ -])?)$"
)
_VEHICLE = Pattern(any_of("รถ เก๋ง กระบะ แท็กซี่ มอเตอร์ไซค์ จักรยานยนต์ ລົດ"))
_NO_PLATES = listed("รถ ลด คน งบ รอ ปอ ขอ พอ ลง จน ตก ผม ของ ตอน รวม ยอด หมด ครบ รอบ ออก พ.ศ. ค.ศ.")
_YEAR = Pattern(r"(?:19|20|24|25)\d\d")
_KEYS = Pattern(r"\*\d{2,}+(?:\*\d++){0,8}+#")
_SHOP_STARTS = ("7-11", "7/11", "7-E", "7-e", "7 E", "7 e", "7E", "7e")
_SHOP = Pattern(rf"(?<!วันที่ )(?<!อายุ )7(?:[-/]11(?![.,:/-]?\d| ?(?:โมง|ໂມງ|{MONTH}))|(?=[- ]?(?i:eleven)))")


def read_code(text: str, start: int, floor: int, language: Language) -> FoundForm | None:
    if text[start] in "0๐໐" or text[start - 1 : start] == "+":
        phone = _PHONE.match(text, start)
        if phone and sum(map(str.isdecimal, phone[0])) >= _FEWEST_PHONE_DIGITS:
            return start, phone.end(), digit_by_digit(phone[0], language), "number", SURE
    match = _DIGITS.match(text, start) or (_PAIRS.match(text, start) if comes_after(_PINS, text, start) else None)
    if match is None:
        return None
    digits = in_ascii(match[0])
    is_cued = _is_code(text, start, digits)
    if not is_cued and not _looks_like_code(text, start, digits, language):
        return None
    counts = is_plainly_counted if is_cued and digits == _AMBULANCE else is_counted
    if counts(text, match.end()) or currency_before(text[max(start - 5, floor) : start]):
        return None
    return start, match.end(), digit_by_digit(digits, language), "number", LIKELY if is_cued else GUESSED


def _is_code(text: str, start: int, digits: str) -> bool:
    if digits.endswith("00") and not digits.startswith("0") and comes_after(_PRICED, text, start):
        return False
    has_cue = _CUE.search(text[max(start - _REACH, 0) : start].lower())
    if (has_cue and look_back(_CODE_BEFORE, text, start, _REACH) is not None) or _SERIAL.match(text, start):
        return True
    if _HOTLINE.fullmatch(digits):
        return look_back(_CALL_BEFORE, text, start, _REACH) is not None and not _follows_amount_word(text, start)
    return len(digits) == 5 and digits.isdecimal() and _is_postcode(text, start, str(int(digits[:2])))


def _looks_like_code(text: str, start: int, digits: str, language: Language) -> bool:
    """With no cue: an amount of many digits is nearly always round, or has separators."""
    if not digits.isdecimal() or digits.startswith("555"):  # laughter
        return False
    if len(digits) == 5:
        is_like = digits.endswith("0") and look_back(_AFTER_DISTRICT, text, start + len(digits)) is not None
    elif len(digits) < _FEWEST_HINTED_DIGITS:
        is_like = language == "th" and digits == _AMBULANCE
    elif digits.endswith("00"):
        is_like = False
    else:
        end = start + len(digits)
        is_like = len(digits) >= _FEWEST_PHONE_DIGITS or bool(_HINT.search(text, max(start - 32, 0), end + 16))
    return is_like and not _follows_amount_word(text, start)


def _follows_amount_word(text: str, start: int) -> bool:
    return look_back(_AMOUNT_BEFORE, text, start) is not None


def _is_postcode(text: str, start: int, prefix: str) -> bool:
    if place := _PLACE_BEFORE.search(text, max(start - 32, 0), start):
        names = tuple(row[2:] for row in _PROVINCES.split() if row.startswith(prefix))
        return place[1].endswith(names)
    return prefix.startswith("1") and look_back(_LAO_PROVINCE_BEFORE, text, start) is not None


def read_plate(text: str, position: int, *_: object) -> FoundForm | None:
    """The whole of a licence plate whose last digits start here. Its letters are said by name, whatever they spell."""
    digits = _PLATE_DIGITS.match(text, position)
    match = digits and _PLATE_LETTERS.search(text, max(position - 32, 0), position)
    if not digits or not match or not _is_plate(text, match, digits):
        return None
    letters = match["letters"]
    language: Language = "th" if letters < "\u0e80" else "lo"
    parts = (digit_by_digit(match["series"] or "", language), by_name(letters), digit_by_digit(digits[0], language))
    return match.start("plate"), digits.end(), " ".join(parts).lstrip(), "number", LIKELY if match["cue"] else GUESSED


def _is_plate(text: str, match: re.Match[str], digits: re.Match[str]) -> bool:
    letters = match["letters"]
    number = digits[0]
    has_series = (match["series"] or " ")[-1] != " "
    if letters in _NO_PLATES and not (has_series and match["cue"]):
        return False
    if match["cue"]:
        if not is_sayable(letters):
            return not text.startswith(MONEY, digits.end() + text.startswith(" ", digits.end()))
        stands_apart = text[match.start("plate") - 1] in " :" and match["cue"] not in ("ป้าย", "ປ້າຍ")  # any sign
        return (stands_apart or (len(letters) == 2 and len(number) > 2)) and not is_counted(text, digits.end())
    if len(letters) != 2 or not letters.isalpha() or _YEAR.fullmatch(number) or is_counted(text, digits.end()):
        return False
    if not has_series and (letters in undotted_abbreviations() or letters in WORDS["th"].units):
        return False
    if (
        len(number) > 2
        and not number.endswith("00")
        and _VEHICLE.search(text, max(match.start() - 24, 0), match.start())
    ):
        return True
    return len(number) == 4 and not is_sayable(letters) and letters not in WORDS["th"].units


def read_keys(text: str, start: int, _floor: int, language: Language) -> FoundForm | None:
    """What one keys into a phone: *121#."""
    match = _KEYS.match(text, start)
    if match is None:
        return None
    names = {"*": WORDS[language].terms["star_key"], "#": WORDS[language].terms["hash_key"]}
    words = [names.get(key) or digit_by_digit(key, language) for key in match[0]]
    return start, match.end(), " ".join(words), "number", LIKELY


def read_shop(text: str, start: int, _floor: int, language: Language) -> FoundForm | None:
    """7-11 with nothing to count is the shop, whose name is said in English."""
    match = _SHOP.match(text, start) if text.startswith(_SHOP_STARTS, start) else None
    if match is None or is_counted(text, match.end()):
        return None
    terms = WORDS[language].terms
    words = terms["seven"] if match[0] == "7" else f"{terms['seven']} {terms['eleven']}"
    return start, match.end(), words, "number", GUESSED
