"""Each syllable's cell of the tone box. Its sounds and its digit mostly tell, and its spelling settles the rest."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache

from thailao.scheme.inventory import CLUSTERS, SHORT_OF
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import TONE_BOX, Cell, is_dead
from thailao.word import Word
from thailao_recipes.alignment.phrase import Phrase
from thailao_recipes.tones.cells import SpokenClip, cells_of

_ROWS_OF_ONSET = {"b": (2,), "d": (2,), "g": (2,), "z": (2,), "bb": (3,), "dd": (3,), "": (3,)}
_ROWS_OF_J = {"th": (1, 3, 4), "lo": (3,)}  # หย, อย and ย; but only ຢ, since ຍ is `nj`
_HIGH_OR_LOW = (1, 4)


@cache
def possible_cells(syllable: Syllable) -> tuple[Cell, ...]:
    """The cells where a regular spelling gives this syllable. A loan with an unusual tone has none."""
    if syllable.language is None:
        return ()
    initial = syllable.onset[:-1] if syllable.onset in CLUSTERS else syllable.onset
    rows = _ROWS_OF_J[syllable.language] if initial == "j" else _ROWS_OF_ONSET.get(initial, _HIGH_OR_LOW)
    columns = ["A", "B", "C"]
    if is_dead(syllable.vowel, syllable.coda):
        columns = ["DL" if syllable.vowel in SHORT_OF else "DS"]
    box = TONE_BOX[syllable.language]
    return tuple(cell for cell in box if box[cell] == syllable.tone and cell.column in columns and cell.row in rows)


def known_cells(phrase: Phrase) -> list[Cell | None]:
    """None where no cell fits, or where several do and there is no spelling to choose by."""
    cells: list[Cell | None] = []
    for syllable, spelled in zip(phrase.syllables, phrase.cells or [None] * len(phrase.syllables), strict=True):
        possible = possible_cells(syllable)
        if len(possible) == 1:
            cells.append(possible[0])
        else:
            cells.append(spelled if spelled in possible else None)
    return cells


def phrase_of_clip(clip: SpokenClip) -> Phrase:
    phrase = Phrase.of(clip.syllables)
    return replace(phrase, cells=tuple(cells_of(clip))) if _needs_spelling(phrase.syllables) else phrase


def phrase_of_words(words: Sequence[Word], is_last: bool) -> Phrase:
    cells: list[Cell | None] = []
    for word in words:
        spelling = word.spelling if _needs_spelling(word.syllables) else ()
        cells += [spelled.cell for spelled in spelling] or [None] * len(word.syllables)
    return replace(Phrase.of([word.syllables for word in words], is_last), cells=tuple(cells))


def _needs_spelling(syllables: Iterable[Syllable]) -> bool:
    """Finding the letters behind a Thai syllable is slow, so it is done only where it decides something."""
    return any(len(possible_cells(syllable)) > 1 for syllable in syllables)
