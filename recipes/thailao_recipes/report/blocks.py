"""Tables, figures and audio players, with their data inside them."""

import base64
import io
import re
import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from markupsafe import Markup

from thailao_recipes.report.templating import render

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from thailao_recipes.audio.io import Samples

# Okabe and Ito's palette, which stays distinct with colour blindness.
COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")

_FIGURE_STYLE = {
    "axes.prop_cycle": f"cycler(color={list(COLORS)})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "font.size": 9,
    "legend.frameon": False,
    "svg.fonttype": "none",  # The browser draws the text, and it has Thai and Lao fonts.
    "svg.hashsalt": "thailao",
    "text.parse_math": False,
}
_NUMBER = re.compile(r"[-+−]?\d[\d.,]*( ?(%|s|min|h|Hz|×))?( [(±\[].*)?|[-–—]?")


class Series(NamedTuple):
    label: str
    values: Sequence[float]  # evenly spaced
    color: int  # a position in COLORS


class TitledTable(NamedTuple):
    """For both a page and the terminal."""

    title: str
    header: list[str]
    rows: list[list[str]]

    def as_text(self) -> str:
        widths = [max(map(len, column)) for column in zip(self.header, *self.rows, strict=True)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in (self.header, *self.rows))
        return "\n".join([self.title, *lines])


def table(header: Sequence[str], rows: Iterable[Sequence[object]], *, caption: str = "") -> Markup:
    """Columns of numbers are aligned right. A cell may be another block, such as a player."""
    cells = [[_cell(value) for value in row] for row in rows]
    numeric = [all(_NUMBER.fullmatch(row[column]) for row in cells) for column in range(len(header))]
    return render("table.html", header=header, rows=cells, numeric=numeric, caption=caption)


def bar_cell(share: float, label: str) -> Markup:
    """A table cell with a bar behind its label. `share` runs from 0 to 1."""
    return Markup('<span class="bar" style="--share:{:.0%}">{}</span>').format(share, label)


def line_chart(lines: Sequence[Series], caption: str, *, limit: int) -> Markup:
    """A small chart from -limit to limit. It costs a millisecond, where matplotlib takes half a second to start."""
    return render("line_chart.html", lines=lines, caption=caption, limit=limit, colors=COLORS)


def new_figure(width: float = 7.0, height: float = 3.2) -> "Figure":
    """An empty matplotlib figure in the reports' style, sized in inches. It needs no display."""
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update(_FIGURE_STYLE)  # type: ignore[arg-type]
    return Figure(figsize=(width, height), layout="constrained")


def figure(drawing: "Figure", caption: str) -> Markup:
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph|Matplotlib currently does not support")
        drawing.savefig(file, format="svg", metadata={"Date": None})
    template = Markup('<figure><img src="{0}" alt="{1}"><figcaption>{1}</figcaption></figure>')
    return template.format(data_address("image/svg+xml", file.getvalue()), caption)


def audio_player(samples: "Samples", sampling_rate: int) -> Markup:
    from thailao_recipes.audio.io import encode_audio

    address = data_address("audio/flac", encode_audio(samples, sampling_rate))
    return Markup('<audio controls preload="none" src="{}"></audio>').format(address)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return f"{value:,.2f}"
    return "–" if value is None else f"{value:,}" if type(value) is int else str(value)


def data_address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
