"""What the Thai ranker learns from."""

import random
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from scripts.pronunciation_sets import Item
from scripts.thai_fitting.lattices import Example
from thailao.thai import links, origin, wordlist
from thailao.thai.ranker import syllable_count

is_short_word = re.compile("[ก-ฮะ-ูเ-ๅ็-์]{2,16}").fullmatch
_MOST_COMPOUNDS_OF_HEAD = 40
_ENDINGS_OF_HEAD = 6
_NEVER_LINKING = ("พร", "มล", "คล", "ชัย", "า", "ี", "์")
_LONGEST_NAME = 9


def wiktionary_examples(items: Iterable[Item], hints: Mapping[str, str]) -> Iterator[Example]:
    for item in items:
        readings = ["".join(syllables) for syllables in item.readings]
        # Where a loan has readings with and without its final f or s, careful speech keeps the final.
        careful = [reading for reading in readings if re.search(r"[fs]\d", reading)]
        yield Example(item.text, careful or readings, hints.get(item.text, ""), "wiktionary")


def own_examples(hints: Mapping[str, str]) -> Iterator[Example]:
    """Our table of words, and a few names and terms for each head, linking or not."""
    for word, reading, _, _ in wordlist.own_readings():
        yield Example(word, [reading], "", "own")
    chooser = random.Random(0)
    listed = {letters: ending.reading for letters, ending in links.ENDINGS.items()}
    heads = {ending: reading for ending, reading in listed.items() if ending.endswith(_NEVER_LINKING)}
    heads |= {stem: reading for stem, (reading, _) in links.STEMS.items()}
    for head, reading in heads.items():
        endings = [ending for ending in listed if head not in links.STEMS or ending in links.endings_of(head)]
        for ending in chooser.sample(endings, _ENDINGS_OF_HEAD):
            if head + ending not in hints:
                yield Example(head + ending, [reading + listed[ending]], "", "own compound")


def volubilis_examples(hints: Mapping[str, str], origins: Mapping[str, float]) -> Iterator[Example]:
    """Its loans are left out: it gives most of them the mid tone, which speakers do not."""
    for word in [*simple_words(hints), *_compounds_that_may_link(hints)]:
        if hints[word] and origin.running_scores(word, origins)[-1] < 0:
            yield Example(word, [hints[word]], "", "volubilis")


def simple_words(words: Mapping[str, str]) -> list[str]:
    """Words that are not two listed words joined: most compounds would only repeat their parts."""
    return sorted(word for word in words if is_short_word(word) and not _cuts(word, words))


def _compounds_that_may_link(hints: Mapping[str, str]) -> list[str]:
    """Those whose head gains a syllable in any compound, so that the ranker also sees where it does not."""
    by_head = defaultdict(list)
    linking = set()
    for word in sorted(hints):
        cuts = _cuts(word, hints) if is_short_word(word) and not re.search("[่้]", word) else []
        if cuts:
            by_head[word[: cuts[0]]].append(word)
            if all(syllable_count(hints[word]) > syllable_count(hints[word[:cut]] + hints[word[cut:]]) for cut in cuts):
                linking.add(word[: cuts[0]])
    return [word for head in sorted(linking) for word in by_head[head][:_MOST_COMPOUNDS_OF_HEAD]]


def _cuts(word: str, words: Container[str]) -> list[int]:
    return [cut for cut in range(3, len(word) - 2) if word[:cut] in words and word[cut:] in words]


def phrase_examples(words: Sequence[Example], origins: Mapping[str, float]) -> Iterator[Example]:
    """Pairs of these words. In running text, an unknown name reaches the ranker with its short neighbours."""
    chooser = random.Random(0)
    short = [example for example in words if syllable_count(example.readings[0]) == 1]
    foreign = [
        example
        for example in words
        if len(example.word) <= _LONGEST_NAME and origin.running_scores(example.word, origins)[-1] > 0
    ]
    for groups in [(foreign, short), (short, foreign), (foreign, foreign), (short, short)] * len(foreign):
        first, second = map(chooser.choice, groups)
        yield Example(first.word + second.word, [first.readings[0] + second.readings[0]], "", "phrase")
