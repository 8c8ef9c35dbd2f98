"""Audio that a table holds in its own cells. On a cluster, workers read a Parquet file's, and we keep references."""

import hashlib
import io
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import soundfile

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.grids import as_text
from thailao_recipes.data.sources.rows import Problem
from thailao_recipes.data.sources.stores import StoredCell, StoredFile, fetching, open_content, version_of

BATCH_ROWS = 32

CellAudio = tuple[bytes | StoredCell | Problem | None, str]  # None where the cell only names a file; and that name


class RowGroup(NamedTuple):
    """The audio column of one row group of a Parquet file."""

    file: StoredFile
    version: str
    number: int
    column: str
    rate_column: str | None


def survey_cells(
    file: StoredFile, groups: int, column: str, rate_column: str | None, start: Callable[[Any], Any]
) -> list[Callable[[], list[CellAudio]]]:
    """Have workers look at each row group. Each callable waits for one group's references."""
    version = version_of(file)
    return [
        start(partial(_references, RowGroup(file, version, number, column, rate_column))) for number in range(groups)
    ]


def _references(group: RowGroup) -> list[CellAudio]:
    if isinstance(group.file, Path) and not group.file.exists():
        raise ThaiLaoError(f"A worker cannot see {group.file}: put it on a file system that every machine has.")
    found: list[CellAudio] = []
    for row, (audio, name) in enumerate(_cells(group)):
        if isinstance(audio, bytes):
            digest = hashlib.sha256(audio).hexdigest()[:32]
            audio = StoredCell(digest, len(audio), group.file, partial(_read_cell, group, row))
        found.append((audio, name))
    return found


def _read_cell(group: RowGroup, row: int) -> bytes:
    return _cursor(group).read(row)


class _Cursor:
    """A row group can only be read from its start, so the next cell is read from where the last one was."""

    def __init__(self, group: RowGroup) -> None:
        self._group = group
        self._cells = _cells(group)
        self._next_row = 0

    def read(self, row: int) -> bytes:
        if row < self._next_row:
            self._cells = _cells(self._group)
            self._next_row = 0
        for audio, _ in self._cells:
            self._next_row += 1
            if self._next_row > row and isinstance(audio, bytes):
                return audio
        raise ThaiLaoError(f"{self._group.file} changed during the run: run the same command again.")


_cursor = lru_cache(maxsize=1)(_Cursor)


def _cells(group: RowGroup) -> Iterator[CellAudio]:
    columns = [group.column, group.rate_column] if group.rate_column else [group.column]
    with fetching(group.file), open_content(group.file) as source, pq.ParquetFile(source, pre_buffer=False) as file:
        for batch in file.iter_batches(BATCH_ROWS, row_groups=[group.number], columns=columns, use_threads=False):
            for row, cell in enumerate(batch[group.column]):
                yield cell_audio(cell, batch[group.rate_column][row].as_py() if group.rate_column else None)


def cell_audio(cell: pa.Scalar, sampling_rate: int | None) -> CellAudio:
    """A cell's audio as a file's bytes, and its name."""
    path = ""
    if cell.is_valid and isinstance(cell, pa.StructScalar):
        path = as_text(cell["path"].as_py()) if "path" in cell else ""
        sampling_rate = cell["sampling_rate"].as_py() if "sampling_rate" in cell else sampling_rate
        cell = cell["array"] if "array" in cell and cell["array"].is_valid else cell.get("bytes", pa.NULL)
    if not cell.is_valid:
        return (None if path else Problem("missing audio", "Its audio is empty.")), path
    if not isinstance(cell, pa.ListScalar):
        content = cell.as_py()
        return (content if isinstance(content, bytes) else Problem("broken audio", "Its cell holds no audio.")), path
    is_nested = is_list(cell.values.type)
    samples = np.asarray(cell.as_py()) if is_nested else cell.values.to_numpy(zero_copy_only=False)
    if samples.dtype.itemsize == 1:  # A file's bytes, as fairseq and Omnilingual ASR store them.
        return samples.tobytes(), path
    if not sampling_rate:
        return Problem("broken audio", "Its samples come with no sampling rate."), path
    samples = samples / 32768 if samples.dtype.kind == "i" else samples.astype(np.float32)
    frames = samples.T if samples.ndim == 2 and len(samples) < samples.shape[1] else samples
    file = io.BytesIO()
    soundfile.write(file, frames, int(sampling_rate), format="WAV", subtype="FLOAT")
    return file.getvalue(), path


def is_list(kind: pa.DataType) -> bool:
    return pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind)
