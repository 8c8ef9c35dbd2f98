"""Cutting clips out of long recordings without decoding a recording again for each."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import soundfile

from thailao_recipes.audio.io import AudioError, Samples, read_audio, read_blocks, resample
from thailao_recipes.data.sources import Recording

# Times that were rounded may end a little after the recording. This is Kaldi's own allowance.
_MAX_OVERSHOOT = 0.5


class ClipReader:
    def __init__(self, sampling_rate: int, max_seconds: float) -> None:
        self._rate, self._max_seconds = sampling_rate, max_seconds
        self._content: Path | bytes | None = None
        self._blocks: Iterator[Samples] = iter(())
        self._held = np.zeros(0, np.float32)
        self._held_from = 0

    def read(self, recording: Recording) -> Samples:
        content, start, end = recording
        if start is None:
            return read_audio(content, self._rate, max_seconds=self._max_seconds)
        length = min(np.inf if end is None else end - start, self._max_seconds + 1)
        try:
            samples = self._seek(content, start, length)
            samples = self._decode_up_to(content, start, length) if samples is None else samples
        except AudioError:
            self._content = None
            raise
        if len(samples) > self._max_seconds * self._rate:
            raise AudioError(f"The segment is longer than {self._max_seconds:g} seconds.", "too long")
        if not len(samples) or (end is not None and len(samples) / self._rate < length - _MAX_OVERSHOOT):
            raise AudioError(f"The recording ends before the segment at {start:g} seconds does.", "missing audio")
        return samples

    def _seek(self, content: Path | bytes, start: float, length: float) -> Samples | None:
        """Only WAV and FLAC can be entered at an exact sample."""
        if isinstance(content, bytes) or content.suffix.lower() not in (".wav", ".flac"):
            return None
        with suppress(soundfile.LibsndfileError), soundfile.SoundFile(content) as sound:
            sound.seek(round(start * sound.samplerate))
            samples = sound.read(round(length * sound.samplerate), dtype="float32", always_2d=True).mean(axis=1)
            if len(samples) and np.isfinite(samples).all():
                return resample(samples, sound.samplerate, self._rate)
        return None

    def _decode_up_to(self, content: Path | bytes, start: float, length: float) -> Samples:
        first, count = round(start * self._rate), round(length * self._rate)
        if content != self._content or first < self._held_from:
            self._content, self._blocks = content, read_blocks(content, self._rate)
            self._held, self._held_from = self._held[:0], 0
        while True:
            passed = min(first - self._held_from, len(self._held))
            self._held, self._held_from = self._held[passed:], self._held_from + passed
            if len(self._held) >= count or (block := next(self._blocks, None)) is None:
                return self._held[:count]
            self._held = np.concatenate([self._held, block])
