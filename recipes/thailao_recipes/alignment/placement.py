"""A loose text placed on a recording: where each word is said, if at all, and the pauses between those that are."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from thailao.errors import ThaiLaoError
from thailao_recipes.alignment.anchors import word_windows
from thailao_recipes.alignment.forced import Looseness, align_words
from thailao_recipes.alignment.long_text import Break, LongText
from thailao_recipes.alignment.pauses import pauses_near
from thailao_recipes.alignment.sounds import SoundFrames, sounds_of
from thailao_recipes.arrays import Integers

# Nats for leaving the text, or for coming back to it. Readers skip whole lines far more often than single words.
_BREAK_COSTS = {Break.NONE: 10.0, Break.WORD: 8.0, Break.SPACE: 5.0, Break.MARK: 4.0, Break.SENTENCE: 3.0}
PADDING = 10  # frames of a pause that a clip keeps
_LONGEST_SYLLABLE = 50  # frames from a vowel's start; sound that goes on longer with nothing heard is not speech
_LONGEST_ONSET = 25
_FEWEST_LEFT_OUT = 8  # syllables, where they are only part of a line
_TOO_LONG = "The transcript is too long to have been said in this audio."


class Gap(NamedTuple):
    """What lies between two words that are said one after the other."""

    end: int  # the frame at which a clip with the earlier word would end
    start: int  # and one with the later word start
    pause: int  # frames; 0 where the speech runs on


class Placement:
    """`spans[word]` is (sounds, 2), the first frame and the end of each sound, or None for a word that is not said."""

    def __init__(self, frames: SoundFrames, text: LongText, windows: Integers | None = None) -> None:
        self.frames = frames
        self.text = text
        self._sounds = [sounds_of(word.syllables, frames.lang) for word in text.words]
        self._windows = word_windows(frames, self._sounds) if windows is None else windows
        self._break_costs = [_BREAK_COSTS[kind] for kind in text.breaks]
        spans = align_words(frames.costs, self._sounds, self._windows, Looseness(self._break_costs))
        assert spans is not None  # Every word may be passed over.
        self.spans = spans

    def said(self) -> list[int]:
        return [index for index, spans in enumerate(self.spans) if spans is not None]

    def force_stragglers(self) -> None:
        """Place every word but those of whole lines, or long stretches, that are not said. If none is said, all."""
        left_out: set[int] = set()
        unsaid_runs = self._unsaid_runs() if self.said() else []
        for first, end in unsaid_runs:
            sentence_starts = [index for index in range(first, end + 1) if self.text.breaks[index] == Break.SENTENCE]
            if sum(len(word.syllables) for word in self.text.words[first:end]) >= _FEWEST_LEFT_OUT:
                left_out.update(range(first, end))
            elif sentence_starts:
                left_out.update(range(sentence_starts[0], sentence_starts[-1]))
        kept = [index for index in range(len(self.spans)) if index not in left_out]
        if kept == self.said():
            return
        edges = [0, *(index + 1 for index in kept)]
        break_costs = [
            min(self._break_costs[edge : following + 1])
            for edge, following in zip(edges, [*kept, edges[-1]], strict=True)
        ]
        sounds = [self._sounds[index] for index in kept]
        spans = align_words(
            self.frames.costs, sounds, self._windows[kept], Looseness(break_costs, may_skip_words=False)
        )
        if spans is None:
            raise ThaiLaoError(_TOO_LONG)
        for index, word_spans in zip(kept, spans, strict=True):
            self.spans[index] = word_spans

    def unsaid_text(self) -> list[str]:
        return [self.text.text[slice(*self.text.span_of(first, end))] for first, end in self._unsaid_runs()]

    def gap(self, before: int | None, after: int | None) -> Gap:
        """Between two said words with no other between them. None stands for the recording's edge."""
        decibels = self.frames.decibels
        # A model may write a consonant some way into the pause beside it, but hardly a vowel.
        earlier = 0 if before is None else self._vowel_frame(before, -1)
        later = len(decibels) if after is None else self._vowel_frame(after, 0)
        end = self._end_after(earlier, later) if before is not None else (0, len(decibels))
        start = self._start_before(earlier, later) if after is not None else (later, len(decibels))
        if end and start:
            return Gap(end[0], start[0], min(end[1], start[1]))
        if before is None or after is None:
            return Gap(len(decibels), 0, len(decibels))
        cut = self._quietest(self._sound_spans(before)[-1, 1], self._sound_spans(after)[0, 0] + 1)
        return Gap(cut, cut, 0)

    def _end_after(self, vowel: int, limit: int) -> tuple[int, int] | None:
        """Where a clip may end after a word's last vowel, and the length of the pause there."""
        pauses = pauses_near(self.frames.decibels, vowel, vowel, limit)
        reach = vowel + _LONGEST_SYLLABLE
        if reach < (pauses[0, 0] if len(pauses) else limit) and not self.frames.heard_syllables(vowel + 5, reach):
            return self._quietest(reach - _LONGEST_SYLLABLE // 2, reach), _LONGEST_SYLLABLE // 2
        if not len(pauses):
            return None
        first, last = pauses[0].tolist()
        return min(first + PADDING, last if last == len(self.frames) else (first + last) // 2), last - first

    def _start_before(self, limit: int, vowel: int) -> tuple[int, int] | None:
        pauses = pauses_near(self.frames.decibels, vowel, limit, vowel)
        reach = vowel - _LONGEST_ONSET
        clear_from = vowel - _LONGEST_SYLLABLE
        if clear_from > (pauses[-1, 1] if len(pauses) else limit) and not self.frames.heard_syllables(
            clear_from, vowel - 5
        ):
            return self._quietest(reach, vowel - _LONGEST_ONSET // 2), _LONGEST_ONSET
        if not len(pauses):
            return None
        first, last = pauses[-1].tolist()
        return max(last - PADDING, (first + last) // 2 if first else 0), last - first

    def _quietest(self, start: int, end: int) -> int:
        return int(start + np.argmin(self.frames.decibels[start:end]))

    def _vowel_frame(self, index: int, syllable: int) -> int:
        """Where the vowel of a word's first (0) or last (-1) syllable starts."""
        position = 1 if syllable == 0 else -2 if self.text.words[index].syllables[-1].coda else -1
        return int(self._sound_spans(index)[position, 0])

    def _sound_spans(self, index: int) -> Integers:
        spans = self.spans[index]
        assert spans is not None
        return spans

    def _unsaid_runs(self) -> Iterator[tuple[int, int]]:
        for is_unsaid, run in groupby(range(len(self.spans)), lambda index: self.spans[index] is None):
            if is_unsaid:
                indices = list(run)
                yield indices[0], indices[-1] + 1


def place_every_line(frames: SoundFrames, text: LongText) -> Placement:
    """For a text that is meant to be the transcript: a word that is heard badly still gets its place."""
    if frames.is_silent:
        raise ThaiLaoError("The audio is silent, so there is nothing to align.")
    if sum(len(sounds_of(word.syllables, frames.lang)) for word in text.words) > len(frames):
        raise ThaiLaoError(_TOO_LONG)
    placement = Placement(frames, text)
    placement.force_stragglers()
    return placement
