"""`Recognizer`: a trained model, ready to transcribe and to align."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import torch

from thailao.errors import ThaiLaoError, check_choice
from thailao.languages import language_of
from thailao.reader import Reader
from thailao.scheme.inventory import LANGUAGES, Language
from thailao_recipes.alignment.long_text import LongText
from thailao_recipes.alignment.placement import place_every_line
from thailao_recipes.alignment.recognition import hear_recording, progress_of_hearing
from thailao_recipes.asr.config import Search
from thailao_recipes.asr.data.sentences import read_sentences
from thailao_recipes.asr.data.targets import SchemeTargets
from thailao_recipes.asr.decoding.decoder import Decoder, LetterDecoder, SchemeDecoder
from thailao_recipes.asr.decoding.timing import Piece, time_placed_words
from thailao_recipes.asr.decoding.tone_fit import with_fitted_tones
from thailao_recipes.asr.inference import Audio, Inference, blocks_of
from thailao_recipes.asr.models.checkpoint import load_model
from thailao_recipes.asr.sound_model import SoundModel
from thailao_recipes.asr.transcript import Transcript, group_phrases, romanized
from thailao_recipes.audio.io import Samples
from thailao_recipes.training.checkpoints import Checkpoint
from thailao_recipes.training.precision import compute_type, default_device
from thailao_recipes.training.settings import parse_overrides


class Recognizer:
    """A model that `thailao train` wrote, given as its folder or as a hub name.

    texts: plain text files for the language model, beside the training transcripts and the lexicon.
    settings: changes to the model's `decoding` settings, such as ["beam=50", "tone_weight=0.5"].

    Audio is a file in any format, a file's bytes, or one channel of samples at `rate`.
    """

    def __init__(
        self,
        model: str | os.PathLike[str],
        *,
        texts: Iterable[str | os.PathLike[str]] = (),
        settings: Sequence[str] = (),
        device: str | None = None,
    ) -> None:
        checkpoint = Checkpoint.open(model, "asr")
        changes = {
            f"decoding.{key.removeprefix('decoding.')}": value for key, value in parse_overrides(settings).items()
        }
        if "decoding.texts" in changes:
            raise ThaiLaoError("decoding.texts is read when a model is trained: give more text with --text FILE.")
        self.config = checkpoint.config.changed(changes)
        network, self._targets, self.metadata = load_model(checkpoint)
        place = torch.device(device) if device else default_device()
        network.store_frozen_as(compute_type(place))
        self.inference = Inference(network, place, self.config.decoding.piece_seconds)
        self._lexicon = self._targets.tokenizer.lexicon if isinstance(self._targets, SchemeTargets) else None
        files = [texts] if isinstance(texts, str | os.PathLike) else texts
        self.texts = read_sentences([Path(file) for file in files], self._lexicon)
        self._decoders: dict[Language, Decoder] = {}

    @property
    def lang(self) -> Language:
        """The language that it transcribes unless told otherwise."""
        return self.metadata.lang

    def transcribe(
        self,
        audio: Audio,
        *,
        rate: int = 16_000,
        lang: Language | None = None,
        decoding: Search | None = None,
        script: bool = False,
    ) -> Transcript:
        """Audio of any length. With `script`, the transcript's `text` is in Thai or Lao script."""
        decoder = self._checked_decoder(lang, decoding, script)
        return self.decode(self.inference.listen(blocks_of(audio, rate), decoder.lang), decoder, decoding, script)

    def transcribe_many(
        self,
        recordings: Iterable[Audio],
        *,
        rate: int = 16_000,
        lang: Language | None = None,
        decoding: Search | None = None,
        script: bool = False,
    ) -> list[Transcript]:
        """Several recordings of one speaker. Pitch and tones are judged against all of them."""
        if isinstance(recordings, str | bytes | os.PathLike):
            raise ThaiLaoError("transcribe_many takes a list of recordings; use transcribe for one.")
        decoder = self._checked_decoder(lang, decoding, script)
        recordings = list(recordings)
        heard = self.listen_to_speaker(lambda: (blocks_of(audio, rate) for audio in recordings), decoder)
        return [self.decode(pieces, decoder, decoding, script) for pieces in heard]

    def align(self, audio: Audio, text: str, *, rate: int = 16_000, lang: Language | None = None) -> Transcript:
        """The times of a known transcript, in Thai or Lao script or romanized. Lines that are not heard get none."""
        check_choice("lang", lang, (*LANGUAGES, None))
        if not isinstance(self._targets, SchemeTargets):
            raise ThaiLaoError(f"This model writes {self.config.targets.units}, and only the scheme can be aligned.")
        # A word left out would hand its time to its neighbours unseen, so unreadable text is an error.
        reader = Reader(lang=lang or language_of(text), lexicon=self._lexicon or None, unreadable="error")
        try:
            known = LongText.read(text, reader)
        except ThaiLaoError:
            if reader.lang is not None:
                raise
            return self.align(audio, text, rate=rate, lang=self.lang)  # digits alone have no script to tell by
        if not known.words:
            raise ThaiLaoError("The transcript has no words to align.")
        lang = lang or next((word.language for word in known.words if word.language), self.lang)
        model = SoundModel(self.inference, self._targets, self.metadata.taught, self.inference.model.maps_digits)
        frames = hear_recording(model, progress_of_hearing(blocks_of(audio, rate), "the recording"), lang)
        placement = place_every_line(frames, known)
        phrases = group_phrases(time_placed_words(placement))
        return Transcript(lang, frames.seconds, tuple(phrases), tuple(placement.unsaid_text()))

    def _checked_decoder(self, lang: Language | None, search: Search | None, script: bool) -> Decoder:
        check_choice("decoding", search, ("greedy", "beam", None))
        if script and self.config.targets.units == "uroman":
            raise ThaiLaoError("This model writes uroman, which cannot be turned back into Thai or Lao script.")
        return self.decoder_for(lang)

    def listen_to_speaker(
        self, recordings: Callable[[], Iterable[Iterable[Samples]]], decoder: Decoder
    ) -> Iterator[Iterator[Piece]]:
        """The pieces of each recording, to be taken in turn. `recordings` gives their blocks, and is called twice."""
        register = self.inference.register_of(recordings())
        heard = (self.inference.listen(blocks, decoder.lang, register) for blocks in recordings())
        if self.config.decoding.fit_tones and self.config.model.tone_head and isinstance(decoder, SchemeDecoder):
            return with_fitted_tones(heard, decoder)
        return heard

    def decode(
        self,
        pieces: Iterable[Piece],
        decoder: Decoder,
        search: Search | None,
        script: bool,
    ) -> Transcript:
        words = []
        duration = 0.0
        for heard, end in pieces:
            words += decoder.words(heard, search or self.config.decoding.search) if heard else []
            duration = end
        phrases = group_phrases(words)
        if script and isinstance(decoder, SchemeDecoder):
            spell = decoder.speller.spell
            phrases = [replace(phrase, text=spell(" ".join(map(romanized, phrase.words)))) for phrase in phrases]
        return Transcript(decoder.lang, duration, tuple(phrases))

    def decoder_for(self, lang: Language | None) -> Decoder:
        check_choice("lang", lang, (*LANGUAGES, None))
        lang = lang or self.lang
        if lang not in self._decoders:
            if isinstance(self._targets, SchemeTargets):
                sources = (self.metadata.transcripts, self.metadata.texts, self.texts)
                sentences = [source.get(lang, []) for source in sources]
                self._decoders[lang] = SchemeDecoder(self._targets, lang, self.config.decoding, *sentences)
            else:
                self._decoders[lang] = LetterDecoder(self._targets, lang)
        return self._decoders[lang]
