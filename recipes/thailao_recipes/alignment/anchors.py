"""Roughly where each word of a long text lies, from stretches of the free path that are found again in the text."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from thailao_recipes.alignment.sounds import SOUNDS, SoundFrames, nearest_sound
from thailao_recipes.arrays import Integers

_CHUNK = 48  # heard sounds that are looked up together: a few seconds of speech
_GRAM_SIZES = (4, 12)  # Short ones survive a weak model's errors, and long ones stay rare in a repetitive text.
_MOST_OCCURRENCES = 128  # of one n-gram, nearest to where an even pace would put it
_DRIFT = 12  # sounds that the model may add or drop within a chunk
_CANDIDATES = 6
_MIN_SIMILARITY = 0.5  # The best of many unrelated stretches reaches about 0.45.
_AS_GOOD = 0.05
_MARGIN = 24  # written sounds between a word and the anchors that bound it
# Far from any anchor, a word is sought only around where an even pace would put it.
_NARROWEST_WINDOW = 3000  # frames
_MOST_CELLS = 4_000_000  # words by frames, between two anchors


class _Anchor(NamedTuple):
    heard: int  # where a chunk starts, in the free path
    written: int  # and in the text's sounds


def word_windows(frames: SoundFrames, words: Sequence[Sequence[int]]) -> Integers:
    """(words, 2): the first frame and the end of the stretch in which to seek each word."""
    blurred = np.array([nearest_sound(sound) for sound in range(len(SOUNDS))], np.uint8)
    sounds, sound_frames = frames.free_path
    written = blurred[list(chain.from_iterable(words))]
    anchors = np.array(_longest_chain(list(_candidates(blurred[sounds], written))), np.int64).reshape(-1, 2)

    lengths = np.array([len(word) for word in words])
    word_ends = lengths.cumsum()
    anchors_before = np.searchsorted(anchors[:, 1] + _CHUNK + _MARGIN, word_ends - lengths)
    first_anchor_after = np.searchsorted(anchors[:, 1] - _MARGIN, word_ends)
    starts = np.append(0, sound_frames[anchors[:, 0]])[anchors_before]
    ends = np.append(sound_frames[anchors[:, 0] + _CHUNK - 1], len(frames))[first_anchor_after]

    for group in np.split(np.arange(len(words)), np.flatnonzero(np.diff(starts) | np.diff(ends)) + 1):
        width = max(_NARROWEST_WINDOW, _MOST_CELLS // len(group))
        start = starts[group[0]]
        end = ends[group[0]]
        if end - start > width:
            starts[group] = np.linspace(start, end - width, len(group))
            ends[group] = starts[group] + width
    return np.stack([np.minimum.accumulate(starts[::-1])[::-1], np.maximum.accumulate(ends)], axis=1)


def _candidates(heard: Integers, written: Integers) -> Iterator[_Anchor]:
    """The places in the text that fit each chunk best. Those of one chunk come last place first."""
    indexes = [_GramIndex(written, size) for size in _GRAM_SIZES]
    text = written.tobytes()
    for first in range(0, len(heard) - _CHUNK + 1, _CHUNK):
        chunk = heard[first : first + _CHUNK]
        expected = first * len(written) // len(heard)
        places = np.sort(np.concatenate([index.places_of(chunk, expected) for index in indexes]))
        similarities = {}
        for place in _most_voted(places, expected):
            similarities[place] = Levenshtein.normalized_similarity(chunk.tobytes(), text[place : place + _CHUNK])
        enough = max(_MIN_SIMILARITY, max(similarities.values(), default=0) - _AS_GOOD)
        for place in sorted(similarities, reverse=True):
            if similarities[place] >= enough:
                yield _Anchor(first, place)


def _most_voted(places: Integers, expected: int) -> Iterator[int]:
    """The middles of the densest clusters of sorted places. Of equal ones, those nearest to `expected` come first."""
    votes = np.searchsorted(places, places + _DRIFT) - np.arange(len(places))
    ranks = votes - np.abs(places - expected) / (np.abs(places - expected).max(initial=0) + 1)
    for _ in range(_CANDIDATES):
        if not len(places) or ranks.max() < 0:
            return
        best = int(ranks.argmax())
        place = int(places[best + votes[best] // 2])
        ranks[np.abs(places - place) <= 2 * _DRIFT] = -1
        yield max(place, 0)


class _GramIndex:
    """Where each n-gram of sounds occurs in the text."""

    def __init__(self, written: Integers, size: int) -> None:
        self._size = size
        self._stride = len(written) + 1
        self._grams, numbers = np.unique(self._hashes(written), return_inverse=True)
        self._keys = np.sort(numbers * self._stride + np.arange(len(numbers)))  # by n-gram, then by position

    def places_of(self, chunk: Integers, expected: int) -> Integers:
        """Where the chunk would start in the text, according to each occurrence of each of its n-grams."""
        hashes = self._hashes(chunk)
        numbers = np.searchsorted(self._grams, hashes)
        offsets = np.flatnonzero(numbers < np.searchsorted(self._grams, hashes, side="right"))
        lowest_keys = numbers[offsets] * self._stride
        firsts = np.searchsorted(self._keys, lowest_keys)
        ends = np.searchsorted(self._keys, lowest_keys + self._stride)
        nearest = np.searchsorted(self._keys, lowest_keys + expected)
        firsts = np.maximum(firsts, np.minimum(nearest - _MOST_OCCURRENCES // 2, ends - _MOST_OCCURRENCES))
        taken = firsts[:, None] + np.arange(_MOST_OCCURRENCES)
        places = self._keys.take(taken, mode="clip") % self._stride - offsets[:, None]
        return places[taken < ends[:, None]]

    def _hashes(self, sounds: Integers) -> Integers:
        count = max(len(sounds) - self._size + 1, 0)
        hashes = np.zeros(count, np.int64)
        for offset in range(self._size):
            hashes = hashes * (2 * len(SOUNDS) + 1) + sounds[offset : offset + count]  # It may wrap around.
        return hashes


def _longest_chain(candidates: list[_Anchor]) -> list[_Anchor]:
    """The most anchors that go forward in both the audio and the text."""
    last_places: list[int] = []  # the earliest place at which a chain of each length can end
    last_anchors: list[int] = []
    previous: list[int] = []
    for number, candidate in enumerate(candidates):
        length = bisect_left(last_places, candidate.written)
        previous.append(last_anchors[length - 1] if length else -1)
        last_places[length : length + 1] = [candidate.written]
        last_anchors[length : length + 1] = [number]
    anchors = []
    number = last_anchors[-1] if last_anchors else -1
    while number >= 0:
        anchors.append(candidates[number])
        number = previous[number]
    return anchors[::-1]
