"""What the recognizer made of one row. It is small, holds no audio, and is kept as JSON for resuming."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from thailao.reader import Reader
from thailao_recipes.alignment.cutting import LeftOverAudio, LeftOverText
from thailao_recipes.alignment.label_check import HeardWord, LabelCheck
from thailao_recipes.data.sources import Problem
from thailao_recipes.data.sources.rows import HeardText


class CheckedClip(NamedTuple):
    start: float | None  # seconds in the recording; None leaves the row's audio as it is
    end: float | None
    spoken: HeardText
    detail: str
    words: list[HeardWord]

    @classmethod
    def of(
        cls, check: LabelCheck, reader: Reader, start: float | None = None, end: float | None = None
    ) -> "CheckedClip":
        reading = check.reading
        homographs = []
        usual_words = reader.words(reading.text) if reading.choices else reading.words
        for index, (usual, taken) in enumerate(zip(usual_words, reading.words, strict=True)):
            if usual.syllables != taken.syllables:
                homographs.append((index, taken.romanized))
        spoken = HeardText(reading.text, check.score, "; ".join(reading.choices), homographs)
        return cls(start, end, spoken, check.detail, check.words)


@dataclass
class Verdict:
    """With no clips and no problem, the row was not heard: it has some other fault, which the next pass finds."""

    clips: list[CheckedClip] = field(default_factory=list)
    problem: Problem | None = None
    cut_seconds: float = 0.0  # the length of a recording that was cut
    left_over_text: list[LeftOverText] = field(default_factory=list)
    left_over_audio: list[LeftOverAudio] = field(default_factory=list)

    def to_note(self) -> list[object]:
        return [self.clips, self.problem, self.cut_seconds, self.left_over_text, self.left_over_audio]

    @classmethod
    def from_note(cls, note: list[Any]) -> "Verdict":
        clip_notes, problem, cut_seconds, texts, stretches = note
        clips = []
        for start, end, spoken, detail, words in clip_notes:
            clips.append(CheckedClip(start, end, HeardText(*spoken), detail, [HeardWord(*word) for word in words]))
        left_over_text = [LeftOverText(*text) for text in texts]
        left_over_audio = [LeftOverAudio(*stretch) for stretch in stretches]
        return cls(clips, problem and Problem(*problem), cut_seconds, left_over_text, left_over_audio)
