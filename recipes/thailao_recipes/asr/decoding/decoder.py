"""From a model's output to timed words, in one language."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain

from thailao.scheme import Syllable
from thailao.scheme.inventory import Language
from thailao_recipes.asr.config import DecodingConfig, Search
from thailao_recipes.asr.data.targets import LetterTargets, SchemeTargets
from thailao_recipes.asr.decoding.beam_search import BeamSearch
from thailao_recipes.asr.decoding.grammar import Grammar, collapse, without_boundaries
from thailao_recipes.asr.decoding.ngram import LanguageModel
from thailao_recipes.asr.decoding.stored_text import Sentence, ngrams_of, words_of
from thailao_recipes.asr.decoding.timing import Emissions, force_align, time_syllables, word_of
from thailao_recipes.asr.transcript import TranscriptSyllable, TranscriptWord
from thailao_recipes.audio.rates import ENCODER_FRAME_SECONDS
from thailao_recipes.spell import Speller


class SchemeDecoder:
    def __init__(
        self,
        targets: SchemeTargets,
        lang: Language,
        settings: DecodingConfig,
        transcripts: Iterable[Sentence],
        texts: Iterable[Sentence],
        more_texts: Iterable[Sentence] = (),
    ) -> None:
        """The counts of a `StoredText` are loaded, and other sentences are counted, each when first needed."""
        self.targets = targets
        self.lang = lang
        self.settings = settings
        self.transcripts = transcripts
        self.texts = texts
        self.more_texts = more_texts
        self.grammar = Grammar(targets.pieces, targets.tokenizer.tones, lang)

    @cached_property
    def beam(self) -> BeamSearch:
        model = LanguageModel(
            self.lang,
            transcripts=ngrams_of([self.transcripts], self.lang, self.settings.order),
            texts=ngrams_of([self.texts, self.more_texts], self.lang, self.settings.order),
            readings=list(self.targets.tokenizer.lexicon.values()),
            order=self.settings.order,
            tones=bool(self.grammar.digits),
            lexicon_weight=self.settings.lexicon_weight,
        )
        return BeamSearch(self.grammar, model, self.settings)

    @cached_property
    def speller(self) -> Speller:
        lexicon = self.targets.tokenizer.lexicon or None
        counts = words_of([self.transcripts, self.texts, self.more_texts], self.lang, lexicon)
        return Speller(self.lang, texts=counts, lexicon=lexicon)

    def words(self, heard: Emissions, search: Search) -> list[TranscriptWord]:
        log_probs = without_boundaries(heard.log_probs)
        units = self.beam.best(log_probs) if search == "beam" else collapse(self.grammar.best_path(log_probs))
        syllables = list(chain(*self.targets.tokenizer.decode_syllables(units, lang=self.lang)))
        groups: list[list[TranscriptSyllable]] = []
        for timed, starts_word in zip(*self.time(syllables, units, heard), strict=True):
            if starts_word or not groups:
                groups.append([])
            groups[-1].append(timed)
        return [word_of(group) for group in groups]

    def time(
        self, syllables: Sequence[Syllable], units: list[int], heard: Emissions
    ) -> tuple[list[TranscriptSyllable], list[bool]]:
        placed = force_align(without_boundaries(heard.log_probs), units)
        return time_syllables(syllables, [self.targets.pieces[unit] for unit in units], placed, heard)


class LetterDecoder:
    """The baselines write no spaces and have no syllable grammar, so they are greedy, and a piece is one word."""

    def __init__(self, targets: LetterTargets, lang: Language) -> None:
        self.targets = targets
        self.lang = lang

    def words(self, heard: Emissions, search: Search) -> list[TranscriptWord]:
        units = collapse(heard.log_probs.argmax(axis=1).tolist())
        if not (placed := force_align(heard.log_probs, units)):
            return []
        start = float(heard.times[placed[0].first])
        end = float(heard.times[placed[-1].last]) + ENCODER_FRAME_SECONDS
        confidence = sum(span.peak for span in placed) / len(placed)
        return [TranscriptWord("".join(self.targets.names[unit] for unit in units), start, end, confidence, ())]


Decoder = SchemeDecoder | LetterDecoder
