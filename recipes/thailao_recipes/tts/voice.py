"""`Voice`: text in, speech out."""

import os
import warnings
from collections.abc import Iterable, Iterator
from statistics import mode
from typing import Literal, cast

from thailao import Tokenizer
from thailao.errors import ThaiLaoError, check_choice
from thailao.lexicon.user import LexiconLike, as_lexicon
from thailao.reader import UnreadablePolicy
from thailao.scheme.inventory import LANGUAGE_NAMES, LANGUAGES, Language
from thailao_recipes.training.model_files import locate_model
from thailao_recipes.tts.frontend.phrasing import Passage, Phraser
from thailao_recipes.tts.models.vocoder import render_speech
from thailao_recipes.tts.speech import Speech, join
from thailao_recipes.tts.synthesizer import Delivery, Synthesizer

_SPEEDS = (0.25, 4.0)
_SEMITONES = (-12.0, 12.0)


class Voice:
    """A model that `thailao train` wrote, given as its folder or as a hub name, ready to speak.

    lexicon: readings that override ours, and those that the model was trained with.
    unreadable, latin: as for `thailao.romanize`.
    vocoder: "world", or a trained vocoder's folder or hub name. Without one, the model's `decoding.vocoder`.
    """

    def __init__(
        self,
        model: str | os.PathLike[str],
        *,
        lexicon: LexiconLike = None,
        unreadable: UnreadablePolicy = "warn",
        latin: Literal["read", "drop", "error"] = "read",
        vocoder: str | os.PathLike[str] | None = None,
    ) -> None:
        check_choice("latin", latin, ("read", "drop", "error"))
        changes = {} if vocoder is None else {"decoding.vocoder": os.fspath(vocoder)}
        self._synthesizer = Synthesizer(locate_model(model), changes)
        readings = dict(Tokenizer.load(self._synthesizer.directory).lexicon) | dict(as_lexicon(lexicon))
        self._phraser = Phraser(readings, unreadable, latin, self._synthesizer.config.decoding.phrasing)

    @property
    def sampling_rate(self) -> int:
        return self._synthesizer.sampling_rate

    @property
    def speakers(self) -> dict[str, tuple[Language, ...]]:
        """Each speaker's name, and the languages that they were recorded in. Any of them can speak both."""
        return {speaker.name: tuple(speaker.seconds) for speaker in self._synthesizer.speakers.members}

    @property
    def default_speakers(self) -> dict[Language, str]:
        """For each language that the model was trained on."""
        return dict(self._synthesizer.speakers.defaults)

    def speak(
        self,
        text: str | Iterable[str],
        *,
        speaker: str | None = None,
        lang: Language | None = None,
        speed: float = 1.0,
        pitch: float = 0.0,
        tones_of: str | None = None,
    ) -> Speech:
        """Say Thai, Lao, mixed or romanized text, given whole or line by line.

        speaker: without one, each phrase is said by the default speaker of its language.
        lang: the language of digits alone, or of romanized text that could be either.
        speed: a multiple of the speaker's own, from 0.25 to 4.
        pitch: semitones up or down, at most 12.
        tones_of: another speaker whose tones to use, or "scheme" for the paper's, in this speaker's range.
        """
        return join(list(self.stream(text, speaker=speaker, lang=lang, speed=speed, pitch=pitch, tones_of=tones_of)))

    def stream(
        self,
        text: str | Iterable[str],
        *,
        speaker: str | None = None,
        lang: Language | None = None,
        speed: float = 1.0,
        pitch: float = 0.0,
        tones_of: str | None = None,
    ) -> Iterator[Speech]:
        """Like `speak`, a phrase at a time, in memory that does not grow. Each part's times start from 0."""
        check_choice("lang", lang, (*LANGUAGES, None))
        for name, value, (lowest, highest) in (("speed", speed, _SPEEDS), ("pitch", pitch, _SEMITONES)):
            if not isinstance(value, int | float) or not lowest <= value <= highest:
                raise ThaiLaoError(f"{name} must be from {lowest:g} to {highest:g}, not {value!r}.")
        self._synthesizer.borrowed_tones.check(tones_of)
        speakers = self._synthesizer.speakers
        known = list(speakers.defaults if speaker is None else speakers.members[speakers.index(speaker)].seconds)
        lines = text if isinstance(text, Iterable) and not isinstance(text, str | bytes) else [text]
        passages = self._phraser.read(lines, lang, known[0] if len(known) == 1 else None)
        return self._say(passages, speaker, Delivery(speed, pitch, tones_of))

    def _say(self, passages: Iterator[Passage], speaker: str | None, delivery: Delivery) -> Iterator[Speech]:
        speakers = self._synthesizer.speakers
        untrained = set(LANGUAGES) - set(speakers.defaults)
        current = next(passages, None)
        if current is None:
            raise ThaiLaoError("There is nothing to say: the text has no Thai, Lao or romanized word that can be read.")
        while current:
            following = next(passages, None)
            languages = cast(list[Language], [syllable.language for syllable in current.phrase.syllables])
            for language in untrained.intersection(languages):
                untrained.remove(language)
                message = f"This model was trained on no {LANGUAGE_NAMES[language]}: expect wrong tones."
                warnings.warn(message, stacklevel=2)
            name = speaker or speakers.default(mode(languages))
            take = self._synthesizer.say(current.phrase, name, delivery)
            pause = current.pause / delivery.speed if following else 0.0
            yield render_speech(take, name, pause, self.sampling_rate, self._synthesizer.vocoder)
            current = following
