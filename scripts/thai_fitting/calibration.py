"""Fitting Thai confidence to words that the ranker did not learn from, read as the product reads them."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import prod
from typing import NamedTuple

import torch

from scripts.pronunciation_sets import Item
from thailao.lexicon.lookup import is_plain_word
from thailao.lexicon.seams import stretches
from thailao.lexicon.table import Table
from thailao.lexicon.thai_entries import ThaiVocabulary, ranked_entries
from thailao.thai.confidence import TRAIT, Signs, look_of, probability, seam_signs, unlisted_signs
from thailao.thai.speller import rank
from thailao.thai.weights import Weights

_PENALTY = 0.5


class Outcome(NamedTuple):
    item: Item
    doubts: list[Signs]  # one for each of its words and each doubtful cut
    is_right: bool


def outcomes_of(items: Sequence[Item], vocabulary: ThaiVocabulary, weights: Weights) -> Iterator[Outcome]:
    """Only the entries that occur in these items are compiled. Items with an unread part have no confidence to fit."""
    items = [item for item in items if is_plain_word(item.text, "th")]
    parts = {part for item in items for part in _parts_of(item.text)}
    counts = {word: count for word, count in vocabulary.counts.items() if word in parts}
    ranked = ranked_entries(vocabulary._replace(counts=counts), weights)
    signs = {entry.word: entry_signs for entry, entry_signs in ranked}
    table = Table.of("th", (entry for entry, _ in ranked))
    for item in items:
        if outcome := _outcome_of(item, table, signs, weights):
            yield outcome


def confidence_of(outcome: Outcome, fitted: dict[str, float]) -> float:
    """As the product gives it: the lexicon stores whole percents."""
    return prod(round(probability(doubt, {TRAIT: fitted}), 2) for doubt in outcome.doubts)


def fit_confidence(outcomes: Sequence[Outcome]) -> dict[str, float]:
    """The most likely weights, if an item is right only when none of its doubts comes true."""
    doubts = [doubt for outcome in outcomes for doubt in outcome.doubts]
    names = sorted({name for doubt in doubts for name in doubt})
    values = torch.tensor([[doubt.get(name, 0.0) for name in names] for doubt in doubts], dtype=torch.double)
    owners = torch.repeat_interleave(torch.tensor([len(outcome.doubts) for outcome in outcomes]))  # (doubts,)
    is_right = torch.tensor([outcome.is_right for outcome in outcomes])
    weights = values.new_zeros(len(names), requires_grad=True)
    optimizer = torch.optim.LBFGS([weights], max_iter=300, line_search_fn="strong_wolfe")

    def loss() -> torch.Tensor:
        optimizer.zero_grad()
        log_right = values.new_zeros(len(outcomes)).index_add(0, owners, (values @ weights).sigmoid().log())
        likelihood = log_right[is_right].sum() + (1e-9 - log_right[~is_right].expm1()).log().sum()
        total = _PENALTY * weights.square().sum() - likelihood
        total.backward()
        return total

    optimizer.step(loss)
    return {name: round(weight, 2) for name, weight in zip(names, weights.tolist(), strict=True)}


def _parts_of(text: str) -> Iterator[str]:
    for start in range(len(text)):
        for end in range(start + 2, len(text) + 1):
            yield text[start:end]


def _outcome_of(item: Item, table: Table, signs: dict[str, Signs], weights: Weights) -> Outcome | None:
    pieces = table.segment(item.text)
    kinds = bytes(table.kinds[piece] for piece in pieces)
    offsets = [0, *accumulate(table.lengths[piece] for piece in pieces)]
    ends = dict(stretches(table, item.text, pieces, kinds, offsets))
    reading = ""
    doubts = []
    looks = []
    index = 0
    while index < len(pieces):
        end = ends.get(index, index + 1)
        letters = item.text[offsets[index] : offsets[end]]
        if index in ends:
            guess = rank(letters, "", weights)
            if not guess.reading:
                return None
            reading += guess.reading
            doubts.append(unlisted_signs(guess, weights))
            looks.append("native")
        else:
            reading += table.reading(pieces[index])
            doubts.append(signs[letters])
            looks.append(look_of(letters, table.log_probability(pieces[index]), weights))
        index = end
    doubts += filter(None, (seam_signs(*pair) for pair in pairwise(looks)))
    return Outcome(item, doubts, reading in map("".join, item.readings))
