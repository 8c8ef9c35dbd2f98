"""Saving a figure as a picture file."""

from pathlib import Path
from typing import TYPE_CHECKING

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = (".png", ".svg", ".pdf")


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise ThaiLaoError(f"{path} must end in {', '.join(_FORMATS[:-1])} or {_FORMATS[-1]}.")


def save_figure(figure: "Figure", path: Path, overwrite: bool) -> None:
    check_picture_name(path)
    with atomic_write(path, overwrite=overwrite) as temporary:
        figure.savefig(temporary, dpi=110)
