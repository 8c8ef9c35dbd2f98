"""How long a recognizer's language model takes to count and to load, and what its counts give away.

    python -m scripts.benchmarks.language_model TEXT_FILE... [--lang th] [--characters 50000000]

The large text is generated: runs of the files' words, cut and joined at random, so that most of its n-grams are new.
Times are CPU seconds.
"""

import argparse
import random
import resource
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from thailao.reader import Reader
from thailao.scheme.inventory import Language
from thailao_recipes.asr.decoding.ngram import LanguageModel
from thailao_recipes.asr.decoding.ngram_counts import (
    EDGE_CODE,
    NO_CODE,
    NgramCounts,
    code_range,
    parts_of,
    syllables_in,
)
from thailao_recipes.asr.decoding.stored_text import COUNTS_FOLDER, Sentence, StoredText
from thailao_recipes.spell import Speller

ORDER = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--lang", choices=("th", "lo"), default="th")
    parser.add_argument("--characters", type=int, default=50_000_000)
    arguments = parser.parse_args()
    lang = arguments.lang
    sentences = read_words(arguments.files, lang)
    readings = list(dict.fromkeys(" ".join(romanized for _, romanized in words) for words in sentences))
    counts = NgramCounts.of_readings(readings, lang, ORDER)
    for min_count in (1, 2):
        share = rebuilt_share(counts.without_rare(min_count), readings, lang)
        print(f"--min-count {min_count}: {share:.1%} of {len(readings):,} sentences can be rebuilt")

    timed("the lexicon's part, syllables", lambda: LanguageModel(lang))
    timed("the lexicon's part, words", lambda: Speller(lang))
    with tempfile.TemporaryDirectory() as name:
        generated = generate(sentences, arguments.characters)
        text = timed("generate and store", lambda: StoredText.write(Path(name), "texts", lang, generated))
        ngram_count = timed("count syllables", lambda: len(text.ngrams(ORDER).counts))
        timed("count words", lambda: len(text.words(None).words))
        timed("load syllables", lambda: LanguageModel(lang, texts=text.ngrams(ORDER), order=ORDER))
        timed("load words, with the lexicon's part", lambda: Speller(lang, texts=text.words(None)))
        size = sum(path.stat().st_size for path in Path(name, COUNTS_FOLDER).iterdir())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(f"{ngram_count:,} distinct n-grams, {size / 1e6:.1f} MB of counts, {peak:,.0f} MB of memory at most")


def timed(label: str, work: Callable[[], Any]) -> Any:
    start = time.process_time()
    result = work()
    print(f"{label}: {time.process_time() - start:.1f} s", flush=True)
    return result


def read_words(files: Sequence[Path], lang: Language) -> list[list[Sentence]]:
    reader = Reader(lang, unreadable="ignore", latin="keep")
    sentences = []
    for file in files:
        for line in file.read_text(encoding="utf-8").splitlines():
            words = [word for word in reader.words(line) if word.syllables and word.language == lang]
            if words:
                sentences.append([(word.spoken, word.romanized) for word in words])
    return sentences


def generate(sentences: Sequence[list[Sentence]], characters: int) -> Iterator[Sentence]:
    words = [word for sentence in sentences for word in sentence]
    rng = random.Random(0)
    while characters > 0:
        chosen: list[Sentence] = []
        for _ in range(rng.randint(2, 12)):
            start = rng.randrange(len(words))
            chosen += words[start : start + rng.randint(1, 3)]
        text = "".join(spelling for spelling, _ in chosen)
        characters -= len(text)
        yield text, " ".join(romanized for _, romanized in chosen)


def rebuilt_share(counts: NgramCounts, readings: Sequence[str], lang: Language, guesses: int = 100) -> float:
    """The share of sentences that a random walk along the longest n-grams gives whole in `guesses` tries or fewer."""
    followers: dict[tuple[int, ...], dict[int, int]] = defaultdict(dict)
    for (*history, code), count in zip(counts.ngrams.tolist(), counts.counts.tolist(), strict=True):
        followers[tuple(history)][code] = count
    rebuilt = 0
    for reading in readings:
        syllables = [syllable for word in reading.split() for syllable in syllables_in(word, lang)]
        history = [EDGE_CODE] + [NO_CODE] * (ORDER - 2)
        chance = 1.0
        for place, code in enumerate([*(code_range(parts_of(syllable))[0] for syllable in syllables), EDGE_CODE]):
            after = followers.get(tuple(history), {})
            if code not in after:
                chance = 0.0
                break
            if place >= ORDER - 1:  # Every opening is listed, so only the rest is guessed.
                chance *= after[code] / sum(after.values())
            history = [code, *history[:-1]]
        rebuilt += chance >= 1 / guesses
    return rebuilt / len(readings)


if __name__ == "__main__":
    main()
