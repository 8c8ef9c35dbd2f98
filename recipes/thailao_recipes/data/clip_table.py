"""Millions of clips as a few numbers each. A `Clip` is made only when it is asked for."""

from __future__ import annotations

import hashlib
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, overload

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from thailao.scheme.inventory import LANGUAGES, Language
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.data.prepared import Clip, PreparedDataset, read_clip
from thailao_recipes.data.shard_file import ShardFile

_RECORD = np.dtype([("source", "i4"), ("row", "i4"), ("speaker", "i4"), ("lang", "i1"), ("duration", "f8")])


class _StoredRows(NamedTuple):
    """The rows of one shard."""

    shard: ShardFile
    group_starts: tuple[int, ...]

    def clip(self, row: int) -> Clip:
        return read_clip(self.shard, *self._place(row))

    def audio_key(self, row: int) -> str:
        return self.shard.audio_key(*self._place(row))

    def labels(self, rows: Integers, columns: Sequence[str]) -> Iterator[tuple[Any, ...]]:
        table = self.shard.read(columns)
        values = list(zip(*(table[name].to_pylist() for name in columns), strict=True))
        return (values[row] for row in rows.tolist())

    def _place(self, row: int) -> tuple[int, int]:
        """The row group, and the row in it."""
        group = bisect_right(self.group_starts, row) - 1
        return group, row - self.group_starts[group]


class _HeldRows(NamedTuple):
    """Clips that a program made itself."""

    clips: Sequence[Clip]

    def clip(self, row: int) -> Clip:
        return self.clips[row]

    def audio_key(self, row: int) -> str:
        return self.clips[row].audio_key()

    def labels(self, rows: Integers, columns: Sequence[str]) -> Iterator[tuple[Any, ...]]:
        return (tuple(getattr(self.clips[row], name) for name in columns) for row in rows.tolist())


class ClipPointer(NamedTuple):
    """All that another process needs to read one clip of a table."""

    number: int  # in the table
    source: _StoredRows | _HeldRows
    row: int

    def read(self) -> Clip:
        return self.source.clip(self.row)


class ClipTable(Sequence[Clip]):
    """Stands in for a list of clips, at 21 bytes a clip."""

    def __init__(self, sources: list[_StoredRows | _HeldRows], speakers: list[str], records: NDArray[np.void]) -> None:
        self.sources = sources
        self.speaker_names = speakers  # some may have no clip in this table
        self.records = records

    @classmethod
    def read(cls, dataset: PreparedDataset, split: str) -> ClipTable:
        """Reads three small columns of each shard."""
        sources: list[_StoredRows | _HeldRows] = []
        speakers: dict[str, int] = {}
        parts = [np.zeros(0, _RECORD)]
        for path in dataset.files(split):
            shard = ShardFile.open(path, dataset.sampling_rate)
            columns: pa.Table = shard.read(["speaker", "lang", "duration"])
            parts.append(_records(len(sources), speakers, *(column.to_pylist() for column in columns.columns)))
            sources.append(_StoredRows(shard, tuple(accumulate(shard.group_sizes()[:-1], initial=0))))
        return cls(sources, list(speakers), np.concatenate(parts))

    @classmethod
    def of(cls, clips: Iterable[Clip]) -> ClipTable:
        if isinstance(clips, ClipTable):
            return clips
        held = list(clips)
        speakers: dict[str, int] = {}
        names = [clip.speaker for clip in held]
        languages = [clip.lang for clip in held]
        durations = [getattr(clip, "duration", 0.0) for clip in held]
        records = _records(0, speakers, names, languages, durations)
        return cls([_HeldRows(held)], list(speakers), records)

    @property
    def durations(self) -> Floats:
        return self.records["duration"]

    @property
    def speakers(self) -> Integers:
        """Each clip's place in `speaker_names`."""
        return self.records["speaker"]

    def in_language(self, lang: Language) -> NDArray[np.bool_]:
        return self.records["lang"] == LANGUAGES.index(lang)

    def spoken_by(self, names: Iterable[str]) -> NDArray[np.bool_]:
        wanted = set(names)
        is_wanted = np.array([name in wanted for name in self.speaker_names], bool)
        return is_wanted[self.speakers]

    def by_speaker(self) -> dict[tuple[Language, str], Integers]:
        """The numbers of each speaker's clips in each language, in order."""
        codes = self.speakers.astype(np.int64) * len(LANGUAGES) + self.records["lang"]
        order = np.argsort(codes, kind="stable")
        groups: dict[tuple[Language, str], Integers] = {}
        for start, end in _runs(codes[order]):
            speaker, lang = divmod(int(codes[order[start]]), len(LANGUAGES))
            groups[LANGUAGES[lang], self.speaker_names[speaker]] = order[start:end]
        return groups

    def select(self, chosen: Integers | NDArray[np.bool_] | slice) -> ClipTable:
        """The clips at these numbers, or under this mask."""
        return ClipTable(self.sources, self.speaker_names, self.records[chosen])

    def pointer(self, number: int) -> ClipPointer:
        record = self.records[number]
        source = self.sources[record["source"]]
        if isinstance(source, _HeldRows):
            return ClipPointer(number, _HeldRows([source.clip(record["row"])]), 0)
        return ClipPointer(number, source, int(record["row"]))

    def audio_key(self, number: int) -> str:
        """`Clip.audio_key`, without reading the labels."""
        pointer = self.pointer(number)
        return pointer.source.audio_key(pointer.row)

    def labels(self, *columns: str) -> Iterator[tuple[Any, ...]]:
        """These fields of every clip, in order. Many times quicker than making each `Clip`."""
        for start, end in _runs(self.records["source"]):
            records = self.records[start:end]
            yield from self.sources[records["source"][0]].labels(records["row"], columns)

    def version(self) -> str | None:
        """Changes with the choice of clips, and with the size or time of a file. None if some are from no file."""
        digest = hashlib.sha256(self.records.tobytes())
        for number in np.unique(self.records["source"]):
            source = self.sources[number]
            if isinstance(source, _HeldRows):
                return None
            digest.update(f"{source.shard.path.absolute()!r} {source.shard.size} {source.shard.modified}".encode())
        return digest.hexdigest()

    def __len__(self) -> int:
        return len(self.records)

    @overload
    def __getitem__(self, index: int) -> Clip: ...
    @overload
    def __getitem__(self, index: slice) -> ClipTable: ...
    def __getitem__(self, index: int | slice) -> Clip | ClipTable:
        return self.select(index) if isinstance(index, slice) else self.pointer(index).read()

    def __setitem__(self, index: int, clip: Clip) -> None:
        longer = self + ClipTable.of([clip])
        self.sources = longer.sources
        self.speaker_names = longer.speaker_names
        self.records = longer.records[:-1]
        self.records[index] = longer.records[-1]

    def __add__(self, clips: Iterable[Clip]) -> ClipTable:
        other = ClipTable.of(clips)
        speakers = {name: code for code, name in enumerate(self.speaker_names)}
        codes = np.array([speakers.setdefault(name, len(speakers)) for name in other.speaker_names], np.int32)
        records = np.concatenate([self.records, other.records])
        records["source"][len(self) :] += len(self.sources)
        records["speaker"][len(self) :] = codes[other.speakers]
        return ClipTable(self.sources + other.sources, list(speakers), records)

    def __radd__(self, clips: Iterable[Clip]) -> ClipTable:
        return ClipTable.of(clips) + self


def _records(
    source: int,
    speakers: dict[str, int],
    names: Sequence[str],
    languages: Sequence[Language],
    durations: Sequence[float],
) -> NDArray[np.void]:
    """New names are added to `speakers`."""
    records = np.zeros(len(names), _RECORD)
    records["source"] = source
    records["row"] = np.arange(len(names))
    records["speaker"] = [speakers.setdefault(name, len(speakers)) for name in names]
    records["lang"] = [LANGUAGES.index(lang) for lang in languages]
    records["duration"] = durations
    return records


def _runs(values: Integers) -> Iterable[tuple[int, int]]:
    """The start and end of each run of equal values."""
    if not len(values):
        return []
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    return pairwise([0, *changes.tolist(), len(values)])
