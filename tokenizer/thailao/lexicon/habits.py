"""The ways in which people habitually depart from the standard spelling of a word."""

import re
from collections.abc import Callable, Iterable, Iterator
from math import inf
from typing import NamedTuple

from thailao.lao.older import etymological_spellings, linked_spellings, older_spellings
from thailao.scheme.inventory import Language

Spellings = Callable[[str], Iterable[str]]


class Habit(NamedTuple):
    spellings: Spellings  # from a standard word to the ways of writing it
    rarest: float  # the log probability of the rarest word that it applies to
    cost: float  # how much lower a variant's log probability is than its word's
    confidence: float
    # The word lists have misspellings too. A listed word counts as one if the standard word is this much likelier.
    lead: float = inf
    may_be_name: bool = True  # whether the spelling rules could read a variant as it stands
    may_be_phrase: bool = True  # whether a variant that is also two common words is left as those
    is_respelled: bool = True  # whether a variant gives way to the standard spelling, or is as good


def _edit(*rules: tuple[str, str], within: str = ".*") -> Spellings:
    """Each pattern's replacement, at each place by itself and at all together, in words that match `within`."""
    applies = re.compile(within).fullmatch
    compiled = [(re.compile(pattern), replacement) for pattern, replacement in rules]

    def spellings(word: str) -> Iterator[str]:
        if not applies(word):
            return
        for pattern, replacement in compiled:
            for match in pattern.finditer(word):
                yield word[: match.start()] + match.expand(replacement) + word[match.end() :]
                yield pattern.sub(replacement, word)

    return spellings


def _if_longer(spellings: Spellings, length: int) -> Spellings:
    return lambda word: spellings(word) if len(word) > length else ()


def _listed(**spellings: str) -> Spellings:
    return lambda word: spellings.get(word, "").split()


_THAI_LOW = "[คงชซทนพฟมยรลวฮ]"
# After อย่า, งง is a word. After เ or แ, the second letter would be a final.
_TAKES_NO_SECOND = "(?<!อย่า)(?<!^[นทบว]า)(?<!ว่า)(?<![เแโ])(?<![เแโ][กคปพห](?=[รล]))(?![ณสตทคธญ])"
_THAI = (
    Habit(_edit((f"{_TAKES_NO_SECOND}[ก-ฮ]$", r"\g<0>\g<0>")), -12.5, 7, 0.85, may_be_phrase=False),  # มากก
    Habit(_edit(("(?<=[เแ].)็|(?<=[เแ]..)็", "")), -13, 5, 0.8, 4.5),  # เหน
    Habit(_edit(("(?<=..)็|(?<=^.)็(?=.)", "้"), ("(?<=..)็|(?<=^.)็(?=.)", "๊")), -13, 6, 0.8, 6),  # เป้น
    # The high tone, written with the wrong mark or with one too many: มั๊ย, ค๊ะ, น้ะ.
    Habit(_edit((f"(?<![หอก-ฮ])({_THAI_LOW}[รลว]?[ัิ-ู]?)้", r"\1๊")), -12, 6, 0.85, 2),
    Habit(
        _edit(*((f"^([เแโ]?{_THAI_LOW}[รล]?(?:ั(?=[กดบ])|(?=ะ|าะ|อะ)))", rf"\1{mark}") for mark in "้๊")), -11, 5, 0.85, 4
    ),
    Habit(_edit(("(?<=.)ฏ|ฏ(?=..)", "ฎ"), ("(?<=.)ฎ|ฎ(?=..)", "ฏ")), -inf, 2, 0.85, 0.5, may_be_name=False),
    # The long and short signs look alike on a phone: รุ้, ถืง, เรึ่อง.
    Habit(_edit(("ู(?=[่้ก-ฮ])|(?<=ห.)ู", "ุ"), ("ึ", "ื"), ("ื", "ึ"), ("ี(?=[่้]?ย)|(?<=^ท)ี(?=่)", "ิ")), -10, 6, 0.75, 5),
    Habit(_edit(("ใ", "ไ"), ("ไ", "ใ")), -11, 6, 0.85, 5),
    Habit(_edit(("(?<=...[ยอาว][รลว])์$|(?<=โ.ว)์$", "")), -13, 6, 0.8),  # เบียร
    Habit(_edit(("([รล])์([ก-ฮ])$", r"\1\2์")), -14, 5, 0.8, 1),  # ฟิลม์
    Habit(_edit(("([่้])([อว])(?=[งนมยกดบ])", r"\2\1")), -11, 6, 0.85, 3),  # ตอ้ง
    Habit(_edit(("(?<=ื)[่้](?=อ)|(?<=ี)[่้](?=ย)", "")), -10, 7, 0.7, 6.5),  # เพือน
    # Text copied from a PDF loses the ring of ำ, or gives one to every า.
    Habit(_edit(("(?<=.)ำ(?=..)|(?<=...)ำ", "า")), -12, 7, 0.75),
    Habit(_edit(("(?<!เ.)(?<!เ..)า(?=[ก-ฮ])|(?<=...)(?<!เ..)า$", "ำ")), -10.5, 9, 0.75),
    Habit(_listed(ก็="ก้ ก๊ ก้็", ก็ได้="ก้ได้", ไหม="ไม๊"), -inf, 3, 0.85, 0, may_be_name=False),
    Habit(_listed(โคตร="โครต", ศีรษะ="ศรีษะ", เสร็จ="เสด"), -inf, 2, 0.8, 0, may_be_phrase=False),
)

_LAO_TONE = "[່-໋]"
_LAO_MARKS = "[ັິ-ືົໍ]"
_LAO_LENGTHS = (("ິ", "ີ"), ("ີ", "ິ"), ("ຶ", "ື"), ("ື", "ຶ"), ("ຸ", "ູ"), ("ູ", "ຸ"))
_LAO = (
    Habit(_if_longer(older_spellings, 6), -13.2, 6, 0.9, may_be_name=False),
    Habit(older_spellings, -11.7, 8, 0.9),
    Habit(linked_spellings, -13.5, 5, 0.9, -inf, may_be_name=False),
    Habit(etymological_spellings, -11.5, 5, 0.9, may_be_name=False, is_respelled=False),
    # Where the link is a plain final, nothing shows it. These are too often written so to be two words.
    Habit(
        _edit(
            ("(?<=^ເອກ)ກ?ະ(?=ສານ|ຊົນ|ພາບ|ລາດ|ລັກ|ສັນ|ສິດ)|(?<=^ຄຸນ)ນ?ະ(?=ພາບ|ສົມບັດ|ວຸດ|ທຳ|ລັກ)", ""),
            ("(?<=^ວັນ)ນະ(?=ຄະດີ|ກຳ)|(?<=^ຊົນ)ນະ(?=ບົດ)", ""),
            ("(?<=^[ກທ])ຳມະ(?=...|ດາ)", "ັມ"),
        ),
        -13, 0, 0.85, -inf, may_be_name=False, may_be_phrase=False,
    ),
    Habit(_edit(("(?<=..)[ກງຍດນບມວ]$", r"\g<0>\g<0>")), -10, 9, 0.85),  # ມັກກ
    Habit(_edit(("(?<=ເ.)(?=າະ)", "ົ"), ("ເພາະ", "ເພຣາະ")), -12, 5, 0.85, may_be_name=False),  # ເນົາະ
    # ເສັຍ and ເສັຽ are the older spellings of ເສຍ. The short vowel has ະ.
    Habit(
        _edit(*((f"(ເຫ?.[ຼວຣ]?)({_LAO_TONE}?)ຍ(?![ະ-ຽ່-ໍ])", rf"\1ັ\2{end}") for end in "ຍຽ")),
        -inf, 2, 0.85, -inf, may_be_name=False,
    ),
    Habit(_edit((f"ື(?={_LAO_TONE}?ອ(?!ະ))", "ຶ")), -15.5, 3, 0.85, -1, may_be_name=False),  # ເສຶ້ອ
    # Other long and short signs. One plain syllable may be part of a name, so only the commonest words count.
    Habit(_edit(*_LAO_LENGTHS, within=f".*{_LAO_TONE}.*|.{{6,}}"), -11, 6, 0.75, 4),
    Habit(_edit(*_LAO_LENGTHS, within=".{2,}[ກງຍດນບມ]|.*[ຶື].*"), -7.5, 6, 0.75, 4),
    Habit(_edit((f"(?<=ເ.)ີ(?={_LAO_TONE}?[ກງຍດນບມ])", "ື"), (f"(?<=ເ.)ື(?={_LAO_TONE}?ອ)", "ີ")), -11, 6, 0.8, 4),
    # A tone mark typed one or two letters late: ແລວ້, ເລືອ່ງ, ຢາງ່.
    Habit(
        _edit(
            (f"({_LAO_TONE})([ອວ])(?=[ກງຍດນບມວ])", r"\2\1"),
            (f"({_LAO_TONE})([າຽອວ]?[ກງຍດນບມວອ])(?![ະ-ຽ່-ໍ])", r"\2\1"),
        ),
        -12, 5, 0.85, 1, may_be_name=False,
    ),
    # Marks typed before the second letter of the onset: ຫົມດ, ຫືລ.
    Habit(
        _edit(
            (f"ຫຼ({_LAO_MARKS}{_LAO_TONE}?)", r"ຫ\1ລ"),
            (f"ໝ({_LAO_MARKS}{_LAO_TONE}?)", r"ຫ\1ມ"),
            (f"ໜ({_LAO_MARKS}{_LAO_TONE}?)", r"ຫ\1ນ"),
        ),
        -11, 6, 0.8, 4,
    ),
    Habit(_edit((f"ໍ(?={_LAO_TONE})", "")), -11, 4, 0.85, 0, may_be_name=False),  # ບ່
    Habit(_edit((f"ົ(?={_LAO_TONE}?າ)", "")), -12, 5, 0.85, 0, may_be_name=False),  # ເຈ້າ
    Habit(_edit(("ໝ", "ໜ"), ("(?<=ແ.)້", "ັ")), -8, 6, 0.75, 7),  # These look alike: ໃໜ່, ແລັວ.
    Habit(_edit(("ຽ", "ງ")), -11, 8, 0.8),  # ວງງຈັນ
    Habit(_edit(("(?<=[າວອັີຸູ])ຍ(?![ະ-ຽ່-ໍ])", "ຽ"), ("ໃຫຍ່", "ໃຫ່ຽ"), ("ໄທ$", "ໄທຍ"), ("ໄທ$", "ໄທຽ")), -12, 6, 0.9, 0),
    Habit(_edit(("(?<=ື)[່້](?=ອ)|(?<=[ຶື])່(?=ງ)", "")), -9, 7, 0.7, 7.5),  # ເພືອນ
)  # fmt: skip

HABITS: dict[Language, tuple[Habit, ...]] = {"th": _THAI, "lo": _LAO}
