"""Scoring a transcript against its audio, in whichever of its readings fits best, and saying where the two differ."""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from thailao.reader import Reader
from thailao.scheme.romanization import write_word
from thailao.scheme.syllable import Syllable
from thailao.word import Word
from thailao_recipes.alignment.forced import align_words
from thailao_recipes.alignment.readings import FORK_FINDERS, Fork, TextReading
from thailao_recipes.alignment.sounds import NO_SOUND, HeardSyllable, SoundFrames, sounds_of
from thailao_recipes.arrays import Floats, Integers

_STRETCH = 3  # sounds: about a syllable
_FAR_OFF = 6.0  # nats for each sound, at which the score is 1/e
_CLEARLY_BETTER = 3.0  # nats by which another reading must beat the usual one
_AUDIBLE = 0.1  # A word is heard as written if each of its sounds is this likely.
_MOST_FORKS = 40  # of one kind in one transcript
_MOST_NAMED = 3
NOT_HEARD = "-"


class HeardWord(NamedTuple):
    word: str
    reading: str
    heard: str  # "" where it was heard as written, or NOT_HEARD


@dataclass(frozen=True)
class LabelCheck:
    reading: TextReading
    score: float  # from 0 to 1: how well the transcript fits, tones aside
    detail: str  # the words in question, and what was heard
    words: list[HeardWord]


class _Fit(NamedTuple):
    """The best path of one reading through the frames."""

    words: list[Word]
    spans: list[Integers]  # for each word, (sounds, 2)
    frame_costs: Floats  # (frames,)

    @property
    def cost(self) -> float:
        return float(self.frame_costs.sum())


def check_label(frames: SoundFrames, reading: TextReading, reader: Reader) -> LabelCheck:
    """`reader` is the one that read `reading`, and must not warn or raise on text that it cannot read."""
    fit = _fit(frames, reading)
    for find_forks in FORK_FINDERS:
        # From the end backwards, so that a choice leaves the earlier forks where they are.
        count = len(list(find_forks(reading, reader)))
        for number in reversed(range(min(count, _MOST_FORKS))):
            for fork in list(find_forks(reading, reader))[number : number + 1]:
                reading, fit = _choose(frames, reading, fit, fork)
    if fit is None:
        return LabelCheck(reading, 0.0, "The audio is too short to hold its text.", [])
    heard_words, detail = _compare(frames, fit)
    return LabelCheck(reading, _score(fit), detail, heard_words)


def _fit(frames: SoundFrames, reading: TextReading) -> _Fit | None:
    words = reading.spoken_words
    sounds = [sounds_of(word.syllables, frames.lang) for word in words]
    placed = align_words(frames.costs, sounds) if words else None
    if placed is None:
        return None
    spans = [word_spans for word_spans in placed if word_spans is not None]
    path = np.full(len(frames), NO_SOUND)
    for word_sounds, word_spans in zip(sounds, spans, strict=True):
        for sound, (start, end) in zip(word_sounds, word_spans.tolist(), strict=True):
            path[start:end] = sound
    return _Fit(words, spans, frames.costs[path, np.arange(len(frames))])


def _choose(frames: SoundFrames, reading: TextReading, fit: _Fit | None, fork: Fork) -> tuple[TextReading, _Fit | None]:
    taken = fork.usual
    margin = 0.0 if fork.is_open else _CLEARLY_BETTER
    to_beat = fit.cost - margin if fit else math.inf
    if fit is None or _cost_around(fit, fork) > margin:
        for option, other in fork.others():
            other_fit = _fit(frames, other)
            if other_fit and other_fit.cost < to_beat:
                taken = option
                reading = other
                fit = other_fit
                to_beat = other_fit.cost
    return replace(reading, choices=(f"{fork.written} → {taken}", *reading.choices)), fit


def _cost_around(fit: _Fit, fork: Fork) -> float:
    """The most that another reading of the fork could gain: the cost of its words and of their neighbours."""
    before = [spans[0, 0] for word, spans in zip(fit.words, fit.spans, strict=True) if word.end <= fork.start]
    after = [spans[-1, 1] for word, spans in zip(fit.words, fit.spans, strict=True) if word.start >= fork.end]
    return float(fit.frame_costs[max(before, default=0) : min(after, default=None)].sum())


def _sound_costs(fit: _Fit) -> Floats:
    """(sounds,): the cost of each written sound, with that of any unwritten ones nearest to it."""
    spans = np.concatenate(fit.spans)
    middles = (spans[:-1, 1] + spans[1:, 0]) // 2
    return np.add.reduceat(fit.frame_costs, np.append(0, middles))


def _score(fit: _Fit) -> float:
    """The worst stretch counts as much as the whole, whose mean would hide one wrong word in a long sentence."""
    costs = _sound_costs(fit)
    worst = np.convolve(costs, np.ones(_STRETCH)).max() / _STRETCH
    return round(math.exp(-(worst + costs.mean()) / 2 / _FAR_OFF), 3)


def _compare(frames: SoundFrames, fit: _Fit) -> tuple[list[HeardWord], str]:
    """What was heard for each word, and a sentence on the costliest differences."""
    syllables = frames.heard_syllables()
    edges = _word_edges(fit, syllables, len(frames))
    heard_words = []
    differences = []  # (cost, frame, description)
    for number, (start, end) in enumerate(pairwise(edges)):
        inside = [syllable for syllable, frame in syllables if start <= frame < end]
        cost = float(fit.frame_costs[start:end].sum())
        word = fit.words[number // 2] if number // 2 < len(fit.words) else None
        place = f"before {word.spoken}" if word else "at the end"
        if word and number % 2:
            is_as_written = _is_as_written(frames, word, fit.spans[number // 2], inside)
            heard = "" if is_as_written else _with_written_tones(inside, word) or NOT_HEARD
            heard_words.append(HeardWord(word.spoken, word.romanized, heard))
            if heard:
                verdict = "is not heard" if heard == NOT_HEARD else f"is heard as {heard}"
                differences.append((cost, start, f"{word.spoken} ({word.romanized}) {verdict}"))
        elif inside:
            differences.append((cost, start, f"{_written(inside)} is heard {place}"))
        elif cost > _FAR_OFF:
            differences.append((cost, start, f"some sound is heard {place}"))
    worst = sorted(differences, reverse=True)[:_MOST_NAMED]
    named = "; ".join(text for cost, _, text in sorted(worst, key=lambda item: item[1]) if cost >= worst[0][0] / 3)
    whole = f"Heard: {_written([syllable for syllable, _ in syllables]) or 'nothing'}."
    return heard_words, f"{named}. {whole}" if named else whole


def _word_edges(fit: _Fit, heard: list[HeardSyllable], frame_count: int) -> list[int]:
    """The frames that divide the audio into a gap, a word, a gap and so on.

    A path may squeeze a wrong word in beside what was said in its place, so a word that holds too few of the heard
    syllables takes in those of the gaps beside it.
    """
    vowels = [frame for _, frame in heard]
    edges = [0]
    for spans in fit.spans:
        edges += [int(spans[0, 0]), int(spans[-1, 1])]
    edges.append(frame_count)
    for index, word in enumerate(fit.words):
        earliest, first, end, latest = (bisect_left(vowels, edge) for edge in edges[2 * index : 2 * index + 4])
        lacking = len(word.syllables) - (end - first)
        if (before := min(lacking, first - earliest)) > 0:
            edges[2 * index + 1] = vowels[first - before]
        if (after := min(lacking - before, latest - end)) > 0:
            edges[2 * index + 2] = vowels[end + after - 1] + 1
    return edges


def _is_as_written(frames: SoundFrames, word: Word, spans: Integers, heard: list[Syllable]) -> bool:
    """Costs forgive a vowel's length or a dropped liquid, which a lexicon should still have right."""
    sounds = sounds_of(word.syllables, frames.lang)
    if sounds_of(heard, frames.lang) == sounds:
        return True
    peaks = [frames.probabilities[start:end, sound].max() for sound, (start, end) in zip(sounds, spans, strict=True)]
    return len(heard) <= len(word.syllables) and min(peaks) >= _AUDIBLE


def _with_written_tones(heard: list[Syllable], word: Word) -> str:
    """Tones are the speaker's own affair, so the label's stand wherever the syllables still correspond."""
    if len(heard) == len(word.syllables):
        heard = [replace(syllable, tone=written.tone) for syllable, written in zip(heard, word.syllables, strict=True)]
    return write_word(heard)


def _written(syllables: list[Syllable]) -> str:
    return " ".join(map(str, syllables))
