"""The table that the report saves and `--corrections` takes back: rows to keep, edit or drop."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao.text.tables import column_name, read_table
from thailao_recipes.data.annotations import AnnotationPolicy, clean_transcript
from thailao_recipes.data.prepare.checking.findings import WRONG_LABEL
from thailao_recipes.data.sources import Problem, Row
from thailao_recipes.data.sources.rows import bare_text
from thailao_recipes.plural import counted

CORRECTIONS = "corrections.csv"
MOST_CORRECTIONS = 1_000_000
_ACTIONS = ("keep", "edit", "drop")
_CURED_BY_REVIEW = (WRONG_LABEL, "empty text")
_SPREADSHEET_GUARD = re.compile(r"^'(?=\s*[=+\-@])")
_NAMED_IN_A_WARNING = 3


class Correction(NamedTuple):
    id: str
    action: str
    text: str  # the new transcript, for an edit
    was: str  # the transcript that was judged; if empty, any


class Corrections:
    """Of two for one row, the later file's holds."""

    def __init__(self, paths: Iterable[str | Path] = ()) -> None:
        self.by_id: dict[str, Correction] = {}
        self.kept: set[str] = set()  # the IDs that a `keep` has been applied to
        self.applied = 0
        for path in paths:
            self.by_id |= _read(Path(path))

    def apply(self, rows: Iterator[Row], annotations: AnnotationPolicy, warn: Callable[[str], None]) -> Iterator[Row]:
        unused = dict.fromkeys(self.by_id)
        outdated = []
        for row in rows:
            correction = self.by_id.get(row.id)
            if correction and _was_made_for(correction, row, annotations):
                unused.pop(row.id, None)
                self._correct(row, correction)
            elif correction:
                outdated.append(row.id)
            yield row
        outdated = [name for name in outdated if name in unused]
        unknown = sorted(unused.keys() - outdated)
        for names, why in ((outdated, "the row now has another text"), (unknown, "no row has the ID")):
            if names:
                listed = ", ".join(name[:40] for name in names[:_NAMED_IN_A_WARNING])
                warn(f"{counted(len(names), 'correction')} could not be applied, since {why}: {listed}.")

    def _correct(self, row: Row, correction: Correction) -> None:
        self.applied += 1
        if correction.action == "drop":
            row.problem = Problem("dropped in review", "The table of corrections drops it.")
            return
        if row.problem and row.problem.reason in _CURED_BY_REVIEW and (row.text or correction.action == "edit"):
            row.problem = None
        row.flags = ()
        if correction.action == "keep":
            self.kept.add(row.id)
        else:
            row.text = correction.text
            row.spoken = None


def _was_made_for(correction: Correction, row: Row, annotations: AnnotationPolicy) -> bool:
    """IDs come from file names and positions, so another corpus or another cut can have the same ones."""
    texts = [row.text, clean_transcript(row.text, annotations, row.speaker).spoken]
    if row.spoken:
        texts.append(row.spoken.text)
    known = set(map(bare_text, texts))
    is_already_edited = correction.action == "edit" and bare_text(correction.text) in known
    return not correction.was or bare_text(correction.was) in known or is_already_edited


def _read(path: Path) -> dict[str, Correction]:
    table = read_table(path, is_header=lambda names: {"id", "action"} <= set(names))
    if table.header is None:
        raise ThaiLaoError(f"{path} needs a header with the columns id, action and text, as the report saves it.")
    names = [column_name(name) for name in table.header]
    corrections: dict[str, Correction] = {}
    for line, cells in table.rows:
        if any(cell.strip() for cell in cells[len(names) :]):
            raise ThaiLaoError(f"{path}, line {line} has more cells than its header: put the text in quotes.")
        values = dict(zip(names, (_SPREADSHEET_GUARD.sub("", cell.strip()) for cell in cells), strict=False))
        correction = Correction(*(values.get(name, "") for name in Correction._fields))
        correction = correction._replace(action=correction.action.casefold())
        if not correction.action:
            continue
        if fault := _fault_of(correction, corrections.get(correction.id)):
            raise ThaiLaoError(f"{path}, line {line}: {fault}.")
        corrections[correction.id] = correction
        if len(corrections) > MOST_CORRECTIONS:
            raise ThaiLaoError(f"{path} has more than the limit of {MOST_CORRECTIONS:,} corrections.")
    return corrections


def _fault_of(correction: Correction, earlier: Correction | None) -> str:
    if correction.action not in _ACTIONS:
        return f"the action must be keep, edit or drop, not {correction.action[:40]!r}"
    if not correction.id:
        return "it has no ID"
    if correction.action == "edit" and not correction.text:
        return "an edit needs the new transcript in the column text"
    if correction.action == "keep" and correction.text and correction.text != correction.was:
        return "it has a new text, so its action should be edit"
    if earlier not in (None, correction):
        return f"an earlier line corrects {correction.id[:40]} otherwise"
    return ""
