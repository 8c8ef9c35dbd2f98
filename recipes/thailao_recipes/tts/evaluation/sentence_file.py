"""Sentences that nobody recorded, from a text file, for a voice to say."""

from itertools import islice
from pathlib import Path
from typing import NamedTuple

from thailao.errors import ThaiLaoError
from thailao.reader import Reader
from thailao.scheme.inventory import LANGUAGE_NAMES, Language
from thailao.text.files import read_lines
from thailao.word import Word
from thailao_recipes.plural import counted
from thailao_recipes.progress import note

MAX_SENTENCES = 2000  # whose audio is held at once
MAX_CHARACTERS = 1000


class UnrecordedSentence(NamedTuple):
    text: str
    words: list[Word]


def read_sentence_file(
    path: Path, reader: Reader, lang: Language, every: int, encoding: str | None
) -> list[UnrecordedSentence]:
    """Every n-th line that is not empty. One with an unread part has no reference, and is left out with a note."""
    lines = ((number, line.strip()) for number, line in enumerate(read_lines(path, encoding), 1) if line.strip())
    chosen = list(islice(lines, 0, every * MAX_SENTENCES + 1, every))
    if len(chosen) > MAX_SENTENCES:
        raise ThaiLaoError(f"{path} has over {MAX_SENTENCES:,} sentences to say: take fewer with --every N.")
    sentences = []
    left_out = []
    for number, text in chosen:
        if len(text) > MAX_CHARACTERS:
            raise ThaiLaoError(
                f"Line {number} of {path} has over {MAX_CHARACTERS:,} characters: give a sentence a line."
            )
        words = reader.words(text)
        is_whole = all(word.source != "unread" for word in words)
        if is_whole and {word.language for word in words if word.syllables} == {lang}:
            sentences.append(UnrecordedSentence(text, words))
        else:
            left_out.append(number)
    if not sentences:
        raise ThaiLaoError(f"{path} has no line that can be read whole as {LANGUAGE_NAMES[lang]}.")
    if left_out:
        note(
            f"Left out {counted(len(left_out), 'line')} of {path} that cannot be read whole as {LANGUAGE_NAMES[lang]}, "
            f"such as line {', '.join(map(str, left_out[:5]))}."
        )
    return sentences
