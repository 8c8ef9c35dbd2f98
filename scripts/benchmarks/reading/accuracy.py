"""How often each tool is right, and whether our confidence predicts our errors."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from math import prod
from pathlib import Path
from statistics import fmean

from rapidfuzz.distance import Levenshtein

import thailao
from scripts.benchmarks.reading.printing import print_table
from scripts.benchmarks.reading.tools import Tool
from scripts.pronunciation_sets import Item, Part, read_items
from thailao.scheme import Language, parse
from thailao.scheme.inventory import SHORT_OF

_BANDS = (0.0, 0.5, 0.7, 0.9, 0.95, 0.98, 1.0)
_SURE = 0.9


def report(data: Path, part: Part, tools: list[Tool]) -> None:
    folder = data / "pronunciation"
    sets: list[tuple[str, Language, list[Item], bool]] = [
        (f"Thai words, {part} part", "th", _part_of(folder / "thai_words.tsv", part), True),
        (f"Thai sentences, {part} part", "th", _part_of(folder / "thai_sentences.tsv", part), False),
        ("Lao words", "lo", read_items(folder / "lao_words.tsv"), True),
    ]
    for title, language, items, is_one_word in sets:
        _report_set(title, items, is_one_word, [tool for tool in tools if language in tool.languages])
        if is_one_word:
            words = [thailao.phonemize(item.text, unreadable="ignore") for item in items]
            _report_sources(title, items, words)
            _report_confidence(title, items, words)


def error_rate(items: Sequence[Item], outputs: Sequence[list[str]]) -> float:
    """Edits over whole syllables, against the nearest accepted reading, per syllable of that reading."""
    nearest = [
        min((Levenshtein.distance(output, reading), len(reading)) for reading in item.readings)
        for item, output in zip(items, outputs, strict=True)
    ]
    return sum(edits for edits, _ in nearest) / sum(length for _, length in nearest)


def without_length(syllables: list[str]) -> list[str]:
    return [_shortened(syllable) for syllable in syllables]


def area_under_curve(right: Sequence[float], wrong: Sequence[float]) -> float:
    """The chance that a right reading has a higher confidence than a wrong one. A tie counts half."""
    ordered = sorted(wrong)
    return fmean(bisect_left(ordered, each) + bisect_right(ordered, each) for each in right) / 2 / len(wrong)


def _part_of(path: Path, part: Part) -> list[Item]:
    return [item for item in read_items(path) if item.part == part]


def _shortened(syllable: str) -> str:
    try:
        parsed = parse(syllable)[0][0]
    except thailao.ThaiLaoError:
        return syllable
    return f"{parsed.onset}-{SHORT_OF.get(parsed.vowel, parsed.vowel)}-{parsed.coda}{parsed.tone}"


def _scores(items: Sequence[Item], outputs: Sequence[list[str]]) -> list[str]:
    short_items = [Item(item.text, list(map(without_length, item.readings))) for item in items]
    exact = fmean(output in item.readings for item, output in zip(items, outputs, strict=True))
    rates = (error_rate(items, outputs), error_rate(short_items, list(map(without_length, outputs))))
    return [f"{exact:.1%}", *(f"{rate:.2%}" for rate in rates)]


def _syllables(words: list[thailao.Word]) -> list[str]:
    return [str(syllable) for word in words for syllable in word.syllables]


def _report_set(title: str, items: list[Item], is_one_word: bool, tools: list[Tool]) -> None:
    rows = []
    for tool in tools:
        outputs = tool.read([item.text for item in items], is_one_word)
        unconverted = sum(_shortened(syllable) == syllable for output in outputs for syllable in output)
        rows.append([tool.name, *_scores(items, outputs), unconverted, outputs.count([])])
    note = (
        f"{len(items):,} items. A peer's syllable that the scheme cannot write counts as one wrong syllable, "
        "and an item with no output as all deleted."
    )
    if is_one_word and any(tool.name == "sea-g2p" for tool in tools):
        note += " sea-g2p's lexicon contains these words, so its score says nothing of new ones."
    header = ["tool", "exactly right", "syllable errors", "with length ignored", "unwritable syllables", "no output"]
    print_table(title, note, header, rows)


def _report_sources(title: str, items: list[Item], words: list[list[thailao.Word]]) -> None:
    groups: dict[str, list[int]] = {"one lexicon entry": [], "joined from entries": [], "rules, wholly or in part": []}
    entry, joined, rules = groups.values()
    for at, each in enumerate(words):
        sources = [word.source for word in each if word.source not in ("punctuation", "repeat")]
        (entry if sources == ["lexicon"] else joined if set(sources) == {"lexicon"} else rules).append(at)
    rows = [
        [name, f"{len(group):,}", *_scores([items[at] for at in group], [_syllables(words[at]) for at in group])]
        for name, group in groups.items()
        if group
    ]
    header = ["read from", "items", "exactly right", "syllable errors", "with length ignored"]
    print_table(
        f"{title}: by source", "thailao only. An entry's reading may itself have come from the rules.", header, rows
    )


def _report_confidence(title: str, items: list[Item], words: list[list[thailao.Word]]) -> None:
    scored = [
        (prod(word.confidence for word in each), _syllables(each) in item.readings)
        for item, each in zip(items, words, strict=True)
    ]
    right, wrong = ([confidence for confidence, is_right in scored if is_right == wanted] for wanted in (True, False))
    rows = []
    for low, high in pairwise(_BANDS):
        if band := [pair for pair in scored if low <= pair[0] < high or pair[0] == high == _BANDS[-1]]:
            confidences, outcomes = zip(*band, strict=True)
            rows.append(
                [f"{low:.2f} to {high:.2f}", f"{len(band):,}", f"{fmean(confidences):.1%}", f"{fmean(outcomes):.1%}"]
            )
    area = f" AUROC {area_under_curve(right, wrong):.3f}, over {len(wrong):,} wrong items." if right and wrong else ""
    note = f"An item's confidence is the product of its words'.{area}"
    if wrong:
        unsure = fmean(confidence < _SURE for confidence, _ in scored)
        missed = fmean(confidence >= _SURE for confidence in wrong)
        note += f" {unsure:.1%} of the items are under {_SURE}, and {missed:.1%} of the wrong ones are not."
    print_table(f"{title}: by confidence", note, ["confidence", "items", "mean confidence", "exactly right"], rows)
