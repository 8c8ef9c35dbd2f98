"""The columns of a prepared dataset, in Arrow."""

import json
from collections.abc import Sequence, Sized
from itertools import chain

import numpy as np
import pyarrow as pa

from thailao_recipes.data.prepare.outcome import Outcome


def dataset_schema(sampling_rate: int, is_cut: bool = False, is_checked: bool = False) -> pa.Schema:
    """With the metadata from which `datasets` learns that `audio` is audio. Cut clips add where they came from."""

    def value(dtype: str) -> dict[str, object]:
        return {"dtype": dtype, "_type": "Value"}

    text = pa.string(), value("string")
    sound = pa.struct({"bytes": pa.binary(), "path": pa.string()}), {"sampling_rate": sampling_rate, "_type": "Audio"}
    # Releases of `datasets` before 4.0 know no "List", and later ones still read "Sequence".
    ids = pa.list_(pa.int32()), {"feature": value("int32"), "_type": "Sequence"}
    columns = {
        "id": text, "audio": sound, "text": text, "lang": text, "romanized": text,
        "input_ids": ids, "speaker": text, "duration": (pa.float64(), value("float64")),
    }  # fmt: skip
    if is_cut:
        columns |= {"recording": text, "start": columns["duration"], "end": columns["duration"]}
    if is_checked:
        columns |= {"score": columns["duration"], "choice": text}
    features = {name: feature for name, (_, feature) in columns.items()}
    metadata = {"huggingface": json.dumps({"info": {"features": features}})}
    return pa.schema({name: kind for name, (kind, _) in columns.items()}, metadata=metadata)


def to_table(outcomes: Sequence[Outcome], schema: pa.Schema) -> pa.Table:
    """Built from buffers, because `pa.array` imports pandas, which takes as long as converting 200 clips."""
    size = len(outcomes)
    columns = {
        name: _variable(pa.string(), [getattr(outcome, name).encode(errors="replace") for outcome in outcomes])
        for name in ("id", "text", "lang", "romanized", "speaker")
    }
    ids = [outcome.input_ids for outcome in outcomes]
    flat = _fixed(pa.int32(), np.fromiter(chain.from_iterable(ids), np.int32))
    columns["input_ids"] = pa.Array.from_buffers(pa.list_(pa.int32()), size, [None, _offsets(ids)], children=[flat])

    has_audio = pa.py_buffer(np.packbits([outcome.audio is not None for outcome in outcomes], bitorder="little"))
    files = _variable(pa.binary(), [outcome.audio or b"" for outcome in outcomes])
    names = _variable(pa.string(), [f"{outcome.id}.flac".encode(errors="replace") for outcome in outcomes])
    columns["audio"] = pa.Array.from_buffers(schema.field("audio").type, size, [has_audio], children=[files, names])
    durations = np.array([outcome.duration or 0.0 for outcome in outcomes])
    columns["duration"] = _fixed(pa.float64(), durations, has_audio)
    if "recording" in schema.names:
        is_cut = pa.py_buffer(np.packbits([bool(outcome.recording) for outcome in outcomes], bitorder="little"))
        starts = np.array([outcome.start for outcome in outcomes], np.float64)
        columns["recording"] = _variable(
            pa.string(), [outcome.recording.encode(errors="replace") for outcome in outcomes]
        )
        columns["start"] = _fixed(pa.float64(), starts, is_cut)
        columns["end"] = _fixed(pa.float64(), (starts + durations).round(6), is_cut)
    if "score" in schema.names:
        is_scored = pa.py_buffer(np.packbits([outcome.score is not None for outcome in outcomes], bitorder="little"))
        columns["score"] = _fixed(pa.float64(), np.array([outcome.score or 0.0 for outcome in outcomes]), is_scored)
        columns["choice"] = _variable(pa.string(), [outcome.choice.encode(errors="replace") for outcome in outcomes])
    return pa.Table.from_arrays([columns[name] for name in schema.names], schema=schema)


def _fixed(kind: pa.DataType, values: np.ndarray, present: pa.Buffer | None = None) -> pa.Array:
    return pa.Array.from_buffers(kind, len(values), [present, pa.py_buffer(values)])


def _variable(kind: pa.DataType, values: list[bytes]) -> pa.Array:
    return pa.Array.from_buffers(kind, len(values), [None, _offsets(values), pa.py_buffer(b"".join(values))])


def _offsets(values: Sequence[Sized]) -> pa.Buffer:
    return pa.py_buffer(np.cumsum([0, *map(len, values)], dtype=np.int32))
