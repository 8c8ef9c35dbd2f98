"""Timed lines of text: subtitles, and label files as Audacity, HTK and TIMIT write them."""

import re
import statistics
from itertools import pairwise
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao_recipes.data.sources.grids import as_text
from thailao_recipes.data.sources.rows import script_of
from thailao_recipes.data.sources.times import parse_time

_TIME = r"\d[\d:.,]*"
_LABEL_LINE = re.compile(rf"[\[(]?({_TIME}s?)(?: *(?:-+>|[-–]) *|[ \t]+|, ?)({_TIME}s?)[\])]?:?(?:[ \t,]+(.*))?")
_SILENCE = {"sil", "sp", "pau", "silb", "sile", "h#", "#", "<p:>", "<eps>", "<sil>", "_", "-", "silence", "<no-speech>"}
_BABEL_TIME = re.compile(r"\[(\d+\.\d+)\]")
_NAMED_LINE = re.compile(r"([^\s:][^:\n]{0,40}):\s.*", re.DOTALL)
_WORD_TIME = re.compile(r"<(?:\d+:)?\d\d:\d\d\.\d+>")
_VOICE = re.compile(r"<v(?:\.[\w.-]+)? ([^<>]+)>")
_STYLE = re.compile(r"</?(?:[cv](?:[. ][^<>]*)?|[biu]|font[^<>]*)>|\{\\[^{}]*\}", re.IGNORECASE)
_CUE_START = re.compile(r"\n\n(?:(?![^\n]*-->)[^\n]+\n)?(?=[^\n]*-->)")
_NOT_A_CUE = re.compile(r"\n\n(?:NOTE|STYLE|REGION)\b(?:(?!\n\n).)*", re.DOTALL)
_FLASH = 0.05  # seconds; YouTube shows each finished line once more for 10 ms
_WORD_SECONDS = 0.7
_PAUSE_SECONDS = 0.3
_PHRASE_SECONDS = 15.0


class SourceCue(NamedTuple):
    place: str  # where a user finds it in its file, such as "cue 7"
    start: float
    end: float
    text: str
    speaker: str = ""


class Label(NamedTuple):
    """A line of a label file, whose unit of time is still to be found."""

    line: int
    start: str
    end: str
    text: str
    speaker: str = ""


def subtitle_cues(text: str, suffix: str, name: str) -> list[SourceCue]:
    import pysubs2

    kind = suffix.lower().lstrip(".")
    if kind in ("srt", "vtt"):
        kind = "vtt" if text.lstrip().startswith("WEBVTT") else "srt"
        text = _for_pysubs2(text, kind)
    try:
        events = pysubs2.SSAFile.from_string(text, kind, keep_html_tags=True).get_text_events()
    except (pysubs2.Pysubs2Error, ValueError, KeyError, IndexError) as error:
        raise ThaiLaoError(f"{name} cannot be read as subtitles ({error}).") from None
    if kind in ("srt", "vtt") and len(events) != text.count("-->"):
        raise ThaiLaoError(f"{name} has a cue whose times are not written as 00:01:02,345 --> 00:01:04,000.")
    cues = []
    for number, event in enumerate(events, 1):
        voices = set(_VOICE.findall(event.text))
        speaker = voices.pop() if len(voices) == 1 else event.name
        lines = re.split(r"\\[Nn]", _STYLE.sub("", event.text).replace(r"\h", " "))
        words = "\n".join(filter(None, map(as_text, lines)))
        cues.append(SourceCue(f"cue {number}", event.start / 1000, event.end / 1000, words, as_text(speaker)))
    return _without_overlaps(_with_named_speakers([cue for cue in _unrolled(cues) if cue.text]))


def timed_labels(lines: list[str]) -> list[Label] | None:
    """None unless nearly every line starts with two times in order. `10 20 บาท` alone is a sentence."""
    # Audacity puts a label's range of frequencies on a line of its own.
    filled = [(number, line) for number, line in enumerate(map(as_text, lines), 1) if line and line[0] != "\\"]
    if len(filled) > 2 and all(_BABEL_TIME.fullmatch(line) for _, line in filled[::2]):
        return _babel_labels(filled)
    labels = [label for number, line in filled if (label := _label(number, line))]
    if len(labels) < 0.7 * len(filled) or not labels:
        return None
    first = labels[0]
    is_evident = (
        len(labels) > 1 or first.start == "0" or "\t" in filled[0][1] or re.search(r"\.\d{3}|:\d\d[.:]", first.end)
    )
    return labels if is_evident else None


def spoken_cues(cues: list[SourceCue]) -> list[SourceCue]:
    """Without an aligner's silences, and with its single words joined into the phrases between pauses."""
    cues = [cue for cue in cues if cue.text and cue.text.lower() not in _SILENCE]
    cues = [cue._replace(text="<unk>") if cue.text == "spn" else cue for cue in cues]
    if len(cues) < 2 or statistics.median(cue.end - cue.start for cue in cues) > _WORD_SECONDS:
        return cues
    phrases = cues[:1]
    for cue in cues[1:]:
        last = phrases[-1]
        follows = -_FLASH <= cue.start - last.end < _PAUSE_SECONDS and cue.speaker == last.speaker
        if follows and cue.end - last.start <= _PHRASE_SECONDS:
            phrases[-1] = last._replace(end=cue.end, text=f"{last.text} {cue.text}")
        else:
            phrases.append(cue)
    return phrases


def _babel_labels(filled: list[tuple[int, str]]) -> list[Label]:
    """IARPA Babel has a time on every other line, and between two times what was said."""
    labels = []
    for position in range(1, len(filled), 2):
        number, text = filled[position]
        start = filled[position - 1][1]
        end = filled[position + 1][1] if position + 1 < len(filled) else ""
        labels.append(Label(number, start.strip("[]"), end.strip("[]"), text))
    return labels


def _with_named_speakers(cues: list[SourceCue]) -> list[SourceCue]:
    """Zoom and Teams start each cue with its speaker's full name. As the row's speaker, it is left out of the label."""
    matches = [_NAMED_LINE.fullmatch(cue.text) for cue in cues]
    names = [match[1].strip() for match in matches if match]
    if len(names) < 0.8 * len(cues) or 3 * len(set(names)) > 2 * len(names):
        return cues
    named = []
    for cue, match in zip(cues, matches, strict=True):
        named.append(cue._replace(speaker=match[1].strip()) if match and not cue.speaker else cue)
    return named


def _label(number: int, line: str) -> Label | None:
    """Two times and a text. With tabs, other fields may come before either, as ELAN and MagicData write them."""
    cells = line.split("\t")
    timed = [column for column, cell in enumerate(cells) if re.search(r"\d[.:]\d", cell) and parse_time(cell)]
    if len(timed) > 1 and timed[0] > 0:
        end = next((cells[column] for column in timed[1:] if (":" in cells[column]) == (":" in cells[timed[0]])), "")
        text = cells[-1] if timed[-1] < len(cells) - 1 else ""
        return Label(number, cells[timed[0]], end, as_text(text), cells[1] if timed[0] == 2 else "")
    match = _LABEL_LINE.fullmatch(line)
    if not match or not parse_time(match[1]) or not parse_time(match[2]):
        return None
    *others, text = as_text(match[3]).split("\t")
    if any(map(script_of, others)):  # Nothing says which of them is the text, so the checks get to see both.
        return Label(number, match[1], match[2], as_text(match[3]))
    return Label(number, match[1], match[2], as_text(text), next((cell for cell in others if not parse_time(cell)), ""))


def _for_pysubs2(text: str, kind: str) -> str:
    """It takes any line with two times for a cue's, and all that follows for its text, less one last number."""
    text = _WORD_TIME.sub("", text)
    if kind == "vtt":
        text = _NOT_A_CUE.sub("", text)
    return _CUE_START.sub("\n\n0\n", text) + "\n\n0\n"


def _unrolled(cues: list[SourceCue]) -> list[SourceCue]:
    """YouTube's automatic captions show the line before above each new one."""
    pairs = [(earlier.text.split("\n"), later) for earlier, later in pairwise(cues) if earlier.text]
    flashes = sum(later.end - later.start <= _FLASH and later.text == lines[-1] for lines, later in pairs)
    carried = sum(later.text.startswith(f"{lines[-1]}\n") for lines, later in pairs)
    if not flashes and 2 * carried <= len(pairs):
        return cues
    unrolled = []
    shown = ""
    for cue in cues:
        lines = cue.text.split("\n")
        if cue.end - cue.start > _FLASH:
            is_carried = lines[0] == shown and (len(lines) > 1 or not flashes)
            unrolled.append(cue._replace(text="\n".join(lines[is_carried:])))
        shown = lines[-1]
    return unrolled


def _without_overlaps(cues: list[SourceCue]) -> list[SourceCue]:
    """Where each cue stays on the screen during the next, its speech has ended when the next one starts."""
    overlaps = sum(earlier.start < later.start < earlier.end for earlier, later in pairwise(cues))
    if 2 * overlaps < len(cues) or len({cue.speaker for cue in cues}) > 1:
        return cues
    shortened = []
    for cue, later in pairwise(cues):
        shortened.append(cue._replace(end=later.start) if cue.start < later.start < cue.end else cue)
    return shortened + cues[-1:]
