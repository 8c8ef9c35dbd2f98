"""Which cell of the tone box each syllable of a clip is in, and how cells are named."""

from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Protocol

from thailao.languages import speller_of
from thailao.lexicon import Lexicon
from thailao.reader import Reader
from thailao.scheme.inventory import Language
from thailao.scheme.syllable import Syllable
from thailao.scheme.tones import COLUMNS, TONE_BOX, Cell, is_dead
from thailao_recipes.audio.io import Samples

CELLS = tuple(TONE_BOX["lo"])  # in box order: down each column
DEAD_COLUMNS = ("DS", "DL")
_WORDS_REMEMBERED = 50_000


class SpokenClip(Protocol):
    """What measuring needs of a recording. A prepared dataset's `Clip` is one."""

    @property
    def id(self) -> str: ...
    @property
    def text(self) -> str: ...
    @property
    def lang(self) -> Language: ...
    @property
    def speaker(self) -> str: ...
    @property
    def duration(self) -> float: ...
    @property
    def syllables(self) -> list[tuple[Syllable, ...]]: ...

    def audio(self, sampling_rate: int) -> Samples: ...


def cells_of(clip: SpokenClip, lexicon: Lexicon | None = None) -> list[Cell | None]:
    """The cell of each syllable of the clip's label. None where its spelling is irregular, foreign or not given."""
    read: list[Syllable] = []
    read_cells: list[Cell | None] = []
    for word in Reader(clip.lang, lexicon, "ignore", "read").words(clip.text):
        read += word.syllables
        if word.language == clip.lang and word.syllables:
            read_cells += _word_cells(clip.lang, word.spoken, word.syllables)
        else:
            read_cells += [None] * len(word.syllables)

    # The label may leave out an annotation, or come from a release that read a word otherwise.
    labelled = [str(syllable) for word in clip.syllables for syllable in word]
    matcher = SequenceMatcher(None, labelled, list(map(str, read)), autojunk=False)
    cells: list[Cell | None] = [None] * len(labelled)
    for label_start, read_start, size in matcher.get_matching_blocks():
        cells[label_start : label_start + size] = read_cells[read_start : read_start + size]
    return cells


@lru_cache(maxsize=_WORDS_REMEMBERED)
def _word_cells(lang: Language, letters: str, syllables: tuple[Syllable, ...]) -> tuple[Cell | None, ...]:
    """`Word.spelling`'s cells, which are slow to find for Thai."""
    cells: list[Cell | None] = []
    for spelled in speller_of(lang).align(letters, syllables):
        # A tone mark on a dead syllable, as in ค่ะ, is a modern spelling with no place in the box.
        is_dead_syllable = is_dead(spelled.syllable.vowel, spelled.syllable.coda)
        is_regular = spelled.cell is not None and is_dead_syllable == (spelled.cell.column in DEAD_COLUMNS)
        cells.append(spelled.cell if is_regular else None)
    return tuple(cells) or (None,) * len(syllables)


def gedney_name(cells: Iterable[Cell]) -> str:
    """Such as "A4 DS123"."""
    chosen = set(cells)
    names = []
    for column in COLUMNS:
        if rows := sorted(cell.row for cell in chosen if cell.column == column):
            names.append(column + "".join(map(str, rows)))
    return " ".join(names)


def htcn_name(cells: Iterable[Cell]) -> str:
    """Such as "1B4Ca4Aa4Da"."""
    return "".join(cell.category for cell in sorted(cells, key=CELLS.index))
