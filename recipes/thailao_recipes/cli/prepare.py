"""`thailao prepare`."""

import re
import sys
import time
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from thailao.errors import ThaiLaoError
from thailao_recipes.cli import options
from thailao_recipes.plural import counted

if TYPE_CHECKING:
    from thailao_recipes.asr.sound_model import SavedSoundModel
    from thailao_recipes.data.prepare import Summary
    from thailao_recipes.data.prepare.checking.findings import Findings
    from thailao_recipes.data.prepare.outcome import Outcome

_SECONDS_BETWEEN_LOG_LINES = 10


def _column(content: str) -> object:
    return Option(metavar="NAME", help=f"The column with {content}, by name or number.  [default: recognized]")


def prepare(
    sources: Annotated[list[str], Argument(metavar="SOURCE", help="Folders, files, archives or hub datasets.")],
    out: Annotated[Path | None, Option(metavar="DIR", help="Where to write the dataset.")] = None,
    lang: options.Lang = None,
    lexicon: options.LexiconFile = None,
    tones: options.ToneTarget = "compact",
    punctuation: options.Punctuation = False,
    language_tags: options.LanguageTags = False,
    tokenizer: options.TokenizerFile = None,
    latin: Annotated[
        Literal["read", "skip"], Option(help="Guess and flag words in Latin letters, or skip their rows.")
    ] = "read",
    alternatives: Annotated[
        Literal["check", "keep", "skip"],
        Option(help='Texts such as "A / B": check keeps those whose audio has a pause for each slash.'),
    ] = "check",
    sampling_rate: Annotated[int, Option(metavar="HZ", help="The rate of the stored audio.")] = 16_000,
    max_duration: Annotated[float, Option(metavar="SECONDS", help="Skip longer clips.")] = 60.0,
    text_column: Annotated[str | None, _column("transcripts")] = None,
    audio_column: Annotated[str | None, _column("audio or its file names")] = None,
    speaker_column: Annotated[str | None, _column("speakers")] = None,
    id_column: Annotated[str | None, _column("IDs")] = None,
    lang_column: Annotated[str | None, _column("languages")] = None,
    split_column: Annotated[str | None, _column("splits")] = None,
    audio_dir: Annotated[Path | None, Option(metavar="DIR", help="Where the audio is, if not with the table.")] = None,
    text_only: Annotated[bool, Option("--text-only", help="Leave the audio out.")] = False,
    encoding: options.Encoding = None,
    delimiter: Annotated[str | None, Option(metavar="CHAR", help="A character, or tab.  [default: detected]")] = None,
    config: Annotated[str | None, Option(metavar="NAME", help="A Hugging Face dataset's configuration.")] = None,
    streaming: Annotated[bool, Option("--streaming", help="Read from the hub without downloading first.")] = False,
    split: Annotated[list[str] | None, Option(metavar="NAME", help="Read only this split; repeatable.")] = None,
    as_split: Annotated[str | None, Option(metavar="NAME", help="Put every row into this split.")] = None,
    resplit: Annotated[bool, Option("--resplit", help="Ignore the given splits, and make new ones.")] = False,
    split_by: Annotated[Literal["speaker", "text"], Option(help="What new splits keep apart.")] = "speaker",
    validation_share: Annotated[float, Option(metavar="SHARE", help="Of the rows, in new splits.")] = 0.1,
    test_share: Annotated[float, Option(metavar="SHARE", help="Of the rows, in new splits.")] = 0.1,
    seed: Annotated[int, Option(metavar="N", help="For new splits.")] = 0,
    jobs: options.Jobs = None,
    overwrite: options.Overwrite = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Show how each source would be read; write nothing.")] = False,
    annotations: Annotated[
        Literal["remove", "remove-all", "skip", "read"],
        Option(help="For [noise], emoji and the like. remove skips rows with <unk>; remove-all keeps those too."),
    ] = "remove",
    start_column: Annotated[str | None, _column("each clip's start in its recording")] = None,
    end_column: Annotated[str | None, _column("each clip's end")] = None,
    duration_column: Annotated[str | None, _column("each clip's length, in place of its end")] = None,
    time_unit: Annotated[
        str | None, Option(metavar="UNIT", help="s, ms, us, samples, or how many make a second.  [default: detected]")
    ] = None,
    tier: Annotated[
        list[str] | None, Option(metavar="NAME", help="The TextGrid or ELAN tier with the transcript; repeatable.")
    ] = None,
    split_map: Annotated[
        list[str] | None, Option(metavar="NAME=SPLIT", help="The split that a folder, file or cell means; repeatable.")
    ] = None,
    trust_layout: Annotated[
        bool, Option("--trust-layout", help="Go on though texts look like IDs or times, or share their audio.")
    ] = False,
    recognizer: Annotated[
        str | None, Option(metavar="MODEL", help="Check each text against its audio, and cut long recordings.")
    ] = None,
    flag_below: Annotated[
        float | None, Option(metavar="SCORE", help="Flag rows that score less, from 0 to 1.  [default: by the corpus]")
    ] = None,
    skip_below: Annotated[
        float | None, Option(metavar="SCORE", help="Skip rows that score less.  [default: by the corpus]")
    ] = None,
    corrections: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Rows to keep, edit or drop, as the report saves them; repeatable."),
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Work on this Dask cluster, such as tcp://HOST:8786.")
    ] = None,
    tone_minutes: Annotated[
        float, Option(metavar="N", help="How much speech the report measures tone boxes from; 0 is quickest.")
    ] = 15,
) -> None:
    """Turn speech corpora into a labelled Hugging Face dataset.

    It recognizes audio with tables, text files, subtitles, TextGrids or ELAN files, in folders or in zip and tar
    archives; Common Voice, FLEURS, GigaSpeech 2, Kaldi, Lhotse, LJSpeech, NeMo, WebDataset, Hugging Face datasets and
    text-only tables. It says how it read each source, and stops if that seems wrong. A bad row is skipped and listed
    with its reason. If a run is stopped, the same command resumes it.

    Example:
      thailao prepare recordings/ --dry-run
      thailao prepare recordings/ --out dataset/
      thailao prepare broadcasts/ --recognizer models/thai --out dataset/
      thailao prepare OWNER/DATASET --config lo --streaming --out from-the-hub/
    """
    from thailao.tokens import Tokenizer
    from thailao_recipes.data import prepare as preparing
    from thailao_recipes.data.sources import SourceOptions

    if out is None and not dry_run:
        raise ThaiLaoError("Say where to write the dataset with --out DIR, or give --dry-run.")
    if tokenizer and (tones != "compact" or punctuation or language_tags):
        raise ThaiLaoError("--tokenizer has its own settings: leave out --tones, --punctuation and --language-tags.")
    if scheduler and jobs:
        raise ThaiLaoError("--scheduler uses the cluster's workers: leave out --jobs.")
    if audio_dir and not audio_dir.is_dir():
        raise ThaiLaoError(f"--audio-dir {audio_dir} is not a folder.")
    chosen = Tokenizer(tones=tones, punctuation=punctuation, language_tags=language_tags, lexicon=lexicon)
    if tokenizer:
        saved = Tokenizer.load(tokenizer)
        chosen = Tokenizer.from_dict(saved.to_dict() | {"lexicon": {**saved.lexicon, **chosen.lexicon}})
    source = SourceOptions(
        text_column=text_column, audio_column=audio_column, speaker_column=speaker_column, id_column=id_column,
        lang_column=lang_column, split_column=split_column, audio_dir=audio_dir and audio_dir.absolute(),
        text_only=text_only, encoding=encoding, delimiter="\t" if delimiter in ("tab", r"\t") else delimiter,
        config=config, streaming=streaming, splits=tuple(split or ()), start_column=start_column,
        end_column=end_column, duration_column=duration_column, time_unit=time_unit, tiers=tuple(tier or ()),
        split_map=tuple(pair.rpartition("=")[::2] for pair in split_map or ()),
    )  # fmt: skip
    settings = preparing.PrepareOptions(
        source=source, tokenizer=chosen, lang=lang, latin=latin, alternatives=alternatives,
        sampling_rate=sampling_rate, max_duration=max_duration, resplit=resplit, as_split=as_split,
        split_by=split_by, validation_share=validation_share, test_share=test_share, seed=seed,
        annotations=annotations, trust_layout=trust_layout, flag_below=flag_below, skip_below=skip_below,
        tone_minutes=tone_minutes,
    )  # fmt: skip
    model = _open_recognizer(recognizer, jobs) if recognizer is not None else None
    if out is None or dry_run:
        summary, rows = preparing.dry_run(sources, settings, announce=_print_understood)
        _print_warnings(summary)
        _print_dry_run(summary, rows)
        if model:
            print("A dry run does not use the recognizer, so no row was checked and no long recording was cut.")
        return
    progress = _Progress()
    try:
        summary = preparing.prepare(
            sources, out, settings, jobs=jobs, overwrite=overwrite, progress=progress.show, announce=_print_understood,
            recognizer=model, scheduler=scheduler, corrections=corrections or (),
        )  # fmt: skip
    except KeyboardInterrupt:
        print("\nStopped. The same command resumes.", file=sys.stderr)
        raise
    finally:
        progress.clear()
    _print_warnings(summary)
    _print_summary(summary, out)


def _open_recognizer(model: str, jobs: int | None) -> "SavedSoundModel":
    from thailao.parallel import core_count

    try:
        from thailao_recipes.asr.sound_model import SavedSoundModel
    except ModuleNotFoundError as error:
        raise ThaiLaoError(f"--recognizer needs {error.name}: install it with pip install 'thailao[train]'.") from None
    return SavedSoundModel(model, threads=max(core_count() // jobs, 1) if jobs and jobs > 1 else None)


class _Progress:
    """One line that is rewritten on a terminal, and a line now and then in a log."""

    def __init__(self) -> None:
        self._is_terminal = sys.stderr.isatty()
        self._started = self._next = time.monotonic()

    def show(self, summary: "Summary", rows: int) -> None:
        if (now := time.monotonic()) >= self._next:
            share = f" ({min(1, rows / summary.expected_rows):.0%})" if summary.expected_rows else ""
            line = f"Preparing: {rows:,} rows{share}, {summary.skipped.total():,} skipped"
            if summary.is_checking:
                line = f"Checking against the audio: {rows:,} rows{share}"
            line = f"{line}, {now - self._started:.0f} s".ljust(60 * self._is_terminal)
            print(line, end="\r" if self._is_terminal else "\n", file=sys.stderr, flush=True)
            self._next = now + (0.1 if self._is_terminal else _SECONDS_BETWEEN_LOG_LINES)

    def clear(self) -> None:
        if self._is_terminal:
            print(" " * 60, end="\r", file=sys.stderr)


def _printable(text: str) -> str:
    """A corpus's names and texts must not steer the terminal."""
    return re.sub("[\x00-\x1f\x7f-\x9f]", "?", text)


def _print_warnings(summary: "Summary") -> None:
    for warning in summary.warnings:
        warnings.warn(_printable(warning), stacklevel=1)


def _print_understood(summary: "Summary") -> None:
    print(*map(_printable, summary.understood), sep="\n", flush=True)


def _print_dry_run(summary: "Summary", rows: list["Outcome"]) -> None:
    for line in summary.unused:
        print(_printable(line))
    print("Sample rows:" if rows else "No rows were found.")
    for row in rows:
        facts = [f"ID {row.id}", f"split {row.split or 'to be chosen'}"]
        if row.speaker:
            facts.append(f"speaker {row.speaker[:24]}")
        if row.duration:
            facts.append(
                f"{row.duration:.2f} s" + (f" from {row.start:.2f} s of {row.recording}" if row.recording else "")
            )
        print(_printable(f"  {row.origin}: {', '.join(facts)}"))
        print(_printable(f"    {' '.join(row.text.split())[:100]}"))
        print(_printable(f"    {': '.join(row.problem)}" if row.problem else f"    {row.romanized[:100]}"))
    size = f"About {counted(summary.expected_rows, 'row')}. " if summary.expected_rows else ""
    print(f"{size}Nothing was written.")


def _print_summary(summary: "Summary", out: Path) -> None:
    from thailao_recipes.data.prepare.summary import duration_text

    total = summary.kept + summary.skipped.total()
    for line in summary.unused:
        print(_printable(line))
    if summary.resumed:
        print(f"Resumed: {summary.resumed:,} rows were already done.")
    elif summary.findings and summary.findings.resumed:
        print(f"Resumed: {summary.findings.resumed:,} rows were already checked.")
    print(f"Kept {summary.kept:,} of {counted(total, 'row')} ({summary.kept * 1000 // total / 10}%) in {out}")
    for name in summary.splits:
        tally = summary.total(name)
        speakers = len(summary.speakers(name))
        audio = f" {duration_text(tally.seconds):>10}" if tally.seconds else ""
        voices = f"  {counted(speakers, 'speaker')}" if speakers else ""
        print(f"  {name:<11}{counted(tally.rows, 'row'):>14}{audio}{voices}")
    for verb, reasons, file in (("Skipped", summary.skipped, "skipped"), ("Flagged", summary.flagged, "flagged")):
        if reasons:
            listed = ", ".join(f"{reason} {count:,}" for reason, count in reasons.most_common())
            print(f"{verb}: {listed}. See {out / file}.csv")
    if summary.corrected:
        print(f"Corrected: {counted(summary.corrected, 'row')}. See {out / 'corrections.csv'}")
    if summary.findings:
        _print_findings(summary.findings, out)
    if summary.annotations:
        kinds = ", ".join(f"{kind} {count:,}" for kind, count in summary.annotations.most_common())
        print(f"Rows with annotations: {kinds}. See --annotations")
    print(f"Report: {out / 'report.html'}")


def _print_findings(findings: "Findings", out: Path) -> None:
    from thailao_recipes.data.prepare.summary import duration_text

    for lang, (flag_below, skip_below) in findings.thresholds.items():
        print(f"Scores{f' ({lang})' * bool(lang)}: flagged below {flag_below:g}, skipped below {skip_below:g}")
    if findings.misheard:
        print(f"Heard otherwise across clips: {counted(len(findings.misheard), 'word')}. See {out / 'review.csv'}")
    if findings.retimed:
        print(f"Times put right: {counted(findings.retimed, 'row')}")
    if findings.recordings:
        recordings = f"{counted(findings.recordings, 'recording')} ({duration_text(findings.recording_seconds)})"
        print(f"Cut {recordings} into {counted(findings.clips, 'clip')}. Left over:")
        print(f"  {counted(findings.left_over_texts, 'passage')} of text. See {out / 'left_over_text.csv'}")
        print(f"  {duration_text(findings.left_over_seconds)} of audio. See {out / 'left_over_audio.csv'}")
