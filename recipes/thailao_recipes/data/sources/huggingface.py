"""Arrow tables: Parquet files, `save_to_disk` folders, and whatever else `datasets` loads.

Rows are read as raw Arrow, because decoding audio in `datasets` needs torchcodec.
"""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from thailao.errors import ThaiLaoError
from thailao_recipes.data.prepared import TEXT_SPLIT, PreparedDataset
from thailao_recipes.data.sources.cells import BATCH_ROWS, CellAudio, cell_audio, is_list, survey_cells
from thailao_recipes.data.sources.columns import column_key, flagged_column, names_a_span, usual_columns
from thailao_recipes.data.sources.grids import Grid, Line, as_text
from thailao_recipes.data.sources.rows import Context, Part, Row
from thailao_recipes.data.sources.split_names import split_name
from thailao_recipes.data.sources.stores import explained
from thailao_recipes.data.sources.tables import grid_part

_AUDIO_NAME = re.compile("audio|wav|speech|sound|mp3|flac|ogg|opus|samples|pcm|bytes$|^array$")
_NOT_AUDIO = re.compile("image|video|embed|feature|token|mel|codes|hash", re.IGNORECASE)
_RATE_NAMES = ("samplingrate", "samplerate", "sr", "rate")
# Given the columns that are needed, it yields batches with the name of their file.
Batches = Callable[[list[str]], Iterable[tuple[str, pa.Table | pa.RecordBatch]]]


def parquet_part(path: Path, context: Context, split: str = "", more: Sequence[Path] = ()) -> Part:
    """One file, with any `more` shards of the same table."""
    paths = [path, *more]
    context.used.update(paths)
    name = context.label(path) + (f" and {len(more):,} more" if more else "")
    split = split or context.split_of(path)
    if not context.is_wanted(split) and not isinstance(context.tree.stored(path), Path):
        return Part("Parquet", lambda: iter(()), not context.options.text_only, 0, split, name)
    with explained(f"{context.label(path)} cannot be read"), _parquet_file(path, context) as file:
        schema = file.schema_arrow
        size = file.metadata.num_rows * len(paths)
    table = _ArrowGrid(schema, partial(_parquet_batches, paths, context), context, name)
    if context.start_on_worker and context.is_wanted(split):
        table.leave_audio_to_workers(paths, context)
    return grid_part(path, table.grid("Parquet", size), context, name=name, split=split)


def prepared_parts(context: Context) -> Iterator[Part]:
    """A dataset that we wrote. Its clips are cut already, and remember from what."""
    dataset = PreparedDataset(context.root)
    context.used.update(context.root.iterdir())
    for split in dataset.splits:
        is_text = context.options.text_only or not dataset.has_audio or split == TEXT_SPLIT
        options = replace(context.options, text_only=is_text, start_column="none")
        first, *more = dataset.files(split)
        part = parquet_part(first, replace(context, options=options), split, more)
        if "recording" in part.unused and not is_text:
            part = part._replace(rows=partial(_with_recordings, part, [first, *more]), is_cut=True)
        yield part._replace(layout="prepared dataset", size=dataset.splits[split])


def saved_parts(folder: Path, context: Context) -> list[Part]:
    import datasets

    with explained(f"{folder} cannot be opened as a saved dataset"):
        saved = datasets.load_from_disk(str(folder))
    for below, _, names in context.tree.walk(folder):
        context.used.update(below / name for name in names if name.endswith((".arrow", ".json")))
    splits = saved if isinstance(saved, dict) else {context.split_of(folder): saved}
    return _dataset_parts("saved dataset", context.label(folder), splits, folder, context)


def loaded_parts(name: str, context: Context) -> list[Part]:
    """A hub name, or a local copy of a dataset repository, as `datasets` itself loads it."""
    import datasets

    options = context.options
    is_local = Path(name).is_dir()
    # A local copy is streamed, or `datasets` would first copy it into its cache.
    load = partial(datasets.load_dataset, name, options.config, streaming=options.streaming or is_local)
    failure = "cannot be loaded" if is_local else "is not a file or folder, and the Hugging Face hub did not give it"
    with explained(f"{name} {failure}"):
        if options.splits and not is_local:
            splits = {split.partition("[")[0]: load(split=split) for split in options.splits}
        else:
            splits = load()
    return _dataset_parts("Hugging Face dataset", Path(name).name if is_local else name, splits, context.root, context)


class _ArrowGrid:
    """Cells of text beside the audio. A struct's fields are columns, and lists other than audio are left empty."""

    def __init__(self, schema: pa.Schema, batches: Batches, context: Context, name: str) -> None:
        self._batches = batches
        self._name = name
        self._surveys: list[Callable[[], list[CellAudio]]] = []  # of each row group, where workers read the audio
        self._classes = _class_names(schema)
        self._header: list[str] = []
        self._places: list[tuple[str, str] | None] = []  # each column's field, and its field within that
        embedded = []
        for field in schema:
            if _holds_audio(field):
                embedded.append(len(self._header))
                self._add(field.name, None)
            elif pa.types.is_struct(field.type) and field.type.get_field_index("path") < 0:
                for child in field.type:
                    self._add(f"{field.name}.{child.name}", (field.name, child.name) if _is_light(child.type) else None)
            else:
                self._add(field.name, (field.name, "") if _is_light(field.type) or _may_be_span(field) else None)
        if not embedded and not usual_columns("audio", self._header):
            # Bytes under any other name are more likely audio than not, and a text-only dataset must not be a guess.
            binary = [field.name for field in schema if _is_binary(field.type) and not _NOT_AUDIO.search(field.name)]
            embedded = [self._header.index(name) for name in binary]
        if context.options.audio_column:
            flagged = flagged_column(context.options.audio_column, "audio", self._header, name)
            embedded = [] if flagged is None or self._places[flagged] else [flagged]
        usual = usual_columns("audio", [self._header[column] for column in embedded])
        if len(usual) == 1:
            embedded = [embedded[usual[0]]]
        self._embedded = () if context.options.text_only else tuple(embedded)
        self._rate = next((name for name in schema.names if column_key(name) in _RATE_NAMES), None)
        self._file_name = next(
            (column for column in usual_columns("audio", self._header) if self._places[column]), None
        )

    def grid(self, layout: str, size: int | None) -> Grid:
        return Grid(self._header, self._lines, layout=layout, size=size, embedded=self._embedded)

    def leave_audio_to_workers(self, paths: list[Path], context: Context) -> None:
        """From now on, lines refer to their audio in these Parquet files, and do not hold it."""
        if not self._embedded or context.start_on_worker is None:
            return
        column = self._header[self._embedded[0]]
        for path in paths:
            with explained(f"{context.label(path)} cannot be read"), _parquet_file(path, context) as file:
                groups = file.num_row_groups
            self._surveys += survey_cells(
                context.tree.stored(path), groups, column, self._rate, context.start_on_worker
            )

    def _add(self, name: str, place: tuple[str, str] | None) -> None:
        self._header.append(name)
        self._places.append(place)

    def _lines(self) -> Iterator[Line]:
        wanted = list(dict.fromkeys(place[0] for place in self._places if place))
        audio_name = self._header[self._embedded[0]] if self._embedded else None
        surveyed = chain.from_iterable(survey() for survey in self._surveys)
        columns = [*wanted, audio_name] if audio_name and not self._surveys else wanted
        number = 0
        previous = ""
        with explained(f"{self._name} cannot be read"):
            for file, batch in self._batches(columns):
                number = number if file == previous else 0
                previous = file
                for position, record in enumerate(batch.select(wanted).to_pylist()):
                    number += 1
                    cells = [self._cell(record, place) for place in self._places]
                    audio = None
                    if self._surveys:
                        audio, path = next(surveyed)
                    elif audio_name:
                        audio, path = cell_audio(batch[audio_name][position], record.get(self._rate or ""))
                    if audio_name:
                        cells[self._embedded[0]] = path or ("" if self._file_name is None else cells[self._file_name])
                    yield Line(number, cells, audio=audio, origin=f"{file} row {number}")

    def _cell(self, record: dict[str, Any], place: tuple[str, str] | None) -> str:
        if place is None:
            return ""
        name, child = place
        value = (record[name] or {}).get(child) if child else record[name]
        if name in self._classes and isinstance(value, int):
            value = self._classes[name].get(value)
        return as_text(value.decode(errors="replace") if isinstance(value, bytes) else value)


@contextmanager
def _parquet_file(path: Path, context: Context) -> Iterator[pq.ParquetFile]:
    source = context.tree.text_source(path)
    # Reading ahead on Arrow's threads through a Python file can abort the process at exit.
    with pq.ParquetFile(source, pre_buffer=False) as file:
        yield file


def _parquet_batches(paths: list[Path], context: Context, names: list[str]) -> Iterator[tuple[str, pa.RecordBatch]]:
    for path in paths:
        label = context.label(path)
        with explained(f"{label} cannot be read"), _parquet_file(path, context) as file:
            if lacking := set(names) - set(file.schema_arrow.names):
                raise ThaiLaoError(f"{label} lacks the column {min(lacking)!r}: give it as a source of its own.")
            for group in range(file.num_row_groups):
                for batch in file.iter_batches(BATCH_ROWS, row_groups=[group], columns=names, use_threads=False):
                    yield label, batch


def _with_recordings(part: Part, paths: list[Path]) -> Iterator[Row]:
    places = (place for path in paths for place in pq.read_table(path, columns=["recording", "start"]).to_pylist())
    for row, place in zip(part.rows(), places, strict=False):
        row.recording = place["recording"] or ""
        row.start = place["start"] or 0.0
        yield row


def _dataset_parts(layout: str, label: str, splits: dict[str, Any], folder: Path, context: Context) -> list[Part]:
    def batches(dataset: Any, title: str, names: list[str]) -> Iterator[tuple[str, pa.Table]]:
        for batch in dataset.with_format("arrow").iter(BATCH_ROWS):
            yield title, batch

    parts = []
    for name, dataset in splits.items():
        title = f"{label} {name}".strip()
        read = partial(batches, dataset, title)
        with explained(f"{label} cannot be read"):
            schema = dataset.features.arrow_schema if dataset.features else next(read([]))[1].schema
        grid = _ArrowGrid(schema, read, context, title).grid(layout, getattr(dataset, "num_rows", None))
        split = context.mapped_split(str(name)) or split_name(str(name))
        parts.append(grid_part(folder / "row", grid, context, name=title, split=split))
    return parts


def _holds_audio(field: pa.Field) -> bool:
    kind = field.type
    if _NOT_AUDIO.search(field.name):
        return False
    if pa.types.is_struct(kind):
        return bool({child.name for child in kind} & {"bytes", "array"})
    is_numbers = is_list(kind) and (pa.types.is_integer(kind.value_type) or pa.types.is_floating(kind.value_type))
    return (is_numbers or _is_binary(kind)) and bool(_AUDIO_NAME.search(field.name.lower()))


def _is_binary(kind: pa.DataType) -> bool:
    return pa.types.is_binary(kind) or pa.types.is_large_binary(kind) or pa.types.is_binary_view(kind)


def _is_light(kind: pa.DataType) -> bool:
    return not is_list(kind) and not _is_binary(kind) and not pa.types.is_map(kind)


def _may_be_span(field: pa.Field) -> bool:
    """`timestamp: [1.0, 4.0]`"""
    return is_list(field.type) and _is_light(field.type.value_type) and names_a_span(field.name)


def _class_names(schema: pa.Schema) -> dict[str, dict[int, str]]:
    features = json.loads((schema.metadata or {}).get(b"huggingface", "{}")).get("info", {}).get("features", {})
    classes = {}
    for name, feature in features.items():
        if isinstance(feature, dict) and feature.get("_type") == "ClassLabel":
            classes[name] = dict(enumerate(feature["names"]))
    return classes
