"""What the model is given and is taught for each clip: held in memory, or made as the clip is drawn."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thailao.tokens.vocabulary import ToneTarget
from thailao_recipes.alignment.hmm import Aligner, Alignment, SpeakerAligner
from thailao_recipes.alignment.phrase import Phrase
from thailao_recipes.arrays import Floats
from thailao_recipes.audio.io import AudioError
from thailao_recipes.audio.pitch import semitones
from thailao_recipes.audio.world import Frames
from thailao_recipes.data.clip_table import ClipPointer, ClipTable
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.cache import Cache, CacheEntry
from thailao_recipes.training.loader import map_clips
from thailao_recipes.training.skipped import LeftOut
from thailao_recipes.tts.config import TtsConfig
from thailao_recipes.tts.data.features import FrameStore
from thailao_recipes.tts.data.segments import CANNOT_ALIGN, AlignedClip, Segment, can_align
from thailao_recipes.tts.data.speaker_clustering import VoiceProfile
from thailao_recipes.tts.data.speaker_selection import MISFIT, SpeakerClip, SpeakerSelection, misfit_limit
from thailao_recipes.tts.data.speakers import Speaker, Speakers
from thailao_recipes.tts.frontend.inputs import Arrays, frame_inputs, text_inputs
from thailao_recipes.tts.frontend.tone_cells import phrase_of_clip
from thailao_recipes.tts.models.acoustic import FULL_DETAIL

PhraseExamples = list[Arrays]  # for each phrase of a clip

_CACHE = "aligned-1"  # The number changes whenever the same aligner would give other durations.
_MAX_SEMITONES = 12.0  # Further from the voice's median, a frame is creak or a tracking error.


def make_example(part: SpeakerClip, speakers: Speakers, tones: ToneTarget) -> PhraseExamples:
    example = []
    for segment in part.recording.takes:
        arrays = text_inputs(segment.phrase, tones) | frame_inputs(segment.phrase, segment.durations)
        arrays |= _targets(segment, speakers.members[part.voice])
        example.append(arrays | {"voices": np.array(part.voice), "detail": np.array(FULL_DETAIL)})
    return example


@dataclass(frozen=True)
class HeldExamples:
    examples: Sequence[PhraseExamples]

    def __call__(self, pointer: ClipPointer) -> PhraseExamples:
        return self.examples[pointer.number]


class StreamedExamples:
    """Does to any clip what was done to the sample, with what was fitted on the sample."""

    def __init__(
        self,
        config: TtsConfig,
        store: FrameStore,
        shared: Aligner,
        sample: Sequence[AlignedClip],
        selection: SpeakerSelection,
        unseen: Sequence[Clip],
    ) -> None:
        """`sample` is as it was aligned, before `selection` evened out its sessions. `unseen` are other clips."""
        self._tones = config.tones
        self._store = store
        self._speakers = selection.speakers
        as_aligned = {id(recording.clip): recording for recording in sample}
        by_voice = defaultdict(list)
        by_source = defaultdict(list)
        for recording, voice in selection.train:
            by_voice[voice].append(as_aligned[id(recording.clip)])
            by_source[recording.clip.speaker].append(recording.clip)
        self._profiles = {voice: VoiceProfile.of(recordings) for voice, recordings in by_voice.items()}
        self._aligners = {}
        digest = hashlib.sha256()
        for source, clips in by_source.items():
            phrases = [Phrase.of(clip.syllables) for clip in clips]
            fitted = SpeakerAligner.fit(shared, [store.frames(clip) for clip in clips], phrases)
            self._aligners[source] = fitted
            digest.update(source.encode() + fitted.mean.tobytes() + fitted.aligner.means.tobytes())
        self._alignments = Cache(config.data.cache_directory / _CACHE / digest.hexdigest()[:20])
        # The aligner fits the sample more closely than other clips, so the sample alone would set the limits too low.
        unseen_misfits = defaultdict(list)
        for clip in unseen:
            if not isinstance(found := self._aligned(clip), LeftOut):
                unseen_misfits[clip.speaker].append(found[-1].misfit)
        self._misfit_limits = {}
        for voice, recordings in by_voice.items():
            own = [recording.misfit for recording in recordings]
            others = unseen_misfits[recordings[0].clip.speaker] or own
            self._misfit_limits[voice] = max(misfit_limit(own), misfit_limit(others))

    def __call__(self, pointer: ClipPointer) -> PhraseExamples | LeftOut:
        clip = pointer.read()
        found = self._aligned(clip)
        if isinstance(found, LeftOut):
            return found
        recording = AlignedClip.of(clip, *found)
        if not recording.frames.pitch.any():
            return LeftOut(clip.id, clip.lang, CANNOT_ALIGN)
        speaker = self._speakers.voice_of(recording)
        assert speaker is not None  # Only the voices' own speakers are drawn.
        voice = self._speakers.index(speaker.name)
        if recording.misfit > self._misfit_limits[voice]:
            return LeftOut(clip.id, clip.lang, MISFIT)
        normalized = self._profiles[voice].normalized(recording)
        return make_example(SpeakerClip(normalized, voice), self._speakers, self._tones)

    def fill(self, clips: ClipTable) -> None:
        """Cache the frames and alignments of all. That changes no example. All processes must call it."""
        self._store.fill(clips)

        def compute(numbers: Iterator[int]) -> Iterable[tuple[str, CacheEntry]]:
            return filter(None, map_clips(self._alignment_entry, clips, numbers, self._store.workers_for(clips)))

        self._alignments.fill(clips, compute, "aligning", key_of=lambda number: _alignment_key(clips[number]))

    def _aligned(self, clip: Clip) -> tuple[Phrase, Frames, Alignment] | LeftOut:
        try:
            frames = self._store.frames(clip)
        except AudioError as error:
            return LeftOut(clip.id, clip.lang, error.reason)
        phrase = phrase_of_clip(clip)
        if not can_align(phrase, frames):
            return LeftOut(clip.id, clip.lang, CANNOT_ALIGN)
        if entry := self._alignments.get(_alignment_key(clip)):
            return phrase, frames, Alignment(entry["durations"], entry["misfit"].item())
        return phrase, frames, self._aligners[clip.speaker].align(frames, phrase)

    def _alignment_entry(self, pointer: ClipPointer) -> tuple[str, CacheEntry] | None:
        clip = pointer.read()
        found = self._aligned(clip)
        if isinstance(found, LeftOut):
            return None  # It is reported when it is drawn.
        _, _, alignment = found
        return _alignment_key(clip), {"durations": alignment.durations, "misfit": np.array([alignment.misfit])}


def _alignment_key(clip: Clip) -> str:
    return hashlib.sha256(repr((clip.audio_key(), clip.lang, clip.speaker, clip.romanized)).encode()).hexdigest()[:20]


def pitch_targets(frames: Frames, speaker: Speaker) -> tuple[Floats, NDArray[np.bool_]]:
    """An unbroken contour in semitones from the speaker's median, and where it was tracked: (frames,) each."""
    pitch = semitones(np.maximum(frames.pitch, 1.0), speaker.pitch)
    voiced = np.abs(pitch) < _MAX_SEMITONES
    known = np.flatnonzero(voiced)
    contour = np.interp(np.arange(len(pitch)), known, pitch[known]) if len(known) else np.zeros(len(pitch))
    return contour.astype(np.float32), voiced


def _targets(segment: Segment, speaker: Speaker) -> Arrays:
    frames = segment.frames
    pitch, voiced = pitch_targets(frames, speaker)
    return {
        "durations": segment.durations.astype(np.float32),  # (phones, states)
        "pitch": pitch,  # (frames,), in semitones from the voice's median
        "voiced": voiced,  # (frames,)
        "cepstra": (frames.cepstra - np.array(speaker.cepstra)).astype(np.float16),  # (frames, cepstra)
        "aperiodicity": frames.aperiodicity,  # (frames, bands)
    }
