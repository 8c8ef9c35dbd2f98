"""Making Thai compounds agree with their parts, so that a word has one label wherever it stands."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping
from math import prod

from thailao.lexicon.table import Entry, Kind
from thailao.thai import origin
from thailao.thai.ranker import segments_only
from thailao.thai.weights import Weights, shipped_weights

# Long alone, and short at the head of a compound.
_HEADS = {"น้ำ": "nam3"}
_LONG_PART = 3
_NATIVE = re.compile("[่้]")  # Words from Pali and Sanskrit have no tone marks.
_MOST_PARTS = 4


def harmonize(entries: Iterable[Entry], fixed: Container[str], weights: Weights | None = None) -> list[Entry]:
    """The entries, with each plain compound read as its parts are. Words in `fixed` stay as they are."""
    origins = (weights or shipped_weights())[origin.TRAIT]
    done: dict[str, Entry] = {}
    for entry in sorted(entries, key=lambda entry: (len(entry.word), entry.word)):
        done[entry.word] = entry if entry.word in fixed else _from_parts(entry, done, origins)
    return list(done.values())


def _from_parts(entry: Entry, shorter: Mapping[str, Entry], origins: Mapping[str, float]) -> Entry:
    splits = sorted(_splits(entry.word, shorter), key=lambda parts: -sum(part.log_probability for part in parts))
    if not splits:
        return entry
    scores = origin.running_scores(entry.word, origins)
    # Short words also turn up by chance inside loans, whose tones and lengths are their own.
    is_loan = origin.level(scores, 0, len(entry.word)) > 2
    for parts in splits:
        joined = _HEADS.get(parts[0].word, parts[0].reading) + "".join(part.reading for part in parts[1:])
        are_solid = all(part.kind == Kind.SOLID for part in parts)
        if segments_only(joined) != segments_only(entry.reading) or (is_loan and not are_solid):
            continue
        confidence = prod(part.confidence for part in parts)
        if joined == entry.reading:
            return entry._replace(confidence=max(confidence, entry.confidence))
        are_common = min(part.log_probability for part in parts) > entry.log_probability - 2
        if (are_solid and not is_loan) or (are_common and confidence > entry.confidence - 0.1):
            return entry._replace(reading=joined, confidence=min(confidence, 0.85))
    # Between sure words the only change of sounds to believe is a linking syllable.
    if all(map(_is_sure, splits[0])):
        linked = "([a-z]+0)?".join(segments_only(part.reading) for part in splits[0])
        is_doubtful = entry.confidence < 0.9 or (_NATIVE.search(entry.word) and not is_loan)
        if is_doubtful and not re.fullmatch(linked, segments_only(entry.reading)):
            return entry._replace(reading="".join(part.reading for part in splits[0]), confidence=0.7)
    return entry


def _is_sure(part: Entry) -> bool:
    return len(part.word) >= _LONG_PART and (part.kind == Kind.SOLID or bool(_NATIVE.search(part.word)))


def _splits(word: str, shorter: Mapping[str, Entry], most: int = _MOST_PARTS) -> Iterator[tuple[Entry, ...]]:
    """The ways to make a word of two or more shorter ones."""
    for at in range(2, len(word) - 1):
        head, tail = shorter.get(word[:at]), shorter.get(word[at:])
        if head and head.kind != Kind.FRAGMENT:
            if tail and tail.kind != Kind.FRAGMENT:
                yield head, tail
            elif most > 2:
                yield from ((head, *rest) for rest in _splits(word[at:], shorter, most - 1))
