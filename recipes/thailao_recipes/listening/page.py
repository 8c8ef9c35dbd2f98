"""The page that listeners get. It holds no sentence's text and no system's name."""

from collections.abc import Mapping
from pathlib import Path

from markupsafe import Markup

from thailao.text.files import read_lines
from thailao_recipes.listening.key import FORMAT_VERSION, ListeningKey
from thailao_recipes.report import Page
from thailao_recipes.report.blocks import data_address
from thailao_recipes.report.templating import render

MAX_TYPED = 500  # characters in one answer
MAX_NAME = 60
_PLAYS = 2  # of a sentence to write down


def listening_page(key: ListeningKey, audio: Mapping[str, bytes]) -> Page:
    header, *rows = (line.split("\t") for line in read_lines(Path(__file__).with_name("instructions.tsv")))
    phrases = {row[0]: (row[header.index(key.lang)], row[header.index("en")]) for row in rows}

    def say(name: str) -> Markup:
        return Markup('<span lang="{}">{}</span> <span class="english">{}</span>').format(key.lang, *phrases[name])

    content = {
        "formatVersion": FORMAT_VERSION,
        "test": key.test,
        "questions": key.questions,
        "maxPlays": _PLAYS,
        "confirmation": "\n".join(phrases["confirm"]),
        "audio": {clip: data_address("audio/flac", file) for clip, file in audio.items()},
    }
    page = Page(" · ".join(phrases["title"]))
    page.add(render("listening.html", say=say, lang=key.lang, content=content, max_typed=MAX_TYPED, max_name=MAX_NAME))
    page.script(render("listening.js"))
    return page
