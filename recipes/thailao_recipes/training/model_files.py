"""The files that a trained model needs, and finding them in a folder or on the hub."""

import os
from pathlib import Path

from thailao.hub import locate

# What an export copies. Run records, logs, the first stage and a user's own files are not among them.
MODEL_FILES = (
    "checkpoint.json",
    "config.yaml",
    "model.safetensors",
    "thailao_tokenizer.json",
    "recognizer.json",
    "letters.json",
    "speakers.json",
    "aligner.safetensors",
)
PACKED_VOCODER = "vocoder"  # the folder in which an exported voice carries its vocoder
# A training folder that was uploaded as it is may have its sentences and not yet their counts.
_DOWNLOADED = (*MODEL_FILES, "README.md", "language_model/*.npz", "sentences/*.jsonl", f"{PACKED_VOCODER}/*")


def locate_model(name: str | os.PathLike[str]) -> Path:
    """The folder of a model that is given by its path or by a hub name."""
    return locate(name, "model", _DOWNLOADED).expanduser()
