"""The clips that a run leaves out, each with its reason."""

from collections import Counter
from collections.abc import Sequence

from thailao_recipes.data.prepared import Clip
from thailao_recipes.plural import counted
from thailao_recipes.progress import note

_NAMED_IN_A_MESSAGE = 5


class Skipped:
    def __init__(self) -> None:
        self._reasons: dict[tuple[str, str], str] = {}

    def add(self, clips: Sequence[Clip], reason: str) -> None:
        """Record the clips, and name the first few on standard error."""
        if clips:
            self._reasons |= {(clip.id, clip.lang): reason for clip in clips}
            names = ", ".join(clip.id for clip in clips[:_NAMED_IN_A_MESSAGE])
            more = ", ..." if len(clips) > _NAMED_IN_A_MESSAGE else ""
            note(f"Left out {counted(len(clips), 'clip')} ({reason}): {names}{more}")

    def by_id(self) -> dict[str, str]:
        """Reasons by clip. An ID that the Thai and the Lao dataset share is followed by its language."""
        uses = Counter(name for name, _ in self._reasons)
        return {name if uses[name] == 1 else f"{name} ({lang})": why for (name, lang), why in self._reasons.items()}
