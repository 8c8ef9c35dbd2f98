"""A syllable n-gram model that can be asked part by part, so that a search need not wait for a syllable's end.

Every source is a chain of back-offs that ends in a model of syllable shapes, so no well-formed syllable is impossible.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache

from thailao.scheme import Syllable
from thailao.scheme.inventory import CODAS_OF, ONSETS_OF, SHORT_OF, VOWELS, Language
from thailao.scheme.romanization import syllables_of
from thailao.scheme.tones import TONES, is_dead

Parts = tuple[str, ...]  # onset, vowel, coda and tone, or the first few of them
History = tuple[Parts, ...]
EDGE: Parts = ("#",)  # the start and the end of a sentence

_DISCOUNT = 0.8
_END_CHANCE = 0.1  # where no sentence tells
_SHAPE_SHARE = 0.03  # of syllables that are in no word of the lexicon
_WEIGHTS = {"transcripts": 0.6, "texts": 0.4, "lexicon": 0.15}


def parts_of(syllable: Syllable) -> Parts:
    return syllable.onset, syllable.vowel, syllable.coda, str(syllable.tone)


class _Followers:
    """What follows one history: a mass for each start of a syllable, and the share left for the next model down."""

    def __init__(self, masses: Mapping[Parts, float]) -> None:
        self.rest, self.masses = 1 - sum(masses.values()), defaultdict[Parts, float](float)
        for parts, mass in masses.items():
            for length in range(1, len(parts) + 1):
                self.masses[parts[:length]] += mass

    def chance(self, start: Parts, lower: float) -> float:
        return self.masses.get(start, 0.0) + self.rest * lower


class _Shapes:
    """Onset, vowel, coda given the vowel, and tone given the onset and the kind of syllable."""

    def __init__(self, syllables: Iterable[Parts], lang: Language) -> None:
        self._choices = len(ONSETS_OF[lang]), len(VOWELS), len(CODAS_OF[lang]), len(TONES[lang])
        self._counts: dict[tuple[object, ...], Counter[str]] = defaultdict(Counter)
        for parts in syllables:
            for at, part in enumerate(parts):
                self._counts[self._context(parts, at)][part] += 1

    def chance(self, start: Parts) -> float:
        chance = 1.0
        for at, part in enumerate(start):
            counts = self._counts[self._context(start, at)]
            choices = self._choices[at] - (at == 2 and start[1] in ("i", "u"))
            chance *= (counts[part] + 0.2) / (counts.total() + 0.2 * choices)
        return chance

    @staticmethod
    def _context(parts: Parts, at: int) -> tuple[object, ...]:
        if at < 3:
            return (at, parts[1]) if at == 2 else (at,)
        dead = is_dead(parts[1], parts[2])
        return at, parts[0], dead, dead and parts[1] in SHORT_OF


class WordModel:
    """A lexicon with word frequencies, as a bigram: either the word goes on, or a new one starts."""

    def __init__(self, words: Iterable[tuple[Sequence[Parts], float]], lang: Language) -> None:
        self._next: dict[Parts, Counter[Parts]] = defaultdict(Counter)
        self._totals, firsts = defaultdict[Parts, float](float), defaultdict[Parts, float](float)
        for word, weight in words:
            firsts[word[0]] += weight
            for at, parts in enumerate(word):
                self._totals[parts] += weight
                if at:
                    self._next[word[at - 1]][parts] += weight  # type: ignore[assignment]
        # A word's first syllable may have been misheard, so later ones get some of the mass as well.
        starts, anywhere = sum(firsts.values()), sum(self._totals.values())
        mixed = {parts: (firsts[parts] / starts + total / anywhere) / 2 for parts, total in self._totals.items()}
        self._unigram = _Followers({parts: (1 - _SHAPE_SHARE) * share for parts, share in mixed.items()})
        self._shapes, self._followers = _Shapes(self._totals, lang), cache(self._followers_of)
        self.alone = cache(self._alone)

    def _alone(self, start: Parts) -> float:
        """The chance with no history."""
        if start == EDGE:
            return _END_CHANCE
        return (1 - _END_CHANCE) * self._unigram.chance(start, self._shapes.chance(start))

    def chance(self, history: History, start: Parts) -> float:
        if not history or history[-1] not in self._next:
            return self.alone(start)
        return self._followers(history[-1]).chance(start, self.alone(start))

    def _followers_of(self, parts: Parts) -> _Followers:
        return _Followers({after: 0.8 * weight / self._totals[parts] for after, weight in self._next[parts].items()})


class SentenceModel:
    """Interpolated Kneser-Ney, which backs off to the lexicon."""

    def __init__(self, sentences: Iterable[Sequence[Parts]], order: int, words: WordModel) -> None:
        self._words = words
        self._counts: dict[History, Counter[Parts]] = defaultdict(Counter)
        for sentence in sentences:
            padded = (EDGE, *sentence, EDGE)
            for at in range(1, len(padded)):
                # A shorter history counts the different ways in which it was reached, not how often.
                for first in range(max(at - order + 1, 0), at + 1):
                    counts = self._counts[padded[first:at]]
                    counts[padded[at]] += 1
                    if counts[padded[at]] > 1:
                        break
        self._followers = lru_cache(maxsize=1 << 14)(self._followers_of)

    def chance(self, history: History, start: Parts) -> float:
        chance = self._words.alone(start)
        for first in range(len(history), -1, -1):
            if history[first:] not in self._counts:
                break
            chance = self._followers(history[first:]).chance(start, chance)
        return chance

    def _followers_of(self, history: History) -> _Followers:
        counts = self._counts[history]
        total = counts.total()
        return _Followers({parts: (count - _DISCOUNT) / total for parts, count in counts.items()})


class LanguageModel:
    """A mixture of the training transcripts, other text and the lexicon. Sentences are in compact romanization.

    With `tones` off, a syllable has only its first three parts.
    """

    def __init__(
        self,
        lang: Language,
        *,
        transcripts: Sequence[str] = (),
        texts: Sequence[str] = (),
        readings: Sequence[str] = (),
        order: int = 3,
        tones: bool = True,
    ) -> None:
        self.order, self._width = order, 4 if tones else 3
        words = _word_model(lang, self._width, tuple(readings))
        sources: dict[str, WordModel | SentenceModel] = {"lexicon": words}
        for name, sentences in (("transcripts", transcripts), ("texts", texts)):
            if sentences:
                # Each sentence counts once: a corpus repeats its prompts for every speaker.
                split = (_split(sentence, lang, self._width) for sentence in dict.fromkeys(sentences))
                sources[name] = SentenceModel(split, order, words)
        total = sum(_WEIGHTS[name] for name in sources)
        self._sources = [(_WEIGHTS[name] / total, source) for name, source in sources.items()]
        self.log_chance = lru_cache(maxsize=1 << 17)(self._log_chance)

    def after(self, history: History, parts: Parts) -> History:
        return (*history, parts)[1 - self.order :] if self.order > 1 else ()

    def _log_chance(self, history: History, start: Parts) -> float:
        """That the next syllable starts with these parts, or, for EDGE, that the sentence ends."""
        return math.log(sum(weight * source.chance(history, start) for weight, source in self._sources))


def _split(reading: str, lang: Language, width: int) -> list[Parts]:
    return [parts_of(syllable)[:width] for word in reading.split() for syllable in _syllables(word, lang)]


def _syllables(word: str, lang: Language) -> tuple[Syllable, ...]:
    try:
        return syllables_of(word, lang)
    except ValueError:  # a word of the other language
        return ()


@lru_cache(maxsize=4)
def _word_model(lang: Language, width: int, readings: tuple[str, ...]) -> WordModel:
    from thailao.lexicon import entries

    weighted = [(entry.reading, math.exp(entry.log_probability)) for entry in entries(lang)]
    # A user lists a word because it is said, so it counts as a fairly common one.
    weighted += [(reading, 1e-4) for reading in readings]
    words = ((_split(reading, lang, width), weight) for reading, weight in weighted)
    return WordModel(((word, weight) for word, weight in words if word), lang)
