"""A trained vocoder, and choosing a vocoder by its name."""

import os
from pathlib import Path

import torch

from thailao.errors import ThaiLaoError
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.world import Frames
from thailao_recipes.training.checkpoints import WEIGHTS, Checkpoint
from thailao_recipes.training.model_files import PACKED_VOCODER
from thailao_recipes.tts.vocoder.interface import WORLD, Vocoder, WorldVocoder
from thailao_recipes.tts.vocoder.network import SourceFilter, network_inputs

GENERATOR = "generator."  # begins the names of the weights that speaking needs
PACKED = "packed"  # the name of the vocoder that an exported voice carries


class NeuralVocoder(Vocoder):
    def __init__(self, model: str | os.PathLike[str]) -> None:
        self.checkpoint = Checkpoint.open(model, "vocoder")
        config = self.checkpoint.config
        super().__init__(config.audio.sampling_rate, os.fspath(model))
        self._network = SourceFilter(config.model, self.sampling_rate).eval()
        load_part(self._network, self.checkpoint, GENERATOR)

    @torch.inference_mode()
    def vocode(self, frames: Frames) -> Samples:
        inputs = {name: torch.from_numpy(array)[None] for name, array in network_inputs(frames).items()}
        return self._network(**inputs, rng=torch.Generator().manual_seed(0))[0].numpy()


def open_vocoder(name: str, sampling_rate: int, voice: Path) -> Vocoder:
    """`name` is "world", a trained vocoder's folder, or a hub name. `voice` is the folder of the voice that uses it."""
    if name == WORLD:
        return WorldVocoder(sampling_rate)
    vocoder = NeuralVocoder(voice / PACKED_VOCODER if name == PACKED else name)
    if vocoder.sampling_rate != sampling_rate:
        raise ThaiLaoError(
            f"The vocoder {vocoder.name} works at {vocoder.sampling_rate} Hz and the voice at {sampling_rate} Hz: "
            "train both with one audio.sampling_rate."
        )
    return vocoder


def load_part(module: torch.nn.Module, checkpoint: Checkpoint, prefix: str) -> None:
    weights = {
        name.removeprefix(prefix): part for name, part in checkpoint.weights().items() if name.startswith(prefix)
    }
    try:
        module.load_state_dict(weights)
    except RuntimeError:
        raise ThaiLaoError(f"{checkpoint.directory / WEIGHTS} does not fit the config beside it.") from None
