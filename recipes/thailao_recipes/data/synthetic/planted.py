"""Synthetic voices with a tone box of your choice, to test what measures one."""

import csv
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

import thailao
from thailao.files import atomic_directory
from thailao.scheme.inventory import Language
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import TONE_BOX, TONES, Cell
from thailao.word import Word
from thailao_recipes.arrays import Floats
from thailao_recipes.audio.io import Samples, encode_audio, resample
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.data.synthetic.voice import SEMITONES_PER_LEVEL, SyntheticVoice, synthesize
from thailao_recipes.tones.syllables import TIMES, SyllablePitch

# Three regularly spelled words for each cell, in box order.
_WORDS: dict[Language, str] = {
    "th": """
        หู ขา หัว ปี ตา กิน บิน แดง ดาว มือ ควาย นา    ไข่ ผ่า เข่า ป่า ไก่ แก่ บ่า บ่าว ด่า พี่ พ่อ ไร่
        ข้าม เสื้อ ห้า ป้า กล้า ต้ม บ้า บ้าน อ้า น้อง ลิ้น ม้า    หมัด สุก ผัก กบ ตับ เจ็บ เบ็ด ดิบ อก นก มัด ลัก
        ขาด เหงือก หาบ ปอด ปีก ตอก แดด อาบ ดอก มีด ลูก เลือด
    """,
    "lo": """
        ຫູ ຂາ ຫົວ ປີ ຕາ ກິນ ບິນ ແດງ ດາວ ມື ຄວາຍ ນາ    ໄຂ່ ຜ່າ ເຂົ່າ ປ່າ ໄກ່ ແກ່ ບ່າ ບ່າວ ດ່າ ແມ່ ພໍ່ ໄຮ່
        ຂ້າມ ເສື້ອ ຫ້າ ປ້າ ກ້າ ຕົ້ມ ບ້າ ບ້ານ ອ້າ ນ້ອງ ລີ້ນ ມ້າ    ໝັດ ສຸກ ຜັກ ກົບ ຕັບ ເຈັບ ເບັດ ດິບ ອົກ ນົກ ມັດ ລັກ
        ຂາດ ເຫງືອກ ຫາບ ປອດ ປີກ ຕອກ ແດດ ອາບ ດອກ ມີດ ລູກ ເລືອດ
    """,
}
_SENTENCE_LENGTHS = (3, 8)  # words, from and below


class PlantedVoice(NamedTuple):
    """All amounts but `pitch` are in semitones."""

    name: str
    lang: Language
    changes: Mapping[str, str] = {}  # from the scheme's box: cells to their Chao value, as {"A4": "52", "DS123": "24"}
    pitch: float = 150.0  # Hz
    level_size: float = 2.0  # between two of Chao's levels
    declination: float = 2.0  # from a sentence's first syllable to its last
    final_fall: float = 1.0  # within the last syllable
    syllable_spread: float = 0.6  # standard deviations: of each syllable's pitch,
    word_spread: float = 0.25  # of each word's habitual pitch,
    clip_spread: float = 0.7  # and of each clip's key

    def box(self) -> dict[Cell, str]:
        values = {cell: TONES[self.lang][digit].value for cell, digit in TONE_BOX[self.lang].items()}
        for name, value in self.changes.items():
            column = name.rstrip("1234")
            for cell in values:
                if cell.column == column and str(cell.row) in name:
                    values[cell] = value
        return values


@dataclass(frozen=True)
class PlantedClip:
    id: str
    text: str
    lang: Language
    speaker: str
    syllables: list[tuple[Syllable, ...]]
    samples: Samples = field(repr=False)

    @property
    def duration(self) -> float:
        return len(self.samples) / SAMPLING_RATE

    def audio(self, sampling_rate: int) -> Samples:
        return resample(self.samples, SAMPLING_RATE, sampling_rate)


class _PlantedWord(NamedTuple):
    word: Word
    cell: Cell
    contour: Floats  # semitones, at evenly spaced times


def _sentences(voice: PlantedVoice, count: int, seed: int) -> list[list[_PlantedWord]]:
    """Random strings of the words, which use them all about equally."""
    random = np.random.default_rng([seed, zlib.crc32(voice.name.encode())])
    box = voice.box()
    vocabulary = _vocabulary(voice.lang)
    habits = random.normal(0, voice.word_spread, len(vocabulary))
    waiting: list[int] = []
    sentences = []
    for _ in range(count):
        length = int(random.integers(*_SENTENCE_LENGTHS))
        key = random.normal(0, voice.clip_spread)
        sentence = []
        for place in range(length):
            waiting = waiting or random.permutation(len(vocabulary)).tolist()
            chosen = waiting.pop()
            word, cell = vocabulary[chosen]
            contour = (np.array([float(digit) for digit in box[cell]]) - 3) * voice.level_size
            contour += key + habits[chosen] + voice.declination * (0.5 - place / (length - 1))
            contour += random.normal(0, voice.syllable_spread) + random.normal(
                0, voice.syllable_spread / 2, len(contour)
            )
            if place == length - 1:
                contour -= np.linspace(0, voice.final_fall, len(contour))
            sentence.append(_PlantedWord(word, cell, contour))
        sentences.append(sentence)
    return sentences


def planted_clips(voice: PlantedVoice, count: int, seed: int = 0) -> list[PlantedClip]:
    """Spoken sentences. A clip lasts about two seconds."""
    clips = []
    for number, sentence in enumerate(_sentences(voice, count, seed)):
        syllables = [word.syllables for word, _, _ in sentence]
        levels = [(3 + contour / SEMITONES_PER_LEVEL).tolist() for _, _, contour in sentence]
        samples = synthesize(syllables, SyntheticVoice(voice.name, voice.pitch), seed=number, contours=levels)
        text = " ".join(word.text for word, _, _ in sentence)
        clips.append(PlantedClip(f"{voice.name}_{number:04}", text, voice.lang, voice.name, syllables, samples))
    return clips


def planted_syllables(voice: PlantedVoice, count: int, seed: int = 0) -> list[SyllablePitch]:
    """What a perfect aligner and pitch tracker would find in `planted_clips`, with no audio made."""
    syllables = []
    for number, sentence in enumerate(_sentences(voice, count, seed)):
        for place, (word, cell, contour) in enumerate(sentence):
            pitch = np.interp(TIMES, np.linspace(0, 1, len(contour)), contour)
            syllables.append(SyllablePitch(str(number), place, word.syllables[0], cell, place, len(sentence), pitch))
    return syllables


def write_planted(directory: str | Path, voices: Sequence[PlantedVoice], count: int) -> Path:
    """An audio folder for `thailao prepare`, with `count` sentences by each speaker synthetic_NAME."""
    with atomic_directory(directory) as temporary:
        rows = [("file_name", "text", "speaker")]
        for voice in voices:
            for clip in planted_clips(voice, count):
                name = f"synthetic_planted_{len(rows):05}.wav"
                (temporary / name).write_bytes(encode_audio(clip.samples, SAMPLING_RATE, "WAV"))
                rows.append((name, clip.text, f"synthetic_{voice.name}"))
        with (temporary / "metadata.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return Path(directory)


@cache
def _vocabulary(lang: Language) -> list[tuple[Word, Cell]]:
    vocabulary = []
    for text in _WORDS[lang].split():
        (word,) = thailao.phonemize(text, lang=lang)
        (spelled,) = word.spelling
        assert spelled.cell
        vocabulary.append((word, spelled.cell))
    return vocabulary
