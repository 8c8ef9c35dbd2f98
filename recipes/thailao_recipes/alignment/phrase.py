"""`Phrase`, the stretch of speech between two pauses, and the phones and states that it is made of."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thailao.scheme.inventory import CLUSTERS, DEAD_CODAS, GLOTTAL, LONG_OF
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import Cell
from thailao.tokens.vocabulary import IDS, SPACE, TOKENS
from thailao_recipes.arrays import Integers

STATES = 3  # A phone has a start, a middle and an end, each with its own duration.
SILENCE = SPACE
EDGE_FRAMES = 8  # of silence, before and after each phrase

# KIN[id] is the token that a phone shares most of its sound with, so that a rare or unheard phone has a start.
_KIN_NAMES = LONG_OF | {"nj": "j", "ch": "s", "r": "l", "-f": "-p", "-s": "-t"}
KIN = np.array([IDS[_KIN_NAMES.get(token.name, token.name)] for token in TOKENS])
CARRIES_TONE = np.array(
    [token.role == "vowel" or (token.role == "coda" and token.symbol not in DEAD_CODAS) for token in TOKENS]
)


class Phones(NamedTuple):
    ids: Integers  # in the tokenizer's vocabulary; the first and last are SILENCE
    owners: Integers  # the index of each phone's syllable; a silence belongs to the syllable beside it


@dataclass(frozen=True)
class Phrase:
    syllables: tuple[Syllable, ...]
    word_ends: tuple[bool, ...]  # for each syllable
    is_last: bool = True  # of its sentence
    cells: tuple[Cell | None, ...] = ()  # of the tone box, for each syllable, where the spelling was looked at

    @classmethod
    def of(cls, words: Iterable[Sequence[Syllable]], is_last: bool = True) -> "Phrase":
        marked = [(syllable, position == len(word)) for word in words for position, syllable in enumerate(word, 1)]
        return cls(tuple(syllable for syllable, _ in marked), tuple(end for _, end in marked), is_last)

    def part(self, start: int, end: int) -> "Phrase":
        is_last = self.is_last and end == len(self.syllables)
        return Phrase(self.syllables[start:end], self.word_ends[start:end], is_last, self.cells[start:end])

    @cached_property
    def phones(self) -> Phones:
        ids = [SILENCE]
        owners = [0]
        for index, syllable in enumerate(self.syllables):
            onset = syllable.onset or GLOTTAL
            # Most clusters are too rare to learn whole.
            names = [onset[:-1], onset[-1]] if onset in CLUSTERS else [onset]
            names += [syllable.vowel, f"-{syllable.coda}"] if syllable.coda else [syllable.vowel]
            ids += [IDS[name] for name in names]
            owners += [index] * len(names)
        return Phones(np.array([*ids, SILENCE]), np.array([*owners, owners[-1]]))


def has_role(ids: Integers, *roles: str) -> np.ndarray:
    return np.array([TOKENS[phone].role in roles for phone in ids])


def spans(phrase: Phrase, durations: Integers, chosen: np.ndarray) -> Integers:
    """The first frame and the end of each syllable's `chosen` phones. `durations` is phones by states."""
    ends = durations.sum(axis=1).cumsum()
    starts = ends - durations.sum(axis=1)
    owners = phrase.phones.owners[chosen]
    syllables = np.arange(len(phrase.syllables))
    first = np.searchsorted(owners, syllables)
    last = np.searchsorted(owners, syllables, side="right") - 1
    return np.stack([starts[chosen][first], ends[chosen][last]], axis=1)


def syllable_spans(phrase: Phrase, durations: Integers) -> Integers:
    return spans(phrase, durations, phrase.phones.ids != SILENCE)


def tone_spans(phrase: Phrase, durations: Integers) -> Integers:
    """Where each syllable carries its tone: the vowel, and a coda that has a pitch."""
    return spans(phrase, durations, CARRIES_TONE[phrase.phones.ids])
