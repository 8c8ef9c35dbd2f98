"""The slow part of hearing a piece of speech, kept on disk, for scoring many models that share a frozen encoder."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import numpy as np

from thailao_recipes.audio.io import Samples
from thailao_recipes.training.cache import Cache, CacheEntry

_CACHE = "pieces-1"  # The number changes whenever the same audio would give other features.
_PIECES_AT_ONCE = 512


class PieceCache:
    """One array for each piece. `name` stands for all else that decides it."""

    def __init__(self, directory: Path, name: str) -> None:
        self._cache = Cache(directory / _CACHE / name[:20])
        self._new: dict[str, CacheEntry] = {}

    def get(self, speech: Samples, compute: Callable[[Samples], np.ndarray]) -> np.ndarray:
        key = hashlib.sha256(speech.tobytes()).hexdigest()[:20]
        entry = self._new.get(key) or self._cache.get(key)
        if entry is None:
            entry = self._new[key] = {"array": compute(speech)}
            if len(self._new) >= _PIECES_AT_ONCE:
                self.save()
        return entry["array"]

    def save(self) -> None:
        self._cache.add(self._new.items())
        self._new = {}
