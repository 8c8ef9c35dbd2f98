"""A long text as the words that can be said, with how strongly the writing divides each from the one before."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

from thailao.errors import ThaiLaoError
from thailao.reader import Reader
from thailao.word import Word

MOST_CHARACTERS = 2_000_000  # about 40 hours of speech
SHORT_LINE_SYLLABLES = 24  # A line or a sentence with fewer is kept or left whole.
_LINE = re.compile(r"[^\n\r\v\f\x85\u2028\u2029]+")
_SENTENCE_END = re.compile(r"[.?!…。๚๛\n\r\v\f\x85\u2028\u2029]")
_CLOSING = re.compile(r"""[.,?!…:;ฯຯ)\]）"'”’»]*""")
_OPENING = re.compile(r"""(?:(?<!\S)["']|[(\[（“‘«])*\Z""")


class Break(IntEnum):
    NONE = 0  # amid a number, or before a repeat mark
    WORD = 1
    SPACE = 2
    MARK = 3
    SENTENCE = 4  # also the end of a line, but never amid a short one


@dataclass(frozen=True)
class LongText:
    text: str
    words: list[Word]  # those with syllables; their own offsets count from the start of their line
    spans: list[tuple[int, int]]  # of each word, in `text`
    breaks: list[Break]  # before each word, and after the last
    unread: list[tuple[int, int]]  # spans that have no reading

    @classmethod
    def read(cls, text: str, reader: Reader) -> "LongText":
        if len(text) > MOST_CHARACTERS:
            raise ThaiLaoError(f"The text of one recording may have at most {MOST_CHARACTERS:,} characters.")
        return cls.of_lines(text, ((line.start(), reader.words(line[0])) for line in _LINE.finditer(text)))

    @classmethod
    def of_lines(cls, text: str, lines: Iterable[tuple[int, Iterable[Word]]]) -> "LongText":
        """From where each line starts in `text`, and its words."""
        long_text = cls(text, [], [], [], [])
        for offset, words in lines:
            first = len(long_text.words)
            for word in words:
                span = offset + word.start, offset + word.end
                if word.syllables:
                    long_text.breaks.append(long_text._break_before(word, span[0]))
                    long_text.words.append(word)
                    long_text.spans.append(span)
                elif word.source in ("unread", "kept"):
                    long_text.unread.append(span)
            if sum(len(word.syllables) for word in long_text.words[first:]) < SHORT_LINE_SYLLABLES:
                long_text.breaks[first + 1 :] = [min(kind, Break.MARK) for kind in long_text.breaks[first + 1 :]]
        long_text.breaks.append(Break.SENTENCE)
        return long_text

    def span_of(self, first: int, end: int) -> tuple[int, int]:
        """Where some words stand in the text, with the punctuation that opens and closes them."""
        start = self.spans[first][0]
        stop = self.spans[end - 1][1]
        opening = _OPENING.search(self.text, max(start - 4, self.spans[first - 1][1] if first else 0), start)
        closing = _CLOSING.match(self.text, stop, self.spans[end][0] if end < len(self.spans) else len(self.text))
        return opening.start() if opening else start, closing.end() if closing else stop

    def has_unread(self, start: int, stop: int) -> bool:
        index = bisect_left(self.unread, (start, start))
        return index < len(self.unread) and self.unread[index][0] < stop

    def _break_before(self, word: Word, start: int) -> Break:
        if not self.words:
            return Break.SENTENCE
        if start < self.spans[-1][1] or word.source == "repeat":
            return Break.NONE
        between = self.text[self.spans[-1][1] : start].replace("\u200b", "")
        if _SENTENCE_END.search(between):
            return Break.SENTENCE
        return Break.MARK if between.strip() else Break.SPACE if between else Break.WORD
