"""A clip with its labels, if CTC can learn from it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from thailao.errors import RomanizationError
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.asr.data.feature_store import FeatureReader, FeatureStore, SpeakerMedians, speaker_medians
from thailao_recipes.asr.data.features import TrimmedClip
from thailao_recipes.asr.data.targets import Targets
from thailao_recipes.asr.decoding.timing import min_ctc_frames
from thailao_recipes.audio.io import AudioError, Samples
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.skipped import LeftOut


class Example(NamedTuple):
    utterance: TrimmedClip
    labels: list[int]


class Survey(NamedTuple):
    """What the audio of some clips says, before the first step."""

    usable: Integers  # the numbers of those clips that can be used
    seconds: Floats  # of each usable clip, once trimmed
    medians: SpeakerMedians
    left_out: list[LeftOut]


def make_example(
    clip: Clip, reader: FeatureReader, targets: Targets, samples: Samples | None = None
) -> Example | LeftOut:
    try:
        example = Example(reader.trimmed(clip, samples), targets.encode(clip))
    except AudioError as error:
        return LeftOut(clip.id, clip.lang, error.reason)
    except RomanizationError:
        return LeftOut(clip.id, clip.lang, "labels outside the scheme")
    length = example.utterance.end - example.utterance.start
    frames = reader.input_spec.frames_of_audio(length)
    if not example.labels:
        return LeftOut(clip.id, clip.lang, "no labels")
    if not length:
        return LeftOut(clip.id, clip.lang, "silent")
    if frames < min_ctc_frames(example.labels):
        return LeftOut(clip.id, clip.lang, "too short for its labels")
    if frames > (reader.input_spec.max_frames or frames):
        return LeftOut(clip.id, clip.lang, "longer than the encoder takes")
    return example


def survey(clips: ClipTable, store: FeatureStore, targets: Targets) -> Survey:
    """It keeps no clip, so there can be any number."""
    store.track(clips)
    seconds = np.zeros(len(clips))
    left_out = []

    def usable_utterances() -> Iterator[TrimmedClip]:
        for number, clip in enumerate(clips):
            example = make_example(clip, store.reader, targets)
            if isinstance(example, LeftOut):
                left_out.append(example)
            else:
                seconds[number] = example.utterance.seconds
                yield example.utterance

    medians = speaker_medians(usable_utterances())
    usable = np.flatnonzero(seconds)
    return Survey(usable, seconds[usable], medians, left_out)
