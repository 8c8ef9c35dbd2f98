"""Lhotse manifests: cuts, or supervisions with their recordings. Lhotse itself is not used, since it needs torch."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.finder import AudioFinder, attach_file
from thailao_recipes.data.sources.grids import JSON_SUFFIXES, SAMPLE_ROWS, as_text
from thailao_recipes.data.sources.kaldi import converted_file
from thailao_recipes.data.sources.records import Record, json_values
from thailao_recipes.data.sources.rows import Context, Part, Problem, Row, script_of

_KINDS = {
    "cuts": ({"supervisions", "start", "duration"}, {"tracks", "type"}),
    "supervisions": ({"recording_id", "start", "duration", "channel"},),
    "recordings": ({"sources", "sampling_rate", "num_samples"},),
}
_ROLES = (("text", "text"), ("id", "ID"), ("speaker", "speaker"), ("language", "language"))
_TIME_ROLES = (("recording_id", "audio"), ("start", "start, in seconds"), ("duration", "duration"))
_MOST_FILES_TRIED = 50
_WHOLE = 0.01  # seconds by which a supervision may differ from its recording, and still be all of it


def manifest_kind(path: Path, context: Context) -> str:
    """`cuts`, `supervisions`, `recordings`, or "" for any other file."""
    if not path.name.lower().endswith(JSON_SUFFIXES):
        return ""
    try:
        _, first = next(json_values(path, context.options, context.tree), (0, None))
    except ThaiLaoError:
        return ""
    for kind, key_sets in _KINDS.items():
        if isinstance(first, dict) and any(keys <= first.keys() for keys in key_sets):
            return kind
    return ""


def manifests_in(folder: Path, context: Context) -> dict[str, list[Path]]:
    names = [name for name in context.tree.listing(folder).files if name.lower().endswith(JSON_SUFFIXES)]
    if len(names) > _MOST_FILES_TRIED:
        names = [name for name in names if any(kind[:-1] in name.lower() for kind in _KINDS)]
    manifests: dict[str, list[Path]] = {kind: [] for kind in _KINDS}
    for name in names:
        if kind := manifest_kind(folder / name, context):
            manifests[kind].append(folder / name)
    return manifests


def folder_parts(folder: Path, context: Context) -> list[Part]:
    """Cuts are made from supervisions, so they are read only for a split that has none."""
    manifests = manifests_in(folder, context)
    chosen = list(manifests["supervisions"]) if manifests["recordings"] else []
    covered = set(map(context.split_of, chosen))
    chosen += [path for path in manifests["cuts"] if context.split_of(path) not in covered]
    return [manifest_part(path, context) for path in chosen]


def manifest_part(path: Path, context: Context) -> Part:
    kind = manifest_kind(path, context)
    label = context.label(path)
    if kind == "recordings":
        raise ThaiLaoError(f"{label} lists recordings without transcripts: give its supervisions, or their folder.")
    recordings = []
    if kind == "supervisions":
        beside = manifests_in(path.parent, context)["recordings"]
        recordings = [other for other in beside if other.name == path.name.replace(kind, "recordings")] or beside
        if not recordings and not context.options.text_only:
            raise ThaiLaoError(f"{label} needs the manifest of its recordings beside it, or --text-only.")
    context.used.update((path, *recordings))
    manifest = _Manifest(path, recordings, context)
    keys = {key: None for _, _, supervision in islice(manifest.entries(), SAMPLE_ROWS) for key in supervision}
    roles = tuple(role for role in _ROLES + _TIME_ROLES if role[0] in keys)
    unused = tuple(key for key in keys if key not in dict(roles))
    has_audio = not context.options.text_only
    is_cut = has_audio and any(row.recording for row in islice(manifest.rows(), SAMPLE_ROWS))
    split = context.split_of(path)
    return Part(f"Lhotse {kind}", manifest.rows, has_audio, None, split, label, roles, unused, is_cut)


class _Manifest:
    def __init__(self, path: Path, recordings: list[Path], context: Context) -> None:
        self._path = path
        self._context = context
        # Lhotse's paths start from the folder where its recipe ran, usually two above this one.
        self._finder = AudioFinder(path.parent, context, also=(path.parent.parent.parent, Path.cwd()))
        self._recordings: dict[str, Record] = {}
        self._unread = (record for other in recordings for _, record in self._values(other))

    def entries(self) -> Iterator[tuple[int, Record, Record]]:
        """Each supervision with its line, and its cut if it has one."""
        for number, record in self._values(self._path):
            if "supervisions" in record or "tracks" in record:
                supervisions = record.get("supervisions")
                for supervision in supervisions if isinstance(supervisions, list) and supervisions else [{}]:
                    yield number, record, supervision if isinstance(supervision, dict) else {}
            else:
                yield number, {}, record

    def rows(self) -> Iterator[Row]:
        label = self._context.label(self._path)
        for number, cut, supervision in self.entries():
            row = Row(f"{label} line {number}", as_text(supervision.get("id") or cut.get("id")), "", id_is_given=True)
            row.speaker = as_text(supervision.get("speaker"))
            row.lang = as_text(supervision.get("language"))
            self._context.place(row, self._path)
            try:
                row.text = self._text(supervision)
                if "tracks" in cut:
                    row.problem = Problem("changed audio", "It is mixed from other cuts: give those instead.")
                elif not cut and not supervision:
                    row.problem = Problem("malformed row", "It is not a JSON object.")
                elif supervision and not self._context.options.text_only:
                    self._add_audio(row, cut, supervision)
            except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
                row.problem = Problem("malformed row", f"It is not as Lhotse writes it ({error!r}).")
            yield row

    def _values(self, path: Path) -> Iterator[tuple[int, Record]]:
        for number, value in json_values(path, self._context.options, self._context.tree):
            yield number, value if isinstance(value, dict) else {}

    def _text(self, supervision: Record) -> str:
        custom = supervision.get("custom") or {}
        if name := self._context.options.text_column:
            return as_text(supervision.get(name, custom.get(name)))
        text = as_text(supervision.get("text"))
        # Our own export may put the romanization there.
        return text if script_of(text) else as_text(custom.get("raw_text")) or text

    def _recording(self, name: str) -> Record | None:
        """The recordings are read only as far as they are needed."""
        while name not in self._recordings and (record := next(self._unread, None)) is not None:
            kept: Record = {key: record[key] for key in ("sources", "duration", "transforms") if key in record}
            self._recordings[record.get("id", "")] = kept
        return self._recordings.get(name)

    def _add_audio(self, row: Row, cut: Record, supervision: Record) -> None:
        recording = cut.get("recording") if cut else self._recording(supervision["recording_id"])
        if not recording:
            row.problem = Problem("missing audio", f"No manifest has its recording {supervision['recording_id']}.")
            return
        if any(transform["name"] != "Resample" for transform in recording.get("transforms") or ()):
            row.problem = Problem("changed audio", "Its times are those of a perturbed copy of the recording.")
            return
        channels = _as_set(supervision.get("channel", 0))
        sources = [source for source in recording["sources"] if channels & set(source["channels"])]
        source = (sources or recording["sources"])[0]
        if len(sources) == 1 and set(source["channels"]) - channels:
            row.flags += (Problem("channels mixed", "Its text is for one channel, and all were averaged."),)
        start = float(cut.get("start", 0)) + float(supervision["start"])
        end = start + float(supervision["duration"])
        if not 0 <= start < end < float("inf"):
            row.problem = Problem("malformed row", f"Its supervision runs from {start:g} to {end:g} seconds.")
            return
        attach = partial(attach_file, row, self._locate(source, cut, row.split), self._context)
        if start < _WHOLE and abs(end - float(recording["duration"])) < _WHOLE:
            attach()
        else:
            attach(start, end)

    def _locate(self, source: Record, cut: Record, split: str) -> Path | Problem:
        if source["type"] == "shar":  # In a tar beside the cuts, under the cut's ID.
            return self._finder.find(cut["id"], split)
        name = converted_file(source["source"]) if source["type"] == "command" else source["source"]
        if name is None:
            return Problem(
                "audio is a command", f"Commands are never run, so give a file instead of: {source['source']}"
            )
        return self._finder.find(name, split)


def _as_set(channels: Any) -> set[int]:
    return set(channels) if isinstance(channels, list) else {channels}
