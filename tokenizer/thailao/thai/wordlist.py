"""The Thai word lists, with their frequencies. Used to build the wheel and to fit the ranker."""

import re
from collections import Counter
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

from thailao.text.repair import repair

# A word that a dictionary lists but no corpus has counts as this many occurrences.
_LISTED = {"words_th.txt": 2.0, "countries_th.txt": 20.0, "syllables_th.txt": 0.2}
_NAMES = {"person_names_female_th.txt": 1.0, "person_names_male_th.txt": 1.0, "family_names_th.txt": 0.5}
# The corpora's rarest entries are mostly typing and segmentation mistakes.
_FEWEST_OCCURRENCES = 3


def word_frequencies(dictionary: set[str]) -> dict[str, float]:
    """Counts from PyThaiNLP's corpora and lists. `dictionary` holds further words that are known to be real."""
    counts: Counter[str] = Counter()
    for name in ("tnc_freq.txt", "ttc_freq.txt"):
        for line in _lines(name):
            word, _, count = line.rpartition("\t")
            counts[repair(word)] += int(count)
    floors = dict.fromkeys(dictionary, 1.0)
    for name, floor in (_LISTED | _NAMES).items():
        for word in map(repair, _lines(name)):
            floors[word] = max(floor, floors.get(word, 0.0))
    for line in _lines("thailand_provinces_th.csv"):
        floors[line.split(",")[0]] = 50.0
    # The remains of abbreviations and stretched words would cut real words apart.
    frequent = {
        word: float(count)
        for word, count in counts.items()
        if count >= _FEWEST_OCCURRENCES and not re.search(r"^[ก-ฮ]{1,3}$|(.)\1\1", word)
    }
    return frequent | {word: floor + counts[word] for word, floor in floors.items()}


def own_readings() -> Iterator[tuple[str, str, float, float]]:
    """Our own table: word, reading, occurrences to add, and confidence."""
    for line in Path(__file__).with_name("words.tsv").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            word, reading, occurrences, confidence = [*line.split("\t"), "", "", ""][:4]
            yield word, reading, float(occurrences or 0), float(confidence or 0.99)


def dictionary_words() -> set[str]:
    return set(map(repair, _lines("words_th.txt")))


def english_loans() -> set[str]:
    return {repair(line.partition("\t")[0]) for line in _lines("th_en_transliteration_v1.4.tsv")[1:]}


def countries() -> set[str]:
    return set(map(repair, _lines("countries_th.txt")))


def names_of_people() -> set[str]:
    return {repair(line) for name in _NAMES for line in _lines(name)}


def wikipedia_titles() -> list[str]:
    return _lines("wikipedia_titles_th.txt")


def _lines(name: str) -> list[str]:
    path = Path(str(distribution("pythainlp").locate_file(f"pythainlp/corpus/{name}")))
    return [line.strip() for line in path.read_text(encoding="utf-8-sig").splitlines() if line.strip()]
