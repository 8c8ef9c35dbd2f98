"""What a notation keeps of one language, and how alike it makes two. Shares run from 0 to 1."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

from rapidfuzz.distance.Levenshtein import normalized_similarity

from thailao.notations.notation import Notation
from thailao.scheme.inventory import SHORT_OF, Language
from thailao.scheme.syllable import Syllable
from thailao.word import Word
from thailao_recipes.compare.corpus import CountedWords

_SEPARATORS = re.compile(r"[ .-]")
_SYMBOL = re.compile(r"[^ ][\u0300-\u036f]*")  # a character with its accents


@dataclass(frozen=True)
class Fidelity:
    notation: str
    language: Language
    is_ascii: bool
    is_alphanumeric: bool  # A-Z, a-z and 0-9 only, apart from spaces
    syllables: int  # distinct ones in the text
    merged: int  # those that are written as another one is
    tone_kept: float | None  # of the pairs that differ in tone alone; None if the text has none
    length_kept: float | None
    characters_per_syllable: float


@dataclass(frozen=True)
class SyllableOverlap:
    """The part that the Thai and the Lao frequency distributions have in common."""

    symbols: float
    syllables: float
    toneless_syllables: float


@dataclass(frozen=True)
class Likeness:
    identical: float
    similarity: float  # 1 - edit distance / the longer word's length
    unrelated: float  # the same for mismatched pairs: what the alphabet gives by chance


def fidelity(notation: Notation, corpus: CountedWords) -> Fidelity:
    words = [(notation.write_word(word), count) for word, count in corpus.words.items()]
    characters = "".join(text for text, _ in words).replace(" ", "")
    forms: dict[Syllable, set[str]] = defaultdict(set)
    for spelled in corpus.syllables:
        forms[spelled.syllable].add(notation.write_syllable(spelled, corpus.language))
    readings = Counter(form for written in forms.values() for form in written)
    return Fidelity(
        notation.name,
        corpus.language,
        is_ascii=characters.isascii(),
        is_alphanumeric=characters.isascii() and characters.isalnum(),
        syllables=len(forms),
        merged=sum(any(readings[form] > 1 for form in written) for written in forms.values()),
        tone_kept=_kept_apart(forms, lambda syllable: (syllable.onset, syllable.vowel, syllable.coda)),
        length_kept=_kept_apart(
            forms,
            lambda syllable: (
                syllable.onset,
                SHORT_OF.get(syllable.vowel, syllable.vowel),
                syllable.coda,
                syllable.tone,
            ),
        ),
        characters_per_syllable=sum(len(text) * count for text, count in words) / corpus.syllables.total(),
    )


def overlap(thai: Notation, lao: Notation, corpora: Mapping[Language, CountedWords]) -> SyllableOverlap:
    sides = ((thai, corpora["th"]), (lao, corpora["lo"]))
    toned = [_written_syllables(notation, corpus, toned=True) for notation, corpus in sides]
    toneless = [_written_syllables(notation, corpus, toned=False) for notation, corpus in sides]
    return SyllableOverlap(_in_common(*map(_symbols, toned)), _in_common(*toned), _in_common(*toneless))


def written_cognates(notation: Notation, entries: list[list[Word]], toned: bool) -> list[str]:
    return [_SEPARATORS.sub("", "".join(notation.write_word(word, toned=toned) for word in entry)) for entry in entries]


def likeness(thai: list[str], lao: list[str]) -> Likeness:
    half = len(lao) // 2
    return Likeness(
        identical=fmean(map(str.__eq__, thai, lao)),
        similarity=fmean(map(normalized_similarity, thai, lao)),
        unrelated=fmean(map(normalized_similarity, thai, lao[half:] + lao[:half])),
    )


def _kept_apart(forms: Mapping[Syllable, set[str]], rest_of: Callable[[Syllable], Hashable]) -> float | None:
    """Among pairs of syllables that agree in `rest_of`, the share that are never written alike."""
    groups = defaultdict(list)
    for syllable, written in forms.items():
        groups[rest_of(syllable)].append(written)
    pairs = [first.isdisjoint(second) for group in groups.values() for first, second in combinations(group, 2)]
    return fmean(pairs) if pairs else None


def _written_syllables(notation: Notation, corpus: CountedWords, toned: bool) -> Counter[str]:
    written: Counter[str] = Counter()
    for spelled, count in corpus.syllables.items():
        written[notation.write_syllable(spelled, corpus.language, toned=toned)] += count
    return written


def _symbols(syllables: Counter[str]) -> Counter[str]:
    symbols: Counter[str] = Counter()
    for text, count in syllables.items():
        for symbol in _SYMBOL.findall(text):
            symbols[symbol] += count
    return symbols


def _in_common(first: Counter[str], second: Counter[str]) -> float:
    first_total = first.total()
    second_total = second.total()
    return sum(min(count / first_total, second[key] / second_total) for key, count in first.items() if key in second)
