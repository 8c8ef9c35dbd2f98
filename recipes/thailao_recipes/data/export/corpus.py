"""What all exports share: WAV files, names that any tool accepts, and each clip's words."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

from thailao.errors import ThaiLaoError
from thailao.reader import Reader
from thailao.scheme.inventory import Language
from thailao.scheme.romanization import syllables_of
from thailao.scheme.syllable import Syllable
from thailao_recipes.audio.io import encode_audio
from thailao_recipes.data.prepared import TEXT_SPLIT, Clip, PreparedDataset

TranscriptForm = Literal["romanized", "script"]

_LONGEST_NAME = 70  # Three bytes a letter, and a number, still fit in a file name.


class ExportedClip(NamedTuple):
    clip: Clip
    name: str  # the ID, safe as a file name and as a key
    speaker: str  # likewise; "" if unknown
    wav: Path  # absolute
    samples: int
    words: list[tuple[str, tuple[Syllable, ...]]]  # each as the transcript writes it, with its syllables

    @property
    def text(self) -> str:
        return " ".join(word for word, _ in self.words)


class DatasetExport:
    def __init__(
        self,
        dataset: PreparedDataset,
        folder: Path,
        final_folder: Path,
        transcript: TranscriptForm,
        splits: Sequence[str],
        sampling_rate: int | None,
    ) -> None:
        if not dataset.has_audio or TEXT_SPLIT in splits:
            raise ThaiLaoError(f"{dataset.path} has no audio to export there: it was prepared from text alone.")
        self.dataset = dataset
        self.folder = folder
        self._final_folder = final_folder
        self._transcript = transcript
        self.splits = list(dict.fromkeys(splits)) or [split for split in dataset.splits if split != TEXT_SPLIT]
        self.sampling_rate = sampling_rate or dataset.sampling_rate
        self.token_names = dataset.tokenizer.tokens
        self._clip_names = _Names(r"\w.-")
        self._speaker_names = _Names(r"\w")
        self._reader = cache(lambda lang: Reader(lang, dataset.lexicon, "ignore"))

    def utterances(self, split: str, *, by_speaker: bool = False) -> Iterator[ExportedClip]:
        """Each one's WAV file is written as it is yielded: in `wavs/`, or else in `corpus/SPEAKER/`."""
        for clip in self.dataset.iter_clips(split):
            name = self._clip_names.of(clip.id)
            speaker = clip.speaker and self._speaker_names.of(clip.speaker)
            wav = Path(f"corpus/{speaker or 'unknown'}" if by_speaker else "wavs", f"{name}.wav")
            samples = clip.audio(self.sampling_rate)
            (self.folder / wav).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / wav).write_bytes(encode_audio(samples, self.sampling_rate, "WAV"))
            yield ExportedClip(clip, name, speaker, self._final_folder / wav, len(samples), self._words(clip))

    def write(self, name: str, lines: Iterable[str]) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        with (self.folder / name).open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(f"{line}\n" for line in lines)

    def _words(self, clip: Clip) -> list[tuple[str, tuple[Syllable, ...]]]:
        readings = clip.romanized.split()
        if self._transcript == "script":
            words = [word for word in self._reader(clip.lang).words(clip.text) if word.syllables]
            if [word.romanized for word in words] != readings:
                raise ThaiLaoError(
                    f"This release reads clip {clip.id} otherwise than the one that prepared it: "
                    "prepare the dataset again, or give --transcript romanized."
                )
            return [("_".join(word.spoken.split()), word.syllables) for word in words]
        # Where tone tokens depend on the language, one romanized word must not have two pronunciations.
        is_marked = len(self.dataset.languages) > 1 and self.dataset.tokenizer.tones in ("language", "pitch")
        return [
            (f"{reading}_{clip.lang}" if is_marked else reading, _syllables(reading, clip.lang)) for reading in readings
        ]


def _syllables(reading: str, language: Language) -> tuple[Syllable, ...]:
    try:
        return syllables_of(reading, language)
    except ThaiLaoError:  # A line may quote a word of the other language.
        return syllables_of(reading, "lo" if language == "th" else "th")


class _Names:
    """Distinct names stay distinct, also on file systems that ignore case."""

    def __init__(self, allowed: str) -> None:
        self._forbidden = re.compile(f"[^\u0e01-\u0eff{allowed}]|^[.-]")
        self._given: dict[str, str] = {}
        self._uses: dict[str, int] = {}

    def of(self, original: str) -> str:
        if original not in self._given:
            name = base = self._forbidden.sub("_", original)[-_LONGEST_NAME:].lstrip(".-") or "_"
            while name.casefold() in self._uses:
                self._uses[base.casefold()] += 1
                name = f"{base}_{self._uses[base.casefold()]}"
            self._uses[name.casefold()] = 1
            self._given[original] = name
        return self._given[original]
