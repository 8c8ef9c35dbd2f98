"""A language's words with their readings, in the form that is compiled into the wheel."""

import re
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple, Self

from sentencepiece import SentencePieceProcessor

from thailao.errors import ThaiLaoError
from thailao.languages import LETTERS
from thailao.scheme.inventory import Language
from thailao.text.segmenter import FOREIGN, Alphabet, build_model, encoder_of, segment

COMPILED = Path(__file__).parent.parent / "compiled"
REPEAT_MARKS = "ๆໆ"
# Ends the output of a piece that a table look-up cannot settle.
UNSETTLED = "?"
# Stands in a line for a word that is read elsewhere.
PLACEHOLDER = "\x1a"
# The segmenter knows the commonest punctuation too, so that a whole line needs only one call.
_SILENT = " \t\r\n,.!\"'“”‘’():;-–—…/[]ฯຯ"
_LETTER_LOG_PROBABILITY = -30.0


class Kind(IntEnum):
    SOLID = 0  # a word that stands whatever is next to it
    LOOSE = 1  # a short word, which next to unknown letters is likely part of an unknown word
    FRAGMENT = 2  # a syllable that is seldom a word by itself
    UNKNOWN = 3  # one character that no word covers
    USER = 4
    ABBREVIATION = 5
    SILENT = 6
    REPEAT = 7
    PLACEHOLDER = 8
    VARIANT = 9  # a misspelling whose letters could as well be part of a name


class Entry(NamedTuple):
    word: str
    reading: str
    log_probability: float
    confidence: float
    kind: Kind = Kind.SOLID
    standard: str = ""  # for a misspelling or an older spelling, the word to show for it


_UNSETTLED_KINDS = (Kind.FRAGMENT, Kind.UNKNOWN, Kind.ABBREVIATION, Kind.REPEAT, Kind.VARIANT)
_ENDS = dict.fromkeys(Kind, " ") | dict.fromkeys(_UNSETTLED_KINDS, UNSETTLED) | {Kind.SILENT: ""}


class Table:
    """The segmenter, and columns that its piece IDs index."""

    def __init__(
        self, language: Language, model: bytes, outputs: list[str], columns: bytes, standards: bytes = b""
    ) -> None:
        self.language = language
        self.alphabet = _alphabet_of(language)
        self._model, self._segmenter = model, SentencePieceProcessor(model_proto=model)
        self.encode = encoder_of(self._segmenter)
        # Each piece's reading and one more character: a space, or UNSETTLED.
        self.outputs = outputs
        self.kinds, self.lengths, self.percents = columns[0::3], columns[1::3], columns[2::3]
        self._columns = columns
        self._standards = standards

    @classmethod
    def of(cls, language: Language, entries: Iterable[Entry]) -> Self:
        pieces = {
            each: Entry(each, "", _LETTER_LOG_PROBABILITY, 0.0, Kind.UNKNOWN)
            for each in _letters_of(language) + FOREIGN
        }
        pieces |= {mark: Entry(mark, "", -1.0, 1.0, Kind.REPEAT) for mark in REPEAT_MARKS if mark in pieces}
        pieces |= {mark: Entry(mark, "", -1.0, 1.0, Kind.SILENT) for mark in _SILENT}
        pieces[PLACEHOLDER] = Entry(PLACEHOLDER, "", -1.0, 1.0, Kind.PLACEHOLDER)
        # With the commonest words side by side, reading a line touches far less memory.
        pieces |= {entry.word: entry for entry in sorted(entries, key=lambda entry: -entry.log_probability)}
        alphabet = _alphabet_of(language)
        model = build_model((alphabet.encode(word), entry.log_probability) for word, entry in pieces.items())
        rows = [Entry(FOREIGN, "", 0.0, 0.0, Kind.UNKNOWN), *pieces.values()]
        columns = bytes(value for row in rows for value in (row.kind, len(row.word), round(row.confidence * 100)))
        standards = " ".join(row.standard for row in rows).encode()
        return cls(language, model, [row.reading + _ENDS[row.kind] for row in rows], columns, standards)

    def save(self, directory: Path) -> None:
        (directory / f"{self.language}.model").write_bytes(self._model)
        readings = "\n".join(self.outputs).encode("ascii")
        (directory / f"{self.language}.readings").write_bytes(readings + b"\0" + self._standards)
        (directory / f"{self.language}.columns").write_bytes(self._columns)

    def segment(self, text: str) -> list[int]:
        return segment(self.encode, self.lengths, self.alphabet.encode(text))

    def piece_of(self, word: str) -> int:
        """0 if the table lacks the word."""
        return self._segmenter.piece_to_id(self.alphabet.encode(word).decode("ascii"))

    def word(self, piece: int) -> str:
        return self.alphabet.decode(self._segmenter.id_to_piece(piece).encode("ascii"))

    def reading(self, piece: int) -> str:
        return self.outputs[piece][:-1]

    def log_probability(self, piece: int) -> float:
        return self._segmenter.get_score(piece)

    def standard(self, piece: int) -> str:
        """The word that a piece is another spelling of, or ""."""
        return self._standard_words[piece] if self._standards else ""

    def entries(self, with_variants: bool = False) -> Iterator[Entry]:
        for piece, kind in enumerate(self.kinds):
            standard = self.standard(piece)
            if self.reading(piece) and kind != Kind.PLACEHOLDER and (with_variants or not standard):
                word = self.word(piece)
                confidence = self.percents[piece] / 100
                yield Entry(word, self.reading(piece), self.log_probability(piece), confidence, Kind(kind), standard)

    @cached_property
    def _standard_words(self) -> list[str]:
        return self._standards.decode().split(" ")


def _letters_of(language: Language) -> str:
    return "".join(re.findall(f"[{LETTERS[language]}]", "".join(map(chr, range(0x0E00, 0x0F00)))))


@cache
def _alphabet_of(language: Language) -> Alphabet:
    return Alphabet(_letters_of(language) + _SILENT + PLACEHOLDER)


@cache
def compiled_table(language: Language) -> Table:
    try:
        model, readings, columns = (
            (COMPILED / f"{language}.{part}").read_bytes() for part in ("model", "readings", "columns")
        )
    except FileNotFoundError:
        raise ThaiLaoError("The lexicon is not compiled: install thailao with pip, which compiles it.") from None
    readings, _, standards = readings.partition(b"\0")
    return Table(language, model, readings.decode("ascii").split("\n"), columns, standards)


def entries(language: Language) -> Iterator[Entry]:
    """Every word of the compiled lexicon, without the misspellings that it also reads."""
    return compiled_table(language).entries()
