"""CTC forced alignment of words to frames, which may pass over text that is not said and speech that is not written.

The search goes sound by sound, over many frames at once: `ready[t]` is the least cost of spending the frames before
`t` on all that came earlier. A word is sought only in its own window, so time and memory grow in step with the text.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thailao_recipes.alignment.sounds import NO_SOUND
from thailao_recipes.arrays import Floats, Integers

_UNWRITTEN_SOUND = 2.5  # nats for a frame of speech that no word accounts for
_UNSAID_SOUND = 2.0  # for a written sound that is passed over

# The rows of a word's decisions. Each of its sounds then has two: the blank before the sound, and the sound.
_LEFT_TEXT, _BEGAN_UNWRITTEN, _CAME_BACK, _FIRST_BLANK = range(4)


class Looseness(NamedTuple):
    """Where a path may leave the text and come back to it."""

    break_costs: Sequence[float]  # (words + 1,): for doing either before each word, and after the last
    may_skip_words: bool = True


class _Decisions(NamedTuple):
    first_frame: int
    bits: NDArray[np.uint8]  # (rows, frames / 8)


def align_words(
    costs: Floats,
    words: Sequence[Sequence[int]],
    windows: Integers | None = None,
    looseness: Looseness | None = None,
) -> list[Integers | None] | None:
    """For each word, the first frame and the end of each sound as (sounds, 2), or None if it was passed over.

    costs: (SOUNDS, frames), from `SoundFrames.costs`.
    words: each word's sounds, at least one.
    windows: (words, 2), the frames that each word must lie within. Neither column may decrease.
    The result is None if the words do not fit into the frames.
    """
    frame_count = costs.shape[1]
    bounds = [[0, frame_count]] * len(words) if windows is None else windows.tolist()
    bounds.append([frame_count, frame_count])
    ready = np.zeros(1)
    away = np.full(1, np.inf)  # the same, for paths that are off the text
    ready_from = 0
    start = 0  # The gap before a word begins in the window of the word before.
    trail = []
    for index, sounds in enumerate([*words, ()]):
        earliest, end = bounds[index]
        size = end - start + 1
        totals = _running_totals(costs[[NO_SOUND, *sounds], start:end])
        decisions = np.zeros((_FIRST_BLANK + max(2 * len(sounds), 1), size), bool)
        ready = _hold(_shifted(ready, start - ready_from, size), totals[0], decisions[_FIRST_BLANK])
        if looseness:
            skipping = _shifted(away if looseness.may_skip_words else away[:0], start - ready_from, size)
            leaving = ready + looseness.break_costs[index]
            np.less_equal(leaving, skipping, out=decisions[_LEFT_TEXT])
            unwritten = _running_totals(np.minimum(costs[NO_SOUND, start:end], _UNWRITTEN_SOUND))
            away = _hold(np.minimum(leaving, skipping), unwritten, decisions[_BEGAN_UNWRITTEN])
            coming_back = away + looseness.break_costs[index]
            away += _UNSAID_SOUND * len(sounds)
            np.less(coming_back, ready, out=decisions[_CAME_BACK])
            ready = np.minimum(ready, coming_back)
        ready[: earliest - start] = np.inf
        for position in range(len(sounds)):
            row = _FIRST_BLANK + 2 * position
            if position:
                ready = _hold(ready, totals[0], decisions[row])
            ready = _emit(ready, totals[1 + position], decisions[row + 1])
        trail.append(_Decisions(start, np.packbits(decisions, axis=1)))
        ready_from = start
        start = earliest
    return _trace_back(trail, words, frame_count) if np.isfinite(ready[-1]) else None


def _running_totals(costs: Floats) -> Floats:
    """(..., frames + 1): the sum of the costs before each frame."""
    totals = np.zeros((*costs.shape[:-1], costs.shape[-1] + 1))
    np.cumsum(costs, axis=-1, dtype=np.float64, out=totals[..., 1:])
    return totals


def _shifted(ready: Floats, shift: int, size: int) -> Floats:
    """The same costs in a window that starts `shift` frames later."""
    kept = ready[shift : shift + size]
    shifted = np.full(size, np.inf)
    shifted[: len(kept)] = kept
    return shifted


def _hold(ready: Floats, totals: Floats, began: NDArray[np.bool_]) -> Floats:
    """Stay in one state for any number of frames. Marks in `began` each frame at which a best stay begins."""
    entering = ready - totals
    best = np.minimum.accumulate(entering)
    np.equal(entering, best, out=began)
    return best + totals


def _emit(ready: Floats, totals: Floats, began: NDArray[np.bool_]) -> Floats:
    """Like `_hold`, for at least one frame."""
    entering = ready - totals
    best = np.minimum.accumulate(entering)
    np.equal(entering, best, out=began)
    entering[0] = np.inf
    np.add(best[:-1], totals[1:], out=entering[1:])
    return entering


def _trace_back(trail: list[_Decisions], words: Sequence[Sequence[int]], frame_count: int) -> list[Integers | None]:
    placed: list[Integers | None] = [None] * len(words)
    frame = frame_count
    is_away = False
    for index in reversed(range(len(trail))):
        first_frame, bits = trail[index]
        rows = [row.tobytes() for row in np.unpackbits(bits, axis=1)]
        time = frame - first_frame
        if index < len(words) and not is_away:
            spans = np.zeros((len(words[index]), 2), np.int64)
            for position in reversed(range(len(spans))):
                row = _FIRST_BLANK + 2 * position
                spans[position, 1] = time
                time = rows[row + 1].rfind(1, 0, time)
                spans[position, 0] = time
                if position:
                    time = rows[row].rfind(1, 0, time + 1)
            placed[index] = spans + first_frame
        if is_away or rows[_CAME_BACK][time]:
            time = rows[_BEGAN_UNWRITTEN].rfind(1, 0, time + 1)
            is_away = not rows[_LEFT_TEXT][time]
        if not is_away:
            time = rows[_FIRST_BLANK].rfind(1, 0, time + 1)
        frame = time + first_frame
    return placed
