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
    from thailao_recipes.data.prepare import Summary

_SECONDS_BETWEEN_LOG_LINES = 10


def _column(content: str) -> object:
    return Option(metavar="NAME", help=f"The column with {content}, by name or number.  [default: recognized]")


def prepare(
    sources: Annotated[list[str], Argument(metavar="SOURCE", help="Folders, tables or Hugging Face datasets.")],
    out: Annotated[Path, Option(metavar="DIR", help="Where to write the dataset.")],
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
) -> None:
    """Turn speech corpora into a labelled Hugging Face dataset.

    It recognizes audio folders with a table or with a text file for each clip, Common Voice, FLEURS, Kaldi, LJSpeech,
    NeMo, Hugging Face datasets and text-only tables. A bad row is skipped and listed with its reason. If a run is
    stopped, the same command resumes it.

    Example:
      thailao prepare recordings/ --out dataset/
      thailao prepare OWNER/DATASET --config lo --streaming --out from-the-hub/
    """
    from thailao.tokens import Tokenizer
    from thailao_recipes.data import prepare as preparing
    from thailao_recipes.data.sources import SourceOptions

    if tokenizer and (tones != "compact" or punctuation or language_tags):
        raise ThaiLaoError("--tokenizer has its own settings: leave out --tones, --punctuation and --language-tags.")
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
        config=config, streaming=streaming, splits=tuple(split or ()),
    )  # fmt: skip
    settings = preparing.PrepareOptions(
        source=source, tokenizer=chosen, lang=lang, latin=latin, alternatives=alternatives,
        sampling_rate=sampling_rate, max_duration=max_duration, resplit=resplit, as_split=as_split,
        split_by=split_by, validation_share=validation_share, test_share=test_share, seed=seed,
    )  # fmt: skip
    progress = _Progress()
    try:
        summary = preparing.prepare(sources, out, settings, jobs=jobs, overwrite=overwrite, progress=progress.show)
    except KeyboardInterrupt:
        print("\nStopped. The same command resumes.", file=sys.stderr)
        raise
    finally:
        progress.clear()
    for warning in summary.warnings:
        warnings.warn(re.sub("[\x00-\x1f\x7f-\x9f]", "?", warning), stacklevel=1)
    _print_summary(summary, out)


class _Progress:
    """One line that is rewritten on a terminal, and a line now and then in a log."""

    def __init__(self) -> None:
        self._is_terminal = sys.stderr.isatty()
        self._started = self._next = time.monotonic()

    def show(self, summary: "Summary", rows: int) -> None:
        if (now := time.monotonic()) >= self._next:
            share = f" ({min(1, rows / summary.expected_rows):.0%})" if summary.expected_rows else ""
            line = f"Preparing: {rows:,} rows{share}, {summary.skipped.total():,} skipped, {now - self._started:.0f} s"
            print(line, end="\r" if self._is_terminal else "\n", file=sys.stderr, flush=True)
            self._next = now + (0.1 if self._is_terminal else _SECONDS_BETWEEN_LOG_LINES)

    def clear(self) -> None:
        if self._is_terminal:
            print(" " * 60, end="\r", file=sys.stderr)


def _print_summary(summary: "Summary", out: Path) -> None:
    from thailao_recipes.data.prepare.summary import duration_text

    total = summary.kept + summary.skipped.total()
    print(f"Read {', '.join(f'{name} ({layout})' for name, layout in summary.sources)}.")
    if summary.resumed:
        print(f"Resumed: {summary.resumed:,} rows were already done.")
    print(f"Kept {summary.kept:,} of {counted(total, 'row')} ({summary.kept * 1000 // total / 10}%) in {out}")
    for name in summary.splits:
        tally, speakers = summary.total(name), len(summary.speakers(name))
        audio = f" {duration_text(tally.seconds):>10}" if tally.seconds else ""
        voices = f"  {counted(speakers, 'speaker')}" if speakers else ""
        print(f"  {name:<11}{counted(tally.rows, 'row'):>14}{audio}{voices}")
    for verb, reasons, file in (("Skipped", summary.skipped, "skipped"), ("Flagged", summary.flagged, "flagged")):
        if reasons:
            listed = ", ".join(f"{reason} {count:,}" for reason, count in reasons.most_common())
            print(f"{verb}: {listed}. See {out / file}.csv")
    print(f"Report: {out / 'report.html'}")
