"""The files and folders of a source that no row came from."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from thailao_recipes.data.sources.finder import is_audio
from thailao_recipes.data.sources.rows import Context
from thailao_recipes.data.sources.stores import StoredFile, is_archive
from thailao_recipes.plural import counted

_FILES_TO_NAME = 6  # of one kind in one folder; more are counted


class Unused(NamedTuple):
    names: list[str]
    audio_files: int


def unused_files(context: Context, is_heard: Callable[[StoredFile], bool] | None) -> Unused:
    """Without `is_heard`, not all rows are known, so nothing is said of audio and transcripts that may yet be read."""
    if context.is_one_file:
        return Unused([], 0)
    return _Inventory(context, is_heard).below(context.root)[0]


class _Inventory:
    def __init__(self, context: Context, is_heard: Callable[[StoredFile], bool] | None) -> None:
        self._context = context
        self._tree = context.tree
        self._is_heard = is_heard
        self._visited = {folder for folder, _, _ in self._tree.walk(context.root)}

    def below(self, folder: Path) -> tuple[Unused, bool]:
        """What is unused in a folder, and whether anything in it is used."""
        folders, files = self._tree.listing(folder)
        opened = [name for name in files if is_archive(name) and self._tree.is_listed(folder / name)]
        left = self._left_over(folder, [name for name in files if name not in opened])
        is_used = len(left) + len(opened) < len(files)
        names = self._described(folder, left)
        audio_files = sum(map(is_audio, left))
        for name in (*folders, *opened):
            path = folder / name
            if path not in self._visited and not any(map(is_archive, path.parts)):
                is_used |= self._is_heard is None
                continue
            inner, is_inner_used = self.below(path)
            is_used |= is_inner_used
            audio_files += inner.audio_files
            if is_inner_used:
                names += inner.names
            elif inner.names:
                count = f" ({counted(inner.audio_files, 'audio file')})" if inner.audio_files else ""
                names.append(f"{self._name(path)}{'' if name in opened else '/'}{count}")
        return Unused(names, audio_files), is_used

    def _left_over(self, folder: Path, files: list[str]) -> list[str]:
        if self._is_heard is None:
            kinds = Counter(name.rpartition(".")[2] for name in files)
            files = [name for name in files if not is_audio(name) and not is_archive(name)]
            files = [name for name in files if kinds[name.rpartition(".")[2]] <= _FILES_TO_NAME]
        left = []
        for name in files:
            path = folder / name
            is_heard = self._is_heard is not None and is_audio(name) and self._is_heard(self._tree.stored(path))
            if not is_heard and path not in self._context.used:
                left.append(name)
        return left

    def _described(self, folder: Path, files: list[str]) -> list[str]:
        kinds = Counter(name.rpartition(".")[2] for name in files)
        names = [self._name(folder / name) for name in files if kinds[name.rpartition(".")[2]] <= _FILES_TO_NAME]
        where = f" in {self._name(folder)}/" if folder != self._context.root else ""
        return names + [f"{count:,} .{kind} files{where}" for kind, count in kinds.items() if count > _FILES_TO_NAME]

    def _name(self, path: Path) -> str:
        return path.relative_to(self._context.root).as_posix()
