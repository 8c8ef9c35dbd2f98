"""A transcript's reading and token IDs, or the reason that it cannot be trusted as a label."""

import re
from collections import Counter
from dataclasses import replace

from thailao.errors import ThaiLaoError
from thailao.reader import LatinPolicy, Reader
from thailao.scheme.inventory import LANGUAGES
from thailao.scheme.romanization import syllables_of
from thailao.word import Word
from thailao_recipes.data.annotations import clean_transcript
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.outcome import Doubt, Outcome
from thailao_recipes.data.sources import Problem
from thailao_recipes.data.sources.rows import HeardText

MAX_TEXT_LENGTH = 20_000
SURE = 0.95  # Readings less sure than this are listed for review.


class Labeller:
    def __init__(self, options: PrepareOptions) -> None:
        self._options = options
        latin: LatinPolicy = "read" if options.latin == "read" else "keep"
        self._readers: dict[str, Reader] = {
            lang or "": Reader(lang, options.tokenizer.lexicon or None, "ignore", latin) for lang in (*LANGUAGES, None)
        }

    def reader(self, lang: str) -> Reader:
        return self._readers[lang]

    def label(self, outcome: Outcome, heard: HeardText | None = None) -> list[Word]:
        """Fills in the outcome's label or its problem, and returns the words."""
        text = outcome.text
        if len(text) > MAX_TEXT_LENGTH:
            outcome.text = f"{text[:200]}…"
            outcome.problem = Problem("too long", f"Its text is past the limit of {MAX_TEXT_LENGTH:,} characters.")
            return []
        cleaned = clean_transcript(text, self._options.annotations, outcome.speaker)
        outcome.annotations = list(dict.fromkeys(annotation.kind for annotation in cleaned.annotations))
        if cleaned.skip_reason:
            outcome.problem = Problem(cleaned.skip_reason, cleaned.skip_detail)
            return []
        text = heard.text if heard else cleaned.spoken
        try:
            words = self._readers[outcome.lang].words(text)
            homographs = heard.homographs if heard else []
            for index, romanized in homographs:
                words[index] = replace(words[index], syllables=syllables_of(romanized, "th"), confidence=1.0)
            spoken = [word for word in words if word.syllables]
            outcome.doubts = [
                Doubt(word.spoken, word.romanized, word.source, round(word.confidence, 3))
                for word in filter(_is_doubtful, words)
            ]
            outcome.problem = _problem(words, spoken)
            if not outcome.problem:
                outcome.input_ids = self._options.tokenizer.encode_words(words)
        except ThaiLaoError as error:
            outcome.problem = Problem("unreadable text", str(error))
        if outcome.problem:
            return []
        # Training reads the text again, for its characters and its language model.
        outcome.text = " ".join(filter(None, text.split("\n")))
        outcome.romanized = " ".join(word.romanized for word in spoken)
        if any(word.language != outcome.lang for word in spoken):
            outcome.lang = Counter(word.language or "" for word in spoken for _ in word.syllables).most_common()[0][0]
        if guessed := [f"{word.text} as {word.romanized}" for word in spoken if word.source == "english"]:
            outcome.flags.append(Problem("Latin word", f"Read {', '.join(guessed)}, which is a guess."))
        if said := cleaned.maybe_said:
            outcome.flags.append(Problem("annotation", f"Left {said[0]} out of the label, though it may be said."))
        if not heard and (unsaid := cleaned.maybe_unsaid):
            outcome.flags.append(Problem("brackets", f"The label includes {unsaid[0]}, which may not be said."))
        return words


def count_alternatives(words: list[Word]) -> int:
    """How many phrases a text such as "A / B" offers. A slash that is read aloud, as in a date, divides nothing."""
    phrases = "".join("w" if word.syllables else "/" * ("/" in word.text) for word in words)
    return len(re.findall("w+", phrases))


def _problem(words: list[Word], spoken: list[Word]) -> Problem | None:
    unread = [word for word in words if word.source == "unread"]
    if not any(word.language for word in words) and any(word.spoken[:1].isalnum() for word in unread):
        return Problem("unreadable text", "It has no Thai or Lao letters: give its language with --lang.")
    if unread:
        return Problem("unreadable text", f"No reading for {', '.join(repr(word.text[:40]) for word in unread[:5])}.")
    if latin := [word.text for word in words if word.source == "kept"]:
        return Problem("Latin word", f"{', '.join(latin[:5])} is not in the lexicon, and --latin is skip.")
    if not spoken:
        return Problem("empty text", "It has no words.")
    if not all(word.language for word in spoken):
        return Problem("unreadable text", "It could be Thai or Lao: give its language with --lang.")
    return None


def _is_doubtful(word: Word) -> bool:
    # Doubt about a number or an abbreviation is about its context, which a lexicon cannot settle.
    return word.confidence < SURE and word.source in ("lexicon", "rule", "english", "kept", "unread")
