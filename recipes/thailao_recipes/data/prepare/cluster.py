"""A Dask cluster in place of this machine's cores. Tasks name their audio, and workers read it where it is."""

import hashlib
import logging
import pickle
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

from distributed import Client, Future, KilledWorker

from thailao.errors import ThaiLaoError
from thailao.lexicon.table import COMPILED
from thailao.version import VERSION
from thailao_recipes.data.sources import Row
from thailao_recipes.data.sources.stores import local_file

CONNECT_SECONDS = 5
FIRST_WORKER_SECONDS = 20
LAST_WORKER_SECONDS = 900  # for a batch system to replace the workers, once all have gone
_POLL_SECONDS = 5
_TASKS_AHEAD = 4  # for each worker

# Decoders and open archives keep state, so a worker process takes one task at a time, however many threads it has.
_one_at_a_time = threading.Lock()


class RowTask(Protocol):
    @property
    def rows(self) -> list[Row]: ...


TaskT = TypeVar("TaskT", bound=RowTask)
ResultT = TypeVar("ResultT")


class Cluster:
    def __init__(self, client: Client, address: str, work: Path) -> None:
        self._client = client
        self._address = address
        # Only a worker that sees this very folder finds this file: one of the same name on its own disk will not do.
        self._marker = work / f"cluster-{uuid.uuid4().hex}"
        self._marker.touch()

    def check_workers(self, paths: Sequence[Path], warn: Callable[[str], None]) -> None:
        """Refuse workers that read text otherwise than we do, or cannot see `paths` and the output's folder."""
        try:
            self._client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise ThaiLaoError(
                f"The scheduler at {self._address} has no workers: start some, and run the same command again."
            ) from None
        try:
            faults = self._client.run(_fault_of_worker, _release(), self._marker, paths)
        except ImportError as error:
            raise ThaiLaoError(f"A worker lacks {error.name}: install thailao[cluster] on every machine.") from None
        for worker, fault in faults.items():
            if fault:
                raise ThaiLaoError(f"The worker {worker} {fault}")
        if max(self._client.nthreads().values(), default=1) > 1:
            warn("Each worker process uses one core: start workers with --nthreads 1 and --nworkers for each core.")

    def start(self, function: Callable[[], ResultT]) -> Callable[[], ResultT]:
        """Begin `function` on some worker. The callable that comes back waits for its result."""
        return partial(self._result, self._client.submit(_alone, function, pure=False))

    def run_in_order(
        self, make_worker: Callable[[], Callable[[TaskT], ResultT]], tasks: Iterator[TaskT]
    ) -> Generator[ResultT, None, None]:
        """Like `workers.run_in_order`. Dask gives the tasks of a lost worker to another."""
        # As a task of its own, a large lexicon travels once, and again only if its worker is lost.
        recipe = self._client.submit(bytes, pickle.dumps(make_worker), pure=False)
        waiting: deque[Future] = deque()
        for task in tasks:
            # Bound here, or Dask would search every row for futures.
            work = partial(_work_on, task, _release(), self._marker)
            waiting.append(self._client.submit(work, recipe, key=f"prepare-{uuid.uuid4().hex}"))
            while len(waiting) > _TASKS_AHEAD * self._count_workers():
                yield self._result(waiting.popleft())
        while waiting:
            yield self._result(waiting.popleft())

    def _count_workers(self) -> int:
        return len(self._client.nthreads())

    def _result(self, future: Future) -> Any:
        last_seen = time.monotonic()
        while True:
            try:
                return future.result(timeout=_POLL_SECONDS)
            except TimeoutError:
                if future.done():
                    return future.result()
            if self._count_workers():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > LAST_WORKER_SECONDS:
                raise ThaiLaoError("Every worker has gone: start some, and run the same command to resume.")


@contextmanager
def connected(address: str, work: Path) -> Iterator[Cluster]:
    """`work` is the folder of the unfinished run, which the workers write to."""
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # It prints a traceback for what we explain.
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise ThaiLaoError(
            f"No Dask scheduler answers at {address}: give the address that `dask scheduler` prints, "
            "such as tcp://HOST:8786."
        ) from None
    try:
        yield Cluster(client, address, work)
    except KilledWorker:
        raise ThaiLaoError(
            "Several workers died on the same rows, perhaps for lack of memory: give them more, and resume."
        ) from None
    except Exception as error:
        is_lost = isinstance(error, CancelledError) or client.status != "running" or _is_from_dask(error)
        if isinstance(error, ThaiLaoError) or not is_lost:
            raise
        raise ThaiLaoError(f"The scheduler at {address} was lost: run the same command to resume.") from None
    finally:
        client.close()


def _is_from_dask(error: Exception) -> bool:
    return isinstance(error, OSError) and error.errno is None and not isinstance(error, FileNotFoundError)


@lru_cache(maxsize=1)
def _release() -> str:
    """Two installs that agree on this give the same labels."""
    return f"{VERSION} with lexicon {hashlib.sha256((COMPILED / 'fingerprint').read_bytes()).hexdigest()[:8]}"


def _fault_of_worker(release: str, marker: Path, paths: Sequence[Path]) -> str:
    """The end of a sentence about this worker, or nothing."""
    if release != _release():
        return f"has thailao {_release()}, and this machine {release}: install the same on every machine."
    for path in paths:
        if not path.exists():
            return f"cannot see {path}: put it on a file system that every machine has at that path."
    try:
        marker.open("r+b").close()
    except OSError:
        return f"cannot write to {marker.parents[1]}: put --out on a file system that every machine has at that path."
    return ""


def _work_on(task: RowTask, release: str, marker: Path, recipe: bytes) -> Any:
    # A worker may have joined since the start, and a table may name files anywhere. Such rows must not be skipped.
    files = {local_file(row.audio.content) for row in task.rows if row.audio and not row.problem}
    if fault := _fault_of_worker(release, marker, sorted(filter(None, files))):
        raise ThaiLaoError(f"A worker {fault}")
    with _one_at_a_time:
        return _worker_of(recipe)(task)


@lru_cache(maxsize=1)
def _worker_of(recipe: bytes) -> Callable[[Any], Any]:
    """`recipe` is this run's own message from the coordinator, and never comes from a file."""
    return pickle.loads(recipe)()


def _alone(function: Callable[[], ResultT]) -> ResultT:
    with _one_at_a_time:
        return function()
