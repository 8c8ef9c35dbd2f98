"""Training words as arrays: each one's lattice, its right paths, and the (trait, setting) rows that score it."""

from typing import Literal, NamedTuple

import numpy as np

from thailao.thai import ranker
from thailao.thai.lattice import edges_of, paths_reading

Source = Literal["wiktionary", "own", "own compound", "phrase", "volubilis"]
# An edge's rows: its traits, then those that weigh its agreement with a hint, then its source's habit.
TRAIT_SLOTS = 8
HINT_SLOTS = 4
SLOTS = TRAIT_SLOTS + HINT_SLOTS + 1
HABIT = "habit "
NO_ROW = -1


class Example(NamedTuple):
    word: str
    readings: list[str]
    hint: str
    source: Source


class Lattice(NamedTuple):
    example: Example
    # A row's setting is a chunk's (start, stop), or an agreement with the hint.
    settings: list[tuple[int, int] | str]
    rows: np.ndarray  # (rows, 2): trait number, index into `settings`
    edge_rows: np.ndarray  # (edges, SLOTS), padded with NO_ROW
    edge_nodes: np.ndarray  # (edges, 2): the nodes that it leaves and reaches, numbered from 0
    right_paths: list[tuple[int, ...]]


def lattice_of(example: Example, trait_numbers: dict[str, int]) -> Lattice | None:
    """None if the rules cannot give any accepted reading. New traits are added to `trait_numbers`."""
    edges = edges_of(example.word)
    view = ranker.blurred if example.source == "volubilis" else str
    right_paths = [path for reading in example.readings for path in paths_reading(edges, view(reading), view)]
    if not right_paths:
        return None
    agreements = ranker.agreements_with(edges, example.hint)
    settings: dict[tuple[int, int] | str, int] = {}
    rows: dict[tuple[str, int], int] = {}
    edge_rows = []
    for index, edge in enumerate(edges):
        chunk = settings.setdefault((edge.start, edge.stop), len(settings))
        slots = [rows.setdefault((trait, chunk), len(rows)) for trait in edge.option.traits]
        slots += [NO_ROW] * (TRAIT_SLOTS - len(slots))
        if agreements:
            agreement = settings.setdefault(agreements[index], len(settings))
            slots += [rows.setdefault((trait, agreement), len(rows)) for trait in ranker.hinted_traits(edge)]
        slots += [NO_ROW] * (SLOTS - len(slots))
        if example.source != "wiktionary":
            # Volubilis seldom departs from the tone box, and our table is mostly exceptions.
            # Weights for each source absorb its bias, and are not kept.
            slots[-1] = rows.setdefault((f"{HABIT}{example.source} {edge.option.traits[-1]}", chunk), len(rows))
        edge_rows.append(slots)
    numbered = [(trait_numbers.setdefault(trait, len(trait_numbers)), setting) for trait, setting in rows]
    positions = np.array([(edge.start, edge.end) for edge in edges])
    edge_nodes = np.unique(positions, return_inverse=True)[1].reshape(positions.shape)
    return Lattice(
        example, list(settings), np.array(numbered, np.int32), np.array(edge_rows, np.int32), edge_nodes, right_paths
    )
