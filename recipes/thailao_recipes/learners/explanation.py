"""A word taken apart, syllable by syllable, as plain text."""

from collections.abc import Iterator

from thailao.lao.spelling import SONORANTS as LAO_SONORANTS
from thailao.notations.ipa import transcribe
from thailao.notations.notation import pairs
from thailao.scheme.inventory import CODAS, GLOTTAL, LANGUAGE_NAMES, ONSETS, SHORT_OF, VOWELS
from thailao.scheme.syllable import Spelled, Syllable
from thailao.scheme.tones import TONES
from thailao.thai.letters import SONORANTS as THAI_SONORANTS
from thailao.word import Word

# Only the likenesses that Zhang and Lee's paper states. "~" marks a sound that it calls near but not the same.
_STOPS = "b=b p=p d=d t=t g=g k=k"
_NEAREST = {
    "Pinyin": {"onset": pairs(f"{_STOPS} z=~z ch=~ch"), "vowel": pairs("e=e"), "coda": pairs("n=n ng=ng i=i u=u")},
    "Jyutping": {
        "onset": pairs(f"{_STOPS} j=j z=~z gw=gw kw=kw"),
        "vowel": pairs("o=o ea=~e ae=~e"),
        "coda": pairs("p=p t=t k=k m=m n=n ng=ng i=i u=u"),
    },
}
_ROWS = {
    1: "high-class consonant",
    2: "mid-class consonant",
    3: "mid-class glottal consonant",
    4: "low-class consonant",
}
_LOW_SONORANTS = THAI_SONORANTS | frozenset(LAO_SONORANTS)  # These take their class from a consonant before them.
_COLUMNS = {
    "A": "live syllable, no tone mark",
    "B": "first tone mark",
    "C": "second tone mark",
    "DS": "dead syllable, short vowel",
    "DL": "dead syllable, long vowel",
}
_SOURCES = {
    "user": "your lexicon",
    "lexicon": "the lexicon",
    "rule": "the spelling rules",
    "english": "a guess at English",
    "romanized": "your romanization",
    "repeat": "the repeat mark",
}
_SKETCH_WIDTH = 9


def explanation(word: Word) -> Iterator[str]:
    """Lines that describe a word, whose language must be known."""
    language = LANGUAGE_NAMES[word.language] if word.language else "Thai or Lao"
    said = "" if word.spoken == word.text else f", said {word.spoken}"
    source = _SOURCES.get(word.source, f"the rules for {word.source}s")
    yield f"{word.text}{said}: {word.romanized} ({language}, from {source}, confidence {word.confidence:.2f})"
    spelling = word.spelling or [Spelled(syllable, "", "", None) for syllable in word.syllables]
    for previous, spelled in zip([None, *spelling], spelling, strict=False):
        yield ""
        yield f"  {spelled.letters}  {spelled.syllable}" if spelled.letters else f"  {spelled.syllable}"
        yield from (f"    {label:<9} {text}".rstrip() for label, text in _facts(spelled, previous))


def sketch(value: str) -> list[str]:
    """A tone's pitch from start to end, on Chao's five levels."""
    start = int(value[0])
    end = int(value[-1])
    levels = [round(start + (end - start) * step / (_SKETCH_WIDTH - 1) + 1e-9) for step in range(_SKETCH_WIDTH)]
    return [f"{level} " + "".join("●" if other == level else "·" for other in levels) for level in range(5, 0, -1)]


def _facts(spelled: Spelled, previous: Spelled | None) -> Iterator[tuple[str, str]]:
    syllable = spelled.syllable
    yield "IPA", transcribe(syllable)
    yield (
        "onset",
        f"{syllable.onset or f'none, or {GLOTTAL}'} /{ONSETS[syllable.onset]}/{_nearest('onset', syllable.onset)}",
    )
    length = "long" if syllable.vowel in SHORT_OF else "short"
    quality = SHORT_OF.get(syllable.vowel, syllable.vowel)
    yield "vowel", f"{syllable.vowel} /{VOWELS[syllable.vowel]}/, {length}{_nearest('vowel', quality)}"
    if syllable.coda:
        yield "coda", f"{syllable.coda} /{CODAS[syllable.coda]}/{_nearest('coda', syllable.coda)}"
    yield from _tone_facts(syllable)
    yield "tone box", _cell_fact(spelled, previous)


def _tone_facts(syllable: Syllable) -> Iterator[tuple[str, str]]:
    tone = TONES[syllable.language or "th"][syllable.tone]  # `transcribe` has refused an unknown language
    yield "tone", f"{tone.name}: compact {syllable.tone}, value {tone.value}, category {tone.category}"
    yield from (("", line) for line in sketch(tone.value))


def _cell_fact(spelled: Spelled, previous: Spelled | None) -> str:
    if cell := spelled.cell:
        row = _ROWS[cell.row]
        if previous and spelled.initial in _LOW_SONORANTS and cell.row != 4:
            row = f"led by the {row} {previous.initial}"
        return f"{cell.column}{cell.row} ({cell.category}): {row}; {_COLUMNS[cell.column]}"
    if spelled.letters:
        return "none: the tone comes from the third or fourth tone mark, or is irregular"
    return "none: the spelling rules do not give this reading"


def _nearest(role: str, symbol: str) -> str:
    likenesses = [
        f"{'near' if known[0] == '~' else 'as'} {system} {known.lstrip('~')}"
        for system, roles in _NEAREST.items()
        if (known := roles[role].get(symbol))
    ]
    return f"; {', '.join(likenesses)}" if likenesses else ""
