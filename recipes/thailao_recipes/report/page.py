"""A page, built from the top down."""

from base64 import b64encode
from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path

from markupsafe import Markup, escape

from thailao.files import atomic_write
from thailao_recipes.report.templating import render


class Page:
    """Every string given to a page is escaped. Only Markup, as the blocks return, goes in as HTML."""

    def __init__(self, title: str, summary: str = "") -> None:
        self._title = title
        self._summary = summary
        self._sections: list[str] = []
        self._blocks: list[Markup] = []
        self._scripts: list[Markup] = []

    def section(self, title: str, text: str = "") -> None:
        """A heading, listed at the top of the page, and its opening paragraph."""
        self._sections.append(title)
        self.add(Markup('<h2 id="section-{}">{}</h2>').format(len(self._sections), title))
        if text:
            self.paragraph(text)

    def subsection(self, title: str) -> None:
        self.add(Markup("<h3>{}</h3>").format(title))

    def paragraph(self, text: str) -> None:
        self.add(Markup("<p>{}</p>").format(text))

    def warning(self, text: str) -> None:
        self.add(Markup('<p class="warning">{}</p>').format(text))

    def tiles(self, values: Mapping[str, object]) -> None:
        """Headline figures, each over its label."""
        tiles = (Markup("<div><b>{}</b>{}</div>").format(value, label) for label, value in values.items())
        self.add(Markup('<div class="tiles">{}</div>').format(Markup().join(tiles)))

    def add(self, *blocks: str) -> None:
        """Tables, figures or players. Several in one call stand side by side where there is room."""
        joined = Markup().join(escape(block) for block in blocks)
        self._blocks.append(Markup('<div class="row">{}</div>').format(joined) if len(blocks) > 1 else joined)

    def script(self, code: Markup) -> None:
        """Our own code, with nothing of a user's in it. The page allows only these scripts to run."""
        self._scripts.append(code)

    def html(self) -> str:
        hashes = [b64encode(sha256(code.encode()).digest()).decode() for code in self._scripts]
        parts = {"sections": self._sections, "blocks": self._blocks, "scripts": self._scripts, "script_hashes": hashes}
        return str(render("page.html", title=self._title, summary=self._summary, **parts))

    def write(self, path: str | Path, *, overwrite: bool = False) -> None:
        with atomic_write(path, overwrite=overwrite) as temporary:
            temporary.write_text(self.html(), encoding="utf-8", errors="replace")
