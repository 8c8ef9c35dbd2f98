"""What checking found over the whole corpus. Plain `prepare` imports this, so it imports nothing heavy."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from thailao_recipes.alignment.misheard import MisheardWord
    from thailao_recipes.alignment.thresholds import Thresholds

DOUBTFUL_LABEL = "doubtful label"
WRONG_LABEL = "wrong label"


@dataclass
class Findings:
    thresholds: dict[str, "Thresholds"] = field(default_factory=dict)  # by language
    misheard: list["MisheardWord"] = field(default_factory=list)
    resumed: int = 0  # rows that an earlier run had checked
    retimed: int = 0
    recordings: int = 0  # that were cut
    recording_seconds: float = 0.0
    clips: int = 0  # that were cut from them
    left_over_texts: int = 0
    left_over_seconds: float = 0.0
