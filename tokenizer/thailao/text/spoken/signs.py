"""Signs that stand for words, and Roman numerals."""

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern
from thailao.text.spoken.forms import FoundForm
from thailao.text.spoken.numbers import GUESSED, LIKELY, SURE, cardinal
from thailao.text.spoken.words import WORDS

MARKED = {
    "ฯลฯ": "และ อื่น อื่น",
    "ๆลๆ": "และ อื่น อื่น",
    "ຯລຯ": "ແລະ ອື່ນ ອື່ນ",
    "ໆລໆ": "ແລະ ອື່ນ ອື່ນ",
    "ฯพณฯ": "พะ นะ ท่าน",
    "ຯພະນະທ່ານ": "ພະນະທ່ານ",
    "ຯພນຯ": "ພະນະທ່ານ",
}
_NUMBER_AHEAD = Pattern(r" ?[-$฿₭]?\d")
_NUMBERED = Pattern(r"# ?\d++(?![A-Za-zก-ໟ])")
_PAIR = Pattern(r"(?:\+/?-|[<>=]=)(?= ?[-$฿₭]?\d)|(?<=[\dCc])\+\+(?!\+)")
_PAIRS = {"+-": "±", "+/-": "±", "<=": "≤", ">=": "≥", "==": "=", "++": "++"}
_SHARP = Pattern(r"(?<=\b[A-G])#(?!\w)")
_ROMAN = Pattern(r"(?:(?<=ที่ )|(?<=ທີ )|(?<=ທີ່ ))X{0,3}(?:IX|IV|V?I{0,3})(?<=[IVX])(?![\w'’-])")


def read_sign(text: str, position: int, _floor: int, language: Language) -> FoundForm | None:
    words = WORDS[language]
    sign = text[position]
    end = position + 1
    if sign in words.currencies:
        # Before a number it is said after it, which is the number's business.
        if text[end : end + 2].removeprefix(" ")[:1].isdecimal():
            return None
        return position, end, words.currencies[sign], "number", LIKELY
    if sign in "<>" and not _NUMBER_AHEAD.match(text, end):
        return None
    if sign == "&":
        neighbours = text[max(position - 2, 0) : position].strip()[-1:] + text[end : end + 2].strip()[:1]
        said = words.terms["and"] if neighbours.isascii() and neighbours.isalpha() else words.signs[sign]
        return position, end, said, "abbreviation", GUESSED
    if sign == "@":
        return position, end, words.signs[sign], "abbreviation", GUESSED
    return position, end, words.signs[sign], "number", SURE if sign in "%℃½" else LIKELY


def read_sign_pair(text: str, position: int, _floor: int, language: Language) -> FoundForm | None:
    match = _PAIR.match(text, position)
    if match is None:
        return None
    words = [WORDS[language].signs[sign] for sign in _PAIRS[match[0]]]
    return position, match.end(), " ".join(words), "number", LIKELY


def read_hash(text: str, position: int, _floor: int, language: Language) -> FoundForm:
    words = WORDS[language]
    end = position + 1
    if _NUMBERED.match(text, position):
        return position, end, words.terms["number"], "abbreviation", GUESSED
    if _SHARP.match(text, position):
        return position, end, words.terms["sharp"], "abbreviation", GUESSED
    if text[end : end + 1].isalnum():
        return position, end, words.signs["#"], "abbreviation", GUESSED
    return position, end, "", "punctuation", 1.0  # a heading, or the end of a tag


def read_marked(text: str, position: int, *_: object) -> FoundForm | None:
    for written, words in MARKED.items():
        if text.startswith(written, position):
            return position, position + len(written), words, "abbreviation", LIKELY
    return None


def read_roman(text: str, position: int, _floor: int, language: Language) -> FoundForm | None:
    """Only as an ordinal: ศตวรรษที่ XXI."""
    match = _ROMAN.match(text, position)
    if match is None:
        return None
    values = [{"I": 1, "V": 5, "X": 10}[letter] for letter in match[0]]
    number = sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))
    return position, match.end(), cardinal(number, language), "number", LIKELY
