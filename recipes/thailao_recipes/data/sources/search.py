"""Searching a folder for the tables, manifests and shards that list its clips."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources import fleurs, lhotse
from thailao_recipes.data.sources.assignments import Assignments
from thailao_recipes.data.sources.columns import NoTextColumnError, is_surely_text, usual_columns
from thailao_recipes.data.sources.finder import audio_stem, is_audio
from thailao_recipes.data.sources.grids import LIST_SUFFIXES, SAMPLE_ROWS, TABLE_SUFFIXES, open_grids
from thailao_recipes.data.sources.kaldi import is_kaldi, kaldi_part
from thailao_recipes.data.sources.rows import Context, Part, language_named, script_of
from thailao_recipes.data.sources.sidecar_names import is_sidecar
from thailao_recipes.data.sources.split_names import split_in
from thailao_recipes.data.sources.stores import ARCHIVE_SUFFIXES, archive_stem, is_archive
from thailao_recipes.data.sources.tables import is_transcript_table, table_parts

# Most .txt files are not tables, so only these are read as plain text, or tried among many.
_TEXT_TABLE = re.compile(
    r"metadata|transcript|filelist|manifest|trans\.txt$|(train|dev|val|valid|validation|test)\.txt$"
)
_LANGUAGE_FOLDER = re.compile(r"[a-z]{2,3}([_-]\w{2,4}){0,2}")
_SUFFIXES = (*TABLE_SUFFIXES, ".parquet", ".ids")
_MAX_TABLES_TRIED = 50


def file_parts(path: Path, context: Context) -> list[Part]:
    name = path.name.lower()
    if name.endswith(".parquet"):
        return [_parquet_part([path], context)]
    if name in ("wav.scp", "text") and is_kaldi(path.parent, context):
        return [kaldi_part(path.parent, context)]
    if lhotse.manifest_kind(path, context):
        return [lhotse.manifest_part(path, context)]
    if fleurs.is_fleurs(path, context):
        return [fleurs.FleursSplit(path, context).part()]
    return table_parts(path, context)


def _parquet_part(shards: list[Path], context: Context) -> Part:
    from thailao_recipes.data.sources.huggingface import parquet_part

    return parquet_part(shards[0], context, more=shards[1:])


class FolderSearch:
    """A stray table, such as a list of speakers, stops the run only if nothing else is there to read."""

    def __init__(self, context: Context, assignments: Assignments) -> None:
        self._context = context
        self._tree = context.tree
        self._assignments = assignments
        self._has_declared_tables = any(
            path != context.root and path.name.endswith((".parquet", ".csv", ".tsv", ".jsonl", ".json", ".tar"))
            for path in context.declared
        )
        self._found: dict[Path, list[Part]] = {}
        self._failures: list[tuple[Path, ThaiLaoError]] = []
        self._textless: list[ThaiLaoError] = []  # of tables such as metadata.csv, harmless only beside text files
        self._listed: set[Path] = set()  # folders with a table of clips
        self._closed: set[Path] = set()  # folders whose subfolders hold nothing more
        self._has_config = False
        self._has_splits = False  # whether a table so far was named after one
        self.archives: set[Path] = set()

    def parts(self, into_archives: bool, only_splits: Collection[str] = ()) -> list[Part]:
        """With `only_splits`, it enters just the archives that are named after one of those."""
        parts = []
        for folder, folders, files in self._tree.walk(self._context.root, into_archives):
            if folder not in self._found:
                self._found[folder] = list(self._parts_in(folder, self._chosen(folder, files)))
            parts += self._found[folder]
            self.archives.update(folder / name for name in files if is_archive(name))
            if only_splits:
                folders[:] = [name for name in folders if not is_archive(name) or split_in([name]) in only_splits]
            folders[:] = [] if folder in self._closed else self._worth_entering(folder, folders)
        config = self._context.options.config
        if config not in (None, "default") and not self._has_config and not self._context.declared and parts:
            self._context.warn(f"{self._context.root.name} has no folder {config}, so --config chose nothing.")
        return parts

    def raise_if_a_main_table_failed(self) -> None:
        if self._textless:
            raise self._textless[0]

    def raise_first_failure(self) -> None:
        self.raise_if_a_main_table_failed()
        if self._failures:
            raise self._failures[0][1]

    def warn_of_failures(self, read_otherwise: set[Path]) -> None:
        for path, failure in self._failures:
            if path not in read_otherwise and not any(other.parent == path for other in read_otherwise):
                self._context.warn(f"A table was not read. {failure}")

    def _chosen(self, folder: Path, files: list[str]) -> list[str]:
        """A dataset card may give its tables and shards to several configurations."""
        declared = self._context.declared
        if not self._has_declared_tables or any(map(is_archive, folder.parts)):
            return files
        is_data = (*_SUFFIXES, *ARCHIVE_SUFFIXES)
        return [name for name in files if folder / name in declared or not name.lower().endswith(is_data)]

    def _worth_entering(self, folder: Path, names: list[str]) -> list[str]:
        context = self._context
        if context.options.config in names and not context.declared:
            self._has_config = True
            return [context.options.config]
        names = [name for name in names if folder / name not in context.used]
        names = [name for name in names if not is_archive(name) or context.is_wanted(context.split_of(folder / name))]
        if any(language_named(name) for name in names):
            return [name for name in names if not self._is_other_language(folder / name)]
        return names

    def _is_other_language(self, folder: Path) -> bool:
        """GigaSpeech 2 and Common Voice have a folder for each language."""
        if not _LANGUAGE_FOLDER.fullmatch(folder.name) or language_named(folder.name) or split_in([folder.name]):
            return False
        tables = [name for name in self._tree.listing(folder).files if name.endswith((".tsv", ".csv", ".jsonl"))]
        try:
            lines = (line for name in tables[:5] for line in islice(self._context.lines(folder / name), SAMPLE_ROWS))
            return bool(tables) and not any(map(script_of, lines))
        except ThaiLaoError:
            return False

    def _parts_in(self, folder: Path, files: list[str]) -> Iterator[Part]:
        context = self._context
        fleurs_tables = [name for name in fleurs.TABLES if name in files and fleurs.is_fleurs(folder / name, context)]
        if "dataset_dict.json" in files or {"state.json", "dataset_info.json"} <= set(files):
            from thailao_recipes.data.sources.huggingface import saved_parts

            self._closed.add(folder)
            yield from saved_parts(folder, context)
        elif is_kaldi(folder, context):
            self._closed.add(folder)  # Its subfolders hold the same rows again, divided among jobs.
            yield kaldi_part(folder, context)
        elif fleurs_tables:
            self._closed.add(folder)
            if not fleurs.is_other_language(folder, context):
                yield from (fleurs.FleursSplit(folder / name, context).part() for name in fleurs_tables)
        elif manifests := lhotse.folder_parts(folder, context):
            yield from manifests
        elif shards := self._shard_parts(folder, files):
            yield from shards
        else:
            names = self._table_names(files)
            self._assignments.read_folder(folder, names)
            yield from self._table_parts(
                folder, [name for name in names if folder / name not in self._assignments.paths]
            )

    def _shard_parts(self, folder: Path, files: list[str]) -> list[Part]:
        """Beside a table, a tar is more likely to hold that table's audio, and is not opened to see."""
        names = [name for name in files if is_archive(name)]
        if not names or self._listed.intersection(folder.parents) or any(map(_is_conventional, files)):
            return []
        from thailao_recipes.data.sources.webdataset import is_shard, shards_part

        names = [name for name in self._tree.archives(folder) if name in names]
        groups = self._series(folder, names)
        if not self._context.is_wanted("train"):  # Offline, its shards may not be there to look into.
            groups = [group for group in groups if self._context.split_of(group[0]) != "train"] or groups
        return [shards_part(group, self._context) for group in groups if is_shard(group[0], self._context)]

    def _series(self, folder: Path, names: list[str]) -> list[list[Path]]:
        """Files whose names differ only in their numbers are shards of one table."""
        groups = defaultdict(list)
        for name in names:
            stem = re.sub(r"(?<=\d-)[0-9a-f]{16}|\d+", "", archive_stem(name))
            groups[stem, self._context.split_of(folder / name)].append(folder / name)
        return list(groups.values())

    def _table_parts(self, folder: Path, files: list[str]) -> list[Part]:
        context = self._context
        is_conventional = any(map(_is_conventional, files))
        if self._listed.intersection(folder.parents) and not self._holds_audio(folder):
            self._read_only_splits(folder, files)
            return []
        try:
            parquet = [name for name in files if name.lower().endswith(".parquet")]
            parts = [_parquet_part(shards, context) for shards in self._series(folder, parquet)]
            if parquet:  # Other tables are its copies, unless they have a split that it lacks.
                covered = {split_in([name]) for name in parquet}
                files = [name for name in files if "" not in covered and split_in([name]) not in ("", *covered)]
            parts += [part for name in self._tables(folder, files) for part in file_parts(folder / name, context)]
        except ThaiLaoError as error:
            if is_conventional and not isinstance(error, NoTextColumnError):
                raise
            if is_conventional:
                self._textless.append(error)
            self._failures.append((folder, error))
            return []
        if any(part.has_audio for part in parts):
            self._listed.add(folder)
            self._has_splits |= any(part.split for part in parts)
        return parts

    def _read_only_splits(self, folder: Path, files: list[str]) -> None:
        """Of the tables in a folder without audio, below the table that lists the clips."""
        if not self._has_splits:
            named = [name for name in files if self._context.split_of(folder / name) and name.endswith(TABLE_SUFFIXES)]
            tables = [name for name in named[:_MAX_TABLES_TRIED] if self._lists_transcripts(folder / name)]
            self._assignments.read_split_tables(folder, tables)
        label = self._context.label(folder)
        if not self._assignments.paths.isdisjoint(folder / name for name in files):
            self._context.warn(f"{label} has no audio, so its tables gave only splits: give any as a source.")
        elif any(map(_is_conventional, files)):
            self._context.warn(f"{label} has no audio, so its tables were not read: give any as a source.")

    def _holds_audio(self, folder: Path) -> bool:
        return any(
            is_audio(name) or name.endswith(".parquet") for *_, names in self._tree.walk(folder) for name in names
        )

    def _table_names(self, files: list[str]) -> list[str]:
        """Without the files that are named after a recording."""
        names = [name for name in files if name.lower().endswith(_SUFFIXES) or name == "text"]
        stems = {audio_stem(name) for name in files} - set(files) if names else set()
        return [name for name in names if not is_sidecar(name, stems)]

    def _tables(self, folder: Path, names: list[str]) -> list[str]:
        """The tables to read in one folder, where several may list the same clips."""
        context = self._context
        if "validated.tsv" in names or "clips" in self._tree.listing(folder).folders:
            for common_voice in (fleurs.TABLES, ("validated.tsv",)):
                found = [name for name in common_voice if name in names]
                if any(self._has_rows(folder / name) for name in found):
                    return found
        if len(names) > _MAX_TABLES_TRIED:  # one for each clip, unless they are a table's shards
            names = [name for name in names if _TEXT_TABLE.search(name.lower()) or _is_conventional(name)]
            names = [name for name in names if not name.endswith(".txt")] or names[:_MAX_TABLES_TRIED]
        tables = [name for name in names if _is_conventional(name) or self._lists_transcripts(folder / name)]
        if "train_refined.tsv" in tables:  # GigaSpeech 2 has the same clips again, before they were checked.
            tables = [name for name in tables if name != "train_raw.tsv"]
        chosen = self._choose(folder, tables)
        for name in tables:
            if name not in chosen:
                context.warn(
                    f"{context.label(folder / name)} was not read: give it as a source if it lists other clips."
                )
        return chosen

    def _choose(self, folder: Path, tables: list[str]) -> list[str]:
        context = self._context
        splits = {
            name: context.declared.get(folder / name) or context.mapped_split(name) or split_in([name])
            for name in tables
        }
        by_split = [name for name in tables if splits[name]]
        others = [name for name in tables if not splits[name]]
        if "train" in splits.values():
            return by_split
        others = [name for name in others if name.lower().rpartition(".")[0] == "metadata"] or others
        if len(others) > 1:
            others = [name for name in others if self._has_rows(folder / name)] or others[:1]
            others = [name for name in others if not self._names_its_text_weakly(folder / name)] or others
        if len(others) > 1 and not self._are_shards(folder, others):
            if by_split:
                return by_split
            raise ThaiLaoError(f"{folder} has several tables ({', '.join(others[:5])}): give those to read as sources.")
        return by_split + others  # A clip stays with the first table that lists it, so held-out rows come first.

    def _lists_transcripts(self, path: Path) -> bool:
        name = path.name.lower()
        if not (name.endswith(LIST_SUFFIXES) or name == "text") or _TEXT_TABLE.search(name):
            return is_transcript_table(path, self._context)
        try:
            grid = open_grids(path, self._context.options, self._tree)[0]
            rows = [line.cells for line in islice(grid.lines(), SAMPLE_ROWS)]
        except ThaiLaoError:
            return False
        listed = [cells for cells in rows if len(cells) > 1 and any(map(script_of, cells))]
        names_clips = [
            cells
            for cells in listed
            if any(map(is_audio, cells)) or re.fullmatch(r"[\w/-]*\d[\w/-]*", cells[0], re.ASCII)
        ]
        return 2 * len(names_clips) > len(rows)

    def _has_rows(self, path: Path) -> bool:
        return any(next(grid.lines(), None) for grid in open_grids(path, self._context.options, self._tree))

    def _names_its_text_weakly(self, path: Path) -> bool:
        """As Common Voice's table of reported clips does, which has their prompts."""
        header = open_grids(path, self._context.options, self._tree)[0].header
        return bool(header and usual_columns("text", header)) and not any(map(is_surely_text, header or ()))

    def _are_shards(self, folder: Path, names: list[str]) -> bool:
        """Numbered tables that list different clips, unlike `list_v1.csv` and `list_v2.csv`."""
        if len(self._series(folder, names)) > 1:
            return False
        seen: set[str] = set()
        for name in names:
            lines = islice(open_grids(folder / name, self._context.options, self._tree)[0].lines(), SAMPLE_ROWS)
            clips = {next(filter(is_audio, line.cells), line.cells[0]) for line in lines}
            if not seen.isdisjoint(clips):
                return False
            seen |= clips
        return True


def _is_conventional(name: str) -> bool:
    """Such a table is always opened, so that whatever is wrong with it stops the run."""
    stem, _, suffix = name.lower().rpartition(".")
    is_table = suffix in ("csv", "tsv", "jsonl", "xlsx")
    return suffix == "parquet" or (is_table and (stem == "metadata" or bool(split_in([stem]))))
