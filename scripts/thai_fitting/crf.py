"""Fitting the ranker's weights: AdaGrad on the likelihood of any accepted reading.

Several models learn side by side, each with its own words held out, for little more than the cost of one.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch.nn.functional import embedding_bag

from scripts.thai_fitting.lattices import HABIT, HINT_SLOTS, NO_ROW, TRAIT_SLOTS, Lattice
from thailao.thai.weights import Weights

PASSES = 6
BATCH_WORDS = 48
# For each of `Evidence.contexts`. A trait's own weight learns fastest, and those for its many neighbours slowest.
RATES = (0.6, 0.22, 0.22, 0.22, *[0.17] * 8)
# Errors below this leave the weights alone, which keeps the model small.
SMALLEST_ERROR = 0.015
SMALLEST_WEIGHT = 0.06
# Hiding some specific traits makes the general ones carry their share, as they must for unseen words.
TRAIT_DROPOUT = 0.25
# Most words have no hint.
HINT_DROPOUT = 0.5
SOURCE_WEIGHTS = {"wiktionary": 1.0, "own": 0.7, "own compound": 0.3, "phrase": 0.5, "volubilis": 0.6}
# A habit takes only the first, most general contexts.
HABIT_CONTEXTS = 4
_FEWEST_WRONG_ROWS = 3
_CONTEXT_BITS = 24

ContextsOf = Callable[[str], Callable[[int, int], tuple[str, ...]]]


class Batch(NamedTuple):
    words: np.ndarray  # (words,): indexes into the lattices
    features: torch.Tensor  # (rows, contexts); feature 0 is padding
    edge_rows: torch.Tensor  # (edges, SLOTS); row 0 is padding
    edge_words: torch.Tensor  # (edges,)
    edge_cells: torch.Tensor  # (edges,): places in a flattened (words, nodes, nodes) array
    last_nodes: torch.Tensor  # (words,)
    step_edges: torch.Tensor  # (steps,): the edges of all right paths
    step_paths: torch.Tensor  # (steps,)
    path_words: torch.Tensor  # (paths,)


class Problem:
    """The lattices with each (trait, context) pair numbered as a feature, in batches."""

    def __init__(self, lattices: Sequence[Lattice], traits: Sequence[str], contexts_of: ContextsOf) -> None:
        self.lattices = lattices
        self._traits = traits
        self._contexts, settings = _numbered_settings(lattices, contexts_of)
        features = self._number_features(settings)
        row_starts = np.cumsum([0] + [len(lattice.rows) for lattice in lattices])
        order = np.random.default_rng(0).permutation(len(lattices))
        self.batches = [
            _batch_of(words, lattices, [features[row_starts[word] : row_starts[word + 1]] for word in words])
            for words in np.array_split(order, max(1, len(order) // BATCH_WORDS))
        ]
        self.feature_count = len(self._keys)

    def weights_of(self, values: torch.Tensor) -> Weights:
        """One model's `values` (features,), in the form that the ranker reads."""
        weights: dict[str, dict[str, float]] = defaultdict(dict)
        kept = (values.abs() >= SMALLEST_WEIGHT).numpy()
        for key, value in zip(self._keys[kept].tolist(), values[kept].tolist(), strict=True):
            trait, context = divmod(key, 1 << _CONTEXT_BITS)
            if not self._traits[trait].startswith(HABIT):
                weights[self._traits[trait]][self._contexts[context]] = round(value, 2)
        return dict(weights)

    def _number_features(self, settings: np.ndarray) -> np.ndarray:
        """(rows, contexts). A feature that is rare and never on a right path could learn nothing of use."""
        setting_starts = np.cumsum([0] + [len(lattice.settings) for lattice in self.lattices])
        traits = np.concatenate([lattice.rows[:, 0] for lattice in self.lattices]).astype(np.int64)
        row_settings = np.concatenate(
            [lattice.rows[:, 1] + start for lattice, start in zip(self.lattices, setting_starts, strict=False)]
        )
        is_right = np.concatenate([_right_rows(lattice) for lattice in self.lattices])
        is_habit = np.array([trait.startswith(HABIT) for trait in self._traits])[traits]
        features = np.zeros((len(traits), settings.shape[1]), np.int32)
        keys = [np.zeros(1, np.int64)]
        for column in range(settings.shape[1]):
            contexts = settings[row_settings, column]
            rows = np.flatnonzero((contexts > 0) & ~(is_habit & (column >= HABIT_CONTEXTS)))
            found, inverse = _unique(traits[rows] << _CONTEXT_BITS | contexts[rows])
            is_kept = np.bincount(inverse) >= _FEWEST_WRONG_ROWS
            is_kept[inverse[is_right[rows]]] = True
            numbers = np.where(is_kept, np.cumsum(is_kept) + sum(map(len, keys)) - 1, 0)
            features[rows, column] = numbers[inverse]
            keys.append(found[is_kept])
        self._keys = np.concatenate(keys)
        return features


def fit(problem: Problem, learns_from: np.ndarray) -> torch.Tensor:
    """The weights (features, models), given whether each model learns from each word (words, models)."""
    torch.manual_seed(0)
    shuffler = random.Random(0)
    shares = np.array([SOURCE_WEIGHTS[lattice.example.source] for lattice in problem.lattices])[:, None] * learns_from
    weights = torch.zeros(problem.feature_count, learns_from.shape[1])
    squares = torch.full_like(weights, 0.5)
    total = torch.zeros_like(weights)
    rates = torch.tensor(RATES)[:, None]
    for number in range(PASSES):
        for batch in shuffler.sample(problem.batches, len(problem.batches)):
            errors = _row_errors(batch, weights, torch.from_numpy(shares[batch.words]))
            rows = errors.any(1).nonzero()[:, 0]
            features = batch.features[rows].flatten().long()
            errors = errors[rows, None]  # (rows, 1, models)
            squares.index_add_(0, features, errors.square().expand(-1, len(rates), -1).flatten(0, 1))
            steps = (errors * rates).flatten(0, 1) * squares.index_select(0, features).rsqrt_()
            weights.index_add_(0, features, steps)
            weights[0] = 0.0
        # The mean of the later passes is steadier than any one of them.
        if number:
            total += weights
    return total / (PASSES - 1)


def log_likelihoods(batch: Batch, edge_scores: torch.Tensor) -> torch.Tensor:
    """(words, models), from `edge_scores` (edges, models)."""
    words = len(batch.words)
    models = edge_scores.shape[1]
    nodes = int(batch.last_nodes.max()) + 1
    edge_scores = edge_scores.double()
    steps = edge_scores.new_zeros(words * nodes * nodes, models).index_add(0, batch.edge_cells, edge_scores.exp())
    steps = steps.view(words, nodes, nodes, models).permute(0, 3, 2, 1)
    # The forward algorithm is a triangular solve: what reaches a node is the sum of what steps there.
    starts = edge_scores.new_zeros(words, models, nodes, 1)
    starts[:, :, 0] = 1.0
    reached = torch.linalg.solve_triangular(-steps, starts, upper=False, unitriangular=True)
    every = reached[torch.arange(words), :, batch.last_nodes, 0]
    path_scores = edge_scores.new_zeros(len(batch.path_words), models)
    path_scores = path_scores.index_add(0, batch.step_paths, edge_scores[batch.step_edges])
    right = edge_scores.new_zeros(words, models).index_add(0, batch.path_words, path_scores.exp())
    return right.log() - every.log()


def _row_errors(batch: Batch, weights: torch.Tensor, shares: torch.Tensor) -> torch.Tensor:
    """The gradient (rows, models), with some words' first traits or hints hidden. `shares` is (words, models)."""
    is_shown = torch.ones(len(batch.words), batch.edge_rows.shape[1], dtype=torch.bool)
    is_shown[torch.rand(len(is_shown)) < TRAIT_DROPOUT, 0] = False
    is_shown[torch.rand(len(is_shown)) < HINT_DROPOUT, TRAIT_SLOTS : TRAIT_SLOTS + HINT_SLOTS] = False
    edge_rows = batch.edge_rows * is_shown[batch.edge_words]
    row_scores = embedding_bag(batch.features, weights, mode="sum")
    edge_scores = embedding_bag(edge_rows, row_scores, mode="sum").requires_grad_()
    (edge_errors,) = torch.autograd.grad((log_likelihoods(batch, edge_scores) * shares).sum(), edge_scores)
    # Most edges are hopeless and have no error to speak of.
    edges = (edge_errors.abs().amax(1) > SMALLEST_ERROR / 10).nonzero()[:, 0]
    slot_errors = edge_errors[edges].repeat_interleave(edge_rows.shape[1], 0)
    errors = torch.zeros_like(row_scores).index_add_(0, edge_rows[edges].flatten().long(), slot_errors)
    return errors * (errors.abs() > SMALLEST_ERROR)


def _numbered_settings(lattices: Sequence[Lattice], contexts_of: ContextsOf) -> tuple[list[str], np.ndarray]:
    """The contexts by number, and each setting's (settings, contexts). Context 0 is padding."""
    numbers = {"padding": 0}
    settings = []
    for lattice in lattices:
        contexts_at = contexts_of(lattice.example.word)
        for setting in lattice.settings:
            contexts = (setting,) if isinstance(setting, str) else contexts_at(*setting)
            settings.append([numbers.setdefault(context, len(numbers)) for context in contexts])
    width = max(map(len, settings))
    return list(numbers), np.array([setting + [0] * (width - len(setting)) for setting in settings], np.int32)


def _unique(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`np.unique` with its inverse, several times faster: sorting values that carry their index beats argsort."""
    index_bits = len(keys).bit_length()
    traits, contexts = np.divmod(keys, 1 << _CONTEXT_BITS)
    packed = (traits * (int(contexts.max()) + 1) + contexts).astype(np.uint64)
    if int(packed.max()).bit_length() + index_bits > 64:
        return np.unique(keys, return_inverse=True)
    packed = np.sort(packed << np.uint64(index_bits) | np.arange(len(keys), dtype=np.uint64))
    order = (packed & np.uint64((1 << index_bits) - 1)).astype(np.int64)
    packed >>= np.uint64(index_bits)
    is_first = np.concatenate([[True], packed[1:] != packed[:-1]])
    inverse = np.empty(len(keys), np.int32)
    inverse[order] = np.cumsum(is_first) - 1
    return keys[order[is_first]], inverse


def _right_rows(lattice: Lattice) -> np.ndarray:
    is_right = np.zeros(len(lattice.rows) + 1, bool)
    is_right[lattice.edge_rows[[edge for path in lattice.right_paths for edge in path]]] = True
    return is_right[:NO_ROW]


def _batch_of(words: np.ndarray, lattices: Sequence[Lattice], features: list[np.ndarray]) -> Batch:
    chosen = [lattices[word] for word in words]
    last_nodes = [int(lattice.edge_nodes.max()) for lattice in chosen]
    nodes = max(last_nodes) + 1
    edge_rows = []
    edge_words = []
    edge_cells = []
    step_edges: list[int] = []
    step_paths: list[int] = []
    path_words: list[int] = []
    first_row = 1
    first_edge = 0
    for word, lattice in enumerate(chosen):
        edge_rows.append(np.where(lattice.edge_rows == NO_ROW, 0, lattice.edge_rows + first_row))
        edge_words.append(np.full(len(lattice.edge_rows), word))
        edge_cells.append((word * nodes + lattice.edge_nodes[:, 0]) * nodes + lattice.edge_nodes[:, 1])
        for path in lattice.right_paths:
            step_edges += [first_edge + edge for edge in path]
            step_paths += [len(path_words)] * len(path)
            path_words.append(word)
        first_row += len(lattice.rows)
        first_edge += len(lattice.edge_rows)
    padded = [np.zeros_like(features[0][:1]), *features]
    arrays = [np.concatenate(parts) for parts in (padded, edge_rows, edge_words, edge_cells)]
    return Batch(words, *map(torch.as_tensor, (*arrays, last_nodes, step_edges, step_paths, path_words)))
