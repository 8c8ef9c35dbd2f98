"""Fit the Thai ranker's weights.

    python -m scripts.fit_thai_ranker DATA/pronunciation/thai_words.tsv

It learns from the table, from our own word table and from Volubilis, but no reading of a word in the table's
test part, from any source. To choose settings, --validate holds the validation part out too and scores on it.
"""

import argparse
import gc
import random
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import chain
from math import exp, prod, sqrt
from pathlib import Path
from typing import NamedTuple

from scripts.pronunciation_sets import Item, read_items
from thailao.thai import origin, ranker, volubilis, wordlist
from thailao.thai.lattice import Edge, edges_of, paths_reading
from thailao.thai.weights import WEIGHTS_FILE, Weights, save_weights

PASSES = 5
RATE = 0.3
# Neighbouring letters are many and rare, so they learn more slowly than a trait itself does.
LETTERS_RATE = 0.2
# Errors below this leave the weights alone, which keeps the model small.
SMALLEST_ERROR = 0.03
SMALLEST_WEIGHT = 0.06
# Hiding some specific traits makes the general ones carry their share, as they must for unseen words.
DROPOUT = 0.25
VOLUBILIS_PER_PASS = 12_000


class Example(NamedTuple):
    word: str
    readings: list[str]
    hint: str = ""
    source: str = "wiktionary"


class Learner:
    """AdaGrad on the likelihood of any accepted reading."""

    def __init__(self) -> None:
        self.weights: dict[str, dict[str, float]] = defaultdict(dict)
        self.squares: dict[str, dict[str, float]] = defaultdict(dict)
        self.totals: dict[str, dict[str, float]] = defaultdict(dict)
        self.snapshots = 0
        self.random = random.Random(0)

    def learn(self, example: Example) -> None:
        edges = edges_of(example.word)
        view = ranker.blurred if example.source == "volubilis" else str
        is_biased = example.source != "wiktionary"
        paths = [path for reading in example.readings for path in paths_reading(edges, view(reading), view)]
        if not paths:
            return
        first_trait = int(self.random.random() < DROPOUT)
        evidence = ranker.Evidence(example.word, self.weights)
        agreements = ranker.agreements_with(edges, example.hint)
        potentials = evidence.potentials(edges, agreements, first_trait)

        def habit(edge: Edge) -> tuple[str, tuple[str, ...]]:
            """Volubilis gives most loans the mid tone, and our table is mostly exceptions.

            Weights for each source absorb its bias, and are not kept.
            """
            return f"source {example.source} {edge.option.traits[-1]}", evidence.contexts(edge.start, edge.stop)[:4]

        for index, (trait, contexts) in enumerate(map(habit, edges if is_biased else ())):
            potentials[index] *= exp(sum(self.weights[trait].get(context, 0.0) for context in contexts))
        gradient: dict[tuple[str, tuple[str, ...]], float] = defaultdict(float)
        for index, error in enumerate(_errors(edges, potentials, paths, len(example.word))):
            if abs(error) > SMALLEST_ERROR / 10:
                edge = edges[index]
                contexts = evidence.contexts(edge.start, edge.stop)
                features = [(trait, contexts) for trait in edge.option.traits[first_trait:]]
                features += [(trait, (agreements[index],)) for trait in ranker.hinted_traits(edge) if agreements]
                for feature in features + [habit(edge)] * is_biased:
                    gradient[feature] += error
        for (trait, contexts), error in gradient.items():
            if abs(error) > SMALLEST_ERROR:
                self.step(trait, contexts, error * (0.5 if is_biased else 1.0))

    def learn_origins(self, loans: set[str], others: list[str]) -> None:
        """Logistic regression with no intercept, so that any part of a word can be scored."""
        for _ in range(3):
            words = [(word, 1) for word in sorted(loans)] + [
                (word, 0) for word in self.random.sample(others, 3 * len(loans))
            ]
            self.random.shuffle(words)
            for word, is_loan in words:
                score = origin.running_scores(word, self.weights[origin.TRAIT])[-1]
                error = is_loan - 1 / (1 + exp(-score))
                self.step(origin.TRAIT, chain(*origin.grams_of(word)), error)

    def step(self, trait: str, contexts: Iterable[str], error: float) -> None:
        weights, squares = self.weights[trait], self.squares[trait]
        for context in contexts:
            rate = LETTERS_RATE if context[:1] in ("<", ">", "{", "}") else RATE
            squares[context] = squares.get(context, 0.5) + error * error
            weights[context] = weights.get(context, 0.0) + rate * error / sqrt(squares[context])

    def remember(self) -> None:
        """Add the present weights to the running mean, which is steadier than any one of them."""
        self.snapshots += 1
        for trait, weights in self.weights.items():
            totals = self.totals[trait]
            for context, weight in weights.items():
                totals[context] = totals.get(context, 0.0) + weight

    def mean(self) -> dict[str, dict[str, float]]:
        smallest = SMALLEST_WEIGHT * self.snapshots
        kept = {
            trait: {context: total / self.snapshots for context, total in totals.items() if abs(total) >= smallest}
            for trait, totals in self.totals.items()
            if not trait.startswith("source ")
        }
        return {trait: weights for trait, weights in kept.items() if weights}


def _errors(edges: list[Edge], potentials: list[float], paths: list[tuple[int, ...]], length: int) -> list[float]:
    """Each edge's probability among the right paths, less its probability among all."""
    errors = [-share for share in ranker.posteriors(edges, potentials, length)]
    shares = [prod(potentials[index] for index in path) for path in paths]
    total = sum(shares)
    for path, share in zip(paths, shares, strict=True):
        for index in path:
            errors[index] += share / total
    return errors


def accuracy(examples: list[Example], weights: Weights) -> float:
    right = 0
    for word, readings, hint, _ in examples:
        if edges := edges_of(word):
            potentials = ranker.Evidence(word, weights).potentials(edges, ranker.agreements_with(edges, hint))
            right += ranker.best_reading(edges, potentials, len(word))[0] in readings
    return right / len(examples)


def simple_words(words: set[str]) -> list[str]:
    """Words that are not two listed words joined: compounds would only repeat their parts."""
    return sorted(
        word
        for word in words
        if re.fullmatch("[ก-ฮะ-ูเ-ๅ็-์]{2,14}", word)
        and not any(word[:at] in words and word[at:] in words for at in range(3, len(word) - 2))
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", type=Path, help="Wiktionary's Thai words and readings")
    parser.add_argument("--out", type=Path, default=WEIGHTS_FILE)
    parser.add_argument("--validate", action="store_true")
    arguments = parser.parse_args()
    hints = {word: volubilis.reading_of(record) for word, record in volubilis.records().items()}

    def examples(items: Iterable[Item]) -> list[Example]:
        return [Example(text, ["".join(each) for each in readings], hints.get(text, "")) for text, readings in items]

    items = read_items(arguments.words)
    unseen = ("validation", "test") if arguments.validate else ("test",)
    train = examples(item for item in items if item.part not in unseen)
    # Where a loan has readings with and without its final f or s, careful speech keeps the final.
    train = [
        each._replace(readings=[r for r in each.readings if re.search(r"[fs]\d", r)] or each.readings) for each in train
    ]
    held_out = {item.text for item in items if item.part in unseen}
    train += [
        Example(word, [reading], source="own")
        for word, reading, _, _ in wordlist.own_readings()
        if word not in held_out
    ]
    validation = examples(item for item in items if item.part == "validation")
    simple = [word for word in simple_words(set(hints)) if word not in held_out]
    others = [Example(word, [hints[word]], source="volubilis") for word in simple]
    learner = Learner()
    loans = wordlist.english_loans()
    learner.learn_origins(loans, [word for word in simple if word not in loans])
    for number in range(PASSES):
        # Every other pass hides each hint, since most words have none.
        batch = [each._replace(hint="") if (at + number) % 2 else each for at, each in enumerate(train)]
        batch += learner.random.sample(others, VOLUBILIS_PER_PASS)
        learner.random.shuffle(batch)
        for at, example in enumerate(batch):
            learner.learn(example)
            if number and at % 4000 == 0:
                learner.remember()
        print(f"pass {number + 1} of {PASSES}", flush=True)
    weights = learner.mean()
    save_weights(weights, arguments.out)
    if arguments.validate:
        unhinted = [each._replace(hint="") for each in validation]
        print(f"validation {accuracy(validation, weights):.2%}, without hints {accuracy(unhinted, weights):.2%}")


if __name__ == "__main__":
    gc.disable()
    main()
