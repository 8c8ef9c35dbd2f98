"""`ToneBox`: one speaker's cells, tones and verdict."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from thailao.scheme.inventory import Language
from thailao.scheme.tones import Cell
from thailao_recipes.arrays import Floats
from thailao_recipes.tones.mergers import BLOCKS, FEWEST_IN_BLOCK, Cells, Finding, judge
from thailao_recipes.tones.regression import estimate_cells
from thailao_recipes.tones.syllables import SyllablePitch

_LEAST_RANGE = 3.0  # semitones from Chao's 1 to 5, so that noise in a flat voice is not written as tones
_LEAST_TURN = 0.5  # Chao levels past both ends, for a third digit


class Shape(NamedTuple):
    """The pitch of a cell, or of several together."""

    contour: Floats  # (len(TIMES),): semitones from the speaker's median
    error: float  # the contour's standard error, in semitones
    chao: str
    syllables: int
    words: int  # different syllables


@dataclass(frozen=True)
class ToneBox:
    lang: Language
    fits_scheme: bool | None  # None where the evidence is too thin
    reason: str
    cells: dict[Cell, Shape] = field(default_factory=dict)  # those that were heard
    blocks: dict[Cells, Shape] = field(default_factory=dict)  # those of BLOCKS that were heard often enough
    tones: dict[Cells, Shape] = field(default_factory=dict)  # the cells that merge; none where `fits_scheme` is None
    findings: list[Finding] = field(default_factory=list)
    tolerance: float | None = None  # RMS semitones that cells of one tone may differ by


def tone_box(syllables: Sequence[SyllablePitch], lang: Language) -> ToneBox:
    """The box that one speaker's syllables show."""
    if not syllables:
        return ToneBox(lang, None, "no syllable has both a steady pitch and a regular spelling in Thai or Lao letters")
    estimates = estimate_cells(syllables, lang)
    verdict = judge(estimates, estimate_cells(syllables, lang, before_pause=True), lang)

    heard_blocks = {}
    for block in BLOCKS:
        if sum(estimates.syllables.get(cell, 0) for cell in block) >= FEWEST_IN_BLOCK:
            heard_blocks[block] = tuple(cell for cell in block if cell in estimates.syllables)
    # Chao's levels span the speaker's own tones. Rare cells are too noisy to set their ends.
    yardsticks = verdict.tones or list(heard_blocks.values()) or [(cell,) for cell in estimates.syllables]
    pitches = np.array([estimates.contour(cells) for cells in yardsticks])
    middle = (pitches.max() + pitches.min()) / 2
    level_size = max(np.ptp(pitches), _LEAST_RANGE) / 4

    def shape(cells: Sequence[Cell]) -> Shape:
        contour = estimates.contour(cells)
        return Shape(
            contour,
            estimates.error(cells),
            chao_value(3 + (contour - middle) / level_size),
            sum(estimates.syllables[cell] for cell in cells),
            sum(estimates.words[cell] for cell in cells),
        )

    return ToneBox(
        lang,
        verdict.fits_scheme,
        verdict.reason,
        {cell: shape([cell]) for cell in estimates.syllables},
        {block: shape(cells) for block, cells in heard_blocks.items()},
        {tone: shape(tone) for tone in verdict.tones},
        verdict.findings,
        verdict.tolerance,
    )


def chao_value(levels: Floats) -> str:
    """A contour on the scale from 1 to 5 as its two ends, and between them its turn if it clearly has one."""
    levels = levels.clip(1, 5)
    ends = levels[[0, -1]]
    digits = np.rint(ends).astype(int).tolist()
    for turn, depth in ((levels.min(), ends.min() - levels.min()), (levels.max(), levels.max() - ends.max())):
        if depth >= _LEAST_TURN and round(turn) not in digits:
            digits.insert(1, round(turn))
    return "".join(map(str, digits))
