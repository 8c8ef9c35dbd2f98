"""Unicode repair: every way of typing a word becomes one spelling. Repairing twice changes nothing."""

from collections.abc import Sequence
from os.path import commonprefix

from thailao.text.repair.screen import may_need_repair
from thailao.text.repair.steps import EVERYDAY, EVERYDAY_STEPS, OTHER_STEPS, Step

__all__ = ["is_clean", "repair", "repair_with_offsets"]


def is_clean(text: str) -> bool:
    """Whether `repair` would leave the text as it is."""
    return repair(text) == text


def repair(text: str) -> str:
    # Most Lao lines have one of these, and looking for one character is far cheaper than a replacement.
    if "\u200b" in text or "\u0ecd" in text or "ຫ" in text:
        for typed, canonical in EVERYDAY:
            text = text.replace(typed, canonical)
    before = None
    while text != before and may_need_repair(text):  # One repair can uncover another.
        before = text
        for pattern, replace in OTHER_STEPS:
            text = pattern.sub(replace, text)
    return text


def repair_with_offsets(text: str) -> tuple[str, Sequence[int]]:
    """The repaired text, and where in `text` each of its characters starts, followed by `len(text)`."""
    offsets: Sequence[int] = range(len(text) + 1)
    if is_clean(text):
        return text, offsets
    for step in EVERYDAY_STEPS:
        text, offsets = _apply(step, text, offsets)
    before = None
    while text != before and may_need_repair(text):
        before = text
        for step in OTHER_STEPS:
            text, offsets = _apply(step, text, offsets)
    return text, offsets


def _apply(step: Step, text: str, offsets: Sequence[int]) -> tuple[str, Sequence[int]]:
    pieces: list[str] = []
    moved: list[int] = []
    done = 0
    for match in step.pattern.finditer(text):
        new = step.replace(match)
        if new == match[0]:
            continue
        start, end = match.span()
        # What is unchanged at either end keeps its place, since a match may reach into the next word.
        tail = len(commonprefix([new[:0:-1], match[0][:0:-1]]))  # noqa: RUF071
        pieces += text[done:start], new[: len(new) - tail]
        moved += offsets[done:start]
        moved += (offsets[min(start + at, end - tail - 1)] for at in range(len(new) - tail))
        done = end - tail
    if not pieces:
        return text, offsets
    return "".join([*pieces, text[done:]]), [*moved, *offsets[done:]]
