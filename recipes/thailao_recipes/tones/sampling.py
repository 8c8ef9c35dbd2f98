"""Choosing a bounded, repeatable sample of each speaker's clips."""

import heapq
import zlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import Language
from thailao_recipes.tones.cells import SpokenClip

MAX_CLIP_SECONDS = 60.0  # The aligner's memory grows with the square of a clip's length.


class SpeakerKey(NamedTuple):
    """Somebody who speaks both languages has a tone box in each."""

    name: str
    lang: Language


@dataclass
class SpeakerTotals:
    """How much there is of one speaker."""

    clips: int = 0
    seconds: float = 0.0
    long_clips: int = 0
    usable_seconds: float = 0.0


@dataclass
class _Reservoir:
    """Keeps the clips whose IDs hash highest, so the sample does not depend on their order."""

    wanted_seconds: float
    seconds: float = 0.0
    heap: list[tuple[int, int, SpokenClip]] = field(default_factory=list)

    def add(self, position: int, clip: SpokenClip) -> None:
        heapq.heappush(self.heap, (zlib.crc32(clip.id.encode(errors="replace")), position, clip))
        self.seconds += clip.duration
        while self.seconds - self.heap[0][2].duration >= self.wanted_seconds:
            self.seconds -= heapq.heappop(self.heap)[2].duration

    def clips(self) -> list[SpokenClip]:
        """In the order given, which is quickest to read."""
        return [clip for _, _, clip in sorted(self.heap, key=lambda entry: entry[1])]


def tally_speakers(clips: Iterable[SpokenClip], names: Collection[str] = ()) -> dict[SpeakerKey, SpeakerTotals]:
    """The named speakers, or all. Those with the most speech come first."""
    tallies: dict[SpeakerKey, SpeakerTotals] = {}
    for clip in clips:
        if names and clip.speaker not in names:
            continue
        tally = tallies.setdefault(SpeakerKey(clip.speaker, clip.lang), SpeakerTotals())
        tally.clips += 1
        tally.seconds += clip.duration
        if clip.duration > MAX_CLIP_SECONDS:
            tally.long_clips += 1
        else:
            tally.usable_seconds += clip.duration
    if unknown := set(names) - {speaker.name for speaker in tallies}:
        raise ThaiLaoError(f"No clip has the speaker {min(unknown)!r}.")
    return dict(sorted(tallies.items(), key=lambda item: (-item[1].usable_seconds, item[0])))


def sample_clips(
    clips: Iterable[SpokenClip], tallies: dict[SpeakerKey, SpeakerTotals], minutes: float, hours: float
) -> dict[SpeakerKey, list[SpokenClip]]:
    """About `minutes` of each speaker in turn, until there are `hours` in all."""
    reservoirs: dict[SpeakerKey, _Reservoir] = {}
    seconds_left = hours * 3600
    for speaker, tally in tallies.items():
        if seconds_left <= 0:
            break
        reservoirs[speaker] = _Reservoir(minutes * 60)
        seconds_left -= min(tally.usable_seconds, minutes * 60)
    for position, clip in enumerate(clips):
        reservoir = reservoirs.get(SpeakerKey(clip.speaker, clip.lang))
        if reservoir and clip.duration <= MAX_CLIP_SECONDS:
            reservoir.add(position, clip)
    return {speaker: reservoir.clips() for speaker, reservoir in reservoirs.items()}
