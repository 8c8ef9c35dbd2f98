"""`Speech`: synthesized audio, with its alignment and pitch track."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import soundfile

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao.scheme.inventory import Language
from thailao_recipes.arrays import Floats
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import HOP_SECONDS
from thailao_recipes.report import new_figure
from thailao_recipes.report.pictures import save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PLOT_SECONDS = 30
_WINDOW_SECONDS = 0.016
_RANGE_DECIBELS = 70
_CONTAINERS = {".wav": "WAV", ".flac": "FLAC"}
_MAX_WAV_SAMPLES = 2**31 - 2**10  # The format counts bytes in 32 bits.


class TimedPhone(NamedTuple):
    name: str  # as in `thailao vocab`
    start: float  # seconds
    end: float


@dataclass(frozen=True)
class TimedSyllable:
    romanized: str
    language: Language | None
    speaker: str
    start: float  # seconds
    end: float
    phones: tuple[TimedPhone, ...]

    def delayed(self, seconds: float) -> "TimedSyllable":
        def later(time: float) -> float:
            return round(time + seconds, 2)

        phones = tuple(TimedPhone(name, later(start), later(end)) for name, start, end in self.phones)
        return replace(self, start=later(self.start), end=later(self.end), phones=phones)


@dataclass(frozen=True, eq=False)
class Speech:
    samples: Samples = field(repr=False)  # mono, from -1 to 1
    sampling_rate: int
    alignment: tuple[TimedSyllable, ...]
    pitch: Floats = field(repr=False)  # Hz for each 10 ms, and 0 where unvoiced

    @property
    def duration(self) -> float:
        return len(self.samples) / self.sampling_rate

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write a 16-bit .wav or .flac file."""
        write_audio(Path(path), [self], self.sampling_rate, overwrite)

    def plot(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Draw the spectrogram, pitch and syllables of the first 30 seconds, as .png, .svg or .pdf."""

        save_figure(draw_speech(self), Path(path), overwrite)


def join(parts: Sequence[Speech]) -> Speech:
    starts = np.cumsum([0.0, *(part.duration for part in parts[:-1])]).tolist()
    return Speech(
        np.concatenate([part.samples for part in parts]),
        parts[0].sampling_rate,
        tuple(
            syllable.delayed(start) for part, start in zip(parts, starts, strict=True) for syllable in part.alignment
        ),
        np.concatenate([part.pitch for part in parts]),
    )


def write_audio(path: Path, parts: Iterable[Speech], sampling_rate: int, overwrite: bool) -> float:
    """Write each part as it comes, and return the seconds written."""
    container = _CONTAINERS.get(path.suffix.lower())
    if container is None:
        raise ThaiLaoError(f"{path} must end in {' or '.join(_CONTAINERS)}.")
    try:
        with (
            atomic_write(path, overwrite=overwrite) as temporary,
            soundfile.SoundFile(temporary, "w", sampling_rate, 1, "PCM_16", format=container) as file,
        ):
            for part in parts:
                if container == "WAV" and file.frames + len(part.samples) > _MAX_WAV_SAMPLES:
                    raise ThaiLaoError("A .wav file holds at most 4 GB: write this much speech to a .flac file.")
                file.write(part.samples)
            return file.frames / sampling_rate
    except soundfile.LibsndfileError as error:
        raise ThaiLaoError(f"Cannot write {path}: {error.error_string}") from None


def draw_speech(speech: Speech) -> "Figure":
    rate = speech.sampling_rate
    seconds = min(speech.duration, PLOT_SECONDS)
    figure = new_figure(max(6.0, 2.0 * seconds), 4.5)
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    size = round(_WINDOW_SECONDS * rate)
    samples = speech.samples[: round(seconds * rate)]
    dither = np.random.default_rng(0).normal(0, 1e-6, len(samples))  # Digital silence has no logarithm.
    power, _, _, image = top.specgram(samples + dither, NFFT=size, noverlap=size * 3 // 4, Fs=rate, cmap="gray_r")
    loudest = 10 * np.log10(power.max())
    image.set_clim(loudest - _RANGE_DECIBELS, loudest)
    top.set(ylabel="frequency (Hz)", title=f"The first {PLOT_SECONDS} seconds" if seconds < speech.duration else "")

    pitch = speech.pitch[: round(seconds / HOP_SECONDS)]
    bottom.plot(np.arange(len(pitch)) * HOP_SECONDS, np.where(pitch > 0, pitch, np.nan), linewidth=2)
    bottom.set(xlabel="seconds", ylabel="pitch (Hz)", xlim=(0, seconds))
    for number, syllable in enumerate(timed for timed in speech.alignment if timed.end <= seconds):
        bottom.axvspan(syllable.start, syllable.end, color="0.5", alpha=0.08 + 0.1 * (number % 2), linewidth=0)
        middle = (syllable.start + syllable.end) / 2
        bottom.text(middle, 1.02, syllable.romanized, ha="center", fontsize=8, transform=bottom.get_xaxis_transform())
    return figure
