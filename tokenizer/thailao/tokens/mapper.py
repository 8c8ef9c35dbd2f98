"""The function that `Tokenizer.mapper` hands to `datasets.map`, for a dataset in any format."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from thailao.errors import ThaiLaoError
from thailao.languages import language_of
from thailao.scheme.inventory import Language
from thailao.tokens.interface import TokenizerInterface, language_named


@dataclass(frozen=True)
class Mapper:
    """`datasets` fingerprints a function by its pickle, and a tokenizer's holds its settings, lexicon and version."""

    tokenizer: TokenizerInterface
    text_column: str
    ids_column: str
    lang_column: str
    lang_names: tuple[str, ...] = ()  # of a ClassLabel

    def __call__(self, rows: Any) -> Any:
        """A row or a batch gives a dict of the new column. An Arrow, pandas or Polars table comes back with it."""
        if isinstance(rows, Mapping):
            return {self.ids_column: self._encode_rows(rows, _schema_of(rows))}
        if hasattr(rows, "to_arrow"):  # Polars
            return self._add_to_table(rows.to_arrow())
        if hasattr(rows, "append_column"):
            return self._add_to_table(rows)
        if hasattr(rows, "assign"):  # pandas
            return self._add_to_frame(rows)
        raise ThaiLaoError("The mapper takes whole rows: leave out input_columns, and pass mapper the column's name.")

    def _add_to_table(self, table: Any) -> Any:
        import pyarrow

        columns = dict(zip(table.column_names, table.columns, strict=True))
        ids = pyarrow.array(self._encode_rows(columns, table.schema), pyarrow.list_(pyarrow.int32()))
        if self.ids_column in columns:
            table = table.drop_columns(self.ids_column)
        return table.append_column(self.ids_column, ids)

    def _add_to_frame(self, frame: Any) -> Any:
        import numpy

        # Arrays, because an empty list would leave its column without a type.
        batch = [numpy.array(ids, numpy.int32) for ids in self._encode_rows(dict(frame.items()), None)]
        return frame.assign(**{self.ids_column: batch})

    def _encode_rows(self, rows: Mapping[str, Any], schema: Any) -> list[int] | list[list[int]]:
        if self.text_column not in rows:
            raise ThaiLaoError(f"There is no column {self.text_column!r}: pass mapper one of {', '.join(rows)}.")
        texts = _to_python(rows[self.text_column])
        labels = _to_python(rows.get(self.lang_column))
        is_batch = isinstance(texts, list)
        if not is_batch:
            texts = [texts]
        if not isinstance(labels, list):
            labels = [labels] * len(texts)
        names: Sequence[str] = self.lang_names
        if not names and any(isinstance(label, int) for label in labels):
            names = _class_names(schema, self.lang_column)
        batch = [self._encode(text, label, names) for text, label in zip(texts, labels, strict=True)]
        return batch if is_batch else batch[0]

    def _encode(self, text: object, label: object, names: Sequence[str]) -> list[int]:
        if not isinstance(text, str):
            raise ThaiLaoError(
                f"The column {self.text_column!r} holds {text!r}, which is not text: filter such rows out."
            )
        return self.tokenizer.encode(text, lang=self._language(text, label, names))

    def _language(self, text: str, label: object, names: Sequence[str]) -> Language | None:
        """None leaves it to the script."""
        if not isinstance(label, int | float):
            return language_named(str(label))
        if math.isnan(label) or label < 0:  # NumPy's null, and a ClassLabel's
            return None
        if label < len(names):
            return language_named(names[int(label)])
        if language_of(text) or not any(map(str.isalnum, text)):
            return None
        raise ThaiLaoError(
            f"{text[:50]!r} could be Thai or Lao, and its {self.lang_column!r} is only the number {label}: "
            f"pass mapper lang_names=dataset.features[{self.lang_column!r}].names."
        )


def _to_python(value: Any) -> Any:
    """A column or a value of Arrow, NumPy, pandas or torch, as a list or a plain value."""
    if hasattr(value, "to_pylist"):
        return value.to_pylist()
    return value.tolist() if hasattr(value, "tolist") else value


def _schema_of(rows: Mapping[str, Any]) -> Any:
    """The rows of an unformatted `Dataset` keep their Arrow table. Others are plain dicts."""
    table = getattr(rows, "pa_table", None)
    return None if table is None else table.schema


def _class_names(schema: Any, column: str) -> list[str]:
    """The names of a ClassLabel, from the features that `datasets` stores in an Arrow schema."""
    metadata = getattr(schema, "metadata", None) or {}
    stored = json.loads(metadata.get(b"huggingface", "{}"))
    features = stored.get("info", {}).get("features", {})
    return features.get(column, {}).get("names", [])
