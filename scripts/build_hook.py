"""Compiles the lexicon whenever a wheel is built, an editable one included."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# PYTHONPATH will not do. To isolate a build, pip takes off sys.path, as Python starts, every folder that the
# environment's .pth files name, and after an editable install ours is one of them.
_COMPILE = """
import runpy, sys
sys.path.insert(0, sys.argv.pop())
runpy.run_module("thailao.lexicon.build", run_name="__main__", alter_sys=True)
"""


class CompileLexicon(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # In its own process, so that its workers fork from nothing of the build's.
        subprocess.run([sys.executable, "-c", _COMPILE, Path(self.root, "tokenizer")], check=True)
