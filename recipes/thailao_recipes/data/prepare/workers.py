"""Work on several cores, in order, with only a few batches in memory."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from thailao.errors import ThaiLaoError
from thailao_recipes.data.prepare.clips import ClipMaker
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.sources import Row

Tag = TypeVar("Tag")
TaskT = TypeVar("TaskT")
Result = TypeVar("Result")

_TASKS_AHEAD = 4  # for each worker
_worker: Callable[[Any], Any]


def make_clips(
    batches: Iterator[tuple[Tag, list[Row]]], options: PrepareOptions, jobs: int
) -> Generator[tuple[Tag, list[Outcome]], None, None]:
    """Each batch's outcomes, beside the tag that came with it."""
    tags: deque[Tag] = deque()

    def untagged() -> Iterator[list[Row]]:
        for tag, rows in batches:
            tags.append(tag)
            yield rows

    with closing(run_in_order(partial(ClipMaker, options), untagged(), jobs)) as results:
        for outcomes in results:
            yield tags.popleft(), outcomes


def run_in_order(
    make_worker: Callable[[], Callable[[TaskT], Result]], tasks: Iterator[TaskT], jobs: int
) -> Generator[Result, None, None]:
    """Each process calls `make_worker` once, and gives tasks to what it returns."""
    if jobs == 1:
        yield from map(make_worker(), tasks)
        return
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(make_worker,))
    waiting: deque[Future[Result]] = deque()
    try:
        for task in tasks:
            waiting.append(pool.submit(_work_on, task))
            if len(waiting) > _TASKS_AHEAD * jobs:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except BrokenProcessPool:
        raise ThaiLaoError("A worker was killed, perhaps for lack of memory: resume with fewer --jobs.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(make_worker: Callable[[], Callable[[Any], Any]]) -> None:
    global _worker
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _worker = make_worker()


def _end_with_parent() -> None:
    """A parent that is killed outright cannot stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work_on(task: Any) -> Any:
    return _worker(task)
