"""The hidden folder beside the output where an unfinished run keeps its work."""

import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from thailao.errors import ThaiLaoError
from thailao_recipes.data.prepared import MANIFEST


def check_output(out: Path, sources: Sequence[str | Path], overwrite: bool) -> None:
    """Refuse at the start what could only fail, or destroy something, at the end."""
    target = out.resolve()
    for source in map(Path, sources):
        if source.exists() and source.resolve().is_relative_to(target):
            raise ThaiLaoError(f"{out} holds the source {source}, which must stay as it is: choose another --out.")
    if target.exists() and not target.is_dir():
        raise ThaiLaoError(f"{out} is a file: give --out the name of a folder.")
    if Path.cwd().is_relative_to(target) or target.is_mount():
        raise ThaiLaoError(f"{out} is in use and cannot be replaced: give --out a new folder inside it.")
    if target.exists() and any(target.iterdir()):
        if not (target / MANIFEST).is_file():
            raise ThaiLaoError(f"{out} holds files that thailao prepare did not write: choose another --out.")
        if not overwrite:
            raise ThaiLaoError(f"{out} already holds a dataset: choose another --out, or replace it with --overwrite.")


@contextmanager
def workspace(out: Path) -> Iterator[Path]:
    """It is removed on success, and otherwise stays only if it holds something to resume from."""
    target = out.resolve()
    folder = target.with_name(f".{target.name[-60:]}.unfinished")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        _lock(lock, out)
        try:
            yield folder
        except BaseException:
            if not any(folder.glob("*.notes")) and not any(folder.glob("*.frames")):
                shutil.rmtree(folder, ignore_errors=True)
            raise
    shutil.rmtree(folder, ignore_errors=True)


def share_file(source: Path, destination: Path) -> None:
    """Linked where possible, so that a run that is killed while it finishes loses nothing."""
    with suppress(OSError):
        os.link(source, destination)
        return
    shutil.move(source, destination)


def _lock(file: IO[str], out: Path) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    try:
        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise ThaiLaoError(f"Another thailao prepare is writing {out}: wait for it, or choose another --out.") from None
    except OSError:
        pass  # Some network file systems have no locks.
