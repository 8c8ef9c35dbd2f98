"""`Found`, a word as the lexicon and the spelling rules hand it to the reader."""

from typing import NamedTuple

from thailao.word import Source


class Found(NamedTuple):
    letters: str  # in standard spelling
    reading: str
    source: Source | None  # None for a space
    confidence: float
    # How many characters of the text it stands for, if not as many as its letters. 0 shares the last word's.
    size: int | None = None

    @property
    def width(self) -> int:
        return len(self.letters) if self.size is None else self.size
