"""Cutting a long recording into sentence-sized clips that match a loose text, and listing what is left of both."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thailao.reader import Reader
from thailao_recipes.alignment.label_check import LabelCheck, check_label
from thailao_recipes.alignment.long_text import SHORT_LINE_SYLLABLES, Break, LongText
from thailao_recipes.alignment.pauses import sounding_frames
from thailao_recipes.alignment.placement import Gap, Placement
from thailao_recipes.alignment.readings import TextReading
from thailao_recipes.alignment.sounds import SoundFrames
from thailao_recipes.alignment.thresholds import min_cut_score
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS

_SENTENCE_SECONDS = 12.0  # A longer one is divided, if it has a pause.
_LONG_PAUSE = 100  # frames; no clip holds one
_BREAK_BONUS = 5  # frames of pause that each step of `Break` is worth
_MOST_WORDS_REGAINED = 12
_MOST_MISSED = 2  # syllables
_FEWEST_IN_FRAGMENT = 6  # syllables; a shorter part of a sentence is too easily matched by chance
_FEWEST_ALONE = 4  # and so is a shorter sentence, with no other clip nearby
_NEARBY_WORDS = 12
_SHORTEST_LEFT_OVER = 15  # frames of sound
_MOST_SYLLABLES_SHOWN = 60
_TOO_SHORT = "It is too short to trust, since the text around it does not match."


class Cut(NamedTuple):
    start: float  # seconds
    end: float
    check: LabelCheck


class LeftOverText(NamedTuple):
    line: int
    text: str
    reason: str


class LeftOverAudio(NamedTuple):
    start: float
    end: float
    heard: str


@dataclass(frozen=True)
class CutRecording:
    cuts: list[Cut]
    left_over_text: list[LeftOverText]
    left_over_audio: list[LeftOverAudio]


class _Piece(NamedTuple):
    """The said words from `first_said` to `end_said`, as a clip."""

    first_said: int
    end_said: int
    first_word: int  # It may take in words beside them that the placement passed over.
    end_word: int
    check: LabelCheck | None  # None if it cannot be a clip at all
    fault: str = ""


def cut_recording(
    frames: SoundFrames, text: LongText, reader: Reader, max_seconds: float, min_score: float | None = None
) -> CutRecording:
    """Without `min_score`, a clip is kept unless it is doubtful among the others of this recording."""
    if not text.words or not len(frames):
        return CutRecording([], _left_over_text(text, [], []), _left_over_audio(frames, []))
    cutter = _Cutter(Placement(frames, text), reader, max_seconds)
    sentences = list(cutter.sentences())
    if min_score is None:
        min_score = min_cut_score([piece.check.score for piece in sentences if piece.check])
    pieces = [part for sentence in sentences for part in cutter.salvage(sentence, min_score)]
    pieces = _without_chance_matches(pieces, text)
    kept = [piece for piece in pieces if not piece.fault]
    spans = [cutter.frame_span(piece.first_said, piece.end_said) for piece in kept]
    cuts = []
    for piece, (start, end) in zip(kept, spans, strict=True):
        assert piece.check is not None
        cuts.append(Cut(_seconds(start), _seconds(end), piece.check))
    rejected = [piece for piece in pieces if piece.fault]
    return CutRecording(cuts, _left_over_text(text, kept, rejected), _left_over_audio(frames, spans))


class _Cutter:
    """Counts only the words that are said: gap n lies before the nth of them."""

    def __init__(self, placement: Placement, reader: Reader, max_seconds: float) -> None:
        self._frames = placement.frames
        self._text = placement.text
        self._reader = reader
        self._max_seconds = max_seconds
        self._said = placement.said()
        self._sentence_starts = [index for index, kind in enumerate(self._text.breaks) if kind == Break.SENTENCE]
        self._gaps: list[Gap] = []
        self._breaks: list[Break] = []
        for before, after in zip([None, *self._said], [*self._said, None], strict=True):
            if before is None or after is None:
                self._breaks.append(Break.SENTENCE)
            else:
                self._breaks.append(max(self._text.breaks[before + 1 : after + 1]))
            self._gaps.append(placement.gap(before, after))

    def sentences(self) -> Iterator[_Piece]:
        """Every line or sentence that ends in a pause, divided further if it is long."""
        first = 0
        for end in range(1, len(self._gaps)):
            pause = self._pause(end)
            if end == len(self._said) or pause >= _LONG_PAUSE or (pause and self._breaks[end] == Break.SENTENCE):
                yield from self._divided(first, end)
                first = end

    def salvage(self, piece: _Piece, min_score: float) -> list[_Piece]:
        """The piece if it matches, or else the parts of a paragraph between its pauses, each with any fault."""
        if piece.check and piece.check.score >= min_score:
            return [piece]
        middle = self._best_gap(piece.first_said, piece.end_said)
        if middle and self._is_in_paragraph(piece):
            halves = self._piece(piece.first_said, middle), self._piece(middle, piece.end_said)
            return [part for half in halves for part in self.salvage(half, min_score)]
        if piece.check is None:
            return [piece]
        start, end = map(_seconds, self.frame_span(piece.first_said, piece.end_said))
        return [piece._replace(fault=f"It scores {piece.check.score:.2f} at {start:g}-{end:g} s: {piece.check.detail}")]

    def frame_span(self, first: int, end: int) -> tuple[int, int]:
        return self._gaps[first].start, self._gaps[end].end

    def _divided(self, first: int, end: int) -> Iterator[_Piece]:
        waiting = [(first, end)]
        while waiting:
            first, end = waiting.pop()
            is_long = self._length(first, end) > min(_SENTENCE_SECONDS, self._max_seconds)
            if is_long and (middle := self._best_gap(first, end)):
                waiting += [(middle, end), (first, middle)]
            else:
                yield self._piece(first, end)

    def _length(self, first: int, end: int) -> float:
        return _seconds(self._gaps[end].end - self._gaps[first].start)

    def _pause(self, gap: int) -> int:
        return 0 if self._breaks[gap] == Break.NONE else self._gaps[gap].pause

    def _best_gap(self, first: int, end: int) -> int | None:
        """Where text or speech is left over, or else the clearest pause, preferring the middle."""

        def merit(gap: int) -> tuple[bool, float]:
            skips_text = self._said[gap] > self._said[gap - 1] + 1
            skips_speech = bool(self._frames.heard_syllables(self._gaps[gap].end, self._gaps[gap].start))
            clarity = self._pause(gap) + _BREAK_BONUS * self._breaks[gap]
            balance = min(gap - first, end - gap) / (end - first)
            return skips_text or skips_speech, clarity * (1 + balance / 2)

        return max(filter(self._pause, range(first + 1, end)), key=merit, default=None)

    def _piece(self, first: int, end: int) -> _Piece:
        """Words at a sentence's edge are passed over when they are said another way, so try with them too."""
        first_word = self._said[first]
        end_word = self._said[end - 1] + 1
        narrow = self._checked(first, end, first_word, end_word)
        breaks = self._text.breaks
        free_from = max(self._said[first - 1] + 1 if first else 0, first_word - _MOST_WORDS_REGAINED)
        free_to = min(self._said[end] if end < len(self._said) else len(breaks) - 1, end_word + _MOST_WORDS_REGAINED)
        opening = [index for index in range(free_from, first_word + 1) if breaks[index] == Break.SENTENCE]
        closing = [index for index in range(end_word, free_to + 1) if breaks[index] == Break.SENTENCE]
        whole = max(opening, default=first_word), min(closing, default=end_word)
        if whole == (first_word, end_word):
            return narrow
        wide = self._checked(first, end, *whole)
        return wide if wide.check and (not narrow.check or wide.check.score >= narrow.check.score) else narrow

    def _checked(self, first: int, end: int, first_word: int, end_word: int) -> _Piece:
        piece = _Piece(first, end, first_word, end_word, None)
        start, stop = self._text.span_of(first_word, end_word)
        if self._length(first, end) > self._max_seconds:
            return piece._replace(fault=f"It runs on for more than {self._max_seconds:g} seconds with no pause.")
        if self._text.has_unread(start, stop):
            return piece._replace(fault="Part of it has no reading.")
        if Break.NONE in (self._text.breaks[first_word], self._text.breaks[end_word]):
            return piece._replace(fault="Only part of a number or a repetition is heard.")
        if self._lacks_edge_word(first, end, first_word, end_word):
            return piece._replace(fault="A short word beside it is not heard, and may yet be said in it.")
        is_whole = min(self._text.breaks[first_word], self._text.breaks[end_word]) >= Break.MARK
        is_short = _count_syllables(self._text, range(first_word, end_word)) < _FEWEST_IN_FRAGMENT
        if is_short and not is_whole and not self._is_in_paragraph(piece):
            return piece._replace(fault=_TOO_SHORT)
        written = " ".join(self._text.text[start:stop].split())
        reading = TextReading(written, self._reader.words(written))
        return piece._replace(check=check_label(self._frames.part(*self.frame_span(first, end)), reading, self._reader))

    def _is_in_paragraph(self, piece: _Piece) -> bool:
        """Whether it is part of more text than one sentence would hold, which only its pauses can divide."""
        first = self._sentence_starts[bisect_right(self._sentence_starts, piece.first_word) - 1]
        end = self._sentence_starts[bisect_left(self._sentence_starts, piece.end_word)]
        return (
            _count_syllables(self._text, range(first, min(end, first + SHORT_LINE_SYLLABLES))) >= SHORT_LINE_SYLLABLES
        )

    def _lacks_edge_word(self, first: int, end: int, first_word: int, end_word: int) -> bool:
        """A model misses a syllable or two far more often than a reader does."""
        before = range(self._said[first - 1] + 1 if first else 0, first_word)
        after = range(end_word, self._said[end] if end < len(self._said) else len(self._text.words))
        breaks = self._text.breaks
        for unsaid, near, far in ((before, before.stop, before.start), (after, after.start, after.stop)):
            belongs_here = breaks[near] < Break.MARK and breaks[near] <= breaks[far]
            if belongs_here and 0 < _count_syllables(self._text, unsaid) <= _MOST_MISSED:
                return True
        return False


def _count_syllables(text: LongText, words: range) -> int:
    return sum(len(word.syllables) for word in text.words[words.start : words.stop])


def _without_chance_matches(pieces: list[_Piece], text: LongText) -> list[_Piece]:
    """Give a fault to each very short clip that has no other nearby."""
    kept = [piece for piece in pieces if not piece.fault]
    ends_before = [0, *(piece.end_word for piece in kept)]
    starts_after = [*(piece.first_word for piece in kept[1:]), len(text.words)]
    alone = set()
    for piece, end_before, start_after in zip(kept, ends_before, starts_after, strict=False):
        distance = min(piece.first_word - end_before, start_after - piece.end_word)
        if distance > _NEARBY_WORDS and _count_syllables(text, range(piece.first_word, piece.end_word)) < _FEWEST_ALONE:
            alone.add(piece.first_said)
    return [piece._replace(fault=_TOO_SHORT) if piece.first_said in alone else piece for piece in pieces]


def _left_over_text(text: LongText, kept: list[_Piece], rejected: list[_Piece]) -> list[LeftOverText]:
    """All the text that is in no clip, line by line."""
    left_over = []
    line_number = 1
    reached = 0
    pieces = sorted(kept + rejected, key=lambda piece: piece.first_word)
    spans = [(*text.span_of(piece.first_word, piece.end_word), piece.fault) for piece in pieces]
    for start, stop, fault in [*spans, (len(text.text), len(text.text), "")]:
        for line in text.text[reached:start].splitlines(keepends=True):
            if any(map(str.isalnum, line)):
                has_unread = text.has_unread(reached, reached + len(line))
                reason = "Part of it has no reading." if has_unread else "It is not heard."
                left_over.append(LeftOverText(line_number, line.strip(), reason))
            reached += len(line)
            line_number += line.count("\n")
        if fault:
            left_over.append(LeftOverText(line_number, " ".join(text.text[start:stop].split()), fault))
        line_number += text.text.count("\n", start, stop)
        reached = stop
    return left_over


def _left_over_audio(frames: SoundFrames, spans: list[tuple[int, int]]) -> list[LeftOverAudio]:
    """The stretches between clips, unless they are only pauses."""
    if not len(frames):
        return []
    is_sounding = sounding_frames(frames.decibels)
    left_over = []
    for (_, start), (end, _) in zip([(0, 0), *spans], [*spans, (len(frames), 0)], strict=True):
        sounding = start + np.flatnonzero(is_sounding[start:end])
        heard = [str(syllable) for syllable, _ in frames.heard_syllables(start, end)] if len(sounding) else []
        if len(sounding) >= _SHORTEST_LEFT_OVER or heard:
            shown = " ".join(heard[:_MOST_SYLLABLES_SHOWN]) + " …" * (len(heard) > _MOST_SYLLABLES_SHOWN)
            left_over.append(LeftOverAudio(_seconds(sounding[0]), _seconds(sounding[-1] + 1), shown))
    return left_over


def _seconds(frame: int) -> float:
    return round(int(frame) * ENCODER_FRAME_SECONDS, 2)
