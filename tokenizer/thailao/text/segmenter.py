"""Word segmentation: SentencePiece's unigram decoder, given our own words and log probabilities.

The decoder works on bytes, and a Thai or Lao letter takes three in UTF-8. We give each character of the
script one byte instead, which makes the decoder's trie three times as shallow, to build and to walk.
"""

import codecs
import struct
from collections.abc import Callable, Iterable

from sentencepiece import SentencePieceProcessor

# The decoder sums in 32-bit floats. Sums of multiples of this step are exact up to a window's length,
# so a phrase is cut the same way wherever in a line it stands.
SCORE_STEP = 1 / 16
WINDOW = 10_000
_OVERLAP = 20
# What every character outside the alphabet becomes.
FOREIGN = "?"


class Alphabet:
    """Up to 126 characters, each with an ASCII code."""

    def __init__(self, characters: str) -> None:
        self._characters = "\0" + characters + FOREIGN
        if len(self._characters) > 128:
            raise ValueError("An alphabet must fit in ASCII.")
        self._codes = codecs.charmap_build(self._characters.ljust(256, "\ufffe"))

    def encode(self, text: str) -> bytes:
        return codecs.charmap_encode(text, "replace", self._codes)[0]

    def decode(self, codes: bytes) -> str:
        return codecs.charmap_decode(codes, "strict", self._characters)[0]


def build_model(pieces: Iterable[tuple[bytes, float]]) -> bytes:
    """A SentencePiece model that has these pieces from ID 1 on, and leaves text as it is.

    The message has three kinds of field, so we write it here and spare users the protobuf package.
    """
    unknown = _field(1, _field(1, "∅".encode()) + b"\x18\x02")
    fields = (_field(1, _field(1, piece) + b"\x15" + _score(score)) for piece, score in pieces)
    # No dummy prefix, no removing of spaces, no escaping of spaces.
    normalizer = _field(3, _field(1, b"identity") + b"\x18\x00\x20\x00\x28\x00")
    return b"".join([unknown, *fields, normalizer])


def encoder_of(model: SentencePieceProcessor) -> Callable[[bytes], list[int]]:
    """`model.encode`, less its checks of arguments where this version allows: on a short line they cost the most."""
    try:
        direct = model._processor._EncodeAsIds  # type: ignore[attr-defined]  # noqa: SLF001

        def encode(codes: bytes) -> list[int]:
            return direct(codes, False, -1, 0.1, False, False, False)

        if encode(b"one two") == model.encode("one two"):
            return encode
    except (AttributeError, TypeError):
        pass
    return lambda codes: model.encode(codes.decode("ascii"))


def segment(encode: Callable[[bytes], list[int]], lengths: bytes, codes: bytes) -> list[int]:
    """The pieces of a text of any length."""
    pieces: list[int] = []
    start = 0
    while start + WINDOW < len(codes):
        found = encode(codes[start : start + WINDOW])[:-_OVERLAP]  # The last pieces lack what follows them.
        pieces += found
        start += sum(map(lengths.__getitem__, found))
    return pieces + encode(codes[start:])


def _score(log_probability: float) -> bytes:
    return struct.pack("<f", round(log_probability / SCORE_STEP) * SCORE_STEP)


def _field(number: int, content: bytes) -> bytes:
    return bytes([number << 3 | 2, len(content)]) + content  # Nothing here reaches 128 bytes.
