"""Cutting clips out of long recordings without decoding a recording again for each."""

import io
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import soundfile

from thailao_recipes.audio.io import AudioError, Samples, read_audio, read_blocks, resample
from thailao_recipes.data.sources import Recording
from thailao_recipes.data.sources.stores import Content, DamagedMemberError, loaded
from thailao_recipes.data.sources.times import MAX_OVERSHOOT

_BLOCK_SECONDS = 900.0  # more than a batch of segments spans, so that the next batch need not decode from the start


class ClipReader:
    def __init__(self, sampling_rate: int, max_seconds: float) -> None:
        self._rate = sampling_rate
        self._max_seconds = max_seconds
        self._fetched: tuple[Content, Path | bytes] = b"", b""
        self._content: Path | bytes | None = None
        self._blocks: Iterator[Samples] = iter(())
        self._held = np.zeros(0, np.float32)
        self._held_from = 0

    def fetch(self, recording: Recording) -> Recording:
        """The same, with the bytes in place of a file that is in an archive or on the hub."""
        return recording._replace(content=self._loaded(recording.content))

    def read(self, recording: Recording) -> Samples:
        content = self._loaded(recording.content)
        _, start, end = recording
        if start is None:
            return read_audio(content, self._rate, max_seconds=self._max_seconds)
        length = min(np.inf if end is None else end - start, self._max_seconds + 1)
        samples = self._stretch(content, start, length)
        if len(samples) > self._max_seconds * self._rate:
            raise AudioError(f"The segment is longer than {self._max_seconds:g} seconds.", "too long")
        if not len(samples) or (end is not None and len(samples) / self._rate < length - MAX_OVERSHOOT):
            raise AudioError(f"The recording ends before the segment at {start:g} seconds does.", "missing audio")
        return samples

    def blocks(self, recording: Recording) -> Iterator[Samples]:
        """A recording, or as much of a stretch as it has, a little at a time and with no limit of length."""
        content = self._loaded(recording.content)
        _, start, end = recording
        if start is None:
            yield from read_blocks(content, self._rate)
            return
        while end is None or start < end:
            samples = self._stretch(content, start, _BLOCK_SECONDS if end is None else min(_BLOCK_SECONDS, end - start))
            if not len(samples):
                return
            yield samples
            start += _BLOCK_SECONDS

    def _stretch(self, content: Path | bytes, start: float, length: float) -> Samples:
        try:
            samples = self._seek(content, start, length)
            return self._decode_up_to(content, start, length) if samples is None else samples
        except AudioError:
            self._content = None
            raise

    def _loaded(self, content: Content) -> Path | bytes:
        if isinstance(content, Path | bytes):
            return content
        if content != self._fetched[0]:
            try:
                self._fetched = content, loaded(content)
            except DamagedMemberError as error:
                raise AudioError(str(error)) from None
        return self._fetched[1]

    def _seek(self, content: Path | bytes, start: float, length: float) -> Samples | None:
        """Only WAV and FLAC can be entered at an exact sample."""
        if isinstance(content, bytes):
            is_seekable = content.startswith((b"RIFF", b"fLaC"))
        else:
            is_seekable = content.suffix.lower() in (".wav", ".flac")
        if not is_seekable:
            return None
        file = io.BytesIO(content) if isinstance(content, bytes) else content
        with suppress(soundfile.LibsndfileError), soundfile.SoundFile(file) as sound:
            sound.seek(round(start * sound.samplerate))
            samples = sound.read(round(length * sound.samplerate), dtype="float32", always_2d=True).mean(axis=1)
            if len(samples) and np.isfinite(samples).all():
                return resample(samples, sound.samplerate, self._rate)
        return None

    def _decode_up_to(self, content: Path | bytes, start: float, length: float) -> Samples:
        first = round(start * self._rate)
        count = round(length * self._rate)
        if content != self._content or first < self._held_from:
            self._content = content
            self._blocks = read_blocks(content, self._rate)
            self._held = self._held[:0]
            self._held_from = 0
        while True:
            passed = min(first - self._held_from, len(self._held))
            self._held = self._held[passed:]
            self._held_from += passed
            if len(self._held) >= count or (block := next(self._blocks, None)) is None:
                return self._held[:count]
            self._held = np.concatenate([self._held, block])
