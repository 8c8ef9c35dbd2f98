"""Recognizing what a source is. A reader that few sources need is imported where its layout is met."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao_recipes.data.prepared import MANIFEST
from thailao_recipes.data.sources.assignments import Assignments
from thailao_recipes.data.sources.finder import AudioFinder, audio_stem, is_audio
from thailao_recipes.data.sources.grids import TABLE_SUFFIXES
from thailao_recipes.data.sources.hub import HubAddress, declared_files, declares_configs, hub_address, mount_repository
from thailao_recipes.data.sources.rows import Context, Part, SourceOptions, StartOnWorker
from thailao_recipes.data.sources.search import FolderSearch, file_parts
from thailao_recipes.data.sources.sidecar_names import PLAIN_SUFFIXES, SIDECAR_SUFFIXES, TIMED_SUFFIXES, is_sidecar
from thailao_recipes.data.sources.split_names import split_in
from thailao_recipes.data.sources.stores import archive_stem, is_archive
from thailao_recipes.data.sources.times import forget_lengths
from thailao_recipes.data.sources.tree import Tree

_HUB_NAME = re.compile(r"\w[\w.-]*/\w[\w.-]*")
_OTHER_ARCHIVES = (".7z", ".rar", ".zst", ".z01", ".001")


@dataclass(frozen=True)
class Source:
    name: str
    parts: list[Part]
    context: Context | None = None
    default_split: str = ""  # for rows that name none, as on the hub
    unknown_split: str = ""  # its own name, if that may be one

    @property
    def has_audio(self) -> bool:
        return any(part.has_audio for part in self.parts)

    @property
    def layout(self) -> str:
        return ", ".join(dict.fromkeys(part.layout for part in self.parts if part.size != 0 or len(self.parts) == 1))


def open_source(
    given: str | Path,
    options: SourceOptions,
    scratch: Path | None,
    warn: Callable[[str], None],
    preview: bool = False,
    start_on_worker: StartOnWorker | None = None,
) -> Source:
    """A folder, a file, or a dataset on the Hugging Face hub. A `preview` lists only the start of a huge one."""
    forget_lengths()
    tree = Tree(warn, preview)
    options = replace(options, streaming=True) if preview else options
    path = Path(os.path.abspath(given))  # noqa: PTH100  `resolve` would leave a linked table's folder.
    if path.exists():
        return _source_at(
            path, path.name, Context(path, options, scratch, warn, tree, start_on_worker=start_on_worker), None
        )
    address = hub_address(str(given)) or _bare_hub_address(str(given))
    if address is None:
        advice = f": for a dataset on the Hugging Face hub, write hf:{given}" if options.config else ""
        raise ThaiLaoError(f"{given} does not exist{advice}.")
    context = Context(address.root, options, scratch, warn, tree, start_on_worker=start_on_worker)
    if not mount_repository(address, options, tree):
        if address.revision or address.inside:
            raise ThaiLaoError(
                f"{given} was never downloaded, or only the whole of it can be loaded: give hf:{address.repository}."
            )
        return Source(address.repository, _loaded_parts(address.repository, context))
    path = address.root / address.inside
    if not tree.is_file(path) and not any(tree.listing(path)):
        raise ThaiLaoError(f"{given} holds no files.")
    name = f"{address.repository}/{address.inside}".rstrip("/")
    source = _source_at(path, name, replace(context, root=path), None if address.inside else address)
    return source if address.inside else replace(source, default_split="train")


def _bare_hub_address(given: str) -> HubAddress | None:
    is_file_name = given.lower().endswith((*TABLE_SUFFIXES, *SIDECAR_SUFFIXES, ".parquet")) or is_archive(given)
    could_be_on_hub = _HUB_NAME.fullmatch(given) and not Path(given).parent.exists() and not is_file_name
    return HubAddress(given) if could_be_on_hub else None


def _source_at(path: Path, name: str, context: Context, address: HubAddress | None) -> Source:
    tree = context.tree
    if tree.is_file(path):
        beside = replace(context, root=path.parent, is_one_file=True)
        if not is_archive(path.name):
            return Source(name, _one_file_parts(path, beside), beside)
        from thailao_recipes.data.sources.webdataset import is_shard, shards_part

        if is_shard(path, beside):
            return Source(name, [shards_part([path], beside)], beside)
        context = replace(context, root=_inside_wrapper(path, tree))
        if not any(tree.listing(context.root)):
            raise ThaiLaoError(f"{path} is empty, or is not an archive that can be read: get it again.")
        if split := split_in([archive_stem(path.name)]):
            context = replace(context, declared={context.root: split})
    elif (path / MANIFEST).is_file():
        from thailao_recipes.data.sources.huggingface import prepared_parts

        return Source(name, list(prepared_parts(context)), context)
    elif declares_configs(path, tree) and (address or path.is_dir()):
        context = replace(context, declared=declared_files(context, address))
        if any(file.suffix == ".arrow" for file in context.declared):
            return Source(name, _loaded_parts(str(path), context))
    return Source(name, _folder_parts(context), context)


def _loaded_parts(name: str, context: Context) -> list[Part]:
    from thailao_recipes.data.sources.huggingface import loaded_parts

    return loaded_parts(name, context)


def _sidecar_part(path: Path, context: Context) -> Part:
    from thailao_recipes.data.sources.sidecars import Sidecars

    return Sidecars(context, only=path).part()


def _inside_wrapper(archive: Path, tree: Tree) -> Path:
    """Most archives hold one folder, which is the corpus and not a speaker."""
    folders, files = tree.listing(archive)
    is_wrapped = len(folders) == 1 and not files and not split_in(folders) and not tree.is_partial
    return archive / folders[0] if is_wrapped else archive


def _one_file_parts(path: Path, context: Context) -> list[Part]:
    name = path.name.lower()
    if name.endswith(_OTHER_ARCHIVES) or (name.endswith((".gz", ".bz2", ".xz")) and not name.endswith(TABLE_SUFFIXES)):
        raise ThaiLaoError(f"{path} is an archive other than zip or tar: unpack it, and give the folder.")
    if name.endswith((".xls", ".ods", ".numbers")):
        raise ThaiLaoError(f"{path} is in a spreadsheet format that cannot be read: save it as .xlsx or .csv.")
    if is_audio(name):
        raise ThaiLaoError(f"{path} is one recording: give its transcript, or the folder that holds both.")
    if _transcribes_one_recording(path, context):
        return [_sidecar_part(path, context)]
    parts = file_parts(path, context)
    if context.options.text_only:
        return parts
    if any(part.has_audio for part in parts):
        _warn_of_held_out_tables(path, parts, context)
    elif is_sidecar(path.name, _audio_stems(path, context)):
        return [_sidecar_part(path, context)]
    elif AudioFinder(path.parent, context, depth=0).has_audio:
        if parts[0].unused or any(role == "ID" for _, role in parts[0].roles) or context.options.audio_dir:
            raise _unnamed_audio(path.parent, parts[0])
        context.warn(f"{path.name} names no audio, so the audio beside it was not used.")
    return parts


def _warn_of_held_out_tables(path: Path, parts: list[Part], context: Context) -> None:
    """Common Voice's validated.tsv has the clips of test.tsv too."""
    beside = [name for name in context.tree.listing(path.parent).files if name.endswith(path.suffix)]
    held_out = [name for name in beside if split_in([name]) not in ("", "train")]
    is_divided = any(part.split or any(role == "split" for _, role in part.roles) for part in parts)
    if held_out and not is_divided:
        context.warn(f"{path.name} has no splits, so clips that it shares with {held_out[0]} may reach training.")


def _unnamed_audio(folder: Path, part: Part) -> ThaiLaoError:
    return ThaiLaoError(
        f"{folder} holds audio, but no column of {part.name} names it: give --audio-column, or --text-only."
    )


def _transcribes_one_recording(path: Path, context: Context) -> bool:
    if path.suffix.lower() in TIMED_SUFFIXES:
        return True
    if path.suffix.lower() not in PLAIN_SUFFIXES or context.tree.size(path) > 16 << 20:
        return False
    from thailao_recipes.data.sources.cues import timed_labels

    lines = list(context.lines(path))
    names_audio = any(is_audio(cell) for line in lines[:5] for cell in re.split(r"[\s|,]", line))
    return not names_audio and (is_sidecar(path.name, _audio_stems(path, context)) or bool(timed_labels(lines)))


def _audio_stems(path: Path, context: Context) -> set[str]:
    return {audio_stem(name) for name in context.tree.listing(path.parent).files if is_audio(name)}


def _folder_parts(context: Context) -> list[Part]:
    """Archives are searched for transcripts only if those outside them give no speech."""
    root = context.root
    assignments = Assignments(context)
    search = FolderSearch(context, assignments)
    for into_archives in (False, True):
        parts = search.parts(into_archives)
        # One split may still be packed, with its own transcripts.
        packed = {split_in([path.name]) for path in search.archives} - {"", *(part.split for part in parts)}
        if any(part.has_audio and part.split for part in parts) and packed and not into_archives:
            parts = search.parts(True, packed)
        if any(part.has_audio for part in parts) or (parts and context.options.text_only):
            return [assignments.applied_to(part) for part in _chosen(parts, search, context)]
        from thailao_recipes.data.sources.sidecars import Sidecars

        sidecars = Sidecars(context, into_archives or bool(packed), ignored=assignments.paths)
        if sidecars.has_pairs:
            search.warn_of_failures(sidecars.paired)
            context.used.clear()
            return [assignments.applied_to(sidecars.part())]
        if not search.archives:
            break
    search.raise_first_failure()
    if parts and sidecars.has_audio:
        raise _unnamed_audio(root, parts[0])
    if parts:
        return parts
    if context.tree.is_partial:
        raise ThaiLaoError(f"The start of {root}, which is all that a dry run lists, holds no transcripts.")
    raise ThaiLaoError(
        f"{root} holds no transcripts in a known layout: add a metadata.csv with the columns file_name and text, "
        "or give the table itself as the source."
    )


def _chosen(parts: list[Part], search: FolderSearch, context: Context) -> list[Part]:
    search.raise_if_a_main_table_failed()
    search.warn_of_failures(set())
    if context.options.text_only:
        return parts
    for part in parts:
        if not part.has_audio:
            context.warn(f"{part.name} names no audio, and was not read.")
            context.used.difference_update([path for path in context.used if context.label(path) == part.name])
    return [part for part in parts if part.has_audio]
