"""Arrays for each clip's audio, in a few large files that several processes and runs can add to at once."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from safetensors import SafetensorError
from safetensors.numpy import load, save

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.progress import progress
from thailao_recipes.training.distributed import processes, processes_on_this_machine

CacheEntry = dict[str, np.ndarray]

_PACK_BYTES = 128 << 20
_PACK_ENTRIES = 8192  # so that a kill loses minutes at most, also where entries are small
_PACKS_OPEN = 8192
_KEY_BYTES = 24
_SCHEMA = pa.schema({"key": pa.binary(_KEY_BYTES), "entry": pa.large_binary()})
_BLOCK = 32  # neighbouring clips that go to one process


class _Index(NamedTuple):
    packs: list[Path]
    keys: NDArray[np.bytes_]  # sorted
    places: NDArray[np.int32]  # (keys, 2): the pack, and the row in it


class Cache:
    """Each pack is an Arrow file that is mapped into memory, so the processes of a machine share one copy of it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._index: _Index | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {"folder": self.folder, "_index": None}

    def __contains__(self, key: str) -> bool:
        return self._find(key) is not None

    def get(self, key: str) -> CacheEntry | None:
        place = self._find(key)
        if place is None:
            return None
        path, row = place
        try:
            return load(_open_pack(path)["entry"][row].as_py())
        except (OSError, pa.ArrowException, SafetensorError):
            path.unlink(missing_ok=True)
            raise ThaiLaoError(f"The cached file {path} was damaged or removed: run the same command again.") from None

    def __getitem__(self, key: str) -> CacheEntry:
        entry = self.get(key)
        if entry is None:
            raise ThaiLaoError(f"Cached files in {self.folder} were removed: run the same command again.")
        return entry

    def add(self, entries: Iterable[tuple[str, CacheEntry]]) -> None:
        """What was computed before an interruption is kept."""
        waiting: dict[str, bytes] = {}
        size = 0
        try:
            for key, entry in entries:
                waiting[key] = save({name: np.ascontiguousarray(array) for name, array in entry.items()})
                size += len(waiting[key])
                if size >= _PACK_BYTES or len(waiting) >= _PACK_ENTRIES:
                    self._write(waiting)
                    size = 0
        finally:
            self._write(waiting)
            self._index = None

    def fill(
        self,
        clips: ClipTable,
        compute: Callable[[Iterator[int]], Iterable[tuple[str, CacheEntry]]],
        label: str,
        *,
        key_of: Callable[[int], str] | None = None,
        together: bool = True,
    ) -> None:
        """Add the clips whose audio has no entry yet. `compute` turns their numbers into keys and entries.

        `key_of` gives a number's key, where that is not the audio's. `together` shares the work among all processes,
        which must all call it.
        """
        key_of = key_of or clips.audio_key
        for rank, among in _turns() if together else [(0, 1)]:
            self._index = None
            mine = np.flatnonzero(np.arange(len(clips)) // _BLOCK % among == rank)
            is_cached = np.fromiter((key_of(int(number)) in self for number in mine), np.bool_, len(mine))
            missing = mine[~is_cached]
            if len(missing):
                self.add(progress(compute(map(int, missing)), label, total=len(missing), disable=rank > 0))
            if together:
                processes().wait_for_everyone()
        self._index = None

    def _write(self, waiting: dict[str, bytes]) -> None:
        """Write one pack, and empty `waiting`."""
        if not waiting:
            return
        keys = np.array(list(waiting), f"S{_KEY_BYTES}")
        offsets = np.cumsum([0, *map(len, waiting.values())], dtype=np.int64)
        content = b"".join(waiting.values())
        waiting.clear()
        # From buffers, because `pa.array` imports pandas.
        columns = [
            pa.Array.from_buffers(_SCHEMA.types[0], len(keys), [None, pa.py_buffer(keys)]),
            pa.Array.from_buffers(_SCHEMA.types[1], len(keys), [None, pa.py_buffer(offsets), pa.py_buffer(content)]),
        ]
        try:
            with (
                atomic_write(self.folder / f"{os.urandom(8).hex()}.arrow") as temporary,
                pa.OSFile(str(temporary), "wb") as file,
                pa.ipc.new_file(file, _SCHEMA) as writer,
            ):
                writer.write_batch(pa.RecordBatch.from_arrays(columns, schema=_SCHEMA))
        except OSError:
            free = shutil.disk_usage(self.folder).free / 1e9
            raise ThaiLaoError(
                f"The cache {self.folder} cannot be written ({free:.1f} GB are free): set data.cache to another folder."
            ) from None

    def _find(self, key: str) -> tuple[Path, int] | None:
        if self._index is None:
            self._index = _read_index(self.folder)
        packs, keys, places = self._index
        wanted = np.array(key, keys.dtype)
        position = int(keys.searchsorted(wanted))
        if position == len(keys) or keys[position] != wanted:
            return None
        pack, row = places[position].tolist()
        return packs[pack], row


def _turns() -> list[tuple[int, int]]:
    """This process's rank among those that share the work: first all, then, for a cache on each machine, its own."""
    world = processes()
    on_this_machine = processes_on_this_machine()
    turns = [(world.process_index, world.num_processes)]
    if on_this_machine < world.num_processes:
        turns.append((world.local_process_index % on_this_machine, on_this_machine))
    return turns


def _read_index(folder: Path) -> _Index:
    packs: list[Path] = []
    keys = [np.zeros(0, f"S{_KEY_BYTES}")]
    places = [np.zeros((0, 2), np.int32)]
    for path in sorted(folder.glob("[0-9a-f]*.arrow")):
        try:
            column = _map_pack(path)["key"]
        except (OSError, pa.ArrowException):
            path.unlink(missing_ok=True)  # Its entries are computed again.
            continue
        keys.append(np.frombuffer(column.buffers()[1], f"S{_KEY_BYTES}", len(column)).copy())
        places.append(np.column_stack([np.full(len(column), len(packs)), np.arange(len(column))]).astype(np.int32))
        packs.append(path)
    all_keys = np.concatenate(keys)
    order = np.argsort(all_keys, kind="stable")
    return _Index(packs, all_keys[order], np.concatenate(places)[order])


def _map_pack(path: Path) -> pa.RecordBatch:
    with pa.memory_map(str(path)) as file:
        return pa.ipc.open_file(file).get_batch(0)


_open_pack = lru_cache(maxsize=_PACKS_OPEN)(_map_pack)
