"""What every notation has: a way to write a syllable in each of its languages, and to join them."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import CLUSTERS, LANGUAGE_NAMES, SHORT_OF, Language
from thailao.scheme.syllable import Spelled, Syllable
from thailao.scheme.tones import NO_TONE
from thailao.word import Word

_NO_TONE_MARKS = dict.fromkeys([*range(0x0E48, 0x0E4C), *range(0x0EC8, 0x0ECC)])


def pairs(text: str) -> dict[str, str]:
    """A table written as "ours=theirs ours=theirs"."""
    return dict(pair.split("=") for pair in text.split())


@dataclass(frozen=True)
class SymbolTable:
    """The scheme's symbols in another system. A symbol that a table lacks is the same in both.

    A long vowel that is not listed takes the short one's spelling. `rimes` lists exceptions, by vowel+coda.
    """

    consonants: Mapping[str, str]
    vowels: Mapping[str, str]
    codas: Mapping[str, str]
    rimes: Mapping[str, str]

    def onset(self, onset: str) -> str:
        parts = (onset[:-1], onset[-1]) if onset in CLUSTERS and onset not in self.consonants else (onset,)
        return "".join(self.consonants.get(part, part) for part in parts)

    def rime(self, vowel: str, coda: str) -> str:
        if exception := self.rimes.get(f"{vowel}+{coda}"):
            return exception
        listed = vowel if vowel in self.vowels else SHORT_OF.get(vowel, vowel)
        return self.vowels.get(listed, listed) + self.codas.get(coda, coda)

    def write(self, syllable: Syllable) -> str:
        return self.onset(syllable.onset) + self.rime(syllable.vowel, syllable.coda)


@dataclass(frozen=True)
class Notation:
    name: str
    title: str
    writers: Mapping[Language, Callable[[Spelled], str]]
    separator: str = ""  # between the syllables of a word
    join: Callable[[list[str], Sequence[Syllable]], str] | None = None  # in place of a separator
    uses_letters: bool = False  # finding them is slow, so other notations get a Spelled with none

    def language_for(self, language: Language | None) -> Language:
        if language is None and len(self.writers) > 1:
            raise ThaiLaoError(f"The notation {self.name} needs to know the language: set lang to th or lo.")
        own = next(iter(self.writers))
        if language is not None and language not in self.writers:
            raise ThaiLaoError(
                f"The notation {self.name} is for {LANGUAGE_NAMES[own]}, and this is {LANGUAGE_NAMES[language]}."
            )
        return language or own

    def write_words(self, words: Iterable[Word]) -> Iterator[str]:
        for word in words:
            if word.syllables:
                yield self.write_word(word)
            elif word.source == "kept":
                yield word.spoken

    def write_word(self, word: Word, *, toned: bool = True) -> str:
        language = self.language_for(word.language)
        spelling = word.spelling if self.uses_letters else ()
        spelling = spelling or tuple(Spelled(syllable, "", "", None) for syllable in word.syllables)
        written = [self.write_syllable(spelled, language, toned=toned) for spelled in spelling]
        return self.join(written, word.syllables) if self.join else self.separator.join(written)

    def write_syllable(self, spelled: Spelled, language: Language, *, toned: bool = True) -> str:
        """With `toned` off, the tone and the letters' tone marks are left out."""
        if not toned:
            letters = spelled.letters.translate(_NO_TONE_MARKS)
            spelled = spelled._replace(syllable=replace(spelled.syllable, tone=NO_TONE), letters=letters)
        return unicodedata.normalize("NFC", self.writers[language](spelled))
