"""Running on several processes or machines."""

from datetime import timedelta

import torch
from accelerate import PartialState

_PATIENCE = timedelta(hours=12)  # The others wait while the first process caches features or scores.


def processes() -> PartialState:
    """This process's place among those that torchrun or `accelerate launch` started."""
    return PartialState(cpu=not torch.cuda.is_available(), timeout=_PATIENCE)
