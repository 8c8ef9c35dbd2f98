"""Which voice says each clip of a corpus, and which clips a voice is better off without."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thailao.errors import ThaiLaoError
from thailao_recipes.training.distributed import note_once
from thailao_recipes.training.skipped import Skipped
from thailao_recipes.tts.config import VoicesConfig
from thailao_recipes.tts.data.segments import AlignedClip
from thailao_recipes.tts.data.speaker_clustering import VoiceProfile, cluster_speakers, normalize_sessions
from thailao_recipes.tts.data.speakers import SampleScales, Speaker, Speakers, seconds_by_language

MISFIT = "fits its transcript or its voice badly"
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
    train: Sequence[AlignedClip],
    validation: Sequence[AlignedClip],
    config: VoicesConfig,
    skipped: Skipped,
    scales: SampleScales | None = None,
) -> SpeakerSelection:
    """Where `train` is a sample, `scales` says how much speech it stands for."""
    scales = scales or {}
    voices = _voices(train, config.separate, skipped)
    voices = _with_enough_speech(voices, config.min_seconds, scales, skipped)
    sources = {recordings[0].clip.speaker for recordings in voices.values()}
    validation = [recording for recording in validation if recording.clip.speaker in sources]
    if not validation:
        validation = _take_spare(voices)
    members = [Speaker.measure(name, recordings, scales) for name, recordings in voices.items()]
    speakers = Speakers.choose_defaults(members, config, [recording.clip.id for recording in validation])
    held_out = defaultdict(list)
    for recording in validation:
        if speaker := speakers.voice_of(recording):
            held_out[speaker.name].append(recording)
    selection = SpeakerSelection(speakers, [], [])
    for voice, (name, recordings) in enumerate(voices.items()):
        selection.train.extend(SpeakerClip(recording, voice) for recording in normalize_sessions(recordings))
        if held_out[name]:
            profile = VoiceProfile.of(recordings + held_out[name])
            selection.validation.extend(SpeakerClip(profile.normalized(held), voice) for held in held_out[name])
    return selection


def misfit_limit(misfits: Sequence[float]) -> float:
    """Past this, a clip of a voice with these misfits is left out."""
    return _MAX_MISFIT * float(np.median(misfits))


def too_little_speech(min_seconds: float) -> str:
    return f"its voice has less speech than voices.min_seconds={min_seconds:g}"


def no_voice(min_seconds: float) -> ThaiLaoError:
    return ThaiLaoError(f"No voice has {min_seconds:g} seconds of speech: record more, or lower voices.min_seconds.")


def _voices(recordings: Sequence[AlignedClip], may_separate: bool, skipped: Skipped) -> dict[str, list[AlignedClip]]:
    sources = defaultdict(list)
    for recording in recordings:
        sources[recording.clip.speaker].append(recording)
    voices: dict[str, list[AlignedClip]] = {}
    misfits = []
    for source, members in sorted(sources.items()):
        groups = cluster_speakers(members) if may_separate else [list(range(len(members)))]
        descriptions = []
        for indices in groups:
            # The largest voice keeps the source's name.
            name = source or _UNNAMED
            number = 1
            while name in voices or (name != source and name in sources):
                number += 1
                name = f"{source or _UNNAMED}#{number}"
            group = [members[index] for index in indices]
            limit = misfit_limit([recording.misfit for recording in group])
            voices[name] = [recording for recording in group if recording.misfit <= limit]
            misfits += [recording.clip for recording in group if recording.misfit > limit]
            descriptions.append(f"{name} ({len(group)} clips)")
        if len(groups) > 1:
            note_once(f"Speaker {source or _UNNAMED} sounds like {len(groups)} voices: {', '.join(descriptions)}.")
    skipped.add(misfits, MISFIT)
    return voices


def _with_enough_speech(
    voices: dict[str, list[AlignedClip]], min_seconds: float, scales: SampleScales, skipped: Skipped
) -> dict[str, list[AlignedClip]]:
    kept = {}
    left_out = []
    for name, recordings in voices.items():
        if sum(seconds_by_language(recordings, scales).values()) >= min_seconds:
            kept[name] = recordings
        else:
            left_out += [recording.clip for recording in recordings]
    if not kept:
        raise no_voice(min_seconds)
    skipped.add(left_out, too_little_speech(min_seconds))
    return kept


def _take_spare(voices: dict[str, list[AlignedClip]]) -> list[AlignedClip]:
    """Take a few clips out of each voice, to validate on."""
    spare = []
    for recordings in voices.values():
        spare += recordings[1::_SPARE_EVERY]
        del recordings[1::_SPARE_EVERY]
    if not spare:
        raise ThaiLaoError("No voice has two usable clips, one to train on and one to validate on.")
    note_once(f"No validation clip is in a training voice, so {len(spare)} training clips serve instead.")
    return spare
