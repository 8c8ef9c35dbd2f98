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
        self.model, self.train = recipe.model, train
        given = recipe.parameter_groups() if hasattr(recipe, "parameter_groups") else [(self.model.parameters(), 1.0)]
        groups = []
        for parameters, multiple in given:
            trained = [parameter for parameter in parameters if parameter.requires_grad]
            # Biases and norms take no decay.
            for is_matrix, decay in ((True, train.weight_decay), (False, 0.0)):
                if chosen := [parameter for parameter in trained if (parameter.ndim > 1) == is_matrix]:
                    groups.append({"params": chosen, "weight_decay": decay, "multiple": multiple})
        self.optimizer = torch.optim.AdamW(groups, lr=train.learning_rate, betas=(0.9, 0.98), fused=True)
        self.parameters: list[Tensor] = [each for group in self.optimizer.param_groups for each in group["params"]]
        self.scaler = torch.GradScaler(device.type, enabled=compute_type(device, train.precision) == torch.float16)
        self.average = [parameter.detach().clone() for parameter in self.parameters] if train.average else []

    def update(self, loss: Tensor, step: int) -> bool:
        """Take one step, unless the gradient is not finite. All processes see one gradient, so they agree."""
        for parameter in self.parameters:
            parameter.grad = None
        self.scaler.scale(loss).backward()
        self.scaler.unscale_(self.optimizer)
        gradients = [each.grad for each in self.parameters if each.grad is not None]
        norm = torch.linalg.vector_norm(torch.stack(torch._foreach_norm(gradients)))
        is_finite = bool(norm.isfinite())
        if is_finite:
            if norm > self.train.clip_norm:
                torch.nn.utils.clip_grads_with_norm_(self.parameters, self.train.clip_norm, norm)
            for group in self.optimizer.param_groups:
                group["lr"] = rate_at(step, self.train) * group["multiple"]
            self.scaler.step(self.optimizer)
        self.scaler.update()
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

    def _swap(self) -> None:
        for at, average in enumerate(self.average):
            self.average[at], self.parameters[at].data = self.parameters[at].data, average

    def save(self, path: Path, position: dict[str, Any]) -> None:
        """One file, so that a kill leaves either the old state or the new."""
        frozen = {name for name, parameter in self.model.named_parameters() if not parameter.requires_grad}
        tensors = {f"model/{name}": each for name, each in self.model.state_dict().items() if name not in frozen}
        tensors |= {f"average/{at}": each for at, each in enumerate(self.average)}
        for at, moments in self.optimizer.state_dict()["state"].items():
            tensors |= {f"optimizer/{at}/{name}": each for name, each in moments.items()}
        write_tensors(path, tensors, {"position": json.dumps(position), "scaler": json.dumps(self.scaler.state_dict())})

    def load(self, path: Path) -> dict[str, Any]:
        """Restore what `save` wrote, and return its position."""
        try:
            with safe_open(path, "pt") as file:
                metadata, names = file.metadata(), file.keys()
                tensors = {name: file.get_tensor(name) for name in names}
        except (SafetensorError, OSError):
            raise ThaiLaoError(f"{path} is damaged: delete it to start this stage again.") from None
        weights, moments = {}, dict[int, dict[str, Tensor]]()
        for key, tensor in tensors.items():
            kind, name = key.split("/", 1)
            if kind == "model":
                weights[name] = tensor
            elif kind == "average":
                self.average[int(name)].copy_(tensor)
            else:
                at, moment = name.split("/")
                moments.setdefault(int(at), {})[moment] = tensor.clone()
        self.model.load_state_dict(weights, strict=False)
        self.optimizer.load_state_dict({"state": moments, "param_groups": self.optimizer.state_dict()["param_groups"]})
        self.scaler.load_state_dict(json.loads(metadata["scaler"]))
        return json.loads(metadata["position"])
