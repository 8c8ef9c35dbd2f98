"""What a recognizer heard, with times and confidence, and the files that it can be written as."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from thailao.scheme import Syllable
from thailao.scheme.inventory import Language
from thailao.scheme.romanization import write_word
from thailao_recipes.training.settings import FORMAT_VERSION

_PHRASE_PAUSE = 0.5
_PHRASE_SECONDS = 6.0


@dataclass(frozen=True, slots=True)
class TranscriptSyllable:
    syllable: Syllable
    start: float
    end: float
    confidence: float  # the product of its tokens' peak probabilities; it ranks, but is not calibrated


@dataclass(frozen=True, slots=True)
class TranscriptWord:
    text: str  # romanized, except in an alignment, which keeps the given spelling
    start: float
    end: float
    confidence: float
    syllables: tuple[TranscriptSyllable, ...]


@dataclass(frozen=True, slots=True)
class TranscriptPhrase:
    """Words between pauses, short enough for one subtitle."""

    text: str
    start: float
    end: float
    words: tuple[TranscriptWord, ...]


@dataclass(frozen=True, slots=True)
class Transcript:
    """Times are seconds from the start of the audio."""

    lang: Language
    duration: float
    phrases: tuple[TranscriptPhrase, ...]
    unsaid: tuple[str, ...] = ()  # in an alignment, the lines of the text that are not heard and so have no times

    @property
    def text(self) -> str:
        """Romanized, or in Thai or Lao script if that was asked for."""
        return " ".join(phrase.text for phrase in self.phrases)

    @property
    def words(self) -> list[TranscriptWord]:
        return [word for phrase in self.phrases for word in phrase.words]

    @property
    def syllables(self) -> list[Syllable]:
        return [timed.syllable for word in self.words for timed in word.syllables]

    @property
    def romanized(self) -> str:
        return " ".join(romanized(word) for word in self.words)

    def to_dict(self) -> dict[str, Any]:
        def timing(part: TranscriptPhrase | TranscriptWord | TranscriptSyllable) -> dict[str, float]:
            confidence = {} if isinstance(part, TranscriptPhrase) else {"confidence": round(part.confidence, 3)}
            return {"start": round(part.start, 2), "end": round(part.end, 2), **confidence}

        return {
            "format_version": FORMAT_VERSION,
            "lang": self.lang,
            "duration": round(self.duration, 2),
            "text": self.text,
            "romanized": self.romanized,
            "phrases": [{"text": phrase.text, **timing(phrase)} for phrase in self.phrases],
            "words": [
                {
                    "text": word.text,
                    **timing(word),
                    "syllables": [{"text": str(timed.syllable), **timing(timed)} for timed in word.syllables],
                }
                for word in self.words
            ],
            **({"unsaid": list(self.unsaid)} if self.unsaid else {}),
        }

    def to_srt(self) -> str:
        return "".join(
            f"{number}\n{_clock(phrase.start)} --> {_clock(phrase.end)}\n{phrase.text}\n\n"
            for number, phrase in enumerate(self.phrases, 1)
        )

    def to_textgrid(self) -> str:
        """Praat's long text format, with tiers for phrases, words, syllables and tones."""
        syllables = [timed for word in self.words for timed in word.syllables]
        tiers = {
            "phrases": [(phrase.start, phrase.end, phrase.text) for phrase in self.phrases],
            "words": [(word.start, word.end, word.text) for word in self.words],
            "syllables": [(timed.start, timed.end, str(timed.syllable)) for timed in syllables],
            "tones": [(timed.start, timed.end, str(timed.syllable.tone or "")) for timed in syllables],
        }
        span = ["xmin = 0", f"xmax = {self.duration:.4f}"]
        lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", *span]
        lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
        for number, (name, labelled) in enumerate(tiers.items(), 1):
            intervals = list(_without_gaps(labelled, self.duration))
            fields = ['class = "IntervalTier"', f'name = "{name}"', *span, f"intervals: size = {len(intervals)}"]
            for position, (start, end, text) in enumerate(intervals, 1):
                quoted = text.replace('"', '""')
                fields += [
                    f"intervals [{position}]:",
                    f"    xmin = {start:.4f}",
                    f"    xmax = {end:.4f}",
                    f'    text = "{quoted}"',
                ]
            lines += [f"    item [{number}]:", *(f"        {field}" for field in fields)]
        return "\n".join(lines) + "\n"


def romanized(word: TranscriptWord) -> str:
    return write_word(timed.syllable for timed in word.syllables) or word.text


def group_phrases(words: Sequence[TranscriptWord]) -> list[TranscriptPhrase]:
    groups: list[list[TranscriptWord]] = []
    for word in words:
        follows_pause = not groups or word.start - groups[-1][-1].end > _PHRASE_PAUSE
        if follows_pause or word.end - groups[-1][0].start > _PHRASE_SECONDS:
            groups.append([])
        groups[-1].append(word)
    return [
        TranscriptPhrase(" ".join(word.text for word in group), group[0].start, group[-1].end, tuple(group))
        for group in groups
    ]


def _without_gaps(intervals: list[tuple[float, float, str]], duration: float) -> Iterator[tuple[float, float, str]]:
    reached = 0.0
    for start, end, text in intervals:
        if start > reached + 1e-4:
            yield reached, start, ""
            reached = start
        yield reached, end, text
        reached = end
    if duration > reached + 1e-4:
        yield reached, duration, ""


def _clock(seconds: float) -> str:
    total = round(seconds * 1000)
    return f"{total // 3_600_000:02}:{total // 60_000 % 60:02}:{total // 1000 % 60:02},{total % 1000:03}"
