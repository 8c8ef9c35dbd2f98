"""What a recognizer's checkpoint holds beside its weights."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGES, Language
from thailao_recipes.asr.data.targets import SchemeTargets, Targets, load_targets
from thailao_recipes.asr.decoding.stored_text import Sentence, StoredText
from thailao_recipes.asr.models.ctc import CtcModel
from thailao_recipes.asr.models.encoders import build_encoder
from thailao_recipes.training.checkpoints import Checkpoint, read_json, write_json

FILE = "recognizer.json"
# Version 1 held the sentences themselves. Version 2 holds the digest of each language's, which are in files beside it.
FORMAT_VERSION = 2

Sentences = dict[Language, list[Sentence]]


@dataclass(frozen=True)
class RecognizerMetadata:
    architecture: dict[str, Any]
    lang: Language  # what it was validated on, and transcribes by default
    taught: list[str]  # the units that occurred in training
    transcripts: dict[Language, Any]  # an iterable of `Sentence` for each language
    texts: dict[Language, Any]  # the same, from `decoding.texts`

    def write(self, directory: Path) -> None:
        """Goes through the sentences once, and does not count them: see `count_language_model`."""
        content: dict[str, Any] = {"architecture": self.architecture, "lang": self.lang, "taught": self.taught}
        content["transcripts"] = _store(directory, "transcripts", self.transcripts)
        content["texts"] = _store(directory, "texts", self.texts)
        write_json(directory / FILE, {"format_version": FORMAT_VERSION, **content}, indent=None)

    @classmethod
    def read(cls, directory: Path) -> Self:
        names = ("architecture", "lang", "taught", "transcripts", "texts")
        content = read_json(directory / FILE, *names, newest=FORMAT_VERSION)
        for source in ("transcripts", "texts"):
            by_language = content[source]
            if not isinstance(by_language, dict) or not set(by_language) <= set(LANGUAGES):
                raise ThaiLaoError(f"{directory / FILE} is damaged.")
            if content["format_version"] > 1:
                for lang, digest in by_language.items():
                    by_language[lang] = StoredText(directory, source, lang, digest)
        return cls(**{name: content[name] for name in names})


def load_model(checkpoint: Checkpoint) -> tuple[CtcModel, Targets, RecognizerMetadata]:
    metadata = RecognizerMetadata.read(checkpoint.directory)
    config = checkpoint.config
    targets = load_targets(config, checkpoint.directory)
    model = CtcModel(
        config.model, build_encoder(config.model, metadata.architecture), len(targets.names), targets.tone_ids
    )
    try:
        model.load_state_dict(checkpoint.weights())
    except RuntimeError:
        raise ThaiLaoError(f"The weights in {checkpoint.directory} do not fit its config.yaml.") from None
    return model.eval(), targets, metadata


def count_language_model(directory: Path) -> None:
    """Count and save now what the first transcription with this model otherwise would."""
    config = Checkpoint.open(directory, "asr").config
    targets = load_targets(config, directory)
    if not isinstance(targets, SchemeTargets):
        return
    metadata = RecognizerMetadata.read(directory)
    for text in (*metadata.transcripts.values(), *metadata.texts.values()):
        if isinstance(text, StoredText):
            text.ngrams(config.decoding.order)
            text.words(targets.tokenizer.lexicon)


def _store(directory: Path, source: str, by_language: dict[Language, Iterable[Sentence]]) -> dict[Language, str]:
    digests = {}
    for lang, sentences in by_language.items():
        if isinstance(sentences, StoredText) and sentences.directory == directory:
            digests[lang] = sentences.digest
        else:
            digests[lang] = StoredText.write(directory, source, lang, sentences).digest
    return digests
