"""Placing known units on a model's output, and from that the times and confidence of syllables and words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from thailao.errors import ThaiLaoError
from thailao.scheme import Syllable
from thailao.scheme.romanization import write_word
from thailao.tokens.vocabulary import BLANK, BOUNDARY, TOKENS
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


class UnitSpan(NamedTuple):
    first: int  # frames
    last: int
    peak: float  # the unit's highest probability on them


def min_ctc_frames(units: Sequence[int]) -> int:
    """CTC needs a frame for each unit, and a blank between equal ones."""
    return len(units) + sum(one == other for one, other in pairwise(units))


def force_align(log_probs: LogProbs, units: Sequence[int]) -> list[UnitSpan]:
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
    groups: list[list[UnitSpan]] = []
    starts_word, has_boundary = [], False
    for piece, where in zip(pieces, placed, strict=True):
        for token in piece:
            if TOKENS[token].role == "onset":
                since = groups[-1][-1].last if groups else where.first
                boundary = np.exp(heard.log_probs[since : where.last + 1, BOUNDARY]).max()
                starts_word.append(has_boundary or boundary > 0.5)
                groups.append([where])
            elif token != BOUNDARY and groups[-1][-1] != where:
                groups[-1].append(where)
            has_boundary = token == BOUNDARY
    firsts: list[int] = []
    for at, group in enumerate(groups):
        # One subword can hold several syllables, and each still gets a frame of its own.
        earliest = max(firsts[-1] + 1, min(groups[at - 1][-1].last + 1, group[0].first)) if at else 0
        firsts.append(min(max(group[0].first - _LEAD, earliest), len(heard.times) - 1))
    timed = []
    for syllable, group, first, following in zip(
        syllables, groups, firsts, [*firsts[1:], len(heard.times)], strict=False
    ):
        end = heard.times[_last_frame(first, group[-1].last, following, heard)] + ENCODER_FRAME_SECONDS
        timed.append(
            TranscriptSyllable(syllable, float(heard.times[first]), float(end), math.prod(each.peak for each in group))
        )
    for at in range(1, len(timed)):
        starts_word[at] |= timed[at].start - timed[at - 1].end > _WORD_PAUSE
    return timed, starts_word


def word_of(syllables: Sequence[TranscriptSyllable], text: str | None = None) -> TranscriptWord:
    confidence = math.prod(each.confidence for each in syllables)
    text = text or write_word(each.syllable for each in syllables)
    return TranscriptWord(text, syllables[0].start, syllables[-1].end, confidence, tuple(syllables))


def _last_frame(first: int, last_token: int, following: int, heard: Emissions) -> int:
    """A syllable lasts until the next one, unless the sound dies away before that."""
    last = max(min(last_token, following - 1), first)
    floor = heard.levels[first : last + 1].max() - _QUIET
    for frame in range(last + 1, min(following, last + 1 + _MAX_TAIL)):
        if heard.levels[frame] < floor or heard.times[frame] - heard.times[frame - 1] > 1.5 * ENCODER_FRAME_SECONDS:
            break
        last = frame
    return last
