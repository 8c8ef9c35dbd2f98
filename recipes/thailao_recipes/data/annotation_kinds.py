"""The kinds of thing that a transcript holds, and nobody said."""

from typing import Literal, NamedTuple

AnnotationKind = Literal["emoji", "markup", "speaker label", "other sound", "unknown tag", "missing speech"]


class Annotation(NamedTuple):
    kind: AnnotationKind
    text: str
    is_guess: bool = False  # It may be words that were said, so a person should look.
