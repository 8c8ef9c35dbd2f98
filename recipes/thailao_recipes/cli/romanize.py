"""`thailao romanize`."""

import json
from collections.abc import Callable
from functools import partial
from typing import Annotated, Literal

import typer

from thailao.api import romanizer
from thailao.errors import ThaiLaoError
from thailao.lexicon.user import as_lexicon
from thailao.reader import Reader
from thailao.scheme.inventory import Language
from thailao.scheme.romanization import ToneNotation, write_word
from thailao.word import Word
from thailao_recipes.cli import options
from thailao_recipes.cli.lines import input_lines, map_lines, run_lines


def romanize(
    text: options.Text = None,
    file: options.InputFile = None,
    lang: options.Lang = None,
    tones: Annotated[ToneNotation, typer.Option("--tones", help="How to write tones in the scheme.")] = "compact",
    glottal: Annotated[bool, typer.Option("--glottal", help="Write the empty onset as gh.")] = False,
    notation: Annotated[
        str,
        typer.Option(
            "--notation",
            metavar="NAME",
            help="scheme, ipa, ala-lc, uroman; Thai: rtgs, paiboon, tlc, iso11940; Lao: bgn, moh, laoscript.",
        ),
    ] = "scheme",
    source_notation: Annotated[
        Literal["ipa", "paiboon", "tlc"] | None, typer.Option("--from", help="The input is written in this notation.")
    ] = None,
    as_json: options.Json = False,
    html: Annotated[bool, typer.Option("--html", help="Write a web page with the readings above the words.")] = False,
    lexicon: options.LexiconFile = None,
    unreadable: options.Unreadable = "warn",
    latin: options.Latin = "read",
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
) -> None:
    """Write the pronunciation of Thai or Lao text, line by line.

    Example:
      thailao romanize สวัสดีครับ
      thailao romanize --file lao.txt --notation ipa
      thailao romanize --file story.txt --html > story.html
    """
    if as_json and html:
        raise ThaiLaoError("Choose --json or --html, not both.")
    if source_notation:
        from thailao.notations import NOTATIONS

        lang = NOTATIONS[source_notation].language_for(lang)
    readings = as_lexicon(lexicon)
    convert = romanizer(lang, tones, glottal, notation, readings, unreadable, latin)
    if as_json or html:
        write = partial(_write, tones, glottal, notation)
        convert = partial(_as_json if as_json else _as_html, Reader(lang, readings, unreadable, latin), write)
    if source_notation:
        convert = partial(_after_reading, source_notation, lang, convert)
    if html:
        from thailao_recipes.learners.ruby import page

        for part in page(map_lines(convert, input_lines(text, file, encoding), jobs)):
            print(part)
    else:
        run_lines(convert, text, file, encoding, jobs)


def _write(tones: ToneNotation, glottal: bool, notation: str, word: Word) -> str:
    if notation != "scheme":
        from thailao.notations import write

        return write([word], notation)
    return word.spoken if word.source == "kept" else write_word(word.syllables, tones, glottal)


def _after_reading(notation: str, lang: Language | None, convert: Callable[[str], str], line: str) -> str:
    from thailao.notations import read

    return convert(read(line, notation, lang))


def _as_json(reader: Reader, write: Callable[[Word], str], line: str) -> str:
    words = [
        {
            "text": word.text,
            "start": word.start,
            "end": word.end,
            "spoken": word.spoken,
            "romanized": write(word),
            "language": word.language,
            "source": word.source,
            "confidence": round(word.confidence, 3),
            "syllables": [
                {"onset": syllable.onset, "vowel": syllable.vowel, "coda": syllable.coda, "tone": syllable.tone}
                for syllable in word.syllables
            ],
        }
        for word in reader.words(line)
    ]
    romanized = " ".join(str(word["romanized"]) for word in words if word["romanized"])
    return json.dumps({"text": line, "romanized": romanized, "words": words}, ensure_ascii=False)


def _as_html(reader: Reader, write: Callable[[Word], str], line: str) -> str:
    from thailao_recipes.learners.ruby import paragraph

    return paragraph(line, reader.words(line), write)
