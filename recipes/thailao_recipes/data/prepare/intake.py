"""What depends on other rows: each row's split, its language if its text does not show it, and a unique ID."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count, islice

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao_recipes.data.prepare.checks import SHARED_AUDIO, AudioLedger, PartCheck, audio_key
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.ordering import in_stored_order
from thailao_recipes.data.prepare.splits import Splitter
from thailao_recipes.data.prepared import TEXT_SPLIT
from thailao_recipes.data.sources import Problem, Row, Source
from thailao_recipes.data.sources.grids import SAMPLE_BYTES, SAMPLE_ROWS
from thailao_recipes.data.sources.rows import Part, language_named, script_of
from thailao_recipes.data.sources.split_names import EVAL, split_in, split_name
from thailao_recipes.data.sources.stores import cell_size

_LOOK_AHEAD = 200


class Intake:
    def __init__(self, sources: Sequence[Source], options: PrepareOptions, warn: Callable[[str], None]) -> None:
        self._sources = sources
        self._options = options
        self._warn = warn
        self._wanted = {split_name(name.partition("[")[0]) for name in options.source.splits}
        self._uses: dict[str, int] = {}  # of each ID
        self._seen: set[int] = set()
        self._eval_split = EVAL
        self.ledger = AudioLedger()
        self.has_audio = not options.source.text_only and any(source.has_audio for source in sources)
        self.is_cut = self.has_audio and any(part.is_cut for source in sources for part in source.parts)
        self._splitter = Splitter(options, self.has_audio, warn)
        sizes = [part.size for source in sources for part in source.parts]
        self.expected_rows = None if None in sizes or self._wanted else sum(filter(None, sizes))

    def check_samples(self, keep: int = 0) -> tuple[list[list[Row]], AudioLedger | None]:
        """Judge the start of every part, so that a misread layout stops the run before any work.

        Returns the first `keep` rows of each part, and the audio that is used, if the samples were all the rows.
        """
        ledger = AudioLedger()
        is_all = True
        splits: set[str] = set()
        samples = []
        for source in self._sources:
            for part in source.parts:
                check = PartCheck(part, self._options, ledger)
                sample, is_whole = _sample(self._placed(part, source, splits, SAMPLE_ROWS + 1))
                for row in sample:
                    check.add(row)
                check.judge()
                is_all &= is_whole
                if keep:
                    usable = [row for row in sample if not row.problem] or sample
                    samples.append(list(islice(self._with_language(iter(usable)), keep)))
        if "validation" not in splits or "test" not in splits:
            self._eval_split = "test" if "validation" in splits else "validation"
        for row in chain.from_iterable(samples):
            row.split = self._given_split(row)
        return samples, ledger if is_all and not self._wanted else None

    def rows(self) -> Iterator[Row]:
        is_planned = False
        for number, source in enumerate(self._sources):
            for row in self._with_language(self._selected(source)):
                scope = number, row.split
                if self._needs_split(row):
                    if not is_planned:
                        self._splitter.plan(self._rows_to_plan_by(), self._needs_split)
                        is_planned = True
                    self._warn_of_held_out_name(source)
                    row.split = self._splitter.split_of(row)
                else:
                    row.split = self._given_split(row)
                if not row.text and not row.problem:
                    row.problem = Problem("empty text", "It has no transcript.")
                if row.problem in (None, SHARED_AUDIO):
                    self._identify(row, scope)
                yield row

    def _needs_split(self, row: Row) -> bool:
        return not self._options.as_split and row.split != TEXT_SPLIT and (self._options.resplit or not row.split)

    def _given_split(self, row: Row) -> str:
        """Empty for a row that is still to be dealt into one."""
        if self._needs_split(row):
            return ""
        return split_name(self._options.as_split) if self._options.as_split and row.split != TEXT_SPLIT else row.split

    def _warn_of_held_out_name(self, source: Source) -> None:
        if not self._options.resplit and split_in([source.name]) not in ("", "train"):
            self._warn(f"{source.name} was divided into splits, though its name has one: --as-split keeps it whole.")

    def _rows_to_plan_by(self) -> Iterator[Row]:
        for source in self._sources:
            for part in source.parts:
                if self._options.resplit or not part.split:
                    yield from (row for row in self._placed(part, source, set()) if not row.unknown_split)

    def _placed(self, part: Part, source: Source, found: set[str], limit: int | None = None) -> Iterator[Row]:
        """Those of the wanted splits, among the first `limit`. All splits that are there go into `found`."""
        found.add(part.split)
        if part.split and not self._is_wanted(part.split):
            return
        for row in islice(part.rows(), limit):
            if not row.split and not row.unknown_split:
                row.split = "" if source.unknown_split else source.default_split
                row.unknown_split = source.unknown_split
            if row.unknown_split and split_name(row.unknown_split) in self._wanted:
                row.split = split_name(row.unknown_split)
            found.add(row.split or split_name(row.unknown_split))
            if not self._is_wanted(row.split):
                continue
            if self.has_audio and not part.has_audio:
                row.split = TEXT_SPLIT
            elif row.split == EVAL:
                row.split = self._eval_split
            if row.split or self._options.resplit or self._options.as_split:
                row.unknown_split = ""
            yield row

    def _is_wanted(self, split: str) -> bool:
        return not self._wanted or split in self._wanted or (split == EVAL and self._eval_split in self._wanted)

    def _selected(self, source: Source) -> Iterator[Row]:
        found: set[str] = set()
        for part in source.parts:
            check = PartCheck(part, self._options, self.ledger)
            rows = self._placed(part, source, found)
            for row in rows if part.is_ordered else in_stored_order(rows):
                check.add(row)
                yield row
            check.judge()
        found.discard("")
        if self._wanted and not any(map(self._is_wanted, found)):
            has = f"only {', '.join(sorted(found))}" if found else "nor any other: name one with --as-split"
            raise ThaiLaoError(f"{source.name} has no split {' or '.join(sorted(self._wanted))}, {has}.")

    def _with_language(self, rows: Iterator[Row]) -> Iterator[Row]:
        """A transcript such as 007 takes the language of its speaker's or its source's other rows."""
        spoken: dict[str, set[Language]] = defaultdict(set)

        def note(row: Row) -> Language | None:
            if script := script_of(row.text):
                spoken[row.speaker].add(script)
                spoken[""].add(script)
            return script

        ahead = list(islice(rows, _LOOK_AHEAD))
        for row in ahead:
            note(row)
        for row in chain(ahead, rows):
            given = row.lang
            row.lang = note(row) or self._options.lang or language_named(given) or ""
            others = spoken.get(row.speaker) or spoken[""]
            if not row.lang and given:
                row.problem = row.problem or Problem("other language", f"Its language is given as {given}.")
            elif not row.lang and len(others) == 1:
                (language,) = others
                row.lang = language
                detail = f"It has no Thai or Lao letters, and was read as {LANGUAGE_NAMES[language]} like the rest."
                row.flags += (Problem("language assumed", detail),)
            yield row

    def _identify(self, row: Row, scope: tuple[int, str]) -> None:
        """Skip a row that is there twice, and rename one that only shares its name with another."""
        keys = [hash((scope, row.id))] if row.id_is_given else []
        if row.audio:
            keys.append(hash((audio_key(row), row.id)))
        if not self._seen.isdisjoint(keys):
            row.problem = Problem("duplicate ID", f"An earlier row has the ID {row.id}.")
            return
        self._seen.update(keys)
        if row.id in self._uses:
            numbers = count(self._uses[row.id] + 1)
            self._uses[row.id] = next(number for number in numbers if f"{row.id}-{number}" not in self._uses)
            if row.id_is_given:
                row.flags += (Problem("renamed", f"Another split or source also has the ID {row.id}."),)
            row.id = f"{row.id}-{self._uses[row.id]}"
        self._uses[row.id] = 1


def _sample(rows: Iterator[Row]) -> tuple[list[Row], bool]:
    """The first rows, and whether they are all."""
    sample: list[Row] = []
    size = 0
    for row in rows:
        if len(sample) == SAMPLE_ROWS or size > SAMPLE_BYTES:
            return sample, False
        sample.append(row)
        size += cell_size(row.audio and row.audio.content)
    return sample, True
