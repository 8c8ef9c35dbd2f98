"""The settings that decide what a prepared dataset holds."""

from dataclasses import dataclass, field
from typing import Literal

from thailao.errors import ThaiLaoError, check_choice
from thailao.scheme.inventory import LANGUAGES, Language
from thailao.tokens import Tokenizer
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.data.annotations import POLICIES, AnnotationPolicy
from thailao_recipes.data.sources import SourceOptions
from thailao_recipes.data.sources.split_names import split_name
from thailao_recipes.data.sources.times import ticks_of

MAX_DURATION_LIMIT = 1800
_MOST_TONE_MINUTES = 600


@dataclass(frozen=True, kw_only=True)
class PrepareOptions:
    source: SourceOptions = field(default_factory=SourceOptions)
    tokenizer: Tokenizer = field(default_factory=Tokenizer)  # It carries the user's lexicon.
    lang: Language | None = None
    latin: Literal["read", "skip"] = "read"
    alternatives: Literal["check", "keep", "skip"] = "check"
    sampling_rate: int = SAMPLING_RATE
    max_duration: float = 60.0
    resplit: bool = False
    as_split: str | None = None
    split_by: Literal["speaker", "text"] = "speaker"
    validation_share: float = 0.1
    test_share: float = 0.1
    seed: int = 0
    report: bool = True
    tone_minutes: float = 15.0  # of speech that the report measures tone boxes from
    annotations: AnnotationPolicy = "remove"
    trust_layout: bool = False  # Do not stop where transcripts or shared audio suggest that it was misread.
    # Scores, for a run with a recognizer. None lets the corpus decide.
    flag_below: float | None = None
    skip_below: float | None = None

    def __post_init__(self) -> None:
        check_choice("lang", self.lang, (*LANGUAGES, None))
        check_choice("latin", self.latin, ("read", "skip"))
        check_choice("alternatives", self.alternatives, ("check", "keep", "skip"))
        check_choice("split_by", self.split_by, ("speaker", "text"))
        check_choice("annotations", self.annotations, POLICIES)
        if self.source.time_unit is not None:
            ticks_of(self.source.time_unit)
        if not all(name and split_name(split) for name, split in self.source.split_map):
            raise ThaiLaoError("--split-map takes NAME=SPLIT, such as blind=test.")
        if not 8000 <= self.sampling_rate <= 96_000:
            raise ThaiLaoError(f"--sampling-rate must be from 8000 to 96000 Hz, not {self.sampling_rate}.")
        if not 0 < self.max_duration <= MAX_DURATION_LIMIT:
            raise ThaiLaoError(f"--max-duration must be above 0 and at most {MAX_DURATION_LIMIT} seconds.")
        if not (self.validation_share >= 0 and self.test_share >= 0 and self.validation_share + self.test_share < 1):
            raise ThaiLaoError("--validation-share and --test-share must be 0 or more, and less than 1 together.")
        if not 0 <= self.tone_minutes <= _MOST_TONE_MINUTES:
            raise ThaiLaoError(f"--tone-minutes must be from 0 to {_MOST_TONE_MINUTES}: thailao tones measures more.")
        for flag, score in (("--flag-below", self.flag_below), ("--skip-below", self.skip_below)):
            if score is not None and not 0 <= score <= 1:
                raise ThaiLaoError(f"{flag} must be a score from 0 to 1, not {score:g}.")
        if (self.skip_below or 0) > (1 if self.flag_below is None else self.flag_below):
            raise ThaiLaoError("--skip-below must not be above --flag-below.")
        if self.as_split is not None and not split_name(self.as_split):
            raise ThaiLaoError(f"--as-split needs a name of Latin letters or digits, not {self.as_split!r}.")
        if self.as_split and self.resplit:
            raise ThaiLaoError("--as-split and --resplit contradict each other: give one.")
