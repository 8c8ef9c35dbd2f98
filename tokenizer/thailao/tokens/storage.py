"""The tokenizer's file: plain JSON with a format version."""

import json
import os
from pathlib import Path
from typing import Any

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao.hub import locate
from thailao.text.files import read_text
from thailao.tokens.vocabulary import TOKENS
from thailao.version import VERSION

FILE_NAME = "thailao_tokenizer.json"
FORMAT = "thailao-tokenizer"
FORMAT_VERSION = 1
MAX_BYTES = 256 << 20

_OPTIONAL_TEXT = (str, type(None))
_SETTING_TYPES: dict[str, type | tuple[type, ...]] = {
    "tones": str,
    "punctuation": bool,
    "language_tags": bool,
    "lang": _OPTIONAL_TEXT,
    "unreadable": str,
    "latin": str,
    "lexicon": dict,
    "subwords": _OPTIONAL_TEXT,
}


def stamp(settings: dict[str, Any]) -> dict[str, Any]:
    """Add what a reader needs to trust the settings. The token names let other tools use the IDs."""
    header = {"format": FORMAT, "format_version": FORMAT_VERSION, "thailao_version": VERSION}
    return header | settings | {"tokens": [token.name for token in TOKENS]}


def settings_of(state: object, origin: str) -> dict[str, Any]:
    if not isinstance(state, dict) or state.get("format") != FORMAT or not isinstance(state.get("format_version"), int):
        raise ThaiLaoError(f"{origin} is not a thailao tokenizer.")
    if state["format_version"] > FORMAT_VERSION:
        raise ThaiLaoError(f"{origin} has format version {state['format_version']}, which needs a newer thailao.")
    for name, types in _SETTING_TYPES.items():
        if name not in state or not isinstance(state[name], types):
            raise ThaiLaoError(f"{origin} is damaged: its {name!r} is missing or of the wrong type.")
    if not all(isinstance(reading, str) for reading in state["lexicon"].values()):
        raise ThaiLaoError(f"{origin} is damaged: a reading in its lexicon is not text.")
    if state.get("tokens") != [token.name for token in TOKENS]:
        raise ThaiLaoError(f"{origin} lists other tokens than the fixed vocabulary, so its IDs cannot be trusted.")
    return {name: state[name] for name in _SETTING_TYPES}


def file_of(path: str | os.PathLike[str]) -> Path:
    path = Path(path)
    return path / FILE_NAME if path.is_dir() else path


def saved_file(path: str | os.PathLike[str]) -> Path:
    """The file to load, given the file, its folder or a hub name."""
    return file_of(locate(path, "tokenizer", [FILE_NAME]))


def write_state(state: dict[str, Any], path: Path, overwrite: bool) -> None:
    with atomic_write(path, overwrite=overwrite) as temporary:
        temporary.write_text(json.dumps(state, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")


def read_state(path: Path) -> object:
    if not path.exists():
        raise ThaiLaoError(f"There is no tokenizer at {path}.")
    if path.stat().st_size > MAX_BYTES:
        raise ThaiLaoError(f"{path} is over {MAX_BYTES >> 20} MB, too large to be a thailao tokenizer.")
    try:
        return json.loads(read_text(path))
    except (ValueError, RecursionError):
        raise ThaiLaoError(f"{path} is not a thailao tokenizer: it is not valid JSON.") from None
