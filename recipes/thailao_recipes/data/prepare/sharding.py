"""Rows to shards: with this machine's cores, which hand their clips back, or on a cluster, whose workers write them."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from thailao.errors import ThaiLaoError
from thailao_recipes.data.prepare.clips import ClipMaker
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.prepare.schema import dataset_schema
from thailao_recipes.data.prepare.shards import Shard, group_rows
from thailao_recipes.data.prepare.summary import Summary
from thailao_recipes.data.prepare.workers import make_clips
from thailao_recipes.data.sources import Row
from thailao_recipes.tones.citation_forms import PitchSurvey

if TYPE_CHECKING:
    from thailao_recipes.data.prepare.cluster import Cluster

_BATCH_CLIPS = 25
_BATCH_TEXTS = 1000
_VISIBLE_WITHIN_SECONDS = 90  # NFS can go on denying a file for a minute after another machine has made it.


class ShardTask(NamedTuple):
    shard: Shard
    rows: list[Row]  # none if an earlier run finished it


def make_shards(
    rows: Iterator[Row],
    work: Path,
    options: PrepareOptions,
    settings: str,
    summary: Summary,
    workers: "int | Cluster",
    progress: Callable[[Summary, int], None],
) -> list[Shard]:
    """Finished shards pass through in their turn, so that the totals grow in the same order in every run."""
    schema = dataset_schema(options.sampling_rate, summary.is_cut, summary.findings is not None)
    shards: list[Shard] = []

    def tasks() -> Iterator[ShardTask]:
        for number, group in enumerate(group_rows(rows, summary.has_audio)):
            shard = Shard(work, number, group, settings, schema)
            shards.append(shard)
            if shard.resume():
                summary.resumed += shard.size
                group = []
            yield ShardTask(shard, group)

    if isinstance(workers, int):
        counts = _write_here(tasks(), options, summary, workers)
    else:
        counts = _write_on_cluster(tasks(), options, summary, workers)
    done = 0
    try:
        with closing(counts):
            for count in counts:
                done += count
                progress(summary, done)
    finally:
        for shard in shards:
            shard.abandon()
    return shards


def _write_here(
    tasks: Iterator[ShardTask], options: PrepareOptions, summary: Summary, jobs: int
) -> Generator[int, None, None]:
    """Small batches keep every core busy on a small corpus. Yields how many rows each step finished."""
    batch_size = _BATCH_CLIPS if summary.has_audio else _BATCH_TEXTS

    def batches() -> Iterator[tuple[Shard, list[Row]]]:
        for shard, rows in tasks:
            for first in range(0, len(rows) or 1, batch_size):
                yield shard, rows[first : first + batch_size]

    with closing(make_clips(batches(), options, jobs)) as results:
        for shard, outcomes in results:
            for outcome in outcomes or shard.outcomes():
                summary.add(outcome)
                if outcomes:
                    shard.add(outcome)
            yield len(outcomes) or shard.size


def _write_on_cluster(
    tasks: Iterator[ShardTask], options: PrepareOptions, summary: Summary, cluster: "Cluster"
) -> Generator[int, None, None]:
    """Only each shard's notes are read here."""
    waiting: deque[Shard] = deque()

    def noted() -> Iterator[ShardTask]:
        for task in tasks:
            waiting.append(task.shard)
            if any(row.audio and isinstance(row.audio.content, bytes) for row in task.rows):
                summary.warn("Workers cannot fetch this source's audio themselves, so it passes through this machine.")
            yield task

    with closing(cluster.run_in_order(partial(_ShardWriter, options), noted())) as results:
        for _ in results:
            shard = waiting.popleft()
            for outcome in _outcomes_once_visible(shard):
                summary.add(outcome)
            yield shard.size


def _outcomes_once_visible(shard: Shard) -> Iterator[Outcome]:
    deadline = time.monotonic() + _VISIBLE_WITHIN_SECONDS
    while not shard.resume():
        if time.monotonic() > deadline:
            raise ThaiLaoError("A shard that a worker wrote cannot be read here: run the same command to resume.")
        time.sleep(0.5)
    return shard.outcomes()


class _ShardWriter:
    def __init__(self, options: PrepareOptions) -> None:
        self._make_clips = ClipMaker(options)

    def __call__(self, task: ShardTask) -> None:
        survey = PitchSurvey()  # The notes carry its contours to the coordinator's.
        try:
            for first in range(0, len(task.rows), _BATCH_CLIPS):
                for outcome in self._make_clips(task.rows[first : first + _BATCH_CLIPS]):
                    if outcome.duration and not outcome.problem:
                        survey.add(outcome)
                    task.shard.add(outcome)
        finally:
            task.shard.abandon()
