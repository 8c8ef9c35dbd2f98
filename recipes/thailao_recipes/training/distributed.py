"""Running on several processes or machines."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import timedelta
from itertools import islice
from typing import Any, TypeVar

import torch
from accelerate import PartialState
from accelerate.utils import broadcast_object_list, gather_object
from torch import nn

from thailao.errors import ThaiLaoError
from thailao_recipes.progress import note

_PATIENCE = timedelta(hours=12)  # The others wait while the first process scores a model, or a slow one fills a cache.

T = TypeVar("T")


def processes() -> PartialState:
    """This process's place among those that torchrun or `accelerate launch` started."""
    return PartialState(cpu=not torch.cuda.is_available(), timeout=_PATIENCE)


def note_once(message: str) -> None:
    """A note that every process would make."""
    # Not `processes()`, which would make a command that trains nothing wait for a launcher's other processes.
    if not (torch.distributed.is_available() and torch.distributed.is_initialized() and torch.distributed.get_rank()):
        note(message)


def processes_on_this_machine() -> int:
    return int(os.environ.get("LOCAL_WORLD_SIZE", "1"))


def from_all(value: T) -> list[T]:
    """Each process's value, in the order of their ranks. All must call it."""
    processes()  # Accelerate would otherwise start with settings of its own.
    return gather_object([value])


def my_share(items: Iterable[T]) -> Iterator[T]:
    """This process's part of what all of them have."""
    world = processes()
    return islice(items, world.process_index, None, world.num_processes)


def summed(figures: Mapping[str, Any]) -> dict[str, Any]:
    """The sum of each figure over all processes, which must all call it."""
    sums: dict[str, Any] = {}
    for share in from_all(dict(figures)):
        for name, value in share.items():
            sums[name] = sums.get(name, 0) + value
    return sums


def on_first(function: Callable[[], T]) -> T:
    """Call it in the first process alone. Its result, or its refusal, reaches all."""
    answer: list[Any] = [None, None]
    if processes().is_main_process:
        try:
            answer[0] = function()
        except ThaiLaoError as error:
            if processes().num_processes == 1:
                raise
            answer[1] = str(error)
    result, refusal = broadcast_object_list(answer)
    if refusal:
        raise ThaiLaoError(refusal)
    return result


def share_buffers(model: nn.Module) -> None:
    """Give all processes the first one's running statistics, which are the ones that a checkpoint holds."""
    if processes().num_processes > 1:
        for buffer in model.buffers():
            torch.distributed.broadcast(buffer, src=0)
