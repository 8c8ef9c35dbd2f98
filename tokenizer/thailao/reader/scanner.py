"""Cutting repaired text into the kinds of stretch that are each read in their own way."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

from thailao.languages import LETTERS, language_of
from thailao.lexicon.lookup import is_plain_word
from thailao.lexicon.table import Kind, compiled_table
from thailao.lexicon.user import Lexicon
from thailao.scheme.inventory import Language
from thailao.text.patterns import Pattern
from thailao.text.spoken import Spoken, find_spoken, undotted_abbreviations
from thailao.text.spoken.silent import PICTURE_RUN
from thailao.word import Source

_LATIN = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ"
LATIN_WORD = f"[{_LATIN}][{_LATIN}\u0300-\u036f]*(?:['’][A-Za-z]+)*"
_TOKEN = re.compile(
    f"(?P<th>[{LETTERS['th']}][{LETTERS['th']} ]*)|(?P<lo>[{LETTERS['lo']}][{LETTERS['lo']} ]*)"
    f"|(?P<latin>{LATIN_WORD})|(?P<other>[^\\s{LETTERS['th']}{LETTERS['lo']}{_LATIN}]+)"
)
# Unicode calls these punctuation, but they stand for words: left unspoken, they must be reported.
_WORD_SIGNS = "%‰&@#§"
_SILENT_SYMBOLS = "`´^|~<>ฯຯ"
_SHORTENED = ("letter", "abbreviation")
_LETTERS_BEFORE = Pattern(f"[{LETTERS['th']}]+$|[{LETTERS['lo']}]+$")
_LONGEST_WORD = 24


class Stretch(NamedTuple):
    start: int
    end: int
    # "run" is letters and spaces of one script. The other kinds that have words say where those came from.
    kind: Literal["run", "latin"] | Source
    text: str  # for a number or an abbreviation, its spoken words
    language: Language | None
    confidence: float = 1.0


def is_punctuation(character: str) -> bool:
    if character in _SILENT_SYMBOLS or PICTURE_RUN.match(character):
        return True
    return unicodedata.category(character)[0] == "P" and character not in _WORD_SIGNS


class Scanner:
    def __init__(self, lang: Language | None, lexicon: Lexicon) -> None:
        self._lang = lang
        self._lexicon = lexicon

    def scan(self, text: str) -> list[Stretch]:
        language = language_of(text) or self._lang
        stretches: list[Stretch] = []
        done = 0
        for claim in self.claims(text, language):
            language = _cut(text, done, claim.start, language, stretches)
            stretches.append(claim)
            done = claim.end
        _cut(text, done, len(text), language, stretches)
        return stretches

    def spoken(self, text: str, language: Language | None) -> list[Spoken]:
        """The spoken forms, less the abbreviations that the lexicon shows to be a word or the end of one."""
        found = find_spoken(text, language)
        return found and [form for form in found if form.source not in _SHORTENED or not _is_word(text, form)]

    def claims(self, text: str, language: Language | None) -> list[Stretch]:
        """What is not read letter by letter: spoken forms, and the user's words that the segmenter cannot hold."""
        spoken = [
            Stretch(each.start, each.end, each.source, each.words, each.language, each.confidence)
            for each in self.spoken(text, language)
        ]
        if not self._lexicon:
            return spoken
        own = list(self._user_words(text, language))
        taken = {at for each in own for at in range(each.start, each.end)}
        for each in spoken:
            written = text[each.start : each.end]
            if taken.isdisjoint(range(each.start, each.end)):
                own.append(each._replace(kind="user", text=written) if written in self._lexicon else each)
        return sorted(own)

    def _user_words(self, text: str, language: Language | None) -> Iterator[Stretch]:
        done = 0
        for start, character in enumerate(text):
            if start < done or character not in self._lengths or _joins(text, start):
                continue
            for length in self._lengths[character]:
                word = text[start : start + length]
                if (
                    len(word) == length
                    and word in self._lexicon
                    and not _joins(text, start + length)
                    and not _is_plain(word)
                ):
                    done = start + length
                    yield Stretch(start, done, "user", word, language_of(word) or language)
                    break

    @cached_property
    def _lengths(self) -> dict[str, list[int]]:
        """For each first character, the lengths of the user's words that start with it, longest first."""
        lengths: dict[str, set[int]] = {}
        for word in self._lexicon:
            if not _is_plain(word):
                lengths.setdefault(word[0], set()).add(len(word))
        return {first: sorted(each, reverse=True) for first, each in lengths.items()}


def _is_word(text: str, form: Spoken) -> bool:
    letters, dot, rest = text[form.start : form.end].partition(".")
    if rest or form.language is None or not is_plain_word(letters, form.language):
        return False
    table = compiled_table(form.language)
    if not dot and form.source == "letter" and form.language == "th":  # อมต
        return len(letters) > 1 and letters not in undotted_abbreviations() and table.piece_of(letters) != 0
    before = _LETTERS_BEFORE.search(text, max(form.start - _LONGEST_WORD, 0), form.start) if dot else None
    if before is None:
        return False
    # ความ. and อร่อย. end in a word, while ที่จ. and ไปรพ. do not.
    kind_before = table.kinds[table.segment(before[0])[-1]]
    last = table.segment(before[0] + letters)[-1]
    if table.lengths[last] <= len(letters) or table.kinds[last] == Kind.ABBREVIATION:
        return len(letters) == 2 and kind_before == Kind.UNKNOWN  # the end of a longer acronym
    return table.kinds[last] == Kind.SOLID or kind_before != Kind.SOLID


def _is_plain(word: str) -> bool:
    return is_plain_word(word, "th") or is_plain_word(word, "lo")


_JOINED = re.compile(f"(?<=[{_LATIN}])[{_LATIN}]|(?<=\\d)[.,]?\\d|(?<=\\d[.,])\\d")


def _joins(text: str, at: int) -> bool:
    """Whether this position is inside a Latin word or a number."""
    return bool(_JOINED.match(text, at))


def _cut(text: str, start: int, end: int, language: Language | None, stretches: list[Stretch]) -> Language | None:
    """Add the stretches between two claims. Latin words take the language of the script before them."""
    for match in _TOKEN.finditer(text, start, end):
        group = match.lastgroup
        if group in ("th", "lo"):
            language = "th" if group == "th" else "lo"
            stretches.append(Stretch(*match.span(), "run", match[0], language))
        elif group == "latin":
            stretches.append(Stretch(*match.span(), "latin", match[0], language))
        else:
            at = match.start()
            for silent, characters in groupby(match[0], is_punctuation):
                part = "".join(characters)
                stretches.append(Stretch(at, at + len(part), "punctuation" if silent else "unread", part, language))
                at += len(part)
    return language
