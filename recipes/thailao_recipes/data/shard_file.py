"""One Parquet file of a prepared dataset, read a column or a clip at a time."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from thailao.errors import ThaiLaoError

_FOOTERS_KEPT = 1024
_GROUPS_KEPT = 4096
_TRAILER_BYTES = 8  # the footer's length, and "PAR1"
_LENGTH_BYTES = 4  # before each value of a plain-encoded column
_PAGE_HEADER_BYTES = 128  # at most, with the definition levels of a row group
_FLAC_MAGIC = b"fLaC"
_FLAC_MD5 = slice(26, 42)  # in STREAMINFO, of the decoded samples
_KEY_LENGTH = 20


class _AudioIndex(NamedTuple):
    """Where each clip of a row group lies in the file."""

    starts: NDArray[np.int64]
    lengths: NDArray[np.int64]
    keys: NDArray[np.bytes_]  # empty where the FLAC header has no MD5


@dataclass(frozen=True, slots=True)
class ShardFile:
    """It holds no file open, so it can go to other processes. What it caches is bounded for the whole process."""

    path: Path
    sampling_rate: int
    size: int
    modified: int  # so that nothing cached outlives the file

    @classmethod
    def open(cls, path: Path, sampling_rate: int) -> "ShardFile":
        with _refusing_damage(path):
            status = path.stat()
        return cls(path, sampling_rate, status.st_size, status.st_mtime_ns)

    def group_sizes(self) -> list[int]:
        """The number of rows in each row group."""
        with _refusing_damage(self.path):
            metadata = _metadata(self)
        return [metadata.row_group(group).num_rows for group in range(metadata.num_row_groups)]

    def read(self, columns: Sequence[str], group: int | None = None) -> pa.Table:
        """These columns of one row group, or of the whole file."""
        with _refusing_damage(self.path), pq.ParquetFile(self.path, metadata=_metadata(self), pre_buffer=False) as file:
            if group is None:
                return file.read(columns=list(columns), use_threads=False)
            return file.read_row_group(group, columns=list(columns), use_threads=False)

    def audio_bytes(self, group: int, row: int) -> bytes:
        index = _audio_index(self, group)
        if index is None:
            audio = _whole_audio_column(self, group)[row].as_py()
            if audio is None:
                raise ThaiLaoError(f"{self.path.parent.parent} was prepared from text alone and has no audio.")
            return audio["bytes"]
        with _opened(self) as file:
            file.seek(index.starts[row])
            return file.read(index.lengths[row])

    def audio_key(self, group: int, row: int) -> str:
        """Equal for equal audio. A FLAC file's header holds a checksum, so the audio itself is not read."""
        index = _audio_index(self, group)
        if index is not None and index.keys[row]:
            return index.keys[row].decode()
        audio = self.audio_bytes(group, row)
        return _key_of_header(audio) or _digest(audio)


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException):
        raise ThaiLaoError(f"{path} is missing or damaged: run thailao prepare again.") from None


@contextmanager
def _opened(shard: ShardFile) -> Iterator[BinaryIO]:
    with _refusing_damage(shard.path), shard.path.open("rb", buffering=0) as file:
        if file.seek(0, 2) != shard.size:
            raise ThaiLaoError(f"{shard.path} changed while it was in use: run the same command again.")
        yield file


def _metadata(shard: ShardFile) -> pq.FileMetaData:
    return pq.read_metadata(pa.BufferReader(_footer(shard)))


@lru_cache(maxsize=_FOOTERS_KEPT)
def _footer(shard: ShardFile) -> bytes:
    """Kept as bytes, which take a tenth of the memory of what they parse to."""
    with _opened(shard) as file:
        file.seek(shard.size - _TRAILER_BYTES)
        length = int.from_bytes(file.read(_LENGTH_BYTES), "little")
        file.seek(shard.size - _TRAILER_BYTES - length)
        return file.read(length + _TRAILER_BYTES)


@lru_cache(maxsize=1)
def _whole_audio_column(shard: ShardFile, group: int) -> pa.ChunkedArray:
    return shard.read(["audio"], group)["audio"]


@lru_cache(maxsize=_GROUPS_KEPT)
def _audio_index(shard: ShardFile, group: int) -> _AudioIndex | None:
    """None for a file that another tool has written again in another way.

    Arrow reads no less than a row group, which is 32 clips. But `prepare` stores each FLAC file as it is, after its
    length, so one can hop from each to the next.
    """
    with _opened(shard) as file:
        row_group = _metadata(shard).row_group(group)
        columns = (row_group.column(number) for number in range(row_group.num_columns))
        column = next((column for column in columns if column.path_in_schema == "audio.bytes"), None)
        if column is None or column.compression != "UNCOMPRESSED" or column.has_dictionary_page:
            return None
        position = column.data_page_offset
        starts = []
        lengths = []
        keys = []
        for _ in range(row_group.num_rows):
            file.seek(position)
            head = file.read(_PAGE_HEADER_BYTES + _FLAC_MD5.stop)
            offset = head.find(_FLAC_MAGIC, _LENGTH_BYTES, _PAGE_HEADER_BYTES)
            if offset < 0:
                return None
            starts.append(position + offset)
            lengths.append(int.from_bytes(head[offset - _LENGTH_BYTES : offset], "little"))
            keys.append(_key_of_header(head[offset:]))
            position = starts[-1] + lengths[-1]
    if position != column.data_page_offset + column.total_compressed_size:
        return None
    return _AudioIndex(np.array(starts), np.array(lengths), np.array(keys, np.bytes_))


def _key_of_header(flac: bytes) -> str:
    has_checksum = flac.startswith(_FLAC_MAGIC) and any(flac[_FLAC_MD5])
    return _digest(flac[: _FLAC_MD5.stop]) if has_checksum else ""


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_KEY_LENGTH]
