"""The Thai lexicon's entries: listed words, read by the ranker with Volubilis as a hint, and our own table."""

from collections.abc import Iterable, Mapping
from functools import partial
from math import log
from typing import NamedTuple

from thailao.languages import Guess
from thailao.lexicon.compounds import harmonize
from thailao.lexicon.lookup import is_plain_word
from thailao.lexicon.table import Entry, Kind, Table
from thailao.parallel import map_in_order
from thailao.text.repair import repair
from thailao.text.segmenter import SCORE_STEP
from thailao.text.spoken import spoken_vocabulary
from thailao.thai import volubilis
from thailao.thai.confidence import SURE, Signs, listed_signs, own_signs, probability
from thailao.thai.links import ENDINGS, STEMS, endings_of, linking_stems, looks_learned
from thailao.thai.ranker import segments_only, syllable_count
from thailao.thai.speller import rank
from thailao.thai.weights import Weights, shipped_weights
from thailao.thai.wordlist import dictionary_words, own_readings, word_frequencies

_LONGEST_WORD = 30
# Occurrences in about 35 million words.
_COMMON = 10.0
_SOLID_SYLLABLE = 3000.0
_SPOKEN_WORD = 100.0
_FAMILIAR = 300.0
_MADE_UP = 0.1
_FAMILIAR_CONFIDENCE = 0.95
_LONGEST_FRAGMENT = 5


class ThaiVocabulary(NamedTuple):
    counts: dict[str, float]
    total: float
    records: dict[str, bytes]  # Volubilis's
    own: dict[str, tuple[str, float]]  # reading and confidence
    headwords: set[str]  # those of a dictionary, and not only of a corpus or a list of names


def thai_entries() -> list[Entry]:
    weights = shipped_weights()
    vocabulary = thai_vocabulary()
    entries = []
    for entry, signs in ranked_entries(vocabulary, weights):
        confidence = probability(signs, weights)
        if entry.word in vocabulary.own:
            # Our table's figure marks the homographs. For an everyday word such as ได้ it stands, since the scheme
            # settles that word's length, whatever a dictionary has.
            is_everyday = vocabulary.counts[entry.word] >= _SOLID_SYLLABLE
            confidence = entry.confidence if is_everyday else min(confidence, entry.confidence)
        if confidence >= SURE and vocabulary.counts[entry.word] >= _FAMILIAR:
            # What doubt is left is mostly that dictionaries differ, and would only lengthen every list for review.
            confidence = max(confidence, _FAMILIAR_CONFIDENCE)
        entries.append(entry._replace(confidence=confidence))
    return entries


def thai_vocabulary() -> ThaiVocabulary:
    records = {repair(word): record for word, record in volubilis.records().items()}
    counts = word_frequencies(set(records))
    counts = {
        word: count for word, count in counts.items() if 1 < len(word) <= _LONGEST_WORD and is_plain_word(word, "th")
    }
    for word in spoken_vocabulary("th"):
        counts[word] = max(counts.get(word, 0.0), _SPOKEN_WORD)
    own = {}
    for word, reading, occurrences, confidence in own_readings():
        counts[word] = counts.get(word, 1.0) + occurrences
        own[word] = (reading, confidence)
    for member in (*STEMS, *ENDINGS):
        counts[member] = max(counts.get(member, 0.0), _COMMON)
    for stem in STEMS:
        # The segmenter's fast path does not look at a common word's neighbours, so its compounds must be listed.
        for ending in () if _is_bound(stem, counts[stem]) else endings_of(stem):
            counts.setdefault(stem + ending, _MADE_UP)
    return ThaiVocabulary(counts, sum(counts.values()), records, own, {*records, *own, *dictionary_words()})


def ranked_entries(vocabulary: ThaiVocabulary, weights: Weights) -> list[tuple[Entry, Signs]]:
    """Each entry with the ranker's raw confidence, and the signs from which its true one is worked out."""
    counts, total, records, own, _ = vocabulary
    rankings: dict[str, tuple[Guess, str]] = {}

    def read(words: Iterable[str]) -> list[Entry]:
        entries = []
        jobs = [(word, records.get(word)) for word in sorted(words)]
        for ranked, hint in map_in_order(partial(_read, weights), jobs):
            word, reading, confidence = ranked
            rankings[word] = (ranked, hint)
            reading, confidence = own.get(word, (reading, confidence))
            kind = Kind.SOLID if word in own else _kind(word, reading, counts[word])
            if reading:
                entries.append(Entry(word, reading, log(counts[word] / total), confidence, kind))
        return entries

    def signs_of(entry: Entry) -> Signs:
        settled = Guess(entry.word, entry.reading, entry.confidence)
        log_probability = log(counts[entry.word] / total)
        if entry.word in own:
            return own_signs(settled, log_probability, weights)
        return listed_signs(settled, *rankings[entry.word], log_probability, weights)

    common = read(word for word, count in counts.items() if count >= _COMMON or word in own)
    table = Table.of("th", common)
    rare = read(
        word for word, count in counts.items() if count < _COMMON and word not in own and _adds_to(table, word, records)
    )
    # A rare phrase that reads as its common parts do would only make the spacing uneven.
    phrases = {entry.word for entry in rare}
    harmonized = harmonize(common + rare, own, weights)
    kept = [entry for entry in harmonized if entry.word not in phrases or not _is_plain(table, entry)]
    marked = [entry._replace(kind=Kind.FRAGMENT) if _is_no_word(entry, vocabulary) else entry for entry in kept]
    return [(entry, signs_of(entry)) for entry in _settle(marked, own)]


def _read(weights: Weights, job: tuple[str, bytes | None]) -> tuple[Guess, str]:
    word, record = job
    hint = volubilis.reading_of(record) if record else ""
    return rank(word, hint, weights), hint


def _kind(word: str, reading: str, count: float) -> Kind:
    syllables = syllable_count(reading)
    if count >= _SOLID_SYLLABLE or (len(word) > 3 and (syllables > 2 or (syllables == 2 and count >= _COMMON))):
        return Kind.SOLID
    return Kind.FRAGMENT if syllables == 1 and count < _COMMON else Kind.LOOSE


def _is_bound(stem: str, count: float) -> bool:
    return STEMS[stem].reach in ("always", "learned") or count < _FAMILIAR


def _is_no_word(entry: Entry, vocabulary: ThaiVocabulary) -> bool:
    """Whether an entry is most often part of a word that the lexicon lacks."""
    count = vocabulary.counts[entry.word]
    if entry.word in STEMS:
        return _is_bound(entry.word, count)
    is_rare_and_short = entry.kind == Kind.LOOSE and count < _FAMILIAR and len(entry.word) <= _LONGEST_FRAGMENT
    return is_rare_and_short and entry.word not in vocabulary.headwords and looks_learned(entry.word)


def _adds_to(common: Table, word: str, records: Mapping[str, bytes]) -> bool:
    """Whether a rare word may read otherwise than its parts do. Most are plain phrases, and reading them is slow."""
    pieces = common.segment(word)
    if (word.startswith("น้ำ") and len(word) < 12) or any(linking_stems(word)):
        return True
    kinds = {common.kinds[piece] for piece in pieces}
    if Kind.UNKNOWN in kinds or (kinds != {Kind.SOLID} and len(word) < 16):
        return True
    hint = segments_only(volubilis.reading_of(records[word])) if word in records else ""
    joined = segments_only("".join(map(common.reading, pieces)))
    return hint not in joined if hint else len(word) < 12


def _is_plain(common: Table, entry: Entry) -> bool:
    pieces = common.segment(entry.word)
    are_solid = all(common.kinds[piece] == Kind.SOLID for piece in pieces)
    return are_solid and entry.reading == "".join(map(common.reading, pieces))


def _settle(entries: list[Entry], own: Mapping[str, object]) -> list[Entry]:
    """Deal with the words that the segmenter would always cut apart: drop each, or lift it above its parts."""
    table = Table.of("th", entries)
    settled = []
    for entry in entries:
        pieces = table.segment(entry.word)
        if len(pieces) == 1:
            settled.append(entry)
            continue
        may_be_joined = any(table.kinds[piece] == Kind.FRAGMENT for piece in pieces)
        if entry.word in own or may_be_joined or entry.reading != "".join(map(table.reading, pieces)):
            settled.append(entry._replace(log_probability=sum(map(table.log_probability, pieces)) + SCORE_STEP))
    return settled
