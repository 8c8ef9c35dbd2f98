"""Opening the sources, and saying how each was understood."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from thailao_recipes.data.prepare.checks import AudioLedger
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.sources import Source, open_source
from thailao_recipes.data.sources.rows import Part, StartOnWorker
from thailao_recipes.data.sources.split_names import split_in
from thailao_recipes.data.sources.unused import unused_files
from thailao_recipes.plural import counted

_MOST_PARTS_NAMED = 4
_MOST_FILES_NAMED = 30


def open_sources(
    given: Sequence[str | Path],
    options: PrepareOptions,
    warn: Callable[[str], None],
    preview: bool = False,
    start_on_worker: StartOnWorker | None = None,
) -> list[Source]:
    """Among several sources a name says more than it does alone: `test_clean` is then held out."""
    places = [_named_place(Path(name)) for name in given]
    sources = []
    for name, place in zip(given, places, strict=True):
        source = open_source(name, options.source, None, warn, preview, start_on_worker)
        beside = [other.name for other in places if other.parent == place.parent and other != place]
        if len(given) > 1 and place.exists() and split_in([place.name]):
            source = replace(source, default_split=split_in([place.name]))
        elif place.exists() and any(split_in([other]) == "train" for other in beside):
            source = replace(source, unknown_split=place.name)
        sources.append(source)
    return sources


def describe(source: Source) -> list[str]:
    """Its layout, and the role of each column. Tables that are alike are described once."""
    alike: dict[object, list[Part]] = defaultdict(list)
    for part in source.parts:
        if part.size != 0 or part.roles:
            alike[part.layout, part.roles, part.unused].append(part)
    lines = [f"{source.name}: {source.layout}"]
    for parts in alike.values():
        names = [f"{part.name} ({part.split})" if part.split else part.name for part in parts]
        lines.append(f"  read: {_some_of(names, _MOST_PARTS_NAMED)}")
        lines += [f"    {name} -> {role}" for name, role in parts[0].roles]
        if parts[0].unused:
            lines.append(f"    unused: {', '.join(parts[0].unused)}")
    return lines


def describe_unused(source: Source, ledger: AudioLedger | None, warn: Callable[[str], None]) -> list[str]:
    """The files and folders that gave no row. Without a ledger of all the rows, audio is left out."""
    if source.context is None:
        return []
    unused = unused_files(source.context, ledger.has_used if ledger else None)
    options = source.context.options
    if unused.audio_files and not options.text_only and not options.splits:
        warn(f"No row uses {counted(unused.audio_files, 'audio file')} of {source.name}.")
    return [f"Unused in {source.name}: {_some_of(unused.names, _MOST_FILES_NAMED)}"] if unused.names else []


def _named_place(path: Path) -> Path:
    """A `metadata.csv` goes by the name of its folder."""
    path = path.absolute()
    return path.parent if path.name.lower().startswith("metadata.") else path


def _some_of(names: list[str], most: int) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
