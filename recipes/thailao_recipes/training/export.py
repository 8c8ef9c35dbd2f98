"""A trained model as a folder that can be published: what recognizers and voices have in common."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from typing import Any

import yaml

from thailao.errors import ThaiLaoError
from thailao.files import atomic_directory
from thailao_recipes.training.checkpoints import CARD, CONFIG, MANIFEST, Checkpoint, write_text
from thailao_recipes.training.model_files import MODEL_FILES, PACKED_VOCODER

# Settings that name what was on the trainer's machine, and that using the model does not need.
_LOCAL_SETTINGS: dict[str, Any] = {
    "init": None,
    "data.thai": None,
    "data.lao": None,
    "data.cache": None,
    "decoding.texts": [],
    "evaluation.recognizer": None,
    "tuning.voice": None,
}
_ROOTED_PATH = re.compile(r"[/\\~]|\.\.?[/\\]|[A-Za-z]:[/\\]")


@contextmanager
def exported(checkpoint: Checkpoint, out: Path, overwrite: bool) -> Iterator[Path]:
    """Yield a folder with the model's files, its config and its card, free of local paths. It then becomes `out`."""
    _check_destination(checkpoint.directory, out)
    with atomic_directory(out, overwrite=overwrite) as folder:
        for name in MODEL_FILES:
            if (checkpoint.directory / name).is_file():
                shutil.copyfile(checkpoint.directory / name, folder / name)
        settings = yaml.safe_load((folder / CONFIG).read_text(encoding="utf-8"))
        _drop_local_settings(settings)
        public = without_paths(settings)
        write_text(folder / CONFIG, yaml.safe_dump(public, sort_keys=False, allow_unicode=True))
        write_text(folder / CARD, _public_card(checkpoint))
        yield folder


def without_paths(value: Any, key: str = "") -> Any:
    """Settings in which each local path is cut down to its last name."""
    if isinstance(value, dict):
        return {name: without_paths(inner, name) for name, inner in value.items()}
    if isinstance(value, list):
        return [without_paths(inner, key) for inner in value]
    if not isinstance(value, str):
        return value
    # A pretrained encoder's hub name has one slash, and is worth keeping.
    is_folder = key in ("pretrained", "_name_or_path") and (value.count("/") > 1 or Path(value).exists())
    return PureWindowsPath(value).name or "local" if is_folder or _ROOTED_PATH.match(value) else value


def set_section(folder: Path, title: str, body: str) -> None:
    """Add a section to the card, in place of any that an earlier export gave it."""
    card = (folder / CARD).read_text(encoding="utf-8")
    card = re.sub(rf"(?ms)^## {re.escape(title)}\n.*?(?=^## |\Z)", "", card)
    write_text(folder / CARD, f"{card.rstrip()}\n\n## {title}\n\n{body.strip()}\n")


def _check_destination(model: Path, out: Path) -> None:
    if model.resolve().is_relative_to(out.resolve()):
        raise ThaiLaoError(f"Replacing {out} would delete the model: choose another --out.")
    if not out.is_dir():
        return
    names = {path.name for path in out.iterdir()}
    if names and (MANIFEST not in names or names - {*MODEL_FILES, CARD, "language_model", PACKED_VOCODER}):
        raise ThaiLaoError(f"{out} holds other files: choose a new or empty folder for --out.")


def _drop_local_settings(settings: dict[str, Any]) -> None:
    for key, blank in _LOCAL_SETTINGS.items():
        section_name, _, name = key.rpartition(".")
        section = settings.get(section_name, {}) if section_name else settings
        if name in section:
            section[name] = blank


def _public_card(checkpoint: Checkpoint) -> str:
    path = checkpoint.directory / CARD
    if not path.is_file():
        raise ThaiLaoError(f"{path} is missing: it is the model's card, with its training data and scores.")
    card = path.read_text(encoding="utf-8")
    if pretrained := getattr(checkpoint.config.model, "pretrained", None):
        card = card.replace(pretrained, without_paths(pretrained, "pretrained"))
    # A training folder's card says where its transcripts are, and an export has none.
    card = re.sub(r"(?m)^`[\w./]+` holds the training transcripts.*\n+", "", card)
    return card.replace("THIS_FOLDER", "OWNER/NAME")
