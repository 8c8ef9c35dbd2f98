"""Plain text, read into the sentences that a language model is counted from."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from pathlib import Path

from thailao.errors import ThaiLaoError
from thailao.reader import Reader
from thailao.text.files import read_lines
from thailao_recipes.asr.models.checkpoint import Sentences
from thailao_recipes.progress import note, progress

MAX_CHARACTERS = 50_000_000


def read_sentences(
    paths: Iterable[str | Path], lexicon: Mapping[str, str] | None = None, encoding: str | None = None
) -> Sentences:
    """Each run of readable words in one language. Punctuation ends a run, so no n-gram spans a gap."""
    sentences: Sentences = {}
    characters = 0
    for path in paths:
        reader = Reader(lexicon=lexicon or None, unreadable="ignore", latin="keep")
        found = 0
        unread = 0
        for line in progress(read_lines(Path(path).expanduser(), encoding), f"reading {Path(path).name}"):
            if (characters := characters + len(line)) > MAX_CHARACTERS:
                raise ThaiLaoError(f"The text for a language model is limited to {MAX_CHARACTERS:,} characters.")
            words = reader.words(line)
            unread += sum(word.source in ("unread", "kept") for word in words)
            for lang, run in groupby(words, lambda word: word.language if word.syllables else None):
                if lang and (said := list(run)):
                    sentence = "".join(word.spoken for word in said), " ".join(word.romanized for word in said)
                    sentences.setdefault(lang, []).append(sentence)
                    found += 1
        if not found:
            raise ThaiLaoError(f"{path} holds no Thai or Lao text for a language model.")
        if unread:
            note(f"{path}: {unread} Latin or unreadable words are not in the language model.")
    return sentences
