"""Finding the code of the task that a config names. Tasks build on `training`, which knows only their names."""

from importlib import import_module
from types import ModuleType

from thailao.errors import check_choice

_PACKAGES = {"asr": "asr", "tts": "tts", "vocoder": "tts.vocoder"}
TASKS = tuple(_PACKAGES)


def task_module(name: object) -> ModuleType:
    check_choice("task", name, TASKS)
    return import_module(f"thailao_recipes.{_PACKAGES[str(name)]}.task")
