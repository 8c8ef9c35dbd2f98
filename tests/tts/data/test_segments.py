import numpy as np

from thailao.scheme import parse
from thailao.tokens.vocabulary import TOKENS
from thailao_recipes.alignment.hmm import Chain
from thailao_recipes.alignment.phrase import EDGE_FRAMES, Phrase, has_role
from thailao_recipes.audio.world import Frames
from thailao_recipes.training.config import load_config
from thailao_recipes.training.corpus import read_clips
from thailao_recipes.training.skipped import Skipped
from thailao_recipes.tts.data.segments import align_clips, cut_at_pauses


def test_long_silences_cut_a_clip_and_short_ones_join_the_next_onset():
    phrase = Phrase.of(parse("maa1 daa1 naa1", "th"))
    optional = Chain.of(phrase).optional
    durations = np.full(len(optional), 2)
    durations[optional] = [10, 5, 40, 0]
    numbers = np.arange(durations.sum())
    first, second = cut_at_pauses(phrase, Frames(numbers, numbers[:, None], numbers), durations)
    assert [len(take.phrase.syllables) for take in (first, second)] == [2, 1]
    assert [take.phrase.is_last for take in (first, second)] == [False, True]
    assert first.durations[3].tolist() == [7, 2, 2]
    assert first.frames.pitch.tolist() == list(range(10 - EDGE_FRAMES, 39 + EDGE_FRAMES))
    assert second.frames.pitch.tolist() == list(range(79 - EDGE_FRAMES, 91))


def test_the_aligner_learns_durations_that_an_even_split_would_miss(datasets, settings):
    """The synthetic voice gives an onset 70 ms and a long vowel 240."""
    _, recordings = align_clips(read_clips(datasets["lo"], "train"), load_config("tts/tiny", settings), Skipped())
    takes = [take for recording in recordings for take in recording.takes]
    ids = np.concatenate([take.phrase.phones.ids for take in takes])
    frames = np.concatenate([take.durations.sum(axis=1) for take in takes])
    names = np.array([TOKENS[each].name for each in ids])
    assert np.median(frames[has_role(ids, "onset")]) <= 12
    assert 19 <= np.median(frames[names == "aa"]) <= 30
    assert all(take.durations.sum() == len(take.frames) for take in takes)
