"""Released imports keep working after a move, with a DeprecationWarning. `moves.tsv` lists every move."""

import sys
import warnings
from collections.abc import Sequence
from functools import cache, partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_PACKAGES = ("thailao.", "thailao_recipes.")


@cache
def _moves() -> dict[str, dict[str, str]]:
    """For each old module, the new place of each name. The empty name stands for the module itself."""
    moves: dict[str, dict[str, str]] = {}
    for line in Path(__file__).with_suffix(".tsv").read_text(encoding="utf-8").splitlines():
        if not line.startswith("#"):
            old, new = line.split("\t")
            module, _, name = old.partition(":")
            moves.setdefault(module, {})[name] = new
    return moves


def _moved_member(module: str, name: str) -> Any:
    """The `__getattr__` of a module that has lost members."""
    places = _moves()[module]
    if name == "__all__" and "" in places:
        return [member for member in {*places, *vars(import_module(places[""]))} if member[:1] not in ("", "_")]
    place = places.get(name)
    if place is None and "" in places and not name.startswith("__") and hasattr(import_module(places[""]), name):
        place = f"{places['']}:{name}"
    if place is None:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    new_module, _, new_name = place.partition(":")
    warnings.warn(f"{module}.{name} is now {new_module}.{new_name}.", DeprecationWarning, stacklevel=2)
    return getattr(import_module(new_module), new_name)


class _RemainingModuleLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_moved_member, module.__name__)


class _MovedModuleLoader:
    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        new_module = _moves()[module.__name__][""]
        warnings.warn(f"{module.__name__} is now {new_module}.", DeprecationWarning, stacklevel=2)
        vars(module)["__getattr__"] = partial(_moved_member, module.__name__)


class _MoveFinder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith(_PACKAGES) or name not in _moves():
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None:
            return ModuleSpec(name, _MovedModuleLoader())  # type: ignore[arg-type]
        if isinstance(spec.loader, SourceFileLoader):
            spec.loader = _RemainingModuleLoader(name, spec.loader.path)
        return spec


sys.meta_path.insert(0, _MoveFinder())
