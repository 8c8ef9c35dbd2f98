"""Runs every measure on every notation."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao.lexicon.user import LexiconLike
from thailao.notations import NOTATIONS
from thailao.notations.notation import Notation
from thailao.reader import Reader
from thailao.scheme.inventory import LANGUAGES, Language
from thailao.text.files import read_lines
from thailao_recipes.compare import measures
from thailao_recipes.compare.corpus import COGNATES, SAMPLE, Cognates, count_words, read_cognates
from thailao_recipes.compare.measures import Fidelity, Likeness, SyllableOverlap

FORMAT_VERSION = 1


@dataclass(frozen=True)
class TextSize:
    words: int
    syllables: int
    words_left_out: int


@dataclass(frozen=True)
class Pairing:
    """Thai in one notation beside Lao in the same or another."""

    thai: str
    lao: str
    overlap: SyllableOverlap | None  # None unless the text has both languages
    cognates: Likeness
    toneless_cognates: Likeness

    @property
    def name(self) -> str:
        return self.thai if self.thai == self.lao else f"{self.thai} + {self.lao}"


@dataclass(frozen=True)
class Comparison:
    is_sample: bool
    text: dict[Language, TextSize]
    cognate_pairs: int
    fidelity: list[Fidelity]
    pairings: list[Pairing]
    format_version: int = FORMAT_VERSION


def compare(
    lines: Iterable[str] | None = None, *, cognates: Path | None = None, lexicon: LexiconLike = None
) -> Comparison:
    """Measure on `lines` of Thai and Lao, or on the built-in sample. `cognates` has the columns thai and lao."""
    reader = Reader(lexicon=lexicon, unreadable="ignore", latin="drop")
    pairs = read_cognates(cognates or COGNATES, reader)
    corpora = count_words(read_lines(SAMPLE) if lines is None else lines, reader)
    written = _write_cognates(pairs)

    def likeness(thai: Notation, lao: Notation, toned: bool) -> Likeness:
        return measures.likeness(written[thai.name, "th"][toned], written[lao.name, "lo"][toned])

    def pairing(thai: Notation, lao: Notation) -> Pairing:
        overlap = measures.overlap(thai, lao, corpora) if len(corpora) == len(LANGUAGES) else None
        return Pairing(thai.name, lao.name, overlap, likeness(thai, lao, True), likeness(thai, lao, False))

    # A system for one language gets its best case: the other language's system that makes cognates most alike.
    thai, lao = ([NOTATIONS[name] for name, writings in written if writings == language] for language in LANGUAGES)
    mixed = [(one, other) for one in thai for other in lao if one not in lao and other not in thai]
    mixed.sort(key=lambda pair: -likeness(pair[0], pair[1], True).similarity)
    best = [
        pair
        for index, pair in enumerate(mixed)
        if any(all(one not in earlier for earlier in mixed[:index]) for one in pair)
    ]
    return Comparison(
        is_sample=lines is None,
        text={
            corpus.language: TextSize(corpus.words.total(), corpus.syllables.total(), corpus.left_out)
            for corpus in corpora.values()
        },
        cognate_pairs=len(pairs["th"]),
        fidelity=[
            measures.fidelity(NOTATIONS[name], corpora[language]) for name, language in written if language in corpora
        ],
        pairings=[pairing(*pair) for pair in [(one, one) for one in thai if one in lao] + best],
    )


def _write_cognates(pairs: Cognates) -> dict[tuple[str, Language], dict[bool, list[str]]]:
    """Each notation's words with and without tones. One whose package is missing is left out, with a warning."""
    written = {}
    for language in LANGUAGES:
        for name, notation in NOTATIONS.items():
            if language in notation.writers:
                try:
                    written[name, language] = {
                        toned: measures.written_cognates(notation, pairs[language], toned) for toned in (True, False)
                    }
                except ThaiLaoError as error:
                    warnings.warn(str(error), stacklevel=1)
    return written
