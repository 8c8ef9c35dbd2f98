"""Listeners' files as they come back: twice, half done, renamed, or of another test."""

import json
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import pydantic
from pydantic import Field

from thailao.errors import ThaiLaoError
from thailao.text.files import read_text
from thailao_recipes.listening.key import FORMAT_VERSION, KEY, PAGE, ListeningKey, Part
from thailao_recipes.listening.page import MAX_NAME, MAX_TYPED
from thailao_recipes.plural import counted
from thailao_recipes.training.settings import check_version

MAX_BYTES = 1 << 20
MAX_FILES = 5000


class Dictation(pydantic.BaseModel):
    part: Literal["dictation"]
    clips: list[str]
    text: str = Field(max_length=MAX_TYPED)


class Rating(pydantic.BaseModel):
    part: Literal["naturalness"]
    clips: list[str]
    rating: int = Field(ge=1, le=5, strict=True)


class Preference(pydantic.BaseModel):
    part: Literal["preference"]
    clips: list[str]
    preferred: str | None  # a clip, or neither


Answer = Dictation | Rating | Preference


class _Sitting(pydantic.BaseModel):
    """One file. A listener who saves twice has two with one `session`."""

    session: str = Field(min_length=1, max_length=64)
    listener: str = Field(max_length=MAX_NAME)
    native: bool
    started: pydantic.AwareDatetime
    answers: list[Annotated[Answer, Field(discriminator="part")]]


@dataclass
class ListenerAnswers:
    name: str
    is_native: bool
    answers: dict[tuple[Part, int], Answer] = field(default_factory=dict)  # by part and sentence


class Responses(NamedTuple):
    listeners: list[ListenerAnswers]
    remarks: list[str]  # on each file that was left out or merged


def read_answers(paths: Sequence[Path], key: ListeningKey, encoding: str | None = None) -> Responses:
    """A listener is a name. Their first answer to each question counts, since afterwards they know the sentence."""
    remarks = []
    sittings = []
    for path in _files(paths):
        try:
            sittings.append((path, _read_sitting(path, key, encoding)))
        except ThaiLaoError as error:
            remarks.append(f"Left out: {error}")
    if not sittings:
        cause = f" {remarks[0].removeprefix('Left out: ')}" if remarks else ""
        raise ThaiLaoError(f"No file has answers to this test.{cause}")
    by_name: dict[str, ListenerAnswers] = {}
    by_session: dict[str, ListenerAnswers] = {}
    for path, sitting in sorted(sittings, key=lambda pair: (pair[1].started, -len(pair[1].answers))):
        name = printable(sitting.listener) or printable(sitting.session)
        if listener := by_session.get(sitting.session):
            remarks.append(f"{path} is another copy of the answers of {listener.name}, which count once.")
        elif listener := by_name.get(name.casefold()):
            remarks.append(
                f"{path} is a second try by {name}, so it counts only where the first has no answer. "
                "If these are two people, change `listener` in it."
            )
        else:
            listener = by_name[name.casefold()] = ListenerAnswers(name, sitting.native)
        by_session[sitting.session] = listener
        for answer in sitting.answers:
            listener.answers.setdefault((answer.part, key.clips[answer.clips[0]].sentence), answer)
    return Responses(list(by_name.values()), remarks)


def printable(text: str) -> str:
    """On one line, and with nothing that a terminal would obey."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    return "".join(letter for letter in spaced if letter.isprintable())


def _files(paths: Sequence[Path]) -> list[Path]:
    files: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise ThaiLaoError(f"{path} does not exist: give listeners' files of answers, or a folder of them.")
        for file in _files_in(path) if path.is_dir() else [path]:
            files.setdefault(file.resolve(), file)
            if len(files) > MAX_FILES:
                raise ThaiLaoError(f"There are over {counted(MAX_FILES, 'file')}: give a folder of answers alone.")
    return [file for file in files.values() if file.name not in (KEY, PAGE)]


def _files_in(folder: Path) -> Iterator[Path]:
    # Phones and mail programs change names, so the ending says nothing.
    for path in sorted(folder.iterdir()):
        if path.name.startswith("."):
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _files_in(path)
        else:
            yield path


def _read_sitting(path: Path, key: ListeningKey, encoding: str | None) -> _Sitting:
    if not path.is_file() or path.stat().st_size > MAX_BYTES:
        raise ThaiLaoError(f"{path} is no file of answers, which has at most {MAX_BYTES >> 20} MB.")
    text = read_text(path, encoding)
    try:
        # Text that was pasted from a message can have a greeting around it.
        content = json.loads(text[text.index("{") : text.rindex("}") + 1])
        version, test = content["format_version"], content["test"]
    except (ValueError, KeyError, RecursionError):
        raise ThaiLaoError(f"{path} is no file of answers, or is cut short.") from None
    check_version(version, path, FORMAT_VERSION)
    if test != key.test:
        raise ThaiLaoError(f"{path} answers another test.")
    try:
        sitting = _Sitting.model_validate(content)
    except pydantic.ValidationError as errors:
        raise ThaiLaoError(f"{path} is damaged at {'.'.join(map(str, errors.errors()[0]['loc']))}.") from None
    asked = {(part, *sorted(clips)) for part, rows in key.questions.items() for row in rows for clips in row}
    for number, answer in enumerate(sitting.answers, 1):
        is_stray = isinstance(answer, Preference) and answer.preferred not in (None, *answer.clips)
        if is_stray or (answer.part, *sorted(answer.clips)) not in asked:
            raise ThaiLaoError(f"{path} is damaged: its answer {number} is to no question of this test.")
    if not sitting.answers:
        raise ThaiLaoError(f"{path} was saved before the first answer.")
    return sitting
