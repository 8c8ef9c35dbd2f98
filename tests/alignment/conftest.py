import numpy as np
import pytest

from thailao.reader import Reader
from thailao_recipes.alignment.sounds import NO_SOUND, SOUNDS, TONE_COUNT, SoundFrames, sounds_of

SOUND_FRAMES = 4
LOUD, QUIET = -20.0, -60.0


class Script:
    """Builds the frames that a recognizer would give, from what is said and the pauses between."""

    def __init__(self, lang, error_rate=0.0):
        self.lang = lang
        self.reader = Reader(lang, unreadable="ignore")
        self.error_rate = error_rate
        self.rng = np.random.default_rng(0)
        self.path = []
        self.decibels = []

    def say(self, text, pause=0.5):
        """Returns when the speech starts and ends. `text` may be romanized."""
        if not self.path:
            self.wait(0.3)
        start = len(self.path) / 50
        syllables = [syllable for word in self.reader.words(text) for syllable in word.syllables]
        for sound in sounds_of(syllables, self.lang):
            if self.rng.random() < self.error_rate:
                sound = self.rng.choice(
                    [other for other, token in enumerate(SOUNDS) if token.role == SOUNDS[sound].role]
                )
            self.path += [NO_SOUND, sound, *[NO_SOUND] * (SOUND_FRAMES - 2)]
            self.decibels += [LOUD] * SOUND_FRAMES
        end = len(self.path) / 50
        self.wait(pause)
        return start, end

    def wait(self, seconds, decibels=QUIET):
        self.path += [NO_SOUND] * round(seconds * 50)
        self.decibels += [decibels] * round(seconds * 50)

    def frames(self):
        probabilities = np.full((len(self.path), len(SOUNDS)), 1e-4, np.float16)
        probabilities[np.arange(len(self.path)), self.path] = 0.99
        tones = np.zeros((len(self.path), TONE_COUNT), np.float16)
        return SoundFrames(probabilities, tones, np.array(self.decibels, np.float32), self.lang)


@pytest.fixture
def script():
    return Script


@pytest.fixture(scope="session")
def sentences():
    """Makes any number of Lao sentences, from the words of the synthetic corpus in random orders."""
    from thailao_recipes.data.synthetic import PHRASES

    words = Reader("lo").words(" ".join(PHRASES["lo"]["train"]))
    vocabulary = sorted({word.spoken for word in words if word.syllables})

    def make(count, seed=0):
        rng = np.random.default_rng(seed)
        return ["".join(rng.choice(vocabulary, rng.integers(5, 11))) for _ in range(count)]

    return make
