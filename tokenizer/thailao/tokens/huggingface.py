"""A `transformers` tokenizer with our IDs. Importing this module tells `AutoTokenizer` of it."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, ClassVar

from transformers import AutoTokenizer, BatchEncoding, PretrainedConfig, PreTrainedTokenizer

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import Language
from thailao.tokens.interface import TokenizerInterface, language_named, tokenizer_class
from thailao.tokens.storage import FILE_NAME
from thailao.tokens.vocabulary import BLANK, BOUNDARY, UNK
from thailao.word import Word

__all__ = ["ThaiLaoTokenizer"]

_NAMED_TOKENS = {
    "pad_token": "<pad>",
    "unk_token": "<unk>",
    "bos_token": "<s>",
    "eos_token": "</s>",
    "mask_token": "<mask>",
}
_SETTINGS = ("tones", "punctuation", "language_tags", "lang", "lexicon", "unreadable", "latin")

# Saved beside the tokenizer, so that `trust_remote_code=True` finds this class with no import of ours.
_POINTER_MODULE = "tokenization_thailao"
_POINTER = '''"""The tokenizer's code is in the thailao package."""

from thailao.tokens.huggingface import ThaiLaoTokenizer  # noqa: F401
'''


class ThaiLaoTokenizer(PreTrainedTokenizer):
    """Takes the settings of `thailao.Tokenizer`, or one ready made as `tokenizer`.

    A call takes `lang`: one language, or one for each text of a batch. An added token is a word of its own.
    As in `Wav2Vec2CTCTokenizer`, decoding merges repeated IDs unless `group_tokens=False`.
    """

    vocab_files_names: ClassVar = {"vocab_file": FILE_NAME}
    model_input_names: ClassVar = ["input_ids", "attention_mask"]

    def __init__(
        self, vocab_file: str | None = None, *, tokenizer: TokenizerInterface | None = None, **options: Any
    ) -> None:
        settings = {name: options.pop(name) for name in _SETTINGS if name in options}
        if vocab_file is None and options.get("name_or_path"):
            raise ThaiLaoError(f"{options['name_or_path']} has no {FILE_NAME}, which holds the tokenizer's settings.")
        if settings and (tokenizer is not None or vocab_file):
            raise ThaiLaoError(f"{next(iter(settings))} cannot be changed on a tokenizer that is already made.")
        if tokenizer is None:
            tokenizer = tokenizer_class().load(vocab_file) if vocab_file else tokenizer_class()(**settings)
        self.tokenizer = tokenizer
        self._names = tokenizer.tokens
        self._ids = {name: token_id for token_id, name in enumerate(self._names)}
        pointer = {"auto_map": {"AutoTokenizer": [f"{_POINTER_MODULE}.ThaiLaoTokenizer", None]}}
        super().__init__(**_NAMED_TOKENS | {"special_tokens_pattern": "none"} | options | pointer)

    @classmethod
    def register_for_auto_class(cls, auto_class: str = "AutoTokenizer") -> None:
        """Do nothing: transformers would go on to save a copy of this file with each model."""

    @property
    def vocab_size(self) -> int:
        return len(self._names)

    def get_vocab(self) -> dict[str, int]:
        return self._ids | self.added_tokens_encoder

    def save_vocabulary(self, save_directory: str, filename_prefix: str | None = None) -> tuple[str, ...]:
        file = Path(save_directory, f"{filename_prefix}-{FILE_NAME}" if filename_prefix else FILE_NAME)
        pointer = Path(save_directory, f"{_POINTER_MODULE}.py")
        pointer.write_text(_POINTER, encoding="utf-8")
        return os.fspath(self.tokenizer.save(file, overwrite=True)), os.fspath(pointer)

    def convert_tokens_to_string(self, tokens: list[str]) -> str:
        return self._decode(self.convert_tokens_to_ids(tokens), group_tokens=False)

    def tokenize(self, text: str, lang: str | None = None, **options: Any) -> list[str]:
        language = _language(lang)
        if options.get("split_special_tokens", self.split_special_tokens):
            return self._tokens_of(text, language)
        pieces = super().tokenize(text, **options)
        if not any(piece in self.get_added_vocab() for piece in pieces):
            return self._tokens_of(text, language)
        # At either end of the text these frame it, and are no words.
        frame = {self.bos_token, self.eos_token, self.pad_token, self.cls_token, self.sep_token}
        opening: list[str] = []
        closing: list[str] = []
        while pieces and (pieces[0] in frame or pieces[0].isspace()):
            opening += pieces.pop(0).split()
        while pieces and (pieces[-1] in frame or pieces[-1].isspace()):
            closing = pieces.pop().split() + closing
        return opening + self._tokens_amid_added(pieces, language) + closing

    def _tokenize(self, text: str, **_options: Any) -> list[str]:
        """The base class calls this on the text between added tokens. `tokenize` reads those pieces together."""
        return [text]

    def _tokens_of(self, text: str, language: Language | None) -> list[str]:
        return [self._names[token_id] for token_id in self.tokenizer.encode(text, lang=language)]

    def _tokens_amid_added(self, pieces: list[str], language: Language | None) -> list[str]:
        """The text is read whole, so that language, tags and punctuation carry across an added token."""
        text = ""
        added: dict[int, str] = {}  # by where it starts
        for piece in pieces:
            if piece not in self.get_added_vocab():
                text += piece
                continue
            if piece != self._names[BOUNDARY]:
                added[len(text)] = piece
            text += " " * len(piece)
        words = self.tokenizer.phonemize(text, lang=language)
        # A word that is kept in Latin letters encodes as one <unk>, which then gives way to the added token.
        words += [
            Word(token, start, start + len(token), token, (), None, "kept", 1.0) for start, token in added.items()
        ]
        words.sort(key=lambda word: word.start)
        kept = (added.get(word.start, self._names[UNK]) for word in words if word.source == "kept")
        ids = self.tokenizer.encode_words(words)
        return [next(kept) if token_id == UNK else self._names[token_id] for token_id in ids]

    def _encode_plus(
        self, text: Any, text_pair: Any = None, is_split_into_words: bool = False, lang: Any = None, **options: Any
    ) -> BatchEncoding:
        """The base class calls this again for each text of a batch, in order."""
        if is_split_into_words:
            text = _joined(text)
            text_pair = _joined(text_pair)
        if isinstance(lang, Iterator):
            lang = next(lang)
        elif isinstance(lang, Iterable) and not isinstance(lang, str):
            languages = list(lang)
            if isinstance(text, str) or len(languages) != len(text):
                raise ThaiLaoError("lang must be one language, or a list with one for each text of the batch.")
            lang = iter(languages)
        return super()._encode_plus(text, text_pair, is_split_into_words=is_split_into_words, lang=lang, **options)

    def _convert_token_to_id(self, token: str) -> int:
        return self._ids.get(token, UNK)

    def _convert_id_to_token(self, index: int) -> str:
        return self._names[index if 0 <= index < len(self._names) else UNK]

    def _decode(
        self,
        token_ids: int | list[int],
        skip_special_tokens: bool = False,
        group_tokens: bool = True,
        lang: str | None = None,
        **options: Any,
    ) -> str:
        if options.get("output_char_offsets") or options.get("output_word_offsets"):
            raise ThaiLaoError("ThaiLaoTokenizer cannot give offsets: decode without them.")
        ids = [token_ids] if isinstance(token_ids, int) else token_ids
        # Tokens that the user added, and <unk> when it is skipped, become blanks, which still keep repeats apart.
        hidden = {index for index in self.added_tokens_decoder if index != UNK or skip_special_tokens}
        ids = [BLANK if token_id in hidden else token_id for token_id in ids]
        return self.tokenizer.decode(ids, lang=_language(lang), ctc=group_tokens)


def _language(lang: object) -> Language | None:
    language = language_named(str(lang))
    if lang not in (None, "") and language is None:
        raise ThaiLaoError(f"lang must name Thai or Lao, as th and lo do, not {lang!r}.")
    return language


def _joined(words: Any) -> Any:
    """One text's words as that text, which gives them their boundaries and their context. A batch stays as it is."""
    if isinstance(words, list | tuple) and all(isinstance(word, str) for word in words):
        return " ".join(words)
    return words


class _RegistryKey(PretrainedConfig):
    """`AutoTokenizer` files each class under a model's config, and ours belongs to no one model."""

    model_type = "thailao"


AutoTokenizer.register(_RegistryKey, ThaiLaoTokenizer, exist_ok=True)
