"""Reading Thai letters by the rules and the ranker, and tracing a reading back to its letters."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby
from math import prod

from thailao.languages import Guess
from thailao.scheme.romanization import syllables_of, write_word
from thailao.scheme.syllable import Spelled, Syllable
from thailao.scheme.tones import Cell
from thailao.thai.confidence import probability, unlisted_signs
from thailao.thai.lattice import LONGEST_CHUNK, Edge, cuts_of, edges_of, paths_reading, widen
from thailao.thai.letters import ROWS
from thailao.thai.links import ENDINGS, STEMS, linking_stems
from thailao.thai.pali import has_pali_mark, spell_pali, without_pali_marks
from thailao.thai.ranker import DISAGREES, Evidence, agreements_with, best_reading, posteriors
from thailao.thai.rules import options
from thailao.thai.weights import Weights, shipped_weights

# Longer stretches are no single word. Reading them in parts keeps time linear and the potentials in range.
_LONGEST_STRETCH = 48
_HOPELESS = 0.05
# Fitting gives hints too little weight, as the ranker knows its own training words. Chosen on validation.
_AGAINST_HINT = 0.1
# A stem's link is only urged on the ranker, since its letters also turn up by chance: วร in วรรณ.
_FOR_LINK = 30.0
# Not fitted: no public table has these. Readers of Pali differ on a few tones and clusters.
_PALI_CONFIDENCE = 0.85
_STRAY_MARK = 0.5
# Loaded with the lexicon, so that no later line stalls on its first unknown word.
_WEIGHTS = shipped_weights()


def guess(letters: str, hint: str = "") -> list[Guess]:
    """Read letters that no lexicon lists. Each confidence is the chance that the reading is right."""
    if has_pali_mark(letters):
        return [_guess_marked(letters)]
    if len(letters) <= _LONGEST_STRETCH and (whole := rank(letters, hint)).reading:
        return [_calibrated(whole)]
    return [_calibrated(rank(part)) if readable else Guess(part, "", 0.0) for part, readable in _parts(letters)]


def align(letters: str, syllables: tuple[Syllable, ...]) -> tuple[Spelled, ...]:
    pali = spell_pali(letters)
    if pali and tuple(spelled.syllable for spelled in pali) == syllables:
        return pali
    edges = edges_of(letters) if len(letters) <= _LONGEST_STRETCH else []
    paths = paths_reading(edges, write_word(syllables))
    if not paths:
        return ()
    potentials = Evidence(letters, _WEIGHTS).potentials(edges)
    # Where a regular path gives the reading, it is the better account of it.
    best = max(
        paths,
        key=lambda path: (-sum(edges[at].option.cell is None for at in path), prod(potentials[at] for at in path)),
    )
    spelled = []
    for start, _, stop, option in (edges[at] for at in best):
        *leader, main = syllables_of(option.reading, "th")
        chunk, initial = letters[start:stop], option.initial
        if leader:
            spelled.append(Spelled(leader[0], initial[0], initial[0], Cell("DS", ROWS[initial[0]])))
            chunk, initial = chunk.replace(initial[0], "", 1), initial[1:]
        spelled.append(Spelled(main, chunk, initial, option.cell))
    return tuple(spelled)


def rank(letters: str, hint: str = "", weights: Weights = _WEIGHTS) -> Guess:
    """The best reading of one word, with its share of the ranker's probability. `hint` is another dictionary's."""
    edges = edges_of(letters, only_regular=True)
    if not edges:
        return Guess(letters, "", 0.0)
    evidence = Evidence(letters, weights)
    linked = _linked_edges(letters)

    def potentials() -> list[float]:
        agreements = agreements_with(edges, hint)
        scored = evidence.potentials(edges, agreements)
        for index, agreement in enumerate(agreements):
            scored[index] *= _AGAINST_HINT if agreement == DISAGREES else 1.0
        if linked and not agreements:
            for index, edge in enumerate(edges):
                scored[index] *= linked.get((edge.start, edge.end, edge.option.reading), 1.0)
        return scored

    # Most ways to cut a word are hopeless. Only the others are worth trying with every tone and length.
    edges = widen(letters, _promising(edges, posteriors(edges, potentials(), len(letters))))
    return Guess(letters, *best_reading(edges, potentials(), len(letters)))


def _calibrated(ranked: Guess) -> Guess:
    if not ranked.reading:
        return ranked
    return ranked._replace(confidence=probability(unlisted_signs(ranked, _WEIGHTS), _WEIGHTS))


def _guess_marked(letters: str) -> Guess:
    if pali := spell_pali(letters):
        return Guess(letters, write_word(tuple(spelled.syllable for spelled in pali)), _PALI_CONFIDENCE)
    ranked = rank(without_pali_marks(letters)) if len(letters) <= _LONGEST_STRETCH else Guess(letters, "", 0.0)
    return Guess(letters, ranked.reading, ranked.confidence * _STRAY_MARK)


def _linked_edges(letters: str) -> dict[tuple[int, int, str], float]:
    """A factor for each (start, end, reading) that reads a stem with its linking syllable, or the ending after one."""
    factors = {}
    for offset, stem in linking_stems(letters):
        members = [(offset, stem, STEMS[stem].reading)]
        rest = letters[offset + len(stem) :]
        if rest in ENDINGS:
            members.append((offset + len(stem), rest, ENDINGS[rest].reading))
        for member_start, member, member_reading in members:
            for start, end, reading in _edges_reading(member, member_reading):
                factors[member_start + start, member_start + end, reading] = _FOR_LINK
    return factors


@cache
def _edges_reading(letters: str, reading: str) -> list[tuple[int, int, str]]:
    edges = edges_of(letters)
    path = min(paths_reading(edges, reading), key=len, default=())
    return [(edges[index].start, edges[index].end, edges[index].option.reading) for index in path]


def _promising(edges: list[Edge], shares: list[float]) -> Iterator[Edge]:
    """The likely edges, and one whole path in case those leave a gap."""
    position = 0
    for start, group in groupby(zip(edges, shares, strict=True), lambda pair: pair[0].start):
        leaving = list(group)
        yield from (edge for edge, share in leaving if share > _HOPELESS)
        if start == position:
            likeliest = max(leaving, key=lambda pair: pair[1])[0]
            position = likeliest.end
            yield likeliest


def _parts(letters: str) -> Iterator[tuple[str, bool]]:
    """Split letters into readable and unreadable parts, leaving as few unread as possible."""
    cuts = cuts_of(letters)
    # For each cut: (unread letters, chunks) of the best way there, the cut before, and whether that step is readable.
    best = [((0, 0), 0, True)]
    for index, stop in enumerate(cuts[1:], 1):
        unread, chunks = best[-1][0]
        ways = [((unread + stop - cuts[index - 1], chunks), index - 1, False)]
        for before in range(max(0, index - LONGEST_CHUNK), index):
            chunk = letters[cuts[before] : stop]
            if len(chunk) <= LONGEST_CHUNK and options(chunk, True):
                ways.append(((best[before][0][0], best[before][0][1] + 1), before, True))
        best.append(min(ways))
    steps = []
    index = len(cuts) - 1
    while index:
        _, before, readable = best[index]
        steps.append((letters[cuts[before] : cuts[index]], readable))
        index = before
    for readable, group in groupby(reversed(steps), key=lambda step: step[1]):
        part = ""
        for chunk, _ in group:
            if readable and len(part + chunk) > _LONGEST_STRETCH:
                yield part, True
                part = ""
            part += chunk
        yield part, readable
