"""A vocoder as a folder for the hub, alone or inside the voice that uses it."""

from pathlib import Path

import yaml

from thailao_recipes.training.checkpoints import CONFIG, WEIGHTS, Checkpoint, write_tensors, write_text
from thailao_recipes.training.export import exported, set_section
from thailao_recipes.training.model_files import PACKED_VOCODER
from thailao_recipes.tts.vocoder.neural import GENERATOR, PACKED, NeuralVocoder, open_vocoder


def export_vocoder(checkpoint: Checkpoint, folder: Path) -> None:
    """Finish the `folder` that `training.export.exported` began. The discriminators outweigh the rest, and stay out."""
    weights = checkpoint.weights()
    write_tensors(folder / WEIGHTS, {name: weights[name] for name in weights if name.startswith(GENERATOR)})


def pack_vocoder(voice: Checkpoint, folder: Path) -> None:
    """Copy a voice's trained vocoder into its export, which then sounds the same on any machine."""
    vocoder = open_vocoder(voice.config.decoding.vocoder, voice.config.audio.sampling_rate, voice.directory)
    if not isinstance(vocoder, NeuralVocoder):
        return
    with exported(vocoder.checkpoint, folder / PACKED_VOCODER, overwrite=False) as packed:
        export_vocoder(vocoder.checkpoint, packed)
    settings = yaml.safe_load((folder / CONFIG).read_text(encoding="utf-8"))
    settings["decoding"]["vocoder"] = PACKED
    write_text(folder / CONFIG, yaml.safe_dump(settings, sort_keys=False, allow_unicode=True))
    set_section(
        folder, "Vocoder", f"It speaks through the neural vocoder in `{PACKED_VOCODER}/`, which has its own card."
    )
