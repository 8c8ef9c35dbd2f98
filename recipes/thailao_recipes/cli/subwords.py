"""`thailao subwords`."""

import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from thailao.errors import ThaiLaoError
from thailao.tokens import Tokenizer
from thailao_recipes.cli import options
from thailao_recipes.cli.lines import input_lines, map_lines


def subwords(
    sources: Annotated[
        list[Path], typer.Argument(metavar="SOURCE", help="Text files, or prepared datasets (their train split).")
    ],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="Where to save the tokenizer.")],
    size: Annotated[int, typer.Option("--size", help="The most IDs to have, the fixed ones included.")] = 500,
    lang: options.Lang = None,
    tones: options.ToneTarget = "compact",
    punctuation: options.Punctuation = False,
    language_tags: options.LanguageTags = False,
    lexicon: options.LexiconFile = None,
    unreadable: options.Unreadable = "warn",
    latin: options.Latin = "read",
    encoding: options.Encoding = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Learn subwords over the tokens, and save them as a tokenizer.

    Example:
      thailao subwords thai-dataset/ lao.txt --size 500 --out subwords.json
      thailao encode --tokenizer subwords.json ສະບາຍດີ
    """
    from thailao.tokens.storage import file_of

    if file_of(out).exists() and not overwrite:
        raise ThaiLaoError(f"{file_of(out)} already exists: pass --overwrite to replace it.")
    tokenizer = Tokenizer(
        tones=tones,
        punctuation=punctuation,
        language_tags=language_tags,
        lang=lang,
        lexicon=lexicon or _lexicon_of_datasets(sources),
        unreadable=unreadable,
        latin=latin,
    )
    sequences = (
        _dataset_ids(source, tokenizer)
        if source.is_dir()
        else map_lines(tokenizer.encode, input_lines(None, source, encoding), jobs=1)
        for source in sources
    )
    trained = tokenizer.with_subwords(chain.from_iterable(sequences), size)
    if len(trained) < size:
        print(f"warning: The text is enough for only {len(trained)} of the {size} IDs.", file=sys.stderr)
    print(trained.save(out, overwrite=overwrite))


def _lexicon_of_datasets(sources: list[Path]) -> dict[str, str] | None:
    """The new tokenizer should read words as the datasets' labels do."""
    readings: dict[str, str] = {}
    for source in filter(Path.is_dir, sources):
        from thailao_recipes.data.prepared import PreparedDataset

        for word, reading in (PreparedDataset(source).lexicon or {}).items():
            if readings.setdefault(word, reading) != reading:
                raise ThaiLaoError(f"The datasets' lexicons read {word} in two ways: choose one with --lexicon.")
    return readings or None


def _dataset_ids(source: Path, tokenizer: Tokenizer) -> Iterator[list[int]]:
    from thailao_recipes.data.prepared import PreparedDataset

    for clip in PreparedDataset(source).iter_clips("train"):
        yield tokenizer.encode(clip.text, lang=clip.lang)
