"""Putting right the times of subtitles, or of any segments of one recording, that are a second or two off."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from thailao.reader import Reader
from thailao_recipes.alignment.label_check import LabelCheck, check_label
from thailao_recipes.alignment.long_text import LongText
from thailao_recipes.alignment.placement import PADDING, Placement
from thailao_recipes.alignment.readings import TextReading
from thailao_recipes.alignment.sounds import SoundFrames
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS

MAX_SHIFT_SECONDS = 3.0
_AS_GOOD = 0.03  # of the score


class SubtitleCue(NamedTuple):
    start: float  # seconds from the start of the frames
    end: float
    reading: TextReading


class CheckedCue(NamedTuple):
    start: float
    end: float
    check: LabelCheck


def retime_cues(frames: SoundFrames, cues: Sequence[SubtitleCue], reader: Reader) -> list[CheckedCue]:
    """`cues` are in order of their starts. One keeps its times if they hold its words, or if no better are found."""
    lines = [cue.reading.text for cue in cues]
    offsets = accumulate((len(line) + 1 for line in lines), initial=0)
    text = LongText.of_lines("\n".join(lines), zip(offsets, (cue.reading.words for cue in cues), strict=False))
    word_counts = [len(cue.reading.spoken_words) for cue in cues]
    seconds = np.array([(cue.start - MAX_SHIFT_SECONDS, cue.end + MAX_SHIFT_SECONDS) for cue in cues])
    windows = np.maximum.accumulate(np.rint(seconds / ENCODER_FRAME_SECONDS).astype(np.int64)).clip(0, len(frames))
    placement = Placement(frames, text, np.repeat(windows, word_counts, axis=0))
    said = placement.said()
    neighbours = [None, *said, None]

    checked = []
    for cue, end_word, count in zip(cues, accumulate(word_counts), word_counts, strict=True):
        given_start, given_end = (max(round(time / ENCODER_FRAME_SECONDS), 0) for time in (cue.start, cue.end))
        best = CheckedCue(cue.start, cue.end, check_label(frames.part(given_start, given_end), cue.reading, reader))
        first = bisect_left(said, end_word - count)
        end = bisect_left(said, end_word)
        if first < end:
            start_frame = placement.gap(neighbours[first], said[first]).start
            end_frame = placement.gap(said[end - 1], neighbours[end + 1]).end
            check = check_label(frames.part(start_frame, end_frame), cue.reading, reader)
            holds_its_words = given_start <= start_frame + PADDING and given_end >= end_frame - PADDING
            if check.score > best.check.score + (_AS_GOOD if holds_its_words else -_AS_GOOD):
                best = CheckedCue(start_frame * ENCODER_FRAME_SECONDS, end_frame * ENCODER_FRAME_SECONDS, check)
        checked.append(best)
    return checked
