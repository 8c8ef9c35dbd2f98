"""Which clips a run trains and validates on."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao_recipes.data.prepared import Clip, PreparedDataset
from thailao_recipes.progress import note
from thailao_recipes.training.config import RecipeConfig
from thailao_recipes.training.settings import suggestion
from thailao_recipes.training.skipped import Skipped

_SPARE_SHARE = 0.05  # of the training clips, to validate on when a dataset has no validation split


@dataclass(frozen=True)
class Corpus:
    train: list[Clip]
    validation: list[Clip]
    skipped: Skipped = field(default_factory=Skipped)  # A recipe adds the clips that it cannot use.

    def fingerprint(self) -> str:
        """Changes when a clip or a label does."""
        digest = hashlib.sha256()
        for clips in (self.train, self.validation):
            digest.update(fingerprint(clips).encode())
        return digest.hexdigest()[:16]


def fingerprint(clips: list[Clip]) -> str:
    rows = [(clip.id, clip.lang, clip.speaker, clip.text, clip.romanized, round(clip.duration, 3)) for clip in clips]
    return hashlib.sha256(repr(rows).encode()).hexdigest()[:16]


def read_clips(
    dataset: str | Path, split: str, lang: Language | None = None, *, needs_audio: bool = True
) -> list[Clip]:
    opened = PreparedDataset(Path(dataset).expanduser())
    if needs_audio and not opened.has_audio:
        raise ThaiLaoError(f"{dataset} was prepared from text alone and has no audio.")
    return [clip for clip in opened.iter_clips(split) if lang in (None, clip.lang)]


def load_corpus(config: RecipeConfig) -> Corpus:
    """The languages that `train.lao_share` draws on. Validation is in Lao unless there is none."""
    share, skipped = config.train.lao_share, Skipped()
    thai = _language_part(config, "th", skipped) if share < 1 else Corpus([], [])
    lao = _language_part(config, "lo", skipped) if share > 0 else Corpus([], [])
    return Corpus(thai.train + lao.train, lao.validation or thai.validation, skipped)


def check_speakers(config: RecipeConfig) -> None:
    """A misspelled name would otherwise hold nobody out, unseen."""
    data = config.data
    if named := data.speakers + data.hold_out:
        known = {clip.speaker for path in (data.thai, data.lao) if path for clip in read_clips(path, "train")}
        for name in named:
            if known and name not in known:
                raise ThaiLaoError(f"No training speaker is named {name!r}: {suggestion(name, sorted(known)[:200])}")


def _language_part(config: RecipeConfig, lang: Language, skipped: Skipped) -> Corpus:
    data, name = config.data, LANGUAGE_NAMES[lang]
    path = data.thai if lang == "th" else data.lao
    if path is None:
        raise ThaiLaoError(f"This recipe trains on {name}: give a prepared dataset with --{name.lower()} DIR.")
    train = read_clips(path, "train", lang)
    has_validation = "validation" in PreparedDataset(Path(path).expanduser()).splits
    validation = read_clips(path, "validation", lang) if has_validation else []
    # Names of one language's speakers leave the other language whole.
    if any(clip.speaker in data.speakers for clip in train):
        kept = {*data.speakers, *data.hold_out}
        train, validation = ([clip for clip in clips if clip.speaker in kept] for clips in (train, validation))
    if held := [clip for clip in train + validation if clip.speaker in data.hold_out]:
        train, validation = [clip for clip in train if clip.speaker not in data.hold_out], held
    longest = data.max_seconds
    skipped.add([clip for clip in train + validation if clip.duration > longest], f"over data.max_seconds={longest:g}")
    train, validation = ([clip for clip in clips if clip.duration <= longest] for clips in (train, validation))
    if not validation and len(train) > 1:
        spare = set(np.random.default_rng(0).permutation(len(train))[: max(1, int(len(train) * _SPARE_SHARE))])
        validation = [clip for at, clip in enumerate(train) if at in spare]
        train = [clip for at, clip in enumerate(train) if at not in spare]
        note(f"{path} has no {name} validation clips, so {len(validation)} training clips serve instead.")
    if not train or not validation:
        raise ThaiLaoError(f"{path} has too few {name} clips to train and validate on.")
    if lang == "lo" and data.lao_minutes is not None:
        train = _first_minutes(train, data.lao_minutes, config.seed)
    return Corpus(train, validation)


def _first_minutes(clips: list[Clip], minutes: float, seed: int) -> list[Clip]:
    """A random part. With one seed, each smaller part lies inside each larger one."""
    order = np.random.default_rng(seed).permutation(len(clips))
    count = int(np.searchsorted(np.cumsum([clips[at].duration for at in order]), minutes * 60, side="right"))
    return [clips[at] for at in sorted(order[: max(count, 1)])]
