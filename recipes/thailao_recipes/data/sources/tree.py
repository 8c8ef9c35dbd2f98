"""A source's files as one tree of paths, in which archives and hub repositories are folders like any other."""

import gzip
import io
import os
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from thailao.errors import ThaiLaoError
from thailao.text.files import read_lines
from thailao_recipes.data.prepared import MANIFEST
from thailao_recipes.data.sources.stores import (
    ARCHIVE_ERRORS,
    MAX_MEMBER_BYTES,
    HubFile,
    Member,
    StoredFile,
    archive_at,
    archive_stem,
    is_archive,
    open_content,
    scan,
)

_HIDDEN = (".", "~$", "__MACOSX")
_TEXT_SUFFIXES = (
    "", ".txt", ".csv", ".tsv", ".psv", ".json", ".jsonl", ".lab", ".srt", ".vtt", ".ass", ".textgrid", ".eaf",
    ".scp", ".list", ".trn", ".stm", ".xlsx",
)  # fmt: skip
# A preview lists for so long, and then only the start of each folder and archive.
_PREVIEW_SECONDS = 2.0
_PREVIEW_FOLDERS = 4
_PREVIEW_MEMBERS = 50
_MEMBERS_TO_COMPARE = 5


class Listing(NamedTuple):
    folders: list[str]
    files: list[str]


class _Mounted(NamedTuple):
    """A folder that is not on disk."""

    folders: set[str]
    files: dict[str, Member | HubFile]


class _NamedBytes(io.BytesIO):
    name: str


class Tree:
    """Nothing is unpacked to disk, and each folder and archive is listed once."""

    def __init__(self, warn: Callable[[str], None] = lambda message: None, is_preview: bool = False) -> None:
        self.is_preview = is_preview
        self.is_partial = False  # whether a preview has left anything unlisted
        self._warn = warn
        self._listings: dict[Path, Listing] = {}
        self._mounted: dict[Path, _Mounted] = {}
        self._unpacked: dict[Path, bool] = {}
        self._texts: dict[Member, bytes] = {}
        self._listing_seconds = 0.0

    def walk(self, root: Path, into_archives: bool = False) -> Iterator[tuple[Path, list[str], list[str]]]:
        """Like `os.walk`, in a fixed order, without hidden files, Office's lock files or datasets that we wrote."""
        yield from self._walk(root, root, into_archives, set())

    def listing(self, folder: Path) -> Listing:
        if folder not in self._listings:
            started = time.monotonic()
            folders, files = self._list(folder)
            self._listings[folder] = Listing(_visible(folders), _visible(files))
            self._listing_seconds += time.monotonic() - started
        return self._listings[folder]

    def archives(self, folder: Path) -> list[str]:
        """Those that can be opened, and whose files are not already lying beside them."""
        names = [name for name in self.listing(folder).files if is_archive(name)]
        packed = [name for name in names if not isinstance(self.stored(folder / name), Member)]
        return [name for name in packed if not self._is_unpacked(folder / name)]

    def mount(self, root: Path, file: Member | HubFile) -> None:
        """Put a file below `root`. No name that it gives can lead out of there."""
        *folders, name = [part for part in file.name.replace("\\", "/").split("/") if part.strip(".")] or ["."]
        parent = root.joinpath(*folders)
        if parent not in self._mounted:
            parent = root
            for child in folders:
                self._mounted.setdefault(parent, _Mounted(set(), {})).folders.add(child)
                parent = parent / child
            self._mounted.setdefault(parent, _Mounted(set(), {}))
        self._mounted[parent].files[name] = file

    def is_listed(self, folder: Path) -> bool:
        return folder in self._listings

    def is_file(self, path: Path) -> bool:
        # Path.is_file raises on an overlong name.
        return not isinstance(self.stored(path), Path) or os.path.isfile(path)  # noqa: PTH113

    def stored(self, path: Path) -> StoredFile:
        if not self._mounted:
            return path
        plain = Path(os.path.normpath(path)) if ".." in path.parts else path
        folder = self._mounted.get(plain.parent)
        return folder.files.get(plain.name, path) if folder else path

    def size(self, path: Path) -> int:
        file = self.stored(path)
        return file.stat().st_size if isinstance(file, Path) else file.size

    def open(self, path: Path) -> IO[bytes]:
        file = self.stored(path)
        if not isinstance(file, Member):
            return open_content(file)
        stream = _NamedBytes(zlib.decompress(self._texts[file]) if file in self._texts else file.read())
        stream.name = str(path)
        return stream

    def text_source(self, path: Path) -> Path | IO[bytes]:
        """What `read_lines` and `read_table` take."""
        if path.suffix.lower() == ".gz":
            return gzip.open(self._plain_source(path))  # type: ignore[return-value]
        return self._plain_source(path)

    def lines(self, path: Path, encoding: str | None = None) -> Iterator[str]:
        try:
            yield from read_lines(self.text_source(path), encoding)
        except ARCHIVE_ERRORS as error:
            raise ThaiLaoError(f"{path} is damaged or incomplete ({error}): get it again.") from None

    def _plain_source(self, path: Path) -> Path | IO[bytes]:
        return path if isinstance(self.stored(path), Path) else self.open(path)

    def _walk(
        self, folder: Path, root: Path, into_archives: bool, visited: set[str]
    ) -> Iterator[tuple[Path, list[str], list[str]]]:
        real = os.path.realpath(folder)
        listing = self.listing(folder)
        if real in visited or (folder != root and MANIFEST in listing.files):
            return
        visited.add(real)
        folders = listing.folders + (self.archives(folder) if into_archives else [])
        yield folder, folders, listing.files
        for number, name in enumerate(folders):
            if number >= _PREVIEW_FOLDERS and self._is_out_of_time(0) and not self.is_listed(folder / name):
                self.is_partial = True
                continue
            yield from self._walk(folder / name, root, into_archives, visited)

    def _is_out_of_time(self, more_seconds: float) -> bool:
        return self.is_preview and self._listing_seconds + more_seconds > _PREVIEW_SECONDS

    def _list(self, folder: Path) -> tuple[list[str], list[str]]:
        if is_archive(folder.name) and self.is_file(folder):
            self._mount_archive(folder)
        if folder in self._mounted:
            return list(self._mounted[folder].folders), list(self._mounted[folder].files)
        _, folders, files = next(os.walk(folder), ("", [], []))
        return folders, files

    def _mount_archive(self, path: Path) -> None:
        file = self.stored(path)
        if isinstance(file, Member):
            return
        if isinstance(file, HubFile) and not self.is_preview:
            file = replace(file, is_streamed=False)  # It is read more than once.
        archive = archive_at(file)
        started = time.monotonic()
        previous = None  # A member is known to be whole only when the next one has been found.
        try:
            with closing(scan(archive)) as members:
                for number, (member, stream) in enumerate(members):
                    if previous:
                        self.mount(path, previous)
                    previous = member
                    if number >= _PREVIEW_MEMBERS and stream and self._is_out_of_time(time.monotonic() - started):
                        self.is_partial = True
                        return
                    if stream and archive.is_sequential and _is_text(member):
                        # Going back for it would mean unpacking all that comes before it again.
                        self._texts[member] = zlib.compress(stream.read(), 1)
        except ARCHIVE_ERRORS:
            self._warn(f"{path.name} is damaged or incomplete, so some of its files are missing.")
            return
        if previous:
            self.mount(path, previous)

    def _is_unpacked(self, path: Path) -> bool:
        if path not in self._unpacked:
            self._unpacked[path] = False
            folder = path.parent
            if isinstance(self.stored(path), Path) and not self.is_listed(path):
                with suppress(*ARCHIVE_ERRORS, ThaiLaoError), closing(scan(archive_at(path))) as members:
                    names = [member.name.lstrip("/") for member, _ in islice(members, _MEMBERS_TO_COMPARE)]
                    bases = (folder, folder / archive_stem(path.name), folder.parent)
                    self._unpacked[path] = bool(names) and any(self._holds(base, names) for base in bases)
        return self._unpacked[path]

    def _holds(self, folder: Path, names: list[str]) -> bool:
        return all(self.is_file(folder / name) for name in names)


def _visible(names: list[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith(_HIDDEN))


def _is_text(member: Member) -> bool:
    return member.size <= MAX_MEMBER_BYTES and os.path.splitext(member.name)[1].lower() in _TEXT_SUFFIXES  # noqa: PTH122
