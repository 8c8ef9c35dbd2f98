"""Fitting the tones to one speaker, with no transcript.

The language model knows most words' tones, whatever their contours. So a first transcription shows which contour this
speaker gives each tone, and a small linear model learns that. No piece is corrected by a model that learned from it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, tee
from typing import NamedTuple

import numpy as np
import torch
from torch.nn.functional import cross_entropy

from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.asr.decoding.decoder import SchemeDecoder
from thailao_recipes.asr.decoding.grammar import divide_tones, without_boundaries
from thailao_recipes.asr.decoding.timing import Emissions, Piece, force_align

_MOST_FRAMES = 15_000  # five minutes of speech to learn from
_FEWEST_SYLLABLES = 30
_FOLDS = 5
_STANDARD_ERRORS = 3.0
_PENALTY = 10.0  # on the squared weights, against the summed loss, so that few syllables change little
_TONE_WEIGHTS = (0.3, 0.5)  # of each round's transcription, which must not follow the old contours too closely


class _Evidence(NamedTuple):
    """One row for each syllable, at the frame that writes its tone."""

    contours: Floats  # (syllables, features)
    log_probs: Floats  # (syllables, tones)
    labels: Integers  # (syllables,)
    pieces: Integers  # (syllables,)


def with_fitted_tones(recordings: Iterable[Iterable[Piece]], decoder: SchemeDecoder) -> Iterator[Iterator[Piece]]:
    """The pieces of each of one speaker's recordings. Only the first five minutes are held in memory."""
    opening: Piece = (None, 0.0)  # so that a recording with no piece still has its turn
    numbered, again = tee(
        (number, *piece) for number, pieces in enumerate(recordings) for piece in chain([opening], pieces)
    )
    fitted = zip(numbered, _fitted((heard for _, heard, _ in again), decoder), strict=True)
    for _, group in groupby(fitted, key=lambda pair: pair[0][0]):
        yield ((heard, end) for (_, _, end), heard in group)


def _fitted(pieces: Iterator[Emissions | None], decoder: SchemeDecoder) -> Iterator[Emissions | None]:
    first: list[Emissions | None] = []
    frames = 0
    for piece in pieces:
        first.append(piece)
        frames += len(piece.log_probs) if piece else 0
        if frames >= _MOST_FRAMES:
            break
    tones = list(decoder.grammar.digits)
    fitted = first
    for tone_weight in _TONE_WEIGHTS:
        evidence = _evidence(first, fitted, decoder, tone_weight)
        folds = [_fit(evidence, evidence.pieces % _FOLDS != fold) for fold in range(_FOLDS)] if evidence else []
        if evidence is None or not _predicts_better(evidence, folds):
            yield from chain(first, pieces)
            return
        fitted = [piece and _corrected(piece, folds[number % _FOLDS], tones) for number, piece in enumerate(first)]
    yield from fitted
    weights = np.mean(folds, axis=0)
    yield from (piece and _corrected(piece, weights, tones) for piece in pieces)


def _evidence(
    heard: Sequence[Emissions | None], fitted: Sequence[Emissions | None], decoder: SchemeDecoder, tone_weight: float
) -> _Evidence | None:
    """What the model `heard`, with the labels that its `fitted` output gets. None if there is too little."""
    tones = list(decoder.grammar.digits)
    rows = []
    for number, (piece, corrected) in enumerate(zip(heard, fitted, strict=True)):
        if piece and corrected:
            log_probs = without_boundaries(corrected.log_probs)
            units = decoder.beam.best(log_probs, tone_weight)
            is_due = np.logaddexp.reduce(log_probs[:, tones], axis=1)
            for unit, span in zip(units, force_align(log_probs, units), strict=True):
                if unit in tones:
                    frame = span.first + int(is_due[span.first : span.last + 1].argmax())
                    rows.append((piece.contours[frame], piece.log_probs[frame, tones], tones.index(unit), number))
    return _Evidence(*map(np.array, zip(*rows, strict=True))) if len(rows) >= _FEWEST_SYLLABLES else None


def _fit(evidence: _Evidence, chosen: np.ndarray) -> Floats:
    """(features, tones): what to add to the tones' logits, by logistic regression on the chosen syllables."""
    contours, log_probs, labels = (torch.from_numpy(column[chosen]) for column in evidence[:3])
    with torch.inference_mode(False), torch.enable_grad():
        weights = torch.zeros(contours.shape[1], log_probs.shape[1], requires_grad=True)
        optimizer = torch.optim.LBFGS([weights], max_iter=30, line_search_fn="strong_wolfe")

        def loss() -> torch.Tensor:
            optimizer.zero_grad()
            total = cross_entropy(log_probs + contours @ weights, labels, reduction="sum")
            total = total + _PENALTY * weights.square().sum()
            total.backward()
            return total

        optimizer.step(loss)
    return weights.detach().numpy()


def _predicts_better(evidence: _Evidence, folds: list[Floats]) -> bool:
    """Whether the weights clearly help on syllables that they did not learn from. For most speakers they add noise."""
    logits = evidence.log_probs + np.einsum("sf,sft->st", evidence.contours, np.stack(folds)[evidence.pieces % _FOLDS])
    labels = torch.from_numpy(evidence.labels)
    before, after = (
        cross_entropy(torch.from_numpy(each), labels, reduction="none") for each in (evidence.log_probs, logits)
    )
    gains = before - after
    return bool(gains.mean() > _STANDARD_ERRORS * gains.std() / len(gains) ** 0.5)


def _corrected(piece: Emissions, weights: Floats, tones: list[int]) -> Emissions:
    return replace(
        piece, log_probs=divide_tones(piece.log_probs, tones, piece.log_probs[:, tones] + piece.contours @ weights)
    )
