from math import exp, log

import numpy as np
import pytest
import torch

from scripts.pronunciation_sets import Item
from scripts.thai_fitting import calibration, crf
from scripts.thai_fitting.lattices import Example, lattice_of
from thailao.thai import ranker
from thailao.thai.lattice import edges_of
from thailao.thai.speller import rank


def problem_of(readings):
    traits = {}
    lattices = [lattice_of(Example(word, [reading], "", "wiktionary"), traits) for word, reading in readings.items()]
    return crf.Problem(lattices, list(traits), lambda word: ranker.Evidence(word, {}).contexts)


def test_each_model_learns_only_its_own_words():
    problem = problem_of({"ซีตา": "sii1daa4", "ม้า": "maa3"})
    fitted = crf.fit(problem, np.array([[True, False], [True, True]]))
    with_word, without = (rank("ซีตา", "", problem.weights_of(values)).reading for values in fitted.T)
    assert with_word == "sii1daa4" != without


def test_the_fitted_likelihood_is_the_rankers():
    (batch,) = problem_of({"ตลาด": "da5laat5"}).batches
    edges = edges_of("ตลาด")
    scores = np.random.default_rng(0).normal(size=len(edges))
    right = sum(exp(scores[list(path)].sum()) for path in ranker.paths_reading(edges, "da5laat5"))
    every = ranker.forward(edges, np.exp(scores), 4)[-1]
    assert crf.log_likelihoods(batch, torch.tensor(scores)[:, None]).item() == pytest.approx(log(right / every))


def test_confidence_is_fitted_to_how_often_words_are_right():
    item = Item("", [])
    outcomes = [calibration.Outcome(item, [{"loan": 1.0}], number < 60) for number in range(100)]
    outcomes += [calibration.Outcome(item, [{"native": 1.0}], number < 980) for number in range(1000)]
    fitted = calibration.fit_confidence(outcomes)
    assert calibration.confidence_of(outcomes[0], fitted) == pytest.approx(0.6, abs=0.015)
    assert calibration.confidence_of(outcomes[-1], fitted) == pytest.approx(0.98, abs=0.015)
