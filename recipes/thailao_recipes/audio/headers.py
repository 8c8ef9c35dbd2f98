"""What a WAV or MP3 file says of its own size. It never gives a duration: it only shows if the file is whole."""

import os
import re
from typing import IO

# Programs that write to a pipe cannot know the size, and put in about 2 or 4 GB.
_UNKNOWN_SIZE = 0x7000_0000
# The first frame of most MP3s, with flags that promise a frame count and a byte count.
_MP3_INFO = re.compile(rb"\xff[\xe0-\xff].{11,36}?(?:Xing|Info)\0\0\0[\x03\x07\x0b\x0f].{4}(.{4})", re.DOTALL)


def surplus_bytes(file: IO[bytes]) -> int | None:
    """The file's size less the size that its header states, or None if it states none."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    head = file.read(64)
    start = 0
    if head.startswith(b"ID3"):
        start = file.seek(10 + sum(byte << 7 * place for place, byte in enumerate(reversed(head[6:10]))))
        head = file.read(64)
    file.seek(0)
    if head.startswith(b"RIFF"):
        stated = int.from_bytes(head[4:8], "little")
        return size - 8 - stated if 36 < stated < _UNKNOWN_SIZE else None
    info = _MP3_INFO.match(head)
    return size - start - int.from_bytes(info[1], "big") if info else None
