"""Syllables and words to the IDs of the fixed vocabulary."""

import re
from collections.abc import Iterable
from functools import cache

from thailao.errors import ThaiLaoError
from thailao.lexicon.outputs import WordWriter
from thailao.scheme.inventory import GLOTTAL, Language
from thailao.scheme.romanization import COMPACT_SYLLABLE
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import NO_TONE
from thailao.tokens.vocabulary import BOUNDARY, IDS, LANGUAGE_IDS, SPACE, TOKENS, TONE_IDS, UNK, ToneTarget
from thailao.word import Word

_MARKS = {
    mark: IDS[name]
    for name, marks in {",": ",;:–—()[]{}，、；：", ".": ".…。๚๛", "?": "?？", "!": "!！"}.items()
    for mark in marks
}
_PAUSES = frozenset(token.id for token in TOKENS if token.role in ("pause", "punctuation"))
# Custom puts spaces around numbers, Latin words and ๆ, with no pause in speech.
_PLAIN_SOURCES = frozenset({"user", "lexicon", "rule"})
_SCRIPTS: dict[Language, re.Pattern[str]] = {"th": re.compile("[ก-ฮ]"), "lo": re.compile("[ກ-ຮໜ-ໟ]")}
_FOREIGN_TO: dict[Language, re.Pattern[str]] = {
    "th": re.compile("[\u0e80-\u0eff]"),
    "lo": re.compile("[\u0e00-\u0e7f]"),
}
_BETWEEN_WORDS = chr(BOUNDARY)
_split_syllables = re.compile("[a-z]++.").findall
_MAYBE_ROMANIZED = re.compile("[a-z][1-5]")


def encode_syllables(syllables: Iterable[Syllable], tones: ToneTarget) -> list[int]:
    ids: list[int] = []
    for syllable in syllables:
        ids += _segment_ids(syllable.onset, syllable.vowel, syllable.coda)
        if tones != "none" and syllable.tone != NO_TONE:
            if syllable.language not in TONE_IDS[tones]:
                raise _needs_language(syllable, f"the tone target {tones!r}")
            ids.append(TONE_IDS[tones][syllable.language][syllable.tone])
    return ids


def encode_words(words: Iterable[Word], tones: ToneTarget, punctuation: bool, language_tags: bool) -> list[int]:
    ids: list[int] = []
    language: Language | None = None
    previous: Word | None = None
    for word in words:
        if word.source == "punctuation" and not word.spoken:
            continue  # An emoji or a tag counts as the space that it takes.
        if word.source == "punctuation":
            if punctuation and ids:
                _add_marks(ids, word.spoken)
        elif word.syllables or word.source == "kept":
            if punctuation and previous and _has_phrase_break(previous, word):
                ids.append(SPACE)
            if ids:
                ids.append(BOUNDARY)
            if language_tags and word.syllables:
                if word.language is None:
                    raise _needs_language(word.syllables[0], "a language tag")
                if word.language != language:
                    language = word.language
                    ids.append(LANGUAGE_IDS[language])
            ids += encode_syllables(word.syllables, tones) or (UNK,)
        previous = word
    return ids


def encode_reading(reading: str, tones: ToneTarget, language: Language | None) -> list[int]:
    """The IDs of the reader's own compact romanization, with no `Syllable` made on the way."""
    return list("".join(map(word_writer(tones, language), reading.split()))[:-1].encode())


def sole_language(text: str, lang: Language | None) -> Language | None:
    """The language of every word of `text`, where a glance at its letters is enough to tell."""
    for language, letters in _SCRIPTS.items():
        if letters.search(text):
            is_sure = lang in (None, language) and not (
                _FOREIGN_TO[language].search(text) or _MAYBE_ROMANIZED.search(text)
            )
            return language if is_sure else None
    return None


@cache
def word_writer(tones: ToneTarget, language: Language | None) -> WordWriter:
    """Writes a word's IDs and a boundary as one ASCII character each, since text joins far faster than lists."""
    tone_ids = {} if tones == "none" else TONE_IDS[tones][language]

    @cache
    def write_syllable(reading: str) -> str:
        [(onset, vowel, coda, tone)] = COMPACT_SYLLABLE.findall(reading)
        ids = _segment_ids(onset, vowel, coda)
        return bytes((*ids, tone_ids[int(tone)]) if tone_ids else ids).decode("ascii")

    def write_word(reading: str) -> str:
        return "".join(map(write_syllable, _split_syllables(reading))) + _BETWEEN_WORDS

    return write_word


def _segment_ids(onset: str, vowel: str, coda: str) -> tuple[int, ...]:
    ids = IDS[onset or GLOTTAL], IDS[vowel]
    return (*ids, IDS[f"-{coda}"]) if coda else ids


def _add_marks(ids: list[int], text: str) -> None:
    """One mark for each gap between words: the first sentence mark, or else a comma."""
    for mark in filter(None, map(_MARKS.get, text)):
        if ids[-1] not in _PAUSES:
            ids.append(mark)
        elif TOKENS[ids[-1]].role == "pause":
            ids[-1] = mark


def _has_phrase_break(before: Word, after: Word) -> bool:
    return before.source in _PLAIN_SOURCES and after.source in _PLAIN_SOURCES and after.start > before.end


def _needs_language(syllable: Syllable, purpose: str) -> ThaiLaoError:
    return ThaiLaoError(f"{str(syllable)!r} could be Thai or Lao, and {purpose} needs to know: set lang to th or lo.")
