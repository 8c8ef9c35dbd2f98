"""Drawing clips by language and speaker, into batches of like length. The order depends on the seed alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, islice

import numpy as np
from numpy.typing import NDArray
from torch import Tensor
from torch.utils.data import DataLoader, Dataset

from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.config import RecipeConfig, TrainConfig
from thailao_recipes.training.recipe import Recipe

_MAX_BOOST = 4.0  # A speaker with one clip must not be heard as often as one with a thousand.
_LENGTH_JITTER = 0.06  # so that the same clips do not always meet
_MIN_BATCHES_IN_ROUND = 20


def clip_weights(clips: Sequence[Clip], train: TrainConfig) -> NDArray[np.float64]:
    """The chance that a draw is each clip."""
    weights = np.zeros(len(clips))
    for lang, share in (("th", 1 - train.lao_share), ("lo", train.lao_share)):
        places = [at for at, clip in enumerate(clips) if clip.lang == lang]
        if places:
            sizes = Counter(clips[at].speaker for at in places)
            rarity = max(sizes.values()) / np.array([sizes[clips[at].speaker] for at in places])
            boost = np.minimum(rarity**train.balance_speakers, _MAX_BOOST)
            weights[places] = share * boost / boost.sum()
    return weights / weights.sum()


def bucket(order: Sequence[int], seconds: Sequence[float], limit: float) -> Iterator[list[int]]:
    """Cut `order` into batches that hold at most `limit` seconds once padded. A longer clip goes alone."""
    batch: list[int] = []
    longest = 0.0
    for index in order:
        if batch and max(longest, seconds[index]) * (len(batch) + 1) > limit:
            yield batch
            batch, longest = [], 0.0
        batch.append(index)
        longest = max(longest, seconds[index])
    if batch:
        yield batch


def draw_batches(clips: Sequence[Clip], seconds: Sequence[float], train: TrainConfig, seed: int) -> Iterator[list[int]]:
    """Batches without end. In each round a clip comes as often as its weight says, to within one."""
    weights, lengths = clip_weights(clips, train), np.asarray(seconds)
    draws = max(len(clips), int(_MIN_BATCHES_IN_ROUND * train.batch_seconds / (weights @ lengths)))
    for round_number in count():
        rng = np.random.default_rng([seed, round_number])
        shuffled = rng.permutation(len(clips))
        places = np.searchsorted(np.cumsum(weights[shuffled]), (np.arange(draws) + rng.random()) / draws)
        drawn = shuffled[np.minimum(places, len(clips) - 1)]
        by_length = drawn[np.argsort(lengths[drawn] * np.exp(rng.normal(0, _LENGTH_JITTER, draws)))]
        batches = list(bucket(by_length.tolist(), seconds, train.batch_seconds))
        yield from (batches[at] for at in rng.permutation(len(batches)))


class _Collated(Dataset[dict[str, Tensor]]):
    def __init__(self, recipe: Recipe, seed: int, rank: int) -> None:
        self.recipe, self.seed, self.rank = recipe, seed, rank

    def __getitem__(self, planned: tuple[int, list[int]]) -> dict[str, Tensor]:
        step, indices = planned
        return self.recipe.collate(indices, np.random.default_rng([self.seed, step, self.rank, 1]), step)


def load_batches(
    recipe: Recipe, config: RecipeConfig, start: int = 0, rank: int = 0, processes: int = 1
) -> Iterator[dict[str, Tensor]]:
    """This process's batch for each step from `start` on."""
    mine = islice(draw_batches(recipe.clips, recipe.seconds, config.train, config.seed), rank, None, processes)
    planned = islice(enumerate(mine), start, config.train.steps)
    collated = _Collated(recipe, config.seed, rank)
    if not config.train.workers:
        return (collated[each] for each in planned)
    return iter(DataLoader(collated, batch_size=None, sampler=planned, num_workers=config.train.workers))
