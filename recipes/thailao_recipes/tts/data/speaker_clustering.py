"""Finds the several voices that a source may hold under one speaker name, or under none."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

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
_TONE_CLASSES = 6  # the five digits, and none
# A clip's own offset is believed by half when it has this many voiced frames.
_TIMBRE_FRAMES = 50
_PITCH_FRAMES = 150


class _VoicedFrames(NamedTuple):
    timbre: Floats  # (frames, cepstra)
    states: Integers  # (frames,): each one's state of its phone
    pitch: Floats  # (frames, 1), in semitones
    tones: Integers  # (frames,)


class _ClassMeans(NamedTuple):
    means: Floats  # (classes, columns)
    is_seen: np.ndarray  # (classes,)

    @classmethod
    def of(cls, rows: Sequence[Floats], classes: Sequence[Integers], class_count: int) -> "_ClassMeans":
        """For each clip, its values (frames, columns) and their classes (frames,)."""
        sums = np.zeros((class_count, rows[0].shape[1]))
        counts = np.zeros((class_count, 1))
        for values, labels in zip(rows, classes, strict=True):
            np.add.at(sums, labels, values)
            np.add.at(counts, labels, 1)
        return cls(sums / np.maximum(counts, 1), counts[:, 0] > 0)

    def mean_residual(self, values: Floats, classes: Integers) -> Floats:
        """(frames, columns) to (columns,)."""
        residuals = (values - self.means[classes])[self.is_seen[classes]]
        return residuals.sum(axis=0) / max(len(residuals), 1)


class VoiceProfile(NamedTuple):
    """The timbre that some recordings have for each state of each phone, and their pitch for each tone."""

    timbre: _ClassMeans
    pitch: _ClassMeans

    @classmethod
    def of(cls, recordings: Sequence[AlignedClip]) -> "VoiceProfile":
        timbres, states, pitches, tones = zip(*map(_voiced_frames, recordings), strict=True)
        return cls(_ClassMeans.of(timbres, states, len(TOKENS) * STATES), _ClassMeans.of(pitches, tones, _TONE_CLASSES))

    def offsets(self, recording: AlignedClip) -> Floats:
        """(cepstra + 1,): how a clip's timbre and pitch differ from the profile's for the same phones and tones."""
        voiced = _voiced_frames(recording)
        timbre = self.timbre.mean_residual(voiced.timbre, voiced.states)
        pitch = self.pitch.mean_residual(voiced.pitch, voiced.tones)
        return np.concatenate([timbre, _PITCH_WEIGHT * pitch])

    def normalized(self, recording: AlignedClip) -> AlignedClip:
        """The clip with its timbre and pitch moved to the profile's."""
        offsets = self.offsets(recording)
        voiced = np.count_nonzero(recording.frames.pitch)
        timbre = np.zeros(CEPSTRA, np.float16)
        timbre[_CEPSTRA] = offsets[:-1] * voiced / (voiced + _TIMBRE_FRAMES)
        ratio = float(2 ** (offsets[-1] / _PITCH_WEIGHT * voiced / (voiced + _PITCH_FRAMES) / 12))
        segments = []
        for segment in recording.takes:
            frames = replace(
                segment.frames, pitch=segment.frames.pitch / ratio, cepstra=segment.frames.cepstra - timbre
            )
            segments.append(replace(segment, frames=frames))
        return replace(recording, takes=segments)


def cluster_speakers(recordings: Sequence[AlignedClip]) -> list[list[int]]:
    """The indices of each voice's recordings, the voice with most first."""
    labels = cluster(speaker_embeddings(recordings))
    groups = [np.flatnonzero(labels == label).tolist() for label in range(labels.max() + 1)]
    return sorted(groups, key=lambda group: (-len(group), group[0]))


def normalize_sessions(recordings: Sequence[AlignedClip]) -> list[AlignedClip]:
    """Move each clip's timbre and pitch to the centre of its voice.

    The text cannot explain a change of microphone or mood, or a stray voice, so the model would blur over them.
    """
    profile = VoiceProfile.of(recordings)
    return [profile.normalized(recording) for recording in recordings]


def speaker_embeddings(recordings: Sequence[AlignedClip]) -> Floats:
    """(clips, cepstra + 1): how each clip differs from what this source usually has for the same phones and tones.

    Without that comparison, short clips would group by their vowels and tones.
    """
    profile = VoiceProfile.of(recordings)
    return np.array([profile.offsets(recording) for recording in recordings])


def cluster(points: Floats) -> Integers:
    """(points, dimensions) to a label for each. It starts from too many clusters, and merges those that are alike."""
    labels = _bisect(points, min(len(points) // _FEWEST_CLIPS, _MOST_VOICES))
    while True:
        labels = _k_means(points, labels)
        alike = _nearest_alike([points[labels == label] for label in range(labels.max() + 1)])
        if alike is None:
            return labels
        labels[labels == alike[1]] = alike[0]


def _voiced_frames(recording: AlignedClip) -> _VoicedFrames:
    frames = recording.frames
    phones = []
    tones = []
    for segment in recording.takes:
        phones.append(KIN[segment.phrase.phones.ids])
        tones += [segment.phrase.syllables[owner].tone for owner in segment.phrase.phones.owners]
    durations = np.concatenate([segment.durations for segment in recording.takes])
    states = np.concatenate(phones)[:, None] * STATES + np.arange(STATES)
    voiced = frames.pitch > 0
    return _VoicedFrames(
        frames.cepstra[voiced, _CEPSTRA].astype(np.float32),
        states.repeat(durations.ravel())[voiced],
        semitones(frames.pitch[voiced], 100.0)[:, None],
        np.array(tones).repeat(durations.sum(axis=1))[voiced],
    )


def _bisect(points: Floats, count: int) -> Integers:
    """Up to `count` clusters, made by halving the one with most scatter across its widest direction."""
    labels: Integers = np.zeros(len(points), np.int64)
    for new_label in range(1, count):
        clusters = [np.flatnonzero(labels == label) for label in range(new_label)]
        members = max(clusters, key=lambda members: points[members].var(axis=0).sum() * len(members))
        centred = points[members] - points[members].mean(axis=0)
        widest_direction = np.linalg.svd(centred, full_matrices=False)[2][0]
        is_beyond = centred @ widest_direction > 0
        if not is_beyond.any() or is_beyond.all():
            break
        labels[members[is_beyond]] = new_label
    return labels


def _k_means(points: Floats, labels: Integers) -> Integers:
    for _ in range(_ROUNDS):
        centres = np.array([points[labels == label].mean(axis=0) for label in np.unique(labels)])
        labels = ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)
    return np.unique(labels, return_inverse=True)[1]


def _nearest_alike(groups: Sequence[Floats]) -> tuple[int, int] | None:
    """The nearest two clusters that do not stand well apart."""
    centres = [group.mean(axis=0) for group in groups]
    pairs = combinations(range(len(groups)), 2)
    for one, other in sorted(pairs, key=lambda pair: np.linalg.norm(centres[pair[0]] - centres[pair[1]])):
        if not _stand_apart(groups[one], groups[other]):
            return one, other
    return None


def _stand_apart(one: Floats, other: Floats) -> bool:
    between = one.mean(axis=0) - other.mean(axis=0)
    distance = float(np.linalg.norm(between))
    if min(len(one), len(other)) < _FEWEST_CLIPS or distance < _MIN_DISTANCE:
        return False
    spread = np.sqrt(((one @ between).var() + (other @ between).var()) / 2) / distance
    return bool(distance >= _MIN_GAP * spread)
