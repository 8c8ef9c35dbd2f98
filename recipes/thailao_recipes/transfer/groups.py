"""The groups of clips that every run of a recognition study is scored on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from thailao.errors import ThaiLaoError
from thailao_recipes.asr.evaluation.report import phrase_key
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import TEXT_SPLIT, Clip, PreparedDataset
from thailao_recipes.scoring.bootstrap import FEWEST_SPEAKERS
from thailao_recipes.training.config import RecipeConfig
from thailao_recipes.training.corpus import random_part, read_clips, read_table
from thailao_recipes.training.distributed import note_once

TEST = "test"
UNSEEN = "unseen"
TRAINING = "training"
_VALIDATION = "validation"
_VALIDATION_SECONDS = 3600  # at most, of each kind of voice


@dataclass(frozen=True)
class ClipGroup:
    label: str
    clips: list[Clip]
    speakers: list[str]  # each clip's, named apart from those of other datasets
    is_new: list[bool]  # whether each clip's phrase is absent from the training split
    parts: list[str] = field(default_factory=list)  # the groups that it pools, which are scored in its place

    def speakers_of(self, measure: str) -> list[str]:
        """One for each of the measure's counts."""
        is_of_new_phrases = measure.endswith("_new")
        return [
            name for name, is_new in zip(self.speakers, self.is_new, strict=True) if is_new or not is_of_new_phrases
        ]

    def describe(self) -> dict[str, Any]:
        return {
            "label": self.label,
            "clips": len(self.clips),
            "minutes": round(sum(clip.duration for clip in self.clips) / 60, 1),
            "clips_with_a_training_phrase": self.is_new.count(False),
            "speakers": sorted(set(self.speakers)),
            "intervals_cover_speakers": len(set(self.speakers)) >= FEWEST_SPEAKERS,
            "pools": self.parts,
        }


def scored_groups(config: RecipeConfig, trained: set[str], unseen: Sequence[Path]) -> dict[str, ClipGroup]:
    """The test clips, each of the `unseen` datasets, and the validation clips. `trained` are the training speakers."""
    lao = config.data.lao or ""
    seen = {phrase_key(romanized) for (romanized,) in read_table(lao, "train").labels("romanized")}

    def group(label: str, clips: list[Clip], prefix: str = "") -> ClipGroup:
        speakers = [prefix + (clip.speaker or "(unnamed)") for clip in clips]
        return ClipGroup(label, clips, speakers, [phrase_key(clip.romanized) not in seen for clip in clips])

    groups = {TEST: group("the test set", read_clips(lao, "test", "lo"))}
    folders = list(dict.fromkeys(path.expanduser().resolve() for path in unseen))
    for folder in folders:
        if folder == Path(lao).expanduser().resolve():
            raise ThaiLaoError(f"{folder} is the Lao that the study trains on: give --unseen other voices.")
        name = folder.name
        while name in (*groups, UNSEEN, TRAINING, _VALIDATION):
            name += "'"
        groups[name] = group(name, _every_lao_clip(folder), f"{name}/")
        if namesakes := trained & {clip.speaker for clip in groups[name].clips if clip.speaker}:
            note_once(
                f"warning: {folder} is scored as unseen, but {min(namesakes)!r} is a training speaker's name too."
            )
    if folders:
        parts = [name for name in groups if name != TEST or not trained & {clip.speaker for clip in groups[TEST].clips}]
        if len(parts) > 1:
            groups[UNSEEN] = _pool("all unseen voices", {name: groups[name] for name in parts})

    if "validation" in PreparedDataset(Path(lao).expanduser()).splits:
        validation = read_table(lao, "validation", "lo")
        is_trained = validation.spoken_by(trained)
        kinds = ((_VALIDATION, "new voices in validation", ~is_trained), (TRAINING, "the training voices", is_trained))
        for name, label, is_chosen in kinds:
            if is_chosen.any():
                groups[name] = group(label, _capped(validation.select(is_chosen)))
    return groups


def _every_lao_clip(folder: Path) -> list[Clip]:
    dataset = PreparedDataset(folder)
    splits = [split for split in dataset.splits if split != TEXT_SPLIT]
    clips = [clip for split in splits for clip in read_clips(folder, split, "lo")]
    if not clips:
        raise ThaiLaoError(f"{folder} has no Lao clips with audio.")
    return clips


def _capped(clips: ClipTable) -> list[Clip]:
    return list(clips.select(random_part(clips.durations, _VALIDATION_SECONDS, seed=0)))


def _pool(label: str, parts: dict[str, ClipGroup]) -> ClipGroup:
    pool = ClipGroup(label, [], [], [], list(parts))
    for part in parts.values():
        pool.clips.extend(part.clips)
        pool.speakers.extend(part.speakers)
        pool.is_new.extend(part.is_new)
    return pool
