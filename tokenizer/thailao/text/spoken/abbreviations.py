"""Abbreviations, with and without dots, and letters read by name."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from thailao.text.letters import CONSONANTS, DEPENDENTS, LAO, LAO_CONSONANTS, LEADING_VOWELS, THAI, THAI_CONSONANTS
from thailao.text.patterns import Pattern, any_of
from thailao.text.spoken.dates import UNDOTTED_MONTHS
from thailao.text.spoken.forms import FoundForm, ends_word, look_back
from thailao.text.spoken.numbers import GUESSED, LIKELY
from thailao.word import Source

# Thai's rarer letters are named like the common letter with their sound and class.
_THAI_SOUND = dict(zip("ฃฅฆฌญฎฏฐฑฒณธภศษฬ", "ขคคชยดตถททนทพสสล", strict=True))
LETTER_NAMES = (
    {letter: _THAI_SOUND.get(letter, letter) + "อ" for letter in THAI_CONSONANTS}
    | {"ฤ": "รึ", "ฦ": "ลึ"}
    | {letter: letter + "\u0ecd" for letter in LAO_CONSONANTS}
)

# What a letter stands for only in some surroundings.
BY_CONTEXT = {"อ.": "อาจารย์", "ซ.": "ซอย", "ร.": "รัชกาล ที่", "ม.": "หมู่", "กม.": "กฎหมาย"}

_ADDRESS = Pattern(r"[ตจถ]\.|อ\.เมือง|จังหวัด|ตำบล|(?:ที่|ใน|ชาว) ?อ\.|อ\.[ก-๎]+ \d{4}0(?!\d)")
_LAW_BEFORE = Pattern(any_of("ผิด ถูก ตาม ร่าง ข้อ ออก แก้ แก้ไข ใช้ ละเมิด นัก ทาง เรียน") + " ?$")
_LAW_AHEAD = Pattern(" ?" + any_of("ใหม่ ลูก ฉบับ บังคับ อาญา แพ่ง แรงงาน ไทย ห้าม กำหนด"))
_MEASURES = ("กม.", "กก.", "ซม.", "ชม.")
_AMOUNTS = ("ครึ่ง", "กี่", "หลาย", "ต่อ", "หนึ่ง", "สอง", "สาม", "สี่", "ห้า", "หก", "เจ็ด", "แปด", "เก้า", "สิบ", "ร้อย")
_NUMBERED = Pattern(r"(?:(?<![ก-๎.])|(?<=สมัย))[ซรม]\.(?= ?\d)")
_LETTER = Pattern(f"[{THAI}{LAO}]")
_WORDS_OF_ONE_LETTER = ("ณ", "ธ")
_LONGEST_HEAD = 5
# Two letters occur inside too many words, so the segmenter gets them only with a word that leads up to them.
_LEADS = {"รพ": "ไป ที่ เข้า อยู่ จาก ของ", "นศ": "เป็น ของ", "พศ": "ปี", "คศ": "ปี", "ຄສ": "ປີ", "ພສ": "ປີ", "ດຣ": "ທ່ານ"}
# มากกตลอด is มาก with its last letter held.
_HELD_FINALS = ("กก", "งง", "ดด", "นน", "บบ", "มม", "ยย", "วว", "สส", "ทท")
_CLOSE = 0.92
# ພັນ and ພົນ cut short. No word has a dot after these, but some start like a rank with no dots: ພັທນາ.
_LAO_RANKS = ("ພັ", "ພົ")
_SLASHED = Pattern(f"(?<![{LAO}])[ພຮ]/[ອທຕ](?![{LAO}])")
_DATED = Pattern(r" ?\d\d")
_CONSONANTS_BEFORE = Pattern(f"(?<![{THAI}{LAO}])[{CONSONANTS}]{{1,6}}$")
_MORE_INITIALS = [
    Pattern(f"(?:[{each}]{{1,3}}\\.){{0,8}}+(?:[{each}](?![ก-ໟ]))?") for each in (THAI_CONSONANTS, LAO_CONSONANTS)
]
# Consonants alone can spell Thai words (คน, ตกลง, ขนม, สมรส) and, with ອ or ວ, Lao ones.
_SAYABLE = Pattern(
    "(?:[ก-ฮ]?(?:[ก-ฮ]รร[ก-ฮ]?|[ก-ฮ][อว][ก-ฮ]|[ก-ฮ]อ|[ก-ฮ][กงดนบมลร]|[ก-ฮ]?ฤ[ก-ฮ]?|ร[สถ]|ย[พศ]|บ[ทฏถ]|[นภศ]พ|ทศ|กฎ|[กพค]ช|พ[จต]))+"
    "|(?:[ກ-ຮໜໝ]{1,2}[ອວ][ກ-ຮ]?)+"
)
# A consonant after one of these belongs to the same syllable.
_NEEDS_CONSONANT = LEADING_VOWELS + "\u0e31\u0e47\u0eb1\u0ebb"


class Abbreviation(NamedTuple):
    written: str
    words: str
    is_ambiguous: bool


def by_name(written: str) -> str:
    return " ".join(LETTER_NAMES[letter] for letter in written if letter in LETTER_NAMES)


@cache
def abbreviations() -> list[Abbreviation]:
    found: list[Abbreviation] = []
    for line in Path(__file__).with_name("abbreviations.tsv").read_text(encoding="utf-8").splitlines():
        forms, _, words = line.partition("\t")
        if not line.startswith("#"):
            found += (Abbreviation(form.lstrip("~"), words or by_name(form), form[0] == "~") for form in forms.split())
    listed = {abbreviation.written for abbreviation in found}
    for abbreviation in found[:]:
        shorter = abbreviation.written.removesuffix(".")
        if "." in shorter and shorter not in listed:
            found.append(abbreviation._replace(written=shorter))
    return found


@cache
def undotted_abbreviations() -> dict[str, str]:
    """Those that people also write with no dots, and that spell no word."""
    undotted = {}
    for written, words, is_ambiguous in abbreviations():
        letters = written.removesuffix(".")
        is_distinct = len(letters) > 2 or (len(letters) == 2 and not is_ambiguous and not is_sayable(letters))
        is_rank = letters.startswith(_LAO_RANKS) and "." not in letters
        if "." not in written or is_rank or (is_distinct and set(letters) <= set(CONSONANTS)):
            undotted[letters] = words
    return undotted


def embedded_abbreviations() -> dict[str, str]:
    """The undotted ones that the segmenter may find with no spaces around them, as they are part of no word."""
    embedded = {}
    for letters, words in undotted_abbreviations().items():
        if len(letters) > 2 and not letters.startswith(_HELD_FINALS + _LAO_RANKS):
            embedded[letters] = words
        for lead in _LEADS.get(letters, "").split():
            embedded[lead + letters] = f"{lead} {words}"
    for letters, month in UNDOTTED_MONTHS.items():
        embedded[f"เดือน{letters}"] = f"เดือน {month}"
    return embedded


def is_sayable(consonants: str) -> bool:
    """Whether consonants alone could spell a word."""
    return _SAYABLE.fullmatch(consonants) is not None


@cache
def _by_head() -> dict[str, list[Abbreviation]]:
    """By what comes before the first dot, longest first."""
    heads: dict[str, list[Abbreviation]] = {}
    for each in sorted(abbreviations(), key=lambda each: -len(each.written)):
        if "." in each.written:
            heads.setdefault(each.written.partition(".")[0], []).append(each)
    return heads


def read_dotted(text: str, dot: int, floor: int) -> FoundForm | None:
    """The abbreviation whose first dot is at `dot`, if this is not just the end of a sentence."""
    if numbered := _numbered(text, dot, floor):
        return numbered
    heads = _by_head()
    known = None
    for start in range(max(floor, dot - _LONGEST_HEAD), dot):
        if text[start:dot] in heads and (known := _known(text, start, heads[text[start:dot]])):
            break
    apart = _CONSONANTS_BEFORE.search(text, max(floor, dot - 6), dot)
    if apart is None or min(apart[0]) < "\u0e80" < max(apart[0]):
        return known
    more = _MORE_INITIALS[apart[0] > "\u0e80"].match(text, dot + 1)
    assert more is not None
    is_word = not more[0] and (apart[0] in _WORDS_OF_ONE_LETTER or _SAYABLE.fullmatch(apart[0]))
    if known and known[0] == apart.start() and (known[1] >= more.end() or known[1] > dot + 1 or len(apart[0]) > 1):
        return known
    follows_word = known and known[0] > apart.start() and _is_word_before(text[apart.start() : known[0]])
    if known and follows_word and (not is_word or dot - known[0] > 2):
        return known  # ของดร., ตอนพนง.
    if is_word or (len(apart[0]) > 1 and more[0] and _SAYABLE.fullmatch(apart[0])):
        return known if known and not is_word else None
    return apart.start(), more.end(), by_name(text[apart.start() : more.end()]), "letter", LIKELY


def _is_word_before(consonants: str) -> bool:
    return is_sayable(consonants) and not consonants.endswith("ว")


def _numbered(text: str, dot: int, floor: int) -> FoundForm | None:
    """ซ.5 is a lane, ร.9 a reign, and ม.3 in an address a village. At school it is said by its letter."""
    match = _NUMBERED.match(text, dot - 1) if dot > floor else None
    if not match or (match[0] == "ม." and not _ADDRESS.search(text, max(dot - 40, 0), dot + 40)):
        return None
    return *match.span(), BY_CONTEXT[match[0]], "abbreviation", LIKELY


def _known(text: str, start: int, candidates: list[Abbreviation]) -> FoundForm | None:
    is_apart = not (start and _LETTER.match(text, start - 1))
    for written, words, is_ambiguous in candidates:
        end = _end_of(written, text, start)
        if end is None:
            continue
        runs_on = text[end : end + 1].isalnum() and text[end] not in DEPENDENTS
        sense = _sense_in_context(text, start, written, words)
        if not is_apart:
            if text[start - 1] in _NEEDS_CONSONANT or (is_ambiguous and not runs_on and not sense):
                continue
            if len(written) <= 3 and text.startswith("..", end - 1):
                continue  # อร่อย...
            if len(written) == 2 and written >= "\u0e80":
                continue  # Lao ends its sentences with a dot, and few Thai writers do.
        if len(written) == 2 and words != by_name(written) and not _LETTER.match(text[end : end + 2].lstrip()):
            continue  # A lone จ. with no name after it labels an item.
        if len(written) == 2 and not runs_on and (start == 0 or text[start - 1] == "("):
            continue
        if written == "อ." and not _ADDRESS.search(text, max(start - 40, 0), end + 40):
            sense = BY_CONTEXT[written]
        words = sense or words
        confidence = GUESSED if is_ambiguous else _CLOSE
        return start, end, words, "letter" if words == by_name(written) else "abbreviation", confidence
    return None


def _end_of(written: str, text: str, start: int) -> int | None:
    """Where an abbreviation that starts here ends. Some people put a space after each dot: พ. ศ. 2560."""
    end = start + len(written)
    if text.startswith(written, start):
        if written[-1] == "." or ends_word.match(text, end):
            return end
        return end if written.startswith(_LAO_RANKS) and text[end] not in DEPENDENTS else None
    spaced = written.replace(".", ". ").rstrip()
    if written[-1] != "." or not text.startswith(spaced, start):
        return None
    end = start + len(spaced)
    is_dated = _DATED.match(text, end) and not (start and _LETTER.match(text, start - 1))
    return end if is_dated or written.startswith(_LAO_RANKS) else None


def read_slashed(text: str, slash: int, *_: object) -> FoundForm | None:
    """Lao also shortens a rank with a slash: ພ/ອ."""
    match = _SLASHED.match(text, slash - 1) if text.endswith(("ພ", "ຮ"), 0, slash) else None
    if match is None:
        return None
    dotted = f"{match[0].replace('/', '.')}."
    words = next(row.words for row in abbreviations() if row.written == dotted)
    return *match.span(), words, "abbreviation", LIKELY


def _sense_in_context(text: str, start: int, written: str, words: str) -> str | None:
    """What the words around a measure's abbreviation show it to mean: ครึ่งชม. is a time, ผิดกม. a law."""
    if written not in _MEASURES:
        return None
    if text.endswith(_AMOUNTS, 0, start):
        return words
    is_legal = look_back(_LAW_BEFORE, text, start) is not None or _LAW_AHEAD.match(text, start + len(written))
    return BY_CONTEXT.get(written) if is_legal else None


def read_bare(letters: str) -> tuple[str, Source, float] | None:
    """Consonants that stand apart with no dot, unless they spell a word."""
    if min(letters) < "\u0e80" < max(letters):
        return None
    if words := undotted_abbreviations().get(letters):
        return words, "letter" if words == by_name(letters) else "abbreviation", _CLOSE
    if letters in _WORDS_OF_ONE_LETTER or letters.startswith(_LAO_RANKS) or _SAYABLE.fullmatch(letters):
        return None
    return by_name(letters), "letter", LIKELY if len(letters) == 1 else GUESSED
