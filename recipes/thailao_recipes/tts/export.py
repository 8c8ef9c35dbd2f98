"""A voice as a folder for the hub."""

from pathlib import Path

from thailao_recipes.training.checkpoints import read_json, write_json
from thailao_recipes.tts.data.speakers import FILE


def export_voice(folder: Path) -> None:
    """Finish the `folder` that `training.export.exported` began."""
    # A clip's ID is often its file's name, which may be its transcript.
    write_json(folder / FILE, read_json(folder / FILE) | {"held_out": []}, indent=None)
