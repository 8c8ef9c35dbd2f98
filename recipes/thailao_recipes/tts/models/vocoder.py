"""From a segment's frames to `Speech`."""

from collections.abc import Iterator

import numpy as np

from thailao.tokens.vocabulary import TOKENS
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.tts.data.segments import Segment
from thailao_recipes.tts.speech import Speech, TimedPhone, TimedSyllable
from thailao_recipes.tts.vocoder.interface import Vocoder, WorldVocoder

_FADE_SECONDS = 0.02
_MAX_PEAK = 0.98


def render_speech(
    take: Segment, speaker: str, pause: float, sampling_rate: int, vocoder: Vocoder | None = None
) -> Speech:
    samples = (vocoder or WorldVocoder(sampling_rate)).vocode(take.frames)
    fade = np.linspace(0, 1, round(_FADE_SECONDS * sampling_rate), dtype=np.float32)
    samples[: len(fade)] *= fade
    samples[-len(fade) :] *= fade[::-1]
    samples *= _MAX_PEAK / max(np.abs(samples).max(), _MAX_PEAK)
    pitch = np.pad(take.frames.pitch, (0, round(pause / HOP_SECONDS))).astype(np.float32)
    samples = np.pad(samples, (0, max(round(len(pitch) * HOP_SECONDS * sampling_rate) - len(samples), 0)))
    return Speech(samples, sampling_rate, tuple(_timed_syllables(take, speaker)), pitch)


def _timed_syllables(segment: Segment, speaker: str) -> Iterator[TimedSyllable]:
    ids, owners = segment.phrase.phones
    ends = (segment.durations.sum(axis=1).cumsum() * HOP_SECONDS).round(2).tolist()
    for index, syllable in enumerate(segment.phrase.syllables):
        places = np.flatnonzero(owners[1:-1] == index) + 1
        phones = tuple(TimedPhone(TOKENS[ids[index]].name, ends[index - 1], ends[index]) for index in places)
        yield TimedSyllable(str(syllable), syllable.language, speaker, phones[0].start, phones[-1].end, phones)
