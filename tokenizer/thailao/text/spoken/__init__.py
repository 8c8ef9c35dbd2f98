"""Spoken forms: numbers, dates, money, signs and abbreviations in Thai or Lao words, and what is not said at all."""

import re
from typing import NamedTuple

from thailao.scheme.inventory import Language
from thailao.text.letters import CONSONANTS, LAO, LAO_CONSONANTS, THAI, THAI_CONSONANTS
from thailao.text.patterns import Pattern
from thailao.text.spoken.abbreviations import (
    BY_CONTEXT,
    LETTER_NAMES,
    abbreviations,
    read_bare,
    read_dotted,
    read_slashed,
    undotted_abbreviations,
)
from thailao.text.spoken.codes import read_code, read_keys, read_plate, read_shop
from thailao.text.spoken.dates import read_month
from thailao.text.spoken.forms import FormReader, FoundForm
from thailao.text.spoken.laughter import read_laughter
from thailao.text.spoken.quantities import read_quantity
from thailao.text.spoken.ranges import read_range
from thailao.text.spoken.rates import read_rate
from thailao.text.spoken.signs import MARKED, read_hash, read_marked, read_roman, read_sign, read_sign_pair
from thailao.text.spoken.silent import read_emoticon, read_kaomoji, read_markup, read_ornament, read_picture
from thailao.text.spoken.web import read_address_sign, read_scheme
from thailao.text.spoken.words import DAYS_BY_INITIAL, PERIODS, WORDS
from thailao.word import Source

__all__ = ["Spoken", "find_spoken", "spoken_vocabulary", "undotted_abbreviations"]


class Spoken(NamedTuple):
    start: int
    end: int
    words: str  # in Thai or Lao script, separated by spaces; "" for what is silent, whose source is "punctuation"
    source: Source
    language: Language | None  # None only for what is silent
    confidence: float


def _read_number(text: str, position: int, floor: int, language: Language) -> FoundForm:
    start, end, (words, confidence) = read_quantity(text, position, floor, language)
    return start, end, words, "number", confidence


def _read_dot(text: str, dot: int, floor: int, _language: Language) -> FoundForm | None:
    return read_dotted(text, dot, floor)


_SIGNS = "".join(sign for sign in WORDS["th"].signs | WORDS["th"].currencies if len(sign) == 1)
_NUMBER: tuple[FormReader, ...] = (read_plate, read_code, _read_number)
# The readers that each character calls for. The first that finds a form wins.
_READERS: dict[str, tuple[FormReader, ...]] = {
    **dict.fromkeys(_SIGNS, (read_sign,)),
    **dict.fromkeys("0123456789๐๑๒๓๔๕๖๗๘๙໐໑໒໓໔໕໖໗໘໙", _NUMBER),
    **dict.fromkeys("5๕໕", (read_plate, read_code, read_laughter, _read_number)),
    "7": (read_shop, *_NUMBER),
    ".": (read_emoticon, read_address_sign, _read_dot),
    "/": (read_address_sign, read_slashed, read_rate),
    "-": (read_emoticon, read_ornament, read_address_sign, read_range),
    **dict.fromkeys("–—~", (read_emoticon, read_range)),
    "_": (read_emoticon, read_address_sign),
    ":": (read_scheme, read_markup, read_emoticon),
    "*": (read_keys, read_emoticon),
    "#": (read_ornament, read_hash),
    "<": (read_markup, read_emoticon, read_sign_pair, read_ornament, read_sign),
    **dict.fromkeys(">=+@$", (read_emoticon, read_sign_pair, read_ornament, read_sign)),
    "&": (read_markup, read_ornament, read_sign),
    "%": (read_emoticon, read_sign),
    "(": (read_markup, read_kaomoji, read_emoticon),
    "ʕ": (read_kaomoji,),
    **dict.fromkeys("[{\\", (read_markup,)),
    **dict.fromkeys("^;TQxoOuU", (read_emoticon,)),
    **dict.fromkeys("IVX", (read_roman, read_emoticon)),
    **dict.fromkeys("ฯຯๆໆ", (read_marked,)),
}
_SPACES = " \t\n\"“'‘,"
_APART = f"[{CONSONANTS}]{{1,5}}+(?![{THAI}{LAO}.])|ถถถ++(?![{THAI}])|ພ[ັົ][ອທຕຈ]ວ?(?![{LAO}.])"
_CONSONANTS_APART = Pattern(f"(?<![{THAI}{LAO}.])(?:{_APART})")
# What calls for no reader: most letters, and the commonest punctuation.
_IDLE = "ก-ฮะ-ฺเ-ๅ็-๎ກ-ຮະ-ໄ່-ໍໜ-ໟa-np-tv-wyzA-HJ-NPRSWYZ)\\]”’?!…"
_COMMON = f"{_SPACES}.(:;ๆໆA-Za-z"
# A plain line should cost no more than this one search, so each common character has a test of its own here.
_TESTS = (
    f"(?<![{_COMMON}])",
    f"(?<=[{_SPACES}(:;])(?={_APART})",
    # Lao ends its sentences with a dot: only letters that run on, or that follow no vowel, can be an abbreviation.
    f"(?<=\\.)(?:(?<=[{THAI_CONSONANTS}].)|(?=[A-Za-z{CONSONANTS}])|(?<=[^ະ-ໍ][{LAO_CONSONANTS}].)|(?<=ພ[ັົ]..)|(?<=[ພม][ັົิี].))",
    r"(?<=\()(?:(?<=\].)|(?![A-Za-z\d]{2}|[ก-ໟ]{2}))",
    "(?<=[:;])(?! )",
    "(?<=[ๆໆ])(?=[ลລ][ๆໆ])",
    "(?<=[TQxXoOuU])(?=[TD]|[owWAvm0][TQ]|rz|w[uoUO])",
    "(?<=[่ີ່] [IVX])",
)
# It starts with one set of characters, which lets the regex engine skip everything else quickly.
_TRIGGER = re.compile(f"[^{_IDLE}](?:(?<= )(?={_APART})|(?<! )(?:{'|'.join(_TESTS)}))")
_SCRIPT = Pattern(f"([{THAI}๐-๙])|[{LAO}໐-໙]")
_REACH = 12


def find_spoken(text: str, language: Language | None) -> list[Spoken]:
    """The spoken forms in repaired text, in order. `language` counts where no Thai or Lao letter is near."""
    found: list[Spoken] = []
    # The start of the text counts as a space, and every position is one more than in the text.
    spaced = f" {text}"
    trigger = _TRIGGER.search(spaced)
    while trigger:
        position = trigger.start() - 1
        done = _read_at(text, position, language, found) if trigger[0] not in _SPACES else position + 1
        if text[done : done + 1] in CONSONANTS and (apart := _CONSONANTS_APART.match(text, done)):
            _add(found, _read_apart(text, apart), language)
            done = apart.end()
        trigger = _TRIGGER.search(spaced, done + 1)
    return found


def spoken_vocabulary(language: Language) -> set[str]:
    """Every word that `find_spoken` can give."""
    digits, months, *tables = WORDS[language]
    phrases = [*digits, *months, *(abbreviation.words for abbreviation in abbreviations())]
    for table in (*tables, BY_CONTEXT, LETTER_NAMES, MARKED, DAYS_BY_INITIAL, PERIODS[language]):
        phrases += table.values()
    return {word for phrase in phrases for word in phrase.split() if (word < "\u0e80") == (language == "th")}


def _read_at(text: str, position: int, language: Language | None, found: list[Spoken]) -> int:
    """Add the form that this character is part of, if any, and say where to go on."""
    character = text[position]
    floor = found[-1].end if found else 0
    near = _language_near(text, position) or language or _language_of_money(text)
    for reader in _READERS.get(character, (read_emoticon, read_picture)):
        form = reader(text, position, floor, near or "th")
        # Words need a language, and silence does not.
        if form and (near or not form[2]) and _add(found, form, near):
            if reader in (_read_number, read_range) and near == "th":
                _add(found, read_month(text, form[1], form[1], near), near)
            return found[-1].end
    return position + 1


def _read_apart(text: str, letters: re.Match[str]) -> FoundForm | None:
    if letters[0].startswith("ถถถ"):
        return read_laughter(text, letters.start(), 0, "th")
    bare = read_bare(letters[0])
    return (*letters.span(), *bare) if bare else None


def _add(found: list[Spoken], form: FoundForm | None, language: Language | None) -> bool:
    """A form may take in whole forms before it, as a licence plate does its letters, but no part of one."""
    if form is None:
        return False
    start, end, words, source, confidence = form
    kept = len(found)
    while kept and found[kept - 1].end > start:
        kept -= 1
        if found[kept].start < start:
            return False
    if words:
        language = "th" if words < "\u0e80" else "lo"
    found[kept:] = [Spoken(start, end, words, source, language, confidence)]
    return True


def _language_near(text: str, position: int) -> Language | None:
    """That of a Thai or Lao digit, else of the letters just before, else of those just after."""
    before = text[max(position - _REACH, 0) : position + 1]
    match = _SCRIPT.search(before[::-1]) or _SCRIPT.search(text, position, position + 2 * _REACH)
    return None if match is None else "th" if match[1] else "lo"


def _language_of_money(text: str) -> Language | None:
    """A price tag with no letters is in the language of its currency."""
    start = text[:200]
    return "th" if "฿" in start else "lo" if "₭" in start else None
