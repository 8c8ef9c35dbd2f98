"""A corpus in which a third of the transcripts are spoiled."""

import csv
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

import numpy as np

from thailao.reader import Reader
from thailao.scheme.inventory import Language
from thailao_recipes.alignment.sounds import sounds_of
from thailao_recipes.data.prepared import Clip

SOUND = "sound"
KINDS = ("another clip's text", "a wrong word", "a word missing", "a word added")
_SPOILED_SHARE = 1 / 3


def spoil(clips: Sequence[Clip], seed: int) -> list[tuple[str, str]]:
    """Each clip's kind and its text. New words come from the other clips, and always change the sounds."""
    rng = np.random.default_rng(seed)
    reader = Reader(clips[0].lang, unreadable="ignore")
    words = [[word.spoken for word in reader.words(clip.text) if word.syllables] for clip in clips]
    vocabulary = sorted({word for clip_words in words for word in clip_words})
    rows = [(SOUND, clip.text) for clip in clips]
    waiting = rng.permutation(len(clips)).tolist()
    for kind, _ in zip(cycle(KINDS), range(round(len(clips) * _SPOILED_SHARE)), strict=False):
        index = next(index for index in waiting if kind != "a word missing" or len(words[index]) > 1)
        waiting.remove(index)
        text = clips[index].text
        while sounds_in(text, clips[index].lang) == sounds_in(clips[index].text, clips[index].lang):
            changed = list(words[index])
            position = int(rng.integers(len(changed) + (kind == "a word added")))
            new_word = vocabulary[rng.integers(len(vocabulary))]
            if kind == "another clip's text":
                changed = words[rng.integers(len(clips))]
            elif kind == "a wrong word":
                changed[position] = new_word
            elif kind == "a word missing":
                del changed[position]
            else:
                changed.insert(position, new_word)
            text = " ".join(changed)
        rows[index] = kind, text
    return rows


def write_corpus(folder: Path, clips: Sequence[Clip], texts: Sequence[str]) -> None:
    """An audio folder in which each clip's ID is its number."""
    folder.mkdir(exist_ok=True)
    with (folder / "metadata.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(("file_name", "text", "speaker"))
        for number, (clip, text) in enumerate(zip(clips, texts, strict=True)):
            (folder / f"{number}.flac").write_bytes(clip.audio_bytes())
            writer.writerow((f"{number}.flac", text, clip.speaker))


def sounds_in(text: str, lang: Language) -> list[int]:
    words = Reader(lang, unreadable="ignore").words(text)
    return sounds_of([syllable for word in words for syllable in word.syllables], lang)
