"""All readings of a word, as a graph whose nodes are positions between letters."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from thailao.thai.letters import FOLLOWERS, LEADING_VOWELS
from thailao.thai.rules import Option, options

LONGEST_CHUNK = 11
# As far as any chunk can reach: an onset, one vowel, and finals, said or silent. The rules need not see longer ones.
_REACH = re.compile("[เ-ไ]?[ก-ฮ]{1,3}[ัิ-ู็]?[่-๋]?[าำๅ]?(?:(?:[ก-ฮิุะ]{0,7}์)+[ก-ฮ]{0,3}|[ก-ฮ]{0,5})[ิุะ]?")


class Edge(NamedTuple):
    start: int
    end: int  # where the next chunk starts
    stop: int  # where this chunk's letters stop: one past `end` if it shares its final
    option: Option


def cuts_of(word: str) -> list[int]:
    """The positions at which a syllable can start or stop."""
    inner = [at for at in range(1, len(word)) if word[at] not in FOLLOWERS and word[at - 1] not in LEADING_VOWELS]
    return [0, *inner, len(word)]


def edges_of(word: str, only_regular: bool = False) -> list[Edge]:
    """The edges that lie on some path through the whole word, by start. Empty if there is no path."""
    cuts = cuts_of(word)
    finishing = {len(word)}
    edges = []
    for index in range(len(cuts) - 2, -1, -1):
        start = cuts[index]
        reach = _REACH.match(word, start)
        # A shared final may carry the next syllable's vowel, as in ประวัติศาสตร์, so it need not stop at a cut.
        for stop in range(start + 1, min(reach.end(), start + LONGEST_CHUNK) + 1) if reach else ():
            may_stop = stop in finishing
            may_share = stop - 1 in finishing
            if may_stop or may_share:
                for option in options(word[start:stop], only_regular):
                    if may_share if option.shares_final else may_stop:
                        edges.append(Edge(start, stop - option.shares_final, stop, option))
        if edges and edges[-1].start == start:
            finishing.add(start)
    reached = {0}
    kept = []
    for edge in reversed(edges):
        if edge.start in reached:
            reached.add(edge.end)
            kept.append(edge)
    return kept


def widen(word: str, edges: Iterable[Edge]) -> list[Edge]:
    """Every option for the same chunks, by start."""
    return [
        Edge(start, end, stop, option)
        for start, end, stop in sorted({edge[:3] for edge in edges})
        for option in options(word[start:stop], False)
        if stop - option.shares_final == end
    ]


def paths_reading(
    edges: Sequence[Edge], reading: str, view: Callable[[str], str] = str, limit: int = 32
) -> list[tuple[int, ...]]:
    """The paths, as indexes into `edges`, that give this reading once each edge's has passed through `view`."""
    arrived: dict[int, list[tuple[int, tuple[int, ...]]]] = {0: [(0, ())]}
    for index, (start, end, _, option) in enumerate(edges):
        if start in arrived:
            part = view(option.reading)
            for offset, path in arrived[start][:limit]:
                if reading.startswith(part, offset):
                    arrived.setdefault(end, []).append((offset + len(part), (*path, index)))
    last = max((edge.end for edge in edges), default=-1)
    return [path for offset, path in arrived.get(last, ()) if offset == len(reading)]
