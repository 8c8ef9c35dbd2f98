"""The tone boxes of a study's training voices and of the voices that it is scored on."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.progress import note
from thailao_recipes.tones.cells import gedney_name
from thailao_recipes.tones.summary import LEAST_SECONDS, MINUTES_NEEDED
from thailao_recipes.tones.survey import measure_tones
from thailao_recipes.training.checkpoints import read_json, write_json
from thailao_recipes.training.corpus import fingerprint, sample_by_speaker
from thailao_recipes.transfer.groups import TRAINING, ClipGroup

_SECONDS = 3600  # of the training voices, and as much of the others
_FEWEST_CLIPS = 150  # of a sampled speaker, since fewer seldom give a verdict


def tone_boxes(lao: str, training: ClipTable, groups: Mapping[str, ClipGroup], folder: Path) -> dict[str, Any]:
    """What `thailao tones` finds of each speaker with enough speech. It is measured once, and kept in `folder`."""
    trained = [replace(clip, speaker=clip.speaker or "(unnamed)") for clip in _sample(training)]
    scored = []
    for name, group in groups.items():
        if name != TRAINING and not group.parts:
            scored += [
                replace(clip, speaker=speaker) for clip, speaker in zip(group.clips, group.speakers, strict=True)
            ]
    clips = trained + list(_sample(ClipTable.of(scored)))
    seconds: dict[str, float] = defaultdict(float)
    for clip in clips:
        seconds[clip.speaker] += clip.duration
    clips = [clip for clip in clips if seconds[clip.speaker] >= LEAST_SECONDS]
    if not clips:
        return {}
    key = hashlib.sha256(f"{len(trained)} {fingerprint(clips)}".encode()).hexdigest()[:12]
    path = folder / f"tones-{key}.json"
    if not path.exists():
        note("Measuring each voice's tone box.")
        lexicon = PreparedDataset(Path(lao).expanduser()).lexicon
        survey = measure_tones(clips, lexicon=lexicon, minutes=MINUTES_NEEDED)
        likenesses = {name: number for number, alike in enumerate(survey.alike, 1) for name in alike}
        trained_names = {clip.speaker for clip in trained}
        speakers = {}
        for name, tones in survey.speakers.items():
            speakers[name] = {
                "trained": name in trained_names,
                "fits_scheme": tones.box.fits_scheme,
                "reason": tones.box.reason,
                "tones": sorted(map(gedney_name, tones.box.tones)),
                "group": likenesses.get(name),
            }
        write_json(path, {"speakers": speakers})
    return read_json(path, "speakers")["speakers"]


def _sample(clips: ClipTable) -> ClipTable:
    return clips.select(sample_by_speaker(clips, _SECONDS, _FEWEST_CLIPS))
