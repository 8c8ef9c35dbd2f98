"""`Reader`: raw text to words and their syllables, under the user's policies."""

import re
import warnings
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, get_args

from thailao.errors import RomanizationError, ThaiLaoError, UnreadableError, UnreadableWarning, check_choice
from thailao.languages import LETTERS, language_of
from thailao.lexicon.found import Found
from thailao.lexicon.lookup import Lookup, lookup_of
from thailao.lexicon.outputs import SLOT, WordWriter, spaced
from thailao.lexicon.table import PLACEHOLDER
from thailao.lexicon.user import LexiconLike, as_lexicon
from thailao.reader.romanized import romanized_words
from thailao.reader.scanner import LATIN_WORD, Scanner, Stretch
from thailao.scheme.inventory import LANGUAGES, Language
from thailao.scheme.romanization import parse, syllables_of
from thailao.text.latin import read_latin
from thailao.text.letters import THAI_CONSONANTS
from thailao.text.repair import repair, repair_with_offsets
from thailao.text.segmenter import WINDOW
from thailao.word import Source, Word

UnreadablePolicy = Literal["warn", "error", "ignore"]
LatinPolicy = Literal["read", "keep", "drop", "error"]

MOST_CHARACTERS = 50_000_000  # in one text
_MOST_LISTED = 5
_RESHAPED = 0.85  # a factor on the confidence of a word that was stretched out, or had a gap in it
_split_at_latin = re.compile(f"({LATIN_WORD})").split
# Thai letters and spaces, with no consonants that stand apart to be read by name. If such a line is all listed words,
# which are clean, then only a stretched letter could need repair.
_is_bare_thai = re.compile(f"(?:(?![{THAI_CONSONANTS}]{{1,5}}+(?![{LETTERS['th']}]))[ก-ฮะ-ฺเ-ๅ็-๎]++ *+)++").fullmatch
_has_triple = re.compile(r"(.)\1\1").search
_LATIN_SOURCES: dict[str, Source] = {"keep": "kept", "drop": "dropped"}


class Reader:
    """Build one and reuse it. `romanize` is the fast way to what `words` gives in full."""

    def __init__(
        self,
        lang: Language | None = None,
        lexicon: LexiconLike = None,
        unreadable: UnreadablePolicy = "warn",
        latin: LatinPolicy = "read",
    ) -> None:
        check_choice("lang", lang, (*LANGUAGES, None))
        check_choice("unreadable", unreadable, get_args(UnreadablePolicy))
        check_choice("latin", latin, get_args(LatinPolicy))
        self.lang, self.lexicon, self.unreadable, self.latin = lang, as_lexicon(lexicon), unreadable, latin
        self._scanner = Scanner(lang, self.lexicon)
        self._has_lexicon = bool(self.lexicon)
        self._lookup = lru_cache(maxsize=None)(self._open_lookup)

    def __reduce__(self) -> tuple[type["Reader"], tuple[object, ...]]:
        return Reader, (self.lang, self.lexicon, self.unreadable, self.latin)

    def words(self, text: str) -> list[Word]:
        """Every word, mark of punctuation and unread stretch of the text, in order."""
        _check_text(text)
        repaired, offsets = repair_with_offsets(text)
        words = None if language_of(repaired) or repaired in self.lexicon else romanized_words(text, self.lang)
        if words is None:
            words = self._place(text, offsets, self._scanner.scan(repaired))
        self._report(words)
        return words

    def romanize(self, text: str, write: WordWriter = spaced) -> str:
        """The text in the scheme, with compact tones and no punctuation. `write` can give each word another form."""
        joined = None
        if isinstance(text, str) and len(text) < WINDOW:
            if _is_bare_thai(text) and not (self._has_lexicon or _has_triple(text)):
                joined = self._lookup("th").romanize_listed(text, write)
            joined = joined or self._romanize_quickly(repair(text), write)
        if joined is None:
            said = [word for word in self.words(text) if word.syllables or word.source == "kept"]
            joined = "".join([write(word.romanized or word.spoken) for word in said])
        return joined[:-1]

    def _romanize_quickly(self, line: str, write: WordWriter) -> str | None:
        """One call to the segmenter for a line in one script, with no spans. None if `words` must do it."""
        language = language_of(line)
        if language is None or PLACEHOLDER in line:
            return None
        if self._has_lexicon and any(claim.kind == "user" for claim in self._scanner.claims(line, language)):
            return None
        for spoken in reversed(self._scanner.spoken(line, language)):
            # The comma keeps a repeat mark from reaching back over the form.
            line = f"{line[: spoken.start]} {spoken.words},{line[spoken.end :]}"
        parts = _split_at_latin(line)
        if len(parts) > 1 and self.latin != "read":
            return None
        joined = self._lookup(language).romanize(PLACEHOLDER.join(parts[::2]), write)
        for word in parts[1::2]:
            read = read_latin(word, language)
            if read is None or joined is None:
                return None
            joined = joined.replace(SLOT, write(read[0]), 1)
        return joined

    def _open_lookup(self, language: Language) -> Lookup:
        return lookup_of(language, self.lexicon)

    def _place(self, text: str, offsets: Sequence[int], stretches: list[Stretch]) -> list[Word]:
        """The stretches' words, each at its place in the original text."""
        words = []
        last: tuple[Language, Found] | None = None  # what a repeat mark would repeat
        for stretch in stretches:
            position = stretch.start
            start, end = offsets[position], offsets[stretch.end]
            written = text[start:end]
            is_run = stretch.kind == "run"
            stretch_language, stretch_words = self._read_stretch(stretch)
            for found in stretch_words:
                language = stretch_language
                if is_run and (width := found.width):
                    start = offsets[position]
                    position += width
                    end = offsets[position]
                    written = text[start:end]
                if found.source == "repeat" and not found.reading:
                    language, found = self._repeat(last, language, found)
                letters, reading, source, confidence, _ = found
                if source is None:
                    continue
                if is_run and len(written) > len(letters) and (" " in written or _has_triple(written)):
                    confidence *= _RESHAPED
                syllables = syllables_of(reading, language)
                words.append(Word(written, start, end, letters, syllables, language, source, confidence))
                if source != "punctuation":
                    last = (language, found) if reading and language else None
        return words

    def _repeat(
        self, last: tuple[Language, Found] | None, language: Language | None, mark: Found
    ) -> tuple[Language | None, Found]:
        """What a repeat mark stands for after a number, a Latin word or punctuation."""
        if last is None:
            return language, Found(mark.letters, "", "unread", 0.0)
        language, word = last
        return language, word if word.source == "repeat" else self._lookup(language).repeated_part(word)

    def _read_stretch(self, stretch: Stretch) -> tuple[Language | None, list[Found]]:
        _, _, kind, text, language, confidence = stretch
        if kind == "user":
            reading = self.lexicon[text]
            return _language_for(reading, language), [Found(text, reading, "user", 1.0)]
        if kind == "latin":
            return language, [self._read_latin(text, language)]
        if kind == "punctuation":
            return language, [Found(text, "", kind, 1.0)]
        if kind == "unread" or language is None:
            return language, [Found(text, "", "unread", 0.0)]
        words = self._lookup(language).read(text)
        if kind != "run":
            words = [
                word._replace(source=kind, confidence=word.confidence * confidence) if word.reading else word
                for word in words
            ]
        return language, words

    def _read_latin(self, word: str, language: Language | None) -> Found:
        if self.latin == "error":
            raise UnreadableError(
                f"{_shown(word)} is Latin text, which the policy `error` refuses: add it to a lexicon."
            )
        if self.latin != "read":
            return Found(word, "", _LATIN_SOURCES[self.latin], 0.0)
        read = read_latin(word, language) if language else None
        return Found(word, *read) if read else Found(word, "", "unread", 0.0)

    def _report(self, words: list[Word]) -> None:
        unread = [word for word in words if word.source == "unread"]
        if not unread or self.unreadable == "ignore":
            return
        listed = ", ".join(f"{_shown(word.text)} at position {word.start}" for word in unread[:_MOST_LISTED])
        more = f" and {len(unread) - _MOST_LISTED} more" if len(unread) > _MOST_LISTED else ""
        advice = ""
        if any(word.source == "romanized" for word in words):
            advice = ": a romanized syllable is an onset, a vowel, a coda and a tone, as in kooi4"
        elif any(word.language is None and word.spoken[0].isalnum() for word in unread):
            advice = ": text with no Thai or Lao letters needs lang (--lang) th or lo"
        message = f"Cannot read {listed}{more}{advice}."
        if self.unreadable == "error":
            raise UnreadableError(message)
        warnings.warn(message, UnreadableWarning, stacklevel=4)


def _check_text(text: str) -> None:
    if not isinstance(text, str):
        raise ThaiLaoError(f"Text must be a string, not {type(text).__name__}.")
    if len(text) > MOST_CHARACTERS:
        raise ThaiLaoError(f"One text may have at most {MOST_CHARACTERS:,} characters: pass it line by line.")


def _language_for(reading: str, language: Language | None) -> Language | None:
    """The text's language, unless the user's reading has sounds that only the other one has."""
    try:
        return parse(reading, language)[0][0].language
    except RomanizationError:
        return parse(reading)[0][0].language


def _shown(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:40]}…")
