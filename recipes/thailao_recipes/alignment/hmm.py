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
_FEATURES = 3 * (_CEPSTRA + 1)  # the cepstra and voicing, with their deltas and delta-deltas
_CLASSES = len(TOKENS) * STATES
_ROUNDS_FROM_NOTHING = 12
_ROUNDS_FROM_PRIOR = 5
_SPEAKER_ROUNDS = 2  # the last ones
_FEWEST_CLIPS_TO_ADAPT = 20
_PRIOR_FRAMES = 30.0  # how much evidence outweighs what was known before
_MIN_VARIANCE = 0.05
_PAUSE_COST = 30.0
_BATCH_CELLS = 4_000_000


class Chain(NamedTuple):
    """The states of a clip in order, with a silence that may be skipped before, between and after its syllables."""

    classes: Integers  # (states,): each one's Gaussian
    optional: np.ndarray  # (states,)

    @classmethod
    def of(cls, phrase: Phrase) -> "Chain":
        ids = phrase.phones.ids[1:-1]
        owners = phrase.phones.owners[1:-1]
        # Only vowels are tied to their kin: long and short differ in time, and hardly in sound.
        tied = np.where(has_role(ids, "vowel"), KIN[ids], ids)
        states = (tied[:, None] * STATES + np.arange(STATES)).ravel()
        syllable_edges = np.flatnonzero(np.diff(owners, prepend=-1, append=-1)) * STATES
        classes = np.insert(states, syllable_edges, SILENCE * STATES)
        return cls(classes, classes == SILENCE * STATES)


class Alignment(NamedTuple):
    durations: Integers  # frames for each state of the clip's Chain
    misfit: float  # the log likelihood that following the transcript costs, for each frame of speech


@dataclass(frozen=True)
class Aligner:
    means: Floats  # (classes, features)
    variances: Floats  # (classes, features)

    @classmethod
    def blank(cls) -> "Aligner":
        return cls(np.zeros((_CLASSES, _FEATURES), np.float32), np.ones((_CLASSES, _FEATURES), np.float32))

    def scores(self, features: Floats, classes: Integers) -> Floats:
        """(frames, features) to log likelihoods (frames, classes), up to a constant."""
        means = self.means[classes]
        precisions = 1 / self.variances[classes]
        constants = (means**2 * precisions - np.log(precisions)).sum(axis=1)
        return features @ (means * precisions).T - 0.5 * (features**2 @ precisions.T + constants)

    def align(self, features: Sequence[Floats], chains: Sequence[Chain]) -> list[Integers]:
        """For each clip, (frames, features) to the duration of each state of its chain."""
        found: dict[int, Integers] = {}
        for batch in _batches(features, chains):
            scores = [self.scores(features[index], chains[index].classes) for index in batch]
            durations = best_durations(scores, [chains[index].optional for index in batch], _PAUSE_COST)
            found.update(zip(batch, durations, strict=True))
        return [found[index] for index in range(len(features))]

    def with_silence_of(self, other: "Aligner") -> "Aligner":
        is_silence = (np.arange(_CLASSES) == SILENCE * STATES)[:, None]
        return Aligner(
            np.where(is_silence, other.means, self.means), np.where(is_silence, other.variances, self.variances)
        )

    def updated(self, features: Sequence[Floats], chains: Sequence[Chain], durations: Sequence[Integers]) -> "Aligner":
        """Gaussians that fit these alignments, and stay near this aligner's where frames are few."""
        counts = np.full((_CLASSES, 1), _PRIOR_FRAMES)
        sums = counts * self.means
        squares = counts * (self.variances + self.means**2)
        for rows, chain, state_frames in zip(features, chains, durations, strict=True):
            is_visited = state_frames > 0
            classes = chain.classes[is_visited]
            lengths = state_frames[is_visited]
            starts = lengths.cumsum() - lengths
            np.add.at(counts[:, 0], classes, lengths)
            # `add.at` is many times quicker in one dimension, and with one type.
            places = (classes[:, None] * _FEATURES + np.arange(_FEATURES)).ravel()
            for totals, values in ((sums, rows), (squares, rows**2)):
                np.add.at(totals.reshape(-1), places, np.add.reduceat(values, starts).astype(np.float64).ravel())
        means = sums / counts
        variances = np.maximum(squares / counts - means**2, _MIN_VARIANCE)
        return Aligner(means.astype(np.float32), variances.astype(np.float32))


class SpeakerAligner(NamedTuple):
    """Aligns new clips of one speaker."""

    aligner: Aligner
    mean: Floats  # (features,)
    spread: Floats  # (features,)

    @classmethod
    def fit(cls, shared: Aligner, clips: Sequence[Frames], phrases: Sequence[Phrase]) -> "SpeakerAligner":
        """From some of the speaker's clips. One with few keeps the shared Gaussians, which also bounds the memory."""
        features = [_features(frames) for frames in clips]
        mean, spread = _standardize(features)
        aligner = shared
        if len(clips) >= _FEWEST_CLIPS_TO_ADAPT:
            chains = [Chain.of(phrase) for phrase in phrases]
            for _ in range(_SPEAKER_ROUNDS):
                aligner = shared.updated(features, chains, aligner.align(features, chains))
        return cls(aligner, mean, spread)

    def align(self, frames: Frames, phrase: Phrase) -> Alignment:
        features = ((_features(frames) - self.mean) / self.spread).astype(np.float32)
        chain = Chain.of(phrase)
        (durations,) = self.aligner.align([features], [chain])
        return Alignment(durations, _misfit(self.aligner, features, chain, durations))


def min_hmm_frames(phrase: Phrase) -> int:
    return (len(phrase.phones.ids) - 2) * STATES


def learn_alignments(
    clips: Sequence[Frames], phrases: Sequence[Phrase], speakers: Sequence[str], prior: Aligner | None = None
) -> tuple[Aligner, list[Alignment]]:
    """Train an aligner on these clips and align them. Each clip must have `min_hmm_frames`."""
    groups: dict[str, list[int]] = {}
    for index, speaker in enumerate(speakers):
        groups.setdefault(speaker, []).append(index)
    features = [_features(frames) for frames in clips]
    for members in groups.values():
        _standardize([features[index] for index in members])
    chains = [Chain.of(phrase) for phrase in phrases]

    durations = [_first_guess(frames, chain) for frames, chain in zip(clips, chains, strict=True)]
    misfits = [0.0] * len(clips)
    start = prior or Aligner.blank()
    shared = prior or start.updated(features, chains, durations)
    for rounds_left in reversed(range(_ROUNDS_FROM_PRIOR if prior else _ROUNDS_FROM_NOTHING)):
        for members in groups.values():
            own_features = [features[index] for index in members]
            own_chains = [chains[index] for index in members]
            own = shared.updated(own_features, own_chains, [durations[index] for index in members])
            if rounds_left >= _SPEAKER_ROUNDS:
                # Each room has its own silence. Phones adapt only once they are placed, or their errors would stay.
                own = shared.with_silence_of(own)
            for index, found in zip(members, own.align(own_features, own_chains), strict=True):
                durations[index] = found
                if not rounds_left:
                    misfits[index] = _misfit(own, features[index], chains[index], found)
        shared = start.updated(features, chains, durations)
    return shared, list(map(Alignment, durations, misfits))


def _features(frames: Frames) -> Floats:
    """(frames, features)."""
    static = np.column_stack([frames.cepstra[:, :_CEPSTRA], frames.pitch > 0]).astype(np.float32)
    deltas = _deltas(static)
    return np.hstack([static, deltas, _deltas(deltas)])


def _deltas(rows: Floats) -> Floats:
    padded = np.concatenate([rows[:1], rows[:1], rows, rows[-1:], rows[-1:]])
    return padded[3:-1] - padded[1:-3] + padded[4:] - padded[:-4]


def _standardize(features: list[Floats]) -> tuple[Floats, Floats]:
    """Cepstral mean and variance normalization, in place. Returns the mean and the spread, each (features,)."""
    frame_count = sum(map(len, features))
    mean = np.sum([rows.sum(axis=0, dtype=np.float64) for rows in features], axis=0) / frame_count
    variance = np.sum([((rows - mean) ** 2).sum(axis=0) for rows in features], axis=0) / frame_count
    spread = np.sqrt(variance) + 1e-3
    for rows in features:
        rows[:] = (rows - mean) / spread
    return mean, spread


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
    on_path = scores[np.arange(len(scores)), chain.classes.repeat(durations)]
    shortfall = scores.max(axis=1) - on_path
    return float(shortfall.sum() / durations[~chain.optional].sum())


def _batches(features: Sequence[Floats], chains: Sequence[Chain]) -> Iterator[list[int]]:
    batch: list[int] = []
    states = 0
    for index in sorted(range(len(features)), key=lambda index: len(features[index])):
        if batch and (states + len(chains[index].classes)) * len(features[index]) > _BATCH_CELLS:
            yield batch
            batch = []
            states = 0
        batch.append(index)
        states += len(chains[index].classes)
    if batch:
        yield batch
