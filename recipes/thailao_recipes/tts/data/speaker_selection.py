"""Which voice says each clip of a corpus, and which clips a voice is better off without."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thailao.errors import ThaiLaoError
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.progress import note
from thailao_recipes.training.skipped import Skipped
from thailao_recipes.tts.config import VoicesConfig
from thailao_recipes.tts.data.segments import AlignedClip
from thailao_recipes.tts.data.speaker_clustering import cluster_speakers, normalize_sessions
from thailao_recipes.tts.data.speakers import Speaker, Speakers

_UNNAMED = "unnamed"
_MAX_MISFIT = 3.0  # times the speaker's median
_SPARE_EVERY = 20


class SpeakerClip(NamedTuple):
    recording: AlignedClip
    voice: int


class SpeakerSelection(NamedTuple):
    speakers: Speakers
    train: list[SpeakerClip]
    validation: list[SpeakerClip]


def select_speakers(
    train: Sequence[AlignedClip], validation: Sequence[AlignedClip], config: VoicesConfig, skipped: Skipped
) -> SpeakerSelection:
    voices = _with_enough_speech(_voices(train, config.separate, skipped), config.min_seconds, skipped)
    sources = {recordings[0].clip.speaker for recordings in voices.values()}
    validation = [recording for recording in validation if recording.clip.speaker in sources]
    if not validation:
        for name, recordings in voices.items():
            validation += recordings[1::_SPARE_EVERY]
            voices[name] = [each for at, each in enumerate(recordings) if at % _SPARE_EVERY != 1]
        if not validation:
            raise ThaiLaoError("No voice has two usable clips, one to train on and one to validate on.")
        note(f"No validation clip is in a training voice, so {len(validation)} training clips serve instead.")
    members = [Speaker.measure(name, recordings) for name, recordings in voices.items()]
    speakers = Speakers.choose_defaults(members, config, [recording.clip.id for recording in validation])
    held_out = defaultdict(list)
    for recording in validation:
        if speaker := speakers.voice_of(recording):
            held_out[speaker.name].append(recording)
    cast = SpeakerSelection(speakers, [], [])
    for voice, (name, recordings) in enumerate(voices.items()):
        cast.train.extend(SpeakerClip(recording, voice) for recording in normalize_sessions(recordings))
        cast.validation.extend(
            SpeakerClip(each, voice) for each in normalize_sessions(recordings + held_out[name])[len(recordings) :]
        )
    return cast


def _voices(recordings: Sequence[AlignedClip], may_separate: bool, skipped: Skipped) -> dict[str, list[AlignedClip]]:
    sources = defaultdict(list)
    for recording in recordings:
        sources[recording.clip.speaker].append(recording)
    voices, misfits = {}, []
    for source, members in sorted(sources.items()):
        groups = cluster_speakers(members) if may_separate else [list(range(len(members)))]
        names: list[str] = []
        for group in groups:
            # The largest voice keeps the source's name.
            name = source or _UNNAMED
            number = 1
            while name in voices or (name != source and name in sources):
                name = f"{source or _UNNAMED}#{(number := number + 1)}"
            limit = _MAX_MISFIT * np.median([members[at].misfit for at in group])
            voices[name] = [members[at] for at in group if members[at].misfit <= limit]
            misfits += [members[at].clip for at in group if members[at].misfit > limit]
            names.append(f"{name} ({len(group)} clips)")
        if len(groups) > 1:
            note(f"Speaker {source or _UNNAMED} sounds like {len(groups)} voices: {', '.join(names)}.")
    skipped.add(misfits, "fits its transcript or its voice badly")
    return voices


def _with_enough_speech(
    voices: dict[str, list[AlignedClip]], min_seconds: float, skipped: Skipped
) -> dict[str, list[AlignedClip]]:
    kept = {
        name: recordings
        for name, recordings in voices.items()
        if sum(len(take.frames) for recording in recordings for take in recording.takes) * HOP_SECONDS >= min_seconds
    }
    if not kept:
        raise ThaiLaoError(f"No voice has {min_seconds:g} seconds of speech: record more, or lower voices.min_seconds.")
    short = [recording.clip for name, recordings in voices.items() if name not in kept for recording in recordings]
    skipped.add(short, f"its voice has less speech than voices.min_seconds={min_seconds:g}")
    return kept
