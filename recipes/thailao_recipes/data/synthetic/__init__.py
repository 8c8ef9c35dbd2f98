"""A tiny synthetic corpus for the demo and the tests. Scores on it say nothing about real speech."""

import csv
from pathlib import Path

import numpy as np

import thailao
from thailao.files import atomic_directory
from thailao.scheme.inventory import Language
from thailao_recipes.audio.io import encode_audio
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.data.synthetic.phrases import PHRASES
from thailao_recipes.data.synthetic.voice import VOICES, SyntheticVoice, synthesize

__all__ = ["PHRASES", "VOICES", "SyntheticVoice", "prepare_synthetic", "synthesize", "write_corpus"]

_UNWRITTEN_PHRASE = 20


def write_corpus(directory: str | Path, language: Language, *, takes: int = 1, overwrite: bool = False) -> Path:
    """An audio folder in which each voice says each phrase, and each training phrase `takes` times."""
    with atomic_directory(directory, overwrite=overwrite) as temporary:
        for split, phrases in PHRASES[language].items():
            (temporary / split).mkdir()
            rows = [("file_name", "text", "speaker")]
            for text in phrases * (takes if split == "train" else 1):
                words = [word.syllables for word in thailao.phonemize(text, lang=language) if word.syllables]
                for voice in VOICES:
                    name = f"synthetic_{language}_{split}_{len(rows):03}.wav"
                    samples = synthesize(words, voice, seed=len(rows))
                    (temporary / split / name).write_bytes(encode_audio(samples, SAMPLING_RATE, "WAV"))
                    rows.append((name, text, f"{voice.name}_{language}"))
            with (temporary / split / "metadata.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(rows)
    return Path(directory)


def write_readings(directory: str | Path, *, overwrite: bool = False) -> Path:
    """Each voice reads the Lao training phrases twice in one recording, whose text has a heading and lacks a line."""
    phrases = PHRASES["lo"]["train"] * 2
    with atomic_directory(directory, overwrite=overwrite) as temporary:
        for voice in VOICES:
            parts = []
            for seed, text in enumerate(phrases):
                words = [word.syllables for word in thailao.phonemize(text, lang="lo") if word.syllables]
                parts.append(np.pad(synthesize(words, voice, seed=seed), (SAMPLING_RATE // 2, 0)))
            folder = temporary / f"{voice.name}_lo"
            folder.mkdir()
            (folder / "synthetic_reading.flac").write_bytes(encode_audio(np.concatenate(parts), SAMPLING_RATE))
            lines = ["ບົດທີ 1", *phrases[:_UNWRITTEN_PHRASE], *phrases[_UNWRITTEN_PHRASE + 1 :]]
            (folder / "synthetic_reading.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return Path(directory)


def prepare_synthetic(directory: str | Path, language: Language, *, takes: int = 1) -> Path:
    """Write the corpus and prepare it, both inside `directory`. Returns the prepared dataset's path."""
    from thailao_recipes.data.prepare import PrepareOptions, prepare

    recordings = write_corpus(Path(directory) / f"recordings-{language}", language, takes=takes)
    out = Path(directory) / language
    prepare([recordings], out, PrepareOptions(lang=language, report=False), jobs=1)
    return out
