import emoji
import pytest

from thailao_recipes.data.annotations import clean_transcript

LEFT_OUT = {
    "emoji": ["😀", "👍🏽", "👨‍👩‍👧", "🇱🇦", "❤️", "❤", ":smile:", ":D", ":)", "T_T", "<3", "^_^"],
    "markup": [
        *("<br>", "<br/>", "</s>", "<s>", "<i></i>", '<font color="#fff">', "<c.colorE5E5E5>", "<00:00:01.520>"),
        *("{\\an8}", "\\N", "&nbsp;", "<|th|>", "<|0.00|>", "[00:01.50]", '<break time="1s"/>', "[b][/b]"),
    ],
    "speaker label": ["SPEAKER_01:", "Speaker 2:", "[SPEAKER_00]", "[S1]", "ผู้พูด 1:", "ຜູ້ເວົ້າ 2:", "<v Malee>", ">>"],
    "other sound": [
        *("[noise]", "<NOISE>", "{breath}", "(laughs)", "[Music]", "[background noise]", "<no-speech>", "<sil>"),
        *("[door slams]", "[BLANK_AUDIO]", "(clears throat)", "((coughing))", "++noise++", "♪", "[noise2]", "(.)"),
        *("(หัวเราะ)", "[เสียงดนตรี]", "[เพลง]", "<ไอ>", "*ถอนหายใจ*", "（หัวเราะเบาๆ）", "[เสียงรถไฟ]", "( ปรบมือ )"),
        *("(ຫົວ)", "[ສຽງດົນຕີ]", "【ຕົບມື】", "(ຖອນ\u200bຫາຍໃຈ)", "[ສຽງຫມາເຫົ່າ]"),
    ],
}
MISSING = [
    *("<unk>", "[UNK]", "xxx", "XXXX", "((...))", "(( ))", "(())", "((ปลา))", "[inaudible]", "(unintelligible)", "[?]"),
    *("[inaudible 00:01:23]", "<SPOKEN_NOISE>", "[crosstalk]", "<foreign>", "[speaking English]", "[ __ ]", "***"),
    *("(ฟังไม่ชัด)", "[เสียงไม่ชัด]", "[ฟังไม่ออก]", "[ไม่ได้ยิน]", "(ຟັງບໍ່ອອກ)", "[ບໍ່ຊັດເຈນ]", "[...]"),
    *("&lt;unk&gt;", "<unclear>ปลา</unclear>"),
]


@pytest.mark.parametrize(("kind", "tag"), [(kind, tag) for kind, tags in LEFT_OUT.items() for tag in tags])
def test_annotations_are_left_out_wherever_they_stand(kind, tag):
    for text in (f"{tag} กิน ข้าว", f"กิน {tag} ข้าว", f"กิน ข้าว {tag}"):
        cleaned = clean_transcript(text)
        assert (cleaned.spoken, cleaned.skip_reason, cleaned.maybe_said) == ("กิน ข้าว", None, [])
        assert {annotation.kind for annotation in cleaned.annotations} == {kind}


@pytest.mark.parametrize("mark", MISSING)
def test_missing_speech_skips_the_row(mark):
    for text in (f"กิน {mark} ข้าว", f"กิน{mark}ข้าว", f"{mark} กิน [noise]"):
        assert clean_transcript(text).skip_reason == "missing speech"


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("<b>กิ</b>นข้าว", "กินข้าว"),
        ("**กินข้าว**", "กินข้าว"),
        ("กิน<00:00:01.000><c>ข้าว</c>", "กินข้าว"),
        ("<foreign>ok</foreign>ครับ", "ok ครับ"),
        ("<laugh>กินข้าว</laugh>", "กินข้าว"),
        ("กิน <COMMA> ข้าว &amp; ปลา", "กิน , ข้าว & ปลา"),
        ("♪ กินข้าว ♪", "กินข้าว"),
        ("A: กินข้าว\nB: กินปลา", "กินข้าว กินปลา"),
        ("- พิธีกร: กินข้าว", "กินข้าว"),
        ("[มาลี]: กินข้าว", "กินข้าว"),
        ("ผู้พูดคนที่ 1 : กินข้าว", "กินข้าว"),
        ("SPEAKER_01:5 คน", "5 คน"),
        ("S1 (หัวเราะ): กินข้าว😋", "กินข้าว"),
        ("<v.loud Malee><i>กินข้าว</i></v>", "กินข้าว"),
        ("[00:00:03] Speaker A: กินข้าว‼️", "กินข้าว!"),
    ],
)
def test_the_words_amid_annotations_stay(text, spoken):
    cleaned = clean_transcript(text)
    assert (cleaned.spoken, cleaned.skip_reason, cleaned.maybe_said) == (spoken, None, [])


@pytest.mark.parametrize(
    "text",
    [
        *("เวลา 10:30 น.", "10:30 น.", "เขาบอกว่า: ไปกัน", "ລາວເວົ້າວ່າ: ໄປ", "หมายเหตุ: ห้ามกิน", "ปี 2004: น้ำท่วม"),
        *("อัตราส่วน 1:2", "https://example.org", "3 < 5 และ 7 > 2", "2*3*4", "เสื้อ XXL", "AT&T", "เขาหัวเราะ", "ฟังไม่ชัด"),
        *("ข้อ 1: ห้ามกิน", "จริงเหรอ???", "ไป / มา", "ฟัง music กัน", "ขำมาก 555", "กิน  ข้าว, ok"),
    ],
)
def test_speech_that_looks_like_an_annotation_is_untouched(text):
    cleaned = clean_transcript(text, "skip")
    assert (cleaned.spoken, cleaned.annotations, cleaned.skip_reason) == (text, (), None)


@pytest.mark.parametrize(
    "part", ["(นาที)", "[ครับ]", "<ทุกวัน>", "{ເຈົ້າ}", "(ไอติม)", "(ຫົວໜ້າ)", "(FBI)", "(Apple Music)", "(1967)", "[maa1]"]
)
def test_bracketed_words_stay_and_are_listed(part):
    cleaned = clean_transcript(f"กิน {part} [noise]")
    assert (cleaned.spoken, cleaned.maybe_unsaid) == (f"กิน {part}", [part])


@pytest.mark.parametrize(
    ("part", "kind"),
    [
        ("สมชาย:", "speaker label"),
        ("ນາງ ແກ້ວ:", "speaker label"),
        ("John:", "speaker label"),
        ("Somchai Jaidee:", "speaker label"),
        ("[wobble]", "unknown tag"),
        ("(เสียงรถไฟ)", "other sound"),
        ("1️⃣", "emoji"),
    ],
)
def test_what_may_have_been_said_is_never_left_out_silently(part, kind):
    cleaned = clean_transcript(f"{part} กินข้าว")
    assert (cleaned.spoken, cleaned.maybe_said, cleaned.annotations[0].kind) == ("กินข้าว", [part], kind)


def test_a_long_lead_stays_and_is_listed_unless_it_is_surely_said():
    assert clean_transcript("สมชาย ใจดี: กินข้าว").maybe_unsaid == ["สมชาย ใจดี:"]
    assert clean_transcript("สมชายบอกว่า: กินข้าว").maybe_unsaid == []


def test_the_rows_own_speaker_is_no_guess():
    cleaned = clean_transcript("สมชาย: กินข้าว (สมชาย) ไหม", speaker="สมชาย")
    assert (cleaned.spoken, cleaned.maybe_said) == ("กินข้าว ไหม", [])


@pytest.mark.parametrize(
    ("policy", "noise", "hole", "spoken"),
    [
        ("remove", None, "missing speech", "มา"),
        ("remove-all", None, None, "มา"),
        ("skip", "annotation", "missing speech", "มา"),
        ("read", None, None, "มา [noise]"),
    ],
)
def test_policies(policy, noise, hole, spoken):
    assert clean_transcript("มา [noise]", policy).spoken == spoken
    assert clean_transcript("มา [noise]", policy).skip_reason == noise
    assert clean_transcript("มา <unk>", policy).skip_reason == hole


def test_every_emoji_is_found():
    assert [symbol for symbol in emoji.EMOJI_DATA if not clean_transcript(f"มา {symbol}").annotations] == []
