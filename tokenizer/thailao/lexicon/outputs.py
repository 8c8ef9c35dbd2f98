"""What the fast path joins: each piece of a table, ready written as romanization or as anything else."""

from collections.abc import Callable

from thailao.lexicon.table import PLACEHOLDER, UNSETTLED, Table

# From a word's compact reading to ASCII text, whose last character separates it from the next word.
WordWriter = Callable[[str], str]

# Outside ASCII, so that no writer can give them.
DOUBT = "\x80"  # follows a piece that a look-up cannot settle, so that one search finds any
SLOT = "\x81"  # stands for a word that is read elsewhere


def spaced(reading: str) -> str:
    return f"{reading} "


class Outputs(dict[int, str]):
    """By piece. It holds only the pieces met so far, which keeps it quick to start and small enough to stay cached."""

    def __init__(self, table: Table, write: WordWriter) -> None:
        self._table = table
        self._write = write
        self[table.piece_of(PLACEHOLDER)] = SLOT

    def __missing__(self, piece: int) -> str:
        stored = self._table.outputs[piece]
        reading = stored[:-1]
        output = self._write(reading) if reading else ""
        if stored[-1:] == UNSETTLED:
            output += DOUBT
        self[piece] = output
        return output
