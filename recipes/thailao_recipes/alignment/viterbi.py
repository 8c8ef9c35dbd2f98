"""The best path through a left-to-right chain of states, for many clips at once."""

from collections.abc import Sequence

import numpy as np

from thailao_recipes.arrays import Floats, Integers

_IMPOSSIBLE = -1e30


def best_durations(scores: Sequence[Floats], optional: Sequence[np.ndarray], entry_cost: float) -> list[Integers]:
    """The frames that each state gets, where `scores` holds each clip's log likelihoods, frames by states.

    A state marked `optional` may get none, and costs `entry_cost` if it gets any. No two of them are adjacent.
    Every clip needs a frame for each of its other states.
    """
    lengths = np.array([len(score) for score in scores])
    # All chains lie end to end in one row, so that a frame of every clip is a few array operations.
    sizes = np.array([len(marks) for marks in optional])
    ends = sizes.cumsum()
    starts = ends - sizes
    skippable = np.concatenate(optional)
    grid = np.zeros((lengths.max(), ends[-1]), np.float32)
    for score, start, end in zip(scores, starts, ends, strict=True):
        grid[: len(score), start:end] = score

    step_cost = np.where(skippable, -entry_cost, 0.0).astype(np.float32)
    skip_cost = np.where(np.roll(skippable, 1), 0.0, _IMPOSSIBLE).astype(np.float32)
    step_cost[starts] = skip_cost[starts] = skip_cost[starts[sizes > 1] + 1] = _IMPOSSIBLE

    padded = np.full(ends[-1] + 2, _IMPOSSIBLE, np.float32)
    best = padded[2:]
    best[starts] = best[starts + skippable[starts]] = 0.0
    moves = np.zeros(grid.shape, np.int8)
    for frame, row in enumerate(grid):
        if frame:
            stepped = padded[1:-1] + step_cost
            skipped = padded[:-2] + skip_cost
            moved = np.maximum(stepped, skipped)
            moves[frame] = (moved > best) * (1 + (skipped > stepped).view(np.int8))
            np.maximum(best, moved, out=best)
        best += row
        row[:] = best

    state = ends - 1
    state = state - (skippable[state] & (grid[lengths - 1, state - 1] > grid[lengths - 1, state]))
    durations = np.zeros(ends[-1], np.int64)
    for frame in reversed(range(len(grid))):
        running = frame < lengths
        durations[state] += running
        state = state - moves[frame, state] * running
    return np.split(durations, ends[:-1])
