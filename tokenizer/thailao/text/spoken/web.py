"""The signs inside web and e-mail addresses. Their words are Latin words like any other."""

from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern, any_of
from thailao.text.spoken.forms import FoundForm, look_back
from thailao.text.spoken.numbers import GUESSED
from thailao.text.spoken.words import WORDS

_REACH = 200
_SCHEME = Pattern("(?<![A-Za-z])(?i:https?)$")
_TOKEN_BEFORE = Pattern(r"(?a:(?<![\w.@/+-])[\w.@/+-][\w.@/:+-]*+)$")
_DOMAIN = any_of("com net org gov edu info biz io co ac or go in th la me ly tv ai app be gl")
_ADDRESS = Pattern(
    rf"(?ai:(?:https?://|www\.)[\w.@/:+-]++|(?:[\w.+-]++@)?(?:[\w-]++\.)+(?-i:{_DOMAIN}|COM)\b(?:/[\w./-]*+)?)"
)
_TERMS = {".": "dot", "/": "slash", "-": "hyphen", "_": "underscore"}


def read_scheme(text: str, colon: int, *_: object) -> FoundForm | None:
    """Nobody says https://."""
    start = look_back(_SCHEME, text, colon, 5) if text.startswith("://", colon) else None
    return None if start is None else (start, colon + 3, "", "punctuation", 1.0)


def read_address_sign(text: str, position: int, _floor: int, language: Language) -> FoundForm | None:
    neighbours = text[position - 1 : position] + text[position + 1 : position + 2]
    if len(neighbours) < 2 or not (neighbours.isascii() and neighbours.isalnum()):
        return None
    start = look_back(_TOKEN_BEFORE, text, position, _REACH)
    address = None if start is None else _ADDRESS.match(text, start, position + _REACH)
    if address is None or address.end() <= position:
        return None
    return position, position + 1, WORDS[language].terms[_TERMS[text[position]]], "abbreviation", GUESSED
