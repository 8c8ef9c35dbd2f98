"""Text of any length to phrases and the pauses after them, a little at a time."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao.languages import language_of
from thailao.reader import LatinPolicy, Reader, UnreadablePolicy
from thailao.scheme.inventory import Language
from thailao.tokens.encoding import encode_words
from thailao.tokens.vocabulary import BOUNDARY, TOKENS
from thailao.word import Word
from thailao_recipes.alignment.phrase import Phrase
from thailao_recipes.tts.config import Phrasing
from thailao_recipes.tts.frontend.breaks import MAX_SYLLABLES, phrase_ends
from thailao_recipes.tts.frontend.tone_cells import phrase_of_words

_SPACE = "<space>"
# Seconds after each of the tokenizer's pause marks, beyond the silence at each phrase's edges.
_PAUSES = {_SPACE: 0.1, ",": 0.2, ".": 0.45, "?": 0.45, "!": 0.45}
_SENTENCE_PAUSE = _PAUSES["."]
_WINDOW = 4000  # characters read at once
_LINE = re.compile(r"[^\n\r\f\v\x85\u2028\u2029]+")


class Passage(NamedTuple):
    phrase: Phrase
    pause: float  # seconds


class Phraser:
    def __init__(
        self, lexicon: dict[str, str], unreadable: UnreadablePolicy, latin: LatinPolicy, phrasing: Phrasing = "spaces"
    ) -> None:
        self._phrasing = phrasing
        self._reader = cache(lambda lang, policy=unreadable: Reader(lang, lexicon or None, policy, latin))
        self._reader(None)  # refuses a bad policy now

    def read(self, texts: Iterable[str], lang: Language | None, fallback: Language | None) -> Iterator[Passage]:
        """A line with neither script is read as `lang`, or else like the line before it, or else as `fallback`."""
        for text in texts:
            if not isinstance(text, str):
                raise ThaiLaoError(f"Text must be a string, not {type(text).__name__}.")
            for line in _LINE.finditer(text):
                start = line.start()
                while start < line.end():
                    end = self._window_end(text, start, line.end())
                    window = text[start:end]
                    start = end
                    script = language_of(window)
                    fallback = script or fallback
                    words = self._reader(lang if script else lang or fallback).words(window)
                    last_pause = _SENTENCE_PAUSE if end == line.end() else _PAUSES[_SPACE]
                    yield from passages_of(words, last_pause, self._phrasing)

    def _window_end(self, text: str, start: int, line_end: int) -> int:
        """A long line is cut between words, at a space if it has one, and well before the window's own cut."""
        if line_end - start <= _WINDOW:
            return line_end
        words = self._reader(None, "ignore").words(text[start : start + _WINDOW])
        starts = [start + word.start for word in words if word.syllables and _WINDOW // 4 < word.start < _WINDOW * 0.9]
        spaced = [
            offset
            for offset in starts
            if text[offset - 1].isspace() and text[offset].isalpha() and text[offset] not in "ๆໆ"
        ]
        return (spaced or starts or [max(text.rfind(" ", start, start + _WINDOW), start + _WINDOW // 2)])[-1]


def passages_of(
    words: list[Word], last_pause: float = _SENTENCE_PAUSE, phrasing: Phrasing = "spaces"
) -> Iterator[Passage]:
    spoken = [word for word in words if word.syllables]
    if unsure := [word for word in spoken if word.language is None]:
        raise ThaiLaoError(f"{unsure[0].text[:40]!r} could be Thai or Lao: set lang (--lang) to th or lo.")
    ids = [*encode_words(words, "none", punctuation=True, language_tags=False), BOUNDARY] if spoken else []
    marks = [TOKENS[ids[index - 1]].name for index, token in enumerate(ids) if token == BOUNDARY]
    start = 0
    for end, mark in enumerate(marks, 1):
        is_final = end == len(spoken)
        # A change of language may be a change of speaker, so its space is always a pause.
        if phrasing == "phrases" and mark == _SPACE and spoken[end - 1].language == spoken[end].language:
            continue
        pause = _PAUSES.get(mark, last_pause if is_final else 0.0)
        if pause or is_final:
            whole = phrase_of_words(spoken[start:end], is_last=pause == _SENTENCE_PAUSE)
            if phrasing == "phrases":
                *first, last = _phrases(whole, spoken[start:end], [mark == _SPACE for mark in marks[start : end - 1]])
            else:
                *first, last = (Passage(phrase, 0.0) for phrase in _breaths(whole))
            yield from first
            yield Passage(last.phrase, pause)
            start = end


def _phrases(whole: Phrase, words: list[Word], spaced: list[bool]) -> Iterator[Passage]:
    is_space = dict(zip(accumulate(len(word.syllables) for word in words), spaced, strict=False))
    for start, end in pairwise([0, *phrase_ends(words, spaced)]):
        yield Passage(whole.part(start, end), _PAUSES[_SPACE] if is_space.get(end) else 0.0)


def _breaths(phrase: Phrase) -> list[Phrase]:
    """Halve a long phrase, between words where it can be, until each part is short enough."""
    size = len(phrase.syllables)
    if size <= MAX_SYLLABLES:
        return [phrase]
    cut = min(
        range(1, size), key=lambda index: abs(index - size / 2) + (0 if phrase.word_ends[index - 1] else size / 4)
    )
    return _breaths(phrase.part(0, cut)) + _breaths(phrase.part(cut, size))
