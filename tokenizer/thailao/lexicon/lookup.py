"""Reading a run of one script: segment it, look its words up, and hand the rest to the spelling rules."""

import re
from functools import lru_cache
from itertools import accumulate, groupby
from math import prod
from typing import NamedTuple

from thailao.languages import LETTERS, Guess, speller_of
from thailao.lexicon.seams import stretches, trust
from thailao.lexicon.table import REPEAT_MARKS, UNSETTLED, Entry, Kind, Table, compiled_table
from thailao.lexicon.user import Lexicon
from thailao.scheme.inventory import Language
from thailao.text.segmenter import FOREIGN
from thailao.word import Source

# As likely as a very common word: it wins over shorter words, but not inside a longer one.
_USER_LOG_PROBABILITY = -6.0
# A word made with one of these is repeated whole: น่ารักๆ, but คนดีๆ.
_BOUND_PREFIXES = frozenset(["น่า", "ขี้", "ขอ", "ขอบ", "ໜ້າ", "ຂີ້", "ຂໍ", "ຂອບ"])
_REPEAT_CONFIDENCE = 0.97
_SOURCES: dict[int, Source | None] = {
    Kind.USER: "user",
    Kind.SILENT: None,
    Kind.REPEAT: "repeat",
    Kind.FRAGMENT: "rule",
    Kind.ABBREVIATION: "abbreviation",
}
# Patterns over the pieces' kinds, one byte each.
_SILENT = bytes([Kind.SILENT])
_REPEATS = re.compile(b"%c[%c%c]*" % (Kind.REPEAT, Kind.REPEAT, Kind.SILENT))
_PLAIN_WORD = {language: re.compile(f"(?:(?![{REPEAT_MARKS}])[{letters}])+") for language, letters in LETTERS.items()}


class Found(NamedTuple):
    letters: str
    reading: str
    source: Source | None  # None for a space
    confidence: float


class Lookup:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._speller = speller_of(table.language)
        self._codes, self._encode, self._outputs = table.alphabet.encode, table.encode, table.outputs
        self._guess = lru_cache(maxsize=1 << 16)(self._guess_words)
        self._found = lru_cache(maxsize=1 << 16)(self._found_piece)
        self.repeated_part = lru_cache(maxsize=1 << 12)(self._repeated_part)

    def read(self, run: str) -> list[Found]:
        """All of a run of letters and spaces, in order. Repeat marks come back with no reading."""
        pieces = self._table.segment(run)
        kinds, offsets = self._layout(pieces)
        found = [self._found(piece, run[offsets[at] : offsets[at + 1]]) for at, piece in enumerate(pieces)]
        for index, factor in trust(self._table, run, pieces, kinds, offsets).items():
            found[index] = found[index]._replace(confidence=found[index].confidence * factor)
        result: list[Found] = []
        done = 0
        for start, end in stretches(self._table, run, pieces, kinds, offsets):
            result += found[done:start]
            result += self._guess(run[offsets[start] : offsets[end]])
            done = end
        return result + found[done:]

    def romanize(self, line: str) -> str | None:
        """What `read` gives, as text with a space after each word. None if the line needs more care than this."""
        outputs = self._outputs
        # A question mark is silent, but its code is the one that foreign characters get.
        pieces = self._encode(self._codes(line.replace(FOREIGN, " ")))
        joined = "".join([outputs[piece] for piece in pieces])
        return self._settle(line, pieces) if UNSETTLED in joined else joined

    def romanize_listed(self, run: str) -> str | None:
        """`romanize` for letters and spaces. None unless the lexicon has every word."""
        outputs = self._outputs
        joined = "".join([outputs[piece] for piece in self._encode(self._codes(run))])
        return None if UNSETTLED in joined else joined

    def _settle(self, line: str, pieces: list[int]) -> str | None:
        kinds, offsets = self._layout(pieces)
        outputs = list(map(self._outputs.__getitem__, pieces))
        guessed = {}
        for start, end in stretches(self._table, line, pieces, kinds, offsets):
            found = self._guess(line[offsets[start] : offsets[end]])
            if len(found) > 1 or not found[0].reading:
                return None
            outputs[start:end] = [f"{found[0].reading} "] + [""] * (end - start - 1)
            guessed[end - 1] = found[0]
        for marks in _REPEATS.finditer(kinds):
            at = len(kinds[: marks.start()].rstrip(_SILENT)) - 1
            if at < 0 or kinds[at] == Kind.PLACEHOLDER:
                return None
            repeated = self.repeated_part(
                guessed.get(at) or self._found(pieces[at], line[offsets[at] : offsets[at + 1]])
            )
            outputs[marks.start() : marks.end()] = [f"{repeated.reading} " * (kind == Kind.REPEAT) for kind in marks[0]]
        return "".join(outputs).replace(UNSETTLED, " ")

    def _layout(self, pieces: list[int]) -> tuple[bytes, list[int]]:
        """The pieces' kinds, and where each starts."""
        table = self._table
        return bytes(map(table.kinds.__getitem__, pieces)), [0, *accumulate(map(table.lengths.__getitem__, pieces))]

    def _found_piece(self, piece: int, letters: str) -> Found:
        table = self._table
        return Found(
            letters, table.reading(piece), _SOURCES.get(table.kinds[piece], "lexicon"), table.percents[piece] / 100
        )

    def _guess_words(self, letters: str) -> tuple[Found, ...]:
        """Neighbouring guesses make one word, as they are most often the syllables of a name."""
        guesses = (
            self._speller.guess(letters) if is_plain_word(letters, self._table.language) else [Guess(letters, "", 0.0)]
        )
        found = []
        for is_read, group in groupby(guesses, lambda guess: bool(guess.reading)):
            parts, readings, confidences = zip(*group, strict=True)
            found.append(
                Found("".join(parts), "".join(readings), "rule" if is_read else "unread", is_read * prod(confidences))
            )
        return tuple(found)

    def _repeated_part(self, word: Found) -> Found:
        """What a repeat mark after this word repeats: its last member if it is a plain compound, or else all of it."""
        piece_of, score = self._table.piece_of, self._table.log_probability
        whole = piece_of(word.letters)
        for at in range(2, len(word.letters) - 1):
            head, tail = piece_of(word.letters[:at]), piece_of(word.letters[at:])
            if (
                whole and head and tail
                and word.letters[:at] not in _BOUND_PREFIXES
                and min(score(head), score(tail)) > score(whole)
                and word.reading == self._table.reading(head) + self._table.reading(tail)
            ):  # fmt: skip
                return self._found(tail, word.letters[at:])._replace(source="repeat", confidence=word.confidence * 0.8)
        return word._replace(source="repeat", confidence=word.confidence * _REPEAT_CONFIDENCE)


def is_plain_word(word: str, language: Language) -> bool:
    """Whether the segmenter can hold this word: letters of one script, and no repeat mark."""
    return bool(_PLAIN_WORD[language].fullmatch(word))


@lru_cache(maxsize=8)
def lookup_of(language: Language, lexicon: Lexicon) -> Lookup:
    table = compiled_table(language)
    own = {word: reading for word, reading in lexicon.items() if is_plain_word(word, language)}
    if own:
        entries = {entry.word: entry for entry in table.entries()}
        for word, reading in own.items():
            # A short word that we know keeps its odds, or it would start to cut other words apart.
            known = word in entries and len(word) < 4
            odds = entries[word].log_probability if known else _USER_LOG_PROBABILITY
            entries[word] = Entry(word, reading, odds, 1.0, Kind.USER)
        table = Table.of(language, entries.values())
    return Lookup(table)
