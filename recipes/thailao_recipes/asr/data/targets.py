"""What a model is taught to write: the scheme's tokens or subwords, or, as baselines, native or uroman letters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from thailao.errors import RomanizationError
from thailao.scheme.inventory import LANGUAGES, Language
from thailao.tokens import Tokenizer
from thailao.tokens.vocabulary import IDS, TOKENS, TONE_IDS
from thailao_recipes.asr.config import AsrConfig
from thailao_recipes.asr.data.letters import native_letters, uroman_letters
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import Clip
from thailao_recipes.training.checkpoints import read_json, write_json

LETTERS = "letters.json"
_SAMPLE_CLIPS = 100_000  # to learn subwords or an alphabet from


class SchemeTargets:
    def __init__(self, tokenizer: Tokenizer) -> None:
        self.tokenizer = tokenizer
        self.names = tokenizer.tokens
        tones = TONE_IDS.get(tokenizer.tones, {})
        self.tone_ids = sorted({token for lang in LANGUAGES for token in tones.get(lang, {}).values()})

    @cached_property
    def pieces(self) -> list[tuple[int, ...]]:
        """The fixed IDs that each unit stands for."""
        return [tuple(IDS[part] for part in name.split("+")) for name in self.names]

    def encode(self, clip: Clip) -> list[int]:
        return self.tokenizer.encode_romanized(clip.romanized, lang=clip.lang)

    def units_in(self, clips: ClipTable) -> set[str]:
        """The names of the units that these clips' labels hold. No unit crosses words, so only new words matter."""
        words: dict[Language, set[str]] = {lang: set() for lang in LANGUAGES}
        units: set[int] = set()
        for lang, romanized in clips.labels("lang", "romanized"):
            if not words[lang].issuperset(romanized.split()):
                words[lang].update(romanized.split())
                with suppress(RomanizationError):  # Such a clip is reported when it is drawn.
                    units.update(self.tokenizer.encode_romanized(romanized, lang=lang))
        return {self.names[unit] for unit in units}

    def save(self, directory: Path) -> None:
        self.tokenizer.save(directory)


class LetterTargets:
    def __init__(self, units: str, names: list[str]) -> None:
        self.units = units
        self.names = names
        self.tone_ids: list[int] = []
        self._ids = {name: unit for unit, name in enumerate(names)}

    def encode(self, clip: Clip) -> list[int]:
        return [self._ids[letter] for letter in letters_of(clip.text, clip.lang, self.units) if letter in self._ids]

    def units_in(self, clips: ClipTable) -> set[str]:
        """All of them, for the training clips that they were collected from."""
        return set(self.names)

    def save(self, directory: Path) -> None:
        write_json(directory / LETTERS, {"names": self.names})


Targets = SchemeTargets | LetterTargets


def letters_of(text: str, lang: Language, units: str) -> str:
    letters = native_letters(text, lang)
    return uroman_letters(letters, lang) if units == "uroman" else letters


def build_targets(config: AsrConfig, clips: Sequence[Clip], lexicon: dict[str, str]) -> Targets:
    units = config.targets.units
    table = ClipTable.of(clips)
    if units != "scheme":
        letters: set[str] = set()
        for lang, text in _texts_for_an_alphabet(table):
            letters.update(letters_of(text, lang, units))
        return LetterTargets(units, [TOKENS[0].name, *sorted(letters)])
    tokenizer = Tokenizer(tones=config.tones, lexicon=lexicon or None)
    if config.targets.subwords is not None:
        sample = table[:: len(table) // _SAMPLE_CLIPS + 1].labels("lang", "romanized")
        labels = (tokenizer.encode_romanized(romanized, lang=lang) for lang, romanized in sample)
        tokenizer = tokenizer.with_subwords(labels, config.targets.subwords)
    return SchemeTargets(tokenizer)


def load_targets(config: AsrConfig, directory: Path) -> Targets:
    if config.targets.units == "scheme":
        return SchemeTargets(Tokenizer.load(directory))
    return LetterTargets(config.targets.units, read_json(directory / LETTERS, "names")["names"])


def _texts_for_an_alphabet(clips: ClipTable) -> Iterator[tuple[Language, str]]:
    """An even sample, and every text that has a character for the first time. Reading all aloud would take hours."""
    stride = len(clips) // _SAMPLE_CLIPS + 1
    characters: dict[Language, set[str]] = {lang: set() for lang in LANGUAGES}
    for number, (lang, text) in enumerate(clips.labels("lang", "text")):
        if number % stride == 0 or not characters[lang].issuperset(text):
            characters[lang].update(text)
            yield lang, text
