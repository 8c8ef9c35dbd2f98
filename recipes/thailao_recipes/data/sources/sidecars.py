"""Audio files that each have their transcript in a file of the same name: text, subtitles, labels or tiers."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.cues import SourceCue
from thailao_recipes.data.sources.finder import NOT_LOOKED_FOR, AudioFinder, attach_file, audio_stem, clip_id, is_audio
from thailao_recipes.data.sources.rows import PLAIN_FOLDERS, Context, Part, Problem, Row, language_named, script_of
from thailao_recipes.data.sources.sidecar_names import (
    SIDECAR_SUFFIXES,
    TABULAR_SUFFIXES,
    TIMED_SUFFIXES,
    transcript_stem,
    unqualified,
)
from thailao_recipes.data.sources.split_names import split_in
from thailao_recipes.data.sources.stores import archive_stem, is_archive
from thailao_recipes.data.sources.tables import cut_id
from thailao_recipes.data.sources.tiers import linked_media
from thailao_recipes.data.sources.transcripts import TranscriptFile, read_transcript

_NOT_TRANSCRIPTS = ("readme", "license", "licence", "notice", "notes", "changelog")
_NOBODY = {*PLAIN_FOLDERS, "data", "dataset", "corpus", "all", "speech", "archive"}
_FILES_TO_DESCRIBE = 20
_OVERLAP_SECONDS = 0.25


@dataclass(slots=True)
class _Pair:
    folders: tuple[str, ...]  # those that tell whose it is
    stem: str
    audio: list[Path] = field(default_factory=list)
    transcripts: list[Path] = field(default_factory=list)


class Sidecars:
    """Parallel folders, such as `wav/` and `txt/`, count as one. Any other folder is named after its speaker."""

    def __init__(
        self, context: Context, into_archives: bool = False, only: Path | None = None, ignored: Collection[Path] = ()
    ) -> None:
        """With `only`, that one transcript is read."""
        self._context = context
        self._pairs: dict[tuple[str, ...], _Pair] = {}
        if only:
            self._add_one(only)
            return
        transcripts = []
        for folder, _, names in context.tree.walk(context.root, into_archives):
            folders = self._telling_folders(folder)
            for name in names:
                if is_audio(name):
                    self._pair(folders, audio_stem(name)).audio.append(folder / name)
                elif name.lower().endswith(SIDECAR_SUFFIXES) and folder / name not in ignored:
                    transcripts.append((folders, folder / name))
        for folders, path in transcripts:
            stem = transcript_stem(path.name)
            shorter = unqualified(stem)
            is_qualified = not self._has_audio_for(folders, stem) and path.suffix.lower() not in TABULAR_SUFFIXES
            is_subtitle = "." in stem and path.suffix.lower() in TIMED_SUFFIXES
            if is_qualified and (is_subtitle or self._has_audio_for(folders, shorter)):
                stem = shorter
            self._pair(folders, stem).transcripts.append(path)
        self._join_parallel_folders()
        self._join_linked_media()

    def __len__(self) -> int:
        return len(self._pairs)

    @property
    def has_audio(self) -> bool:
        return any(pair.audio for pair in self._pairs.values())

    @property
    def has_pairs(self) -> bool:
        return any(pair.audio and pair.transcripts for pair in self._pairs.values())

    @property
    def paired(self) -> set[Path]:
        """The transcripts that have their audio."""
        return {path for pair in self._pairs.values() if pair.audio for path in pair.transcripts}

    def part(self) -> Part:
        complete = (pair for pair in self._pairs.values() if pair.transcripts and (pair.audio or len(self) == 1))
        read = [self._transcript(pair) for pair in islice(complete, _FILES_TO_DESCRIBE)]
        layouts = dict.fromkeys(transcript.layout for transcript in read if not transcript.problem) or ["text files"]
        roles = dict.fromkeys(role for transcript in read for role in transcript.roles)
        roles |= {
            (f"each {transcript.path.suffix} file", "text"): None
            for transcript in read
            if transcript.text and not transcript.roles
        }
        if any(_speaker(pair) for pair in self._pairs.values() if pair.audio):
            roles["its folder", "speaker"] = None
        unused = dict.fromkeys(name for transcript in read for name in transcript.unused)
        if self._context.tree.is_preview:
            self._context.used.update(self.paired)
        is_timed = any(path.suffix.lower() in TIMED_SUFFIXES for path in self.paired)
        is_cut = is_timed or any(transcript.cues for transcript in read)
        return Part(
            f"audio with {', '.join(layouts)}",
            self.rows,
            not self._context.options.text_only,
            None if is_cut else len(self),
            name=self._context.label(read[0].path if read and self._context.is_one_file else self._context.root),
            roles=tuple(roles),
            unused=tuple(unused),
            is_cut=is_cut,
        )

    def rows(self) -> Iterator[Row]:
        for pair in self._pairs.values():
            if not pair.audio and not _is_missed(pair):
                continue
            transcript = self._transcript(pair)
            path = (pair.audio or pair.transcripts)[0]
            if transcript.cues:
                yield from self._cut_rows(pair, transcript)
            else:
                yield self._row(pair, self._context.label(path), transcript)
            for other in pair.audio[1:]:
                row = self._row(pair, self._context.label(other), transcript)
                row.problem = Problem("duplicate ID", f"{path.name} has the same transcript file.")
                yield row

    def _cut_rows(self, pair: _Pair, transcript: TranscriptFile) -> Iterator[Row]:
        label = self._context.label(transcript.path)
        cues = transcript.cues
        latest_end = 0.0
        for number, cue in enumerate(cues):
            row = self._row(pair, f"{label} {cue.place}", transcript, cue)
            next_start = cues[number + 1].start if number + 1 < len(cues) else cue.end
            if not 0 <= cue.start < cue.end and not self._context.options.text_only:
                row.problem = Problem("malformed row", "It has no times, or they are not in order.")
            elif (
                min(latest_end, cue.end) - cue.start > _OVERLAP_SECONDS
                or cue.start <= next_start < cue.end - _OVERLAP_SECONDS
            ):
                row.flags += (Problem("overlap", "Another row shares part of its time, so it may hold other words."),)
            latest_end = cue.end if cue.start < latest_end - 60 else max(latest_end, cue.end)
            yield row

    def _row(self, pair: _Pair, origin: str, transcript: TranscriptFile, cue: SourceCue | None = None) -> Row:
        context = self._context
        row = Row(
            origin, cut_id(clip_id(pair.folders, pair.stem), cue and cue.start), cue.text if cue else transcript.text
        )
        if not pair.stem.isdecimal() and not script_of(pair.stem):
            row.text = row.text.removeprefix(f"{pair.stem} ").removeprefix(f"{pair.stem}\t")
        row.speaker = (cue.speaker if cue else transcript.speaker) or _speaker(pair)
        row.problem = transcript.problem
        for path in (*pair.audio[:1], *pair.transcripts[:1]):
            row.split = row.split or context.split_of(path.parent)
        context.place(row, (pair.audio or pair.transcripts)[0].parent)
        if context.options.text_only:
            return row
        if pair.audio:
            attach_file(row, pair.audio[0], context, *((cue.start, cue.end) if cue else ()))
        else:
            absent = Problem("missing audio", f"No audio file is named {pair.stem}.")
            row.attach(NOT_LOOKED_FOR if context.tree.is_partial else absent)
        return row

    def _transcript(self, pair: _Pair) -> TranscriptFile:
        """Of several files, those in Thai or Lao are preferred, and then the timed ones. These must agree."""
        audio = pair.audio[0] if pair.audio else None
        if not pair.transcripts:
            return TranscriptFile(Path(), problem=Problem("empty text", "It has no transcript file of the same name."))
        tables = [path for path in pair.transcripts if path.suffix.lower() in TABULAR_SUFFIXES]
        read = [read_transcript(path, audio, self._context) for path in pair.transcripts if path not in tables]
        if not audio or any(transcript.cues for transcript in read):
            tables = []
        for path in tables:
            try:
                read.append(read_transcript(path, audio, self._context))
            except ThaiLaoError:
                if not read and path == tables[-1]:  # Beside a text, it may as well be about the recording.
                    raise
        if len(read) > 1:
            read = [transcript for transcript in read if script_of(transcript.words) or transcript.problem] or read
            read = [transcript for transcript in read if transcript.cues] or read
            read = [transcript for transcript in read if ".normalized." in transcript.path.name] or read
        self._context.used.update(transcript.path for transcript in read)
        first, *others = read
        for other in others:
            if other.words != first.words:
                detail = f"{first.path.name} and {other.path.name} differ: remove one, or give one as the source."
                return first._replace(problem=Problem("two transcripts", detail))
        return first

    def _telling_folders(self, folder: Path) -> tuple[str, ...]:
        names = folder.parts[len(self._context.root.parts) :]
        return tuple(name for name in names if name.lower() not in PLAIN_FOLDERS)

    def _pair(self, folders: tuple[str, ...], stem: str) -> _Pair:
        key = (*folders, stem)
        if key not in self._pairs:
            self._pairs[key] = _Pair(folders, stem)
        return self._pairs[key]

    def _has_audio_for(self, folders: tuple[str, ...], stem: str) -> bool:
        pair = self._pairs.get((*folders, stem))
        return pair is not None and bool(pair.audio)

    def _add_one(self, path: Path) -> None:
        stem = transcript_stem(path.name)
        names = [stem, unqualified(stem)]
        if path.suffix.lower() == ".eaf":
            names = linked_media(path, self._context) + names
        finder = AudioFinder.for_guessing(path.parent, self._context)
        beside = [name for name in self._context.tree.listing(path.parent).files if is_audio(name)]
        for name in names:
            found = next((path.parent / file for file in beside if audio_stem(file) == name), None) or finder.find(name)
            if isinstance(found, Path):
                self._pairs[(stem,)] = _Pair((), audio_stem(found.name), [found], [path])
                return
        self._pairs[(stem,)] = _Pair((), stem, [], [path])

    def _join_parallel_folders(self) -> None:
        """`wav48/noi/1.wav` belongs with `wrd_ph/noi/1.txt`: one folder differs, and each holds files of one kind."""
        if all(pair.audio for pair in self._pairs.values()):
            return
        mixed = {pair.folders for pair in self._pairs.values() if pair.audio and pair.transcripts}
        audio_folders = {pair.audio[0].parent for pair in self._pairs.values() if pair.audio}
        waiting = defaultdict(list)
        for pair in self._pairs.values():
            if not pair.audio and pair.transcripts[0].parent not in audio_folders:
                for key in self._loose_keys(pair.transcripts[0], pair.stem):
                    waiting[key].append(pair)
        if not waiting:
            return
        claims = defaultdict(list)
        for pair in self._pairs.values():
            if pair.audio and not pair.transcripts and pair.folders not in mixed:
                for key in self._loose_keys(pair.audio[0], pair.stem):
                    for other in waiting.get(key, ()):
                        if self._may_share_a_split(pair.audio[0].parent, other.transcripts[0].parent):
                            claims[(*other.folders, other.stem)].append(pair)
        for key, claimants in claims.items():
            if all(claimant is claimants[0] for claimant in claimants):
                pair = claimants[0]
                other = self._pairs.pop(key)
                pair.transcripts += other.transcripts
                pair.folders = tuple(name for name in pair.folders if name in other.folders)

    def _loose_keys(self, path: Path, stem: str) -> list[tuple[str, ...]]:
        """Its place, and the same without any one folder."""
        names = [name for name in path.parent.parts[len(self._context.root.parts) :] if not is_archive(name)]
        return [(*names, stem)] + [(*names[:left], *names[left + 1 :], stem) for left in range(len(names))]

    def _may_share_a_split(self, audio_folder: Path, text_folder: Path) -> bool:
        splits = {self._context.split_of(audio_folder), self._context.split_of(text_folder)} - {""}
        return len(splits) < 2

    def _join_linked_media(self) -> None:
        """An ELAN file names its recording, which may be called something else."""
        finders: dict[Path, AudioFinder] = {}
        for key, pair in list(self._pairs.items()):
            path = pair.transcripts[0] if pair.transcripts and not pair.audio else None
            if path is None or path.suffix.lower() != ".eaf":
                continue
            finder = finders.setdefault(path.parent, AudioFinder(path.parent, self._context))
            for found in map(finder.find, linked_media(path, self._context)):
                if isinstance(found, Path) and found.is_relative_to(self._context.root):
                    self._pair(self._telling_folders(found.parent), audio_stem(found.name)).transcripts.append(path)
                    del self._pairs[key]
                    break


def _speaker(pair: _Pair) -> str:
    folders = clip_id(pair.folders, "").split("/")[:-1]
    archives = [archive_stem(name) for name in pair.folders if is_archive(name)]
    # A numbered archive is a shard.
    named = [name for name in archives if name.isalpha() and not split_in([name]) and name.lower() not in _NOBODY]
    return next((name for name in reversed(named + folders) if not language_named(name)), "")


def _is_missed(pair: _Pair) -> bool:
    """Whether a file without audio is a transcript all the same, and so has to be listed."""
    is_table = all(path.suffix.lower() in TABULAR_SUFFIXES for path in pair.transcripts)
    return not is_table and not pair.stem.lower().startswith(_NOT_TRANSCRIPTS)
