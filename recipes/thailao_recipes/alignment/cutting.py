"""Cutting a long recording into sentence-sized clips that match a loose text, and listing what is left of both."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thailao.reader import Reader
from thailao_recipes.alignment.label_check import LabelCheck, check_label
from thailao_recipes.alignment.long_text import Break, LongText
from thailao_recipes.alignment.pauses import sounding_frames
from thailao_recipes.alignment.placement import Gap, Placement
from thailao_recipes.alignment.readings import Reading
from thailao_recipes.alignment.sounds import SoundFrames
from thailao_recipes.alignment.thresholds import fit_thresholds
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS

_SENTENCE_SECONDS = 12.0  # A longer one is divided, if it has a pause.
_LONG_PAUSE = 100  # frames; no clip holds one
_FULL_PAUSE = 40  # frames; a longer pause is no better a place to cut
_BREAK_BONUS = 8  # frames of pause that each step of `Break` is worth
_MOST_WORDS_REGAINED = 12
_FEWEST_IN_FRAGMENT = 6  # syllables; a shorter part of a sentence is too easily matched by chance
_FEWEST_ALONE = 4  # and so is a shorter sentence, with no other clip nearby
_NEARBY_WORDS = 12
_SHORTEST_LEFT_OVER = 15  # frames of sound
_MOST_SYLLABLES_SHOWN = 60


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
        min_score = fit_thresholds([piece.check.score for piece in sentences if piece.check]).flag_below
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

    def salvage(self, piece: _Piece, min_score: float) -> Iterator[_Piece]:
        """The piece if it matches, or else its parts, each with its fault if it has one."""
        if piece.check and piece.check.score >= min_score:
            yield piece
        elif middle := self._best_gap(piece.first_said, piece.end_said):
            yield from self.salvage(self._piece(piece.first_said, middle), min_score)
            yield from self.salvage(self._piece(middle, piece.end_said), min_score)
        elif piece.check:
            start, end = map(_seconds, self.frame_span(piece.first_said, piece.end_said))
            yield piece._replace(
                fault=f"It scores {piece.check.score:.2f} at {start:g}-{end:g} s: {piece.check.detail}"
            )
        else:
            yield piece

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
            clarity = min(self._pause(gap), _FULL_PAUSE) + _BREAK_BONUS * self._breaks[gap]
            balance = min(gap - first, end - gap) / (end - first)
            return skips_text or skips_speech, clarity * (1 + balance)

        return max(filter(self._pause, range(first + 1, end)), key=merit, default=None)

    def _piece(self, first: int, end: int) -> _Piece:
        """Words at a sentence's edge are passed over when they are said another way, so try with them too."""
        first_word, end_word = self._said[first], self._said[end - 1] + 1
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
        written = " ".join(self._text.text[start:stop].split())
        reading = Reading(written, self._reader.words(written))
        return piece._replace(check=check_label(self._frames.part(*self.frame_span(first, end)), reading, self._reader))


def _without_chance_matches(pieces: list[_Piece], text: LongText) -> list[_Piece]:
    """Give a fault to each scrap of a sentence, and to each very short sentence that stands alone."""
    runs: list[list[_Piece]] = []  # of pieces that match and continue one sentence
    for piece in pieces:
        if not piece.fault:
            continues = runs and runs[-1][-1].end_word == piece.first_word
            if not continues or text.breaks[piece.first_word] == Break.SENTENCE:
                runs.append([])
            runs[-1].append(piece)
    doubted: set[int] = set()
    for number, run in enumerate(runs):
        first, end = run[0].first_word, run[-1].end_word
        syllables = sum(len(word.syllables) for word in text.words[first:end])
        is_whole = text.breaks[first] == text.breaks[end] == Break.SENTENCE
        words_before = first - (runs[number - 1][-1].end_word if number else 0)
        words_after = (runs[number + 1][0].first_word if number + 1 < len(runs) else len(text.words)) - end
        is_alone = min(words_before, words_after) > _NEARBY_WORDS
        if syllables < (_FEWEST_IN_FRAGMENT if not is_whole else _FEWEST_ALONE * is_alone):
            doubted.update(piece.first_said for piece in run)
    fault = "It is too short to trust, since the text around it does not match."
    return [piece._replace(fault=fault) if piece.first_said in doubted else piece for piece in pieces]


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
