"""What every kind of corpus is turned into: rows, each with a transcript and a place where its audio is."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from thailao.scheme.inventory import Language
from thailao_recipes.data.sources.split_names import exact_split, known_split, looks_like_a_split, split_in, split_name
from thailao_recipes.data.sources.stores import Content, archive_stem
from thailao_recipes.data.sources.tree import Tree

_SCRIPTS: dict[Language, re.Pattern[str]] = {"th": re.compile("[ก-ฮ]"), "lo": re.compile("[ກ-ຮໜໝ]")}
_LANGUAGE_CODES: dict[str, Language] = {
    "th": "th", "tha": "th", "thai": "th", "ไทย": "th", "lo": "lo", "lao": "lo", "laotian": "lo", "ລາວ": "lo",
}  # fmt: skip
_NOT_A_LETTER = re.compile(r"[^\wก-๎ກ-ໍ]+|_")
_MOST_SPLITS = 200  # Among more folders than this, it is speakers that they name.
# Folders that say what their files are, not whose: they tell no two clips apart.
PLAIN_FOLDERS = frozenset(
    {"wavs", "wav", "clips", "audio", "audios", "mp3", "flac", "recordings", "txt", "text", "lab", "transcripts"}
)

# It begins a function on some worker, and gives back a callable that waits for the result.
StartOnWorker = Callable[[Callable[[], Any]], Callable[[], Any]]


class Problem(NamedTuple):
    """Why a row is skipped, or why a kept one deserves a look."""

    reason: str  # a few words, the same for all rows of the kind
    detail: str


class Recording(NamedTuple):
    """A file or its bytes, and the stretch of it that is meant, in seconds."""

    content: Content
    start: float | None = None
    end: float | None = None


class HeardText(NamedTuple):
    """A row's text as a recognizer heard it said."""

    text: str  # without annotations, and in the reading that the audio chose
    score: float
    choice: str  # which readings were taken, where there were several
    homographs: list[tuple[int, str]]  # the number and the reading of each word that is read otherwise


@dataclass(slots=True)
class Row:
    origin: str  # where a user finds it, such as "train/metadata.csv line 7"
    id: str
    text: str
    audio: Recording | None = None
    speaker: str = ""
    lang: str = ""  # as the source writes it
    split: str = ""
    id_is_given: bool = False  # False where the ID only comes from a file name or a position
    problem: Problem | None = None
    flags: tuple[Problem, ...] = ()
    recording: str = ""  # the name of the recording that it is cut from
    start: float = 0.0  # seconds into that recording
    unknown_split: str = ""  # a folder's name or a cell that seems to give it a split, but none that we know
    audio_name: str = ""  # of its file, if it has one
    spoken: HeardText | None = None

    def attach(self, found: Content | Problem, start: float | None = None, end: float | None = None) -> None:
        if isinstance(found, Problem):
            self.problem = self.problem or found
        else:
            self.audio = Recording(found, start, end)
            self.start = start or 0.0


class Part(NamedTuple):
    """One table, Kaldi directory or the like. `rows` may be called more than once."""

    layout: str
    rows: Callable[[], Iterator[Row]]
    has_audio: bool = True
    size: int | None = None  # roughly, for showing progress
    split: str = ""  # set where all rows are known to be in it, and reading them may mean a download
    name: str = ""
    roles: tuple[tuple[str, str], ...] = ()  # each column, tier or file, and what it is read as
    unused: tuple[str, ...] = ()  # columns or tiers
    is_cut: bool = False  # whether its clips may be stretches of recordings
    is_ordered: bool = False  # whether its rows are known to come in the order in which their audio is stored


@dataclass(frozen=True, kw_only=True)
class SourceOptions:
    """What a user can say instead of having it recognized. A column is given by its name, or its number from 1."""

    text_column: str | None = None
    audio_column: str | None = None
    speaker_column: str | None = None
    id_column: str | None = None
    lang_column: str | None = None
    split_column: str | None = None
    audio_dir: Path | None = None
    encoding: str | None = None
    delimiter: str | None = None
    text_only: bool = False
    config: str | None = None
    splits: tuple[str, ...] = ()
    streaming: bool = False
    start_column: str | None = None
    end_column: str | None = None
    duration_column: str | None = None
    time_unit: str | None = None  # s, ms, samples, or how many make a second
    tiers: tuple[str, ...] = ()
    split_map: tuple[tuple[str, str], ...] = ()  # a folder's, file's or cell's name, and the split that it means


@dataclass(frozen=True)
class Context:
    """What the readers of one source share."""

    root: Path
    options: SourceOptions
    scratch: Path | None = None  # unused: nothing is unpacked
    warn: Callable[[str], None] = lambda message: None
    tree: Tree = field(default_factory=Tree)
    is_one_file: bool = False  # Then the root is only the folder that the file lies in, which may be a home folder.
    declared: Mapping[Path, str] = field(default_factory=dict)  # the data files that a dataset card lists, and splits
    used: set[Path] = field(default_factory=set)  # the files other than audio that are read
    indexes: dict[object, dict[str, list[tuple[Path, str]]]] = field(default_factory=dict)  # of audio, for all finders
    start_on_worker: StartOnWorker | None = None  # on a cluster
    _splits: dict[Path, tuple[str, str]] = field(default_factory=dict)
    _has_prefixes: dict[Path, bool] = field(default_factory=dict)

    def label(self, path: Path) -> str:
        return path.relative_to(self.root.parent).as_posix() if path.is_relative_to(self.root.parent) else str(path)

    def lines(self, path: Path) -> Iterator[str]:
        return self.tree.lines(path, self.options.encoding)

    def split_of(self, path: Path) -> str:
        """The split that a path names. The source's own name counts only if it is just that, unlike `test_run`."""
        return self._split_and_doubt(path)[0]

    def split_of_prefix(self, path: Path) -> str:
        """That of `test_01.wav`, if files such as `train_01.wav` lie beside it."""
        split = _prefix_split(path.name)
        if split and path.parent not in self._has_prefixes:
            splits = set(map(_prefix_split, self.tree.listing(path.parent).files))
            self._has_prefixes[path.parent] = "train" in splits and len(splits - {""}) > 1
        return split if split and self._has_prefixes[path.parent] else ""

    def place(self, row: Row, path: Path) -> None:
        """Give a row that has no split yet the one that a table's or folder's path names."""
        if not row.split and not row.unknown_split:
            row.split, row.unknown_split = self._split_and_doubt(path)

    def place_by_value(self, row: Row, value: str) -> None:
        row.split = self.mapped_split(value) or known_split(value)
        row.unknown_split = "" if row.split else value

    def mapped_split(self, name: str) -> str:
        for given, split in self.options.split_map:
            if given.casefold() in (name.casefold(), name.casefold().partition(".")[0]):
                return split_name(split)
        return ""

    def is_wanted(self, split: str) -> bool:
        """Whether --split may ask for these rows. It is settled later which of the two splits `eval` is."""
        wanted = {split_name(name.partition("[")[0]) for name in self.options.splits}
        return not wanted or not split or split in wanted or (split == "eval" and wanted != {"train"})

    def _split_and_doubt(self, path: Path) -> tuple[str, str]:
        if path not in self._splits:
            self._splits[path] = self._read_path(path)
        return self._splits[path]

    def _read_path(self, path: Path) -> tuple[str, str]:
        if path == self.root:
            name = archive_stem(path.name)
            return self.mapped_split(name) or self.declared.get(path) or exact_split(name), ""
        if not path.is_relative_to(self.root):
            return "", ""
        split = self.mapped_split(path.name) or self.declared.get(path) or split_in([path.name])
        if split:
            return split, ""
        outer_split, outer_doubt = self._split_and_doubt(path.parent)
        if outer_split or outer_doubt or not self._may_be_held_out(path):
            return outer_split, outer_doubt
        return "", archive_stem(path.name)

    def _may_be_held_out(self, path: Path) -> bool:
        """A folder or archive that lies beside `train` was kept out of it for some reason."""
        name = archive_stem(path.name)
        if name.lower() in PLAIN_FOLDERS:
            return False
        if name == path.name and self.tree.is_file(path):
            return looks_like_a_split(name.partition(".")[0])
        folders, files = self.tree.listing(path.parent)
        siblings = folders[:_MOST_SPLITS] + [file for file in files[:_MOST_SPLITS] if archive_stem(file) != file]
        has_train = any((self.mapped_split(sibling) or split_in([sibling])) == "train" for sibling in siblings)
        return has_train or looks_like_a_split(name)


def _prefix_split(name: str) -> str:
    return exact_split(re.split(r"[\d_. -]", name, maxsplit=1)[0])


def language_named(code: str) -> Language | None:
    """The language behind `th`, `lo_la`, `th-TH`, `Lao` and the like."""
    return _LANGUAGE_CODES.get(re.split("[-_ ]", code.casefold().strip("[]<>|"))[0])


def script_of(text: str) -> Language | None:
    thai = _SCRIPTS["th"].search(text)
    lao = _SCRIPTS["lo"].search(text)
    if thai and lao:
        return max(_SCRIPTS, key=lambda language: len(_SCRIPTS[language].findall(text)))
    return "th" if thai else "lo" if lao else None


def bare_text(text: str) -> str:
    """Without spacing, punctuation and case, for telling whether two transcripts say the same."""
    return _NOT_A_LETTER.sub("", text).casefold()
