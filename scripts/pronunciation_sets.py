"""Reading the public pronunciation tables, and the fixed split that keeps learning apart from measuring."""

import zlib
from pathlib import Path
from typing import Literal, NamedTuple

Part = Literal["train", "validation", "test"]
FOLDS = 8


class Item(NamedTuple):
    text: str
    readings: list[list[str]]  # each accepted reading, as syllables

    @property
    def fold(self) -> int:
        """From 0 to 9. Those from `FOLDS` on are the test part."""
        return zlib.crc32(self.text.encode()) % 10

    @property
    def part(self) -> Part:
        return "train" if self.fold < FOLDS - 1 else "validation" if self.fold < FOLDS else "test"


def read_items(path: Path) -> list[Item]:
    rows = [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()[1:]]
    return [Item(text, [reading.split() for reading in readings.split(" | ")]) for text, readings in rows]
