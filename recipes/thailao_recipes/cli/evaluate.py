"""`thailao evaluate`."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from thailao.errors import ThaiLaoError, check_choice
from thailao_recipes.cli import options
from thailao_recipes.cli.transcribe import Decoding, DecodingSettings, Texts

if TYPE_CHECKING:
    from thailao_recipes.training.task import Evaluation


def evaluate(
    model: Annotated[
        str,
        typer.Argument(
            metavar="MODEL",
            help="A recognizer (ours or Hugging Face's) or a voice, also by hub name; a file of transcripts; "
            "or a listening test's folder.",
        ),
    ],
    dataset: Annotated[
        Path, typer.Argument(metavar="DATASET", help="A prepared dataset; for a listening test, answers.")
    ],
    split: Annotated[str, typer.Option("--split", help="The clips to score.")] = "test",
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Also write the errors, clip by clip.")
    ] = None,
    lang: Annotated[Literal["th", "lo"] | None, typer.Option("--lang", help="Score this language's clips.")] = None,
    decoding: Decoding = None,
    texts: Texts = None,
    settings: DecodingSettings = None,
    recognizer: Annotated[
        list[str] | None,
        typer.Option("--recognizer", metavar="MODEL", help="For a voice: a judge, ours or Hugging Face's. Repeatable."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")] = False,
    encoding: options.Encoding = None,
    overwrite: options.Overwrite = False,
    text_column: Annotated[
        str | None,
        typer.Option("--text-column", metavar="NAME", help="For a file: the column to score, by name or number."),
    ] = None,
    every: Annotated[int, typer.Option("--every", min=1, metavar="N", help="Take every N-th clip or sentence.")] = 1,
    sentences: Annotated[
        Path | None,
        typer.Option("--sentences", metavar="FILE", help="For a voice: say this file's lines in place of the split's."),
    ] = None,
    hear: Annotated[
        list[str] | None,
        typer.Option(
            "--hear", metavar="KIND", help="For a voice: judge only this audio: synthesis, recording or vocoded."
        ),
    ] = None,
    no_held_out: Annotated[
        bool, typer.Option("--no-held-out", help="For a voice: skip the measures on its own speakers' recordings.")
    ] = False,
    speaker: Annotated[
        str | None, typer.Option("--speaker", metavar="NAME", help="For a voice: who says the sentences.")
    ] = None,
    tones_of: Annotated[
        str | None, typer.Option("--tones-of", metavar="NAME|scheme", help="For a voice: whose tones it uses.")
    ] = None,
    vocoder: Annotated[
        str | None,
        typer.Option("--vocoder", metavar="MODEL|world", help="For a voice: its vocoder, also for vocoded recordings."),
    ] = None,
    answers: Annotated[
        list[Path] | None, typer.Argument(metavar="[ANSWERS]...", help="More files or folders of listeners' answers.")
    ] = None,
) -> None:
    """Score a recognizer, a voice, transcripts or a listening test.

    A file of transcripts has one clip on each line: its id, then its text in Thai or Lao script or
    romanized. It may be a table, JSON, JSON Lines, or Kaldi's format. The column that is scored is
    named, and a doubtful choice is refused.

    Examples:
      thailao evaluate models/lao data/lao --out scores
      thailao evaluate whisper-output.tsv data/lao
      thailao evaluate openai/whisper-small data/thai
      thailao evaluate voices/thai data/thai --recognizer models/thai --recognizer openai/whisper-small
      thailao evaluate listening answers/*.json
    """
    from thailao_recipes.asr.pretrained_recognizer import is_pretrained
    from thailao_recipes.listening.key import KEY
    from thailao_recipes.training.checkpoints import Checkpoint
    from thailao_recipes.training.model_files import locate_model
    from thailao_recipes.training.task import EvaluationRequest, task_named

    system = locate_model(model)
    judges = [recognizer] if isinstance(recognizer, str) else recognizer or []
    if out:
        _check_out(out, overwrite, [system, dataset, *(answers or ()), *judges, *filter(None, [sentences, vocoder])])
    if text_column and not system.is_file():
        raise ThaiLaoError(f"--text-column is for a file of transcripts, and {model} is none.")
    for kind in hear or ():
        check_choice("--hear", kind, ("synthesis", "recording", "vocoded"))
    for_a_voice = {
        "--recognizer": judges,
        "--sentences": sentences,
        "--hear": hear,
        "--no-held-out": no_held_out,
        "--speaker": speaker,
        "--tones-of": tones_of,
        "--vocoder": vocoder,
    }
    key = system if system.name == KEY else system / KEY
    if key.is_file():
        from thailao_recipes.listening.report import evaluate_answers

        for_a_model = {"--split": split != "test", "--lang": lang, "--every": every > 1, "--decoding": decoding}
        if flag := _first_given(for_a_voice | for_a_model | {"--text": texts, "--set": settings}):
            raise ThaiLaoError(f"{flag} does not apply to the answers of a listening test.")
        _print(evaluate_answers(key, [dataset, *(answers or ())], out, overwrite, encoding), as_json)
        return
    if answers or (system.is_file() and system.suffix == ".html"):
        raise ThaiLaoError(f"Give one dataset, or for listeners' answers the folder with their test's {KEY} first.")
    pretrained = model if system.is_dir() and is_pretrained(model) else None
    task = "asr" if pretrained or system.is_file() else Checkpoint.open(system).config.task
    if task == "asr" and (flag := _first_given(for_a_voice)):
        raise ThaiLaoError(f"{flag} is for scoring a voice, and this is a recognizer already.")
    request = EvaluationRequest(
        split=split,
        out=out,
        lang=lang,
        overwrite=overwrite,
        decoding=decoding,
        texts=tuple(texts or ()),
        settings=tuple(settings or ()),
        encoding=encoding,
        text_column=text_column,
        every=every,
        pretrained=pretrained,
        recognizers=tuple(judges),
        sentences=sentences,
        hear=tuple(hear or ()),
        held_out=not no_held_out,
        speaker=speaker,
        tones_of=tones_of,
        vocoder=vocoder,
    )
    _print(task_named(task).evaluate(system, dataset, request), as_json)


def _first_given(flags: Mapping[str, object]) -> str | None:
    return next((flag for flag, value in flags.items() if value), None)


def _print(result: "Evaluation", as_json: bool) -> None:
    from thailao_recipes.training.settings import FORMAT_VERSION

    summary = {"format_version": FORMAT_VERSION, **result.summary}
    print(json.dumps(summary, ensure_ascii=False) if as_json else result.text)


def _check_out(out: Path, overwrite: bool, inputs: Sequence[Path | str]) -> None:
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return
    if not any((out / name).is_file() for name in ("scores.json", "evaluation.json")):
        raise ThaiLaoError(f"{out} holds other files: choose a new or empty folder for --out.")
    if not overwrite:
        raise ThaiLaoError(f"{out} already exists: choose another --out, or pass --overwrite.")
    if any(Path(path).expanduser().resolve().is_relative_to(out.resolve()) for path in (*inputs, ".")):
        raise ThaiLaoError(f"Replacing {out} would delete an input or the current folder: choose another --out.")
