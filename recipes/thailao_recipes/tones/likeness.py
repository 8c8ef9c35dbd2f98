"""Which speakers have like tones, whatever their register and range."""

from collections.abc import Mapping

import numpy as np

from thailao_recipes.arrays import Floats
from thailao_recipes.tones.box import ToneBox
from thailao_recipes.tones.mergers import Cells

_FEWEST_BLOCKS = 11  # of the 13, heard from both speakers
_LEAST_CORRELATION = 0.85
_MOST_DIFFERENCE = 0.6  # in any one block, in standard deviations of a speaker's contours, past two standard errors


def likeness(box: ToneBox, other: ToneBox) -> float | None:
    """The correlation of two speakers' contours. None if they are not alike, or too little was heard to tell."""
    blocks = [block for block in box.blocks if block in other.blocks]
    if box.lang != other.lang or len(blocks) < _FEWEST_BLOCKS or {box.fits_scheme, other.fits_scheme} == {True, False}:
        return None
    contours, errors = _standardized(box, blocks)
    other_contours, other_errors = _standardized(other, blocks)
    correlation = float((contours * other_contours).mean())
    differences = np.sqrt(((contours - other_contours) ** 2).mean(axis=1)) - 2 * np.hypot(errors, other_errors)
    return correlation if correlation >= _LEAST_CORRELATION and differences.max() <= _MOST_DIFFERENCE else None


def group_alike(boxes: Mapping[str, ToneBox]) -> list[list[str]]:
    """Each speaker in turn joins the group whose first speaker is most alike, or starts one if enough was heard."""
    groups: dict[str, list[str]] = {}
    # A speaker with no verdict would join those who fit to those who do not.
    for name in sorted(boxes, key=lambda name: boxes[name].fits_scheme is None):
        box = boxes[name]
        if len(box.blocks) < _FEWEST_BLOCKS:
            continue
        correlations = {first: likeness(box, boxes[first]) or 0.0 for first in groups}
        if any(correlations.values()):
            groups[max(correlations, key=correlations.__getitem__)].append(name)
        elif box.fits_scheme is not None:
            groups[name] = [name]
    return list(groups.values())


def _standardized(box: ToneBox, blocks: list[Cells]) -> tuple[Floats, Floats]:
    """The contours, (blocks, times), with mean 0 and variance 1, and their standard errors, (blocks,)."""
    contours = np.array([box.blocks[block].contour for block in blocks])
    errors = np.array([box.blocks[block].error for block in blocks])
    spread = contours.std() + 1e-6
    return (contours - contours.mean()) / spread, errors / spread
