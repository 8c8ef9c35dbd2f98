"""The interface between a task (recognition or synthesis) and the shared commands and study."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol, cast

from thailao.scheme.inventory import Language
from thailao_recipes.scoring.error_rates import Counts
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.corpus import Corpus
from thailao_recipes.training.recipe import Recipe
from thailao_recipes.training.registry import task_module


class Measure(NamedTuple):
    """How a figure is shown. Lower is better."""

    label: str
    unit: str = "%"
    scale: float = 100.0


class Sample(NamedTuple):
    label: str
    path: Path


@dataclass(frozen=True)
class Scores:
    """What one run of a study scored."""

    ids: list[str]
    measures: dict[str, Counts]
    samples: list[Sample] = field(default_factory=list)
    pictures: list[Sample] = field(default_factory=list)


@dataclass(frozen=True)
class EvaluationRequest:
    split: str = "test"
    out: Path | None = None
    recognizer: Path | None = None
    lang: Language | None = None
    overwrite: bool = False  # of `out`, which the command has checked is free or an earlier evaluation
    decoding: Literal["greedy", "beam"] | None = None
    texts: tuple[Path, ...] = ()  # more text for the language model
    settings: tuple[str, ...] = ()  # key=value, for the `decoding` section
    encoding: str | None = None  # of a file of transcripts
    text_column: str | None = None  # of the same
    every: int = 1  # take every n-th clip or sentence
    pretrained: str | None = None  # the name of the Hugging Face recognizer that is scored
    # The rest is for a voice.
    recognizers: tuple[str, ...] = ()  # beside `recognizer`: ours or Hugging Face's, by folder or hub name
    sentences: Path | None = None  # a text file to say in place of the split's sentences
    hear: tuple[str, ...] = ()  # the kinds of audio that the recognizers hear; all, if empty
    held_out: bool = True  # also measure on the recordings of the training voices
    speaker: str | None = None
    tones_of: str | None = None
    vocoder: str | None = None


@dataclass(frozen=True)
class Evaluation:
    summary: dict[str, Any]  # for --json
    text: str


class Task(Protocol):
    """The module `thailao_recipes.<task>.task`."""

    Config: Any
    MEASURES: dict[str, Measure]  # the first is the headline

    def build(self, config: Any, corpus: Corpus, init: Checkpoint | None) -> Recipe: ...

    def evaluate(self, model: Path, dataset: Path, request: EvaluationRequest) -> Evaluation: ...

    def score(self, model: Path, config: Any, out: Path) -> Scores: ...


def task_named(name: object) -> Task:
    return cast(Task, task_module(name))
