"""The tone boxes in a dataset's report: `thailao tones` on a sample whose size does not grow with the dataset."""

import zlib
from collections import Counter
from itertools import chain, zip_longest
from pathlib import Path

from thailao.scheme.inventory import LANGUAGES
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.summary import Summary
from thailao_recipes.data.prepared import Clip, read_shard
from thailao_recipes.data.shard_file import ShardFile
from thailao_recipes.tones.summary import LEAST_SECONDS, MINUTES_NEEDED
from thailao_recipes.tones.survey import ToneSurvey, measure_tones

_GATHERED_SECONDS = 4 * 60 * MINUTES_NEEDED  # of each speaker, to sample from

_Speaker = tuple[str, str]  # language and name


def survey_tones(folder: Path, summary: Summary, options: PrepareOptions) -> ToneSurvey | None:
    """None if no speaker has enough speech, or `tone_minutes` allows none."""
    clips = _gather(folder, _largest_speakers(summary, options.tone_minutes), options.sampling_rate)
    if not clips:
        return None
    minutes = min(MINUTES_NEEDED, options.tone_minutes)
    return measure_tones(clips, lexicon=options.tokenizer.lexicon or None, minutes=minutes)


def _largest_speakers(summary: Summary, minutes: float) -> dict[_Speaker, float]:
    """The seconds to gather of each. The languages take turns, so that much Thai does not crowd out the Lao."""
    seconds: Counter[_Speaker] = Counter()
    for (_, lang, name), tally in summary.tallies.items():
        seconds[lang, name] += round(tally.seconds)
    enough = [speaker for speaker, total in seconds.most_common() if total >= LEAST_SECONDS]
    turns = zip_longest(*([speaker for speaker in enough if speaker[0] == lang] for lang in LANGUAGES))
    chosen: dict[_Speaker, float] = {}
    seconds_left = minutes * 60
    for speaker in filter(None, chain.from_iterable(turns)):
        seconds_left -= min(seconds[speaker], 60 * min(MINUTES_NEEDED, minutes))
        if seconds_left < 0 or not minutes:
            break
        chosen[speaker] = _GATHERED_SECONDS
    return chosen


def _gather(folder: Path, wanted: dict[_Speaker, float], sampling_rate: int) -> list[Clip]:
    """Shards come in a shuffled order, and only those with a speaker who is still wanted are read."""
    clips = []
    for path in sorted((folder / "data").glob("*.parquet"), key=lambda path: zlib.crc32(path.name.encode())):
        names = {name for (_, name), seconds in wanted.items() if seconds > 0}
        if not names:
            break
        if names.isdisjoint(ShardFile.open(path, sampling_rate).read(["speaker"])["speaker"].unique().to_pylist()):
            continue
        for clip in read_shard(path, sampling_rate):
            if clip.duration and wanted.get((clip.lang, clip.speaker), 0) > 0:
                wanted[clip.lang, clip.speaker] -= clip.duration
                clips.append(clip)
    return clips
