"""Fitting the small logistic model that says how foreign a stretch of letters looks."""

import re
from collections.abc import Mapping
from itertools import chain

import numpy as np

from scripts.thai_fitting.examples import is_short_word, simple_words
from thailao.thai import origin, wordlist

_may_be_foreign = re.compile("[ก-ฮะ-ูเ-ๅ็๊-์]{2,12}").fullmatch
_STEPS = 80
_RATE = 0.5
_PENALTY = 1.5
_SMALLEST_WEIGHT = 0.05
# The scores at which an unlabelled title is taken for foreign, and a dictionary word no longer for native.
_SURELY_FOREIGN = 2.0
_MAYBE_FOREIGN = 0.0


def fit_origins(hints: Mapping[str, str]) -> dict[str, float]:
    """Listed loans are few and mostly technical, so the Wikipedia titles that look like them join them."""
    names = wordlist.names_of_people()
    loans = sorted(filter(is_short_word, wordlist.english_loans() | wordlist.countries()))
    others = sorted({*simple_words(hints), *filter(is_short_word, names)} - set(loans))
    known = {*hints, *names, *wordlist.dictionary_words()}
    titles = [title for title in wordlist.wikipedia_titles() if _may_be_foreign(title) and title not in known]
    words = [*loans, *others, *titles]
    numbers: dict[str, int] = {}
    grams = [[numbers.setdefault(gram, len(numbers)) for gram in chain(*origin.grams_of(word))] for word in words]
    owners = np.repeat(np.arange(len(words)), list(map(len, grams)))
    features = np.fromiter(chain(*grams), np.int64)
    group = np.repeat(["loan", "other", "title"], [len(loans), len(others), len(titles)])
    weights = _regress(features, owners, group == "loan", group == "other")
    for _ in range(2):
        scores = np.bincount(owners, weights[features])
        is_foreign = (group == "loan") | ((group == "title") & (scores > _SURELY_FOREIGN))
        weights = _regress(features, owners, is_foreign, (group == "other") & (scores < _MAYBE_FOREIGN))
    pairs = zip(numbers, weights.tolist(), strict=True)
    return {gram: round(weight, 2) for gram, weight in pairs if abs(weight) >= _SMALLEST_WEIGHT}


def _regress(features: np.ndarray, owners: np.ndarray, is_foreign: np.ndarray, is_native: np.ndarray) -> np.ndarray:
    """Logistic regression with no intercept, so that any part of a word can be scored. Both classes weigh the same."""
    shares = is_foreign / is_foreign.mean() + is_native / is_native.mean()
    shares *= is_foreign.sum() / shares.sum()
    weights = np.zeros(features.max() + 1)
    squares = np.ones_like(weights)
    is_used = shares[owners] > 0
    features = features[is_used]
    owners = owners[is_used]
    for _ in range(_STEPS):
        scores = np.bincount(owners, weights[features], len(shares))
        errors = shares * (is_foreign - 1 / (1 + np.exp(-scores)))
        gradient = np.bincount(features, errors[owners], len(weights)) - _PENALTY * weights
        squares += gradient**2
        weights += _RATE * gradient / np.sqrt(squares)
    return weights
