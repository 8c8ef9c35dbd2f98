"""Writing so that nothing is lost: results appear under their own name only when they are complete."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from thailao.errors import ThaiLaoError

__all__ = ["atomic_directory", "atomic_write"]


@contextmanager
def atomic_write(path: str | os.PathLike[str], *, overwrite: bool = False) -> Iterator[Path]:
    """Yield a temporary path with the same extension. It becomes `path` if the block ends without an error."""
    target = Path(os.path.realpath(path))  # Write through a link instead of replacing it.
    _check_file(target, path, overwrite)
    temporary = _beside(target, "partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary.touch()
        mode = temporary.stat().st_mode
    except OSError as error:
        raise _cannot_write(path, error) from None
    try:
        yield temporary
        # A writer may have put a private file in its place, as safetensors does. Ours had what the umask allows.
        if temporary.stat().st_mode != mode:
            temporary.chmod(mode)
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        _check_file(target, path, overwrite)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def atomic_directory(path: str | os.PathLike[str], *, overwrite: bool = False) -> Iterator[Path]:
    """Yield a temporary folder. It becomes `path` if the block ends without an error. An empty `path` is fine."""
    target = Path(os.path.realpath(path))
    _check_directory(target, path, overwrite)
    temporary = _beside(target, "partial")
    try:
        temporary.mkdir(parents=True)
    except OSError as error:
        raise _cannot_write(path, error) from None
    try:
        yield temporary
        _check_directory(target, path, overwrite)
        _swap(temporary, target)
    finally:
        shutil.rmtree(temporary, ignore_errors=True)


def _swap(new: Path, target: Path) -> None:
    if not target.exists():
        new.rename(target)
        return
    old = target.rename(_beside(target, "replaced"))
    try:
        new.rename(target)
    except BaseException:
        old.rename(target)
        raise
    shutil.rmtree(old)


def _beside(target: Path, state: str) -> Path:
    # In the same folder, because a rename is atomic only within one file system.
    return target.parent / f".{state}-{os.urandom(4).hex()}-{target.name[-60:]}"


def _check_file(target: Path, name: object, overwrite: bool) -> None:
    if target.is_dir():
        raise ThaiLaoError(f"{name} is a folder: give the name of a file.")
    if target.exists() and not target.is_file():
        raise ThaiLaoError(f"{name} is a device or a pipe: give the name of a file.")
    if target.exists() and not overwrite:
        raise ThaiLaoError(f"{name} already exists: choose another name, or replace it with --overwrite.")


def _check_directory(target: Path, name: object, overwrite: bool) -> None:
    if target.exists() and not target.is_dir():
        raise ThaiLaoError(f"{name} is a file: give the name of a folder.")
    if Path.cwd().is_relative_to(target):
        raise ThaiLaoError(f"{name} holds the working directory, so it cannot be replaced: give a new folder.")
    if target.exists() and any(target.iterdir()) and not overwrite:
        raise ThaiLaoError(f"{name} already holds files: choose another folder, or replace it with --overwrite.")


def _cannot_write(name: object, error: OSError) -> ThaiLaoError:
    return ThaiLaoError(f"Cannot write {name}: {(error.strerror or str(error)).lower()}.")
