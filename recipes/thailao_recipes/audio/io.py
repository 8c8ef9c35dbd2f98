"""Audio in any common format to mono float samples, and back. Needs no torchcodec and no system FFmpeg."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, NamedTuple

import av
import numpy as np
import soundfile
import soxr

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao_recipes.audio.decoders import NO_NESTED_INPUT, Samples, decode
from thailao_recipes.audio.rates import SAMPLING_RATE

AudioSource = str | Path | bytes

_PLAUSIBLE_RATES = range(2000, 768_001)


class AudioError(ThaiLaoError):
    """Audio that cannot be used. `reason` is the cause in two words, for tallies."""

    def __init__(self, message: str, reason: str = "broken audio") -> None:
        super().__init__(message)
        self.reason = reason


class AudioLength(NamedTuple):
    seconds: float
    sampling_rate: int  # the file's own


def measure_audio(file: IO[bytes]) -> AudioLength | None:
    """What a file's header says, without decoding it, or None if it is not audio. An MP3's length may be a guess."""
    is_plain = file.read(4) in (b"RIFF", b"fLaC")
    file.seek(0)
    if is_plain:
        with suppress(soundfile.LibsndfileError), soundfile.SoundFile(file) as sound:
            if 0 < sound.frames < 1 << 40:
                return AudioLength(sound.frames / sound.samplerate, sound.samplerate)
        file.seek(0)
    with suppress(av.FFmpegError), av.open(file, "r", options=NO_NESTED_INPUT, metadata_errors="ignore") as container:
        if container.streams.audio and container.duration and container.streams.audio[0].rate:
            return AudioLength(container.duration / av.time_base, container.streams.audio[0].rate)
    return None


def read_audio(source: AudioSource, sampling_rate: int = SAMPLING_RATE, *, max_seconds: float | None = None) -> Samples:
    """A whole file, or a file's bytes, as mono samples. Decoding stops as soon as it passes `max_seconds`."""
    blocks = []
    length = 0
    for block in read_blocks(source, sampling_rate):
        blocks.append(block)
        length += len(block)
        if max_seconds is not None and length > max_seconds * sampling_rate:
            raise AudioError(f"{_name(source)} is longer than {max_seconds:g} seconds.", "too long")
    return np.concatenate(blocks)


def read_blocks(source: AudioSource, sampling_rate: int = SAMPLING_RATE) -> Iterator[Samples]:
    """Mono samples, some seconds at a time, so that a recording of any length takes little memory."""
    name = _name(source)
    length = 0
    try:
        with ExitStack() as stack:
            file = io.BytesIO(source) if isinstance(source, bytes) else stack.enter_context(Path(source).open("rb"))
            for block in _resampled(decode(file), sampling_rate, name):
                if not np.isfinite(block).all():
                    raise AudioError(f"{name} holds samples that are not numbers.")
                length += len(block)
                yield block
    except av.FFmpegError as error:
        raise AudioError(f"{name} cannot be decoded as audio ({error.strerror}).") from None
    except soundfile.LibsndfileError as error:
        raise AudioError(f"{name} cannot be decoded as audio ({error.error_string.rstrip('.')}).") from None
    except FileNotFoundError:
        raise AudioError(f"{name} does not exist.", "missing audio") from None
    except OSError as error:
        raise AudioError(f"{name} cannot be read ({error.strerror}).") from None
    if not length:
        raise AudioError(f"{name} holds no audio.", "empty audio")


def resample(samples: Samples, source_rate: int, sampling_rate: int) -> Samples:
    return samples if source_rate == sampling_rate else soxr.resample(samples, source_rate, sampling_rate)


def encode_audio(samples: Samples, sampling_rate: int, container: str = "FLAC") -> bytes:
    """The bytes of a 16-bit FLAC or WAV file."""
    pcm = np.clip(np.rint(np.asarray(samples) * 32768), -32768, 32767).astype(np.int16)
    file = io.BytesIO()
    soundfile.write(file, pcm, sampling_rate, format=container, subtype="PCM_16")
    return file.getvalue()


def write_wav(path: str | Path, samples: Samples, sampling_rate: int, *, overwrite: bool = False) -> None:
    with atomic_write(path, overwrite=overwrite) as temporary:
        temporary.write_bytes(encode_audio(samples, sampling_rate, "WAV"))


def _name(source: AudioSource) -> str:
    return "The clip" if isinstance(source, bytes) else str(source)


def _resampled(blocks: Iterator[tuple[Samples, int]], sampling_rate: int, name: str) -> Iterator[Samples]:
    """Files that were joined end to end can change their rate midway."""
    stream = None
    current_rate = sampling_rate
    for block, rate in blocks:
        if rate != current_rate:
            if rate not in _PLAUSIBLE_RATES:
                raise AudioError(f"{name} claims a sampling rate of {rate} Hz.")
            if stream is not None:
                yield stream.resample_chunk(np.zeros(0, np.float32), last=True)
            stream = None if rate == sampling_rate else soxr.ResampleStream(rate, sampling_rate, 1)
            current_rate = rate
        yield block if stream is None else stream.resample_chunk(block)
    if stream is not None:
        yield stream.resample_chunk(np.zeros(0, np.float32), last=True)
