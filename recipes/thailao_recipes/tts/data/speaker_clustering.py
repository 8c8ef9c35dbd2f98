"""Finds the several voices that a source may hold under one speaker name, or under none."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from thailao.tokens.vocabulary import TOKENS
from thailao_recipes.alignment.phrase import KIN, STATES
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.audio.pitch import semitones
from thailao_recipes.audio.world import CEPSTRA
from thailao_recipes.tts.data.segments import AlignedClip

_CEPSTRA = slice(1, 25)
_PITCH_WEIGHT = 0.25  # Four semitones tell voices apart about as well as one unit of cepstral distance.
_FEWEST_CLIPS = 12
_MOST_VOICES = 24
_MIN_DISTANCE = 1.1  # One person's recording sessions were seen up to 0.9 apart, and two people from 1.3.
_MIN_GAP = 3.5  # between two clusters, in their own spreads; the halves of one bell curve give 2.7
_ROUNDS = 10
# A clip's own offset is believed by half when it has this many voiced frames.
_TIMBRE_FRAMES, _PITCH_FRAMES = 50, 150


def cluster_speakers(recordings: Sequence[AlignedClip]) -> list[list[int]]:
    """The indices of each voice's recordings, the voice with most first."""
    labels = cluster(speaker_embeddings(recordings))
    groups = [np.flatnonzero(labels == label).tolist() for label in range(labels.max() + 1)]
    return sorted(groups, key=lambda group: (-len(group), group[0]))


def normalize_sessions(recordings: Sequence[AlignedClip]) -> list[AlignedClip]:
    """Move each clip's timbre and pitch to the centre of its voice.

    The text cannot explain a change of microphone or mood, or a stray voice, so the model would blur over them.
    """
    evened = []
    for recording, offsets in zip(recordings, speaker_embeddings(recordings), strict=True):
        voiced = np.count_nonzero(recording.frames.pitch)
        timbre = np.zeros(CEPSTRA, np.float16)
        timbre[_CEPSTRA] = offsets[:-1] * voiced / (voiced + _TIMBRE_FRAMES)
        ratio = float(2 ** (offsets[-1] / _PITCH_WEIGHT * voiced / (voiced + _PITCH_FRAMES) / 12))
        takes = [
            replace(
                take, frames=replace(take.frames, pitch=take.frames.pitch / ratio, cepstra=take.frames.cepstra - timbre)
            )
            for take in recording.takes
        ]
        evened.append(replace(recording, takes=takes))
    return evened


def speaker_embeddings(recordings: Sequence[AlignedClip]) -> Floats:
    """How each clip's timbre and pitch differ from what this source usually has for the same phones and tones.

    Without that comparison, short clips would group by their vowels and tones.
    """
    sounds, tones, rows = [], [], []
    for recording in recordings:
        frames, takes = recording.frames, recording.takes
        voiced = frames.pitch > 0
        phones = np.concatenate([KIN[take.phrase.phones.ids] for take in takes])
        digits = np.array([take.phrase.syllables[at].tone for take in takes for at in take.phrase.phones.owners])
        durations = np.concatenate([take.durations for take in takes])
        sounds.append((phones[:, None] * STATES + np.arange(STATES)).repeat(durations.ravel())[voiced])
        tones.append(digits.repeat(durations.sum(axis=1))[voiced])
        rows.append(
            (frames.cepstra[voiced, _CEPSTRA].astype(np.float32), semitones(frames.pitch[voiced], 100.0)[:, None])
        )
    timbre = _residuals([cepstra for cepstra, _ in rows], sounds)
    pitch = _residuals([pitch for _, pitch in rows], tones)
    return np.hstack([timbre, _PITCH_WEIGHT * pitch])


def cluster(points: Floats) -> Integers:
    """A label for each point. It starts from too many clusters, and merges them until the rest stand well apart."""
    count = min(len(points) // _FEWEST_CLIPS, _MOST_VOICES)
    labels: Integers = np.zeros(len(points), np.int64)
    for label in range(1, count):
        # Halve the cluster with most scatter, across its widest direction.
        widest = max(range(label), key=lambda each: points[labels == each].var(axis=0).sum() * (labels == each).sum())
        members = np.flatnonzero(labels == widest)
        centred = points[members] - points[members].mean(axis=0)
        side = centred @ np.linalg.svd(centred, full_matrices=False)[2][0] > 0
        if not side.any() or side.all():
            break
        labels[members[side]] = label
    while True:
        labels = _k_means(points, labels)
        groups = [points[labels == label] for label in range(labels.max() + 1)]
        centres = [group.mean(axis=0) for group in groups]
        pairs = sorted(
            combinations(range(len(groups)), 2), key=lambda pair: np.linalg.norm(centres[pair[0]] - centres[pair[1]])
        )
        alike = next(((one, other) for one, other in pairs if not _stand_apart(groups[one], groups[other])), None)
        if alike is None:
            return labels
        labels[labels == alike[1]] = alike[0]


def _k_means(points: Floats, labels: Integers) -> Integers:
    for _ in range(_ROUNDS):
        centres = np.array([points[labels == label].mean(axis=0) for label in np.unique(labels)])
        labels = ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)
    return np.unique(labels, return_inverse=True)[1]


def _stand_apart(one: Floats, other: Floats) -> bool:
    between = one.mean(axis=0) - other.mean(axis=0)
    distance = float(np.linalg.norm(between))
    if min(len(one), len(other)) < _FEWEST_CLIPS or distance < _MIN_DISTANCE:
        return False
    spread = np.sqrt(((one @ between).var() + (other @ between).var()) / 2) / distance
    return bool(distance >= _MIN_GAP * spread)


def _residuals(rows: Sequence[Floats], classes: Sequence[Integers]) -> Floats:
    sums, counts = np.zeros((len(TOKENS) * STATES, rows[0].shape[1])), np.zeros((len(TOKENS) * STATES, 1))
    for values, labels in zip(rows, classes, strict=True):
        np.add.at(sums, labels, values)
        np.add.at(counts, labels, 1)
    usual = sums / np.maximum(counts, 1)
    return np.array(
        [
            (values - usual[labels]).sum(axis=0) / max(len(values), 1)
            for values, labels in zip(rows, classes, strict=True)
        ]
    )
