"""A survey as one page, with each speaker's box drawn."""

import math

from markupsafe import Markup

from thailao.scheme.tones import COLUMNS
from thailao_recipes.plural import counted
from thailao_recipes.report import Page, table
from thailao_recipes.report.blocks import Series, line_chart
from thailao_recipes.tones import summary
from thailao_recipes.tones.box import ToneBox
from thailao_recipes.tones.cells import gedney_name
from thailao_recipes.tones.mergers import FEWEST_IN_CELL
from thailao_recipes.tones.survey import ToneSurvey

_BOXES_DRAWN = 200
_CAPTIONS = {
    "A": "A: live, no tone mark",
    "B": "B: first tone mark",
    "C": "C: second tone mark",
    "DS": "DS: dead, short vowel",
    "DL": "DL: dead, long vowel",
}


def tones_page(survey: ToneSurvey, dataset_name: str, *, synthetic: bool = False) -> Page:
    page = Page(f"Tone boxes of {dataset_name}", " ".join(summary.overview(survey)))
    if synthetic:
        page.warning("This speech is synthetic, and says nothing about real speakers.")
    page.section("Speakers")
    page.add(table(summary.SPEAKER_HEADER, summary.speaker_rows(survey)))

    page.section("Boxes")
    add_boxes(page, survey)
    return page


def add_boxes(page: Page, survey: ToneSurvey) -> None:
    page.paragraph(
        "Each line is one cell's pitch (F0) through the syllable, in semitones from the speaker's median, after "
        "allowing for its place in the phrase. Beside it are its Chao value and its number of syllables. "
        f"Cells with fewer than {FEWEST_IN_CELL} are not drawn."
    )
    names = summary.worth_showing(survey)
    for name in names[:_BOXES_DRAWN]:
        box = survey.speakers[name].box
        page.subsection(summary.shown_name(name))
        page.paragraph(f"Fits the scheme: {summary.VERDICTS[box.fits_scheme]}. Why: {box.reason}.")
        page.add(*_charts(box))
        if box.tones:
            page.add(table(summary.TONE_HEADER, summary.tone_rows(box)))
    if undrawn := len(survey.speakers) - len(names[:_BOXES_DRAWN]):
        page.paragraph(
            f"Not drawn: {counted(undrawn, 'speaker')} with too few syllables, or past the first {_BOXES_DRAWN}. "
            "thailao tones --json gives every cell."
        )


def _charts(box: ToneBox) -> list[Markup]:
    """One for each column, all on one scale."""
    shapes = {cell: shape for cell, shape in box.cells.items() if shape.syllables >= FEWEST_IN_CELL}
    reach = max((abs(shape.contour).max() for shape in shapes.values()), default=0.0)
    limit = 2 * max(math.ceil(reach / 2), 2)
    charts = []
    for column in COLUMNS:
        lines = []
        for cell, shape in shapes.items():
            if cell.column == column:
                label = f"{gedney_name([cell])}: {shape.chao} ({shape.syllables})"
                lines.append(Series(label, shape.contour.tolist(), cell.row - 1))
        charts.append(line_chart(lines, _CAPTIONS[column], limit=limit))
    return charts
