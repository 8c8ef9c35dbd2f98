"""Clips with their frames and alignment, and the phrases that their pauses cut them into."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load_file, save

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao_recipes.alignment.hmm import Aligner, Alignment, Chain, learn_alignments, min_hmm_frames
from thailao_recipes.alignment.phrase import CARRIES_TONE, EDGE_FRAMES, STATES, Phrase
from thailao_recipes.arrays import Integers
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.audio.world import DECIBELS, Frames
from thailao_recipes.data.prepared import Clip
from thailao_recipes.progress import note
from thailao_recipes.training.skipped import Skipped
from thailao_recipes.tts.config import TtsConfig
from thailao_recipes.tts.data.features import load_frames
from thailao_recipes.tts.frontend.tone_cells import phrase_of_clip

CANNOT_ALIGN = "no voiced speech, or too short for its transcript"
_CACHE_VERSION = 1  # Raise it when the aligner changes.
_PAUSE_FRAMES = 20  # A shorter silence is the closure of a stop, or a hesitation.
_ECHO_DECIBELS = 8.0


@dataclass(frozen=True)
class Segment:
    """One phrase as somebody said it."""

    phrase: Phrase
    durations: Integers  # (phones, states), in frames; a silence uses its first state only
    frames: Frames
    start: int = 0  # its first frame's place in the recording


@dataclass(frozen=True)
class AlignedClip:
    clip: Clip
    takes: list[Segment]  # its phrases
    misfit: float

    @classmethod
    def of(cls, clip: Clip, phrase: Phrase, frames: Frames, alignment: Alignment) -> "AlignedClip":
        return cls(clip, list(cut_at_pauses(phrase, frames, alignment.durations)), alignment.misfit)

    @property
    def frames(self) -> Frames:
        return Frames.joined([segment.frames for segment in self.takes])

    @property
    def seconds(self) -> float:
        return sum(len(segment.frames) for segment in self.takes) * HOP_SECONDS


def can_align(phrase: Phrase, frames: Frames) -> bool:
    return bool(phrase.syllables and len(frames) >= min_hmm_frames(phrase) and frames.pitch.any())


def align_clips(
    clips: Sequence[Clip], config: TtsConfig, skipped: Skipped, prior: Aligner | None = None
) -> tuple[Aligner, list[AlignedClip]]:
    """The clips that can be aligned, in order, and the aligner that they trained. The others go to `skipped`."""
    cache = config.data.cache_directory
    all_frames = load_frames(clips, config.audio.sampling_rate, cache, config.audio.jobs)
    usable = []
    unusable = []
    for clip, frames in zip(clips, all_frames, strict=True):
        phrase = phrase_of_clip(clip)
        if can_align(phrase, frames):
            usable.append((clip, phrase, frames))
        else:
            unusable.append(clip)
    skipped.add(unusable, CANNOT_ALIGN)
    if not usable:
        raise ThaiLaoError("No clip has voiced speech that is long enough for its transcript.")
    kept, phrases, kept_frames = zip(*usable, strict=True)
    aligner, alignments = _alignments(kept_frames, phrases, [clip.speaker for clip in kept], prior, cache)
    return aligner, list(map(AlignedClip.of, kept, phrases, kept_frames, alignments))


def cut_at_pauses(phrase: Phrase, frames: Frames, chain_durations: Integers) -> Iterator[Segment]:
    optional = Chain.of(phrase).optional
    gaps = chain_durations[optional]  # (syllables + 1,): the silence before each, and after the last
    durations = chain_durations[~optional].reshape(-1, STATES)  # (phones, states)
    first_phones = np.searchsorted(phrase.phones.owners[1:-1], np.arange(len(gaps)))
    is_cut = gaps >= _PAUSE_FRAMES
    is_cut[[0, -1]] = True
    durations[first_phones[~is_cut], 0] += gaps[~is_cut]
    frame = 0
    for start, end in pairwise(np.flatnonzero(is_cut).tolist()):
        frame += gaps[start]
        part = phrase.part(start, end)
        spoken = durations[first_phones[start] : first_phones[end]]
        if CARRIES_TONE[part.phones.ids[-2]]:
            stop = frame + spoken.sum()
            last_phone = frames[stop - spoken[-1].sum() : stop]
            echo = min(_echo_frames(last_phone), spoken[-1, -1] - 1)
            spoken[-1, -1] -= echo
            gaps[end] += echo
        before = min(gaps[start], EDGE_FRAMES)
        after = min(gaps[end], EDGE_FRAMES)
        with_edges = np.vstack([[before, 0, 0], spoken, [after, 0, 0]])
        yield Segment(part, with_edges, frames[frame - before : frame + spoken.sum() + after], int(frame - before))
        frame += spoken.sum()


def _echo_frames(phone: Frames) -> int:
    """The quiet, unvoiced frames that end a phone. Left in it, they would blur the timing of its tone."""
    decibels = phone.cepstra[:, 0] * DECIBELS
    is_speech = (phone.pitch > 0) | (decibels > decibels.max() - _ECHO_DECIBELS)
    return int(np.argmax(is_speech[::-1]))


def _alignments(
    frames: Sequence[Frames], phrases: Sequence[Phrase], speakers: list[str], prior: Aligner | None, cache: Path
) -> tuple[Aligner, list[Alignment]]:
    digest = hashlib.sha256(repr(speakers).encode() + (prior.means.tobytes() if prior else b""))
    for rows, phrase in zip(frames, phrases, strict=True):
        digest.update(rows.cepstra.tobytes() + phrase.phones.ids.tobytes() + phrase.phones.owners.tobytes())
    path = cache / f"alignments-{_CACHE_VERSION}" / f"{digest.hexdigest()[:32]}.safetensors"
    try:
        stored = load_file(path)
        durations = np.split(stored["durations"], stored["ends"][:-1])
        alignments = list(map(Alignment, durations, stored["misfits"].tolist()))
        return Aligner(stored["means"], stored["variances"]), alignments
    except (OSError, SafetensorError, KeyError):
        note(f"Aligning {len(frames)} clips.")
    aligner, alignments = learn_alignments(frames, phrases, speakers, prior)
    arrays = {
        "durations": np.concatenate([alignment.durations for alignment in alignments]),
        "ends": np.cumsum([len(alignment.durations) for alignment in alignments]),
        "misfits": np.array([alignment.misfit for alignment in alignments]),
    }
    with atomic_write(path, overwrite=True) as temporary:
        temporary.write_bytes(save(arrays | vars(aligner)))
    return aligner, alignments
