"""Which Lao speakers get tone contours of their own in training."""

import hashlib
from functools import partial
from pathlib import Path

import numpy as np

from thailao.lexicon import Lexicon
from thailao.scheme.inventory import Language
from thailao_recipes.asr.config import AsrConfig
from thailao_recipes.asr.models.tone_head import MAX_ACCENTS
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.tones.survey import measure_tones
from thailao_recipes.training.cache import Cache
from thailao_recipes.training.corpus import fingerprint, random_part
from thailao_recipes.training.distributed import note_once, on_first

_CACHE = "tone-misfits-1"  # The number changes whenever the same clips would get another verdict.
_SAMPLE_SECONDS = 300.0  # of each speaker
_LEAST_SECONDS = 60.0  # Less never shows a tone box.


def accent_rows(clips: ClipTable, config: AsrConfig, lexicon: Lexicon) -> dict[tuple[Language, str], int]:
    """A row in the tone head, from 1. Only the Lao speakers with most clips are considered."""
    groups = {speaker: numbers for speaker, numbers in clips.by_speaker().items() if speaker[0] == "lo" and speaker[1]}
    speakers = sorted(groups, key=lambda speaker: (-len(groups[speaker]), groups[speaker][0]))[:MAX_ACCENTS]
    if config.model.accents and config.model.accents_for == "misfits":
        cache = config.data.cache_directory / _CACHE
        speakers = [
            speaker
            for speaker in speakers
            if on_first(partial(_is_misfit, clips.select(groups[speaker]), lexicon, cache))
        ]
        if speakers:
            names = ", ".join(name for _, name in speakers)
            note_once(f"The tones of {names} do not fit the scheme, so they are learned apart; see thailao tones.")
    return {speaker: row for row, speaker in enumerate(speakers, 1)}


def _is_misfit(clips: ClipTable, lexicon: Lexicon, cache_folder: Path) -> bool:
    """Whether one speaker's clips show another tone box than the scheme's. Thin evidence does not."""
    if clips.durations.sum() < _LEAST_SECONDS:
        return False
    sample = clips.select(random_part(clips.durations, _SAMPLE_SECONDS, seed=0))
    identity = [fingerprint(sample), *map(sample.audio_key, range(len(sample)))]
    key = hashlib.sha256(repr(identity).encode()).hexdigest()[:20]
    cache = Cache(cache_folder)
    if key not in cache:
        (tones,) = measure_tones(list(sample), lexicon=lexicon or None).speakers.values()
        cache.add([(key, {"is_misfit": np.array([tones.box.fits_scheme is False])})])
    return bool(cache[key]["is_misfit"].item())
