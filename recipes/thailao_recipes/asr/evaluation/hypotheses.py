"""What a system said of each clip, in every form that can be scored: from one of our models, or from a file."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PureWindowsPath

from thailao.errors import ThaiLaoError
from thailao.scheme import Syllable
from thailao.scheme.inventory import Language
from thailao.text.files import read_lines
from thailao.text.tables import column_name, read_table
from thailao_recipes.asr.config import Search
from thailao_recipes.asr.data.letters import native_letters, quiet_reader
from thailao_recipes.asr.inference import blocks_of
from thailao_recipes.asr.recognizer import Recognizer
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.data.prepared import Clip
from thailao_recipes.plural import counted
from thailao_recipes.progress import note, progress
from thailao_recipes.spell import Speller

MAX_CHARACTERS = 20_000  # in one clip's transcript
_ID_COLUMNS = ("id", "utt_id", "utterance_id", "file", "file_name", "audio", "audio_filepath", "path")
_TEXT_COLUMNS = ("hypothesis", "prediction", "pred_text", "text", "transcript", "transcription", "sentence")


@dataclass(frozen=True)
class Hypothesis:
    """A form that the system cannot give is None."""

    syllables: list[Syllable] | None = None
    letters: str | None = None  # native script, as `native_letters` gives it
    uroman: str | None = None  # only where the system wrote it itself
    has_tones: bool = True


def from_model(
    recognizer: Recognizer, clips: Sequence[Clip], searches: Sequence[Search]
) -> dict[Search, list[Hypothesis]]:
    """Each clip is heard once. Pitch is judged against all of its speaker's clips, with no use of their labels."""
    config, inference = recognizer.config, recognizer.inference
    speakers = defaultdict(list)
    for clip in clips:
        speakers[clip.speaker].append(clip)
    registers = {
        speaker: inference.register_of(blocks_of(clip.audio_bytes(), SAMPLING_RATE) for clip in theirs)
        for speaker, theirs in speakers.items()
        if speaker
    }
    found: dict[Search, list[Hypothesis]] = {search: [] for search in searches}
    for clip in progress(clips, "transcribing"):
        decoder = recognizer.decoder_for(clip.lang)
        pieces = list(
            inference.listen(blocks_of(clip.audio_bytes(), SAMPLING_RATE), clip.lang, registers.get(clip.speaker))
        )
        for search in searches:
            transcript = recognizer.decode(pieces, decoder, search, script=True)
            if config.targets.units == "scheme":
                hypothesis = Hypothesis(
                    transcript.syllables, native_letters(transcript.text, clip.lang), None, config.tones != "none"
                )
            elif config.targets.units == "characters":
                hypothesis = Hypothesis(_syllables(transcript.text, clip.lang), transcript.text.replace(" ", ""))
            else:
                hypothesis = Hypothesis(uroman=transcript.text.replace(" ", ""))
            found[search].append(hypothesis)
    return found


def from_file(path: Path, clips: Sequence[Clip], others: Sequence[Clip], encoding: str | None) -> list[Hypothesis]:
    """Another system's transcripts. A clip without one counts as all deleted. `others` are clips not being scored."""
    known = {clip.id for clip in (*clips, *others)}
    stems = defaultdict(list)
    for name in known:
        stems[PureWindowsPath(name).stem].append(name)
    texts: dict[str, str] = {}
    unknown = []
    for name, text in _rows(path, encoding, lambda name: name in known):
        matches = [name] if name in known else stems.get(PureWindowsPath(name).stem, [])
        if len(matches) != 1:
            unknown.append(name)
        elif matches[0] in texts:
            raise ThaiLaoError(f"{path} has two transcripts for the clip {matches[0]}.")
        elif len(text) > MAX_CHARACTERS:
            raise ThaiLaoError(f"{path} has over {MAX_CHARACTERS:,} characters for the clip {matches[0]}.")
        else:
            texts[matches[0]] = text
    missing = [clip.id for clip in clips if clip.id not in texts]
    if len(missing) == len(clips):
        raise ThaiLaoError(
            f"{path} names no clip of this split: each line needs a clip's id, such as {clips[0].id}, "
            "and then its transcript (see --split)."
        )
    if missing:
        note(f"{path} lacks {counted(len(missing), 'clip')}, which will count as all wrong: {', '.join(missing[:3])}.")
    if unknown:
        note(f"{path} has {counted(len(unknown), 'line')} for no clip of this split: {', '.join(unknown[:3])[:200]}.")
    spellers = cache(Speller)
    hypotheses, unread = [], 0
    for clip in clips:
        text = texts.get(clip.id, "")
        words = quiet_reader(clip.lang).words(text)
        unread += sum(word.source == "unread" for word in words)
        if words and all(word.source in ("romanized", "punctuation") for word in words):
            text = spellers(clip.lang).spell(" ".join(word.romanized for word in words))
        hypotheses.append(
            Hypothesis([each for word in words for each in word.syllables], native_letters(text, clip.lang))
        )
    if unread:
        note(f"{unread} stretches of {path} have no reading, so only the character errors count them.")
    return hypotheses


def _syllables(text: str, lang: Language) -> list[Syllable]:
    return [syllable for word in quiet_reader(lang).words(text) for syllable in word.syllables]


def _rows(path: Path, encoding: str | None, is_id: Callable[[str], bool]) -> Iterator[tuple[str, str]]:
    """(id, text) from JSON Lines, from a table with or without a header, or from Kaldi's `id text` lines."""
    lines = (line.strip() for line in read_lines(path, encoding) if line.strip())
    first = next(lines, "")
    if first.startswith("{"):
        for number, line in enumerate((first, *lines), 1):
            try:
                row = {column_name(key): value for key, value in json.loads(line).items()}
                yield str(row[_column(row, _ID_COLUMNS)]), str(row[_column(row, _TEXT_COLUMNS)] or "")
            except (ValueError, AttributeError, KeyError):
                raise ThaiLaoError(f"Row {number} of {path} is not a JSON object with an id and a text.") from None
        return
    table = read_table(path, is_header=_is_header, encoding=encoding)
    if table.header:
        names = [column_name(name) for name in table.header]
        id_at, text_at = names.index(_column(names, _ID_COLUMNS)), names.index(_column(names, _TEXT_COLUMNS))
        for _, cells in table.rows:
            # An unquoted delimiter in the last column makes more cells than the header has.
            yield cells[id_at], " ".join(cells[text_at:]) if text_at == len(names) - 1 else cells[text_at]
    elif "\t" not in first and first and is_id(first.split()[0]):
        yield from ((line.split()[0], " ".join(line.split()[1:])) for line in (first, *lines))
    elif table.delimiter in first:
        yield from ((cells[0], " ".join(cells[1:])) for _, cells in table.rows)
    else:
        yield from ((line.split()[0], " ".join(line.split()[1:])) for line in (first, *lines) if line)


def _is_header(names: list[str]) -> bool:
    return bool(_column(names, _ID_COLUMNS) and _column(names, _TEXT_COLUMNS))


def _column(names: Sequence[str] | dict[str, object], wanted: Sequence[str]) -> str:
    return next((name for name in wanted if name in names), "")
