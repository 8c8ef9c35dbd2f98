"""What a model is taught to write: the scheme's tokens or subwords, or, as baselines, native or uroman letters."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from thailao.scheme.inventory import LANGUAGES, Language
from thailao.tokens import Tokenizer
from thailao.tokens.vocabulary import IDS, TOKENS, TONE_IDS
from thailao_recipes.asr.config import AsrConfig
from thailao_recipes.asr.data.letters import native_letters, uroman_letters
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.checkpoints import read_json, write_json

LETTERS = "letters.json"


class SchemeTargets:
    def __init__(self, tokenizer: Tokenizer) -> None:
        self.tokenizer, self.names = tokenizer, tokenizer.tokens
        tones = TONE_IDS.get(tokenizer.tones, {})
        self.tone_ids = sorted({token for lang in LANGUAGES for token in tones.get(lang, {}).values()})

    @cached_property
    def pieces(self) -> list[tuple[int, ...]]:
        """The fixed IDs that each unit stands for."""
        return [tuple(IDS[part] for part in name.split("+")) for name in self.names]

    def encode(self, clip: Clip) -> list[int]:
        return self.tokenizer.encode_romanized(clip.romanized, lang=clip.lang)

    def save(self, directory: Path) -> None:
        self.tokenizer.save(directory)


class LetterTargets:
    def __init__(self, units: str, names: list[str]) -> None:
        self.units, self.names, self.tone_ids = units, names, list[int]()
        self._ids = {name: at for at, name in enumerate(names)}

    def encode(self, clip: Clip) -> list[int]:
        return [self._ids[letter] for letter in letters_of(clip.text, clip.lang, self.units) if letter in self._ids]

    def save(self, directory: Path) -> None:
        write_json(directory / LETTERS, {"names": self.names})


Targets = SchemeTargets | LetterTargets


def letters_of(text: str, lang: Language, units: str) -> str:
    letters = native_letters(text, lang)
    return uroman_letters(letters, lang) if units == "uroman" else letters


def build_targets(config: AsrConfig, clips: Sequence[Clip], lexicon: dict[str, str]) -> Targets:
    units = config.targets.units
    if units != "scheme":
        letters = {letter for clip in clips for letter in letters_of(clip.text, clip.lang, units)}
        return LetterTargets(units, [TOKENS[0].name, *sorted(letters)])
    tokenizer = Tokenizer(tones=config.tones, lexicon=lexicon or None)
    if config.targets.subwords is not None:
        labels = (tokenizer.encode_romanized(clip.romanized, lang=clip.lang) for clip in clips)
        tokenizer = tokenizer.with_subwords(labels, config.targets.subwords)
    return SchemeTargets(tokenizer)


def load_targets(config: AsrConfig, directory: Path) -> Targets:
    if config.targets.units == "scheme":
        return SchemeTargets(Tokenizer.load(directory))
    return LetterTargets(config.targets.units, read_json(directory / LETTERS, "names")["names"])
