"""The words that transcribers write in tags and speaker labels, in Thai, Lao and English. Model-labelled."""

import re

from thailao.text.repair import repair


def _any_of(words: str) -> str:
    """A pattern for any of the words, in their repaired spelling, the longest first. `_` stands for a space."""
    spellings = sorted(repair(words).split(), key=len, reverse=True)
    return f"(?:{'|'.join(spellings).replace('_', ' ?')})"


def _english(words: str) -> str:
    return rf"\b{_any_of(words)}(?:e?s|e?d|ing)?(?![a-z])"


_SOUND = "|".join(
    (
        _english(
            "noise noisy nsn sil silence silent pause blank_audio no_speech non_speech no_audio music musical song "
            "instrumental melody jingle laugh laughter giggle giggling chuckle chuckling applause applaud clap "
            "clapping cheer cough sneeze sneezing sniff sniffle sniffling snort snore snoring throat breath breathe "
            "inhale inhaling exhale exhaling inhalation exhalation sigh gasp pant yawn groan grunt moan cry cries "
            "sob sobbing scream whistle whistling hum humming hiccup gulp swallow lip_smack smack click tap tapping "
            "knock slam slamming bang beep buzz ring ringtone bell horn siren alarm static hiss echo dtmf thunder "
            "bark footstep gunshot explosion typing rustle rustling traffic ambience sound sfx vocalized_noise "
            "whisper shout sing hes hesitation fil filler filled_pause uh um umm sta int sonant"
        ),
        _any_of(
            "หัวเราะ ขำ ฮา ยิ้ม ปรบมือ ตบมือ ดนตรี เพลง บรรเลง ร้องเพลง ฮัมเพลง ไอ จาม กระแอม สะอึก หาว กรน "
            "หายใจ ถอนหายใจ ถอนใจ สูดหายใจ สูดลมหายใจ สูดน้ำมูก กลืนน้ำลาย หอบ ร้องไห้ สะอื้น กรีดร้อง กรี๊ด โห่ "
            "โห่ร้อง เชียร์ ผิวปาก กระซิบ ตะโกน คราง เดาะลิ้น เงียบ ความเงียบ หยุดชั่วครู่ เว้นช่วง เคาะประตู เห่า "
            "เสียงรบกวน เสียงดัง เสียงแทรก ไม่มีเสียง "
            "ຫົວ ຫົວຂວັນ ຫົວເລາະ ຫົວເຍາະ ຍິ້ມ ຕົບມື ດົນຕີ ເພງ ບັນເລງ ຮ້ອງເພງ ໄອ ຈາມ ກະແອມ ສະເອິ ຫາວ ກົນ ຫາຍໃຈ "
            "ຫັນໃຈ ຖອນຫາຍໃຈ ຖອນຫັນໃຈ ຮ້ອງໄຫ້ ສະອື້ນ ໂຮຮ້ອງ ຜິວປາກ ກະຊິບ ຄາງ ງຽບ ມິດງຽບ ຄວາມງຽບ ເຄາະປະຕູ ເຫົ່າ "
            "ສຽງລົບກວນ ສຽງດັງ ສຽງແຊກ ບໍ່ມີສຽງ"
        ),
    )
)
# Words that only say whose sound it is, or what it is like.
_QUALIFIER = "|".join(
    (
        _english(
            "a the and in of all both background loud loudly soft softly short long deep deeply heavily nervous "
            "upbeat gentle dramatic audience crowd people speaker door phone dog car play clear continue start "
            "end stop fade out sec second"
        ),
        _any_of(
            "เสียง มี และ กัน ดัง เบา ยาว ลั่น แห้ง ลึก เข้า ออก ขึ้น จบ ประกอบ พื้นหลัง คน ทุกคน ผู้ชม ผู้ฟัง หมา วินาที "
            "ສຽງ ມີ ແລະ ກັນ ດັງ ຄ່ອຍ ເບົາ ຍາວ ເຂົ້າ ອອກ ປະກອບ ຄົນ ທຸກຄົນ ຜູ້ຊົມ ຜູ້ຟັງ ໝາ ວິນາທີ"
        ),
        r"[\W\dๆໆ]",
    )
)

# The patterns below take the inside of a tag: repaired, in lower case, with spaces for `_` and `-`.
SOUND = re.compile(_SOUND)
ONLY_SOUND = re.compile(f"(?:{_SOUND}|{_QUALIFIER})++")
SOUND_OF = re.compile("(?:มี|ມີ)?(?:เสียง|ສຽງ)")  # "the sound of", before any noun
MISSING_SPEECH = re.compile(
    "|".join(
        (
            r"^(?:[?.…*# ]+|x+|spn|oov|names?|other|speech|speaking|talking|voices?|ชื่อ|ຊື່)$",
            _english(
                "unk unknown inaudible unintelligible unintelligibly indistinct indistinctly indiscernible unclear "
                "incomprehensible indecipherable garbled mumble mumbling muffled cross_talk overlap overlapping "
                "chatter spoken_noise foreign bleep censored redacted anonymized pii expletive untranscribed "
                "unsure cut_off truncated fragment"
            ),
            r"^speak(?:s|ing) ",
            _any_of(
                "ฟังไม่ ไม่ได้ยิน พูดไม่ชัด เสียงไม่ชัด ^ไม่ชัด$ ^ไม่ชัดเจน$ จับใจความไม่ จับความไม่ พูดทับ พูดซ้อน "
                "พูดแทรก พูดพร้อมกัน เสียงซ้อน เสียงพูด เสียงคนพูด เสียงคนคุย เสียงขาด เสียงหาย พึมพำ อู้อี้ ^พูดภาษา "
                "^ภาษาต่างประเทศ$ ^เซ็นเซอร์$ ^เซนเซอร์$ ^คำหยาบ$ ดูดเสียง "
                "ຟັງບໍ່ ບໍ່ໄດ້ຍິນ ເວົ້າບໍ່ຊັດ ເວົ້າບໍ່ແຈ້ງ ສຽງບໍ່ຊັດ ສຽງບໍ່ແຈ້ງ ^ບໍ່ຊັດ$ ^ບໍ່ຊັດເຈນ$ ^ບໍ່ແຈ້ງ$ ^ບໍ່ຈະແຈ້ງ$ "
                "ເວົ້າຊ້ອນ ເວົ້າແຊກ ເວົ້າພ້ອມກັນ ສຽງຊ້ອນ ສຽງເວົ້າ ສຽງຂາດ ^ເວົ້າພາສາ ^ພາສາຕ່າງປະເທດ$"
            ),
        )
    )
)

_NUMBERED_ROLE = _any_of("speaker spk spkr ผู้พูด ຜູ້ເວົ້າ")
_ROLE = _any_of(
    "interviewer interviewee host guest narrator moderator announcer reporter caller agent customer operator "
    "participant respondent teacher student doctor patient man woman male female person voice unknown "
    "ผู้สัมภาษณ์ ผู้ให้สัมภาษณ์ ผู้ถูกสัมภาษณ์ พิธีกร ผู้ดำเนินรายการ ผู้บรรยาย ผู้ประกาศ ผู้สื่อข่าว นักข่าว แขกรับเชิญ "
    "ผู้วิจัย ลูกค้า พนักงาน เจ้าหน้าที่ ครู นักเรียน หมอ คนไข้ ชาย หญิง ผู้ชาย ผู้หญิง คนที่ "
    "ຜູ້ສໍາພາດ ຜູ້ໃຫ້ສໍາພາດ ຜູ້ຖືກສໍາພາດ ພິທີກອນ ໂຄສົກ ຜູ້ບັນຍາຍ ນັກຂ່າວ ລູກຄ້າ ພະນັກງານ ຄູ ນັກຮຽນ ທ່ານໝໍ ຊາຍ ຍິງ "
    "ຜູ້ຊາຍ ຜູ້ຍິງ ແມ່ຍິງ ຄົນທີ"
)
_NUMBER = r" ?(?:คนที่|ที่|ຄົນທີ|ທີ|#)? ?(?:\d{1,3}|[a-zก-ฮກ-ຮ])"
TITLE = _any_of("นาย นาง นางสาว คุณ อาจารย์ ครู หมอ พี่ น้อง ลุง ป้า ທ້າວ ນາງ ທ່ານ ອາຈານ ຄູ ອ້າຍ ເອື້ອຍ ລຸງ ປ້າ")
NUMBERED_SPEAKER = re.compile(f"{_NUMBERED_ROLE}{_NUMBER}")
SPEAKER = re.compile(rf"(?:{_NUMBERED_ROLE}|{_ROLE})(?:{_NUMBER})?|[a-zก-ฮກ-ຮ] ?\d{{0,3}}")
# What a speaker does say before a colon: a heading, or the words that lead to a quotation or a list.
SPOKEN_LEAD = re.compile(
    _any_of(
        "ว่า คือ ได้แก่ นี้ เช่น บอก กล่าว ระบุ หมายเหตุ ตัวอย่าง คำเตือน คำถาม คำตอบ สรุป ข่าว ด่วน ล่าสุด เรื่อง หัวข้อ "
        "เวลา วันที่ สถานที่ ราคา ที่อยู่ ที่มา ชื่อ อายุ โทร เบอร์ ติดต่อ โดย จาก ส่วนผสม วิธีทำ อัตราส่วน "
        "ວ່າ ຄື ໄດ້ແກ່ ນີ້ ເຊັ່ນ ບອກ ກ່າວ ໝາຍເຫດ ຕົວຢ່າງ ຄໍາເຕືອນ ຄໍາຖາມ ຄໍາຕອບ ສະຫຼຸບ ຂ່າວ ດ່ວນ ເລື່ອງ ຫົວຂໍ້ "
        "ເວລາ ວັນທີ ສະຖານທີ່ ລາຄາ ທີ່ຢູ່ ຊື່ ອາຍຸ ໂທ ຕິດຕໍ່ ໂດຍ ຈາກ ເບິ່ງ note warning example tel email line"
    )
    + "$|^"
    + _any_of("ข้อ ข้อที่ บท บทที่ ตอนที่ ขั้นที่ ขั้นตอนที่ มาตรา ຂໍ້ ຂໍ້ທີ ບົດທີ ຕອນທີ ຂັ້ນຕອນທີ ມາດຕາ")
    + r" ?\d+$"
)
