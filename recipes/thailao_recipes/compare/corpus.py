"""The words and syllables that every notation is measured on."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao.reader import Reader
from thailao.scheme.inventory import LANGUAGE_NAMES, LANGUAGES, Language
from thailao.scheme.syllable import Spelled
from thailao.text.tables import column_name, read_table
from thailao.word import Word

# Both were written for this project. The pairs are model-labelled, chosen by meaning and origin.
SAMPLE = Path(__file__).with_name("sample.txt")
COGNATES = Path(__file__).with_name("cognates.tsv")
MOST_COGNATES = 100_000

Cognates = dict[Language, list[list[Word]]]  # the nth entry of each language is one pair


@dataclass
class CountedWords:
    """One language's words, counted. Only words whose letters we can match to their syllables take part,
    so that the systems that need the spelling get the same ones as the rest."""

    language: Language
    words: Counter[Word] = field(default_factory=Counter)
    syllables: Counter[Spelled] = field(default_factory=Counter)
    left_out: int = 0  # also numbers, abbreviations, Latin words and unread stretches


def count_words(lines: Iterable[str], reader: Reader) -> dict[Language, CountedWords]:
    counts = Counter(
        replace(word, text="", start=0, end=0)
        for line in lines
        for word in reader.words(line)
        if word.source != "punctuation"
    )
    corpora = {language: CountedWords(language) for language in LANGUAGES}
    for word, count in counts.items():
        if word.language is None:
            continue
        corpus = corpora[word.language]
        spelling = word.spelling if word.source in ("user", "lexicon", "rule") else ()
        if spelling:
            corpus.words[word] += count
            for spelled in spelling:
                corpus.syllables[spelled] += count
        else:
            corpus.left_out += count
    if not any(corpus.words for corpus in corpora.values()):
        raise ThaiLaoError("The text has no Thai or Lao words to compare the notations on.")
    return {language: corpus for language, corpus in corpora.items() if corpus.words}


def read_cognates(path: Path, reader: Reader) -> Cognates:
    table = read_table(path, is_header=lambda names: {"thai", "lao"} <= set(names))
    if table.header is None:
        raise ThaiLaoError(f"{path} needs a header with the columns thai and lao.")
    columns = [column_name(name) for name in table.header]
    cognates: Cognates = {language: [] for language in LANGUAGES}
    for line, cells in table.rows:
        if len(cognates["th"]) == MOST_COGNATES:
            raise ThaiLaoError(f"{path} has more than the limit of {MOST_COGNATES:,} pairs.")
        for language, name in LANGUAGE_NAMES.items():
            cell = cells[columns.index(name.lower())]
            words = [word for word in reader.words(cell) if word.source != "punctuation"]
            if not words or any(word.language != language or not word.syllables for word in words):
                raise ThaiLaoError(f"{path}, line {line}: {cell[:40]!r} is not a {name} word that can be read.")
            cognates[language].append(words)
    if len(cognates["th"]) < 2:
        raise ThaiLaoError(f"{path} needs at least two pairs of words.")
    return cognates
