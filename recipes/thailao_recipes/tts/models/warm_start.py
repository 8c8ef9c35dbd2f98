"""Starting a model from another one, whose voices may differ."""

from collections.abc import Callable, Mapping
from typing import Any

import torch

from thailao.errors import ThaiLaoError
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.tts.config import TtsConfig
from thailao_recipes.tts.data.speakers import Speakers
from thailao_recipes.tts.models.acoustic import AcousticModel


def check_compatible(config: Any, init: Checkpoint, shape: Callable[[Any], Mapping[str, object]] | None = None) -> None:
    """`shape` gives the settings that must agree, where they are not a voice's."""
    ours, theirs = map(shape or _shape, (config, init.config))
    if differences := [f"{key}={value}" for key, value in theirs.items() if ours[key] != value]:
        raise ThaiLaoError(f"{init.directory} was trained with other settings: add {' '.join(differences)}.")


def warm_start_voice(model: AcousticModel, speakers: Speakers, init: Checkpoint) -> None:
    """Load `init`'s weights. A new voice starts from the old one that sounds most like it, without that one's tones."""
    old = Speakers.load(init.directory)
    weights = init.weights()
    is_known = torch.tensor([name in old.names for name in speakers.names])
    sources = [
        old.index(speaker.name if known else min(old.members, key=speaker.distance).name)
        for speaker, known in zip(speakers.members, is_known, strict=True)
    ]
    for name, table in weights.items():
        kind = name.removesuffix(".weight").rpartition(".")[2]
        if kind in ("voice", "voice_tone", "voice_cell"):
            rows = table.unflatten(0, (len(old.members), -1))[sources]
            weights[name] = (rows if kind == "voice" else rows * is_known[:, None, None]).flatten(0, 1)
    # Only one of the two may have a tone box. Its offsets start at zero.
    model.load_state_dict(
        {
            name: weights.get(name, own) if "voice_cell" in name else weights[name]
            for name, own in model.state_dict().items()
        }
    )


def _shape(config: TtsConfig) -> dict[str, object]:
    sizes = {f"model.{key}": value for key, value in config.model.model_dump(exclude={"dropout", "tone_box"}).items()}
    return sizes | {"audio.sampling_rate": config.audio.sampling_rate, "tones": config.tones}
