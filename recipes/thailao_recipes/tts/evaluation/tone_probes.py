"""The mean pitch contour of each tone, synthesized and recorded, in semitones from the voice's median."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from thailao.scheme.inventory import Language
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import is_dead
from thailao_recipes.alignment.phrase import Phrase, tone_spans
from thailao_recipes.arrays import Floats
from thailao_recipes.audio.pitch import contour, semitones, track_pitch
from thailao_recipes.tones.contours import TONES, Probe, ToneContours, judge_probe
from thailao_recipes.tts.data.segments import AlignedClip, Segment
from thailao_recipes.tts.data.speakers import Speaker
from thailao_recipes.tts.models.vocoder import render_speech
from thailao_recipes.tts.synthesizer import Synthesizer

PROBES = (("m", "aa", ""), ("k", "aa", ""), ("l", "ii", ""), ("s", "oo", "ng"), ("d", "a", "m"))
_MAX_PHRASES = 150


def in_phrases(synthesizer: Synthesizer, speaker: Speaker, recordings: Sequence[AlignedClip]) -> ToneContours:
    segments = [segment for recording in recordings for segment in recording.takes][:_MAX_PHRASES]
    recorded = _by_tone(segments, speaker)
    synthesized = _by_tone((synthesizer.say(segment.phrase, speaker.name) for segment in segments), speaker)
    setting = f"all syllables of {len(segments)} phrases"
    return _gather(speaker, recordings[0].clip.lang, setting, recorded, synthesized)


def said_alone(
    synthesizer: Synthesizer, speaker: Speaker, recordings: Sequence[AlignedClip]
) -> tuple[ToneContours, list[Probe]] | None:
    """The probes against the voice's clips of one live syllable, if it has each tone. Both are tracked from audio."""
    lang = recordings[0].clip.lang
    rate = synthesizer.sampling_rate
    recorded = recorded_alone(recordings, speaker)
    if any(tone not in recorded for tone in TONES):
        return None
    means = {tone: np.mean(recorded[tone], axis=0) for tone in TONES}
    synthesized = defaultdict(list)
    probes = []
    for segments in PROBES:
        said = {}
        for tone in TONES:
            segment = synthesizer.say(Phrase.of([[Syllable(*segments, tone, lang)]]), speaker.name)
            if (
                hertz := contour(
                    track_pitch(render_speech(segment, speaker.name, 0.0, rate, synthesizer.vocoder).samples, rate)
                )
            ) is not None:
                said[tone] = semitones(hertz, speaker.pitch)
                synthesized[tone].append(said[tone])
        probes.append(judge_probe("".join(segments), said, means))
    setting = f"{len(PROBES)} syllables said alone, against clips of one live syllable"
    return _gather(speaker, lang, setting, recorded, synthesized), probes


def recorded_alone(recordings: Sequence[AlignedClip], speaker: Speaker) -> dict[int, list[Floats]]:
    """Dead syllables are left out: they end before a tone has run its course, and the probes are live."""
    found = defaultdict(list)
    for recording in recordings:
        first, *others = (syllable for segment in recording.takes for syllable in segment.phrase.syllables)
        if not (others or is_dead(first.vowel, first.coda)) and (hertz := contour(recording.frames.pitch)) is not None:
            found[first.tone].append(semitones(hertz, speaker.pitch))
    return found


def _by_tone(segments: Iterable[Segment], speaker: Speaker) -> dict[int, list[Floats]]:
    found = defaultdict(list)
    for segment in segments:
        for tone, hertz in _contours(segment):
            found[tone].append(semitones(hertz, speaker.pitch))
    return found


def _contours(segment: Segment) -> Iterator[tuple[int, Floats]]:
    for syllable, (start, end) in zip(
        segment.phrase.syllables, tone_spans(segment.phrase, segment.durations), strict=True
    ):
        if (hertz := contour(segment.frames.pitch[start:end])) is not None:
            yield syllable.tone, hertz


def _gather(speaker: Speaker, lang: Language, setting: str, *sides: dict[int, list[Floats]]) -> ToneContours:
    recorded, synthesized = ({tone: np.mean(found, axis=0) for tone, found in side.items()} for side in sides)
    return ToneContours(
        speaker.name, lang, setting, recorded, synthesized, {tone: len(found) for tone, found in sides[0].items()}
    )
