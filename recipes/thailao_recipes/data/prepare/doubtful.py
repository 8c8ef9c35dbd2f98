"""The report's section in which a user plays the doubtful rows, worst first, and keeps, edits or drops each."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from thailao_recipes.audio.io import AudioError, encode_audio
from thailao_recipes.data.prepare.checking.findings import WRONG_LABEL
from thailao_recipes.data.prepare.corrections import CORRECTIONS, Corrections
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.outcome import Outcome
from thailao_recipes.data.prepare.segments import ClipReader
from thailao_recipes.data.prepared import read_shard
from thailao_recipes.data.sources import Problem, Recording, Row
from thailao_recipes.report import Page
from thailao_recipes.report.blocks import data_address
from thailao_recipes.report.templating import render

AUDIO_FOLDER = "doubtful"
MOST_ROWS = 2000  # about a day's listening
_EMBEDDED_BYTES = 1 << 20  # of audio in the page itself; the rest is in files, which load when played
_LIKELY_WRONG = ("speaking rate", "shared audio", "cut short")


@dataclass(order=True)
class _DoubtfulRow:
    badness: tuple[float, int]  # and then the earlier row first
    id: str = field(compare=False)
    text: str = field(compare=False)
    score: float | None = field(compare=False)
    problems: Sequence[Problem] = field(compare=False)
    audio: str | Recording = field(compare=False)  # the shard of a kept row, or the source's audio for a skipped one


class DoubtfulRows:
    """The worst `MOST_ROWS`. Those that are corrected make room for the next."""

    def __init__(self) -> None:
        self._worst: list[_DoubtfulRow] = []
        self._count = 0

    def watch(self, rows: Iterator[Row]) -> Iterator[Row]:
        """Passes the rows on, and notes those that a recognizer skips, whose audio the dataset will not have."""
        for row in rows:
            if row.problem and row.problem.reason == WRONG_LABEL and row.spoken and row.audio:
                self._add(row.id, row.spoken.text, row.spoken.score, [row.problem], row.audio)
            yield row

    def add_flagged(self, outcome: Outcome, flags: Sequence[Problem], shard: str) -> None:
        if outcome.duration:
            self._add(outcome.id, outcome.text, outcome.score, flags, shard)

    def add_to(self, page: Page, folder: Path, options: PrepareOptions, earlier: Corrections, digest: str) -> None:
        """Add the section, and write the audio that does not fit in the page into `folder`."""
        if not self._worst:
            return
        rows = sorted(self._worst, reverse=True)
        shown = f"the worst {len(rows):,} of {self._count:,}" if self._count > len(rows) else f"all {len(rows):,}"
        page.section(
            "Correct the doubtful rows",
            f"Here are {shown}, worst first. Save your decisions, and run the same command again with "
            f"--corrections {CORRECTIONS} --overwrite.",
        )
        entries = []
        for row, address in zip(rows, _audio_addresses(rows, folder, options), strict=True):
            reasons = " ".join(f"{reason.capitalize()}: {detail[:300]}" for reason, detail in row.problems)
            is_skipped = not isinstance(row.audio, str)
            entries.append(
                {
                    "id": row.id,
                    "text": row.text,
                    "score": row.score,
                    "why": reasons,
                    "skipped": is_skipped,
                    "audio": address,
                }
            )
        content = {"rows": entries, "earlier": list(earlier.by_id.values()), "key": digest, "file": CORRECTIONS}
        page.add(render("doubtful.html", content=content))
        page.script(render("doubtful.js"))

    def _add(
        self, name: str, text: str, score: float | None, problems: Sequence[Problem], audio: str | Recording
    ) -> None:
        self._count += 1
        is_likely_wrong = any(problem.reason in _LIKELY_WRONG for problem in problems)
        badness = 1 - score if score is not None else float(is_likely_wrong)
        keep = heapq.heappush if len(self._worst) < MOST_ROWS else heapq.heappushpop
        keep(self._worst, _DoubtfulRow((badness, -self._count), name, text, score, problems, audio))


def _audio_addresses(rows: list[_DoubtfulRow], folder: Path, options: PrepareOptions) -> list[str]:
    """Each row's `src`, or nothing if its audio cannot be read."""
    files = [folder / AUDIO_FOLDER / f"{rank:04}.flac" for rank in range(len(rows))]
    files[0].parent.mkdir()
    for rank, content in _flac_of(rows, folder, options):
        files[rank].write_bytes(content)
    addresses = []
    room = _EMBEDDED_BYTES
    for file in files:
        if not file.exists():
            addresses.append("")
        elif (room := room - file.stat().st_size) >= 0:
            addresses.append(data_address("audio/flac", file.read_bytes()))
            file.unlink()
        else:
            addresses.append(f"{AUDIO_FOLDER}/{file.name}")
    if room >= 0:
        files[0].parent.rmdir()
    return addresses


def _flac_of(rows: list[_DoubtfulRow], folder: Path, options: PrepareOptions) -> Iterator[tuple[int, bytes]]:
    """Each row's rank and audio, in the order in which they are stored."""
    reader = ClipReader(options.sampling_rate, options.max_duration)
    ranks_in_shard: dict[str, dict[str, int]] = defaultdict(dict)
    for rank, row in sorted(enumerate(rows), key=lambda ranked: -ranked[1].badness[1]):
        if isinstance(row.audio, str):
            ranks_in_shard[row.audio][row.id] = rank
            continue
        with suppress(AudioError):
            yield rank, encode_audio(reader.read(row.audio), options.sampling_rate)
    for shard, ranks in ranks_in_shard.items():
        for clip in read_shard(folder / "data" / shard, options.sampling_rate):
            if clip.id in ranks:
                yield ranks[clip.id], clip.audio_bytes()
