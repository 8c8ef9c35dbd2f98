"""What an outside recognizer or a listener wrote down, read as syllables of the language that was spoken."""

from collections.abc import Sequence
from typing import NamedTuple

from thailao.reader import Reader
from thailao.scheme import Syllable
from thailao.scheme.inventory import CODAS_OF, ONSETS_OF, Language
from thailao.scheme.tones import NEAREST_LAO_TONE, NO_TONE, TONE_BOX, Cell
from thailao.word import Word
from thailao_recipes.asr.data.letters import native_letters, quiet_reader
from thailao_recipes.asr.evaluation.hypotheses import Hypothesis

# For sounds that one language lacks. A cluster that Lao lacks keeps its first consonant.
_NEAREST_ONSET = {"ch": "s", "r": "l", "nj": "j"}
_NEAREST_CODA = {"f": "p", "s": "t"}
_NEAREST_TONE = {"lo": NEAREST_LAO_TONE, "th": {lao: thai for thai, lao in NEAREST_LAO_TONE.items()}}


class _Unread(Syllable):
    """Stands where a stretch has no reading. It equals no real syllable, so that junk costs even beside right words."""

    def __post_init__(self) -> None:
        pass

    def __str__(self) -> str:
        return "?"


_UNREAD = _Unread("?", "?", "?", NO_TONE, None)


class WrittenAnswer(NamedTuple):
    text: str
    hypothesis: Hypothesis
    unread: list[str]  # stretches with no reading; each is one wrong syllable
    other_script: int  # syllables that were written in the other language's letters
    latin: int  # syllables that were guessed from Latin letters


def read_written(text: str, lang: Language, reader: Reader | None = None) -> WrittenAnswer:
    """Whisper writes Lao speech in Thai letters, and Thai's tone digits are not Lao's.

    Such a syllable is therefore scored as a Lao would read it aloud: with the Lao tone of its cell in the tone box, and
    the nearest Lao sounds. `letters` stays as it was written, so character errors still count the wrong script.
    `reader` has the user's lexicon, where the references were read with one.
    """
    syllables: list[Syllable] = []
    unread = []
    other_script = 0
    words = (reader or quiet_reader(lang)).words(text)
    for word in words:
        if word.source == "unread":
            unread.append(word.text)
            syllables.append(_UNREAD)
        elif word.language in (lang, None):
            syllables += word.syllables
        else:
            syllables += _read_aloud(word, lang)
            other_script += len(word.syllables) * (not _is_latin(word))
    latin = sum(len(word.syllables) for word in words if _is_latin(word))
    return WrittenAnswer(text, Hypothesis(syllables, native_letters(text, lang)), unread, other_script, latin)


def describe_reading(answers: Sequence[WrittenAnswer]) -> list[str]:
    """A sentence for each way in which the scores are not of the text as it stands."""
    sentences = []
    total = sum(len(answer.hypothesis.syllables or ()) for answer in answers)
    if other_script := sum(answer.other_script for answer in answers):
        sentences.append(
            f"Syllables in the other language's script, which are read by their cell in the tone box: "
            f"{other_script} of {total}."
        )
    if latin := sum(answer.latin for answer in answers):
        sentences.append(f"Syllables in Latin letters, which are read as English loanwords: {latin} of {total}.")
    if unread := [stretch for answer in answers for stretch in answer.unread]:
        examples = ", ".join(repr(stretch[:20]) for stretch in list(dict.fromkeys(unread))[:3])
        sentences.append(
            f"Stretches with no reading, each scored as a wrong syllable: {len(unread)}, such as {examples}."
        )
    return sentences


def _is_latin(word: Word) -> bool:
    return word.source != "romanized" and word.text.isascii() and word.text[:1].isalpha()


def _read_aloud(word: Word, lang: Language) -> list[Syllable]:
    cells: list[Cell | None] = [spelled.cell for spelled in word.spelling] or [None] * len(word.syllables)
    syllables = []
    for syllable, cell in zip(word.syllables, cells, strict=True):
        onset = syllable.onset
        if onset not in ONSETS_OF[lang]:
            onset = _NEAREST_ONSET.get(onset, onset[:-1])
        coda = syllable.coda if syllable.coda in CODAS_OF[lang] else _NEAREST_CODA[syllable.coda]
        tone = TONE_BOX[lang][cell] if cell else _NEAREST_TONE[lang][syllable.tone]
        syllables.append(Syllable(onset, syllable.vowel, coda, tone, lang))
    return syllables
