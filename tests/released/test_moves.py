"""Every released module, function and class still imports, and takes the arguments that it took.

`names.txt` only ever grows. Each line has a module and its names, with `*` before a keyword-only parameter.
"""

import inspect
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import thailao

RELEASED = [line.split() for line in (Path(__file__).parent / "names.txt").read_text(encoding="utf-8").splitlines()]
MOVES = [line.split("\t") for line in Path(thailao.__file__).with_name("moves.tsv").read_text("utf-8").splitlines()[1:]]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line[0])
def test_a_released_module_has_its_names_and_their_parameters(line):
    module = import_module(line[0])
    for entry in line[1:]:
        name, _, listed = entry.removesuffix(")").partition("(")
        member = getattr(module, name)
        if not listed:
            continue
        released = listed.split(",")
        positional = [parameter for parameter in released if not parameter.startswith("*")]
        signature = inspect.signature(member)
        assert list(signature.parameters)[: len(positional)] == positional, entry
        private = [parameter for parameter in signature.parameters if parameter.startswith("_")]
        signature.bind(**{parameter.lstrip("*"): None for parameter in released + private})


@pytest.mark.filterwarnings("ignore:\\S+ is now [\\w.]+$:DeprecationWarning")
@pytest.mark.parametrize(("old", "new"), [move for move in MOVES if ":" in move[0]])
def test_a_moved_name_is_the_new_one_and_warns(old, new):
    old_module, old_name = old.split(":")
    new_module, new_name = new.split(":")
    module = import_module(old_module)
    if old_name in vars(module):  # The old module still uses it.
        assert vars(module)[old_name] is getattr(import_module(new_module), new_name)
        return
    with pytest.warns(DeprecationWarning, match=f"{old_module}.{old_name} is now {new_module}.{new_name}"):
        found = getattr(module, old_name)
    assert found is getattr(import_module(new_module), new_name)


def test_a_program_is_warned_at_its_own_line_and_only_for_what_moved():
    program = (
        "from thailao.reader import Reader\n"
        "from thailao_recipes.data.audio import read_audio\n"
        "from thailao_recipes.data.audio import *\n"
        "from thailao_recipes.audio import io\n"
        "assert read_audio is io.read_audio and write_wav is io.write_wav\n"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert "<string>:2: DeprecationWarning: thailao_recipes.data.audio is now thailao_recipes.audio.io." in done.stderr
    assert "<string>:1:" not in done.stderr


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from thailao_recipes.asr.sound import nothing  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("thailao_recipes.asr.nothing")
