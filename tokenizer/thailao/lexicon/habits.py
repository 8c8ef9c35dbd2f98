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
    rarest: float = -inf  # the log probability of the rarest word that it applies to
    cost: float = 6.0  # how much lower a variant's log probability is than its word's
    confidence: float = 0.85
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
    # The last letter twice: มากก.
    Habit(_edit((f"{_TAKES_NO_SECOND}[ก-ฮ]$", r"\g<0>\g<0>")), rarest=-13.5, cost=7, may_be_phrase=False),
    # No ็, or a tone mark in its place: เหน, เป้น.
    Habit(_edit(("(?<=[เแ].)็|(?<=[เแ]..)็", "")), rarest=-13, cost=5, confidence=0.8, lead=4.5),
    Habit(_edit(("(?<=..)็|(?<=^.)็(?=.)", "้"), ("(?<=..)็|(?<=^.)็(?=.)", "๊")), rarest=-13, confidence=0.8, lead=6),
    # The high tone, written with the wrong mark or with one too many: มั๊ย, ค๊ะ, น้ะ.
    Habit(_edit((f"(?<![หอก-ฮ])({_THAI_LOW}[รลว]?[ัิ-ู]?)้", r"\1๊")), rarest=-12, lead=2),
    Habit(
        _edit(*((f"^([เแโ]?{_THAI_LOW}[รล]?(?:ั(?=[กดบ])|(?=ะ|าะ|อะ)))", rf"\1{mark}") for mark in "้๊")),
        rarest=-11,
        cost=5,
        lead=4,
    ),
    Habit(_edit(("(?<=.)ฏ|ฏ(?=..)", "ฎ"), ("(?<=.)ฎ|ฎ(?=..)", "ฏ")), cost=2, lead=0.5, may_be_name=False),
    # The long and short signs look alike on a phone: รุ้, ถืง, เรึ่อง.
    Habit(
        _edit(("ู(?=[่้ก-ฮ])|(?<=ห.)ู", "ุ"), ("ึ", "ื"), ("ื", "ึ"), ("ี(?=[่้]?ย)|(?<=^ท)ี(?=่)", "ิ")),
        rarest=-10,
        confidence=0.75,
        lead=5,
    ),
    Habit(_edit(("ใ", "ไ"), ("ไ", "ใ")), rarest=-11, lead=5),
    # The mark of silence left out, or late: เบียร, ฟิลม์.
    Habit(_edit(("(?<=...[ยอาว][รลว])์$|(?<=โ.ว)์$", "")), rarest=-13, confidence=0.8),
    Habit(_edit(("([รล])์([ก-ฮ])$", r"\1\2์")), rarest=-14, cost=5, confidence=0.8, lead=1),
    # A tone mark late, or left out: ตอ้ง, เพือน.
    Habit(_edit(("([่้])([อว])(?=[งนมยกดบ])", r"\2\1")), rarest=-11, lead=3),
    Habit(_edit(("(?<=ื)[่้](?=อ)|(?<=ี)[่้](?=ย)", "")), rarest=-10, cost=7, confidence=0.7, lead=6.5),
    # Text copied from a PDF loses the ring of ำ, or gives one to every า.
    Habit(_edit(("(?<=.)ำ(?=..)|(?<=...)ำ", "า")), rarest=-12, cost=7, confidence=0.75),
    Habit(_edit(("(?<!เ.)(?<!เ..)า(?=[ก-ฮ])|(?<=...)(?<!เ..)า$", "ำ")), rarest=-10.5, cost=9, confidence=0.75),
    # Single words.
    Habit(_listed(ก็="ก้ ก๊ ก้็", ก็ได้="ก้ได้", ไหม="ไม๊"), cost=3, lead=0, may_be_name=False),
    Habit(_listed(โคตร="โครต", ศีรษะ="ศรีษะ", เสร็จ="เสด"), cost=2, confidence=0.8, lead=0, may_be_phrase=False),
)

_LAO_TONE = "[່-໋]"
_LAO_MARKS = "[ັິ-ືົໍ]"
_LAO_LENGTHS = (("ິ", "ີ"), ("ີ", "ິ"), ("ຶ", "ື"), ("ື", "ຶ"), ("ຸ", "ູ"), ("ູ", "ຸ"))
_LAO = (
    # Before the reforms: ຜລິດ, ເສຖກິດ, ຊາຕ. A short one could be a loan.
    Habit(_if_longer(older_spellings, 6), rarest=-13.2, confidence=0.9, may_be_name=False),
    Habit(older_spellings, rarest=-11.7, cost=8, confidence=0.9),
    Habit(linked_spellings, rarest=-13.5, cost=5, confidence=0.9, lead=-inf, may_be_name=False),
    Habit(etymological_spellings, rarest=-11.5, cost=5, confidence=0.9, may_be_name=False, is_respelled=False),
    # Where the link is a plain final, nothing shows it. These are too often written so to be two words.
    Habit(
        _edit(
            ("(?<=^ເອກ)ກ?ະ(?=ສານ|ຊົນ|ພາບ|ລາດ|ລັກ|ສັນ|ສິດ)|(?<=^ຄຸນ)ນ?ະ(?=ພາບ|ສົມບັດ|ວຸດ|ທຳ|ລັກ)", ""),
            ("(?<=^ວັນ)ນະ(?=ຄະດີ|ກຳ)|(?<=^ຊົນ)ນະ(?=ບົດ)", ""),
            ("(?<=^[ກທ])ຳມະ(?=...|ດາ)", "ັມ"),
        ),
        rarest=-13,
        cost=0,
        lead=-inf,
        may_be_name=False,
        may_be_phrase=False,
    ),
    # The last letter twice: ມັກກ.
    Habit(_edit(("(?<=..)[ກງຍດນບມວ]$", r"\g<0>\g<0>")), rarest=-10, cost=9),
    # ເນົາະ for ເນາະ, and ເພຣາະ after Thai.
    Habit(_edit(("(?<=ເ.)(?=າະ)", "ົ"), ("ເພາະ", "ເພຣາະ")), rarest=-12, cost=5, may_be_name=False),
    # ເສັຍ and ເສັຽ are the older spellings of ເສຍ. The short vowel has ະ.
    Habit(
        _edit(*((f"(ເຫ?.[ຼວຣ]?)({_LAO_TONE}?)ຍ(?![ະ-ຽ່-ໍ])", rf"\1ັ\2{end}") for end in "ຍຽ")),
        cost=2,
        lead=-inf,
        may_be_name=False,
    ),
    # The short sign in the long diphthong: ເສຶ້ອ.
    Habit(_edit((f"ື(?={_LAO_TONE}?ອ(?!ະ))", "ຶ")), rarest=-15.5, cost=3, lead=-1, may_be_name=False),
    # Other long and short signs. One plain syllable may be part of a name, so only the commonest words count.
    Habit(_edit(*_LAO_LENGTHS, within=f".*{_LAO_TONE}.*|.{{6,}}"), rarest=-11, confidence=0.75, lead=4),
    Habit(_edit(*_LAO_LENGTHS, within=".{2,}[ກງຍດນບມ]|.*[ຶື].*"), rarest=-7.5, confidence=0.75, lead=4),
    Habit(
        _edit((f"(?<=ເ.)ີ(?={_LAO_TONE}?[ກງຍດນບມ])", "ື"), (f"(?<=ເ.)ື(?={_LAO_TONE}?ອ)", "ີ")),
        rarest=-11,
        confidence=0.8,
        lead=4,
    ),
    # A tone mark typed one or two letters late: ແລວ້, ເລືອ່ງ, ຢາງ່.
    Habit(
        _edit(
            (f"({_LAO_TONE})([ອວ])(?=[ກງຍດນບມວ])", r"\2\1"),
            (f"({_LAO_TONE})([າຽອວ]?[ກງຍດນບມວອ])(?![ະ-ຽ່-ໍ])", r"\2\1"),
        ),
        rarest=-12,
        cost=5,
        lead=1,
        may_be_name=False,
    ),
    # Marks typed before the second letter of the onset: ຫົມດ, ຫືລ.
    Habit(
        _edit(
            (f"ຫຼ({_LAO_MARKS}{_LAO_TONE}?)", r"ຫ\1ລ"),
            (f"ໝ({_LAO_MARKS}{_LAO_TONE}?)", r"ຫ\1ມ"),
            (f"ໜ({_LAO_MARKS}{_LAO_TONE}?)", r"ຫ\1ນ"),
        ),
        rarest=-11,
        confidence=0.8,
        lead=4,
    ),
    # A vowel sign left out: ບ່, ເຈ້າ.
    Habit(_edit((f"ໍ(?={_LAO_TONE})", "")), rarest=-11, cost=4, lead=0, may_be_name=False),
    Habit(_edit((f"ົ(?={_LAO_TONE}?າ)", "")), rarest=-12, cost=5, lead=0, may_be_name=False),
    # Letters that look alike: ໃໜ່, ແລັວ, ວງງຈັນ.
    Habit(_edit(("ໝ", "ໜ"), ("(?<=ແ.)້", "ັ")), rarest=-8, confidence=0.75, lead=7),
    Habit(_edit(("ຽ", "ງ")), rarest=-11, cost=8, confidence=0.8),
    # ຽ was also a final, and ໄທ had one: ຫຼາຽ, ໄທຍ.
    Habit(
        _edit(("(?<=[າວອັີຸູ])ຍ(?![ະ-ຽ່-ໍ])", "ຽ"), ("ໃຫຍ່", "ໃຫ່ຽ"), ("ໄທ$", "ໄທຍ"), ("ໄທ$", "ໄທຽ")),
        rarest=-12,
        confidence=0.9,
        lead=0,
    ),
    # A tone mark left out: ເພືອນ.
    Habit(_edit(("(?<=ື)[່້](?=ອ)|(?<=[ຶື])່(?=ງ)", "")), rarest=-9, cost=7, confidence=0.7, lead=7.5),
)

HABITS: dict[Language, tuple[Habit, ...]] = {"th": _THAI, "lo": _LAO}
