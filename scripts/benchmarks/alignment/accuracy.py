"""How many spoiled labels `prepare` lists, and how much of a joined recording it keeps in right clips."""

import csv
import hashlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq

from scripts.benchmarks.alignment.joined import Verdict, join, judge
from scripts.benchmarks.alignment.spoiled import KINDS, SOUND, spoil, write_corpus
from thailao.scheme.inventory import Language
from thailao_recipes.alignment.recognition import SoundProbabilities, StoredRecognizer
from thailao_recipes.asr.sound_model import SavedSoundModel
from thailao_recipes.audio.io import Samples
from thailao_recipes.data.prepare import PrepareOptions, prepare
from thailao_recipes.data.prepared import Clip

_OPTIONS = PrepareOptions(as_split="test", report=False)
_LAYOUTS = ("lines", "paragraphs", "subtitles")


class Remembering:
    """A model that hears each utterance only once, however many texts are tried against it."""

    def __init__(self, model: str) -> None:
        self._model = SavedSoundModel(model)
        self._heard: dict[bytes, SoundProbabilities] = {}
        self.fingerprint = self._model.fingerprint
        self.max_seconds = self._model.max_seconds

    def recognize(self, utterances: Sequence[Samples], lang: Language) -> list[SoundProbabilities]:
        keys = [hashlib.sha256(utterance.tobytes()).digest() for utterance in utterances]
        new = {key: utterance for key, utterance in zip(keys, utterances, strict=True) if key not in self._heard}
        self._heard.update(zip(new, self._model.recognize(list(new.values()), lang), strict=True))
        return [self._heard[key] for key in keys]


def measure_labels(clips: Sequence[Clip], recognizer: StoredRecognizer, folder: Path, seeds: int) -> None:
    """A row counts as listed if it is in flagged.csv or skipped.csv, for whatever reason."""
    rows: Counter[str] = Counter()
    listed: Counter[str] = Counter()
    skipped: Counter[str] = Counter()
    for seed in range(seeds):
        spoiled = spoil(clips, seed)
        write_corpus(folder / "clips", clips, [text for _, text in spoiled])
        prepare([folder / "clips"], folder / "out", _OPTIONS, overwrite=True, recognizer=recognizer)
        skipped_ids = _ids(folder / "out" / "skipped.csv")
        listed_ids = skipped_ids | _ids(folder / "out" / "flagged.csv")
        for number, (kind, _) in enumerate(spoiled):
            for name in (kind,) if kind == SOUND else (kind, "all spoiled"):
                rows[name] += 1
                listed[name] += str(number) in listed_ids
                skipped[name] += str(number) in skipped_ids
    print("| rows | number | listed | skipped |\n|---|---|---|---|")
    for name in (*KINDS, "all spoiled", SOUND):
        print(f"| {name} | {rows[name]} | {listed[name] / rows[name]:.1%} | {skipped[name] / rows[name]:.1%} |")
    print("Target: at least 90% of the spoiled rows listed, and at most 6% of the sound ones.")


def measure_cutting(
    clips: Sequence[Clip], foreign: Sequence[Clip], recognizer: StoredRecognizer, folder: Path, seeds: int
) -> None:
    totals = {layout: np.zeros(len(Verdict._fields), np.int64) for layout in _LAYOUTS}
    for seed in range(seeds):
        joined = join(clips, foreign, seed)
        for layout in _LAYOUTS:
            joined.write(folder / layout, "joined", layout)
            prepare([folder / layout], folder / "out", _OPTIONS, overwrite=True, recognizer=recognizer)
            cut = [(row["start"], row["end"], row["text"]) for row in _rows(folder / "out")]
            totals[layout] += judge(joined.utterances, cut)
    print("| text | lines | kept in right clips | clips | wrong |\n|---|---|---|---|---|")
    for layout, (lines, lines_kept, count, wrong) in totals.items():
        print(f"| {layout} | {lines} | {lines_kept / lines:.1%} | {count} | {wrong / count:.1%} |")
    print("Target: at least 90% of the lines kept, and at most 2% of the clips wrong.")


def _ids(path: Path) -> set[str]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["id"] for row in csv.DictReader(file)}


def _rows(dataset: Path) -> list[dict[str, Any]]:
    tables = [pq.read_table(path, columns=["start", "end", "text"]) for path in sorted(dataset.glob("data/*"))]
    return [row for table in tables for row in table.to_pylist()]
