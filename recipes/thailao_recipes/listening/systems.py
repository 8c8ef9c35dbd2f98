"""The voices that a listening test compares: named one by one, or as the arms of a study."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from thailao.errors import ThaiLaoError
from thailao_recipes.listening.key import RECORDING
from thailao_recipes.progress import note
from thailao_recipes.training.checkpoints import read_json
from thailao_recipes.training.model_files import locate_model
from thailao_recipes.training.settings import assign, parse_overrides, suggestion
from thailao_recipes.transfer.study import RESULTS

MAX_VOICES = 8
_NAMED = re.compile(r"([\w-]+)=(.+)")


@dataclass
class VoiceSystem:
    name: str
    models: list[Path]  # an arm's seeds take turns, so that the test is not of one lucky run
    decoding: dict[str, Any] = field(default_factory=dict)
    speaker: str | None = None


def find_systems(voices: Sequence[str], arms: Sequence[str], settings: Sequence[str]) -> list[VoiceSystem]:
    """Each of `voices` is [NAME=]MODEL, or a study's folder. Each of `settings` is NAME.KEY=VALUE."""
    systems = []
    has_study = False
    for voice in voices:
        named = None if Path(voice).exists() else _NAMED.fullmatch(voice)
        folder = locate_model(named[2] if named else voice)
        if (folder / RESULTS).is_file():
            has_study = True
            systems += _arms_of(folder, arms, f"{named[1]}-" if named else "")
        else:
            systems.append(VoiceSystem(named[1] if named else Path(voice).absolute().name, [folder]))
    if arms and not has_study:
        raise ThaiLaoError("--arm chooses among the arms of a study, and no study's folder is given.")
    names = [system.name for system in systems]
    for name in names:
        if name == RECORDING or names.count(name) > 1:
            raise ThaiLaoError(f"The name {name!r} is taken: give each voice its own, as in NAME=MODEL.")
    if len(systems) > MAX_VOICES:
        raise ThaiLaoError(f"A test compares at most {MAX_VOICES} voices, not {len(systems)}: choose some (see --arm).")
    for setting, value in parse_overrides(settings).items():
        system = next((system for system in systems if setting.startswith(f"{system.name}.")), None)
        if system is None:
            raise ThaiLaoError(f"--set {setting} must start with a voice's name, as in {names[0]}.sharpen=1.2.")
        key = setting.removeprefix(f"{system.name}.").removeprefix("decoding.")
        if key == "speaker":
            system.speaker = value
        else:
            system.decoding[key] = value
    return systems


def _arms_of(study: Path, chosen: Sequence[str], prefix: str) -> list[VoiceSystem]:
    results = read_json(study / RESULTS, "task", "arms")
    if results["task"] != "tts":
        raise ThaiLaoError(f"{study} is a study of recognizers, so it has no voices to listen to.")
    systems = []
    for name in dict.fromkeys(chosen or results["arms"]):
        if name not in results["arms"]:
            raise ThaiLaoError(f"The study has no arm {name}: {suggestion(name, list(results['arms']))}")
        arm = results["arms"][name]
        if models := [study / run["stages"][-1]["directory"] for run in arm["runs"]]:
            # Arms that differ only in decoding share their checkpoints.
            systems.append(VoiceSystem(prefix + name, models, assign({}, arm["settings"]).get("decoding", {})))
        elif chosen:
            raise ThaiLaoError(f"The arm {name} has no finished run yet.")
        else:
            note(f"The arm {name} has no finished run yet, and is left out.")
    if not systems:
        raise ThaiLaoError(f"{study} has no finished run yet.")
    return systems
