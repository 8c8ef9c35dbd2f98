"""Which sentences a listening test uses, and which system each listener hears each of them from."""

from collections.abc import Sequence
from itertools import chain
from random import Random
from typing import TypeVar, get_args

from thailao.errors import ThaiLaoError
from thailao_recipes.data.prepared import Clip
from thailao_recipes.listening.key import Part
from thailao_recipes.plural import counted
from thailao_recipes.progress import note

_MIN_SYLLABLES = 3  # Shorter sentences say little of naturalness, and are taken last.
_MAX_SECONDS = 20.0

Condition = TypeVar("Condition")


def choose_sentences(clips: Sequence[Clip], is_new: Sequence[bool], questions: int, random: Random) -> list[Clip]:
    """`questions` clips for each part. None says what another says, even as a part."""
    candidates = [(clip, new) for clip, new in zip(clips, is_new, strict=True) if clip.duration <= _MAX_SECONDS]
    random.shuffle(candidates)
    candidates.sort(key=lambda pair: (not pair[1], sum(map(len, pair[0].syllables)) < _MIN_SYLLABLES))
    chosen: dict[str, Clip] = {}
    trained_on = 0
    needed = len(get_args(Part)) * questions
    for clip, new in candidates:
        said = f" {' '.join(map(str, chain.from_iterable(clip.syllables)))} "
        if said.strip() and not any(said in other or other in said for other in chosen):
            chosen[said] = clip
            trained_on += not new
        if len(chosen) == needed:
            break
    else:
        raise ThaiLaoError(
            f"{questions} questions in each part need {needed} different sentences of at most {_MAX_SECONDS:g} "
            f"seconds, and this split has {len(chosen)}: lower --questions, or choose another --split."
        )
    if trained_on:
        note(f"warning: The training split has {counted(trained_on, 'sentence')} of the test, which favours voices.")
    return random.sample(list(chosen.values()), len(chosen))


def latin_rows(conditions: Sequence[Condition], count: int, random: Random) -> list[list[Condition]]:
    """`count` orders of the conditions, in random Latin squares.

    A listener takes one column, and so meets each sentence once, and each condition as often as another, within one.
    """
    rows: list[list[Condition]] = []
    size = len(conditions)
    while len(rows) < count:
        order = random.sample(list(conditions), size)
        rows += [order[shift:] + order[:shift] for shift in random.sample(range(size), size)]
    return random.sample(rows[:count], count)
