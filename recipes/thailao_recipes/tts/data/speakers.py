"""The voices of a model: their names, their usual pitch and timbre, and each language's default."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGES, Language
from thailao_recipes.audio.pitch import semitones
from thailao_recipes.audio.world import Frames
from thailao_recipes.training.checkpoints import read_json, write_json
from thailao_recipes.training.settings import suggestion
from thailao_recipes.tts.config import VoicesConfig
from thailao_recipes.tts.data.segments import AlignedClip

FILE = "speakers.json"
_SEMITONES_FOR_ONE_UNIT = 4.0

SampleScales = Mapping[tuple[Language, str], float]  # for each speaker, all their speech against that in a sample


def seconds_by_language(recordings: Sequence[AlignedClip], scales: SampleScales) -> dict[Language, float]:
    seconds: dict[Language, float] = {}
    for recording in recordings:
        clip = recording.clip
        scale = scales.get((clip.lang, clip.speaker), 1.0)
        seconds[clip.lang] = round(seconds.get(clip.lang, 0) + recording.seconds * scale, 2)
    return seconds


@dataclass(frozen=True)
class Speaker:
    name: str
    source: str  # the dataset's `speaker`, which several voices may share
    seconds: dict[Language, float]  # of training speech
    pitch: float  # median, in Hz
    cepstra: list[float]  # mean of the voiced frames

    @classmethod
    def measure(cls, name: str, recordings: Sequence[AlignedClip], scales: SampleScales | None = None) -> "Speaker":
        frames = Frames.joined([recording.frames for recording in recordings])
        voiced = frames.pitch > 0
        pitch = round(float(np.median(frames.pitch[voiced])), 2)
        cepstra = frames.cepstra[voiced].mean(axis=0, dtype=np.float64).round(4).tolist()
        return cls(name, recordings[0].clip.speaker, seconds_by_language(recordings, scales or {}), pitch, cepstra)

    def distance(self, other: "Speaker") -> float:
        timbre = np.linalg.norm(np.subtract(self.cepstra[1:], other.cepstra[1:]))
        return float(np.hypot(timbre, semitones(np.array(self.pitch), other.pitch) / _SEMITONES_FOR_ONE_UNIT))


@dataclass(frozen=True)
class Speakers:
    members: list[Speaker]  # in the order of the model's embeddings
    defaults: dict[Language, str]  # only for the languages that were trained on
    held_out: list[str]  # IDs of the clips that training validated on

    @classmethod
    def choose_defaults(cls, members: list[Speaker], config: VoicesConfig, held_out: list[str]) -> "Speakers":
        speakers = cls(members, {}, held_out)
        for lang, chosen in zip(LANGUAGES, (config.thai, config.lao), strict=True):
            most = max(members, key=lambda speaker: speaker.seconds.get(lang, 0))
            if lang in most.seconds:
                speakers.defaults[lang] = members[speakers.index(chosen)].name if chosen else most.name
        return speakers

    @property
    def names(self) -> list[str]:
        return [speaker.name for speaker in self.members]

    def index(self, name: str) -> int:
        if name not in self.names:
            raise ThaiLaoError(f"This model has no speaker {name!r}: {suggestion(name, self.names[:200])}")
        return self.names.index(name)

    def default(self, lang: Language) -> str:
        return self.defaults.get(lang) or next(iter(self.defaults.values()))

    def voice_of(self, recording: AlignedClip) -> Speaker | None:
        """The voice that said a clip which training did not see, if its source is one of ours."""
        candidates = [speaker for speaker in self.members if speaker.source == recording.clip.speaker]
        if len(candidates) < 2:
            return next(iter(candidates), None)
        return min(candidates, key=Speaker.measure("", [recording]).distance)

    def save(self, directory: Path) -> None:
        write_json(directory / FILE, asdict(self), indent=None)

    @classmethod
    def load(cls, directory: Path) -> "Speakers":
        stored = read_json(directory / FILE, "members", "defaults", "held_out")
        try:
            return cls([Speaker(**member) for member in stored["members"]], stored["defaults"], stored["held_out"])
        except TypeError:
            raise ThaiLaoError(f"{directory / FILE} is damaged.") from None
