"""JSON in the shapes that corpora have: an object on each line, a list, or one object that holds the rest."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.rows import SourceOptions
from thailao_recipes.data.sources.split_names import exact_split
from thailao_recipes.data.sources.tree import Tree

Record = dict[str, Any]

# A list under one of these names divides its object into rows, as in Whisper's output and GigaSpeech.
_ROW_LISTS = ("segments", "utterances", "sentences", "chunks", "audios", "data", "items", "clips", "rows", "samples")
_TEXT_KEYS = ("text", "transcript", "transcription", "sentence")
_MAX_DOCUMENT_BYTES = 2 << 30
_MAX_DEPTH = 4


def json_values(path: Path, options: SourceOptions, tree: Tree) -> Iterator[tuple[int, object]]:
    """Each line's value, or each item of a file that is one list, and its number. A broken line gives None."""
    lines = (numbered for numbered in enumerate(tree.lines(path, options.encoding), 1) if numbered[1].strip())
    first = next(lines, None)
    if first is None:
        return
    opening = first[1].strip()
    if opening.startswith("[") or (opening.endswith(("{", "[", ",")) and parse_json(opening.rstrip(",")) is None):
        if tree.size(path) > _MAX_DOCUMENT_BYTES:
            raise ThaiLaoError(f"{path} is past the limit of 2 GB for one JSON value: write an object on each line.")
        document = parse_json("\n".join(line for _, line in chain([first], lines)))
        if not isinstance(document, list | dict):
            raise ThaiLaoError(f"{path} starts as one JSON list or object but is not valid JSON.")
        yield from enumerate(document if isinstance(document, list) else [document], 1)
        return
    for number, line in chain([first], lines):
        yield number, parse_json(line) or parse_json(re.sub(r",\s*(}?)\s*$", r"\1", line))  # a trailing comma


def flat_records(path: Path, options: SourceOptions, tree: Tree) -> Iterator[tuple[int, Record | None]]:
    """One for each row, or None for what is no object."""
    for number, value in json_values(path, options, tree):
        if not isinstance(value, dict):
            yield number, None
            continue
        for record in rows_in(value):
            yield number, record


def rows_in(record: Record, depth: int = 0) -> Iterator[Record]:
    """An object's segments, each with the fields that it does not have itself, or else the object alone."""
    if depth == _MAX_DEPTH:
        yield flattened(record)
        return
    for name in _ROW_LISTS:
        children = record.get(name)
        if isinstance(children, list) and children and all(isinstance(child, dict) for child in children):
            # The whole recording's text, ID and length are not those of a segment.
            shared = {key: value for key, value in record.items() if key not in (name, "duration", *_TEXT_KEYS)}
            if "id" in shared:
                shared["recording_id"] = shared.pop("id")
            for child in children:
                yield from rows_in(shared | child, depth + 1)
            return
    splits = [name for name, value in record.items() if isinstance(value, list) and exact_split(name)]
    if splits and not depth:
        lists = {name: value for name, value in record.items() if isinstance(value, list)}
        for name, children in lists.items():
            for child in children:
                if isinstance(child, dict):
                    yield from rows_in({"split": name} | child, 1)
    elif not depth and _is_keyed_by_clip(record):
        for key, value in record.items():
            yield flattened({"id": key} | (value if isinstance(value, dict) else {"text": value}))
    else:
        yield flattened(record)


def flattened(record: Record) -> Record:
    """`{"audio": {"path": …}}` stays whole. Other objects give `meta.speaker`, and a pair of times two fields."""
    flat: Record = {}
    for key, value in record.items():
        if isinstance(value, dict) and "path" not in value:
            flat.update({f"{key}.{inner}": item for inner, item in value.items()})
        elif isinstance(value, list) and len(value) == 2 and key.lower() in ("timestamp", "time", "span"):
            flat["start"] = value[0]
            flat["end"] = value[1]
        else:
            flat[key] = value
    return flat


def parse_json(text: str) -> object:
    try:
        return json.loads(text, strict=False)
    except (ValueError, RecursionError):
        return None


def _is_keyed_by_clip(record: Record) -> bool:
    """As SpeechBrain's manifests are, and `{"a.wav": "text"}`."""
    if not record:
        return False
    if all(isinstance(value, dict) for value in record.values()):
        return len({tuple(value) for value in record.values()}) <= (len(record) + 1) // 2
    return all(isinstance(value, str) and re.search(r"\d|\.\w{3,4}$", key) for key, value in record.items())
