"""A toy voice: each phoneme has its own spectrum, and pitch follows the tones. It is learnable, not lifelike."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from thailao.scheme.inventory import CONSONANTS, SHORT_OF
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import TONES
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.rates import SAMPLING_RATE

_FORMANTS = {
    "i": (300, 2400), "eo": (320, 1500), "u": (330, 700), "ea": (470, 2150), "e": (500, 1350),
    "oe": (480, 850), "ae": (720, 1950), "o": (680, 1000), "a": (880, 1450),
}  # fmt: skip
_DIPHTHONGS = {"ia": "i", "eoa": "eo", "ua": "u"}
_SONORANTS = {
    "m": (250, 1000), "n": (250, 1800), "ng": (250, 2700), "nj": (250, 3400),
    "l": (400, 3000), "r": (550, 2700), "j": (280, 3000), "w": (300, 550),
}  # fmt: skip
# Every other consonant is a hiss in a band of its own.
_HISS_BANDS = dict(zip((c for c in CONSONANTS if c not in _SONORANTS), np.geomspace(600, 7000, 14), strict=True))
_CODA_SOUNDS = {"i": "j", "u": "w", "p": "b", "t": "d", "k": "g"}
SEMITONES_PER_LEVEL = 2.5


class SyntheticVoice(NamedTuple):
    name: str
    pitch: float  # Hz at the middle of its range
    speed: float = 1.0


VOICES = (SyntheticVoice("synthetic_low", 130.0), SyntheticVoice("synthetic_high", 210.0, 1.1))


def synthesize(
    words: Sequence[Sequence[Syllable]],
    voice: SyntheticVoice = VOICES[0],
    *,
    seed: int = 0,
    contours: Iterable[Sequence[float]] = (),
) -> Samples:
    """Synthetic speech at 16 kHz. The seed varies its speed, pitch and noise a little.

    `contours` gives each syllable's pitch in Chao's levels, in place of the value of its tone.
    """
    remaining_contours = iter(contours)
    random = np.random.default_rng(seed)
    voice = SyntheticVoice(
        voice.name, voice.pitch * random.uniform(0.97, 1.03), voice.speed * random.uniform(0.93, 1.07)
    )
    parts = [np.zeros(_length(0.08, voice))]
    for word in words:
        for syllable in word:
            levels = next(remaining_contours, None) or _levels_of_tone(syllable)
            parts += _syllable(syllable, levels, voice, random)
        parts.append(np.zeros(_length(0.08, voice)))
    signal = np.concatenate(parts)
    return (signal + random.normal(0, 3e-4, len(signal))).astype(np.float32)


def _levels_of_tone(syllable: Syllable) -> list[int]:
    value = TONES[syllable.language or "th"][syllable.tone].value if syllable.tone else "33"
    return [int(digit) for digit in value]


def _syllable(
    syllable: Syllable, levels: Sequence[float], voice: SyntheticVoice, random: np.random.Generator
) -> list[np.ndarray]:
    onset = [syllable.onset] if syllable.onset in CONSONANTS else [syllable.onset[:-1], syllable.onset[-1]]
    quality = SHORT_OF.get(syllable.vowel, syllable.vowel)
    vowels = [_DIPHTHONGS[quality], "a"] if quality in _DIPHTHONGS else [quality]
    seconds = (0.24 if syllable.vowel in SHORT_OF else 0.13) / len(vowels)
    coda = [_CODA_SOUNDS.get(syllable.coda, syllable.coda)] if syllable.coda else []
    sounds = (
        [(phone, 0.07) for phone in onset] + [(phone, seconds) for phone in vowels] + [(phone, 0.07) for phone in coda]
    )
    edges = np.cumsum([0] + [_length(seconds, voice) for _, seconds in sounds])

    vowel_span = edges[len(onset)], edges[len(onset) + len(vowels)]
    level = np.interp(np.arange(edges[-1]), np.linspace(*vowel_span, len(levels)), levels)
    pitch = voice.pitch * 2 ** ((level - 3) * SEMITONES_PER_LEVEL / 12)
    pulses = np.sinc(2 * (np.cumsum(pitch) / SAMPLING_RATE % 1 - 0.5) * 3500 / pitch)
    return [_sound(name, pulses[edges[index] : edges[index + 1]], random) for index, (name, _) in enumerate(sounds)]


def _sound(name: str, pulses: np.ndarray, random: np.random.Generator) -> np.ndarray:
    hertz = np.fft.rfftfreq(len(pulses), 1 / SAMPLING_RATE)
    if name in _HISS_BANDS:
        source = random.normal(size=len(pulses))
        loudness = 0.03
        gain = np.exp(-(((hertz / _HISS_BANDS[name] - 1) / 0.12) ** 2))
    else:
        source = pulses - pulses.mean()
        loudness = 0.12 if name in _FORMANTS else 0.05
        # The peak at 150 Hz keeps the fundamental strong enough for pitch trackers.
        gain = sum(1 / (1 + ((hertz - peak) / 110) ** 2) for peak in (150, *(_FORMANTS | _SONORANTS)[name]))
    sound = np.fft.irfft(np.fft.rfft(source) * gain, len(pulses))
    fade = np.minimum(1, np.minimum(np.arange(len(sound)), np.arange(len(sound))[::-1]) / 48)
    return sound * fade * loudness / sound.std()


def _length(seconds: float, voice: SyntheticVoice) -> int:
    return round(seconds / voice.speed * SAMPLING_RATE)
