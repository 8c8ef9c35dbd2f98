"""A released command keeps its flags. `flags.txt` only ever grows."""

from pathlib import Path

import pytest
import typer

from thailao_recipes.cli.app import build_app

RELEASED = [line.split() for line in (Path(__file__).parent / "flags.txt").read_text(encoding="utf-8").splitlines()]


@pytest.mark.parametrize(("name", "flags"), [(name, flags) for name, *flags in RELEASED])
def test_a_command_has_every_flag_that_was_released(name, flags):
    command = typer.main.get_command(build_app([name])).commands[name]
    assert set(flags) <= {flag for parameter in command.params for flag in parameter.opts}
