"""WebDataset shards: tar files in which each clip's audio and its `.txt` or `.json` follow one another."""

import io
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

from thailao.errors import ThaiLaoError
from thailao.text.files import read_text
from thailao_recipes.data.sources.finder import is_audio
from thailao_recipes.data.sources.grids import Grid, Line, as_text
from thailao_recipes.data.sources.records import flattened, parse_json
from thailao_recipes.data.sources.rows import Context, Part, Problem
from thailao_recipes.data.sources.split_names import split_in
from thailao_recipes.data.sources.stores import ARCHIVE_ERRORS, Content, HubFile, Member, archive_at, scan
from thailao_recipes.data.sources.tables import grid_part

_SAMPLES_TO_JUDGE_BY = 8
_SAMPLES_FOR_COLUMNS = 50
_MAX_FIELD_BYTES = 1 << 20
_NOT_TEXT = (".npy", ".npz", ".pt", ".pth", ".pkl", ".pickle", ".pyd", ".jpg", ".png", ".gz", ".bin")


@dataclass
class _Sample:
    key: str
    audio: Content | None = None
    fields: dict[str, object] = field(default_factory=dict)
    fault: str = ""


def is_shard(path: Path, context: Context) -> bool:
    """An archive of a corpus's folders is not one: there, folders name speakers and splits, and texts may be timed."""
    file = context.tree.stored(path)
    if isinstance(file, Member) or path.name.lower().endswith(".zip"):
        return False
    if isinstance(file, HubFile):
        file = HubFile(file.repository, file.commit, file.name, file.size, is_streamed=True)
    kinds: dict[str, set[bool]] = {}
    with suppress(*ARCHIVE_ERRORS), closing(scan(archive_at(file))) as members:
        for member, _ in members:
            key, extension = _key_and_extension(member)
            if key not in kinds and len(kinds) == _SAMPLES_TO_JUDGE_BY:
                break
            if extension and (extension.lower() in ("srt", "vtt", "textgrid", "eaf", "lab") or _has_folders(key)):
                return False
            if extension:
                kinds.setdefault(key, set()).add(is_audio(f".{extension}"))
    return 4 * sum(len(kind) == 2 for kind in kinds.values()) >= 3 * len(kinds) > 0


def shards_part(paths: Sequence[Path], context: Context) -> Part:
    context.used.update(paths)
    name = context.label(paths[0]) + (f" and {len(paths) - 1:,} more" if len(paths) > 1 else "")
    if not context.is_wanted(split := context.split_of(paths[0])):
        return Part("WebDataset", lambda: iter(()), not context.options.text_only, 0, split, name)
    keys: dict[str, None] = {}
    for sample in islice(_samples(paths[0], context), _SAMPLES_FOR_COLUMNS):
        keys.update(dict.fromkeys(sample.fields))
    header = ["audio", *keys]
    grid = Grid(header, partial(_lines, paths, list(keys), context), layout="WebDataset", embedded=(0,))
    return grid_part(paths[0], grid, context, name=name)


def _has_folders(key: str) -> bool:
    folders = [name for name in key.split("/")[:-1] if name != "."]
    return len(folders) > 1 or bool(split_in(folders))


def _lines(paths: Sequence[Path], keys: list[str], context: Context) -> Iterator[Line]:
    for path in paths:
        label = context.label(path)
        for number, sample in enumerate(_samples(path, context), 1):
            cells = [sample.key, *(as_text(sample.fields.get(key)) for key in keys)]
            audio = Problem("missing audio", "It has no audio file.") if sample.audio is None else sample.audio
            yield Line(number, cells, sample.fault, audio, f"{label} sample {sample.key}")


def _samples(path: Path, context: Context) -> Iterator[_Sample]:
    """In one pass. A streamed shard's audio comes as bytes, since a reference would mean fetching it again."""
    file = context.tree.stored(path)
    assert not isinstance(file, Member)
    is_streamed = isinstance(file, HubFile) and file.is_streamed
    waiting: dict[str, _Sample] = {}  # for the rest of their files
    current = ""
    try:
        for member, stream in scan(archive_at(file)):
            key, extension = _key_and_extension(member)
            if not extension or stream is None:
                continue
            if key != current and current in waiting and waiting[current].audio and waiting[current].fields:
                yield waiting.pop(current)
            current = key
            sample = waiting.setdefault(key, _Sample(key))
            if not is_audio(f".{extension}"):
                _add_field(sample, extension, stream, member.size, context)
            elif sample.audio is not None:
                sample.fault = "It has two audio files."
            else:
                sample.audio = stream.read() if is_streamed else member
    except ARCHIVE_ERRORS:
        context.warn(f"{path.name} is damaged or incomplete, so some of its files are missing.")
    yield from waiting.values()


def _add_field(sample: _Sample, extension: str, stream: IO[bytes], size: int, context: Context) -> None:
    if size > _MAX_FIELD_BYTES or f".{extension}".lower().endswith(_NOT_TEXT):
        sample.fields[extension] = ""
        return
    try:
        text = read_text(io.BytesIO(stream.read()), context.options.encoding)
    except ThaiLaoError:
        sample.fields[extension] = ""
        return
    if not extension.lower().endswith("json"):
        sample.fields[extension] = " ".join(text.split("\n"))
    elif isinstance(record := parse_json(text), dict):
        sample.fields |= {f"{extension}.{key}": value for key, value in flattened(record).items()}
    else:
        sample.fault = f"Its .{extension} file is not a JSON object."


def _key_and_extension(member: Member) -> tuple[str, str]:
    """WebDataset divides a name at its first dot. A hidden file has no extension."""
    folder, slash, name = member.name.removeprefix("./").rpartition("/")
    stem, _, extension = name.partition(".")
    while extension[:1].isdecimal() and "." in extension:  # as in talk_1.50.wav
        digits, _, extension = extension.partition(".")
        stem = f"{stem}.{digits}"
    return folder + slash + stem, extension if stem else ""
