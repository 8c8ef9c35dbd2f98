"""`thailao evaluate`."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from thailao.errors import ThaiLaoError
from thailao_recipes.cli import options
from thailao_recipes.cli.transcribe import Decoding, DecodingSettings, Texts


def evaluate(
    model: Annotated[
        str,
        typer.Argument(metavar="MODEL", help="A recognizer or a voice, also by hub name; or a file of transcripts."),
    ],
    dataset: Annotated[Path, typer.Argument(metavar="DATASET", help="A prepared dataset.")],
    split: Annotated[str, typer.Option("--split", help="The clips to score.")] = "test",
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Also write the errors, clip by clip.")
    ] = None,
    lang: Annotated[Literal["th", "lo"] | None, typer.Option("--lang", help="Score this language's clips.")] = None,
    decoding: Decoding = None,
    texts: Texts = None,
    settings: DecodingSettings = None,
    recognizer: Annotated[
        str | None, typer.Option("--recognizer", metavar="MODEL", help="For a voice: the recognizer that judges it.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")] = False,
    encoding: options.Encoding = None,
    overwrite: options.Overwrite = False,
    text_column: Annotated[
        str | None,
        typer.Option("--text-column", metavar="NAME", help="For a file: the column to score, by name or number."),
    ] = None,
) -> None:
    """Score a recognizer, a voice, or another system's transcripts.

    A file of transcripts has one clip on each line: its id, then its text in Thai or Lao script or
    romanized. It may be a table, JSON, JSON Lines, or Kaldi's format. The column that is scored is
    named, and a doubtful choice is refused.

    Examples:
      thailao evaluate models/lao data/lao --out scores
      thailao evaluate whisper-output.tsv data/lao
      thailao evaluate voices/lao data/lao --recognizer models/lao
    """
    from thailao_recipes.training.checkpoints import Checkpoint
    from thailao_recipes.training.model_files import locate_model
    from thailao_recipes.training.settings import FORMAT_VERSION
    from thailao_recipes.training.task import EvaluationRequest, task_named

    system = locate_model(model)
    judge = locate_model(recognizer) if recognizer else None
    if out and out.exists() and (not out.is_dir() or any(out.iterdir())):
        if not any((out / name).is_file() for name in ("scores.json", "evaluation.json")):
            raise ThaiLaoError(f"{out} holds other files: choose a new or empty folder for --out.")
        if not overwrite:
            raise ThaiLaoError(f"{out} already exists: choose another --out, or pass --overwrite.")
        if any(path.resolve().is_relative_to(out.resolve()) for path in (system, dataset, Path(), judge or system)):
            raise ThaiLaoError(f"Replacing {out} would delete an input or the current folder: choose another --out.")
    if text_column and not system.is_file():
        raise ThaiLaoError(f"--text-column is for a file of transcripts, and {model} is none.")
    task = task_named("asr" if system.is_file() else Checkpoint.open(system).config.task)
    request = EvaluationRequest(
        split,
        out,
        judge,
        lang,
        overwrite,
        decoding,
        tuple(texts or ()),
        tuple(settings or ()),
        encoding,
        text_column,
    )
    result = task.evaluate(system, dataset, request)
    summary = {"format_version": FORMAT_VERSION, **result.summary}
    print(json.dumps(summary, ensure_ascii=False) if as_json else result.text)
