"""Options that several commands share. Each command gives the default, as in `lang: Lang = None`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

Lang = Annotated[
    Literal["th", "lo"] | None,
    typer.Option("--lang", help="The language of text with neither script, such as digits or romanized input."),
]
LexiconFile = Annotated[
    Path | None,
    typer.Option("--lexicon", metavar="FILE", help="A table with the columns word and reading; it overrides ours."),
]
Unreadable = Annotated[
    Literal["warn", "error", "ignore"], typer.Option("--unreadable", help="What to do about text that has no reading.")
]
Latin = Annotated[
    Literal["read", "keep", "drop", "error"], typer.Option("--latin", help="What to do with words in Latin letters.")
]
ToneTarget = Annotated[
    Literal["compact", "language", "pitch", "none"],
    typer.Option("--tones", help="Tone tokens: shared digits, each language's own, shared by contour, or none."),
]
Punctuation = Annotated[bool, typer.Option("--punctuation", help="Keep pauses and sentence marks, for TTS.")]
LanguageTags = Annotated[bool, typer.Option("--language-tags", help="Mark the language with <th> and <lo> tokens.")]
TokenizerFile = Annotated[
    str | None,
    typer.Option("--tokenizer", metavar="PATH", help="A saved tokenizer, a folder that holds one, or a hub name."),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the output if it exists.")]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs", min=1, max=1024, metavar="N", help="Processes to use; by default all cores for a large input."
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help="The input's encoding.  [default: UTF-8, UTF-16 or cp874, detected]"
    ),
]
Text = Annotated[list[str] | None, typer.Argument(metavar="TEXT", help="With no TEXT or --file: standard input.")]
InputFile = Annotated[Path | None, typer.Option("--file", metavar="FILE", help="Read this file, line by line.")]
Json = Annotated[bool, typer.Option("--json", help="Write one JSON object for each line.")]
