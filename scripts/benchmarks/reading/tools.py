"""The tools under test, and their output as syllables of the scheme."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from thailao import ThaiLaoError, notations
from thailao.scheme import Language

_WORKER = Path(__file__).with_name("worker.py")
_TLTK_TO_IPA = str.maketrans(
    {"N": "ŋ", "?": "ʔ", "c": "tɕ", "U": "ɯ", "x": "ɛ", "O": "ɔ", "@": "ɤ"}
    | {"0": "˧", "1": "˨˩", "2": "˦˩", "3": "˦˥", "4": "˨˦"}
)


@dataclass(frozen=True)
class Tool:
    name: str
    languages: tuple[Language, ...]
    to_syllables: Callable[[str], list[str]]
    python: str = sys.executable
    version: str = ""
    every: int = 1  # a slow tool is timed on every nth line

    def run(self, job: str, **arguments: Any) -> Any:
        # An installed package has its bytecode, so a checkout must be allowed to write its own.
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
        command = [self.python, str(_WORKER), self.name, job]
        done = subprocess.run(command, input=json.dumps(arguments), capture_output=True, text=True, env=environment)
        if done.returncode:
            raise RuntimeError(f"{self.name} failed: {''.join(done.stderr.strip().splitlines()[-1:])}")
        return json.loads(done.stdout)

    def read(self, texts: list[str], is_one_word: bool = False) -> list[list[str]]:
        """Each text's syllables. A text on which the tool raises an exception has none."""
        return [self.to_syllables(each or "") for each in self.run("readings", texts=texts, is_one_word=is_one_word)]


def find_tools(peers_python: str | None) -> list[Tool]:
    """thailao first, then each peer that starts."""
    tools = [replace(THAILAO, version=THAILAO.run("version"))]
    for peer in PEERS if peers_python else ():
        installed = replace(peer, python=peers_python or peer.python)
        try:
            tools.append(replace(installed, version=installed.run("version")))
        except (RuntimeError, OSError) as error:
            print(f"Left out: {error}", file=sys.stderr)
    return tools


def from_scheme(output: str) -> list[str]:
    return re.findall("[a-z]+[1-5]", output)


def from_ipa(output: str, language: Language = "th") -> list[str]:
    """Punctuation is dropped. Whatever else is not a syllable of the scheme stays as it is, and so counts as wrong."""
    syllables: list[str] = []
    for piece in re.findall(r"[^\s./˥-˩]*[˥-˩]+|[^\s./˥-˩]+", output):
        piece = re.sub(r"^[^\w]+", "", piece) if re.search(r"\w", piece) else ""
        try:
            syllables += notations.read(piece, "ipa", language).split()
        except ThaiLaoError:
            syllables.append(piece)
    return syllables


def from_thaiphon(output: str) -> list[str]:
    """It writes the rime เ-ียว as /iːw/."""
    return from_ipa(output.replace("iːw", "iːaw"))


def from_lao2ipa(output: str) -> list[str]:
    """It keeps the r of old spellings, which the scheme reads as l, and in a cluster not at all."""
    output = re.sub("(?<=[ptkbdfʰ])[rl]", "", output).replace("r", "l")
    return from_ipa(re.sub("([iɯu])ə(?=[˥-˩])", r"\1əʔ", output), "lo")


def from_tltk(output: str) -> list[str]:
    """Its own ASCII notation: spelling<tr/>reading, with a doubled letter for length and a digit for the tone."""
    readings = " ".join(re.findall(r"<tr/>(.*?)(?:<s/>|\|[^|<]*(?=<tr/>)|$)", output))
    syllables: list[str] = []
    for piece in re.findall(r"[a-zA-Z?@]+[0-4]|\w+", readings):
        ipa = re.sub(r"([aeiouɯɤɛɔ])\1", r"\1ː", piece.translate(_TLTK_TO_IPA))
        syllables += from_ipa(re.sub("([iɯu]a)(?=[˥-˩])", r"\1ʔ", ipa)) if re.fullmatch(r"\D+[0-4]", piece) else [piece]
    return syllables


THAILAO = Tool("thailao", ("th", "lo"), from_scheme)
PEERS = (
    Tool("sea-g2p", ("th",), from_ipa),
    Tool("tltk", ("th",), from_tltk, every=100),
    Tool("thaiphon", ("th",), from_thaiphon, every=20),
    Tool("lao2ipa", ("lo",), from_lao2ipa),
)
