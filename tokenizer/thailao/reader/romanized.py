"""Recognizing input that is already in the scheme."""

import re

from thailao.errors import RomanizationError
from thailao.reader.scanner import is_punctuation
from thailao.scheme.inventory import Language
from thailao.scheme.romanization import parse
from thailao.scheme.syllable import Syllable
from thailao.word import Source, Word

_TOKEN = re.compile(r"\w+|[^\w\s]")
_SHAPE = re.compile(r"[a-z]+[1-5][0-9A-Da-z]*")


def romanized_words(text: str, lang: Language | None) -> list[Word] | None:
    """The words of text with neither script, or None unless at least half of them look romanized and one is.

    A mistyped word is then unread: guessing at it as English would hide the mistake.
    """
    tokens = list(_TOKEN.finditer(text))
    candidates = [token[0] for token in tokens if token[0][0].isalnum()]
    shaped = [word for word in candidates if _SHAPE.fullmatch(word)]
    if not shaped or 2 * len(shaped) < len(candidates):
        return None
    parsed = _parse(shaped, lang) or {word: found[word] for word in shaped if (found := _parse([word], lang))}
    if not parsed and not all(re.fullmatch("[a-z]+[0-9][a-z].*", word) for word in shaped):
        return None
    words = []
    for token in tokens:
        syllables = parsed.get(token[0], ())
        source: Source = "romanized" if syllables else "punctuation" if is_punctuation(token[0][0]) else "unread"
        language = syllables[0].language if syllables else lang
        words.append(Word(token[0], *token.span(), token[0], syllables, language, source, float(source != "unread")))
    return words


def _parse(words: list[str], lang: Language | None) -> dict[str, tuple[Syllable, ...]]:
    try:
        return dict(zip(words, parse(" ".join(words), lang), strict=True))
    except RomanizationError:
        return {}
