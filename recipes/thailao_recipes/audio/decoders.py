"""Blocks of mono samples from a file: by libsndfile where it can be trusted, being quicker, and else by FFmpeg."""

from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

import av
import numpy as np
import soundfile
from numpy.typing import NDArray

from thailao_recipes.audio.headers import surplus_bytes

Samples = NDArray[np.float32]

_BLOCK = 1 << 18
_LONGEST_WHOLE_MP3 = 1 << 22  # samples
_ID3V1_BYTES = 128
# A playlist that poses as a clip must not make FFmpeg open other files or addresses.
NO_NESTED_INPUT = {"protocol_whitelist": "none"}


def decode(file: BinaryIO) -> Iterator[tuple[Samples, int]]:
    """Each block with its sampling rate."""
    magic = file.read(4)
    sound = None
    # libsndfile stops where the header says, so it gets only files whose header is right.
    if magic == b"fLaC" or surplus_bytes(file) in (0, _ID3V1_BYTES):
        file.seek(0)
        with suppress(soundfile.LibsndfileError):
            # Given a name, it reads without calling back into Python for each frame.
            name = str(getattr(file, "name", ""))
            sound = soundfile.SoundFile(name if name.isascii() and name.endswith((".mp3", ".wav", ".flac")) else file)
    if sound is not None:
        with sound:
            if sound.format != "MP3" and 0 < sound.frames < 1 << 40:
                while len(block := sound.read(_BLOCK, dtype="float32", always_2d=True)):
                    yield _mono(block.T), sound.samplerate
                return
            # An MP3 is read in one piece, because soundfile seeks between reads, which MP3 cannot do exactly.
            if sound.format == "MP3" and sound.frames <= _LONGEST_WHOLE_MP3:
                block = sound.read(dtype="float32", always_2d=True)
                if len(block) == sound.frames:
                    yield _mono(block.T), sound.samplerate
                    return
    file.seek(0)
    if magic:
        yield from _decode_with_ffmpeg(file)


def _decode_with_ffmpeg(file: BinaryIO) -> Iterator[tuple[Samples, int]]:
    with av.open(file, "r", options=NO_NESTED_INPUT, metadata_errors="ignore") as container:
        if not container.streams.audio:
            return
        # Frames are gathered in FFmpeg's own queue: converting each one in Python costs more than decoding it.
        queue = av.AudioFifo()
        layout = None
        for frame in _frames(container):
            if layout != (layout := (frame.sample_rate, frame.layout.nb_channels, frame.format.name)):
                yield from _drain(queue)
                queue = av.AudioFifo()
            frame.pts = None
            queue.write(frame)
            if queue.samples >= _BLOCK:
                yield from _drain(queue)
        yield from _drain(queue)


def _frames(container: av.container.InputContainer) -> Iterator[av.AudioFrame]:
    """A tag before or after the sound fails to decode and does no harm. A failure amid the sound loses speech."""
    has_begun = False
    failure = None
    for packet in container.demux(container.streams.audio[0]):
        try:
            frames = packet.decode()
        except av.InvalidDataError as error:
            failure = error
            continue
        if frames and failure and has_begun:
            raise failure
        if frames:
            has_begun = True
            failure = None
        yield from frames
    if failure and not has_begun:
        raise failure


def _drain(queue: av.AudioFifo) -> Iterator[tuple[Samples, int]]:
    frame = queue.read() if queue.samples_written else None
    if frame is None:
        return
    if frame.format.name != "fltp":
        (frame,) = av.AudioResampler(format="fltp").resample(frame)
    channels = [np.frombuffer(memoryview(plane), np.float32, frame.samples) for plane in frame.planes]
    yield _mono(np.stack(channels)), frame.sample_rate


def _mono(channels: Samples) -> Samples:
    """(channels, samples) to (samples,)."""
    if len(channels) == 2:
        return (channels[0] + channels[1]) / 2  # The same as the mean, which is slow across interleaved channels.
    return channels[0] if len(channels) == 1 else channels.mean(axis=0)
