"""Reading a run of one script: segment it, look its words up, and hand the rest to the spelling rules."""

import re
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import accumulate, groupby
from math import prod

from thailao.languages import LETTERS, Guess, speller_of
from thailao.lexicon.found import Found
from thailao.lexicon.outputs import DOUBT, Outputs, WordWriter, spaced
from thailao.lexicon.repeats import LONGEST_PHRASE, repeated, repeated_part
from thailao.lexicon.seams import stretches, trust
from thailao.lexicon.slips import mend
from thailao.lexicon.table import REPEAT_MARKS, Entry, Kind, Table, compiled_table
from thailao.lexicon.user import Lexicon
from thailao.scheme.inventory import Language
from thailao.text.segmenter import FOREIGN
from thailao.word import Source

# As likely as a very common word: it wins over shorter words, but not inside a longer one.
_USER_LOG_PROBABILITY = -6.0
# A short word that is rarer than this, next to a misspelling, suggests that both are syllables of a name.
_RARE = -11.5
_SHORT = 5
_TINY = 3  # A longer misspelling is seldom the end of a name, so what comes before it does not count.
_SOURCES: dict[int, Source | None] = {
    Kind.USER: "user",
    Kind.SILENT: None,
    Kind.REPEAT: "repeat",
    Kind.FRAGMENT: "rule",
    Kind.ABBREVIATION: "abbreviation",
}
_BREAKS = bytes([Kind.SILENT, Kind.REPEAT, Kind.PLACEHOLDER])
_LISTED = bytes([Kind.SOLID, Kind.LOOSE, Kind.FRAGMENT])
# Patterns over the pieces' kinds, one byte each.
_REPEAT = re.compile(b"%c" % Kind.REPEAT)
_GUARDED = re.compile(b"[%c%c]" % (Kind.ABBREVIATION, Kind.VARIANT))
_PLAIN_WORD = {language: re.compile(f"(?:(?![{REPEAT_MARKS}])[{letters}])+") for language, letters in LETTERS.items()}

# The words that take the place of a piece, by its index. A stretch's words are at its first piece.
_Revisions = dict[int, Sequence[Found]]


class Lookup:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._speller = speller_of(table.language)
        self._codes = table.alphabet.encode
        self._encode = table.encode
        self._output_of = lru_cache(maxsize=32)(lambda write: Outputs(table, write).__getitem__)
        self._guess = lru_cache(maxsize=1 << 16)(self._guess_words)
        self._mended = lru_cache(maxsize=1 << 14)(self._mended_words)
        self._found = lru_cache(maxsize=1 << 16)(self._found_piece)
        self.repeated_part = partial(repeated_part, table)

    def read(self, run: str) -> list[Found]:
        """All of a run of letters and spaces, in order. A repeat mark with no word before it has no reading."""
        pieces = self._table.segment(run)
        kinds, offsets = self._layout(pieces)
        found = list(map(self._found, pieces))
        for index, factor in trust(self._table, run, pieces, kinds, offsets).items():
            found[index] = found[index]._replace(confidence=found[index].confidence * factor)
        revisions = self._revisions(run, pieces, kinds, offsets)
        if not revisions:
            return found
        revised: list[Found] = []
        for index, word in enumerate(found):
            revised += revisions.get(index, (word,))
        return revised

    def romanize(self, line: str, write: WordWriter = spaced) -> str | None:
        """What `read` gives, as one text of written words. None if the line needs more care than this."""
        # A question mark is silent, but its code is the one that foreign characters get.
        pieces = self._encode(self._codes(line.replace(FOREIGN, " ")))
        joined = "".join(map(self._output_of(write), pieces))
        return self._settle(line, pieces, write) if DOUBT in joined else joined

    def romanize_listed(self, run: str, write: WordWriter = spaced) -> str | None:
        """`romanize` for letters and spaces. None unless the lexicon has every word."""
        joined = "".join(map(self._output_of(write), self._encode(self._codes(run))))
        return None if DOUBT in joined else joined

    def _settle(self, line: str, pieces: list[int], write: WordWriter) -> str | None:
        parts = list(map(self._output_of(write), pieces))
        for index, words in self._revisions(line, pieces, *self._layout(pieces)).items():
            parts[index] = ""
            for word in words:
                if not word.reading:
                    return None
                parts[index] += write(word.reading)
        return "".join(parts).replace(DOUBT, "")

    def _layout(self, pieces: list[int]) -> tuple[bytes, list[int]]:
        """The pieces' kinds, and where each starts."""
        all_kinds, lengths = self._table.kinds, self._table.lengths
        kinds = bytes([all_kinds[piece] for piece in pieces])
        if _GUARDED.search(kinds):
            kinds = _GUARDED.sub(partial(self._kind_among_neighbours, pieces), kinds)
        return kinds, [0, *accumulate([lengths[piece] for piece in pieces])]

    def _kind_among_neighbours(self, pieces: list[int], guarded: re.Match[bytes]) -> bytes:
        """A misspelling or an undotted abbreviation counts only between sure words. Elsewhere it is mere letters."""
        table = self._table
        index = guarded.start()
        neighbours = pieces[index + 1 : index + 2]
        if index and (table.lengths[pieces[index]] <= _TINY or guarded[0][0] == Kind.ABBREVIATION):
            neighbours.append(pieces[index - 1])
        for piece in neighbours:
            is_rare = table.lengths[piece] <= _SHORT and table.log_probability(piece) < _RARE
            if is_rare and table.kinds[piece] not in (Kind.USER, Kind.VARIANT, Kind.ABBREVIATION):
                return bytes([Kind.UNKNOWN])
        return bytes([Kind.SOLID]) if guarded[0][0] == Kind.VARIANT else guarded[0]

    def _revisions(self, text: str, pieces: list[int], kinds: bytes, offsets: list[int]) -> _Revisions:
        """What the table alone cannot settle: unlisted words, slips and repeat marks."""
        revisions: _Revisions = {}
        ranges = list(stretches(self._table, text, pieces, kinds, offsets))
        for number, (start, end) in enumerate(ranges):
            words = self._guess(text[offsets[start] : offsets[end]])
            if len(words) > 1 or not words[0].reading:
                # The segmenter may have given some of a mistyped word's letters to the words beside it.
                ceiling = ranges[number + 1][0] if number + 1 < len(ranges) else len(pieces)
                first = start - (start > 0 and kinds[start - 1] in _LISTED and start - 1 not in revisions)
                last = end + (end < ceiling and kinds[end] in _LISTED)
                if mended := self._mended(text[offsets[first] : offsets[last]], offsets[start] - offsets[first], words):
                    revisions |= dict.fromkeys(range(first, last), ())
                    revisions[first] = mended
                    continue
            revisions |= dict.fromkeys(range(start, end), ())
            revisions[start] = words
        for mark in _REPEAT.finditer(kinds):
            revisions[mark.start()] = self._repeated(mark.start(), text, pieces, kinds, offsets, revisions)
        return revisions

    def _repeated(
        self, mark: int, text: str, pieces: list[int], kinds: bytes, offsets: list[int], revisions: _Revisions
    ) -> Sequence[Found]:
        """The words that the piece at `mark` stands for, or the mark itself if no word is just before it."""
        index = mark - 1
        while index >= 0 and text[offsets[index]] == " ":
            index -= 1
        if index >= 0 and kinds[index] == Kind.REPEAT:
            return revisions[index]
        before: list[Found] = []
        while index >= 0 and kinds[index] not in _BREAKS and len(before) <= LONGEST_PHRASE:
            before[:0] = revisions.get(index, (self._found(pieces[index]),))
            index -= 1
        if not before or not before[-1].reading:
            return (self._found(pieces[mark]),)
        if not all(word.reading for word in before):
            before = before[-1:]
        ends_phrase = mark + 1 == len(kinds) or kinds[mark + 1] in _BREAKS
        first, *others = repeated(self._table, before, ends_phrase and len(before) <= LONGEST_PHRASE)
        return first._replace(size=1), *others

    def _found_piece(self, piece: int) -> Found:
        table = self._table
        letters = table.standard(piece) or table.word(piece)
        source = _SOURCES.get(table.kinds[piece], "lexicon")
        return Found(letters, table.reading(piece), source, table.percents[piece] / 100, table.lengths[piece])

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

    def _mended_words(self, letters: str, start: int, guessed: tuple[Found, ...]) -> tuple[Found, ...]:
        """Another try at letters whose part from `start` on was `guessed` in vain: whole, or with a slip mended."""
        bounds = list(accumulate((word.width for word in guessed), initial=start))
        unread = [index for index, word in enumerate(guessed) if not word.reading]
        if not unread or not is_plain_word(letters, self._table.language):
            return ()
        whole = self._guess(letters)
        if all(word.reading for word in whole):
            return whole
        mended = mend(self._table, letters, bounds[unread[0]], bounds[unread[-1] + 1])
        if mended is None:
            return ()
        words = list(map(self._found, mended.pieces))
        word = words[mended.place]
        size = word.width + len(letters) - len(mended.text)
        words[mended.place] = word._replace(confidence=word.confidence * mended.confidence, size=size)
        return tuple(words)


def is_plain_word(word: str, language: Language) -> bool:
    """Whether the segmenter can hold this word: letters of one script, and no repeat mark."""
    return bool(_PLAIN_WORD[language].fullmatch(word))


@lru_cache(maxsize=8)
def lookup_of(language: Language, lexicon: Lexicon) -> Lookup:
    table = compiled_table(language)
    own = {word: reading for word, reading in lexicon.items() if is_plain_word(word, language)}
    if own:
        entries = {}
        for entry in table.entries(with_variants=True):
            entries[entry.word] = entry._replace(reading=own[entry.standard]) if entry.standard in own else entry
        for word, reading in own.items():
            # A short word that we know keeps its odds, or it would start to cut other words apart.
            known = word in entries and len(word) < 4
            odds = entries[word].log_probability if known else _USER_LOG_PROBABILITY
            entries[word] = Entry(word, reading, odds, 1.0, Kind.USER)
        table = Table.of(language, entries.values())
    return Lookup(table)
