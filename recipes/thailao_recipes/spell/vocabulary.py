"""The words that can be written, found by their sound, and how likely each is after another."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import exp, log
from typing import NamedTuple

from thailao.languages import language_of
from thailao.lexicon import entries
from thailao.scheme.inventory import Language
from thailao.word import Word
from thailao_recipes.spell.plain import spell_plainly
from thailao_recipes.spell.sounds import NOISE_LEVELS, Slips, outline, slips, sound_of, split_reading

EDGE = ""  # before a sentence, and after anything that is not a word

_UNKNOWN_SYLLABLE = 2e-8
_USER_WORD = 1e-3  # A user lists a word because it is said.
_LEXICON_WEIGHT = 20_000  # The lexicon's frequencies count as much as this many words of the user's text.
_DISCOUNT = 0.85
_MOST_CANDIDATES = 8


class Candidate(NamedTuple):
    written: str
    chance: float  # with no context
    slips: Slips


class Vocabulary:
    def __init__(self, language: Language, sentences: Iterable[list[Word]], lexicon: Mapping[str, str]) -> None:
        self._language = language
        self._followers: dict[str, Counter[str]] = defaultdict(Counter)
        counts = Counter(self._count(sentences))
        self._totals = {word: after.total() for word, after in self._followers.items()}

        total = counts.total() + _LEXICON_WEIGHT
        chances: dict[tuple[str, str], float] = defaultdict(float)
        for entry in entries(language):
            if entry.word not in lexicon:
                chances[entry.word, entry.reading] = exp(entry.log_probability) * _LEXICON_WEIGHT / total
        for pair, count in counts.items():
            chances[pair] += count / total
        for pair in lexicon.items():
            if language_of(pair[0]) in (language, None):
                chances[pair] += _USER_WORD

        self._words: dict[str, list[tuple[str, tuple[str, ...], float]]] = defaultdict(list)
        self.beginnings: set[str] = set()  # of the words' outlines
        for (written, reading), chance in chances.items():
            syllables = tuple(split_reading(reading))
            key = ""
            for syllable in syllables:
                self.beginnings.add(key)
                key += outline(syllable)
            self._words[key].append((written, syllables, chance))
        self.candidates = lru_cache(maxsize=1 << 16)(self._candidates)

    def cost(self, previous: str, word: Candidate) -> float:
        """A bigram with absolute discounting, which backs off to the word's own frequency."""
        after = self._followers.get(previous)
        if not after:
            return -log(word.chance)
        seen = max(after.get(word.written, 0) - _DISCOUNT, 0)
        return -log((seen + _DISCOUNT * len(after) * word.chance) / self._totals[previous])

    def _count(self, sentences: Iterable[list[Word]]) -> Iterable[tuple[str, str]]:
        for words in sentences:
            previous = EDGE
            for word in words:
                # Latin words teach nothing about spelling.
                if word.syllables and word.language == self._language == language_of(word.spoken):
                    self._followers[previous][word.spoken] += 1
                    previous = word.spoken
                    yield word.spoken, word.romanized
                else:
                    previous = EDGE

    def _candidates(self, heard: tuple[str, ...], key: str) -> list[Candidate]:
        """The words that sound just so, the likeliest that sound nearly so, and for one syllable its plain spelling."""
        found = [Candidate(word, chance, slips(heard, meant)) for word, meant, chance in self._words.get(key, ())]
        _, tone, segment = NOISE_LEVELS[-1].costs()
        found.sort(
            key=lambda candidate: (
                candidate.slips.tones * tone + candidate.slips.segments * segment - log(candidate.chance)
            )
        )
        exact = [candidate for candidate in found if candidate.slips == Slips()][:_MOST_CANDIDATES]
        near = [candidate for candidate in found if candidate.slips != Slips()][:_MOST_CANDIDATES]
        if len(heard) == 1:
            exact.append(Candidate(spell_plainly(sound_of(heard[0]), self._language), _UNKNOWN_SYLLABLE, Slips()))
        return exact + near
