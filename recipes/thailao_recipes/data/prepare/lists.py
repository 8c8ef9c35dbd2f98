"""The tables beside a dataset: skipped rows, kept rows that deserve a look, and readings to review."""

import csv
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from thailao_recipes.data.prepare.checks import AudioLedger
from thailao_recipes.data.prepare.corrections import CORRECTIONS, Correction, Corrections
from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.prepare.shards import Shard
from thailao_recipes.data.prepare.summary import EXAMPLES, Summary
from thailao_recipes.data.sources import Problem

SKIPPED = "skipped.csv"
FLAGGED = "flagged.csv"
REVIEW = "review.csv"
_ROW_HEADER = ("id", "split", "reason", "detail", "text", "origin")
_REVIEW_HEADER = ("word", "reading", "count", "confidence", "lang", "source", "example")


def write_row_lists(
    folder: Path,
    shards: Sequence[Shard],
    summary: Summary,
    ledger: AudioLedger | None = None,
    reviewed: Container[str] = (),
    on_flagged: Callable[[Outcome, list[Problem], str], None] = lambda row, flags, shard: None,
) -> None:
    """This second pass also finds the speaking-rate outliers, which need every clip's rate first.

    Rows whose IDs are in `reviewed` were judged by a person, and get no flags. `on_flagged` hears of the others.
    """
    header = (*_ROW_HEADER, "score") if summary.findings else _ROW_HEADER
    with csv_table(folder / SKIPPED, header) as skip, csv_table(folder / FLAGGED, header) as flag:
        for shard in shards:
            for row in shard.outcomes():
                score = ["" if row.score is None else row.score] if summary.findings else []
                if row.problem:
                    skip(row.id, row.split, *row.problem, row.text, row.origin, *score)
                    continue
                if row.id in reviewed:
                    continue
                if ledger and (doubt := ledger.doubt_about(row.origin)):
                    row.flags.append(doubt)
                if row.flags and len(summary.flagged_examples) < EXAMPLES:
                    summary.flagged_examples.append(row)
                # A row's length is only a hint at what a recognizer hears outright.
                odd_rate = summary.rates.check(row, shard.number) if row.score is None else None
                flags = [*row.flags, odd_rate] if odd_rate else row.flags
                if flags:
                    on_flagged(row, flags, shard.name(row.split))
                for problem in flags:
                    summary.flagged[problem.reason] += 1
                    flag(row.id, row.split, *problem, row.text, row.origin, *score)


def write_corrections(folder: Path, corrections: Corrections) -> None:
    """The dataset keeps its own copy, since the table that was given may lie in the folder that it replaces."""
    if corrections.by_id:
        with csv_table(folder / CORRECTIONS, Correction._fields) as write:
            for correction in corrections.by_id.values():
                write(*correction)


def write_review(folder: Path, summary: Summary) -> None:
    """It is a valid lexicon as it stands: a word with no reading, or with two, gets an empty one, which is ignored."""
    doubts = summary.doubts_by_weight()
    readings = defaultdict(set)
    for doubt, _ in doubts:
        readings[doubt.word.casefold()].add(doubt.reading)
    misheard = summary.findings.misheard if summary.findings else []
    for word in misheard:
        readings[word.word.casefold()].add(word.reading)
    header = (*_REVIEW_HEADER, "heard") if summary.findings else _REVIEW_HEADER
    with csv_table(folder / REVIEW, header) as write:
        for word in misheard:
            reading = word.reading if len(readings[word.word.casefold()]) == 1 else ""
            agreement = f"{1 - word.clips_heard / word.clips:.2f}"
            source = f"heard otherwise in {word.clips_heard} clips"
            write(word.word, reading, word.clips, agreement, word.lang, source, word.example, word.heard)
        listed = {(word.word, word.reading) for word in misheard}
        for doubt, tally in doubts:
            if (doubt.word, doubt.reading) in listed:
                continue
            is_settled = len(readings[doubt.word.casefold()]) == 1
            reading, source = (doubt.reading, doubt.source) if is_settled else ("", f"{doubt.source}: {doubt.reading}")
            cells = [doubt.word, reading, tally.count, f"{doubt.confidence:.2f}", tally.lang, source, tally.example]
            write(*cells, *[""] * (len(header) - len(cells)))


@contextmanager
def csv_table(path: Path, header: Sequence[str]) -> Iterator[Callable[..., object]]:
    # Without the byte-order mark, Excel would not read it as UTF-8.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        yield lambda *cells: writer.writerow(map(_inert, cells))


def _inert(cell: object) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    text = str(cell).replace("\0", "\ufffd")
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
