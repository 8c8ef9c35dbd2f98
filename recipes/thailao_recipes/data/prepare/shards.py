"""The unit of resuming: some hundred rows, their Parquet file for each split, and notes on what became of each."""

import hashlib
import json
import os
import platform
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.prepare.schema import to_table
from thailao_recipes.data.sources import Row
from thailao_recipes.data.sources.stores import cell_size, version_of

SHARD_CLIPS = 500
_SHARD_TEXTS = 20_000
_SHARD_BYTES = 128 << 20  # of audio that the rows themselves carry
_GROUP_CLIPS = 32  # Reading one clip reads its row group.
_GROUP_BYTES = 16 << 20


def group_rows(rows: Iterator[Row], has_audio: bool) -> Iterator[list[Row]]:
    group: list[Row] = []
    size = 0
    for row in rows:
        group.append(row)
        size += cell_size(row.audio and row.audio.content)
        if len(group) >= (SHARD_CLIPS if has_audio else _SHARD_TEXTS) or size >= _SHARD_BYTES:
            yield group
            group = []
            size = 0
    if group:
        yield group


def shard_name(split: str, number: int) -> str:
    return f"{split}-{number:05}.parquet"


class Shard:
    """It is finished once its notes exist. Their name holds a hash of its rows and of the settings."""

    def __init__(self, folder: Path, number: int, rows: list[Row], settings: str, schema: pa.Schema) -> None:
        self.number = number
        self.size = len(rows)
        self._schema = schema
        self._stem = folder / f"{number:05}-{fingerprint_of(rows, settings)}"
        self._notes = self._stem.with_suffix(".notes")
        self._written: list[list[object]] = []
        self._waiting: dict[str, list[Outcome]] = defaultdict(list)
        self._waiting_bytes: Counter[str] = Counter()
        self._writers: dict[str, pq.ParquetWriter] = {}
        self.splits: list[str] = []

    def resume(self) -> bool:
        """Whether an earlier run finished these very rows."""
        try:
            splits = sorted({outcome.split for outcome in self.outcomes() if not outcome.problem})
            for split in splits:
                pq.read_metadata(self.file(split))
        except (OSError, ValueError, TypeError):
            return False
        self.splits = splits
        return True

    def file(self, split: str) -> Path:
        """Not named .parquet until the whole dataset is finished."""
        return self._stem.with_suffix(f".{split}-rows")

    def name(self, split: str) -> str:
        return shard_name(split, self.number)

    def outcomes(self) -> Iterator[Outcome]:
        return map(Outcome.from_note, json.loads(self._notes.read_bytes()))

    def add(self, outcome: Outcome) -> None:
        self._written.append(outcome.to_note())
        if not outcome.problem:
            waiting = self._waiting[outcome.split]
            waiting.append(outcome)
            self._waiting_bytes[outcome.split] += len(outcome.audio or b"")
            size = self._waiting_bytes[outcome.split]
            if size >= _GROUP_BYTES or (size and len(waiting) >= _GROUP_CLIPS):
                self._flush(outcome.split)
        if len(self._written) == self.size:
            self._finish()

    def abandon(self) -> None:
        """Close what a failed run leaves open. Left to the garbage collector, a full disk would print a traceback."""
        while self._writers:
            writer = self._writers.popitem()[1]
            with suppress(OSError, pa.ArrowException):
                writer.close()
            writer.is_open = False

    def _temporary(self, kind: str) -> Path:
        """Of this process alone: a worker that was given up for lost may still be writing the same shard."""
        return self._stem.with_suffix(f".{kind}-{platform.node().partition('.')[0]}-{os.getpid()}-partial")

    def _flush(self, split: str) -> None:
        outcomes = self._waiting.pop(split)
        del self._waiting_bytes[split]
        if split not in self._writers:
            compression = {"audio.bytes": "none"} | dict.fromkeys(("text", "romanized"), "snappy")
            self._writers[split] = pq.ParquetWriter(
                self._temporary(split),
                self._schema,
                compression=compression,
                use_dictionary=False,
                write_statistics=False,
            )
        self._writers[split].write_table(to_table(outcomes, self._schema))

    def _finish(self) -> None:
        for split in list(self._waiting):
            self._flush(split)
        self.splits = sorted(self._writers)
        for split, writer in self._writers.items():
            writer.close()
            self._temporary(split).replace(self.file(split))
        self._writers.clear()
        temporary = self._temporary("notes")
        temporary.write_text(json.dumps(self._written), encoding="ascii")
        temporary.replace(self._notes)
        self._written = []


def fingerprint_of(rows: list[Row], settings: str) -> str:
    digest = hashlib.sha256(settings.encode())
    for row in rows:
        content, *stretch = row.audio or (b"",)
        if not isinstance(content, bytes):
            content = version_of(content).encode()
        labels = row.origin, row.id, row.text, row.speaker, row.lang, row.split, row.problem, row.flags, stretch
        digest.update(repr((labels, row.recording, row.spoken)).encode())
        digest.update(content)
    return digest.hexdigest()[:20]
