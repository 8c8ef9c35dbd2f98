"""The run from start to finish: rows to shards, which can be resumed, and shards to a dataset, all at once."""

import errno
import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import thailao
from thailao.errors import ThaiLaoError
from thailao.files import atomic_directory
from thailao.parallel import core_count
from thailao_recipes.data.prepare.card import write_card, write_manifest
from thailao_recipes.data.prepare.checks import AudioLedger
from thailao_recipes.data.prepare.clips import ClipMaker
from thailao_recipes.data.prepare.corrections import Corrections
from thailao_recipes.data.prepare.doubtful import DoubtfulRows
from thailao_recipes.data.prepare.intake import Intake
from thailao_recipes.data.prepare.lists import write_corrections, write_review, write_row_lists
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.prepare.sharding import make_shards
from thailao_recipes.data.prepare.shards import Shard
from thailao_recipes.data.prepare.summary import Summary
from thailao_recipes.data.prepare.understanding import describe, describe_unused, open_sources
from thailao_recipes.data.prepare.workers import run_in_order
from thailao_recipes.data.prepare.workspace import check_output, share_file, workspace
from thailao_recipes.data.prepared import TEXT_SPLIT
from thailao_recipes.data.sources import Row, Source
from thailao_recipes.plural import counted

if TYPE_CHECKING:
    from thailao_recipes.alignment.recognition import StoredRecognizer
    from thailao_recipes.data.prepare.checking.stage import Checking
    from thailao_recipes.data.prepare.cluster import Cluster

_ROWS_SHOWN = 3  # of each part, in a dry run
_PARTS_SHOWN = 8
_SHORT_TEXT_SYLLABLES = 4


def prepare(
    sources: Sequence[str | Path],
    out: str | Path,
    options: PrepareOptions | None = None,
    *,
    jobs: int | None = None,
    overwrite: bool = False,
    progress: Callable[[Summary, int], None] = lambda summary, rows: None,
    announce: Callable[[Summary], None] = lambda summary: None,
    recognizer: "StoredRecognizer | None" = None,
    scheduler: str | None = None,
    corrections: Sequence[str | Path] = (),
) -> Summary:
    """Write one dataset from all the sources.

    `announce` hears how they were understood, before any work. `progress` hears of the totals and the rows done.
    A `recognizer` checks each row against its audio, and cuts long recordings. Each job loads its own copy, so there
    is then one unless more are asked for. With the address of a Dask `scheduler`, its workers take the place of jobs.
    `corrections` are tables that the report saved.
    """
    out = Path(out)
    options = options or PrepareOptions()
    check_output(out, sources, overwrite)
    if not recognizer and (options.flag_below, options.skip_below) != (None, None):
        raise ThaiLaoError("--flag-below and --skip-below need a recognizer's scores: give --recognizer MODEL.")
    corrected = Corrections(corrections)
    doubtful = DoubtfulRows()
    summary = Summary()
    try:
        with workspace(out) as work, _cluster(scheduler, work, sources, options, summary.warn) as cluster:
            workers = cluster or jobs or (1 if recognizer else core_count())
            opened = open_sources(sources, options, summary.warn, start_on_worker=cluster.start if cluster else None)
            intake = _start(opened, options, summary)
            announce(summary)
            intake.check_samples()
            rows = intake.rows()
            checking = None
            if recognizer:
                checking = _check(opened, work, options, recognizer, summary, workers, progress)
                rows = checking.apply(rows)
            if corrected.by_id:
                rows = corrected.apply(rows, options.annotations, summary.warn)
            shards = make_shards(doubtful.watch(rows), work, options, _settings(options), summary, workers, progress)
            summary.corrected = corrected.applied
            for source in opened:
                summary.unused += describe_unused(source, intake.ledger, summary.warn)
            if summary.kept:
                with atomic_directory(out, overwrite=overwrite) as folder:
                    _assemble(folder, shards, summary, options, intake.ledger, corrected, doubtful)
                    if checking:
                        checking.write_left_over(folder)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise ThaiLaoError(f"There is no room to write {out}: make room, and run the same command to resume.") from None
    if not summary.kept:
        raise ThaiLaoError(_why_nothing_is_kept(summary))
    return summary


def dry_run(
    sources: Sequence[str | Path],
    options: PrepareOptions | None = None,
    *,
    announce: Callable[[Summary], None] = lambda summary: None,
) -> tuple[Summary, list[Outcome]]:
    """How the sources would be read, and what would become of a few rows. It reads their start, and writes nothing."""
    options = options or PrepareOptions()
    summary = Summary()
    opened = open_sources(sources, options, summary.warn, preview=True)
    intake = _start(opened, options, summary)
    announce(summary)
    samples, ledger = intake.check_samples(keep=_ROWS_SHOWN)
    for source in opened:
        is_partial = source.context is not None and source.context.tree.is_partial
        summary.unused += describe_unused(source, None if is_partial else ledger, summary.warn)
        if is_partial:
            summary.warn(f"{source.name} is large, so only part of it was listed.")
    first_of_split: dict[tuple[str, str], list[Row]] = {}
    for rows in filter(None, samples):
        first_of_split.setdefault((rows[0].origin.partition("/")[0], rows[0].split), rows)
    shown = [row for rows in list(first_of_split.values())[:_PARTS_SHOWN] for row in rows]
    return summary, ClipMaker(options)(shown)


@contextmanager
def _cluster(
    scheduler: str | None,
    work: Path,
    sources: Sequence[str | Path],
    options: PrepareOptions,
    warn: Callable[[str], None],
) -> Iterator["Cluster | None"]:
    if scheduler is None:
        yield None
        return
    try:
        from thailao_recipes.data.prepare.cluster import connected
    except ModuleNotFoundError as error:
        raise ThaiLaoError(f"--scheduler needs {error.name}: install it with pip install 'thailao[cluster]'.") from None
    places = [Path(place).absolute() for place in (*sources, options.source.audio_dir) if place]
    with connected(scheduler, work) as cluster:
        cluster.check_workers([place for place in places if place.exists()], warn)
        yield cluster


def _start(sources: list[Source], options: PrepareOptions, summary: Summary) -> Intake:
    intake = Intake(sources, options, summary.warn)
    summary.sources = [(source.name, source.layout) for source in sources]
    summary.understood = [line for source in sources for line in describe(source)]
    summary.has_audio = intake.has_audio
    summary.is_cut = intake.is_cut
    summary.expected_rows = intake.expected_rows
    return intake


def _settings(options: PrepareOptions) -> str:
    """All that decides what becomes of a row, for telling whether earlier work can be resumed."""
    without_report = replace(options, report=True, tone_minutes=0)
    return json.dumps([thailao.__version__, options.tokenizer.to_dict(), repr(without_report)])


def _check(
    sources: list[Source],
    work: Path,
    options: PrepareOptions,
    recognizer: "StoredRecognizer",
    summary: Summary,
    workers: "int | Cluster",
    progress: Callable[[Summary, int], None],
) -> "Checking":
    from thailao_recipes.data.prepare.checking.stage import Checking

    if not summary.has_audio:
        raise ThaiLaoError("--recognizer checks texts against their audio, and these rows have none.")
    intake = Intake(sources, options, summary.warn)
    intake.check_samples()
    checking = Checking(work, options, recognizer, _settings(options))
    summary.findings = checking.findings
    summary.is_cut = summary.is_checking = True
    run = partial(run_in_order, jobs=workers) if isinstance(workers, int) else workers.run_in_order
    checking.check(intake.rows(), run, partial(progress, summary))
    summary.is_checking = False
    if summary.expected_rows:
        summary.expected_rows += checking.findings.clips - checking.findings.recordings
    return checking


def _assemble(
    folder: Path,
    shards: list[Shard],
    summary: Summary,
    options: PrepareOptions,
    ledger: AudioLedger,
    corrections: Corrections,
    doubtful: DoubtfulRows,
) -> None:
    (folder / "data").mkdir()
    files = defaultdict(list)
    for shard in shards:
        for split in shard.splits:
            files[split].append(shard.name(split))
            share_file(shard.file(split), folder / "data" / shard.name(split))
    write_row_lists(folder, shards, summary, ledger, corrections.kept, doubtful.add_flagged)
    write_corrections(folder, corrections)
    write_review(folder, summary)
    _warn_of_splits(summary)
    _warn_of_thin_texts(summary)
    options.tokenizer.save(folder)
    if options.report:
        from thailao_recipes.data.prepare.report import write_report

        write_report(folder, summary, options, doubtful, corrections)
    write_card(folder, summary, options)
    write_manifest(folder, summary, options, files)


def _warn_of_splits(summary: Summary) -> None:
    for split, rows, speakers in summary.overlaps():
        if rows:
            summary.warn(f"{rows:,} of {summary.total(split).rows:,} {split} texts also occur in training.")
        if speakers:
            listed = ", ".join(name[:24] for name in speakers[:5]) + (", …" if len(speakers) > 5 else "")
            count = len(summary.speakers(split))
            summary.warn(f"{len(speakers):,} of {count:,} {split} speakers also occur in training: {listed}.")
    if summary.splits == ["train"] and summary.kept >= 10:
        summary.warn("All rows are in train: --resplit makes validation and test splits.")
    if summary.has_audio and TEXT_SPLIT in summary.splits:
        summary.warn(f"Rows from text-only sources are in the split {TEXT_SPLIT}, so that all the others have audio.")


def _warn_of_thin_texts(summary: Summary) -> None:
    """Keywords and a misread column of names look alike, so this cannot stop the run."""
    syllables = sum(counts.total() for counts in summary.syllables.values())
    if not summary.has_audio or syllables > _SHORT_TEXT_SYLLABLES * summary.kept:
        return
    if 3 * (readings := summary.count_readings()) <= summary.kept:
        summary.warn(
            f"The {summary.kept:,} clips have only {counted(readings, 'short transcript')}: "
            "if those are names or classes, choose another --text-column."
        )


def _why_nothing_is_kept(summary: Summary) -> str:
    if not summary.skipped:
        return "The source has no rows, so nothing was written."
    first = summary.skipped_examples[0]
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in summary.skipped.most_common())
    detail = first.problem.detail if first.problem else ""
    advice = ""
    if "recording ends before" in detail:
        advice = " If the times are not in seconds, give --time-unit."
    elif "missing audio" in summary.skipped:
        advice = " If the audio is elsewhere, give --audio-dir; if another column names it, --audio-column."
    return f"No row could be kept ({reasons}), starting with {first.origin}: {detail}{advice}"
