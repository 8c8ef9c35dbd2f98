"""Placing known units on a model's output, and from that the times and confidence of syllables and words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from thailao.errors import ThaiLaoError
from thailao.scheme import Syllable
from thailao.scheme.romanization import write_word
from thailao.tokens.vocabulary import BLANK, BOUNDARY, TOKENS
from thailao_recipes.alignment.placement import Placement
from thailao_recipes.alignment.sounds import SoundFrames, sounds_of
from thailao_recipes.arrays import Floats
from thailao_recipes.asr.decoding.grammar import LogProbs
from thailao_recipes.asr.transcript import TranscriptSyllable, TranscriptWord
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS

_LEAD = 2  # frames; CTC fires a little after an onset begins
_MAX_TAIL = 15  # frames that a syllable may sound on after its last token
_QUIET = 25.0  # dB under a syllable's peak, where it has ended
_WORD_PAUSE = 0.3


@dataclass(frozen=True)
class Emissions:
    """A model's output for a stretch of audio, frame by frame."""

    log_probs: LogProbs
    times: NDArray[np.float64]  # where each frame starts; trimmed silence leaves jumps
    levels: NDArray[np.float32]  # dB
    contours: Floats = field(default_factory=lambda: np.zeros((0, 0)))  # (frames, features), from the tone head


Piece = tuple[Emissions | None, float]  # None for silence, and where the piece ends


class UnitSpan(NamedTuple):
    first: int  # frames
    last: int
    peak: float  # the unit's highest probability on them


def min_ctc_frames(units: Sequence[int]) -> int:
    """CTC needs a frame for each unit, and a blank between equal ones."""
    return len(units) + sum(one == other for one, other in pairwise(units))


def force_align(log_probs: LogProbs, units: Sequence[int]) -> list[UnitSpan]:
    """Where each unit lies on the best CTC path through (frames, units) that spells them."""
    from torchaudio.functional import forced_align, merge_tokens

    if not units:
        return []
    if min_ctc_frames(units) > len(log_probs):
        raise ThaiLaoError("The transcript is too long to have been said in this audio.")
    path, _ = forced_align(torch.from_numpy(log_probs)[None], torch.tensor([units], dtype=torch.int32), blank=BLANK)
    spans = merge_tokens(path[0], torch.zeros(len(log_probs)), blank=BLANK)
    return [
        UnitSpan(span.start, span.end - 1, math.exp(log_probs[span.start : span.end, span.token].max()))
        for span in spans
    ]


def time_syllables(
    syllables: Sequence[Syllable], pieces: Sequence[tuple[int, ...]], placed: Sequence[UnitSpan], heard: Emissions
) -> tuple[list[TranscriptSyllable], list[bool]]:
    """Each syllable's times, and whether a word starts with it. `pieces` are the fixed IDs of the placed units."""
    groups: list[list[UnitSpan]] = []  # the units of each syllable
    starts_word = []
    follows_boundary = False
    for piece, span in zip(pieces, placed, strict=True):
        for token in piece:
            if TOKENS[token].role == "onset":
                since = groups[-1][-1].last if groups else span.first
                boundary = np.exp(heard.log_probs[since : span.last + 1, BOUNDARY]).max()
                starts_word.append(follows_boundary or boundary > 0.5)
                groups.append([span])
            elif token != BOUNDARY and groups[-1][-1] != span:
                groups[-1].append(span)
            follows_boundary = token == BOUNDARY
    timed = _timed(syllables, groups, heard.times, heard.levels)
    for index in range(1, len(timed)):
        starts_word[index] |= timed[index].start - timed[index - 1].end > _WORD_PAUSE
    return timed, starts_word


def time_placed_words(placement: Placement) -> list[TranscriptWord]:
    """The words of a known text that are said, in their own spelling."""
    frames = placement.frames
    words = []
    syllables = []
    groups = []
    for word, spans in zip(placement.text.words, placement.spans, strict=True):
        if spans is None:
            continue
        words.append(word)
        remaining = iter(spans.tolist())
        for syllable in word.syllables:
            group = []
            for sound, (start, end) in zip(sounds_of([syllable], frames.lang), remaining, strict=False):
                group.append(UnitSpan(start, end - 1, min(float(frames.probabilities[start:end, sound].max()), 1.0)))
            syllables.append(syllable)
            groups.append(group)
    for syllable, group, following in zip(syllables, groups, [*groups[1:], None], strict=False):
        group += _tone_span(frames, syllable, group[-1].last, following[0].first if following else len(frames))
    timed = iter(_timed(syllables, groups, np.arange(len(frames)) * ENCODER_FRAME_SECONDS, frames.decibels))
    return [word_of(list(islice(timed, len(word.syllables))), word.spoken) for word in words]


def word_of(syllables: Sequence[TranscriptSyllable], text: str | None = None) -> TranscriptWord:
    confidence = math.prod(timed.confidence for timed in syllables)
    text = text or write_word(timed.syllable for timed in syllables)
    return TranscriptWord(text, syllables[0].start, syllables[-1].end, confidence, tuple(syllables))


def _tone_span(frames: SoundFrames, syllable: Syllable, last_sound: int, following: int) -> list[UnitSpan]:
    """Where the model writes a tone after a syllable's sounds, if it does, and how likely the written tone is there."""
    tones = frames.tones[last_sound : min(following, last_sound + 2 * _MAX_TAIL)].astype(np.float32)
    best = int(tones.sum(axis=1).argmax())
    if tones[best].sum() < 0.5 or not syllable.tone:
        return []
    return [UnitSpan(last_sound + best, last_sound + best, float(tones[best, syllable.tone - 1]))]


def _timed(
    syllables: Sequence[Syllable], groups: list[list[UnitSpan]], times: Floats, levels: Floats
) -> list[TranscriptSyllable]:
    """`groups` holds each syllable's units. `times` and `levels` are (frames,)."""
    firsts: list[int] = []
    for index, group in enumerate(groups):
        earliest = 0
        if index:
            # One subword can hold several syllables, and each still gets a frame of its own.
            earliest = max(firsts[-1] + 1, min(groups[index - 1][-1].last + 1, group[0].first))
        firsts.append(min(max(group[0].first - _LEAD, earliest), len(times) - 1))
    timed = []
    for syllable, group, first, following in zip(syllables, groups, firsts, [*firsts[1:], len(times)], strict=False):
        last = _last_frame(first, group[-1].last, following, times, levels)
        confidence = math.prod(span.peak for span in group)
        end = float(times[last] + ENCODER_FRAME_SECONDS)
        timed.append(TranscriptSyllable(syllable, float(times[first]), end, confidence))
    return timed


def _last_frame(first: int, last_token: int, following: int, times: Floats, levels: Floats) -> int:
    """A syllable lasts until the next one, unless the sound dies away before that."""
    last = max(min(last_token, following - 1), first)
    floor = levels[first : last + 1].max() - _QUIET
    for frame in range(last + 1, min(following, last + 1 + _MAX_TAIL)):
        if levels[frame] < floor or times[frame] - times[frame - 1] > 1.5 * ENCODER_FRAME_SECONDS:
            break
        last = frame
    return last
