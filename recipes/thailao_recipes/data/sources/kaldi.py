"""A Kaldi data directory: `wav.scp` and `text`, with or without `segments` and `utt2spk`."""

import math
import re
import shlex
from collections.abc import Collection, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from thailao_recipes.data.sources.finder import AudioFinder, attach_file, is_audio
from thailao_recipes.data.sources.grids import SAMPLE_ROWS, as_text, count_lines
from thailao_recipes.data.sources.rows import Context, Part, Problem, Row

_ROLES = {"text": "text", "wav.scp": "audio", "segments": "times", "utt2spk": "speaker", "utt2lang": "language"}
# The arguments with which these programs only change a file's format, as our own decoder does.
_CONVERTERS = {
    "cat": "",
    "flac": r"-[cds]+|--(decode|stdout|silent)",
    "sox": r"-[trcbe]?|\d+k?|wav|mp3|flac|signed(-integer)?",
    "ffmpeg": r"-(i|f|ar|ac|acodec|threads|v|loglevel|nostdin)?|\d+|wav|pcm_s16le|pipe:1?|quiet|error",
}


def is_kaldi(folder: Path, context: Context) -> bool:
    return context.tree.is_file(folder / "wav.scp") and context.tree.is_file(folder / "text")


def kaldi_part(folder: Path, context: Context) -> Part:
    roles = tuple((name, role) for name, role in _ROLES.items() if context.tree.is_file(folder / name))
    context.used.update(folder / name for name, _ in roles)
    rows = partial(kaldi_rows, folder, context)
    size = count_lines(folder / "text", context.tree)
    is_cut = "segments" in dict(roles)
    return Part("Kaldi", rows, size=size, name=context.label(folder), roles=roles, is_cut=is_cut)


def kaldi_rows(folder: Path, context: Context) -> Iterator[Row]:
    """In the order of the recordings, so that each is decoded once."""

    def entries(name: str) -> Iterator[tuple[int, str, str]]:
        lines = context.lines(folder / name) if context.tree.is_file(folder / name) else ()
        for number, line in enumerate(lines, 1):
            if fields := line.split(maxsplit=1):
                yield number, fields[0], "".join(fields[1:])

    def mapping(name: str, keys: Collection[str] | None) -> dict[str, str | None]:
        """None for a key that has two different values. With `keys`, it reads only until it has those."""
        values: dict[str, str | None] = {}
        for _, key, written in entries(name):
            if keys is None or key in keys:
                value = as_text(written)
                values[key] = value if values.get(key, value) == value else None
                if keys is not None and len(values) == len(keys):
                    break
        return values

    label = context.label(folder)
    has_segments = context.tree.is_file(folder / "segments")
    lines = islice(entries("text"), SAMPLE_ROWS + 1 if context.tree.is_preview else None)
    rows = [Row(f"{label}/text line {number}", key, as_text(text)) for number, key, text in lines]
    transcribed = {row.id for row in rows}
    sampled = transcribed if context.tree.is_preview and len(rows) > SAMPLE_ROWS else None
    segments = mapping("segments", sampled)
    speakers = mapping("utt2spk", sampled)
    languages = mapping("utt2lang", sampled)
    named = {(entry or "-").split()[0] for entry in segments.values()} if has_segments else transcribed
    recordings = mapping("wav.scp", sampled and named)
    listing = "segments" if has_segments else "wav.scp"
    for number, key, _ in () if sampled else entries(listing):
        if key not in transcribed:
            rows.append(Row(f"{label}/{listing} line {number}", key, ""))
    places = {row.id: _segment(segments.get(row.id, "")) for row in rows} if has_segments else {}
    if has_segments:
        rows.sort(key=lambda row: ("", 0) if isinstance(places[row.id], Problem) else places[row.id][:2])

    # Kaldi's paths start from the recipe's folder, which is usually two above this one.
    finder = AudioFinder(folder, context, also=(folder.parent.parent, Path.cwd()))
    for row in rows:
        speaker = speakers.get(row.id) or ""
        # Kaldi's advice for an unknown speaker is to repeat the utterance's ID.
        row.speaker = "" if speaker == row.id else speaker
        row.lang = languages.get(row.id) or ""
        row.id_is_given = True
        context.place(row, folder)
        place = places.get(row.id, (row.id, None, None))
        if isinstance(place, Problem):
            row.problem = None if context.options.text_only else place
        elif not context.options.text_only:
            attach_file(row, _locate(place[0], recordings.get(place[0], ""), finder), context, *place[1:])
        yield row


def _segment(entry: str | None) -> tuple[str, float, float | None] | Problem:
    if entry is None:
        return Problem("duplicate ID", "It has two different lines in segments.")
    if not entry:
        return Problem("missing audio", "It has no line in segments.")
    try:
        recording, *times = entry.split()
        start, end = map(float, times)
    except ValueError:
        return Problem("malformed row", f"Its line in segments must give a recording, a start and an end: {entry}")
    if not (math.isfinite(start + end) and start >= 0 and (end > start or end == -1)):
        return Problem("malformed row", f"Its segment runs from {start:g} to {end:g} seconds.")
    return recording, start, None if end == -1 else end


def _locate(recording: str, entry: str | None, finder: AudioFinder) -> Path | Problem:
    if entry is None:
        return Problem("duplicate ID", f"Recording {recording} has two different lines in wav.scp.")
    if not entry:
        return Problem("missing audio", f"Recording {recording} is not in wav.scp.")
    name = converted_file(entry[:-1]) if entry.endswith("|") else entry
    if name is None:
        return Problem("audio is a command", f"Commands in wav.scp are never run, so give a file instead of: {entry}")
    return finder.find(name)


def converted_file(command: str) -> str | None:
    """The file that a command would only convert, or None if it does more."""
    try:
        program, *arguments = shlex.split(command)
    except ValueError:
        return None
    files = list(filter(is_audio, arguments))
    harmless = _CONVERTERS.get(program.rpartition("/")[2])
    if harmless is None or len(files) != 1:
        return None
    return files[0] if all(word in files or re.fullmatch(harmless, word) for word in arguments) else None
