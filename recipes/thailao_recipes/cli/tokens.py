"""`thailao encode`, `decode` and `vocab`."""

import json
import re
import warnings
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from thailao.errors import ThaiLaoError
from thailao.tokens import Tokenizer, vocabulary
from thailao_recipes.cli import options
from thailao_recipes.cli.lines import run_lines


def encode(
    text: options.Text = None,
    file: options.InputFile = None,
    lang: options.Lang = None,
    tones: options.ToneTarget = "compact",
    punctuation: options.Punctuation = False,
    language_tags: options.LanguageTags = False,
    tokenizer: options.TokenizerFile = None,
    names: Annotated[bool, typer.Option("--names", help="Write the tokens' names in place of their IDs.")] = False,
    as_json: options.Json = False,
    lexicon: options.LexiconFile = None,
    unreadable: options.Unreadable = "warn",
    latin: options.Latin = "read",
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
) -> None:
    """Turn Thai, Lao or romanized text into token IDs.

    Example:
      thailao encode ສະບາຍດີ
      thailao encode --file transcripts.txt --tones language > ids.txt
    """
    chosen = choose_tokenizer(
        tokenizer,
        tones=tones,
        punctuation=punctuation,
        language_tags=language_tags,
        lexicon=lexicon,
        unreadable=unreadable,
        latin=latin,
    )
    run_lines(partial(_encode_line, chosen, chosen.tokens, lang, names, as_json), text, file, encoding, jobs)


def decode(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="IDS", help="With no IDS or --file: standard input.")
    ] = None,
    file: options.InputFile = None,
    lang: options.Lang = None,
    tones: options.ToneTarget = "compact",
    tokenizer: options.TokenizerFile = None,
    ctc: Annotated[bool, typer.Option("--ctc", help="The IDs are one for each frame: merge repeats first.")] = False,
    as_json: options.Json = False,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
) -> None:
    """Turn token IDs back into romanized text.

    A line holds IDs between spaces or commas, a JSON list of them, or what `encode --json` wrote.

    Example:
      thailao decode 27 69 86
      thailao encode ສະບາຍດີ | thailao decode
    """
    chosen = choose_tokenizer(tokenizer, tones=tones)
    run_lines(partial(_decode_line, chosen, lang, ctc, as_json), ids, file, encoding, jobs)


def vocab(tokenizer: options.TokenizerFile = None, as_json: options.Json = False) -> None:
    """List the tokens.

    Each line has an ID, a name, a role, the languages and a meaning, between tabs.

    Example:
      thailao vocab | grep coda
    """
    for token_id, name in enumerate(choose_tokenizer(tokenizer).tokens):
        fixed = vocabulary.TOKENS[token_id] if token_id < len(vocabulary.TOKENS) else None
        role, languages, description = (
            (fixed.role, fixed.languages, fixed.description) if fixed else ("subword", (), "")
        )
        if as_json:
            row = {"id": token_id, "name": name, "role": role, "languages": languages, "description": description}
            print(json.dumps(row, ensure_ascii=False))
        else:
            print(token_id, name, role, ",".join(languages), description, sep="\t")


def choose_tokenizer(saved: str | Path | None, **settings: Any) -> Tokenizer:
    """The saved tokenizer, or else one with these settings. A flag may not contradict a saved one."""
    asked = Tokenizer(**settings)
    if saved is None:
        return asked
    tokenizer = Tokenizer.load(saved)
    default = Tokenizer()
    for name in settings:
        if getattr(asked, name) not in (getattr(default, name), getattr(tokenizer, name)):
            raise ThaiLaoError(
                f"--{name.replace('_', '-')} differs from what {saved} was saved with: leave one of them out."
            )
    return tokenizer


def _encode_line(tokenizer: Tokenizer, tokens: list[str], lang: Any, names: bool, as_json: bool, line: str) -> str:
    ids = tokenizer.encode(line, lang=lang)
    if as_json:
        return json.dumps(
            {"text": line, "input_ids": ids, "tokens": [tokens[token_id] for token_id in ids]}, ensure_ascii=False
        )
    return " ".join(map(tokens.__getitem__ if names else str, ids))


def _decode_line(tokenizer: Tokenizer, lang: Any, ctc: bool, as_json: bool, line: str) -> str:
    ids = _ids_in(line)
    decoded = tokenizer.decode_words(ids, lang=lang, ctc=ctc)
    if decoded.strays:
        warnings.warn(f"Left out {decoded.strays} of the tokens, which fit no syllable.", stacklevel=1)
    return json.dumps({"input_ids": ids, "romanized": str(decoded)}) if as_json else str(decoded)


def _ids_in(line: str) -> list[int]:
    if line.lstrip().startswith("{"):
        try:
            line = json.dumps(json.loads(line)["input_ids"])
        except (ValueError, KeyError, RecursionError):
            raise ThaiLaoError("A JSON object must be valid and have input_ids.") from None
    fields = line.strip().removeprefix("[").removesuffix("]").replace(",", " ").split()
    for field in fields:
        if not re.fullmatch(r"-?[0-9]{1,18}", field):
            raise ThaiLaoError(f"{field[:50]!r} is not a token ID, which is a whole number.")
    return list(map(int, fields))
