"""Reading what `thailao prepare` wrote, with neither `datasets` nor torchcodec."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from thailao.errors import RomanizationError, ThaiLaoError
from thailao.scheme import Syllable, parse
from thailao.scheme.inventory import Language
from thailao_recipes.audio.io import Samples, read_audio

if TYPE_CHECKING:
    from thailao import Lexicon, Tokenizer

FORMAT_VERSION = 1
MANIFEST = "thailao.json"
TEXT_SPLIT = "text"  # for rows without audio, in a dataset that has audio
LABEL_COLUMNS = ("id", "text", "lang", "romanized", "input_ids", "speaker", "duration")


@dataclass(frozen=True, slots=True)
class Clip:
    """One row of a prepared dataset. Its audio is read only when asked for, and in any order."""

    id: str
    text: str
    lang: Language
    romanized: str
    input_ids: list[int]
    speaker: str  # "" where the source names none
    duration: float
    _place: tuple["_AudioColumn", int, int] = field(repr=False, compare=False)

    @property
    def syllables(self) -> list[tuple[Syllable, ...]]:
        """The syllables of each word. A word of the other language keeps its sounds; one in Latin letters has none."""
        return [syllables for word in self.romanized.split() if (syllables := _parse_word(word, self.lang))]

    def audio_bytes(self) -> bytes:
        """The stored FLAC file."""
        column, group, row = self._place
        return column.read(group, row)

    def audio(self, sampling_rate: int | None = None) -> Samples:
        """Mono samples, at the dataset's rate unless another is given."""
        return read_audio(self.audio_bytes(), sampling_rate or self._place[0].sampling_rate)


class PreparedDataset:
    """A folder written by `thailao prepare`."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        manifest = self.manifest = _read_manifest(self.path)
        self.sampling_rate: int = manifest["sampling_rate"]
        self.has_audio: bool = manifest["has_audio"]
        self.synthetic: bool = manifest["synthetic"]
        self.languages: tuple[Language, ...] = tuple(manifest["languages"])
        self.splits: dict[str, int] = {name: split["rows"] for name, split in manifest["splits"].items()}

    @cached_property
    def tokenizer(self) -> "Tokenizer":
        """The tokenizer that made `input_ids`."""
        from thailao.tokens import Tokenizer

        return Tokenizer.load(self.path)

    @property
    def lexicon(self) -> "Lexicon | None":
        """The user's lexicon that the texts were read with."""
        return self.tokenizer.lexicon or None

    def clips(self, split: str) -> list[Clip]:
        return list(self.iter_clips(split))

    def iter_clips(self, split: str) -> Iterator[Clip]:
        for path in self.files(split):
            yield from read_shard(path, self.sampling_rate)

    def files(self, split: str) -> list[Path]:
        if split not in self.splits:
            raise ThaiLaoError(f"{self.path} has no split {split!r}, only {', '.join(self.splits)}.")
        return [self.path / "data" / Path(name).name for name in self.manifest["splits"][split]["files"]]


def read_shard(path: Path, sampling_rate: int) -> Iterator[Clip]:
    """The rows of one Parquet file."""
    column = _AudioColumn(path, sampling_rate)
    try:
        with pq.ParquetFile(path) as file:
            rows = iter(file.read(columns=list(LABEL_COLUMNS), use_threads=False).to_pylist())
            sizes = [file.metadata.row_group(group).num_rows for group in range(file.num_row_groups)]
    except (OSError, pa.ArrowException):
        raise ThaiLaoError(f"{path} is missing or damaged: run thailao prepare again.") from None
    for group, size in enumerate(sizes):
        for row in range(size):
            yield Clip(**next(rows), _place=(column, group, row))


class _AudioColumn:
    """The audio of one Parquet file. It holds no file open, so clips can go to other processes."""

    # One row group for the whole process: reading in order is quick, and memory stays flat.
    _latest: tuple["_AudioColumn", int, pa.ChunkedArray] | None = None

    def __init__(self, path: Path, sampling_rate: int) -> None:
        self.path, self.sampling_rate = path, sampling_rate

    def read(self, group: int, row: int) -> bytes:
        latest = _AudioColumn._latest
        if latest is None or latest[:2] != (self, group):
            with pq.ParquetFile(self.path) as file:
                latest = self, group, file.read_row_group(group, columns=["audio"], use_threads=False)["audio"]
            _AudioColumn._latest = latest
        audio = latest[2][row].as_py()
        if audio is None:
            raise ThaiLaoError(f"{self.path.parent.parent} was prepared from text alone and has no audio.")
        return audio["bytes"]


def _parse_word(word: str, lang: Language) -> tuple[Syllable, ...]:
    for language in (lang, None):
        with suppress(RomanizationError):
            return parse(word, language)[0]
    return ()


def _read_manifest(path: Path) -> dict[str, Any]:
    if not (path / MANIFEST).is_file():
        problem = "is not a prepared dataset" if path.exists() else "does not exist"
        raise ThaiLaoError(f"{path} {problem}: make one with thailao prepare SOURCE --out DIR.")
    try:
        manifest = json.loads((path / MANIFEST).read_text(encoding="utf-8"))
        is_newer = manifest["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError):
        raise ThaiLaoError(f"{path / MANIFEST} is damaged: run thailao prepare again.") from None
    if is_newer:
        raise ThaiLaoError(
            f"{path} has format version {manifest['format_version']}, and this release reads up to "
            f"{FORMAT_VERSION}: upgrade thailao."
        )
    return manifest
