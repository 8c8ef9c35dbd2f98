"""A trained recognizer as `alignment` wants it: probabilities of sounds, whatever units the model writes."""

import hashlib
import os
from collections.abc import Collection, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
import torch

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import Language
from thailao.scheme.tones import NEAREST_LAO_TONE
from thailao.tokens.vocabulary import TOKENS, TONE_IDS
from thailao_recipes.alignment.recognition import SoundProbabilities
from thailao_recipes.alignment.sounds import COLUMN, NO_SOUND, SOUNDS, TONE_COUNT, native_sound, nearest_sound
from thailao_recipes.arrays import Floats
from thailao_recipes.asr.data.targets import SchemeTargets
from thailao_recipes.asr.inference import Inference
from thailao_recipes.asr.models.checkpoint import load_model
from thailao_recipes.audio.io import Samples
from thailao_recipes.training.checkpoints import WEIGHTS, Checkpoint
from thailao_recipes.training.precision import compute_type, default_device


class SoundModel:
    """Folds a loaded model's units into sounds. Tones, word boundaries and pauses all count as the blank."""

    def __init__(
        self, inference: Inference, targets: SchemeTargets, taught: Collection[str], maps_digits: bool = False
    ) -> None:
        self._inference = inference
        self._targets = targets
        taught_names = {name for unit in taught for name in unit.split("+")}
        self._untaught = [sound for sound, token in enumerate(SOUNDS) if token.name not in taught_names]
        self._writes_thai_tones = "nj" not in taught_names and "r" in taught_names and not maps_digits
        self._foldings: dict[Language, Floats] = {}

    @property
    def max_seconds(self) -> float:
        return self._inference.piece_seconds

    def recognize(self, utterances: Sequence[Samples], lang: Language) -> list[SoundProbabilities]:
        if lang not in self._foldings:
            self._foldings[lang] = self._folding(lang)
        return [self._fold(np.exp(log_probs), lang) for log_probs in self._inference.log_probs(utterances, lang)]

    def _fold(self, units: Floats, lang: Language) -> SoundProbabilities:
        """`units` is (frames, units). A subword comes all at once, so its tokens are spread over the next frames."""
        first, *later = self._foldings[lang]
        if later:
            units = np.diff(units, axis=0, prepend=0).clip(min=0)
        columns = units @ first
        for delay, folding in enumerate(later, 1):
            columns[delay:] += units[:-delay] @ folding
        sounds = columns[:, : len(SOUNDS)]
        sounds[:, NO_SOUND] = (1 - sounds.sum(axis=1)).clip(min=0)
        # A model that has only heard Thai writes j for Lao nj.
        for sound in self._untaught:
            sounds[:, sound] = np.maximum(sounds[:, sound], sounds[:, native_sound(nearest_sound(sound), lang)] * 0.99)
        return SoundProbabilities(sounds, columns[:, len(SOUNDS) :])

    def _folding(self, lang: Language) -> Floats:
        """(tokens in the longest unit, units, SOUNDS + TONE_COUNT): the column that each token of each unit is."""
        columns = {token.id: native_sound(COLUMN[token.name], lang) for token in SOUNDS[1:]}
        tone_ids = TONE_IDS.get(self._targets.tokenizer.tones, {})
        digits = {token: digit for digit, token in tone_ids.get(lang, {}).items()}
        if lang == "lo" and self._writes_thai_tones:
            digits = {token: NEAREST_LAO_TONE[digit] for digit, token in tone_ids.get("th", {}).items()}
        columns |= {token: len(SOUNDS) + digit - 1 for token, digit in digits.items()}
        pieces = self._targets.pieces
        folding = np.zeros((max(map(len, pieces)), len(pieces), len(SOUNDS) + TONE_COUNT), np.float32)
        for unit, piece in enumerate(pieces):
            spoken = [token for token in piece if TOKENS[token].role != "boundary"]
            for delay, token in enumerate(spoken):
                if token in columns:
                    folding[delay, unit, columns[token]] = 1
        return folding


class SavedSoundModel:
    """A model's folder or hub name, for `prepare`. It pickles as that, and each process loads it when first needed."""

    def __init__(self, model: str | os.PathLike[str], threads: int | None = None) -> None:
        """`threads` is for several processes on one machine, each of which would otherwise use every core."""
        self._threads = threads
        checkpoint = Checkpoint.open(model, "asr")
        if (units := checkpoint.config.targets.units) != "scheme":
            raise ThaiLaoError(f"{model} writes {units}, and only a model that writes the scheme can check labels.")
        folder = Path(model).expanduser()
        self._source = str(folder.resolve() if folder.exists() else model)
        self.fingerprint = _fingerprint(checkpoint)

    @property
    def max_seconds(self) -> float:
        return self._model().max_seconds

    def recognize(self, utterances: Sequence[Samples], lang: Language) -> list[SoundProbabilities]:
        return self._model().recognize(utterances, lang)

    def _model(self) -> SoundModel:
        if self._threads:
            torch.set_num_threads(self._threads)
        return _load(self._source, self.fingerprint)


@lru_cache(maxsize=1)
def _load(source: str, fingerprint: str) -> SoundModel:
    checkpoint = Checkpoint.open(source, "asr")
    if _fingerprint(checkpoint) != fingerprint:
        raise ThaiLaoError(f"{source} no longer holds the model that this run began with.")
    network, targets, metadata = load_model(checkpoint)
    assert isinstance(targets, SchemeTargets)
    device = default_device()
    network.store_frozen_as(compute_type(device))
    inference = Inference(network, device, checkpoint.config.decoding.piece_seconds)
    return SoundModel(inference, targets, metadata.taught, network.maps_digits)


def _fingerprint(checkpoint: Checkpoint) -> str:
    with (checkpoint.directory / WEIGHTS).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
