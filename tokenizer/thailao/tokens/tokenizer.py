"""`Tokenizer`: Thai, Lao or romanized text to token IDs, and back."""

from __future__ import annotations

import base64
import operator
import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

from thailao.errors import RomanizationError, ThaiLaoError, check_choice
from thailao.lexicon.user import LexiconLike, as_lexicon
from thailao.parallel import map_in_order
from thailao.reader import LatinPolicy, Reader, UnreadablePolicy
from thailao.scheme.inventory import LANGUAGES, Language
from thailao.scheme.romanization import parse
from thailao.scheme.syllable import Syllable
from thailao.tokens import encoding, storage
from thailao.tokens.decoding import Decoded, decode_ids
from thailao.tokens.interface import implements_tokenizer
from thailao.tokens.mapper import Mapper
from thailao.tokens.subwords import Subwords
from thailao.tokens.vocabulary import LANGUAGE_IDS, TOKENS, TONE_TARGETS, ToneTarget
from thailao.word import Word

if TYPE_CHECKING:
    from thailao.tokens.huggingface import ThaiLaoTokenizer

IGNORED_LABEL = -100  # how PyTorch losses mark padding


@implements_tokenizer
class Tokenizer:
    """Maps text to the IDs of one fixed vocabulary, shared by Thai and Lao.

    tones: `compact` (five digits for both languages), `language` (five for each), `pitch` (shared
        by nearest contour) or `none`.
    punctuation: keep pauses and sentence marks, for TTS.
    language_tags: put `<th>` or `<lo>` first, and wherever the language changes.
    lang, lexicon, unreadable, latin: as for `thailao.romanize`.
    """

    def __init__(
        self,
        *,
        tones: ToneTarget = "compact",
        punctuation: bool = False,
        language_tags: bool = False,
        lang: Language | None = None,
        lexicon: LexiconLike = None,
        unreadable: UnreadablePolicy = "warn",
        latin: LatinPolicy = "read",
    ) -> None:
        check_choice("tones", tones, TONE_TARGETS)
        self.tones = tones
        self.punctuation = bool(punctuation)
        self.language_tags = bool(language_tags)
        self.lang = lang
        self.unreadable = unreadable
        self.latin = latin
        self._readers: dict[Language | None, Reader] = {}
        self._subwords: Subwords | None = None
        self.lexicon = as_lexicon(lexicon)
        self._reader(lang)  # Refuses bad options now. It loads nothing until it reads.

    def encode(self, text: str, *, lang: Language | None = None) -> list[int]:
        """The IDs of Thai, Lao or romanized text. `lang` overrides the tokenizer's own."""
        ids = self._encode_fixed(text, lang or self.lang)
        return self._subwords.merge(ids) if self._subwords else ids

    def encode_batch(
        self, texts: Iterable[str], *, lang: Language | None = None, jobs: int | None = None
    ) -> list[list[int]]:
        """`encode` for each text, in `jobs` processes. By default a long list uses all cores."""
        if isinstance(texts, str):
            raise ThaiLaoError("encode_batch takes a list of texts; use encode for one.")
        return list(map_in_order(partial(self.encode, lang=lang), texts, jobs))

    def phonemize(self, text: str, *, lang: Language | None = None) -> list[Word]:
        """`thailao.phonemize` with this tokenizer's lexicon and policies."""
        return self._reader(lang or self.lang).words(text)

    def encode_words(self, words: Iterable[Word]) -> list[int]:
        """The IDs of what `thailao.phonemize` returned."""
        return self._merge(encoding.encode_words(words, self.tones, self.punctuation, self.language_tags))

    def encode_romanized(self, romanized: str, *, lang: Language | None = None) -> list[int]:
        """The IDs of text that must be in the scheme, such as a prepared dataset's `romanized`. It loads no lexicon."""
        return self.encode_words(self._romanized_words(romanized, lang or self.lang))

    def decode(self, ids: Iterable[int], *, lang: Language | None = None, ctc: bool = False) -> str:
        """The romanization. `ctc` first merges repeated IDs, for a model's best ID at each frame."""
        return str(self.decode_words(ids, lang=lang, ctc=ctc))

    def decode_batch(
        self, batch: Iterable[Iterable[int]], *, lang: Language | None = None, ctc: bool = False
    ) -> list[str]:
        return [self.decode(ids, lang=lang, ctc=ctc) for ids in batch]

    def decode_syllables(
        self, ids: Iterable[int], *, lang: Language | None = None, ctc: bool = False
    ) -> list[tuple[Syllable, ...]]:
        """The syllables of each word. One that came without a tone has tone 0."""
        return [tuple(word.syllables) for word in self.decode_words(ids, lang=lang, ctc=ctc).words if word.syllables]

    def decode_words(self, ids: Iterable[int], *, lang: Language | None = None, ctc: bool = False) -> Decoded:
        """Each word with its syllables and punctuation, and a count of the tokens that fit no syllable."""
        check_choice("lang", lang, (*LANGUAGES, None))
        try:
            numbers = list(map(operator.index, ids.tolist() if hasattr(ids, "tolist") else ids))
        except TypeError:
            raise ThaiLaoError("decode takes one sequence of whole numbers; use decode_batch for many.") from None
        if ctc:
            numbers = [number for number, _ in groupby(numbers)]
        numbers = [number for number in numbers if number != IGNORED_LABEL]
        size = len(self)
        for number in numbers:
            if not 0 <= number < size:
                raise ThaiLaoError(f"{number} is not a token ID: this tokenizer's run from 0 to {size - 1}.")
        return decode_ids(self._subwords.split(numbers) if self._subwords else numbers, self.tones, lang or self.lang)

    @property
    def tokens(self) -> list[str]:
        """The name of each ID. A subword's name is its tokens' names, joined by `+`."""
        if self._subwords is None:
            return [token.name for token in TOKENS]
        return ["+".join(TOKENS[token_id].name for token_id in piece) for piece in self._subwords.pieces]

    def __len__(self) -> int:
        return len(self._subwords.pieces if self._subwords else TOKENS)

    def mapper(
        self,
        text_column: str = "text",
        *,
        ids_column: str = "input_ids",
        lang_column: str = "lang",
        lang_names: Iterable[str] = (),
    ) -> Mapper:
        """A function for `datasets.map`, batched or not. Rows may lack `lang_column`.

        lang_names: the names of a ClassLabel, for a streaming or formatted dataset, whose rows hold only its numbers.
        """
        return Mapper(self, text_column, ids_column, lang_column, tuple(lang_names))

    def to_transformers(self) -> ThaiLaoTokenizer:
        """This tokenizer as a `transformers` one, with the same IDs."""
        from thailao.tokens.huggingface import ThaiLaoTokenizer  # Importing transformers takes seconds.

        return ThaiLaoTokenizer(tokenizer=self)

    def train_subwords(self, texts: Iterable[str], *, size: int = 500) -> Tokenizer:
        """A copy that also has subwords learned from `texts`, with at most `size` IDs in all."""
        if isinstance(texts, str):
            raise ThaiLaoError("train_subwords takes the lines of a text, not one string or a file name.")
        return self.with_subwords((self._encode_fixed(text, self.lang) for text in texts), size)

    def with_subwords(self, sequences: Iterable[list[int]], size: int) -> Tokenizer:
        """`train_subwords` for texts that are already IDs of the fixed vocabulary."""
        trained = self.from_dict(self.to_dict())
        trained._subwords = Subwords.train(sequences, size)  # noqa: SLF001  Its own class.
        return trained

    def to_dict(self) -> dict[str, Any]:
        """All that `save` writes, ready for JSON."""
        names = ("tones", "punctuation", "language_tags", "lang", "unreadable", "latin")
        subwords = base64.b64encode(self._subwords.model).decode() if self._subwords else None
        lexicon = dict(sorted(self.lexicon.items()))
        return storage.stamp({name: getattr(self, name) for name in names} | {"lexicon": lexicon, "subwords": subwords})

    @classmethod
    def from_dict(cls, state: Mapping[str, Any]) -> Tokenizer:
        return cls._restore(state, "This")

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write one JSON file, lexicon included, at `path` or in it if it is a folder. Returns the file."""
        file = storage.file_of(path)
        storage.write_state(self.to_dict(), file, overwrite)
        return file

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Tokenizer:
        """Read what `save` wrote, given the file, its folder or a hub name."""
        file = storage.saved_file(path)
        return cls._restore(storage.read_state(file), str(file))

    def __reduce__(self) -> tuple[Callable[..., Tokenizer], tuple[dict[str, Any]]]:
        # Settings only, with no caches, so that `datasets` gives equal tokenizers one fingerprint.
        return type(self).from_dict, (self.to_dict(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tokenizer) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.tones, self.punctuation, self.language_tags, self.lang))

    def __repr__(self) -> str:
        settings = f"tones={self.tones!r}, punctuation={self.punctuation}, language_tags={self.language_tags}"
        return f"<Tokenizer {settings}, lang={self.lang!r}, {len(self)} IDs>"

    @classmethod
    def _restore(cls, state: object, origin: str) -> Tokenizer:
        settings = storage.settings_of(state, origin)
        model = settings.pop("subwords")
        tokenizer = cls(**settings)
        if model:
            try:
                tokenizer._subwords = Subwords(base64.b64decode(model, validate=True))
            except (ValueError, RuntimeError, KeyError):
                raise ThaiLaoError(f"{origin} is damaged: its subword model cannot be read.") from None
        return tokenizer

    def _reader(self, lang: Language | None) -> Reader:
        if lang not in self._readers:
            self._readers[lang] = Reader(lang=lang, lexicon=self.lexicon, unreadable=self.unreadable, latin=self.latin)
        return self._readers[lang]

    def _encode_fixed(self, text: str, lang: Language | None) -> list[int]:
        if not isinstance(text, str):
            raise ThaiLaoError(f"encode takes one string, not {type(text).__name__}; use encode_batch for many.")
        reader = self._readers.get(lang) or self._reader(lang)
        needs_language = self.language_tags or self.tones in ("language", "pitch")
        language = encoding.sole_language(text, lang) if needs_language else None
        if self.punctuation or self.latin == "keep" or (needs_language and language is None):
            return encoding.encode_words(reader.words(text), self.tones, self.punctuation, self.language_tags)
        ids = list(reader.romanize(text, encoding.word_writer(self.tones, language)).encode())
        return [LANGUAGE_IDS[language], *ids] if ids and language and self.language_tags else ids

    def _romanized_words(self, romanized: str, lang: Language | None) -> list[Word]:
        check_choice("lang", lang, (*LANGUAGES, None))
        try:
            parsed = parse(romanized, lang)
        except RomanizationError:
            # A row has one `lang`, yet may hold a word of the other language, or one kept in Latin letters.
            parsed = [self._parse_odd_word(word, lang) for word in romanized.split()]
        return [
            Word("", 0, 0, "", word, word[0].language if word else None, "romanized" if word else "kept", 1.0)
            for word in parsed
        ]

    def _parse_odd_word(self, word: str, lang: Language | None) -> tuple[Syllable, ...]:
        for language in (lang, None):
            try:
                return parse(word, language)[0]
            except RomanizationError as error:
                if language is None and self.latin != "keep":
                    raise RomanizationError(f"In the word {word[:50]!r}: {error}", error.position) from None
        return ()

    def _merge(self, ids: list[int]) -> list[int]:
        return self._subwords.merge(ids) if self._subwords else ids
