"""Which cells a speaker says alike, and whether those are the scheme's mergers.

The scheme's five tones are the starting point. They are split or joined only on firm evidence, and they are
confirmed only where the evidence could have shown otherwise. docs/tones.md gives the reasons for each bound.
"""

from collections.abc import Iterator
from itertools import combinations
from statistics import median
from typing import NamedTuple

from thailao.scheme.inventory import Language
from thailao.scheme.tones import COLUMNS, TONE_BOX, TONES, Cell
from thailao_recipes.tones.cells import CELLS, DEAD_COLUMNS, gedney_name
from thailao_recipes.tones.regression import CellEstimates, Distance, are_short

Cells = tuple[Cell, ...]

# Distances are RMS semitones between contours.
_TOLERANCE_SHARE = 1 / 3  # of the median distance between the speaker's tones
_LEAST_TOLERANCE = 0.6
_MERGED_WITHIN = 0.6
_LEAST_CONTRAST = 1.0  # between the two most different tones; less, and the pitch does not follow the transcripts
# In standard errors.
_LIKELY = 2.0
_SURE = 3.0
_SURE_AFTER_SEARCH = 4.0  # for the best of the many ways to divide a tone's cells
_WORD_SPREADS = 1.5  # A split this many times the words' own spread holds for seven in ten of them.
FEWEST_IN_CELL = 3  # syllables
FEWEST_IN_BLOCK = 5
_FEWEST_IN_ALL = 150  # With fewer, the standard errors are themselves too uncertain.
_FEWEST_WORDS = 2  # One word may just be said irregularly.

# Cells that few dialects separate. A voice fits only if each block was heard.
_LIVE_ROWS = ((1,), (2, 3), (4,))
_DEAD_ROWS = ((1, 2, 3), (4,))
BLOCKS = tuple(
    tuple(Cell(column, row) for row in rows)
    for column in COLUMNS
    for rows in (_DEAD_ROWS if column in DEAD_COLUMNS else _LIVE_ROWS)
)


class Finding(NamedTuple):
    """A way in which a voice departs from the scheme."""

    kind: str  # "split" or "merger"
    cells: Cells
    others: Cells
    distance: Distance

    def __str__(self) -> str:
        verb = "differs from" if self.kind == "split" else "is the same as"
        return f"{gedney_name(self.cells)} {verb} {gedney_name(self.others)} ({_in_words(self.distance)})"


class SchemeFit(NamedTuple):
    fits_scheme: bool | None
    reason: str
    tones: list[Cells]  # the cells that merge; empty where `fits_scheme` is None
    findings: list[Finding]
    tolerance: float | None  # how far apart cells of one tone may be


def judge(estimates: CellEstimates, before_pause: CellEstimates, lang: Language) -> SchemeFit:
    """`before_pause` has the same cells at the end of a phrase, where tones that running speech levels still differ."""
    evidence = _Evidence(estimates, before_pause, lang)
    if (heard := sum(estimates.syllables.values())) < _FEWEST_IN_ALL:
        return SchemeFit(None, f"too few syllables: {heard} of at least {_FEWEST_IN_ALL}", [], [], evidence.tolerance)
    findings: list[Finding] = []
    whole_tones: list[Cells] = []
    fragments: list[Cells] = []
    for tone in evidence.tones:
        parts = _parts_of_tone(evidence, tone, findings)
        (whole_tones if len(parts) == 1 else fragments).extend(parts)
    if evidence.has_contrast():
        whole_tones = _merge_tones(evidence, whole_tones, findings)

    if findings:
        tones = _with_rare_cells(evidence, _rehome(evidence, whole_tones, fragments))
        return SchemeFit(False, "; ".join(map(str, findings)), tones, findings, evidence.tolerance)
    if doubt := next(_doubts(evidence), None):
        return SchemeFit(None, doubt, [], [], evidence.tolerance)
    tones = _with_rare_cells(evidence, whole_tones)
    return SchemeFit(True, "the scheme's five tones, and no others", tones, [], evidence.tolerance)


class _Evidence:
    def __init__(self, estimates: CellEstimates, before_pause: CellEstimates, lang: Language) -> None:
        self.estimates = estimates
        self._before_pause = before_pause
        measured = [cell for cell in CELLS if estimates.syllables.get(cell, 0) >= FEWEST_IN_CELL]
        by_digit = [tuple(cell for cell in measured if TONE_BOX[lang][cell] == digit) for digit in TONES[lang]]
        self.tones = [cells for cells in by_digit if cells]
        self._contrasts = [self.distance(*pair) for pair in combinations(self.tones, 2)]
        typical = median(contrast.semitones for contrast in self._contrasts) if self._contrasts else 0.0
        self.tolerance = max(_TOLERANCE_SHARE * typical, _LEAST_TOLERANCE)

    def distance(self, cells: Cells, others: Cells) -> Distance:
        return self.estimates.distance(_fullest(cells), _fullest(others))

    def has_contrast(self) -> bool:
        return any(contrast.at_least(_SURE) > _LEAST_CONTRAST for contrast in self._contrasts)

    def is_attested(self, cells: Cells) -> bool:
        syllables = sum(self.estimates.syllables[cell] for cell in cells)
        words = sum(self.estimates.words[cell] for cell in cells)
        return syllables >= FEWEST_IN_BLOCK and words >= _FEWEST_WORDS

    def differ_at_all(self, cells: Cells, others: Cells, errors: float) -> bool:
        at_pause = self._before_pause.distance(_fullest(cells), _fullest(others))
        return max(self.distance(cells, others).at_least(errors), at_pause.at_least(errors)) > 0

    def are_split(self, cells: Cells, others: Cells) -> bool:
        distance = self.distance(cells, others)
        is_large = distance.at_least(_LIKELY) > self.tolerance
        is_real = distance.at_least(_SURE_AFTER_SEARCH) > 0
        spread = max(self.estimates.word_spread(cells), self.estimates.word_spread(others))
        is_general = distance.semitones > _WORD_SPREADS * spread
        return is_large and is_real and is_general and self.is_attested(cells) and self.is_attested(others)

    def are_merged(self, cells: Cells, others: Cells) -> bool:
        is_small = self.distance(cells, others).at_most(_LIKELY) < _MERGED_WITHIN
        is_shown = self.is_attested(cells) and self.is_attested(others)
        return is_small and is_shown and not self.differ_at_all(cells, others, _SURE)


def _parts_of_tone(evidence: _Evidence, tone: Cells, findings: list[Finding]) -> list[Cells]:
    """The tones that a speaker makes of one of the scheme's. Short dead syllables go with the nearest long ones."""
    long_cells, short_cells = _by_length(tone)
    long_parts = _divide(evidence, long_cells, findings)
    short_parts = _divide(evidence, short_cells, findings)
    if not long_parts:
        return short_parts
    apart = []
    for short in short_parts:
        nearest = min(long_parts, key=lambda part: evidence.distance(short, part).semitones)
        if evidence.are_split(nearest, short):
            findings.append(Finding("split", _fullest(nearest), short, evidence.distance(nearest, short)))
            apart.append(short)
        elif nearest != _fullest(nearest):  # It has taken the other short cells, which differ from these.
            apart.append(short)
        else:
            long_parts[long_parts.index(nearest)] = nearest + short
    return long_parts + apart


def _divide(evidence: _Evidence, cells: Cells, findings: list[Finding]) -> list[Cells]:
    splits = [pair for pair in _divisions(cells) if evidence.are_split(*pair)]
    if not splits:
        return [cells] if cells else []
    one, other = max(splits, key=lambda pair: _clarity(evidence.distance(*pair)))
    findings.append(Finding("split", one, other, evidence.distance(one, other)))
    return _divide(evidence, one, findings) + _divide(evidence, other, findings)


def _merge_tones(evidence: _Evidence, tones: list[Cells], findings: list[Finding]) -> list[Cells]:
    for one, other in combinations(tones, 2):
        if evidence.are_merged(one, other):
            findings.append(Finding("merger", one, other, evidence.distance(one, other)))
            rest = [tone for tone in tones if tone not in (one, other)]
            return _merge_tones(evidence, [one + other, *rest], findings)
    return tones


def _rehome(evidence: _Evidence, whole_tones: list[Cells], fragments: list[Cells]) -> list[Cells]:
    """Each part of a split tone joins the nearest other tone within the tolerance, or is a tone of its own."""
    tones = list(whole_tones)
    for fragment in sorted(fragments, key=are_short):
        nearest = min(tones, key=lambda tone: evidence.distance(fragment, tone).semitones, default=None)
        if nearest and evidence.distance(fragment, nearest).semitones < evidence.tolerance:
            tones[tones.index(nearest)] = nearest + fragment
        else:
            tones.append(fragment)
    return tones


def _with_rare_cells(evidence: _Evidence, tones: list[Cells]) -> list[Cells]:
    """A cell heard once or twice goes with the rest of its block, unless that is split or the cell is far off."""
    tones = list(tones)
    for block in BLOCKS:
        homes = [index for index, tone in enumerate(tones) if set(tone) & set(block)]
        if len(homes) != 1:
            continue
        for cell in block:
            tone = tones[homes[0]]
            is_rare = cell in evidence.estimates.syllables and cell not in tone
            if is_rare and evidence.distance((cell,), tone).at_least(_LIKELY) <= evidence.tolerance:
                tones[homes[0]] = (*tone, cell)
    return _in_order(tones)


def _doubts(evidence: _Evidence) -> Iterator[str]:
    """Why a voice with no sure departure still cannot be said to fit."""
    counts = evidence.estimates.syllables
    measured = {cell for tone in evidence.tones for cell in tone}
    blocks = [tuple(cell for cell in block if cell in measured) for block in BLOCKS]
    thin: list[Cell] = []
    for whole_block, block in zip(BLOCKS, blocks, strict=True):
        if sum(counts[cell] for cell in block) < FEWEST_IN_BLOCK:
            thin += whole_block
    if thin:
        yield f"too few syllables in {gedney_name(thin)}"
    if not evidence.has_contrast():
        yield "the pitch hardly follows the transcripts: they may be too few or wrong, or this may be several voices"
        return

    for tone in evidence.tones:
        for part in _by_length(tone):
            for one, other in _divisions(part):
                distance = evidence.distance(one, other)
                if distance.semitones > evidence.tolerance and distance.at_least(_SURE) > 0:
                    yield f"{gedney_name(one)} may differ from {gedney_name(other)} ({_in_words(distance)})"
        for block in blocks:
            rest = tuple(cell for cell in tone if cell not in block)
            if rest and rest != tone and _may_stray(evidence, block, rest):
                distance = evidence.distance(block, rest)
                yield f"{gedney_name(block)} may differ from {gedney_name(_fullest(rest))} ({_in_words(distance)})"

    for one, other in combinations(evidence.tones, 2):
        if not evidence.differ_at_all(one, other, _SURE):
            distance = evidence.distance(one, other)
            yield f"{gedney_name(one)} may be the same as {gedney_name(other)} ({_in_words(distance)})"


def _may_stray(evidence: _Evidence, block: Cells, rest: Cells) -> bool:
    """Whether a block could be another tone than the rest of its own."""
    distance = evidence.distance(block, rest)
    if distance.at_most(_LIKELY) > evidence.tolerance / _TOLERANCE_SHARE:
        return True
    if distance.semitones > evidence.tolerance and distance.at_least(_LIKELY) > 0:
        return True
    if are_short(block) or are_short(rest):  # Short syllables of different tones are often near each other.
        return False
    nearest = min(evidence.distance(block, tone).semitones for tone in evidence.tones if block[0] not in tone)
    return nearest < distance.at_least(1)


def _divisions(cells: Cells) -> Iterator[tuple[Cells, Cells]]:
    """Every way to make two groups of them."""
    for size in range(1, len(cells)):
        for others in combinations(cells[1:], size):
            yield tuple(cell for cell in cells if cell not in others), others


def _by_length(cells: Cells) -> tuple[Cells, Cells]:
    """The long cells and the short ones."""
    short = tuple(cell for cell in cells if are_short([cell]))
    return tuple(cell for cell in cells if cell not in short), short


def _fullest(cells: Cells) -> Cells:
    """The cells that have time for the whole contour, if there are any."""
    return _by_length(cells)[0] or cells


def _clarity(distance: Distance) -> float:
    return distance.semitones / distance.error


def _in_order(tones: list[Cells]) -> list[Cells]:
    ordered = [tuple(sorted(tone, key=CELLS.index)) for tone in tones]
    return sorted(ordered, key=lambda tone: CELLS.index(tone[0]))


def _in_words(distance: Distance) -> str:
    return f"{distance.semitones:.1f} ± {distance.error:.1f} semitones"
