"""A comparison as tables, for the terminal and for the page."""

from collections.abc import Iterator
from typing import NamedTuple

from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao_recipes.compare.comparison import Comparison


class ResultTable(NamedTuple):
    title: str
    note: str
    header: list[str]
    rows: list[list[str]]


def summary(comparison: Comparison) -> str:
    sizes = " and ".join(
        f"{size.words:,} {LANGUAGE_NAMES[language]} words" for language, size in comparison.text.items()
    )
    left_out = sum(size.words_left_out for size in comparison.text.values())
    source = (
        "the built-in sample, which is too small to rank close figures" if comparison.is_sample else "the given text"
    )
    return f"Measured on {sizes} of {source}. Left out: {left_out:,} numbers, Latin words and irregular spellings."


def fidelity_table(comparison: Comparison, language: Language) -> ResultTable:
    rows = [row for row in comparison.fidelity if row.language == language]
    return ResultTable(
        LANGUAGE_NAMES[language],
        f"Merged: how many of the {rows[0].syllables:,} distinct syllables are written as another one is. "
        "Tone and length: the share of pairs that differ in that alone and are kept apart.",
        ["notation", "ASCII", "alphanumeric", "merged", "tone", "length", "characters per syllable"],
        [
            [
                row.notation,
                *("yes" if is_so else "no" for is_so in (row.is_ascii, row.is_alphanumeric)),
                f"{row.merged:,}",
                *map(_percent, (row.tone_kept, row.length_kept)),
                f"{row.characters_per_syllable:.2f}",
            ]
            for row in rows
        ],
    )


def overlap_table(comparison: Comparison) -> ResultTable:
    return ResultTable(
        "Thai and Lao overlap",
        "The part that the two languages' frequency distributions have in common. "
        "A system for one language is paired with the one for the other that suits it best.",
        ["notation", "symbols", "syllables", "syllables, no tones"],
        [
            [row.name, *map(_percent, (row.overlap.symbols, row.overlap.syllables, row.overlap.toneless_syllables))]
            for row in comparison.pairings
            if row.overlap
        ],
    )


def cognate_table(comparison: Comparison) -> ResultTable:
    return ResultTable(
        "Cognates",
        f"{comparison.cognate_pairs:,} pairs. Similarity is one minus the edit distance over the longer word's length; "
        "chance is the same for mismatched pairs. The second three columns leave out tones.",
        ["notation", "identical", "similarity", "chance", "identical, no tones", "similarity", "chance"],
        [
            [row.name]
            + [
                _percent(share)
                for overlap in (row.cognates, row.toneless_cognates)
                for share in (overlap.identical, overlap.similarity, overlap.unrelated)
            ]
            for row in comparison.pairings
        ],
    )


def as_markdown(comparison: Comparison) -> Iterator[str]:
    """Lines that read well in a terminal, and can be pasted into a document."""
    yield summary(comparison)
    tables = [fidelity_table(comparison, language) for language in comparison.text]
    for title, note, header, rows in (*tables, overlap_table(comparison), cognate_table(comparison)):
        if not rows:
            continue
        widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
        yield from ("", f"### {title}", "", note, "")
        for name, *cells in (header, ["-" * width for width in widths], *rows):
            yield f"| {' | '.join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])} |"


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{share:.1%}"
