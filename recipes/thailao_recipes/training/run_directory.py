"""The folder of a run: claiming it, knowing whether it can be resumed, and never clearing a stranger's files."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from thailao.errors import ThaiLaoError
from thailao_recipes.progress import note
from thailao_recipes.training.checkpoints import MANIFEST, WEIGHTS, read_json, write_json

RECORD = "run.json"
FIRST_STAGE = "pretrain"
RESUME = "resume"
STATE = f"{RESUME}/state.safetensors"
# What one changes after running out of memory. An unfinished run goes on with them.
_BATCH_SETTINGS = frozenset(
    {"train.batch_seconds", "train.accumulate", "pretrain.batch_seconds", "pretrain.accumulate"}
)
_LISTED_WHEN_SET = ("train.", "pretrain", "voices.")  # sections that leave some defaults out of an identity

Identity = dict[str, Any]  # the settings that decide the weights, a fingerprint of the clips, and the processes


@contextmanager
def locked(directory: Path) -> Iterator[None]:
    try:
        directory.mkdir(parents=True, exist_ok=True)
        lock = FileLock(directory / ".lock").acquire(timeout=0)
    except Timeout:
        raise ThaiLaoError(f"Another run is writing to {directory}: wait for it, or choose another --out.") from None
    except OSError as error:
        raise ThaiLaoError(f"{directory} cannot be written ({error.strerror}): choose another --out.") from None
    with lock:
        yield


def check_ours(directory: Path, marker: str = RECORD) -> None:
    is_used = directory.is_dir() and any(not path.name.startswith(".") for path in directory.iterdir())
    if is_used and not (directory / marker).exists():
        raise ThaiLaoError(f"{directory} holds other files: choose a new or empty folder for --out.")


def claim(directory: Path, identity: Identity, overwrite: bool, first_stage: Identity | None = None) -> None:
    """Make `directory` the home of the run that `identity` describes. What that run can use stays.

    `first_stage` is the identity of the run's first stage, if it has one.
    """
    if (directory / RECORD).exists():
        changes = differences(directory, identity) if not overwrite or first_stage else []
        if not changes and not overwrite:
            return
        keeps_first = bool(changes and first_stage and can_keep_first_stage(directory, identity, first_stage))
        has_weights = (directory / WEIGHTS).exists() or (directory / STATE).exists()
        would_lose_first = not keeps_first and any((directory / FIRST_STAGE).rglob("*.safetensors"))
        # A run that failed before its first weights, as on a misspelled model name, leaves nothing to protect.
        if overwrite or not (has_weights or would_lose_first):
            _clear(directory, keeps_first)
        elif outcome(directory) is None and _BATCH_SETTINGS.issuperset(changes) and not would_lose_first:
            note(f"{directory} goes on from its last save with another {' and '.join(changes)}.")
        else:
            effect = ", which keeps the first stage" if keeps_first else ""
            raise ThaiLaoError(
                f"{directory} holds a run that differs in {changes[0]}: "
                f"choose another --out, or pass --overwrite{effect}."
            )
    write_json(directory / RECORD, {"identity": identity})


def differences(directory: Path, identity: Identity) -> list[str]:
    """The dotted names of what differs between the run in `directory` and this one."""
    old = _flattened(read_json(directory / RECORD, "identity")["identity"])
    new = _flattened(identity)
    changes = []
    for name in old | new:
        # Elsewhere, a setting that one side lacks came with a later release, whose default keeps the old behaviour.
        is_comparable = (name in old and name in new) or name.startswith(_LISTED_WHEN_SET)
        if is_comparable and old.get(name) != new.get(name):
            changes.append(name)
    return changes


def can_keep_first_stage(directory: Path, identity: Identity, first_stage: Identity) -> bool:
    """Whether the first stage in `directory` still serves.

    A first stage inherits the `train` settings that `pretrain` does not give. Once it has finished, a change to one of
    those is meant for the second stage.
    """
    stage = directory / FIRST_STAGE
    if not (stage / RECORD).exists():
        return False
    changes = differences(stage, first_stage)
    if outcome(stage) is None:
        return _BATCH_SETTINGS.issuperset(changes)
    own_settings = {f"train.{name}" for name in identity["pretrain"]}
    # What `data` changes shows in the clips.
    harmless = ("train.", "data.", "number of processes")
    return all(name.startswith(harmless) and name not in own_settings for name in changes)


def outcome(directory: Path) -> dict[str, Any] | None:
    """What `finish` recorded, or None while the run is unfinished."""
    return read_json(directory / RECORD).get("outcome") if (directory / RECORD).exists() else None


def finish(directory: Path, result: dict[str, Any]) -> None:
    write_json(directory / RECORD, read_json(directory / RECORD) | {"outcome": result})
    shutil.rmtree(directory / RESUME, ignore_errors=True)


def _clear(directory: Path, keeps_first_stage: bool) -> None:
    """Forget the old run. The new one replaces its other files by name, and the user's own stay."""
    for name in (RESUME, "logs") if keeps_first_stage else (RESUME, "logs", FIRST_STAGE):
        shutil.rmtree(directory / name, ignore_errors=True)
    for name in (MANIFEST, WEIGHTS):
        (directory / name).unlink(missing_ok=True)


def _flattened(settings: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, dict):
            flat |= _flattened(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value
    return flat
