"""Finds each syllable in the audio, and takes its pitch."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from thailao.lexicon import Lexicon
from thailao.scheme.inventory import SHORT_OF
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import Cell
from thailao_recipes.alignment.hmm import Chain, learn_alignments, min_hmm_frames
from thailao_recipes.alignment.phrase import CARRIES_TONE, STATES, Phrase
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.audio.io import AudioError
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.audio.waveform import normalize_loudness, speech_span
from thailao_recipes.audio.world import Frames, analyse
from thailao_recipes.tones.cells import SpokenClip, cells_of

# Where a contour is read, as shares of the voiced rhyme. The edges belong to the consonants.
TIMES = np.linspace(0.15, 0.9, 6)
_PAUSE_FRAMES = 20  # A shorter silence is the closure of a stop.
_FEWEST_VOICED_FRAMES = 5
_MAX_STEP = 2.0  # semitones between frames; more is a tracking error or creak
_MAX_GAP = 4  # frames
_SMOOTH_SHARE = 0.6  # of the voiced frames, which must lie in one smooth stretch
_MAX_FROM_MEDIAN = 10.0  # semitones; more is an octave error


class SyllablePitch(NamedTuple):
    """One syllable as somebody said it."""

    clip_id: str
    number: int  # among the syllables of the clip's label
    syllable: Syllable
    cell: Cell
    place: int  # among the syllables of its phrase, which lies between two pauses
    phrase_length: int
    contour: Floats  # (len(TIMES),): semitones from the speaker's median


@dataclass
class SpeakerPitch:
    syllables: list[SyllablePitch] = field(default_factory=list)
    median_hertz: float | None = None
    unused_clips: Counter[str] = field(default_factory=Counter)  # by reason
    unused_syllables: Counter[str] = field(default_factory=Counter)


class _AnalysedClip(NamedTuple):
    clip: SpokenClip
    speaker: int
    phrase: Phrase
    frames: Frames


def measure_syllables(speakers: Sequence[Sequence[SpokenClip]], lexicon: Lexicon | None = None) -> list[SpeakerPitch]:
    """The syllables in each speaker's clips. One aligner is trained on them all, so all are held in memory."""
    results = [SpeakerPitch() for _ in speakers]
    analysed: list[_AnalysedClip] = []
    for speaker, clips in enumerate(speakers):
        voiced = []
        for clip in clips:
            phrase = Phrase.of(clip.syllables)
            try:
                frames = _frames(clip)
            except AudioError as error:
                results[speaker].unused_clips[error.reason] += 1
                continue
            if not frames.pitch.any():
                results[speaker].unused_clips["no voiced speech"] += 1
            elif not phrase.syllables or len(frames) < min_hmm_frames(phrase):
                results[speaker].unused_clips["transcript cannot fit the audio"] += 1
            else:
                analysed.append(_AnalysedClip(clip, speaker, phrase, frames))
                voiced.append(frames.pitch[frames.pitch > 0])
        if voiced:
            results[speaker].median_hertz = float(np.median(np.concatenate(voiced)))
    if not analysed:
        return results

    _, alignments = learn_alignments(
        [item.frames for item in analysed],
        [item.phrase for item in analysed],
        [str(item.speaker) for item in analysed],
    )
    for item, alignment in zip(analysed, alignments, strict=True):
        _add_syllables(results[item.speaker], item, alignment.durations, cells_of(item.clip, lexicon))
    return results


def _frames(clip: SpokenClip) -> Frames:
    samples = clip.audio(SAMPLING_RATE)
    start, end = speech_span(samples)
    if start == end:
        raise AudioError("The clip is silent.", "no voiced speech")
    frames = analyse(normalize_loudness(samples[start:end]), SAMPLING_RATE, with_aperiodicity=False)
    return Frames(frames.pitch, frames.cepstra.astype(np.float16), frames.aperiodicity)


def _add_syllables(result: SpeakerPitch, item: _AnalysedClip, durations: Integers, cells: list[Cell | None]) -> None:
    """`durations` has the frames of each state of the phrase's Chain."""
    phrase = item.phrase
    is_silence = Chain.of(phrase).optional
    ends = durations.cumsum()
    phone_starts = (ends - durations)[~is_silence][::STATES]
    phone_ends = ends[~is_silence][STATES - 1 :: STATES]
    carries_tone = CARRIES_TONE[phrase.phones.ids[1:-1]]
    owners = phrase.phones.owners[1:-1]

    for index, (place, phrase_length) in enumerate(_places(durations[is_silence])):
        syllable = phrase.syllables[index]
        cell = cells[index]
        if cell is None:
            result.unused_syllables["no regular spelling"] += 1
            continue
        if not (syllable.coda or syllable.vowel in SHORT_OF or phrase.word_ends[index]):
            # As the first of สบาย, which speakers say on a neutral pitch.
            result.unused_syllables["unstressed"] += 1
            continue
        rhyme = np.flatnonzero(carries_tone & (owners == index))
        hertz = item.frames.pitch[phone_starts[rhyme[0]] : phone_ends[rhyme[-1]]]
        contour = _contour(hertz / result.median_hertz)
        if contour is None:
            result.unused_syllables["no steady pitch"] += 1
            continue
        result.syllables.append(SyllablePitch(item.clip.id, index, syllable, cell, place, phrase_length, contour))


def _places(silences: Integers) -> Iterator[tuple[int, int]]:
    """Each syllable's place in its phrase and that phrase's length, from the frames before, between and after them."""
    phrase_ends = [*(np.flatnonzero(silences[1:-1] >= _PAUSE_FRAMES) + 1).tolist(), len(silences) - 1]
    for length in np.diff(phrase_ends, prepend=0).tolist():
        for place in range(length):
            yield place, length


def _contour(ratios: Floats) -> Floats | None:
    """(frames,) of F0 over the speaker's median, 0 where unvoiced, to semitones at TIMES."""
    voiced = np.flatnonzero(ratios > 0)
    semitones = 12 * np.log2(ratios[voiced])
    is_break = (np.abs(np.diff(semitones)) > _MAX_STEP) | (np.diff(voiced) > _MAX_GAP)
    smooth = max(np.split(np.arange(len(voiced)), np.flatnonzero(is_break) + 1), key=len)
    if len(smooth) < max(_FEWEST_VOICED_FRAMES, _SMOOTH_SHARE * len(voiced)):
        return None
    if abs(np.median(semitones[smooth])) > _MAX_FROM_MEDIAN:
        return None
    frames = voiced[smooth]
    return np.interp(frames[0] + TIMES * (frames[-1] - frames[0]), frames, semitones[smooth])
