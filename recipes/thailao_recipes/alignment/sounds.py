"""`SoundFrames`, a recognizer's output without tones or word boundaries, and what each sound costs on each frame."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations
from typing import NamedTuple

import numpy as np

from thailao.scheme.inventory import CLUSTERS, DEAD_CODAS, GLOTTAL, LONG_OF, Language
from thailao.scheme.syllable import Syllable
from thailao.tokens.vocabulary import BLANK, IDS, TOKENS
from thailao_recipes.alignment.phrase import KIN
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS, SAMPLING_RATE

# The columns of `SoundFrames.probabilities`: the CTC blank, then every onset, vowel and coda.
SOUNDS = (TOKENS[BLANK], *(token for token in TOKENS if token.role in ("onset", "vowel", "coda")))
COLUMN = {token.name: column for column, token in enumerate(SOUNDS)}
NO_SOUND = 0
TONE_COUNT = 5
FRAME_SAMPLES = round(SAMPLING_RATE * ENCODER_FRAME_SECONDS)
_SILENCE = -70.0  # dB of full scale

# How well a heard sound stands for a written one. The floor keeps one surprise from outweighing a whole word.
_VARIANT = 0.7
_NEIGHBOUR = 0.1
_FLOOR = 1e-5
_NEIGHBOURS = (
    "b p bb", "d t dd", "g k", "z ch s", "z d", "p f", "n l dd", "m n ng nj", "nj j", "w bb", "w l", "h gh", "h k",
    "-m -n -ng", "-p -t -k -f -s",
    "i ii ea eaa", "ea eaa ae aee", "u uu oe oee", "oe oee o oo", "eo eoo e ee", "a aa o", "a e",
    "ia iia eoa eooa", "ua uua oe oee", "eoa eooa e ee", "uua aa",
)  # fmt: skip
_FRAMES_AT_ONCE = 1 << 14


class HeardSyllable(NamedTuple):
    syllable: Syllable
    frame: int  # of its vowel


@dataclass(frozen=True)
class SoundFrames:
    """What a recognizer heard in each 20 ms of some audio, from its first sample on."""

    probabilities: Floats  # (frames, SOUNDS)
    tones: Floats  # (frames, TONE_COUNT): probabilities by compact digit, used only to write down what was heard
    decibels: Floats  # (frames,)
    lang: Language
    spare_samples: int = 0  # after the last whole frame

    def __len__(self) -> int:
        return len(self.decibels)

    @property
    def seconds(self) -> float:
        return (len(self) * FRAME_SAMPLES + self.spare_samples) / SAMPLING_RATE

    @property
    def is_silent(self) -> bool:
        return not len(self) or bool(self.decibels.max() < _SILENCE)

    def part(self, start: int, end: int) -> "SoundFrames":
        return SoundFrames(self.probabilities[start:end], self.tones[start:end], self.decibels[start:end], self.lang)

    @cached_property
    def costs(self) -> Floats:
        """(SOUNDS, frames): how far each sound's log likelihood falls short of the frame's best, in nats."""
        costs = np.empty((len(SOUNDS), len(self)), np.float32)
        for start in range(0, len(self), _FRAMES_AT_ONCE):
            block = self.probabilities[start : start + _FRAMES_AT_ONCE].astype(np.float32)
            likelihoods = block @ _likeness() + _FLOOR
            ratios = block.max(axis=1, keepdims=True) / likelihoods
            costs[:, start : start + _FRAMES_AT_ONCE] = np.log(np.maximum(ratios, 1)).T
        return costs

    @cached_property
    def free_path(self) -> tuple[Integers, Integers]:
        """The sounds on the best path that no text constrains, and the frame at which each starts."""
        best = self.probabilities.argmax(axis=1)
        starts = np.flatnonzero((best != NO_SOUND) & (np.diff(best, prepend=NO_SOUND) != 0))
        return best[starts], starts

    def heard_syllables(self, start: int = 0, end: int | None = None) -> list[HeardSyllable]:
        """The free path between two frames, as syllables. A consonant with no vowel beside it is left out."""
        sounds, frames = self.free_path
        end = len(self) if end is None else end
        inside = slice(*np.searchsorted(frames, [start, end]))
        tokens = [SOUNDS[NO_SOUND], *(SOUNDS[sound] for sound in sounds[inside]), SOUNDS[NO_SOUND]]
        starts = [start, *frames[inside].tolist(), end]
        vowels = [index for index, token in enumerate(tokens) if token.role == "vowel"]
        heard = []
        for index, next_vowel in zip(vowels, [*vowels[1:], len(tokens) - 1], strict=False):
            before, vowel, after = tokens[index - 1 : index + 2]
            onset = before.symbol if before.role == "onset" else ""
            coda = after.symbol if after.role == "coda" and after.symbol != vowel.symbol else ""
            tones = self.tones[starts[index] : starts[next_vowel]].max(axis=0)
            digit = int(tones.argmax()) + 1 if tones.any() else 0
            heard.append(HeardSyllable(Syllable(onset, vowel.symbol, coda, digit, None), starts[index]))
        return heard


def sounds_of(syllables: Iterable[Syllable], lang: Language) -> list[int]:
    """The columns that these syllables are heard in, when `lang` is spoken."""
    sounds = []
    for syllable in syllables:
        sounds.append(COLUMN[syllable.onset or GLOTTAL])
        sounds.append(COLUMN[syllable.vowel])
        if syllable.coda:
            sounds.append(COLUMN[f"-{syllable.coda}"])
    return [native_sound(sound, lang) for sound in sounds]


@cache
def native_sound(sound: int, lang: Language) -> int:
    """The sound itself, or the one that answers to it in a language that lacks it."""
    return sound if lang in SOUNDS[sound].languages else native_sound(nearest_sound(sound), lang)


def nearest_sound(sound: int) -> int:
    """A cluster's first consonant, a short vowel's long one, and so on. A sound with no kin is its own nearest."""
    name = SOUNDS[sound].name
    return COLUMN[name[:-1] if name in CLUSTERS else TOKENS[KIN[IDS[name]]].name]


def join_frames(parts: Sequence[SoundFrames]) -> SoundFrames:
    return SoundFrames(
        np.concatenate([part.probabilities for part in parts]),
        np.concatenate([part.tones for part in parts]),
        np.concatenate([part.decibels for part in parts]),
        parts[0].lang,
        parts[-1].spare_samples,
    )


@cache
def _likeness() -> Floats:
    """(heard, written). Speakers drop a cluster's liquid and shorten vowels, and no label is the worse for it."""
    variants = [*LONG_OF.items(), ("r", "l")]
    variants += [(cluster, cluster[:-1]) for cluster in CLUSTERS]
    variants += [(cluster, f"{cluster[:-1]}r") for cluster in CLUSTERS if cluster.endswith("l")]
    neighbours = [group.split() for group in _NEIGHBOURS]
    neighbours += [[f"-{coda}", SOUNDS[NO_SOUND].name] for coda in DEAD_CODAS]  # They are not released.
    likeness = np.eye(len(SOUNDS), dtype=np.float32)
    for weight, groups in ((_NEIGHBOUR, neighbours), (_VARIANT, variants)):
        for group in groups:
            for heard, written in permutations(group, 2):
                likeness[COLUMN[heard], COLUMN[written]] = weight
    return likeness
