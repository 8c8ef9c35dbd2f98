"""YAML settings: finding them by name, `extends`, overrides, and one clear sentence for each mistake."""

import copy
import difflib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import pydantic
import yaml

from thailao.errors import ThaiLaoError
from thailao.text.files import read_text

FORMAT_VERSION = 1
_MAX_BYTES = 1 << 20
_MAX_PARENTS = 16
_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds the configs inside the package; a checkout keeps them at its top.
SHIPPED = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parents[1] / "configs"

SectionT = TypeVar("SectionT", bound="Section")


class Section(pydantic.BaseModel):
    """A group of settings. It is frozen, and refuses keys that it does not know."""

    model_config = pydantic.ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, protected_namespaces=()
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        for key in given:
            if key not in cls.model_fields:
                raise _UnknownKeyError(str(key), list(cls.model_fields))
        return given


class _UnknownKeyError(ValueError):
    def __init__(self, key: str, known: list[str]) -> None:
        super().__init__(f"there is no setting {key}")
        self.key = key
        self.known = known


class _StrictLoader(yaml.SafeLoader):
    """PyYAML lets a repeated key silently replace the first, and aliases blow a small file up."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if (name := str(key.value)) in seen:
                raise yaml.MarkedYAMLError(problem=f"{name} is given twice", problem_mark=key.start_mark)
            seen.add(name)
        return super().construct_mapping(node, deep)

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            mark = self.peek_event().start_mark
            raise yaml.MarkedYAMLError(problem="aliases are not read, so use `extends`", problem_mark=mark)
        return super().compose_node(parent, index)


def shipped_names() -> list[str]:
    return sorted(path.relative_to(SHIPPED).with_suffix("").as_posix() for path in SHIPPED.rglob("*.yaml"))


def suggestion(word: str, known: Sequence[str], otherwise: str = "choose from") -> str:
    """The end of a refusal: the nearest known word as a question, or else all of them."""
    near = difflib.get_close_matches(word.lower(), known, n=1, cutoff=0.7)
    return f"did you mean {near[0]}?" if near else f"{otherwise} {', '.join(known)}."


def read_settings(source: str | Path, beside: Path = Path(), depth: int = 0) -> dict[str, Any]:
    """A file's settings, laid over those of the file that it `extends`."""
    path = _find(str(source), beside)
    if depth > _MAX_PARENTS:
        raise ThaiLaoError(f"{path} extends itself, or more than {_MAX_PARENTS} files.")
    if path.stat().st_size > _MAX_BYTES:
        raise ThaiLaoError(f"{path} is over {_MAX_BYTES >> 20} MiB, too large for a config.")
    settings = _parse(read_text(path), str(path))
    if not isinstance(settings, dict):
        raise ThaiLaoError(f"{path} is not a config: it should hold `key: value` lines.")
    check_version(settings.get("version", FORMAT_VERSION), path)
    parent = settings.pop("extends", None)
    return assign({} if parent is None else read_settings(parent, path.parent, depth + 1), settings)


def check_version(version: object, path: Path, newest: int = FORMAT_VERSION) -> None:
    if not isinstance(version, int) or version < 1:
        raise ThaiLaoError(f"{path} has no valid format version.")
    if version > newest:
        raise ThaiLaoError(
            f"{path} has format version {version}, and this release reads up to {newest}: upgrade thailao."
        )


def parse_overrides(overrides: Sequence[str]) -> dict[str, Any]:
    changes = {}
    for override in overrides:
        key, equals, value = override.partition("=")
        if not equals or not key.strip():
            raise ThaiLaoError(f"{override!r} is not a setting: write key=value, as in train.steps=500.")
        # Other values stay text until their setting's type is known, so that a folder named 007 keeps its name.
        is_yaml = value in ("", "null") or value[0] in "[{"
        changes[key.strip()] = _parse(value, repr(override)) if is_yaml else value
    return changes


def assign(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`settings` with `changes` laid over them. Keys may be dotted, and groups merge key by key."""
    result = copy.deepcopy(dict(settings))
    for dotted, value in changes.items():
        key, _, rest = str(dotted).partition(".")
        if rest:
            value = {rest: value}
        if isinstance(value, Mapping):
            value = assign(result[key] if isinstance(result.get(key), dict) else {}, value)
        result[key] = value
    return result


def validate(section: type[SectionT], settings: Mapping[str, Any]) -> SectionT:
    if str(settings.get("version", FORMAT_VERSION)) != str(FORMAT_VERSION):
        raise ThaiLaoError(f"This release reads configs of version {FORMAT_VERSION} only: upgrade thailao.")
    try:
        return section.model_validate(settings)
    except pydantic.ValidationError as errors:
        error = errors.errors()[0]
    place = [str(part) for part in error["loc"]]
    name = ".".join(place)
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, _UnknownKeyError):
        wrong = ".".join([*place, cause.key])
        siblings = [".".join([*place, key]) for key in cause.known]
        elsewhere = [key for key in _dotted_keys(section) if key.rpartition(".")[2] == cause.key]
        near = difflib.get_close_matches(cause.key.lower(), cause.known, n=1)
        guesses = elsewhere or [".".join([*place, key]) for key in near]
        advice = f"did you mean {guesses[0]}?" if guesses else f"choose from {', '.join(siblings)}."
        raise ThaiLaoError(f"There is no setting {wrong}: {advice}")
    if cause is not None:
        raise ThaiLaoError(f"Bad setting{' ' + name if name else ''}: {str(cause).rstrip('.')}.")
    if error["type"] == "missing":
        raise ThaiLaoError(f"The setting {name} is missing.")
    problem = "it should be a group of settings" if error["type"] == "model_type" else error["msg"]
    raise ThaiLaoError(f"Bad setting {name}={error['input']!r:.80}: {problem.replace('Input should', 'it should')}.")


def _dotted_keys(section: type[pydantic.BaseModel]) -> Iterator[str]:
    for key, field in section.model_fields.items():
        yield key
        if isinstance(field.annotation, type) and issubclass(field.annotation, Section):
            yield from (f"{key}.{inner}" for inner in _dotted_keys(field.annotation))


def _find(source: str, beside: Path) -> Path:
    for path in (beside / Path(source).expanduser(), SHIPPED / f"{source}.yaml", SHIPPED / source):
        if path.is_file():
            return path
    raise ThaiLaoError(f"{source} is neither a file nor a shipped config: {suggestion(source, shipped_names())}")


def _parse(text: str, name: str) -> Any:
    try:
        return yaml.load(text, _StrictLoader)
    except yaml.MarkedYAMLError as error:
        line = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise ThaiLaoError(f"{name} is not valid YAML{line}: {error.problem}.") from None
    except (yaml.YAMLError, RecursionError, ValueError):
        raise ThaiLaoError(f"{name} is not valid YAML.") from None
