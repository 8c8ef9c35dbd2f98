"""Character errors of `thailao spell`, on text that it did not learn from.

    python -m scripts.benchmarks.spell DATA/lao_news.txt --lang lo

The file's first half is the context text, its third quarter is for choosing settings (--validation), and its last
quarter is the test. A line counts if it has no digits and no Latin letters, since their spelling cannot come back.
The reference is the line's repaired letters, without spaces or punctuation.
"""

import argparse
import random
import re
import time
from collections.abc import Callable
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from thailao.languages import LETTERS
from thailao.reader import Reader
from thailao.scheme.inventory import CODAS_OF, LONG_OF, ONSETS_OF, SHORT_OF, Language
from thailao.text.files import read_lines
from thailao.text.repair import repair
from thailao_recipes.spell import Speller
from thailao_recipes.spell.sounds import sound_of, split_reading


def mishear(romanized: str, language: Language, tones: float, segments: float) -> str:
    """Simulated mistakes, without spaces. A wrong onset or coda is any other, not just one that `spell` expects."""
    chance = random.Random(romanized)
    heard = []
    for onset, vowel, coda, tone in map(sound_of, split_reading(romanized)):
        if chance.random() < tones:
            tone = chance.choice([other for other in range(1, 6) if other != tone])
        if chance.random() < segments:
            onset = chance.choice(sorted(ONSETS_OF[language] - {onset}))
        if chance.random() < segments:
            vowel = (LONG_OF | SHORT_OF)[vowel]
        if chance.random() < segments:
            coda = chance.choice(sorted(CODAS_OF[language] - {coda, vowel}))
        heard.append(f"{onset}{vowel}{coda}{tone}")
    return "".join(heard)


def error_rate(speller: Speller, pairs: list[tuple[str, str]], change: Callable[[str], str]) -> float:
    errors = sum(Levenshtein.distance(speller.spell(change(romanized)), letters) for romanized, letters in pairs)
    return errors / sum(len(letters) for _, letters in pairs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("text", type=Path)
    parser.add_argument("--lang", choices=["th", "lo"], required=True)
    parser.add_argument("--validation", action="store_true")
    arguments = parser.parse_args()
    language = arguments.lang
    lines = [repair(line) for line in read_lines(arguments.text)]
    half = len(lines) // 2
    three_quarters = len(lines) * 3 // 4
    context = set(lines[:half])
    reader = Reader(lang=language, unreadable="ignore")
    pairs = [
        (reader.romanize(line), re.sub(f"[^{LETTERS[language]}]", "", line))
        for line in (lines[half:three_quarters] if arguments.validation else lines[three_quarters:])
        if line not in context and not re.search(r"[A-Za-z\d]", line)
    ]
    print(f"{len(pairs)} lines, {sum(len(letters) for _, letters in pairs)} characters")
    spellers = {
        "--exact": Speller(language, exact=True),
        "default": Speller(language),
        "--context": Speller(language, texts=lines[:half]),
    }
    inputs: dict[str, Callable[[str], str]] = {
        "clean": str,
        "no spaces": lambda romanized: romanized.replace(" ", ""),
        "no tones": lambda romanized: " ".join(syllable[:-1] for syllable in split_reading(romanized)),
        "10% tones, 2% segments wrong": lambda romanized: mishear(romanized, language, 0.1, 0.02),
        "35% tones, 10% segments wrong": lambda romanized: mishear(romanized, language, 0.35, 0.1),
    }
    print(f"| input | {' | '.join(spellers)} |\n|---|---|---|---|")
    started = time.process_time()
    for name, change in inputs.items():
        print(
            f"| {name} | {' | '.join(f'{error_rate(speller, pairs, change):.1%}' for speller in spellers.values())} |"
        )
    syllables = sum(len(split_reading(romanized)) for romanized, _ in pairs) * len(inputs) * len(spellers)
    print(f"{syllables / (time.process_time() - started):,.0f} syllables/s of CPU time")


if __name__ == "__main__":
    main()
