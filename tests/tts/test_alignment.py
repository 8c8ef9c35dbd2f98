from itertools import product

import numpy as np
import pytest

from thailao.scheme import parse
from thailao.tokens.vocabulary import TOKENS
from thailao_recipes.training.config import load_config
from thailao_recipes.training.corpus import read_clips
from thailao_recipes.training.skipped import Skipped
from thailao_recipes.tts.aligner import Chain
from thailao_recipes.tts.phrase import EDGE_FRAMES, Phrase, has_role, syllable_spans, tone_spans
from thailao_recipes.tts.recordings import align_clips, cut_at_pauses
from thailao_recipes.tts.viterbi import best_durations
from thailao_recipes.tts.world import Frames


def path_score(scores, optional, durations, cost):
    states = np.arange(len(optional)).repeat(durations)
    entered = optional[1:] & (np.array(durations[1:]) > 0)
    return scores[np.arange(len(scores)), states].sum() - cost * entered.sum()


def test_viterbi_finds_what_trying_every_path_finds():
    rng = np.random.default_rng(0)
    chains = [np.array(marks, bool) for marks in ([1, 0, 1, 0, 1], [1, 0, 0, 1], [1, 0, 1], [0, 0, 0])] * 5
    scores = [rng.normal(size=(rng.integers(3, 7), len(chain))) for chain in chains]
    for score, optional, found in zip(scores, chains, best_durations(scores, chains, 0.5), strict=True):
        every = product(*(range(0 if skippable else 1, len(score) + 1) for skippable in optional))
        best = max(path_score(score, optional, each, 0.5) for each in every if sum(each) == len(score))
        assert path_score(score, optional, found, 0.5) == pytest.approx(best, abs=1e-4)


def test_a_phrase_has_its_phones_with_clusters_in_parts():
    phones = Phrase.of(parse("kwaam1 aa5", "th")).phones
    assert [TOKENS[each].name for each in phones.ids[1:-1]] == ["k", "w", "aa", "-m", "gh", "aa"]
    assert phones.owners.tolist() == [0, 0, 0, 0, 0, 1, 1, 1]


def test_a_tone_lies_on_the_vowel_and_a_sonorous_coda():
    phrase = Phrase.of(parse("kan1kat5", "th"))
    durations = np.ones((8, 3), int)
    assert syllable_spans(phrase, durations).tolist() == [[3, 12], [12, 21]]
    assert tone_spans(phrase, durations).tolist() == [[6, 12], [15, 18]]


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
