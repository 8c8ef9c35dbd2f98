"""Where a file's bytes are: on disk, on the Hugging Face hub, or in an archive. A reference is small, and pickles."""

import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import IO, NamedTuple

from thailao.errors import ThaiLaoError

ARCHIVE_SUFFIXES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz")
ARCHIVE_ERRORS = (tarfile.TarError, zipfile.BadZipFile, EOFError, gzip.BadGzipFile, zlib.error, lzma.LZMAError)
MAX_MEMBER_BYTES = 4 << 30
_OPEN_ARCHIVES = 8
_ZIP_ENCRYPTED = 0x1
_ZIP_NAME_IS_UTF8 = 0x800


class DamagedMemberError(ThaiLaoError):
    """One file of an archive cannot be unpacked. The others may be sound."""


@dataclass(frozen=True, slots=True)
class HubFile:
    repository: str
    commit: str
    name: str
    size: int
    is_streamed: bool  # read where it is, and not through the hub's cache

    def __str__(self) -> str:
        return f"hf://datasets/{self.repository}/{self.name}"

    def open(self) -> IO[bytes]:
        from huggingface_hub import HfFileSystem, try_to_load_from_cache

        if not self.is_streamed:
            return self.downloaded().open("rb")
        cached = try_to_load_from_cache(self.repository, self.name, revision=self.commit, repo_type="dataset")
        if isinstance(cached, str):
            return Path(cached).open("rb")
        with fetching(self):
            return HfFileSystem().open(f"datasets/{self.repository}@{self.commit}/{self.name}", "rb")

    def downloaded(self) -> Path:
        from huggingface_hub import hf_hub_download

        with fetching(self):
            return Path(hf_hub_download(self.repository, self.name, repo_type="dataset", revision=self.commit))


class Archive(NamedTuple):
    file: Path | HubFile
    version: str  # changes when the file does

    @property
    def is_zip(self) -> bool:
        return self.file.name.lower().endswith(".zip")

    @property
    def is_sequential(self) -> bool:
        """A compressed tar can only be read from its start, so its members are best read in their order."""
        return not self.file.name.lower().endswith((".zip", ".tar"))


@dataclass(frozen=True, slots=True)
class Member:
    archive: Archive
    name: str
    size: int
    position: int  # of its bytes in a tar, or of its entry in a zip

    def __str__(self) -> str:
        return f"{self.name} in {self.archive.file.name}"

    def open(self) -> IO[bytes]:
        return io.BytesIO(self.read())

    def read(self) -> bytes:
        if self.size > MAX_MEMBER_BYTES:
            raise DamagedMemberError(f"{self} is larger than the limit of 4 GB: unpack the archive.")
        try:
            with fetching(self.archive.file):
                opened = _opened(self.archive, os.getpid())
                if isinstance(opened, zipfile.ZipFile):
                    return opened.read(opened.infolist()[self.position])
                entry = tarfile.TarInfo(self.name)
                entry.offset_data = self.position
                entry.size = self.size
                return opened.extractfile(entry).read()  # type: ignore[union-attr]
        except (*ARCHIVE_ERRORS, NotImplementedError) as error:
            _opened.cache_clear()
            raise DamagedMemberError(f"{self} cannot be unpacked ({error}).") from None


StoredFile = Path | HubFile | Member


@dataclass(frozen=True, slots=True)
class StoredCell:
    """Audio in a cell of a Parquet file. Two are equal if their bytes are."""

    digest: str
    size: int
    file: StoredFile = field(compare=False)
    read: Callable[[], bytes] = field(compare=False)

    def open(self) -> IO[bytes]:
        return io.BytesIO(self.read())


Content = StoredFile | StoredCell | bytes


def cell_size(content: object) -> int:
    """The bytes of audio that a table holds itself. Whatever only names a file has none."""
    if isinstance(content, StoredCell):
        return content.size
    return len(content) if isinstance(content, bytes) else 0


def local_file(content: Content) -> Path | None:
    """The file on disk that has the content, if one does."""
    if isinstance(content, StoredCell):
        return local_file(content.file)
    if isinstance(content, Member):
        return local_file(content.archive.file)
    return content if isinstance(content, Path) else None


def is_archive(name: str) -> bool:
    return name.lower().endswith(ARCHIVE_SUFFIXES)


def archive_stem(name: str) -> str:
    for suffix in ARCHIVE_SUFFIXES:
        if name.lower().endswith(suffix):
            return name[: -len(suffix)]
    return name


def archive_at(file: Path | HubFile) -> Archive:
    return Archive(file, version_of(file))


def version_of(file: StoredFile | StoredCell) -> str:
    """It changes when the file does, and costs no reading."""
    if isinstance(file, StoredCell):
        return file.digest
    if isinstance(file, Member):
        return f"{file.archive.version} {file.position} {file.size}"
    if isinstance(file, HubFile):
        return f"{file.commit} {file.name}"
    status = file.stat()
    return f"{status.st_size} {status.st_mtime_ns}"


def open_content(content: Content) -> IO[bytes]:
    if isinstance(content, bytes):
        return io.BytesIO(content)
    return content.open("rb") if isinstance(content, Path) else content.open()


def loaded(content: Content) -> Path | bytes:
    """What a decoder takes."""
    if isinstance(content, Member | StoredCell):
        return content.read()
    if isinstance(content, HubFile):
        if not content.is_streamed:
            return content.downloaded()
        with fetching(content), content.open() as file:
            return file.read()
    return content


def scan(archive: Archive) -> Generator[tuple[Member, IO[bytes] | None], None, None]:
    """The plain files in the archive's order, without its links. A tar's come with their bytes, until the next."""
    with fetching(archive.file), open_content(archive.file) as file:
        if archive.is_zip:
            yield from _scan_zip(archive, file)
            return
        with tarfile.open(fileobj=file) as tar:
            while entry := tar.next():
                tar.members.clear()  # type: ignore[attr-defined]  # It would keep a million of them.
                if entry.isfile() and not entry.issparse():
                    yield Member(archive, entry.name, entry.size, entry.offset_data), tar.extractfile(entry)


@contextmanager
def fetching(file: Content) -> Iterator[None]:
    """A lost connection must stop the run, which can resume, and not skip every row."""
    try:
        yield
    except (ThaiLaoError, *ARCHIVE_ERRORS):
        raise
    except Exception as error:
        if not isinstance(file, HubFile):
            raise
        raise ThaiLaoError(
            f"{file} could not be fetched ({cause_of(error)}): run the same command to resume."
        ) from None


@contextmanager
def explained(failure: str) -> Iterator[None]:
    """`datasets` raises errors of many kinds, with messages of many lines."""
    try:
        yield
    except ThaiLaoError:
        raise
    except Exception as error:
        cause = cause_of(error)
        advice = (
            ": choose one with --config" if re.search("config name is missing|builderconfig", cause.lower()) else ""
        )
        raise ThaiLaoError(f"{failure} ({cause}){advice}.") from None


def cause_of(error: BaseException) -> str:
    """On one line, with the errors behind it: `datasets` wraps most in one that says nothing."""
    messages: list[str] = []
    link: BaseException | None = error
    while link is not None and len(messages) < 4:
        message = " ".join(str(link).split())[:400].rstrip(".") or type(link).__name__
        if not any(message in earlier for earlier in messages):
            messages.append(message)
        link = link.__cause__
    return ": ".join(messages)


def _scan_zip(archive: Archive, file: IO[bytes]) -> Iterator[tuple[Member, None]]:
    with zipfile.ZipFile(file) as opened:
        for position, entry in enumerate(opened.infolist()):
            if entry.flag_bits & _ZIP_ENCRYPTED:
                raise ThaiLaoError(f"{archive.file} needs a password: unpack it, and give the folder.")
            if not entry.is_dir():
                yield Member(archive, _zip_name(entry), entry.file_size, position), None


def _zip_name(entry: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 and Thai Windows its own code page, and neither says so."""
    if not entry.flag_bits & _ZIP_NAME_IS_UTF8:
        for encoding in ("utf-8", "cp874"):
            with suppress(UnicodeError):
                return entry.filename.encode("cp437").decode(encoding)
    return entry.filename


@lru_cache(_OPEN_ARCHIVES)
def _opened(archive: Archive, process: int) -> zipfile.ZipFile | tarfile.TarFile:
    """Kept open, so that the next member is read from where the last one ended. No two processes share one."""
    source = archive.file
    if isinstance(source, Path):
        return zipfile.ZipFile(source) if archive.is_zip else tarfile.open(source)
    with ExitStack() as stack:
        file = stack.enter_context(source.open())
        opened = zipfile.ZipFile(file) if archive.is_zip else tarfile.open(fileobj=file)  # noqa: SIM115
        stack.pop_all()
    return opened
