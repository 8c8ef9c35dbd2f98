"""`thailao transcribe`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from thailao.errors import ThaiLaoError
from thailao_recipes.cli import options

if TYPE_CHECKING:
    from thailao_recipes.asr import Transcript

Format = Literal["text", "json", "srt", "textgrid"]
_SUFFIXES = {"text": ".txt", "json": ".json", "srt": ".srt", "textgrid": ".TextGrid"}

Decoding = Annotated[
    Literal["greedy", "beam"] | None,
    typer.Option("--decoding", help="Greedy, or beam search with a language model.  [default: the model's]"),
]
Texts = Annotated[
    list[Path] | None,
    typer.Option("--text", metavar="FILE", help="Plain text for the language model; may be repeated."),
]
DecodingSettings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="A decoding setting, such as beam=50.")
]


def transcribe(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="A folder that thailao train wrote, or a hub name.")],
    audio: Annotated[list[Path], typer.Argument(metavar="AUDIO", help="Recordings in any format, of any length.")],
    script: Annotated[bool, typer.Option("--script", help="Write Thai or Lao script, not the romanization.")] = False,
    lang: Annotated[
        Literal["th", "lo"] | None, typer.Option("--lang", help="What is spoken.  [default: the model's]")
    ] = None,
    form: Annotated[Format | None, typer.Option("--format", help="[default: text, or textgrid with --align]")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Short for --format json: times and confidence.")] = False,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write one file for each recording.")] = None,
    align: Annotated[
        Path | None, typer.Option("--align", metavar="FILE", help="Time this known transcript of the one recording.")
    ] = None,
    one_speaker: Annotated[bool, typer.Option("--one-speaker", help="Judge pitch against all the recordings.")] = False,
    decoding: Decoding = None,
    texts: Texts = None,
    settings: DecodingSettings = None,
    encoding: options.Encoding = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Write down what recordings say, one line for each.

    A recording that cannot be read gets an empty line and a message, and the exit status is then 1.

    Examples:
      thailao transcribe models/lao hello.mp3 thanks.m4a --script
      thailao transcribe models/lao interview.wav --script --format srt > interview.srt
      thailao transcribe models/lao story.wav --align story.txt > story.TextGrid
    """
    if as_json and form not in (None, "json"):
        raise ThaiLaoError(f"--json and --format {form} ask for different things.")
    chosen: Format = "json" if as_json else form or ("textgrid" if align else "text")
    if align and len(audio) > 1:
        raise ThaiLaoError("--align takes one recording.")
    if chosen in ("srt", "textgrid") and len(audio) > 1 and not out:
        raise ThaiLaoError(f"Each recording needs its own {chosen} file: give a folder with --out.")
    targets = _targets(audio, out, _SUFFIXES[chosen], overwrite) if out else {}

    from thailao.files import atomic_write
    from thailao.text.files import read_text
    from thailao_recipes.asr import Recognizer
    from thailao_recipes.audio.io import AudioError

    known = read_text(align, encoding) if align else None
    recognizer = Recognizer(model, texts=texts or (), settings=settings or ())
    together = iter(
        recognizer.transcribe_many(audio, lang=lang, decoding=decoding, script=script) if one_speaker else ()
    )
    has_failed = False
    for path in audio:
        try:
            if known is not None:
                transcript = recognizer.align(path, known, lang=lang)
                for text in transcript.unsaid:
                    print(f"warning: This is not heard, and has no times: {' '.join(text.split())}", file=sys.stderr)
            else:
                transcript = next(together, None) or recognizer.transcribe(
                    path, lang=lang, decoding=decoding, script=script
                )
        except AudioError as error:
            if len(audio) == 1:
                raise
            has_failed = True
            print(f"error: {error}", file=sys.stderr)
            if not out:
                print(json.dumps({"file": str(path), "error": str(error)}) if chosen == "json" else "", flush=True)
            continue
        if out:
            with atomic_write(targets[path], overwrite=overwrite) as temporary:
                temporary.write_text(_written(transcript, chosen, path), encoding="utf-8")
        else:
            print(_written(transcript, chosen, path), end="", flush=True)
    if has_failed:
        raise typer.Exit(1)


def _targets(audio: list[Path], out: Path, suffix: str, overwrite: bool) -> dict[Path, Path]:
    sources: dict[Path, Path] = {}
    for path in audio:
        target = out / f"{path.stem}{suffix}"
        if target in sources:
            raise ThaiLaoError(f"{sources[target]} and {path} would both be written to {target}: rename one.")
        if target.exists() and not overwrite:
            raise ThaiLaoError(f"{target} already exists: pass --overwrite to replace it.")
        sources[target] = path
    return {path: target for target, path in sources.items()}


def _written(transcript: "Transcript", form: Format, path: Path) -> str:
    if form == "json":
        return json.dumps({"file": str(path), **transcript.to_dict()}, ensure_ascii=False) + "\n"
    if form == "srt":
        return transcript.to_srt()
    if form == "textgrid":
        return transcript.to_textgrid()
    return f"{transcript.text}\n"
