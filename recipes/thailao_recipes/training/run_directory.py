"""The folder of a run: claiming it, knowing whether it can be resumed, and never clearing a stranger's files."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from thailao.errors import ThaiLaoError
from thailao_recipes.training.checkpoints import read_json, write_json

RECORD = "run.json"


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


def claim(directory: Path, identity: dict[str, Any], overwrite: bool) -> None:
    """Make `directory` the home of the run that `identity` describes. What an equal run left there stays."""
    if (directory / RECORD).exists():
        # A run that failed before its first weights, as on a misspelled model name, leaves nothing to protect.
        if overwrite or not any(directory.rglob("*.safetensors")):
            _clear(directory)
        elif changed := _first_difference(read_json(directory / RECORD, "identity")["identity"], identity):
            raise ThaiLaoError(
                f"{directory} holds a run that differs in {changed}: choose another --out, or pass --overwrite."
            )
        else:
            return
    write_json(directory / RECORD, {"identity": identity})


def outcome(directory: Path) -> dict[str, Any] | None:
    """What `finish` recorded, or None while the run is unfinished."""
    return read_json(directory / RECORD).get("outcome") if (directory / RECORD).exists() else None


def finish(directory: Path, result: dict[str, Any]) -> None:
    write_json(directory / RECORD, read_json(directory / RECORD) | {"outcome": result})
    shutil.rmtree(directory / "resume", ignore_errors=True)


def _clear(directory: Path) -> None:
    """Forget the old run. The new one replaces its other files by name, and the user's own stay."""
    for name in ("pretrain", "resume", "logs"):
        shutil.rmtree(directory / name, ignore_errors=True)
    for name in ("checkpoint.json", "model.safetensors"):
        (directory / name).unlink(missing_ok=True)


def _first_difference(old: Any, new: Any, name: str = "") -> str | None:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return None if old == new else name
    # A setting that only one side knows came with a later release, whose default keeps the old behaviour.
    found = (_first_difference(old[key], new[key], f"{name}.{key}".lstrip(".")) for key in old if key in new)
    return next(filter(None, found), None)
