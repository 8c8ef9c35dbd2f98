"""Other spellings of the lexicon's words, compiled in beside them: the habits of chat, and Lao before the reforms.

Each is less likely than its word, so the segmenter takes it only where the letters as written make worse sense.
"""

from collections.abc import Iterable, Iterator, Mapping

from thailao.lexicon.habits import HABITS, Habit
from thailao.lexicon.table import Entry, Kind, Table
from thailao.scheme.inventory import Language
from thailao.text.repair import is_clean

# Two words as common as this, side by side, are a phrase that someone meant.
_COMMON = -10.0


def with_variants(entries: Iterable[Entry], language: Language) -> list[Entry]:
    words = {entry.word: entry for entry in entries}
    table = Table.of(language, words.values())
    variants: dict[str, Entry] = {}
    for variant in _variants(words, table):
        rival = variants.get(variant.word)
        if rival is None or variant.log_probability > rival.log_probability:
            variants[variant.word] = variant
    for written, variant in variants.items():
        if written in words:  # It is cut out of a line where it always was, and only its reading changes.
            variant = variant._replace(log_probability=words[written].log_probability)
        elif variant.log_probability <= sum(map(table.log_probability, table.segment(written))):
            continue
        words[written] = variant
    for written, entry in words.items():
        if (
            entry.standard not in ("", written) and words[entry.standard].standard
        ):  # The word lists have a slip of a slip.
            standard = words[entry.standard]
            words[written] = entry._replace(reading=standard.reading, standard=standard.standard)
    return list(words.values())


def _variants(words: Mapping[str, Entry], table: Table) -> Iterator[Entry]:
    for entry in words.values():
        if entry.kind not in (Kind.SOLID, Kind.LOOSE):
            continue
        for habit in HABITS[table.language]:
            if entry.log_probability < habit.rarest:
                continue
            for written in habit.spellings(entry.word):
                if is_clean(written) and not _is_sound(written, entry, habit, words, table):
                    yield _variant(written, entry, habit)


def _is_sound(written: str, entry: Entry, habit: Habit, words: Mapping[str, Entry], table: Table) -> bool:
    """Whether these letters are a word or a phrase in their own right."""
    if listed := words.get(written):
        is_rival = entry.log_probability - listed.log_probability < habit.lead
        is_homophone = habit.may_be_name and listed.reading == entry.reading
        return is_rival or is_homophone or listed.kind == Kind.ABBREVIATION
    return habit.may_be_phrase and min(map(table.log_probability, table.segment(written))) > _COMMON


def _variant(written: str, entry: Entry, habit: Habit) -> Entry:
    return Entry(
        written,
        entry.reading,
        entry.log_probability - habit.cost,
        entry.confidence * habit.confidence,
        Kind.VARIANT if habit.may_be_name else Kind.SOLID,
        entry.word if habit.is_respelled else written,
    )
