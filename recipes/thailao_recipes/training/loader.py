"""Making batches ahead of the training loop, in worker processes that never see the model."""

import signal
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import torch
from torch import Tensor
from torch.utils.data import DataLoader, Dataset

from thailao.errors import ThaiLaoError
from thailao_recipes.data.clip_table import ClipPointer, ClipTable
from thailao_recipes.training.config import RecipeConfig
from thailao_recipes.training.recipe import Collated, Collator, Recipe, StreamingRecipe
from thailao_recipes.training.sampler import draw_batches

_PREFETCH = 4  # results that each worker keeps ready
_CLIPS_IN_A_JOB = 8
_PIPED_BYTES = 1 << 19

Job = TypeVar("Job")
Result = TypeVar("Result")


def load_batches(
    recipe: Recipe, config: RecipeConfig, start: int = 0, rank: int = 0, processes: int = 1
) -> Generator[dict[str, Tensor]]:
    """This process's batches from step `start` on, `train.accumulate` for each step."""
    train = config.train
    drawn = draw_batches(recipe.clips, recipe.seconds, train, config.seed, rank, processes)
    numbered = islice(enumerate(drawn), start * train.accumulate, train.steps * train.accumulate)
    plans = (_Plan(indices, (config.seed, number, rank, 1), number // train.accumulate) for number, indices in numbered)
    if train.workers and isinstance(recipe, StreamingRecipe):
        return _streamed(recipe, plans, train.workers)
    return _map_in_workers(partial(_collate_plan, recipe), plans, train.workers)


def map_clips(
    function: Callable[[ClipPointer], Result], clips: ClipTable, numbers: Iterator[int], workers: int
) -> Iterator[Result]:
    """`function` of the clips at `numbers`, in order."""
    if not workers:
        return (function(clips.pointer(number)) for number in numbers)
    jobs = iter(lambda: [clips.pointer(number) for number in islice(numbers, _CLIPS_IN_A_JOB)], [])
    return chain.from_iterable(_map_in_workers(partial(_map_all, function), jobs, workers))


def _map_in_workers(function: Callable[[Job], Result], jobs: Iterable[Job], workers: int) -> Generator[Result]:
    """`map`, some jobs ahead. With workers, `function` is pickled. On a GPU, tensors come in pinned memory."""
    loader: DataLoader[Any] = DataLoader(
        _Calls(function),
        batch_size=None,
        sampler=jobs,
        collate_fn=_unchanged,
        num_workers=workers,
        prefetch_factor=_PREFETCH if workers else None,
        pin_memory=torch.cuda.is_available(),
        worker_init_fn=_start_worker,
        generator=torch.Generator(),  # It would otherwise draw from the generator that gives the first weights.
    )
    for result in loader:
        if isinstance(result, _Refusal):
            raise ThaiLaoError(result.message)
        yield result


class _Plan(NamedTuple):
    indices: list[int]
    seed: tuple[int, ...]
    step: int


def _streamed(recipe: StreamingRecipe, plans: Iterator[_Plan], workers: int) -> Generator[dict[str, Tensor]]:
    clips = ClipTable.of(recipe.clips)
    jobs = (([clips.pointer(index) for index in plan.indices], plan.seed) for plan in plans)
    for batch, left_out in _map_in_workers(partial(_collate_clips, recipe.collator), jobs, workers):
        recipe.skipped.met(left_out)
        yield batch


def _collate_clips(collator: Collator, job: tuple[list[ClipPointer], tuple[int, ...]]) -> Collated:
    pointers, seed = job
    batch, left_out = collator(pointers, np.random.default_rng(seed))
    return Collated(_BatchInTransit(batch), left_out)


class _BatchInTransit(dict[str, Tensor]):
    """It arrives as a plain dict. PyTorch would share memory for each tensor, which is slow for the small ones."""

    def __reduce__(self) -> tuple[Any, ...]:
        packed = {name: tensor.numpy() if tensor.nbytes < _PIPED_BYTES else tensor for name, tensor in self.items()}
        return _unpacked, (packed,)


def _unpacked(packed: dict[str, Any]) -> dict[str, Tensor]:
    return {name: torch.as_tensor(value) for name, value in packed.items()}


def _collate_plan(recipe: Recipe, plan: _Plan) -> dict[str, Tensor]:
    return recipe.collate(plan.indices, np.random.default_rng(plan.seed), plan.step)


class _Refusal(NamedTuple):
    """A `ThaiLaoError` on its way from a worker. PyTorch would put the traceback into its message."""

    message: str


class _Calls(Dataset[Any], Generic[Job, Result]):
    def __init__(self, function: Callable[[Job], Result]) -> None:
        self.function = function

    def __getitem__(self, job: Job) -> Result | _Refusal:
        try:
            return self.function(job)
        except ThaiLaoError as error:
            return _Refusal(str(error))


def _map_all(function: Callable[[Job], Result], jobs: Iterable[Job]) -> list[Result]:
    return [function(job) for job in jobs]


def _unchanged(result: Result) -> Result:
    return result


def _start_worker(_: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C.
