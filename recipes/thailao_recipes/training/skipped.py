"""The clips that a run leaves out, each with its reason."""

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import Clip
from thailao_recipes.plural import counted
from thailao_recipes.training.distributed import from_all, note_once

_NAMED_IN_A_MESSAGE = 5


class LeftOut(NamedTuple):
    id: str
    lang: str
    reason: str


class Skipped:
    def __init__(self) -> None:
        self._reasons: dict[tuple[str, str], str] = {}
        self._unshared: set[LeftOut] = set()

    def add(self, clips: Sequence[Clip], reason: str) -> None:
        """Record clips that all processes leave out, and name the first few on standard error."""
        names = clips.labels("id", "lang") if isinstance(clips, ClipTable) else map(attrgetter("id", "lang"), clips)
        self.record(LeftOut(name, lang, reason) for name, lang in names)

    def record(self, clips: Iterable[LeftOut]) -> None:
        """`add` for clips with several reasons."""
        new: dict[str, list[str]] = {}
        for name, lang, reason in clips:
            if self._reasons.get((name, lang)) != reason:
                self._reasons[name, lang] = reason
                new.setdefault(reason, []).append(name)
        for reason, names in new.items():
            named = ", ".join(names[:_NAMED_IN_A_MESSAGE])
            more = ", ..." if len(names) > _NAMED_IN_A_MESSAGE else ""
            note_once(f"Left out {counted(len(names), 'clip')} ({reason}): {named}{more}")

    def met(self, clips: Iterable[LeftOut]) -> None:
        """Clips that this process drew and could not use. They are recorded at the next `share`."""
        self._unshared.update(clips)

    def share(self) -> list[LeftOut]:
        """Record what each process has met, and return what is new. All processes must call it."""
        met = sorted(set().union(*from_all(self._unshared)))
        self._unshared = set()
        new = [clip for clip in met if (clip.id, clip.lang) not in self._reasons]
        self.record(new)
        return new

    def by_id(self) -> dict[str, str]:
        """Reasons by clip. An ID that the Thai and the Lao dataset share is followed by its language."""
        uses = Counter(name for name, _ in self._reasons)
        return {name if uses[name] == 1 else f"{name} ({lang})": why for (name, lang), why in self._reasons.items()}
