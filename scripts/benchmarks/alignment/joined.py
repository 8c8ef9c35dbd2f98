"""Clips joined into one long recording with a loose text, and the judging of what is cut from it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thailao.text.repair import repair
from thailao_recipes.audio.io import Samples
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
