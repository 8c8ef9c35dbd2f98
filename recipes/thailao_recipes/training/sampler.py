"""Drawing clips by language and speaker, into batches of like length. The order depends on the seed alone.

Clips are drawn into a pool, which is sorted by length, cut into batches and shuffled. A small corpus is one pool. A
large one is streamed: runs of neighbouring clips come in a shuffled order, so that a pool touches few row groups and
takes the same time and memory to plan whatever the size of the corpus.
"""

from collections.abc import Iterator, Sequence
from itertools import count, islice

import numpy as np
from numpy.typing import NDArray

from thailao.scheme.inventory import LANGUAGES
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.config import TrainConfig

Seconds = Sequence[float] | Floats

_MAX_BOOST = 4.0  # A speaker with one clip must not be heard as often as one with a thousand.
_LENGTH_JITTER = 0.06  # so that the same clips do not always meet
_MIN_BATCHES_IN_POOL = 20
_POOL_CLIPS = 16_384
_RUN_CLIPS = 32  # as many as a row group has
_RUNS_AT_ONCE = 128


def clip_weights(clips: Sequence[Clip], train: TrainConfig, seconds: Seconds | None = None) -> NDArray[np.float64]:
    """The chance that a draw is each clip. `seconds` are their lengths as trained on, if not their durations."""
    table = ClipTable.of(clips)
    lengths = table.durations if seconds is None else np.asarray(seconds)
    shares = {"th": 1 - train.lao_share, "lo": train.lao_share}
    weights = np.zeros(len(table))
    for lang in LANGUAGES:
        is_member = table.in_language(lang)
        if not is_member.any():
            continue
        speakers = table.speakers[is_member]
        sizes = np.bincount(speakers)
        rarity = sizes.max() / sizes[speakers]
        boost = np.minimum(rarity**train.balance_speakers, _MAX_BOOST)
        total = boost @ lengths[is_member] if train.lao_share_of == "audio" else boost.sum()
        weights[is_member] = shares[lang] * boost / total
    return weights / weights.sum()


def bucket(order: Sequence[int], seconds: Seconds, limit: float) -> Iterator[list[int]]:
    """Cut `order` into batches that hold at most `limit` seconds once padded. A longer clip goes alone."""
    batch: list[int] = []
    longest = 0.0
    for index in order:
        if batch and max(longest, seconds[index]) * (len(batch) + 1) > limit:
            yield batch
            batch = []
            longest = 0.0
        batch.append(index)
        longest = max(longest, seconds[index])
    if batch:
        yield batch


def draw_batches(
    clips: Sequence[Clip], seconds: Seconds, train: TrainConfig, seed: int, rank: int = 0, processes: int = 1
) -> Iterator[list[int]]:
    """One process's batches, without end. In each epoch a clip comes as often as its weight says, to within one."""
    table = ClipTable.of(clips)
    lengths = np.asarray(seconds)
    weights = clip_weights(table, train, lengths)
    fewest_draws = int(_MIN_BATCHES_IN_POOL * train.batch_seconds / (weights @ lengths))
    if len(table) <= _POOL_CLIPS:
        pools = _whole_pools(weights, max(len(table), fewest_draws), seed)
        return islice(_batches(pools, lengths, train.batch_seconds), rank, None, processes)
    # Each process takes whole pools, and so has its row groups to itself.
    pools = _streamed_pools(table, weights, max(_POOL_CLIPS, fewest_draws), seed)
    return _batches(islice(pools, rank, None, processes), lengths, train.batch_seconds)


_Pool = tuple[Integers, np.random.Generator]  # the clips drawn, and the generator that is to arrange them


def _batches(pools: Iterator[_Pool], lengths: Floats, limit: float) -> Iterator[list[int]]:
    for drawn, rng in pools:
        jittered = lengths[drawn] * np.exp(rng.normal(0, _LENGTH_JITTER, len(drawn)))
        by_length = drawn[np.argsort(jittered)]
        batches = list(bucket(range(len(drawn)), lengths[by_length].tolist(), limit))
        for number in rng.permutation(len(batches)):
            yield by_length[batches[number]].tolist()


def _whole_pools(weights: Floats, draws: int, seed: int) -> Iterator[_Pool]:
    for epoch in count():
        rng = np.random.default_rng([seed, epoch])
        shuffled = rng.permutation(len(weights))
        points = (np.arange(draws) + rng.random()) / draws
        places = np.searchsorted(np.cumsum(weights[shuffled]), points)
        yield shuffled[np.minimum(places, len(weights) - 1)], rng


def _streamed_pools(clips: ClipTable, weights: Floats, draws: int, seed: int) -> Iterator[_Pool]:
    """Each language has its own stream and its own epochs, and every pool takes its share of each."""
    streams = []
    for code, lang in enumerate(LANGUAGES):
        members = np.flatnonzero(clips.in_language(lang) & (weights > 0))
        if len(members):
            share = max(round(draws * weights[members].sum()), 1)
            streams.append(_stream(members, weights, share, np.random.default_rng([seed, code, 2])))
    for number, parts in enumerate(zip(*streams, strict=True)):
        yield np.concatenate(parts), np.random.default_rng([seed, number])


def _stream(members: Integers, weights: Floats, size: int, rng: np.random.Generator) -> Iterator[Integers]:
    """Draws from `members`, `size` at a time, epoch after epoch."""
    mean_weight = weights[members].mean()
    waiting = members[:0]
    while True:
        run_starts = rng.permutation(np.arange(0, len(members), _RUN_CLIPS))
        for first in range(0, len(run_starts), _RUNS_AT_ONCE):
            places = (run_starts[first : first + _RUNS_AT_ONCE, None] + np.arange(_RUN_CLIPS)).ravel()
            visited = rng.permutation(members[places[places < len(members)]])
            drawn_so_far = np.floor(rng.random() + np.cumsum(weights[visited] / mean_weight)).astype(np.int64)
            waiting = np.concatenate([waiting, visited.repeat(np.diff(drawn_so_far, prepend=0))])
            while len(waiting) >= size:
                yield waiting[:size]
                waiting = waiting[size:]
