"""How far a synthesized phrase is from a recording of it, in spectrum, pitch and timing."""

from typing import NamedTuple

import numpy as np

from thailao_recipes.alignment.phrase import syllable_spans
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.audio.pitch import semitones
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.audio.world import DECIBELS
from thailao_recipes.tts.data.segments import Segment

_COMPARED = slice(1, 25)  # the usual 24 cepstra, without loudness


class Distances(NamedTuple):
    distortion: Floats  # mel-cepstral, in dB, for each pair of frames on the warping path
    pitch: Floats  # semitones above 100 Hz, recorded and synthesized, for each pair that is voiced on both sides
    duration: Floats  # absolute error in seconds, for each syllable


def segment_distances(recorded: Segment, synthesized: Segment) -> Distances:
    """Silent edges are left out."""
    spans = [syllable_spans(segment.phrase, segment.durations) for segment in (recorded, synthesized)]
    ours, theirs = (
        segment.frames[span[0, 0] : span[-1, 1]] for segment, span in zip((recorded, synthesized), spans, strict=True)
    )
    costs = cepstral_distortion(ours.cepstra, theirs.cepstra)
    rows, columns = warping_path(costs).T
    hertz = np.column_stack([ours.pitch[rows], theirs.pitch[columns]]).astype(np.float64)
    return Distances(
        costs[rows, columns],
        semitones(hertz[(hertz > 0).all(axis=1)], 100.0),
        np.abs(np.diff(spans[0]) - np.diff(spans[1]))[:, 0] * HOP_SECONDS,
    )


def cepstral_distortion(one: Floats, other: Floats) -> Floats:
    """In dB, between every two frames.

    WORLD's cepstra are orthonormal in log power, so this is the usual 10 / ln 10 * sqrt(2 * sum of squares)
    of log-amplitude cepstra: the RMS difference of the two smoothed spectra.
    """
    one, other = (cepstra[:, _COMPARED].astype(np.float64) for cepstra in (one, other))
    squares = (one**2).sum(axis=1)[:, None] + (other**2).sum(axis=1) - 2 * one @ other.T
    return DECIBELS * np.sqrt(np.maximum(squares, 0))


def warping_path(costs: Floats) -> Integers:
    """The cheapest path from the first cell to the last, by steps down, right or both."""
    totals = np.full((len(costs) + 1, costs.shape[1] + 1), np.inf)
    totals[0, 0] = 0.0
    for row, cost in enumerate(costs):
        # With the row's running sum taken out, the best run of steps to the right is a running minimum.
        running = cost.cumsum()
        entered = np.minimum(totals[row, :-1], totals[row, 1:]) + cost
        totals[row + 1, 1:] = np.minimum.accumulate(entered - running) + running
    path = [costs.shape]
    while path[-1] != (1, 1):
        row, column = path[-1]
        path.append(min([(row - 1, column - 1), (row - 1, column), (row, column - 1)], key=totals.__getitem__))
    return np.array(path[::-1]) - 1
