"""What `thailao evaluate` says of a listening test, in the terminal and as a page."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from thailao.files import atomic_directory
from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.listening.answers import printable, read_answers
from thailao_recipes.listening.figures import TIERS, MarkedDictation, mark_dictations, summarize_answers
from thailao_recipes.listening.intervals import MIN_LISTENERS
from thailao_recipes.listening.key import ListeningKey
from thailao_recipes.plural import counted
from thailao_recipes.report import Page, table
from thailao_recipes.report.blocks import TitledTable
from thailao_recipes.training.checkpoints import write_json
from thailao_recipes.training.task import Evaluation

_FEW_LISTENERS = 10


def evaluate_answers(
    key_file: Path, answers: Sequence[Path], out: Path | None, overwrite: bool, encoding: str | None
) -> Evaluation:
    key = ListeningKey.read(key_file)
    responses = read_answers(answers, key, encoding)
    marked = mark_dictations(key, responses.listeners)
    summary = summarize_answers(key, responses, marked)
    tables = [filled for filled in _tables(summary, next(iter(key.systems))) if filled.rows]
    cautions = [printable(sentence) for sentence in _cautions(summary)]
    if out:
        with atomic_directory(out, overwrite=overwrite) as folder:
            write_json(folder / "evaluation.json", summary)
            _page(key, tables, cautions, marked).write(folder / "report.html")
    return Evaluation(summary, "\n\n".join([*(each.as_text() for each in tables), "\n".join(cautions)]))


def _page(
    key: ListeningKey, tables: Sequence[TitledTable], cautions: Sequence[str], marked: Sequence[MarkedDictation]
) -> Page:
    page = Page(f"A listening test in {LANGUAGE_NAMES[key.lang]}", cautions[0])
    for caution in cautions[1:]:
        page.warning(caution)
    for title, header, rows in tables:
        page.section(title)
        page.add(table(header, rows))
    page.section("What listeners wrote")
    written = [
        [key.sentences[sentence].text, answer.text, system, listener, errors["syllables"][0]]
        for listener, system, sentence, answer, errors in sorted(marked, key=lambda each: (each.sentence, each.system))
    ]
    page.add(table(["said", "written", "system", "listener", "syllable errors"], written))
    return page


def _cautions(summary: dict[str, Any]) -> Iterator[str]:
    count = len(summary["listeners"])
    yield f"From {counted(count, 'listener')}. Intervals hold 95% of resamples of both listeners and sentences."
    if count < _FEW_LISTENERS:
        yield (
            f"With under {_FEW_LISTENERS} listeners the intervals are rough, and a figure from under "
            f"{MIN_LISTENERS} listeners or sentences has none."
        )
    if summary["synthetic"]:
        yield "The recordings in this test are synthetic, so the figures say nothing about real speech."
    yield from summary["remarks"]


def _tables(summary: dict[str, Any], first: str) -> Iterator[TitledTable]:
    yield from _figure_tables(summary, first, "")
    listeners = [
        [
            listener["name"],
            f"{listener['answers']} of {summary['questions']}",
            "-" if listener["recordings_rated"] is None else f"{listener['recordings_rated']:.1f}",
            "; ".join(listener["flags"]),
        ]
        for listener in summary["listeners"]
    ]
    yield TitledTable("Listeners", ["listener", "answers", "rating of real recordings", "flags"], listeners)
    if summary["without_flagged"]:
        yield from _figure_tables(summary["without_flagged"], first, ", without the flagged listeners")


def _figure_tables(figures: dict[str, Any], first: str, scope: str) -> Iterator[TitledTable]:
    scores = [
        [system, str(figure["answers"]), _shown(figure, 1, ".2f"), _shown(figure["against_first"], 1, "+.2f")]
        for system, figure in figures["naturalness"].items()
    ]
    yield TitledTable(f"Naturalness from 1 to 5{scope}", ["system", "ratings", "MOS", f"minus {first}"], scores)
    pairs = [
        [*pair["systems"], *(str(pair[side]) for side in ("for_first", "for_neither", "for_second")), _shown(pair)]
        for pair in figures["preferences"]
    ]
    header = ["A", "B", "for A", "neither", "for B", "% for A, with half of neither"]
    yield TitledTable(f"Preference{scope}", header, pairs)
    rates = figures["error_rates"]
    errors = [
        [
            system,
            str(figure["answers"]),
            *(_shown(rates[tier][system]) for tier in TIERS),
            _shown(figure["against_first"], form="+.1f"),
        ]
        for system, figure in rates["syllables"].items()
    ]
    header = ["system", "answers", *TIERS, f"syllables, minus {first}"]
    yield TitledTable(f"Errors in what was written, in %{scope}", header, errors)


def _shown(figure: dict[str, Any] | None, scale: int = 100, form: str = ".1f") -> str:
    if figure is None:
        return "-"
    value, *ends = (format(figure[part] * scale, form) for part in ("value", "low", "high") if figure[part] is not None)
    return f"{value} ({' to '.join(ends)})" if ends else value
