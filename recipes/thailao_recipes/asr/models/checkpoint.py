"""What a recognizer's checkpoint holds beside its weights."""

from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import Language
from thailao_recipes.asr.data.targets import Targets, load_targets
from thailao_recipes.asr.models.ctc import CtcModel
from thailao_recipes.asr.models.encoders import build_encoder
from thailao_recipes.training.checkpoints import Checkpoint, read_json, write_json

FILE = "recognizer.json"

Sentences = dict[Language, list[tuple[str, str]]]  # text and romanization


@dataclass(frozen=True)
class RecognizerMetadata:
    architecture: dict[str, Any]
    lang: Language  # what it was validated on, and transcribes by default
    taught: list[str]  # the units that occurred in training
    transcripts: Sentences
    texts: Sentences  # from `decoding.texts`

    def write(self, directory: Path) -> None:
        write_json(directory / FILE, asdict(self), indent=None)

    @classmethod
    def read(cls, directory: Path) -> "RecognizerMetadata":
        names = [field.name for field in fields(cls)]
        content = read_json(directory / FILE, *names)
        return cls(**{name: content[name] for name in names})


def load_model(checkpoint: Checkpoint) -> tuple[CtcModel, Targets, RecognizerMetadata]:
    saved, config = RecognizerMetadata.read(checkpoint.directory), checkpoint.config
    targets = load_targets(config, checkpoint.directory)
    model = CtcModel(
        config.model, build_encoder(config.model, saved.architecture), len(targets.names), targets.tone_ids
    )
    try:
        model.load_state_dict(checkpoint.weights())
    except RuntimeError:
        raise ThaiLaoError(f"The weights in {checkpoint.directory} do not fit its config.yaml.") from None
    return model.eval(), targets, saved
