"""Learns where each phone lies in each clip: a hidden Markov model with three Gaussian states for each phone.

It starts from nothing, or from another voice's aligner, and needs no recognizer.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thailao.tokens.vocabulary import TOKENS
from thailao_recipes.alignment.phrase import KIN, SILENCE, STATES, Phrase, has_role
from thailao_recipes.alignment.viterbi import best_durations
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.audio.world import Frames

_CEPSTRA = 13
_FEATURES = 3 * (_CEPSTRA + 1)
_CLASSES = len(TOKENS) * STATES
_ROUNDS_FROM_NOTHING, _ROUNDS_FROM_PRIOR, _SPEAKER_ROUNDS = 12, 5, 2
_PRIOR_FRAMES = 30.0  # how much evidence outweighs what was known before
_MIN_VARIANCE = 0.05
_PAUSE_COST = 30.0
_BATCH_CELLS = 4_000_000


class Chain(NamedTuple):
    """The states of a clip in order, with a silence that may be skipped before, between and after its syllables."""

    classes: Integers
    optional: np.ndarray

    @classmethod
    def of(cls, phrase: Phrase) -> "Chain":
        ids, owners = (column[1:-1] for column in phrase.phones)
        # Only vowels are tied to their kin: long and short differ in time, and hardly in sound.
        states = (np.where(has_role(ids, "vowel"), KIN[ids], ids)[:, None] * STATES + np.arange(STATES)).ravel()
        gaps = np.flatnonzero(np.diff(owners, prepend=-1, append=-1)) * STATES
        classes = np.insert(states, gaps, SILENCE * STATES)
        return cls(classes, classes == SILENCE * STATES)


class Alignment(NamedTuple):
    durations: Integers  # frames for each state of the clip's Chain
    misfit: float  # the log likelihood that following the transcript costs, for each frame of speech


@dataclass(frozen=True)
class Aligner:
    means: Floats  # classes by features
    variances: Floats

    @classmethod
    def blank(cls) -> "Aligner":
        return cls(np.zeros((_CLASSES, _FEATURES), np.float32), np.ones((_CLASSES, _FEATURES), np.float32))

    def scores(self, features: Floats, classes: Integers) -> Floats:
        """Log likelihoods, frames by classes, up to a constant."""
        means, precisions = self.means[classes], 1 / self.variances[classes]
        constants = (means**2 * precisions - np.log(precisions)).sum(axis=1)
        return features @ (means * precisions).T - 0.5 * (features**2 @ precisions.T + constants)

    def align(self, features: Sequence[Floats], chains: Sequence[Chain]) -> list[Integers]:
        found: dict[int, Integers] = {}
        for batch in _batches(features, chains):
            scores = [self.scores(features[at], chains[at].classes) for at in batch]
            durations = best_durations(scores, [chains[at].optional for at in batch], _PAUSE_COST)
            found.update(zip(batch, durations, strict=True))
        return [found[at] for at in range(len(features))]

    def with_silence_of(self, other: "Aligner") -> "Aligner":
        is_silence = (np.arange(_CLASSES) == SILENCE * STATES)[:, None]
        return Aligner(
            np.where(is_silence, other.means, self.means), np.where(is_silence, other.variances, self.variances)
        )

    def updated(self, features: Sequence[Floats], chains: Sequence[Chain], durations: Sequence[Integers]) -> "Aligner":
        """Gaussians that fit these alignments, and stay near this aligner's where frames are few."""
        counts = np.full((_CLASSES, 1), _PRIOR_FRAMES)
        sums, squares = counts * self.means, counts * (self.variances + self.means**2)
        for rows, chain, frames in zip(features, chains, durations, strict=True):
            classes, frames = chain.classes[frames > 0], frames[frames > 0]
            starts = frames.cumsum() - frames
            np.add.at(counts[:, 0], classes, frames)
            np.add.at(sums, classes, np.add.reduceat(rows, starts))
            np.add.at(squares, classes, np.add.reduceat(rows**2, starts))
        means = sums / counts
        return Aligner(
            means.astype(np.float32), np.maximum(squares / counts - means**2, _MIN_VARIANCE).astype(np.float32)
        )


def min_hmm_frames(phrase: Phrase) -> int:
    return (len(phrase.phones.ids) - 2) * STATES


def learn_alignments(
    clips: Sequence[Frames], phrases: Sequence[Phrase], speakers: Sequence[str], prior: Aligner | None = None
) -> tuple[Aligner, list[Alignment]]:
    """Train an aligner on these clips and align them. Each clip must have `frames_needed`."""
    groups: dict[str, list[int]] = {}
    for at, speaker in enumerate(speakers):
        groups.setdefault(speaker, []).append(at)
    features = [_features(frames) for frames in clips]
    for members in groups.values():
        _standardize([features[at] for at in members])
    chains = [Chain.of(phrase) for phrase in phrases]

    durations = [_first_guess(frames, chain) for frames, chain in zip(clips, chains, strict=True)]
    misfits = [0.0] * len(clips)
    start, rounds = (prior, _ROUNDS_FROM_PRIOR) if prior else (Aligner.blank(), _ROUNDS_FROM_NOTHING)
    shared = prior or start.updated(features, chains, durations)
    for rounds_left in reversed(range(rounds)):
        for members in groups.values():
            own_features, own_chains = [features[at] for at in members], [chains[at] for at in members]
            own = shared.updated(own_features, own_chains, [durations[at] for at in members])
            if rounds_left >= _SPEAKER_ROUNDS:
                # Each room has its own silence. Phones adapt only once they are placed, or their errors would stay.
                own = shared.with_silence_of(own)
            for at, found in zip(members, own.align(own_features, own_chains), strict=True):
                durations[at] = found
                if not rounds_left:
                    misfits[at] = _misfit(own, features[at], chains[at], found)
        shared = start.updated(features, chains, durations)
    return shared, list(map(Alignment, durations, misfits))


def _features(frames: Frames) -> Floats:
    static = np.column_stack([frames.cepstra[:, :_CEPSTRA], frames.pitch > 0]).astype(np.float32)
    slope = _slope(static)
    return np.hstack([static, slope, _slope(slope)])


def _slope(rows: Floats) -> Floats:
    padded = np.concatenate([rows[:1], rows[:1], rows, rows[-1:], rows[-1:]])
    return padded[3:-1] - padded[1:-3] + padded[4:] - padded[:-4]


def _standardize(features: list[Floats]) -> None:
    frames = sum(map(len, features))
    mean = sum(rows.sum(axis=0, dtype=np.float64) for rows in features) / frames
    spread = np.sqrt(sum(((rows - mean) ** 2).sum(axis=0) for rows in features) / frames) + 1e-3
    for rows in features:
        rows[:] = (rows - mean) / spread


def _first_guess(frames: Frames, chain: Chain) -> Integers:
    """Where training starts: the quiet ends are silence, and the states share the rest, vowels twice over."""
    power = frames.cepstra[:, 0].astype(np.float32)
    loud = np.flatnonzero(power >= power.min() + 0.25 * np.ptp(power))
    shares = ~chain.optional * (1 + has_role(chain.classes // STATES, "vowel"))
    ends = loud[0] + shares.cumsum() * (loud[-1] + 1 - loud[0]) // shares.sum()
    ends[-1] = len(frames)
    return np.diff(ends, prepend=0)


def _misfit(aligner: Aligner, features: Floats, chain: Chain, durations: Integers) -> float:
    scores = aligner.scores(features, np.arange(_CLASSES))
    shortfall = scores.max(axis=1) - scores[np.arange(len(scores)), chain.classes.repeat(durations)]
    return float(shortfall.sum() / durations[~chain.optional].sum())


def _batches(features: Sequence[Floats], chains: Sequence[Chain]) -> Iterator[list[int]]:
    batch: list[int] = []
    states = 0
    for at in sorted(range(len(features)), key=lambda at: len(features[at])):
        if batch and (states + len(chains[at].classes)) * len(features[at]) > _BATCH_CELLS:
            yield batch
            batch, states = [], 0
        batch.append(at)
        states += len(chains[at].classes)
    if batch:
        yield batch
