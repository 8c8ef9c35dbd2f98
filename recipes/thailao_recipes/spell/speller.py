"""`Speller`, which writes romanized text in Thai or Lao script."""

import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import groupby

from thailao.errors import ThaiLaoError, UnreadableWarning, check_choice
from thailao.lexicon.user import LexiconLike
from thailao.reader import Reader
from thailao.scheme.inventory import CODAS_OF, LANGUAGE_NAMES, LANGUAGES, ONSETS_OF, Language
from thailao.text.spoken.abbreviations import LETTER_NAMES
from thailao.text.spoken.words import WORDS
from thailao_recipes.spell.search import best_path
from thailao_recipes.spell.sounds import NOISE_LEVELS, sound_of, syllables_in
from thailao_recipes.spell.vocabulary import Vocabulary, WordCounts

MOST_CHARACTERS = 5_000_000  # in one text to spell
MOST_CONTEXT = 50_000_000

_PHRASE = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:[ \t]+[A-Za-z][A-Za-z0-9]*)*")
_REPEAT_MARKS = {"th": "ๆ", "lo": "ໆ"}
_NEVER_REPEATED = {*LETTER_NAMES.values(), *WORDS["th"].digits, *WORDS["lo"].digits, "ที่", "ທີ່", "ว่า", "ວ່າ", "ได้", "ໄດ້"}
_CLEAR_MARGIN = 3.0  # in log odds between the languages
_FOREIGN_COST = 30.0  # of a word with a symbol that the language lacks
_MOST_LISTED = 5


class Speller:
    """Build one and reuse it.

    `texts` are lines of Thai or Lao from which to learn words and their context. Unless `exact` is set, a line that
    makes far better sense with a few sounds changed, as a recognizer's output does, is corrected.
    """

    def __init__(
        self,
        lang: Language | None = None,
        *,
        texts: Iterable[str] | WordCounts = (),
        lexicon: LexiconLike = None,
        exact: bool = False,
    ) -> None:
        check_choice("lang", lang, (*LANGUAGES, None))
        reader = Reader(lang=lang, lexicon=lexicon, unreadable="ignore", latin="keep")
        self._levels = NOISE_LEVELS[:1] if exact else NOISE_LEVELS
        if isinstance(texts, WordCounts):
            if lang is None:
                raise ThaiLaoError("Counted words are of one language: give it as lang.")
            self._vocabularies = {lang: Vocabulary(lang, texts, reader.lexicon)}
            return
        lines = list(_limited([texts] if isinstance(texts, str) else texts))
        self._vocabularies = {
            language: Vocabulary(language, map(reader.words, lines), reader.lexicon)
            for language in ((lang,) if lang else LANGUAGES)
        }

    def spell(self, romanized: str) -> str:
        """Any tone notation or none, with or without spaces. Whatever is not romanization stays as it is."""
        if len(romanized) > MOST_CHARACTERS:
            raise ThaiLaoError(f"A text to spell is limited to {MOST_CHARACTERS:,} characters: split it into lines.")
        attempts = sorted((*self._attempt(romanized, language), language) for language in self._vocabularies)
        cost, spelled, kept, language = attempts[0]
        if len(attempts) > 1 and attempts[1][0] - cost < _CLEAR_MARGIN and attempts[1][1] != spelled:
            warnings.warn(
                f"This could be Thai or Lao, and was taken for {LANGUAGE_NAMES[language]}: set lang (--lang).",
                stacklevel=2,
            )
        if kept:
            listed = ", ".join(repr(word[:30]) for word in kept[:_MOST_LISTED])
            warnings.warn(f"Not romanization, and left as it is: {listed}.", UnreadableWarning, stacklevel=2)
        return spelled

    def _attempt(self, text: str, language: Language) -> tuple[float, str, list[str]]:
        costs: list[float] = []
        kept: list[str] = []
        has_tones = re.search("[a-z][1-5]", text) is not None

        def hear(word: str) -> list[str] | None:
            # Among words with tones, one without is English.
            return None if has_tones and word.isalpha() else syllables_in(word, language)

        def spell_phrase(phrase: re.Match[str]) -> str:
            parts = []
            for is_heard, group in groupby(
                ((word, hear(word)) for word in phrase[0].split()), lambda item: bool(item[1])
            ):
                written, heard = zip(*group, strict=True)
                if is_heard:
                    path = best_path(heard, self._vocabularies[language], self._levels)
                    costs.append(path.cost + _FOREIGN_COST * sum(_is_foreign(word, language) for word in heard))
                    parts.append(_join(path.words(), language))
                else:
                    costs.append(_FOREIGN_COST * sum(map(len, written)))
                    kept.extend(written)
                    parts.extend(written)
            return " ".join(parts)

        spelled = _PHRASE.sub(spell_phrase, text)
        return sum(costs), spelled, kept


def _is_foreign(syllables: list[str], language: Language) -> bool:
    sounds = map(sound_of, syllables)
    return any(sound.onset not in ONSETS_OF[language] or sound.coda not in CODAS_OF[language] for sound in sounds)


def _join(words: list[str], language: Language) -> str:
    return "".join(
        _REPEAT_MARKS[language] if word == previous and word not in _NEVER_REPEATED else word
        for previous, word in zip(["", *words], words, strict=False)
    )


def _limited(lines: Iterable[str]) -> Iterator[str]:
    size = 0
    for line in lines:
        if (size := size + len(line)) > MOST_CONTEXT:
            raise ThaiLaoError(f"The text to learn context from is limited to {MOST_CONTEXT:,} characters.")
        yield line
