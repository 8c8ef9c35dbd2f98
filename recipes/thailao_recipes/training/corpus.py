"""Which clips a run trains and validates on."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import Clip, PreparedDataset
from thailao_recipes.training.cache import Cache
from thailao_recipes.training.config import RecipeConfig, TrainConfig
from thailao_recipes.training.distributed import note_once
from thailao_recipes.training.settings import suggestion
from thailao_recipes.training.skipped import Skipped

_SPARE_SHARE = 0.05  # of the training clips, to validate on when a dataset has no validation split
_CLIPS_WORTH_REMEMBERING = 10_000
_VALIDATION_SHARE = 0.1  # of the audio that one process trains on between two validations
_VALIDATION_SECONDS = (60.0, 3600.0)  # the least and the most that the default cap can be


@dataclass(frozen=True)
class Corpus:
    """`load_corpus` gives each part as a `ClipTable`."""

    train: Sequence[Clip]
    validation: Sequence[Clip]
    skipped: Skipped = field(default_factory=Skipped)  # A recipe adds the clips that it cannot use.

    def fingerprint(self) -> str:
        """Changes when a clip or a label does."""
        digest = hashlib.sha256()
        for clips in (self.train, self.validation):
            digest.update(fingerprint(clips).encode())
        return digest.hexdigest()[:16]


def fingerprint(clips: Sequence[Clip]) -> str:
    """The hash of the labels as Python prints a list of them. Stored runs and studies are known by it."""
    digest = hashlib.sha256(b"[")
    separator = ""
    for *labels, duration in ClipTable.of(clips).labels("id", "lang", "speaker", "text", "romanized", "duration"):
        digest.update(f"{separator}{(*labels, round(duration, 3))!r}".encode())
        separator = ", "
    digest.update(b"]")
    return digest.hexdigest()[:16]


def remembered_fingerprint(corpus: Corpus, cache_directory: Path) -> str:
    """`Corpus.fingerprint`, which reads every label, computed once for as long as the files stay as they are."""
    versions = [ClipTable.of(clips).version() for clips in (corpus.train, corpus.validation)]
    if None in versions or len(corpus.train) < _CLIPS_WORTH_REMEMBERING:
        return corpus.fingerprint()
    cache = Cache(cache_directory / "fingerprints-1")
    key = hashlib.sha256(repr(versions).encode()).hexdigest()[:20]
    if key not in cache:
        cache.add([(key, {"digits": np.frombuffer(corpus.fingerprint().encode(), np.uint8)})])
    return cache[key]["digits"].tobytes().decode()


def read_clips(
    dataset: str | Path, split: str, lang: Language | None = None, *, needs_audio: bool = True
) -> list[Clip]:
    return [clip for clip in _open(dataset, needs_audio).iter_clips(split) if lang in (None, clip.lang)]


def read_table(dataset: str | Path, split: str, lang: Language | None = None) -> ClipTable:
    """`read_clips` for a split of any size."""
    clips = ClipTable.read(_open(dataset, needs_audio=True), split)
    return clips.select(clips.in_language(lang)) if lang else clips


def load_corpus(config: RecipeConfig) -> Corpus:
    """The languages that `train.lao_share` draws on. Validation is in Lao unless there is none."""
    share = config.train.lao_share
    skipped = Skipped()
    nothing = Corpus([], [])
    thai = _language_part(config, "th", skipped) if share < 1 else nothing
    lao = _language_part(config, "lo", skipped) if share > 0 else nothing
    return Corpus(ClipTable.of(thai.train) + lao.train, lao.validation or thai.validation, skipped)


def capped_validation(clips: Sequence[Clip], train: TrainConfig) -> list[Clip]:
    """The clips to validate on: all, or one fixed random part that takes little time beside training."""
    table = ClipTable.of(clips)
    if train.validation_minutes is None:
        trained = min(train.steps, train.validate_every) * train.accumulate * train.batch_seconds
        seconds = float(np.clip(_VALIDATION_SHARE * trained, *_VALIDATION_SECONDS))
    else:
        seconds = train.validation_minutes * 60
    chosen = table.select(random_part(table.durations, seconds, seed=0))
    if len(chosen) < len(table):
        note_once(f"Validating on {len(chosen)} of {len(table)} clips; train.validation_minutes sets how many.")
    return list(chosen)


def random_part(durations: Floats, seconds: float, seed: int) -> Integers:
    """The numbers of some clips that last `seconds`. With one seed, each smaller part lies inside each larger one."""
    order = np.random.default_rng(seed).permutation(len(durations))
    count = int(np.searchsorted(np.cumsum(durations[order]), seconds, side="right"))
    return np.sort(order[: max(count, 1)])


def sample_by_speaker(clips: ClipTable, seconds: float, fewest: int, *, has_everyone: bool = False) -> Integers:
    """The numbers of clips that last about `seconds`, shared evenly among speakers. All of them, if they fit.

    A speaker has `fewest` clips in the sample, or all that they have, or none: those with most clips come first.
    With `has_everyone` the sample grows until no speaker has none.
    """
    if clips.durations.sum() <= seconds:
        return np.arange(len(clips))
    groups = sorted(clips.by_speaker().values(), key=len, reverse=True)
    left = max(int(seconds / clips.durations.mean()), 1)
    needs = np.cumsum([min(len(group), fewest) for group in groups])
    if has_everyone:
        left = max(left, int(needs[-1]))
    groups = groups[: max(int(np.searchsorted(needs, left, side="right")), 1)]
    rng = np.random.default_rng(0)
    chosen = []
    while groups:
        smallest = groups.pop()
        count = min(len(smallest), left // (len(groups) + 1))
        chosen.append(rng.choice(smallest, count, replace=False))
        left -= count
    return np.sort(np.concatenate(chosen))


def check_speakers(config: RecipeConfig) -> None:
    """A misspelled name would otherwise hold nobody out, unseen."""
    data = config.data
    named = data.speakers + data.hold_out
    if not named:
        return
    known: set[str] = set()
    for path in (data.thai, data.lao):
        if path:
            known.update(read_table(path, "train").speaker_names)
    for name in named:
        if known and name not in known:
            raise ThaiLaoError(f"No training speaker is named {name!r}: {suggestion(name, sorted(known)[:200])}")


def _open(dataset: str | Path, needs_audio: bool) -> PreparedDataset:
    opened = PreparedDataset(Path(dataset).expanduser())
    if needs_audio and not opened.has_audio:
        raise ThaiLaoError(f"{dataset} was prepared from text alone and has no audio.")
    return opened


def _language_part(config: RecipeConfig, lang: Language, skipped: Skipped) -> Corpus:
    data = config.data
    name = LANGUAGE_NAMES[lang]
    path = data.thai if lang == "th" else data.lao
    if path is None:
        raise ThaiLaoError(f"This recipe trains on {name}: give a prepared dataset with --{name.lower()} DIR.")
    clips = read_table(path, "train", lang)
    training_count = len(clips)
    if "validation" in _open(path, needs_audio=True).splits:
        clips += read_table(path, "validation", lang)
    in_train = np.arange(len(clips)) < training_count
    in_validation = ~in_train

    # Names of one language's speakers leave the other language whole.
    if (in_train & clips.spoken_by(data.speakers)).any():
        is_named = clips.spoken_by(data.speakers + data.hold_out)
        in_train &= is_named
        in_validation &= is_named
    is_held_out = clips.spoken_by(data.hold_out)
    if is_held_out.any():
        in_train &= ~is_held_out
        in_validation = is_held_out
    is_too_long = clips.durations > data.max_seconds
    skipped.add(clips.select((in_train | in_validation) & is_too_long), f"over data.max_seconds={data.max_seconds:g}")
    train = clips.select(in_train & ~is_too_long)
    validation = clips.select(in_validation & ~is_too_long)

    if not validation and len(train) > 1:
        is_spare = np.zeros(len(train), bool)
        is_spare[np.random.default_rng(0).permutation(len(train))[: max(1, int(len(train) * _SPARE_SHARE))]] = True
        validation = train.select(is_spare)
        train = train.select(~is_spare)
        note_once(f"{path} has no {name} validation clips, so {len(validation)} training clips serve instead.")
    if not train or not validation:
        raise ThaiLaoError(f"{path} has too few {name} clips to train and validate on.")
    if lang == "lo" and data.lao_minutes is not None:
        train = train.select(random_part(train.durations, data.lao_minutes * 60, config.seed))
    return Corpus(train, validation)
