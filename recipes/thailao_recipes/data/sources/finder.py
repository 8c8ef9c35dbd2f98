"""Finding the audio file that a row names, however the path was written."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path, PurePosixPath

from thailao_recipes.data.sources.rows import PLAIN_FOLDERS, Context, Problem, Row
from thailao_recipes.data.sources.split_names import split_in
from thailao_recipes.data.sources.stores import archive_stem, is_archive
from thailao_recipes.data.sources.tree import Tree

AUDIO_SUFFIXES = (
    ".wav", ".flac", ".mp3", ".m4a", ".ogg", ".oga", ".opus", ".aac", ".mp4", ".webm", ".wma", ".aif", ".aiff",
    ".amr", ".3gp", ".caf", ".au", ".sph", ".mka", ".mkv", ".mov", ".m4b",
)  # fmt: skip
NOT_LOOKED_FOR = Problem("not looked for", "Its audio is not in the part of the source that a dry run lists.")
_DEPTH_AROUND_A_FILE = 2

AudioIndex = dict[str, list[tuple[Path, str]]]  # each stem's folders and file names


def is_audio(name: str) -> bool:
    return name.lower().endswith(AUDIO_SUFFIXES)


def audio_stem(name: str) -> str:
    return name.rpartition(".")[0] if is_audio(name) else name


def walk(root: Path) -> Iterator[tuple[Path, list[str], list[str]]]:
    """The folders on disk below `root`, as a source's are listed."""
    return Tree().walk(root)


def holds_audio(folder: Path, tree: Tree) -> bool:
    """An archive is taken to, unopened."""
    return any(any(map(is_audio, files)) or tree.archives(below) for below, _, files in tree.walk(folder))


class AudioFinder:
    """A missing file is never replaced by its namesake from another speaker's or split's folder.

    Below `depth`, it enters only folders whose names say that they hold audio or a split.
    """

    def __init__(self, folder: Path, context: Context, also: Sequence[Path] = (), depth: int = 100) -> None:
        self._context = context
        self._tree = context.tree
        self._folder = context.options.audio_dir or folder
        self._bases = (context.root, folder.parent, *also)
        self._depth = depth
        # Looking in a lone clips/ or wavs/ first spares an index of what may be a million files.
        plain = [self._folder / name for name in self._tree.listing(self._folder).folders if name in PLAIN_FOLDERS]
        self._nearby = (self._folder, *plain) if len(plain) == 1 else (self._folder,)

    @classmethod
    def for_guessing(cls, folder: Path, context: Context) -> "AudioFinder":
        """A text-only table may lie in a home folder, which is not to be searched through for audio."""
        is_bounded = context.is_one_file and not context.options.audio_dir
        return cls(folder, context, depth=_DEPTH_AROUND_A_FILE) if is_bounded else cls(folder, context)

    def find(self, written: str, split: str = "") -> Path | Problem:
        name = written.replace("\\", "/").removeprefix("file://")
        if not name:
            return Problem("missing audio", "The row names no audio file.")
        if "://" in name:
            return Problem("missing audio", f"{written} is an address, and nothing is downloaded.")
        bases = (self._folder, *self._bases) if "/" in name else self._nearby
        for base in bases:
            if self._tree.is_file(path := base / name):
                return path
        if self._tree.is_preview and (path_by_id := self._nested(name, split)):
            return path_by_id
        wanted = PurePosixPath(_fold(name))
        matches = self._search(wanted, split, self._index(None)) or self._search(wanted, split, self._index(split))
        if len(matches) > 1:
            listed = " or ".join(path.relative_to(self._top).as_posix() for path in matches[:3])
            return Problem("ambiguous audio", f"{written} could be {listed}: write its folder and extension.")
        if matches:
            return matches[0]
        return NOT_LOOKED_FOR if self._tree.is_partial else Problem("missing audio", f"{written} was not found.")

    def find_for(self, written: str, row: Row) -> Path | Problem:
        """Where each speaker's folder has a file of that name, the row's speaker tells which is meant."""
        found = self.find(written, row.split)
        if isinstance(found, Problem) and found.reason == "ambiguous audio" and row.speaker:
            own = self.find(f"{row.speaker}/{written}", row.split)
            if isinstance(own, Path) and row.speaker in own.parts:
                return own
        return found

    def id_of(self, found: Path | Problem, written: str) -> str:
        """The file's path below the table, without its extension."""
        if isinstance(found, Problem):
            return audio_stem(written.replace("\\", "/").rpartition("/")[2])
        if written == found.name and found.parts[:-1] == self._folder.parts:
            return audio_stem(written)
        depth = len(self._folder.parts)
        folders = found.parts[depth:-1] if found.parts[:depth] == self._folder.parts else ()
        return clip_id(folders, audio_stem(found.name))

    @cached_property
    def has_audio(self) -> bool:
        for _, folders, files in self._walk(self._top, ""):
            if any(map(is_audio, files)) or any(map(is_archive, folders)):
                return True
        return False

    @cached_property
    def _top(self) -> Path:
        """Where to search: a table in a folder with no audio, such as filelists/, speaks of the folders around."""
        root = self._context.root
        if self._context.options.audio_dir:
            return self._folder
        if self._context.is_one_file:
            around = self._folder.parent
            names = self._tree.listing(around).folders
            beside = [
                around / name
                for name in names
                if name.lower() in PLAIN_FOLDERS and holds_audio(around / name, self._tree)
            ]
            is_here = any(any(map(is_audio, files)) for _, _, files in self._walk(self._folder, None))
            return beside[0] if len(beside) == 1 and not is_here and not self._tree.archives(root) else self._folder
        folder = self._folder
        while folder != root and folder.is_relative_to(root) and not holds_audio(folder, self._tree):
            if split_in([folder.name]):
                break
            folder = folder.parent
        return folder

    def _walk(self, top: Path, packed_split: str | None) -> Iterator[tuple[Path, list[str], list[str]]]:
        """With a split, even "", it enters the archives that may hold that split's clips."""
        is_bounded = self._depth <= _DEPTH_AROUND_A_FILE
        for folder, folders, files in self._tree.walk(top, into_archives=packed_split is not None):
            below = folder.parts[len(top.parts) :]
            is_trusted = not is_bounded or top != self._folder or any(map(_promises_audio, below[:1]))
            if not is_trusted:
                is_deep = len(below) >= self._depth
                folders[:] = [
                    name
                    for name in folders
                    if not (is_deep or is_archive(name)) or (not below and _promises_audio(name))
                ]
            if packed_split:
                folders[:] = [
                    name for name in folders if not is_archive(name) or split_in([*below, name]) in ("", packed_split)
                ]
            yield folder, folders, files

    def _index(self, packed_split: str | None) -> AudioIndex:
        """Archives are listed only once a file was not found outside them."""
        key = self._top, self._depth, packed_split
        if key not in self._context.indexes:
            index = defaultdict(list)
            for folder, _, files in self._walk(self._top, packed_split):
                if packed_split is None or any(map(is_archive, folder.parts)):
                    for name in filter(is_audio, files):
                        index[audio_stem(_fold(name))].append((folder, name))
            self._context.indexes[key] = dict(index)
        return self._context.indexes[key]

    def _nested(self, name: str, split: str) -> Path | None:
        """GigaSpeech 2 keeps 7-42-0 in train/7/42/, which a preview may not have listed."""
        if not split:
            return None
        for folder in self._tree.listing(self._folder).folders:
            path = self._folder.joinpath(folder, *name.split("-")[:-1], f"{name}.wav")
            if split_in([folder]) == split and self._tree.is_file(path):
                return path
        return None

    def _search(self, wanted: PurePosixPath, split: str, index: AudioIndex) -> list[Path]:
        named = _telling(wanted.parts[:-1])
        by_depth = defaultdict(list)
        for folder, name in index.get(audio_stem(wanted.name), ()):
            actual = _telling([_fold(part) for part in folder.parts[len(self._top.parts) :]])
            shared = min(len(actual), len(named))
            is_same_folder = actual[len(actual) - shared :] == named[len(named) - shared :]
            is_same_name = not is_audio(wanted.name) or _fold(name) == wanted.name
            if is_same_folder and is_same_name and (shared or not split or split_in(actual) in ("", split)):
                by_depth[shared].append(folder / name)
        return by_depth[max(by_depth, default=0)]


def attach_file(
    row: Row, found: Path | Problem, context: Context, start: float | None = None, end: float | None = None
) -> None:
    """Give a row the audio that was found for it, and with it the recording's name and its folder's split."""
    if isinstance(found, Problem):
        row.attach(found)
        return
    row.attach(context.tree.stored(found), start, end)
    row.audio_name = context.label(found)
    if start is not None:
        row.recording = row.audio_name
    if not row.split:
        context.place(row, found.parent)
    if not row.split and not row.unknown_split:
        row.split = context.split_of_prefix(found)


def clip_id(folders: Sequence[str], stem: str) -> str:
    telling = [name for name in folders if name.lower() not in PLAIN_FOLDERS and name != ".."]
    telling = [name for name in telling if not split_in([name]) and not is_archive(name)]
    is_repeated = len(telling) > 1 and stem.replace("_", "-").startswith("-".join(telling))  # as in 7/42/7-42-0
    return stem if is_repeated else "/".join((*telling, stem))


def _telling(folders: Sequence[str]) -> list[str]:
    """An archive counts as a folder of its name, unless it holds that folder itself."""
    names: list[str] = []
    for folder, below in zip(folders, [*folders[1:], ""], strict=False):
        name = archive_stem(folder)
        if name not in PLAIN_FOLDERS and name != ".." and (name == folder or name != below):
            names.append(name)
    return names


def _promises_audio(name: str) -> bool:
    folded = archive_stem(name).lower()
    return bool(split_in([name])) or folded.startswith((*PLAIN_FOLDERS, "data", "speech"))


def _fold(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
