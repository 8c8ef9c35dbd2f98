"""The key of a listening test: what the page hides, and the scoring of answers needs."""

from pathlib import Path
from typing import Any, Literal, Self

import pydantic

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import Language
from thailao_recipes.training.checkpoints import read_json, write_json

KEY = "listening-key.json"
PAGE = "listening-test.html"
RECORDING = "recording"  # the name of the system that is a person
FORMAT_VERSION = 1  # of the key, and of the answers that the page saves

Part = Literal["dictation", "naturalness", "preference"]


class KeyedSentence(pydantic.BaseModel):
    id: str
    text: str
    romanized: str


class KeyedClip(pydantic.BaseModel):
    system: str
    sentence: int  # its place in `sentences`


class ListeningKey(pydantic.BaseModel):
    test: str  # the page writes it into the answers
    lang: Language
    synthetic: bool  # whether the "recordings" are synthetic speech
    systems: dict[str, dict[str, Any]]  # how each voice was made to speak
    sentences: list[KeyedSentence]
    clips: dict[str, KeyedClip]
    # For each question, its versions, of which a listener gets one. A version is one clip's ID, or a pair's two.
    questions: dict[Part, list[list[list[str]]]]
    lexicon: dict[str, str]

    @pydantic.model_validator(mode="after")
    def _check(self) -> Self:
        asked = {clip for part in self.questions.values() for versions in part for ids in versions for clip in ids}
        if not self.systems or not asked <= self.clips.keys():
            raise ValueError("a question has an unknown clip")
        for clip in self.clips.values():
            if clip.system not in (RECORDING, *self.systems) or not 0 <= clip.sentence < len(self.sentences):
                raise ValueError("a clip has an unknown system or sentence")
        return self

    @property
    def question_count(self) -> int:
        return sum(map(len, self.questions.values()))

    def write(self, path: Path) -> None:
        write_json(path, {"format_version": FORMAT_VERSION, **self.model_dump()})

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            return cls.model_validate(read_json(path, newest=FORMAT_VERSION))
        except pydantic.ValidationError:
            raise ThaiLaoError(f"{path} is damaged.") from None
