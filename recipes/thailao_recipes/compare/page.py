"""A comparison as a web page with plots."""

from collections.abc import Mapping, Sequence

from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.compare import tables
from thailao_recipes.compare.comparison import Comparison
from thailao_recipes.report import Page, figure, new_figure, table


def comparison_page(comparison: Comparison) -> Page:
    page = Page("Romanizations of Thai and Lao, compared", tables.summary(comparison))
    for language in comparison.text:
        rows = [row for row in comparison.fidelity if row.language == language]
        names = [row.notation for row in rows]
        name = LANGUAGE_NAMES[language]
        merged = {"merged": [100 * row.merged / row.syllables for row in rows]}
        lengths = {"length": [row.characters_per_syllable for row in rows]}
        _add_table(page, tables.fidelity_table(comparison, language))
        page.add(
            _bars(names, merged, "%", f"{name} syllables that are written as another one is. Fewer is better."),
            _bars(names, lengths, "characters", f"The length of a written {name} syllable."),
        )
    names = [row.name for row in comparison.pairings]
    if overlaps := [row.overlap for row in comparison.pairings if row.overlap]:
        shares = {
            "with tones": [100 * overlap.syllables for overlap in overlaps],
            "without": [100 * overlap.toneless_syllables for overlap in overlaps],
        }
        _add_table(page, tables.overlap_table(comparison))
        page.add(_bars(names, shares, "%", "Running syllables that Thai and Lao have in common."))
    shares = {
        "with tones": [100 * row.cognates.identical for row in comparison.pairings],
        "without": [100 * row.toneless_cognates.identical for row in comparison.pairings],
    }
    _add_table(page, tables.cognate_table(comparison))
    page.add(
        _bars(names, shares, "%", "Cognates that come out identical. A system that writes no tones has equal bars.")
    )
    return page


def _add_table(page: Page, result: tables.ResultTable) -> None:
    page.section(result.title, result.note)
    page.add(table(result.header, result.rows))


def _bars(names: Sequence[str], series: Mapping[str, Sequence[float]], unit: str, caption: str) -> str:
    drawing = new_figure(3 + 1.8 * len(series), 0.8 + 0.14 * len(names) * (1 + len(series)))
    axes = drawing.subplots()
    height = 0.8 / len(series)
    for position, (label, values) in enumerate(series.items()):
        places = [row + (position - (len(series) - 1) / 2) * height for row in range(len(names))]
        axes.bar_label(axes.barh(places, values, height, label=label), fmt="%.1f", padding=2)
    axes.set_yticks(range(len(names)), names)
    axes.invert_yaxis()
    axes.set_xlabel(unit)
    axes.margins(x=0.12)
    if len(series) > 1:
        drawing.legend(loc="outside upper center", ncols=len(series))
    return figure(drawing, caption)
