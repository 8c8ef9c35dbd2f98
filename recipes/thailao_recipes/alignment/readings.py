"""The places where a transcript allows several readings: `A / B`, brackets, numbers, times and homographs."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, product
from typing import NamedTuple

from thailao.reader import Reader
from thailao.scheme.romanization import syllables_of
from thailao.word import Word
from thailao_recipes.alignment.said_numbers import other_numbers

_SENTENCE = re.compile(r"(?:[^\n.?!]|[.?!]+(?=[^\s.?!]|\s*/))+[.?!]*")
_BRACKETED = re.compile(r"\(([^()]+)\)|\[([^\[\]]+)\]|（([^（）]+)）")
_MOST_WORDS_REPLACED = 3  # by the other side of a slash, or by what a bracket holds
_MOST_SLASHES = 12  # in one sentence
_MOST_SLASHES_COMBINED = 3

# Thai spellings that are two words (model-labelled). Lao spelling has one reading.
_HOMOGRAPHS = {
    "กรี": ("grii1", "ga5rii1"),
    "ครุ": ("kru3", "ka3ru3"),
    "ตากลม": ("daak5loem1", "daa1gloem1"),
    "ปรัก": ("ba5rak5", "brak5"),
    "ปรามาส": ("bra5maat5", "ba5raa1maat4"),
    "พยาธิ": ("pa3jaat4", "pa3jaa1ti3"),
    "พลี": ("plii1", "pa3lii1"),
    "สมาธิ": ("sa5maa1ti3", "sa5maat5"),
    "สระ": ("sa5", "sa5ra5"),
    "เขมา": ("ka5mau2", "keaa2maa1"),
    "เพลา": ("plau1", "peaa1laa1"),
    "เสมา": ("seaa2maa1", "sa5mau2"),
    "เสลา": ("sa5lau2", "seaa2laa1"),
    "แขม": ("kaeem2", "ka5maee2"),
    "แหน": ("haeen2", "naee2"),
}


@dataclass(frozen=True)
class TextReading:
    """One way to say a transcript."""

    text: str  # with alternatives and brackets settled, and a number in words where it is said another way
    words: Sequence[Word]  # of `text`
    choices: tuple[str, ...] = ()  # each as "written → taken"

    @property
    def spoken_words(self) -> list[Word]:
        return [word for word in self.words if word.syllables]


Others = Callable[[], list[tuple[str, TextReading]]]  # what else may be taken, and the whole reading with it


class Fork(NamedTuple):
    """A place in a reading's text that could be said otherwise."""

    start: int
    end: int
    written: str
    usual: str  # what is taken if nothing else fits better
    others: Others
    is_open: bool  # The text itself does not say which, so none is preferred.


def slash_forks(reading: TextReading, reader: Reader) -> Iterator[Fork]:
    """One side of a slash, or all of them in turn. A slash that is read aloud, as in a date, divides nothing."""
    text = reading.text
    marks = [word for word in reading.words if not word.syllables]
    slashes = [word.start + index for word in marks for index, letter in enumerate(word.text) if letter == "/"]
    for sentence in _SENTENCE.finditer(text):
        start, end = sentence.span()
        inside = [slash for slash in slashes if start <= slash < end]
        if not 0 < len(inside) <= _MOST_SLASHES:
            continue
        sides = [(before + 1, after) for before, after in pairwise([start - 1, *inside, end])]
        options = [text[first:last] for first, last in sides]
        # Often only a few words on each side are alternatives, and the rest of the sentence is said in any case.
        if len(inside) <= _MOST_SLASHES_COMBINED:
            reach = _MOST_WORDS_REPLACED if len(inside) <= 2 else 1
            for drops in product(*(_drops_at_slash(reading, left, right, reach) for left, right in pairwise(sides))):
                dropped = {index for drop in drops for index in drop}
                options.append("".join(text[index] for index in range(start, end) if index not in dropped))
        # Bracketed words that are not said would otherwise count against their side.
        options += [_BRACKETED.sub("", option) for option in options]
        start += len(sentence[0]) - len(sentence[0].lstrip())
        written = text[start:end].strip()
        others = _rewriter(reading, reader, start, end, {option: _spaced(option) for option in options})
        yield Fork(start, end, written, written, others, is_open=True)


def bracket_forks(reading: TextReading, reader: Reader) -> Iterator[Fork]:
    """Bracketed words are said, or not said, or said in place of the words before them."""
    text = reading.text
    for match in _BRACKETED.finditer(text):
        if not any(match.start() <= word.start < match.end() for word in reading.spoken_words):
            continue
        before = [word.start for word in reading.spoken_words if word.end <= match.start()][-_MOST_WORDS_REPLACED:]
        # Words that belong to an earlier bracket are that fork's business.
        before = [start for start in before if not set(text[start : match.start()]) & set(")]）")]
        start = min(before, default=match.start())
        inside = match[match.lastindex or 0]
        options = {text[start : match.start()]: "not said"}
        for replaced in before:
            options[text[start:replaced] + inside] = f"said in place of {text[replaced : match.start()].strip()}"
        others = _rewriter(reading, reader, start, match.end(), options)
        yield Fork(start, match.end(), match[0], "said", others, is_open=True)


def number_forks(reading: TextReading, reader: Reader) -> Iterator[Fork]:
    numbers = (word for word in reading.spoken_words if word.source == "number")
    for (start, end), group in groupby(numbers, lambda word: (word.start, word.end)):
        words = list(group)
        spoken = "".join(word.spoken for word in words)
        if words[0].language and (options := other_numbers(words[0].text, spoken, words[0].language)):
            others = _rewriter(reading, reader, start, end, {option: option.replace(" ", "") for option in options})
            yield Fork(start, end, words[0].text, spoken, others, is_open=False)


def homograph_forks(reading: TextReading, reader: Reader) -> Iterator[Fork]:
    for index, word in enumerate(reading.words):
        if word.spoken not in _HOMOGRAPHS or word.source == "user":
            continue

        def others(index: int = index, word: Word = word) -> list[tuple[str, TextReading]]:
            found = []
            for romanized in _HOMOGRAPHS[word.spoken]:
                words = list(reading.words)
                words[index] = replace(word, syllables=syllables_of(romanized, "th"))
                found.append((romanized, replace(reading, words=words)))
            return found

        yield Fork(word.start, word.end, word.text, word.romanized, others, is_open=False)


# In this order: the first three read the text anew, which would undo the last.
FORK_FINDERS = (slash_forks, bracket_forks, number_forks, homograph_forks)


def _drops_at_slash(reading: TextReading, left: tuple[int, int], right: tuple[int, int], reach: int) -> list[range]:
    """What may go unsaid with the slash between two sides: nothing, a few words, or all up to the nearest space."""
    text = reading.text
    starts = [word.start for word in reading.spoken_words if left[0] <= word.start < left[1]]
    ends = [word.end for word in reading.spoken_words if right[0] <= word.start < right[1]]
    starts = starts[-reach:] + [start for start in starts if text[start - 1 : start].isspace()][-1:]
    ends = ends[:reach] + [end for end in ends if text[end : end + 1].isspace()][:1]
    drops = [range(start, right[0]) for start in starts] + [range(left[1], end) for end in ends]
    return [range(0), *dict.fromkeys(drops)]


def _rewriter(reading: TextReading, reader: Reader, start: int, end: int, options: dict[str, str]) -> Others:
    """`options` maps each text that may stand from `start` to `end` to what the choice is then called."""

    def others() -> list[tuple[str, TextReading]]:
        found = []
        for option, name in {_spaced(option): name for option, name in options.items()}.items():
            text = reading.text[:start] + option + reading.text[end:]
            other = replace(reading, text=text, words=reader.words(text))
            is_readable = other.spoken_words and _count_unread(other.words) <= _count_unread(reading.words)
            if is_readable and _stray_brackets(text) <= _stray_brackets(reading.text):
                found.append((name, other))
        return found

    return others


def _spaced(text: str) -> str:
    return " ".join(text.split())


def _stray_brackets(text: str) -> int:
    return sum(map(_BRACKETED.sub("", text).count, "()[]（）"))


def _count_unread(words: Sequence[Word]) -> int:
    return sum(word.source == "unread" for word in words)
