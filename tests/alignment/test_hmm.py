from itertools import product

import numpy as np
import pytest

from thailao.scheme import parse
from thailao.tokens.vocabulary import TOKENS
from thailao_recipes.alignment.phrase import Phrase, syllable_spans, tone_spans
from thailao_recipes.alignment.viterbi import best_durations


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
