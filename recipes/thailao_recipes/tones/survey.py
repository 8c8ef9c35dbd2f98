"""The tone boxes of all the speakers in a corpus."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial

from thailao.errors import ThaiLaoError
from thailao.lexicon import Lexicon
from thailao.parallel import core_count
from thailao_recipes.progress import progress
from thailao_recipes.tones.box import ToneBox, tone_box
from thailao_recipes.tones.cells import SpokenClip
from thailao_recipes.tones.likeness import group_alike
from thailao_recipes.tones.sampling import MAX_CLIP_SECONDS, SpeakerKey, SpeakerTotals, sample_clips, tally_speakers
from thailao_recipes.tones.syllables import measure_syllables

MOST_MINUTES = 600.0  # One speaker's sample is held in memory.
_BATCH_SECONDS = 1200  # Speakers share an aligner until it has this much to learn from.

_Batch = dict[SpeakerKey, list[SpokenClip]]


@dataclass(frozen=True)
class SpeakerTones:
    """A speaker's box, and what it rests on."""

    box: ToneBox
    clips: int
    seconds: float
    sampled_clips: int = 0
    sampled_seconds: float = 0.0
    median_hertz: float | None = None
    unused_clips: dict[str, int] = field(default_factory=dict)  # by reason
    unused_syllables: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class ToneSurvey:
    speakers: dict[str, SpeakerTones]  # those with the most speech first
    alike: list[list[str]]  # groups; a speaker of whom too little was heard is in none
    minutes: float  # the limits of the sample
    hours: float


def measure_tones(
    clips: Iterable[SpokenClip],
    *,
    lexicon: Lexicon | None = None,
    speakers: Collection[str] = (),
    minutes: float = 10.0,
    hours: float = 20.0,
    jobs: int | None = 1,
) -> ToneSurvey:
    """Measure `minutes` of each speaker, those with the most speech first, up to `hours` in all.

    `clips` is gone through twice, and only the sample is kept. `jobs` of None means all cores.
    """
    if isinstance(clips, Iterator):
        raise ThaiLaoError("The clips are read twice: give a list or another iterable that can start again.")
    if not (0 < minutes <= MOST_MINUTES and 0 < hours < float("inf")):
        raise ThaiLaoError(f"Minutes must be above 0 and at most {MOST_MINUTES:g}, and hours a number above 0.")
    tallies = tally_speakers(clips, speakers)
    batches = _batches(sample_clips(clips, tallies, minutes, hours))
    batch_tallies = [[tallies[speaker] for speaker in batch] for batch in batches]

    measured: dict[SpeakerKey, SpeakerTones] = {}
    work = partial(_measure_batch, lexicon=lexicon)
    workers = min(jobs or core_count(), len(batches))
    with ExitStack() as stack:
        if workers > 1:
            pool = ProcessPoolExecutor(workers)
            stack.callback(pool.shutdown, cancel_futures=True)
            results = pool.map(work, batches, batch_tallies)
        else:
            results = map(work, batches, batch_tallies)
        for result in progress(results, "measuring tones", total=len(batches), unit="batch"):
            measured.update(result)

    languages_spoken = Counter(speaker.name for speaker in tallies)
    named: dict[str, SpeakerTones] = {}
    for speaker, tally in tallies.items():
        name = speaker.name if languages_spoken[speaker.name] == 1 else f"{speaker.name} ({speaker.lang})"
        while name in named:  # Another speaker is really called that.
            name += "'"
        unmeasured = ToneBox(speaker.lang, None, f"not measured: speakers with more speech filled the {hours:g} hours")
        named[name] = measured.get(speaker) or SpeakerTones(unmeasured, tally.clips, tally.seconds)
    return ToneSurvey(named, group_alike({name: tones.box for name, tones in named.items()}), minutes, hours)


def _batches(samples: _Batch) -> list[_Batch]:
    batches: list[_Batch] = []
    seconds = 0.0
    for speaker, clips in samples.items():
        if not batches or seconds >= _BATCH_SECONDS:
            batches.append({})
            seconds = 0.0
        batches[-1][speaker] = clips
        seconds += sum(clip.duration for clip in clips)
    if len(batches) > 1 and seconds < _BATCH_SECONDS / 2:
        remainder = batches.pop()
        batches[-1].update(remainder)
    return batches


def _measure_batch(
    batch: _Batch, tallies: list[SpeakerTotals], lexicon: Lexicon | None
) -> dict[SpeakerKey, SpeakerTones]:
    measured = {}
    pitches = measure_syllables(list(batch.values()), lexicon)
    for (speaker, clips), tally, pitch in zip(batch.items(), tallies, pitches, strict=True):
        unused_clips = pitch.unused_clips + Counter({f"longer than {MAX_CLIP_SECONDS:g} seconds": tally.long_clips})
        if len(clips) > pitch.unused_clips.total():
            box = tone_box(pitch.syllables, speaker.lang)
        else:
            box = ToneBox(speaker.lang, None, f"no usable clip: {', '.join(unused_clips)}")
        measured[speaker] = SpeakerTones(
            box,
            tally.clips,
            tally.seconds,
            len(clips),
            sum(clip.duration for clip in clips),
            pitch.median_hertz,
            dict(unused_clips),
            dict(pitch.unused_syllables),
        )
    return measured
