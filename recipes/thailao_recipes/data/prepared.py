"""Reading what `thailao prepare` wrote, with neither `datasets` nor torchcodec."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from thailao.errors import RomanizationError, ThaiLaoError
from thailao.scheme import Syllable, parse
from thailao.scheme.inventory import Language
from thailao_recipes.audio.io import Samples, read_audio
from thailao_recipes.data.shard_file import ShardFile

if TYPE_CHECKING:
    from thailao import Lexicon, Tokenizer

FORMAT_VERSION = 1
MANIFEST = "thailao.json"
TEXT_SPLIT = "text"  # for rows without audio, in a dataset that has audio
LABEL_COLUMNS = ("id", "text", "lang", "romanized", "input_ids", "speaker", "duration")
_LABEL_GROUPS_KEPT = 128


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
    _place: tuple[ShardFile, int, int] = field(repr=False, compare=False)  # with its row group, and its row in that

    @property
    def syllables(self) -> list[tuple[Syllable, ...]]:
        """The syllables of each word. A word of the other language keeps its sounds; one in Latin letters has none."""
        return syllables_of(self.romanized, self.lang)

    def audio_bytes(self) -> bytes:
        """The stored FLAC file."""
        shard, group, row = self._place
        return shard.audio_bytes(group, row)

    def audio_key(self) -> str:
        """Twenty hexadecimal digits that are equal for equal audio, whatever its labels."""
        shard, group, row = self._place
        return shard.audio_key(group, row)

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
    shard = ShardFile.open(path, sampling_rate)
    rows = iter(shard.read(LABEL_COLUMNS).to_pylist())
    for group, size in enumerate(shard.group_sizes()):
        for row in range(size):
            yield Clip(**next(rows), _place=(shard, group, row))


def read_clip(shard: ShardFile, group: int, row: int) -> Clip:
    """One row of one row group."""
    (labels,) = _group_labels(shard, group).slice(row, 1).to_pylist()
    return Clip(**labels, _place=(shard, group, row))


@lru_cache(maxsize=_LABEL_GROUPS_KEPT)
def _group_labels(shard: ShardFile, group: int) -> pa.Table:
    return shard.read(LABEL_COLUMNS, group)


def syllables_of(romanized: str, lang: Language) -> list[tuple[Syllable, ...]]:
    """A row's label, word by word."""
    return [syllables for word in romanized.split() if (syllables := _parse_word(word, lang))]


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
