"""Running totals over all rows. They hold a few numbers for each row, never its text or audio."""

import hashlib
import re
from array import array
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from thailao_recipes.data.prepare.checking.findings import Findings
from thailao_recipes.data.prepare.outcome import Doubt, Outcome
from thailao_recipes.data.prepare.rates import SpeakingRates
from thailao_recipes.tones.citation_forms import PitchSurvey

_SYLLABLE = re.compile("[a-z]+[1-5]")
_SPLIT_ORDER = {"train": 0, "validation": 1, "test": 2}
EXAMPLES = 100
_MOST_WARNINGS = 100


@dataclass
class Tally:
    rows: int = 0
    seconds: float = 0.0


@dataclass
class DoubtTally:
    example: str
    lang: str
    count: int = 0


class Overlap(NamedTuple):
    """What a held-out split shares with training."""

    split: str
    rows: int  # whose reading also occurs in training
    speakers: list[str]


@dataclass
class Summary:
    sources: list[tuple[str, str]] = field(default_factory=list)  # name and layout
    has_audio: bool = True
    warnings: list[str] = field(default_factory=list)
    resumed: int = 0
    expected_rows: int | None = None  # roughly
    tallies: dict[tuple[str, str, str], Tally] = field(default_factory=lambda: defaultdict(Tally))
    durations: array = field(default_factory=lambda: array("f"))
    syllables: dict[tuple[str, str], Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    skipped: Counter[str] = field(default_factory=Counter)
    flagged: Counter[str] = field(default_factory=Counter)
    skipped_examples: list[Outcome] = field(default_factory=list)
    flagged_examples: list[Outcome] = field(default_factory=list)
    doubts: dict[tuple[str, str], tuple[Doubt, DoubtTally]] = field(default_factory=dict)
    rates: SpeakingRates = field(default_factory=SpeakingRates)
    pitch: PitchSurvey = field(default_factory=PitchSurvey)
    synthetic: bool = False
    digest: Any = field(default_factory=hashlib.sha256)  # of all that is kept
    _readings: dict[str, array] = field(default_factory=lambda: defaultdict(lambda: array("q")))
    understood: list[str] = field(default_factory=list)  # lines that say how each source was read
    unused: list[str] = field(default_factory=list)  # lines that name the files and folders that gave no row
    annotations: Counter[str] = field(default_factory=Counter)  # the rows that held each kind
    is_cut: bool = False  # whether the dataset has the columns of clips that are cut from recordings
    findings: Findings | None = None  # of a recognizer, if there is one
    is_checking: bool = False  # while its pass runs
    corrected: int = 0  # rows that a table of corrections kept, edited or dropped

    def warn(self, message: str) -> None:
        if message not in self.warnings and len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(message)

    def add(self, outcome: Outcome) -> None:
        self.annotations.update(outcome.annotations)
        for doubt in outcome.doubts:
            key = doubt.word, doubt.reading
            if key not in self.doubts:
                self.doubts[key] = doubt, DoubtTally(outcome.text[:200], outcome.lang)
            self.doubts[key][1].count += 1
        if outcome.problem:
            self.skipped[outcome.problem.reason] += 1
            if self.skipped[outcome.problem.reason] <= EXAMPLES:
                self.skipped_examples.append(outcome)
            return
        tally = self.tallies[outcome.split, outcome.lang, outcome.speaker]
        tally.rows += 1
        labels = outcome.id, outcome.split, outcome.text, outcome.lang, outcome.romanized, outcome.speaker
        self.digest.update(repr((labels, outcome.checksum)).encode())
        if outcome.score is not None:
            self.digest.update(repr(outcome.score).encode())
        syllables = _SYLLABLE.findall(outcome.romanized)
        self.syllables[outcome.split, outcome.lang].update(syllables)
        self._readings[outcome.split].append(hash((outcome.lang, *syllables)))
        self.synthetic |= outcome.speaker.startswith("synthetic_")
        if outcome.duration:
            tally.seconds += outcome.duration
            self.durations.append(outcome.duration)
            self.rates.add(outcome)
            self.pitch.add(outcome)

    @property
    def kept(self) -> int:
        return sum(tally.rows for tally in self.tallies.values())

    @property
    def splits(self) -> list[str]:
        return sorted({split for split, _, _ in self.tallies}, key=lambda name: (_SPLIT_ORDER.get(name, 3), name))

    @property
    def languages(self) -> list[str]:
        return sorted({lang for _, lang, _ in self.tallies}, reverse=True)

    def total(self, split: str | None = None, lang: str | None = None) -> Tally:
        chosen = [tally for key, tally in self.tallies.items() if split in (None, key[0]) and lang in (None, key[1])]
        return Tally(sum(tally.rows for tally in chosen), sum(tally.seconds for tally in chosen))

    def speakers(self, split: str | None = None, lang: str | None = None) -> set[str]:
        return {key[2] for key in self.tallies if split in (None, key[0]) and lang in (None, key[1])} - {""}

    def overlaps(self) -> list[Overlap]:
        """Texts are compared by their reading, so spacing and punctuation hide nothing."""
        readings = set(self._readings.get("train", ()))
        speakers = self.speakers("train")
        return [
            Overlap(name, sum(map(readings.__contains__, self._readings[name])), sorted(self.speakers(name) & speakers))
            for name in self.splits
            if name in ("validation", "test")
        ]

    def count_readings(self) -> int:
        return len({reading for readings in self._readings.values() for reading in readings})

    def doubts_by_weight(self) -> list[tuple[Doubt, DoubtTally]]:
        """First the words that are expected to put the most errors into the labels."""
        return sorted(self.doubts.values(), key=lambda pair: (-pair[1].count * (1 - pair[0].confidence), pair[0]))


def duration_text(seconds: float) -> str:
    return f"{seconds / 3600:,.2f} h" if seconds >= 3600 else f"{seconds / 60:.1f} min"
