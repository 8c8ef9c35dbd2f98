"""The text behind a recognizer's language model: its sentences, which stay private, and their counts, made once."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self
from zipfile import BadZipFile
from zlib import error as ZlibError

import numpy as np

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao.reader import Reader
from thailao.scheme.inventory import Language
from thailao.text.repair import repair
from thailao_recipes.asr.decoding.ngram_counts import NgramCounts
from thailao_recipes.progress import note, progress
from thailao_recipes.spell.vocabulary import SpelledWord, WordCounts, runs_of

Sentence = tuple[str, str]  # text and romanization
StoredArrays = Mapping[str, np.ndarray]

SENTENCES_FOLDER = "sentences"
COUNTS_FOLDER = "language_model"


@dataclass(frozen=True)
class StoredText:
    """One language's transcripts or texts in a model's folder. An exported model has only their counts."""

    directory: Path
    source: str  # transcripts or texts
    lang: Language
    digest: str  # of the sentences, so that the counts of an earlier run in this folder are never taken for theirs

    @classmethod
    def write(cls, directory: Path, source: str, lang: Language, sentences: Iterable[Sentence]) -> Self:
        digest = hashlib.sha256()
        encode = json.JSONEncoder(ensure_ascii=False).encode
        path = cls(directory, source, lang, "")._sentences_file  # noqa: SLF001  Its own class.
        with atomic_write(path, overwrite=True) as temporary, temporary.open("wb") as file:
            for text, romanized in sentences:
                line = f"[{encode(text)}, {encode(romanized)}]\n".encode()
                digest.update(line)
                file.write(line)
        return cls(directory, source, lang, digest.hexdigest())

    def __iter__(self) -> Iterator[Sentence]:
        if not self._sentences_file.exists():
            return
        digest = hashlib.sha256()
        damaged = ThaiLaoError(f"{self._sentences_file} is damaged: copy or train the model again.")
        with self._sentences_file.open("rb") as file:
            for line in file:
                digest.update(line.rstrip(b"\r\n") + b"\n")
                try:
                    text, romanized = json.loads(line)
                except (ValueError, TypeError):
                    raise damaged from None
                yield text, romanized
        if digest.hexdigest() != self.digest:
            raise damaged

    def ngrams(self, order: int) -> NgramCounts:
        saved = self._load("ngrams", _ngrams_from)
        if saved is not None and saved.order >= order:
            return saved.with_order(order)
        if saved is not None and not self._sentences_file.exists():
            raise ThaiLaoError(f"This model was exported with decoding.order={saved.order}, which cannot be raised.")
        counts = _count_ngrams(self._to_count("ngrams"), self.lang, order)
        self._keep(self.save_ngrams, counts)
        return counts

    def words(self, lexicon: Mapping[str, str] | None) -> WordCounts:
        counts = self._load("words", _words_from)
        if counts is None:
            counts = _count_words(self._to_count("words"), self.lang, lexicon)
            self._keep(self.save_words, counts)
        return counts

    def save_ngrams(self, counts: NgramCounts) -> None:
        # By columns, which are sorted and so compress well.
        self._save("ngrams", {"ngrams": np.ascontiguousarray(counts.ngrams.T), "counts": _narrowed(counts.counts)})

    def save_words(self, counts: WordCounts) -> None:
        self._save("words", _words_to_arrays(counts))

    @property
    def _sentences_file(self) -> Path:
        return self.directory / SENTENCES_FOLDER / f"{self.source}-{self.lang}.jsonl"

    def _counts_file(self, kind: str) -> Path:
        return self.directory / COUNTS_FOLDER / f"{self.source}-{self.lang}-{kind}.npz"

    def _to_count(self, kind: str) -> Iterable[Sentence]:
        if not self._sentences_file.exists():
            raise ThaiLaoError(f"{self._counts_file(kind)} is missing or damaged: copy or export the model again.")
        return self

    def _load(self, kind: str, build: Callable[[StoredArrays], Any]) -> Any:
        """None if the file is missing, damaged or another text's."""
        try:
            with self._counts_file(kind).open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                return build(arrays) if str(arrays["digest"]) == self.digest else None
        except (OSError, ValueError, LookupError, EOFError, TypeError, BadZipFile, ZlibError):
            return None

    def _save(self, kind: str, arrays: dict[str, Any]) -> None:
        with atomic_write(self._counts_file(kind), overwrite=True) as temporary:
            np.savez_compressed(temporary, digest=self.digest, **arrays)

    def _keep(self, save: Callable[[Any], None], counts: NgramCounts | WordCounts) -> None:
        try:
            save(counts)
        except (ThaiLaoError, OSError):
            note(f"{self.directory} cannot be written, so its language model will be counted again next time.")


def ngrams_of(texts: Sequence[Iterable[Sentence]], lang: Language, order: int) -> NgramCounts:
    """The counts of several texts together. Those of a stored text are loaded."""
    parts = [text.ngrams(order) for text in texts if isinstance(text, StoredText)]
    if (unsaved := _unsaved_sentences(texts)) or not parts:
        parts.append(_count_ngrams(unsaved, lang, order))
    return NgramCounts.sum(parts)


def words_of(texts: Sequence[Iterable[Sentence]], lang: Language, lexicon: Mapping[str, str] | None) -> WordCounts:
    parts = [text.words(lexicon) for text in texts if isinstance(text, StoredText)]
    parts.append(_count_words(_unsaved_sentences(texts), lang, lexicon))
    parts.sort(key=lambda part: len(part.words))
    total = parts.pop()
    for part in parts:
        total.add(part)
    return total


def _unsaved_sentences(texts: Sequence[Iterable[Sentence]]) -> list[Sentence]:
    return [sentence for text in texts if not isinstance(text, StoredText) for sentence in text]


def _count_ngrams(sentences: Iterable[Sentence], lang: Language, order: int) -> NgramCounts:
    readings = (romanized for _, romanized in progress(sentences, "counting syllables"))
    return NgramCounts.of_readings(readings, lang, order)


def _count_words(sentences: Iterable[Sentence], lang: Language, lexicon: Mapping[str, str] | None) -> WordCounts:
    reader = Reader(lang=lang, lexicon=lexicon or None, unreadable="ignore", latin="keep")
    known: dict[str, list[SpelledWord]] = defaultdict(list)  # by reading

    def runs() -> Iterator[list[SpelledWord]]:
        for text, romanized in progress(sentences, "counting words"):
            if matched := _match_known_words(text, romanized, known):
                yield matched
                continue
            for run in runs_of([reader.words(text)], lang):
                for word in run:
                    if word not in known[word[1]]:
                        known[word[1]].append(word)
                yield run

    return WordCounts.of(runs())


def _match_known_words(text: str, romanized: str, known: Mapping[str, list[SpelledWord]]) -> list[SpelledWord] | None:
    """The words of a sentence whose readings, spelled as before, make up its text. Far quicker than reading it."""
    letters = repair(text).replace(" ", "").rstrip(".?!")
    words = []
    position = 0
    for reading in romanized.split():
        for word in known.get(reading, ()):
            if letters.startswith(word[0], position):
                break
        else:
            return None
        words.append(word)
        position += len(word[0])
    return words if position == len(letters) else None


def _ngrams_from(arrays: StoredArrays) -> NgramCounts:
    ngrams = arrays["ngrams"].astype(np.uint16, casting="safe").T
    counts = arrays["counts"].astype(np.int64)
    if ngrams.ndim != 2 or counts.shape != (len(ngrams),):
        raise ValueError("The arrays do not fit each other.")
    return NgramCounts(ngrams, counts)


def _words_to_arrays(counts: WordCounts) -> dict[str, np.ndarray]:
    """Everything is sorted: in the order in which they were met, the words would spell out the first sentences."""
    words = sorted(counts.words)
    spellings = sorted({*counts.followers, *(spelling for spelling, _ in words)})
    index_of = {spelling: index for index, spelling in enumerate(spellings)}
    followers: list[int] = []
    pair_counts: list[int] = []
    follower_totals: list[int] = []
    for spelling in spellings:
        after = sorted(counts.followers.get(spelling, {}).items())
        followers += [index_of[follower] for follower, _ in after]
        pair_counts += [count for _, count in after]
        follower_totals.append(len(after))
    return {
        "names": np.frombuffer(json.dumps([spellings, words], ensure_ascii=False).encode(), np.uint8),
        "word_counts": _narrowed([counts.words[word] for word in words]),
        "follower_totals": _narrowed(follower_totals),
        "followers": _narrowed(followers),
        "pair_counts": _narrowed(pair_counts),
    }


def _words_from(arrays: StoredArrays) -> WordCounts:
    spellings, words = json.loads(arrays["names"].tobytes())
    counts = WordCounts(dict(zip(map(tuple, words), arrays["word_counts"].tolist(), strict=True)), {})
    followers = np.array(spellings, object)[arrays["followers"]].tolist()
    pair_counts = arrays["pair_counts"].tolist()
    start = 0
    for spelling, total in zip(spellings, arrays["follower_totals"].tolist(), strict=True):
        end = start + total
        if total:
            counts.followers[spelling] = dict(zip(followers[start:end], pair_counts[start:end], strict=True))
        start = end
    return counts


def _narrowed(numbers: Sequence[int] | np.ndarray) -> np.ndarray:
    wide = np.asarray(numbers, np.int64)
    return wide.astype(np.min_scalar_type(wide.max(initial=0)))
