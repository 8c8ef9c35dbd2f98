"""Fit the Thai ranker's weights, and the confidence of Thai readings. Compile the lexicon again afterwards.

    python -m scripts.fit_thai_ranker DATA/pronunciation/thai_words.tsv

It learns from the table, from our own tables and from Volubilis, but no reading of a word in the table's test part,
from any source. The table's other words fall into eight folds. Beside the shipped ranker, eight more are fitted that
each lack one fold. Their readings of it give the confidence its data, and the scores by which to choose settings.
"""

import argparse
import gc
import re
from pathlib import Path
from statistics import fmean

import numpy as np

from scripts.pronunciation_sets import FOLDS, Item, read_items
from scripts.thai_fitting import calibration, crf, examples
from scripts.thai_fitting.lattices import Example, lattice_of
from scripts.thai_fitting.origins import fit_origins
from thailao.lexicon.thai_entries import thai_vocabulary
from thailao.thai import confidence, origin, ranker, volubilis
from thailao.thai.weights import WEIGHTS_FILE, Weights, save_weights

NO_FOLD = -1


def training_examples(items: list[Item], hints: dict[str, str], origins: dict[str, float]) -> list[tuple[Example, int]]:
    """Each example with the fold whose ranker must not see it."""
    folds = {item.text: item.fold for item in items}
    learned = list(examples.wiktionary_examples((item for item in items if item.part != "test"), hints))
    listed = [*learned, *examples.own_examples(hints), *examples.volubilis_examples(hints, origins)]
    found = [(example, folds.get(example.word, NO_FOLD)) for example in listed]
    for fold in range(FOLDS):
        words = [example for example in learned if folds[example.word] == fold and re.fullmatch("[ก-์]+", example.word)]
        found += [(example, fold) for example in examples.phrase_examples(words, origins) if example.word not in folds]
    return [(example, fold) for example, fold in found if fold < FOLDS]


def fit_rankers(items: list[Item], hints: dict[str, str]) -> list[Weights]:
    """One for each fold, and last the one that learns from all."""
    origins = {origin.TRAIT: fit_origins(hints)}
    traits: dict[str, int] = {}
    lattices = []
    learns_from = []
    for example, fold in training_examples(items, hints, origins[origin.TRAIT]):
        if lattice := lattice_of(example, traits):
            lattices.append(lattice)
            learns_from.append([fold != model for model in range(FOLDS + 1)])
    problem = crf.Problem(lattices, list(traits), lambda word: ranker.Evidence(word, origins).contexts)
    fitted = crf.fit(problem, np.array(learns_from))
    return [{**problem.weights_of(values), **origins} for values in fitted.T]


def print_scores(outcomes: list[calibration.Outcome], fitted: dict[str, float]) -> None:
    is_sure = np.array([calibration.confidence_of(outcome, fitted) >= confidence.SURE for outcome in outcomes])
    is_right = np.array([outcome.is_right for outcome in outcomes])
    print(f"{len(outcomes):,} words, each read by a ranker that had not seen it: {fmean(is_right):.2%} right")
    print(
        f"{fmean(~is_sure):.1%} are under {confidence.SURE}, and {fmean(is_sure[~is_right]):.1%} of the wrong are not"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", type=Path, help="Wiktionary's Thai words and readings")
    parser.add_argument("--out", type=Path, default=WEIGHTS_FILE)
    arguments = parser.parse_args()
    items = read_items(arguments.words)
    vocabulary = thai_vocabulary()
    hints = {word: volubilis.reading_of(record) for word, record in vocabulary.records.items()}
    *held_out, shipped = fit_rankers(items, hints)
    outcomes: list[calibration.Outcome] = []
    for fold, weights in enumerate(held_out):
        outcomes += calibration.outcomes_of([item for item in items if item.fold == fold], vocabulary, weights)
    fitted = calibration.fit_confidence(outcomes)
    save_weights({**shipped, confidence.TRAIT: fitted}, arguments.out)
    print_scores(outcomes, fitted)


if __name__ == "__main__":
    gc.disable()
    main()
