"""A trained model on disk: weights as safetensors, with its config, its figures and a model card."""

import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file
from torch import Tensor

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao.scheme.inventory import LANGUAGE_NAMES, LANGUAGES
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.training.config import RecipeConfig, load_config
from thailao_recipes.training.model_files import locate_model
from thailao_recipes.training.recipe import Recipe
from thailao_recipes.training.settings import FORMAT_VERSION, check_version

WEIGHTS = "model.safetensors"
CONFIG = "config.yaml"
MANIFEST = "checkpoint.json"
CARD = "README.md"
_KINDS = {"asr": "a recognizer", "tts": "a voice", "vocoder": "a vocoder"}
_PIPELINES = {"asr": "automatic-speech-recognition", "tts": "text-to-speech", "vocoder": "audio-to-audio"}


@dataclass(frozen=True)
class Checkpoint:
    directory: Path
    config: Any
    step: int
    metrics: dict[str, float]

    @classmethod
    def open(cls, path: str | os.PathLike[str], task: str | None = None) -> "Checkpoint":
        directory = locate_model(path)
        if not all((directory / name).is_file() for name in (MANIFEST, CONFIG, WEIGHTS)):
            problem = "holds no trained model" if directory.exists() else "does not exist"
            raise ThaiLaoError(f"{directory} {problem}: give a folder that thailao train wrote.")
        manifest = read_json(directory / MANIFEST, "task", "step", "metrics")
        if task not in (None, manifest["task"]):
            raise ThaiLaoError(f"{directory} is {_KINDS.get(manifest['task'], 'another model')}, not {_KINDS[task]}.")
        return cls(directory, load_config(directory / CONFIG), manifest["step"], manifest["metrics"])

    def weights(self) -> dict[str, Tensor]:
        try:
            return load_file(self.directory / WEIGHTS)
        except (SafetensorError, OSError):
            raise ThaiLaoError(f"{self.directory / WEIGHTS} is damaged: copy or train the model again.") from None


def read_json(path: Path, *required: str, newest: int = FORMAT_VERSION) -> dict[str, Any]:
    """One of our own JSON files, if this release can read its format."""
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        version = content["format_version"]
    except (OSError, ValueError, KeyError, TypeError):
        raise ThaiLaoError(f"{path} is missing or damaged.") from None
    check_version(version, path, newest)
    if any(key not in content for key in required):
        raise ThaiLaoError(f"{path} is damaged.")
    return content


def write_json(path: Path, content: dict[str, Any], indent: int | None = 1) -> None:
    write_text(
        path, json.dumps({"format_version": FORMAT_VERSION, **content}, indent=indent, ensure_ascii=False) + "\n"
    )


def write_text(path: Path, text: str) -> None:
    with atomic_write(path, overwrite=True) as temporary:
        temporary.write_text(text, encoding="utf-8")


def write_tensors(path: Path, tensors: dict[str, Tensor], metadata: dict[str, str] | None = None) -> None:
    separate = {}
    storages = set()
    for name, tensor in tensors.items():
        storage = tensor.untyped_storage().data_ptr()
        # Safetensors refuses tensors that share memory, as tied weights do.
        separate[name] = tensor.detach().to("cpu", copy=storage in storages).contiguous()
        storages.add(storage)
    with atomic_write(path, overwrite=True) as temporary:
        save_file(separate, temporary, metadata)


def write_companions(directory: Path, config: RecipeConfig, recipe: Recipe) -> None:
    """The files that do not change during a run."""
    write_text(directory / CONFIG, yaml.safe_dump(config.model_dump(mode="json"), sort_keys=False, allow_unicode=True))
    with tempfile.TemporaryDirectory(dir=directory, prefix=".saving") as staging:
        recipe.save(Path(staging))
        for path in [path for path in Path(staging).rglob("*") if path.is_file()]:
            target = directory / path.relative_to(staging)
            target.parent.mkdir(parents=True, exist_ok=True)
            path.replace(target)


def write_checkpoint(
    directory: Path, config: RecipeConfig, recipe: Recipe, step: int, metrics: dict[str, float]
) -> None:
    write_tensors(directory / WEIGHTS, recipe.model.state_dict())
    write_text(directory / CARD, _card(config, recipe, step, metrics))
    write_json(directory / MANIFEST, {"task": config.task, "step": step, "metrics": metrics})


def _card(config: RecipeConfig, recipe: Recipe, step: int, metrics: dict[str, float]) -> str:
    clips = ClipTable.of(recipe.clips)
    languages = []
    data = []
    for lang in LANGUAGES:
        if part := clips.select(clips.in_language(lang)):
            languages.append(lang)
            minutes = part.durations.sum() / 60
            data.append(f"| {LANGUAGE_NAMES[lang]} | {len(part)} | {minutes:.1f} | {len(np.unique(part.speakers))} |")
    library, task = ("transformers", "asr") if config.task == "whisper" else ("thailao", config.task)
    header = {"language": languages, "library_name": library, "pipeline_tag": _PIPELINES[task]}
    origin = "It started from another checkpoint, whose data is not counted here. " if config.init else ""
    return "\n".join([
        "---", yaml.safe_dump(header).strip(), "---", "", recipe.describe().strip(), "",
        "## Training data", "", "| language | clips | minutes | speakers |", "|---|---|---|---|", *data, "",
        f"{origin}The licences of the recordings, and of any pretrained part, bear on this model.", "",
        "## Validation", "",
        f"These weights are from step {step} of {config.train.steps}, where validation was best. The figures chose the",
        f"checkpoint, so they flatter it: run `thailao evaluate` on other clips. All settings are in `{CONFIG}`.", "",
        "| measure | value |", "|---|---|", *(f"| {name} | {value:.4f} |" for name, value in metrics.items()), "",
    ])  # fmt: skip
