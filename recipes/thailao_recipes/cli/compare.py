"""`thailao compare`."""

import json
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from thailao.errors import ThaiLaoError
from thailao_recipes.cli import options
from thailao_recipes.cli.lines import input_lines


def compare(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE", help="Thai and Lao text, best of the same content. Default: a built-in sample."),
    ] = None,
    cognates: Annotated[
        Path | None,
        typer.Option("--cognates", metavar="FILE", help="Your own pairs: a table with columns thai and lao."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE.html", help="Also write a page with plots.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")] = False,
    lexicon: options.LexiconFile = None,
    encoding: options.Encoding = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Compare the notations on Thai and Lao text.

    It measures what each one keeps, and how alike it makes the two languages.

    Example:
      thailao compare thai.txt lao.txt --out comparison.html
    """
    from thailao_recipes.compare import compare as measure
    from thailao_recipes.compare.tables import as_markdown

    if out and out.exists() and not overwrite:
        raise ThaiLaoError(f"{out} already exists: pass --overwrite to replace it.")
    lines = chain.from_iterable(input_lines(None, file, encoding) for file in files) if files else None
    comparison = measure(lines, cognates=cognates, lexicon=lexicon)
    if out:
        from thailao_recipes.compare.page import comparison_page

        comparison_page(comparison).write(out, overwrite=overwrite)
    print(json.dumps(asdict(comparison), indent=1) if as_json else "\n".join(as_markdown(comparison)))
