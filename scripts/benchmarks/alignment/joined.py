"""Clips joined into one long recording with a loose text, and the judging of what is cut from it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pysubs2

from thailao.text.repair import repair
from thailao_recipes.audio.io import Samples, encode_audio
from thailao_recipes.audio.rates import HOP_SECONDS, SAMPLING_RATE
from thailao_recipes.audio.waveform import frame_decibels, normalize_loudness
from thailao_recipes.data.prepared import Clip

_LOOSE_SHARE = 0.04  # of lines that are not spoken, and of speech that is not written
_GAP_SECONDS = (0.1, 0.7)  # added to the clips' own silence
_NOISE_DECIBELS = 25.0  # under the speech
_SPEECH_LEVEL = 0.1  # what `normalize_loudness` gives
_HEADROOM = 0.5
_OPENING_SECONDS = 30.0
_CORE_DECIBELS = 20.0  # A clip is right only if it holds all of a line's sound within this of its loudest frame,
_TOLERANCE = 0.06  # to within this many seconds, and no more of any other.
_LINES_IN_PARAGRAPH = 12
_SPACE_SHARE = 0.25
_SUBTITLE_SHIFT = 2.0  # seconds, at most
_SUBTITLE_SWING = 20.0


class Utterance(NamedTuple):
    text: str
    start: float
    end: float
    is_written: bool


@dataclass(frozen=True)
class Joined:
    samples: Samples
    lines: list[str]
    utterances: list[Utterance]

    @property
    def seconds(self) -> float:
        return len(self.samples) / SAMPLING_RATE

    def write(self, folder: Path, name: str, layout: str = "lines") -> None:
        """The audio, beside its text as lines, paragraphs or subtitles."""
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{name}.flac").write_bytes(encode_audio(self.samples, SAMPLING_RATE))
        if layout == "subtitles":
            self._subtitles().save(str(folder / f"{name}.srt"))
        else:
            (folder / f"{name}.txt").write_text(self.text(layout == "paragraphs"), encoding="utf-8")

    def _subtitles(self) -> pysubs2.SSAFile:
        """A cue for each line that is spoken. They swing between early and late, and each is a little off besides."""
        rng = np.random.default_rng(0)
        subtitles = pysubs2.SSAFile()
        for text, start, end, is_written in self.utterances:
            shift = _SUBTITLE_SHIFT * np.sin(start / _SUBTITLE_SWING) + rng.uniform(-0.3, 0.3)
            if is_written:
                milliseconds = [round(max(time + shift, 0) * 1000) for time in (start, end)]
                subtitles.append(pysubs2.SSAEvent(start=milliseconds[0], end=milliseconds[1], text=text))
        return subtitles

    def text(self, as_paragraphs: bool = False) -> str:
        """A line for each clip, or paragraphs with no punctuation and a space after one line in four."""
        if not as_paragraphs:
            return "\n".join(self.lines) + "\n"
        rng = np.random.default_rng(0)
        parts = []
        for number, line in enumerate(self.lines, 1):
            parts.append(re.sub(r"[?!.,\u200b]", "", line))
            parts.append("\n" if number % _LINES_IN_PARAGRAPH == 0 else " " * (rng.random() < _SPACE_SHARE))
        return "".join(parts)


class Verdict(NamedTuple):
    lines: int  # that are both written and spoken
    lines_kept: int  # in right clips
    clips: int
    wrong_clips: int


def join(clips: Sequence[Clip], foreign: Sequence[Clip], seed: int) -> Joined:
    """The clips in a random order, after an opening of `foreign` clips, with white noise under it all."""
    rng = np.random.default_rng(seed)
    opening = [foreign[index] for index in rng.permutation(len(foreign))]
    opening = opening[: np.searchsorted(np.cumsum([clip.duration for clip in opening]), _OPENING_SECONDS)]
    count = round(len(clips) * _LOOSE_SHARE)
    roles = rng.permutation(["unspoken"] * count + ["unwritten"] * count + ["both"] * (len(clips) - 2 * count))
    shuffled = [clips[index] for index in rng.permutation(len(clips))]
    parts = []
    lines = []
    utterances = []
    length = 0
    for clip, role in zip(opening + shuffled, ["unwritten"] * len(opening) + roles.tolist(), strict=True):
        if role != "unwritten":
            lines.append(clip.text)
        if role != "unspoken":
            samples = normalize_loudness(clip.audio(SAMPLING_RATE))
            decibels = frame_decibels(samples)
            core = np.flatnonzero(decibels > decibels.max() - _CORE_DECIBELS) * HOP_SECONDS + length / SAMPLING_RATE
            utterances.append(Utterance(clip.text, float(core[0]), float(core[-1]) + HOP_SECONDS, role == "both"))
            parts.append(np.pad(samples, (0, int(rng.uniform(*_GAP_SECONDS) * SAMPLING_RATE))))
            length += len(parts[-1])
    noise = rng.standard_normal(length, np.float32) * np.float32(_SPEECH_LEVEL * 10 ** (-_NOISE_DECIBELS / 20))
    noise += np.concatenate(parts)
    return Joined(noise * np.float32(_HEADROOM), lines, utterances)


def lines_in(utterances: Sequence[Utterance], start: float, end: float, text: str) -> list[Utterance]:
    """The utterances that a clip holds if it is right, and none if it is wrong. Part of a line counts as wrong."""
    touched = [spoken for spoken in utterances if min(end, spoken.end) - max(start, spoken.start) > _TOLERANCE]
    is_whole = all(start - _TOLERANCE <= spoken.start and spoken.end <= end + _TOLERANCE for spoken in touched)
    is_right = is_whole and _letters(text) == _letters("".join(spoken.text for spoken in touched))
    return touched if is_right else []


def judge(utterances: Sequence[Utterance], clips: Sequence[tuple[float, float, str]]) -> Verdict:
    held = [lines_in(utterances, *clip) for clip in clips]
    kept = {spoken for clip_lines in held for spoken in clip_lines if spoken.is_written}
    return Verdict(sum(spoken.is_written for spoken in utterances), len(kept), len(clips), held.count([]))


def _letters(text: str) -> str:
    return re.sub(r"[\s\u200b!-/:-@]", "", repair(re.sub(r"[\s\u200b]", "", text)))
