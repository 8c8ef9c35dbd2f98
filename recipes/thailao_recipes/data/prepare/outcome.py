"""What became of one row."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from thailao_recipes.data.sources import Problem


class Doubt(NamedTuple):
    """A word whose reading is unsure, or missing."""

    word: str
    reading: str
    source: str
    confidence: float


@dataclass(slots=True)
class Outcome:
    origin: str
    id: str
    split: str
    text: str
    speaker: str
    lang: str
    problem: Problem | None
    flags: list[Problem]
    doubts: list[Doubt] = field(default_factory=list)
    romanized: str = ""
    duration: float | None = None
    speech_seconds: float = 0.0  # without its silences
    contour: list[float] | None = None  # Hz, for some one-syllable clips
    checksum: int = 0  # of the token IDs and the audio
    input_ids: list[int] = field(default_factory=list)
    audio: bytes | None = None
    annotations: list[str] = field(default_factory=list)  # the kinds that its transcript held
    recording: str = ""  # that it was cut from
    start: float = 0.0  # seconds into that recording
    score: float | None = None  # from a recognizer
    choice: str = ""  # the readings that the audio chose

    def to_note(self) -> list[object]:
        """Without the token IDs and the audio, which go to the Parquet file."""
        left_out: dict[str, object] = {"input_ids": [], "audio": None}
        return [left_out[name] if name in left_out else getattr(self, name) for name in self.__slots__]  # type: ignore[attr-defined]

    @classmethod
    def from_note(cls, note: list[Any]) -> "Outcome":
        outcome = cls(*note)
        outcome.problem = outcome.problem and Problem(*outcome.problem)
        outcome.flags = [Problem(*flag) for flag in outcome.flags]
        outcome.doubts = [Doubt(*doubt) for doubt in outcome.doubts]
        return outcome
