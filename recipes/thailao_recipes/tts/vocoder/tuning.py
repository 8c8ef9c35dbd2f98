"""An acoustic model's own frames for recordings, with their durations and pitch, so that the two line up."""

import hashlib
from collections.abc import Iterator

import numpy as np

from thailao.errors import ThaiLaoError
from thailao_recipes.audio.world import Frames
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.progress import progress
from thailao_recipes.training.cache import Cache, CacheEntry
from thailao_recipes.training.checkpoints import WEIGHTS
from thailao_recipes.training.corpus import fingerprint, random_part
from thailao_recipes.training.distributed import note_once, processes
from thailao_recipes.training.skipped import Skipped
from thailao_recipes.tts.data.features import FrameStore
from thailao_recipes.tts.data.segments import AlignedClip, align_clips
from thailao_recipes.tts.recipe import load_aligner
from thailao_recipes.tts.synthesizer import Synthesizer
from thailao_recipes.tts.vocoder.config import VocoderConfig
from thailao_recipes.tts.vocoder.interface import WORLD

_CACHE = "imitated-1"  # The number changes whenever the same voice would give other frames.


def open_voice(voice: str, config: VocoderConfig) -> Synthesizer:
    # Its own vocoder may be the one that is still to be trained.
    changes = {"decoding.vocoder": WORLD, "data.cache": config.data.cache, "audio.jobs": config.audio.jobs}
    synthesizer = Synthesizer(voice, changes)
    if synthesizer.sampling_rate != config.audio.sampling_rate:
        rates = f"{synthesizer.sampling_rate} Hz and this vocoder at {config.audio.sampling_rate} Hz"
        raise ThaiLaoError(f"The voice {voice} works at {rates}: train both with one audio.sampling_rate.")
    return synthesizer


def imitable(clips: ClipTable, synthesizer: Synthesizer, minutes: float) -> ClipTable:
    """At most `minutes` of the clips by the voice's own speakers."""
    own = clips.select(clips.spoken_by(speaker.source for speaker in synthesizer.speakers.members))
    return own.select(random_part(own.durations, minutes * 60, seed=0)) if own else own


def imitations_of(clips: ClipTable, synthesizer: Synthesizer, store: FrameStore) -> Cache:
    """The frames of each clip that can be aligned, by its audio's key. All processes must call it."""
    digest = hashlib.sha256((synthesizer.directory / WEIGHTS).read_bytes())
    digest.update(f"{synthesizer.config.decoding.sharpen} {fingerprint(clips)}".encode())
    cache = Cache(synthesizer.config.data.cache_directory / _CACHE / digest.hexdigest()[:20])
    prior = load_aligner(synthesizer.directory)
    # The first process on each machine does the work, and the others find it in the cache.
    with processes().local_main_process_first():
        recordings = align_clips(clips, synthesizer.config, Skipped(), prior)[1]
        missing = [recording for recording in recordings if recording.clip.audio_key() not in cache]
        cache.add(_entries(missing, synthesizer, store))
    note_once(
        f"Tuning on the frames that {synthesizer.directory} predicts for {len(recordings)} of {len(clips)} clips."
    )
    return cache


def _entries(
    recordings: list[AlignedClip], synthesizer: Synthesizer, store: FrameStore
) -> Iterator[tuple[str, CacheEntry]]:
    for recording in progress(recordings, "predicting frames", disable=not recordings):
        frames = imitated(recording, store.frames(recording.clip), synthesizer)
        yield recording.clip.audio_key(), {name: getattr(frames, name) for name in Frames.__slots__}


def imitated(recording: AlignedClip, whole: Frames, synthesizer: Synthesizer) -> Frames:
    """`whole`, the frames of all the clip, with predicted ones in place of each phrase."""
    speaker = synthesizer.speakers.voice_of(recording)
    assert speaker is not None  # Only the voice's own speakers are imitated.
    frames = whole[np.arange(len(whole))]
    for take in recording.takes:
        predicted = synthesizer.imitate(take, speaker.name).frames
        rows = slice(take.start, take.start + len(predicted))
        # The room and the microphone are the recording's, and no fault of the model for a vocoder to correct.
        offset = (take.frames.cepstra - predicted.cepstra).mean(axis=0)
        frames.pitch[rows] = predicted.pitch
        frames.cepstra[rows] = predicted.cepstra + offset
        frames.aperiodicity[rows] = predicted.aperiodicity
    return frames
