"""Each cell's contour, with its uncertainty, once intonation and the habits of single words are allowed for.

A contour is three orthonormal polynomials: height, slope and bend. The Euclidean distance between two sets of their
coefficients is then the RMS distance between the contours, in semitones. Each coefficient has a robust mixed model.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from thailao.scheme.inventory import SHORT_OF, Language
from thailao.scheme.tones import TONE_BOX, TONES, Cell
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.tones.cells import CELLS
from thailao_recipes.tones.syllables import TIMES, SyllablePitch

_TERMS = 3
_BASIS = np.linalg.qr(np.vander(TIMES, _TERMS, increasing=True))[0] * np.sqrt(len(TIMES))  # (times, terms)
_BASIS *= np.sign(_BASIS[-1])
_PROJECTION = _BASIS / len(TIMES)
_TIME_SHARES = {"DS": 0.6, "DL": 0.8}  # of a live syllable's contour, which may be all that a dead one has time for

_ROUNDS = 8
_HUBER = 1.345  # standard deviations, past which a syllable counts for less
_WORD_FREEDOM = 4  # of the Student's t of words' habits: now and then a word is said with another tone
_LEAST_SPREAD = 0.1  # semitones, of syllables and of words
_FIRST_SPREAD = 0.5  # semitones: what is assumed of both, with the weight of _FIRST_WEIGHT of them
_FIRST_WEIGHT = 3
_CELL_SPREAD = 30.0  # semitones: priors, which keep the equations solvable
_CONTEXT_SPREAD = 1.5
_HIGH_VOWELS = ("i", "eo", "u", "ia", "eoa", "ua")


class Distance(NamedTuple):
    semitones: float  # RMS between two contours, less the share that noise adds
    error: float  # its standard error, along the difference that was seen
    widest_error: float  # the same in the least certain direction, where an unseen difference could hide

    def at_least(self, errors: float) -> float:
        return self.semitones - errors * self.error

    def at_most(self, errors: float) -> float:
        return self.semitones + errors * self.widest_error


@dataclass(frozen=True)
class CellEstimates:
    coefficients: Floats  # (cells, terms), in the order of CELLS
    covariances: Floats  # (terms, cells, cells)
    syllables: dict[Cell, int]  # only the cells that were heard
    words: dict[Cell, int]  # different syllables
    discord: Floats  # (cells,): the variance between a cell's words, beyond what is usual for the speaker

    def contour(self, cells: Sequence[Cell]) -> Floats:
        """(len(TIMES),): the mean of these cells, in semitones from the speaker's median."""
        return _BASIS @ (self._weights(cells) @ self.coefficients)

    def error(self, cells: Sequence[Cell]) -> float:
        """The standard error of `contour`, in semitones."""
        return float(np.sqrt(self._variances(self._weights(cells)).max()))

    def word_spread(self, cells: Sequence[Cell]) -> float:
        """How far the words in these cells disagree with their own cell, in semitones."""
        return float(np.sqrt(self._weights(cells) @ self.discord))

    def distance(self, cells: Sequence[Cell], others: Sequence[Cell]) -> Distance:
        """Dead syllables are as near to longer ones as they are to either their whole contour or its start."""
        weights = self._weights(cells)
        other_weights = self._weights(others)
        contour = weights @ self.coefficients
        other = other_weights @ self.coefficients
        share = _time_share(cells)
        other_share = _time_share(others)
        differences = [contour - other]
        if share < other_share:
            differences.append(contour - other @ _cutting(share))
        elif other_share < share:
            differences.append(contour @ _cutting(other_share) - other)
        squares = min((difference**2 for difference in differences), key=np.sum) + 1e-12
        variances = self._variances(weights - other_weights)
        semitones = np.sqrt(max(squares.sum() - variances.sum(), 0))
        error = np.sqrt(np.average(variances, weights=squares))
        return Distance(float(semitones), float(error), float(np.sqrt(variances.max())))

    def _weights(self, cells: Sequence[Cell]) -> Floats:
        chosen = [CELLS.index(cell) for cell in cells]
        weights = np.zeros(len(CELLS))
        weights[chosen] = 1 / self.covariances[0, chosen, chosen]
        return weights / weights.sum()

    def _variances(self, weights: Floats) -> Floats:
        return self.covariances @ weights @ weights


def are_short(cells: Sequence[Cell]) -> bool:
    return all(cell.column == "DS" for cell in cells)


def _time_share(cells: Sequence[Cell]) -> float:
    return max(_TIME_SHARES.get(cell.column, 1.0) for cell in cells)


@cache
def _cutting(share: float) -> Floats:
    """(terms, terms): takes a contour's coefficients to those of its first `share`."""
    return np.array([np.interp(share * TIMES, TIMES, term) for term in _BASIS.T]) @ _PROJECTION


def estimate_cells(syllables: Sequence[SyllablePitch], lang: Language, before_pause: bool = False) -> CellEstimates:
    """One speaker's cells at that speaker's average place in a phrase, or at its end. There must be a syllable."""
    observed = np.array([syllable.contour for syllable in syllables]) @ _PROJECTION
    cells = np.array([CELLS.index(syllable.cell) for syllable in syllables])
    _, words = np.unique([f"{syllable.syllable} {syllable.cell}" for syllable in syllables], return_inverse=True)
    _, clips = np.unique([syllable.clip_id for syllable in syllables], return_inverse=True)

    # The pitch of a syllable's neighbours is known only after a first fit.
    context = _context(syllables, lang, before_pause)
    first_fits = [_fit(values, cells, context, words) for values in observed.T]
    cell_ends = np.array([fit.means for fit in first_fits]).T @ _BASIS[-1]
    key = _key_of_clip(first_fits[0].residuals, clips)
    context = np.column_stack([context, key, _carried_over(syllables, cell_ends[cells])])
    fits = [_fit(values, cells, context, words) for values in observed.T]

    heard = np.unique(cells).tolist()
    return CellEstimates(
        np.array([fit.means for fit in fits]).T,
        np.array([fit.covariance for fit in fits]),
        {CELLS[cell]: int((cells == cell).sum()) for cell in heard},
        {CELLS[cell]: len(np.unique(words[cells == cell])) for cell in heard},
        np.sum([fit.discord for fit in fits], axis=0),
    )


def _context(syllables: Sequence[SyllablePitch], lang: Language, before_pause: bool) -> Floats:
    """(syllables, causes): what moves pitch besides the tone. 0 is where the cells are compared."""
    rows = []
    for syllable in syllables:
        progress = (syllable.place + 0.5) / syllable.phrase_length
        vowel = SHORT_OF.get(syllable.syllable.vowel, syllable.syllable.vowel)
        is_last = syllable.place == syllable.phrase_length - 1
        rows.append([is_last, progress, syllable.place == 0, syllable.phrase_length == 1, vowel in _HIGH_VOWELS])
    shared = np.array(rows, float)
    shared -= shared.mean(axis=0)
    if before_pause:
        shared[:, 0] -= shared[:, 0].max()
    # Each tone has its own full form before a pause.
    digits = np.array([TONE_BOX[lang][syllable.cell] for syllable in syllables])
    return np.column_stack([shared, (digits[:, None] == list(TONES[lang])) * shared[:, :1]])


def _key_of_clip(residuals: Floats, clips: Integers) -> Floats:
    """(syllables,): how high the other syllables of each one's clip are."""
    others_sum = np.bincount(clips, residuals)[clips] - residuals
    return others_sum / np.bincount(clips)[clips]  # One more than the others, which shrinks it where they are few.


def _carried_over(syllables: Sequence[SyllablePitch], ends: Floats) -> Floats:
    """(syllables,): where the tone before each one usually ends. 0 after a pause or an unmeasured syllable."""
    end_of = {(syllable.clip_id, syllable.number): end for syllable, end in zip(syllables, ends, strict=True)}
    carried = np.zeros(len(syllables))
    for row, syllable in enumerate(syllables):
        if syllable.place:
            carried[row] = end_of.get((syllable.clip_id, syllable.number - 1), 0.0)
    return carried - carried.mean()


class _Fit(NamedTuple):
    means: Floats  # (cells,)
    covariance: Floats  # (cells, cells)
    discord: Floats  # (cells,)
    residuals: Floats  # (syllables,), with outliers pulled in


def _fit(values: Floats, cells: Integers, context: Floats, words: Integers) -> _Fit:
    """value = cell + context + word + noise, by generalized least squares, with the variances found by EM.

    Words are random effects, so a hundred ครับ are not a hundred witnesses to their cell.
    """
    design = np.column_stack([np.eye(len(CELLS))[cells], context])
    prior = np.diag(np.repeat([_CELL_SPREAD**-2, _CONTEXT_SPREAD**-2], [len(CELLS), context.shape[1]]))
    word_count = int(words.max()) + 1
    noise_variance = habit_variance = _FIRST_SPREAD**2
    habit_variances = np.full(word_count, habit_variance)
    trust = np.ones(len(values))
    for _ in range(_ROUNDS):
        weights = trust / noise_variance
        weighted = design * weights[:, None]
        word_design = np.zeros((word_count, design.shape[1]))
        np.add.at(word_design, words, weighted)
        word_values = np.bincount(words, weights * values)
        word_variances = 1 / (np.bincount(words, weights) + 1 / habit_variances)
        absorbed = word_design * word_variances[:, None]

        covariance = np.linalg.inv(weighted.T @ design - absorbed.T @ word_design + prior)
        effects = covariance @ (weighted.T @ values - absorbed.T @ word_values)
        habits = word_variances * word_values - absorbed @ effects
        residuals = values - design @ effects - habits[words]

        squared_habits = habits**2 + word_variances + (absorbed @ covariance * absorbed).sum(axis=1)
        habit_variance = _variance(squared_habits * habit_variance / habit_variances)
        habit_variances = (_WORD_FREEDOM * habit_variance + squared_habits) / (_WORD_FREEDOM + 1)
        unabsorbed = design - absorbed[words]
        fit_variances = word_variances[words] + (unabsorbed @ covariance * unabsorbed).sum(axis=1)
        trust = 1 / np.maximum(np.abs(residuals) / (_HUBER * np.sqrt(noise_variance)), 1)
        noise_variance = _variance(trust * (residuals**2 + fit_variances))

    word_cells = np.zeros(word_count, np.int64)
    word_cells[words] = cells
    word_weights = np.bincount(words, weights)
    word_deviations = habits + np.bincount(words, weights * residuals) / word_weights
    discord = _discord(word_deviations, 1 / word_weights + habit_variances, word_cells)
    words_in_cell = np.bincount(word_cells, minlength=len(CELLS)).clip(min=1)
    cell_covariance = covariance[: len(CELLS), : len(CELLS)] + np.diag(discord / words_in_cell)
    return _Fit(effects[: len(CELLS)], cell_covariance, discord, trust * residuals)


def _discord(deviations: Floats, expected_variances: Floats, cells: Integers) -> Floats:
    """(cells,): the variance of each cell's words past what is expected. The arguments have one entry for each word."""
    excess = np.zeros(len(CELLS))
    for cell in np.unique(cells):
        is_own = cells == cell
        if is_own.sum() > 1:
            excess[cell] = max(deviations[is_own].var(ddof=1) - expected_variances[is_own].mean(), 0)
    return excess


def _variance(squares: Floats) -> float:
    pooled = (squares.sum() + _FIRST_WEIGHT * _FIRST_SPREAD**2) / (len(squares) + _FIRST_WEIGHT)
    return max(float(pooled), _LEAST_SPREAD**2)
