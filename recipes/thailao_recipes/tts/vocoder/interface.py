"""What a voice asks of a vocoder, and WORLD as one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from thailao_recipes.audio import world
from thailao_recipes.audio.io import Samples
from thailao_recipes.tts.data.features import trim_and_normalize

WORLD = "world"


@dataclass
class Vocoder(ABC):
    sampling_rate: int
    name: str = WORLD

    @abstractmethod
    def vocode(self, frames: world.Frames) -> Samples:
        """One phrase, with 10 ms for each frame. The same frames always give the same samples."""

    def resynthesize(self, samples: Samples) -> Samples:
        """Copy synthesis: a recording at `sampling_rate`, analysed as it would be for training, and vocoded."""
        return self.vocode(world.analyse(trim_and_normalize(samples, self.sampling_rate), self.sampling_rate))


class WorldVocoder(Vocoder):
    def vocode(self, frames: world.Frames) -> Samples:
        return world.vocode(frames, self.sampling_rate)
