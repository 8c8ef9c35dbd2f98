"""Updating the weights: AdamW with warm-up and cosine decay, a running average, and all of it saved for resuming."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError, safe_open
from torch import Tensor

from thailao.errors import ThaiLaoError
from thailao_recipes.training.checkpoints import write_tensors
from thailao_recipes.training.config import TrainConfig
from thailao_recipes.training.precision import compute_type
from thailao_recipes.training.recipe import Recipe

_FINAL_RATE = 0.02  # of the peak


def rate_at(step: int, train: TrainConfig) -> float:
    warmup = round(train.warmup * train.steps)
    if step < warmup:
        return train.learning_rate * (step + 1) / warmup
    cosine = (1 + math.cos(math.pi * (step - warmup) / max(train.steps - warmup, 1))) / 2
    return train.learning_rate * (_FINAL_RATE + (1 - _FINAL_RATE) * cosine)


class Updater:
    def __init__(self, recipe: Recipe, train: TrainConfig, device: torch.device) -> None:
        self.model = recipe.model
        self.train = train
        given = recipe.parameter_groups() if hasattr(recipe, "parameter_groups") else [(self.model.parameters(), 1.0)]
        groups: list[dict[str, Any]] = []
        for parameters, multiple in given:
            trained = [parameter for parameter in parameters if parameter.requires_grad]
            # Biases and norms take no decay.
            for is_matrix, decay in ((True, train.weight_decay), (False, 0.0)):
                if chosen := [parameter for parameter in trained if (parameter.ndim > 1) == is_matrix]:
                    groups.append({"params": chosen, "weight_decay": decay, "multiple": multiple})
        self.optimizer = torch.optim.AdamW(groups, lr=train.learning_rate, betas=(0.9, 0.98), fused=True)
        self.parameters: list[Tensor] = [parameter for group in groups for parameter in group["params"]]
        self.scaler = torch.GradScaler(device.type, enabled=compute_type(device, train.precision) == torch.float16)
        self.average = [parameter.detach().clone() for parameter in self.parameters] if train.average else []
        self._clear_gradients()

    def accumulate(self, loss: Tensor) -> None:
        """Add one batch's part of a step's gradient."""
        if self.train.accumulate > 1:
            loss = loss / self.train.accumulate
        self.scaler.scale(loss).backward()

    def update(self, loss: Tensor, step: int) -> bool:
        """Add the last batch's part, and step unless the gradient is not finite. All processes see one gradient."""
        self.accumulate(loss)
        self.scaler.unscale_(self.optimizer)
        gradients = [parameter.grad for parameter in self.parameters if parameter.grad is not None]
        norm = torch.nn.utils.get_total_norm(gradients, foreach=True)
        is_finite = bool(norm.isfinite())
        if is_finite:
            if norm > self.train.clip_norm:
                torch.nn.utils.clip_grads_with_norm_(self.parameters, self.train.clip_norm, norm)
            for group in self.optimizer.param_groups:
                group["lr"] = rate_at(step, self.train) * group["multiple"]
            self.scaler.step(self.optimizer)
        self.scaler.update()
        self._clear_gradients()
        if self.average:
            with torch.no_grad():
                decay = min(self.train.average, (step + 1) / (step + 10))
                torch._foreach_lerp_(self.average, self.parameters, 1 - decay)
        return is_finite

    @contextmanager
    def averaged(self) -> Iterator[None]:
        """The model with its averaged weights, if any are kept."""
        self._swap()
        try:
            yield
        finally:
            self._swap()

    def save(self, path: Path, position: dict[str, Any]) -> None:
        """One file, so that a kill leaves either the old state or the new."""
        tensors = {f"model/{name}": tensor for name, tensor in self._changing_weights().items()}
        tensors |= {f"average/{number}": tensor for number, tensor in enumerate(self.average)}
        for number, moments in self.optimizer.state_dict()["state"].items():
            tensors |= {f"optimizer/{number}/{name}": tensor for name, tensor in moments.items()}
        write_tensors(path, tensors, {"position": json.dumps(position), "scaler": json.dumps(self.scaler.state_dict())})

    def load(self, path: Path) -> dict[str, Any]:
        """Restore what `save` wrote, and return its position."""
        try:
            with safe_open(path, "pt") as file:
                metadata = file.metadata()
                tensors = {name: file.get_tensor(name) for name in list(file.keys())}
        except (SafetensorError, OSError):
            raise ThaiLaoError(f"{path} is damaged: delete it to start this stage again.") from None
        weights = {key.removeprefix("model/"): tensor for key, tensor in tensors.items() if key.startswith("model/")}
        # The optimizer's state goes by position, and would be given to the wrong weights.
        if _shapes(weights) != _shapes(self._changing_weights()):
            raise ThaiLaoError(
                f"{path} is from a release that trained other parts of this model: "
                "finish the run with that release, or delete the file to start this stage again."
            )
        moments: dict[int, dict[str, Tensor]] = {}
        for key, tensor in tensors.items():
            kind, name = key.split("/", 1)
            if kind == "average":
                self.average[int(name)].copy_(tensor)
            elif kind == "optimizer":
                number, moment = name.split("/")
                moments.setdefault(int(number), {})[moment] = tensor.clone()
        self.model.load_state_dict(weights, strict=False)
        self.optimizer.load_state_dict({"state": moments, "param_groups": self.optimizer.state_dict()["param_groups"]})
        self.scaler.load_state_dict(json.loads(metadata["scaler"]))
        return json.loads(metadata["position"])

    def _changing_weights(self) -> dict[str, Tensor]:
        frozen = {name for name, parameter in self.model.named_parameters() if not parameter.requires_grad}
        return {name: tensor for name, tensor in self.model.state_dict().items() if name not in frozen}

    def _clear_gradients(self) -> None:
        for parameter in self.parameters:
            parameter.grad = None

    def _swap(self) -> None:
        for number, average in enumerate(self.average):
            self.average[number] = self.parameters[number].data
            self.parameters[number].data = average


def _shapes(tensors: dict[str, Tensor]) -> dict[str, torch.Size]:
    return {name: tensor.shape for name, tensor in tensors.items()}
