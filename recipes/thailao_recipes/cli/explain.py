"""`thailao explain`."""

from typing import Annotated

import typer

from thailao.errors import ThaiLaoError
from thailao_recipes.cli import options
from thailao_recipes.cli.lines import input_lines


def explain(
    text: Annotated[list[str], typer.Argument(metavar="WORD", help="Thai, Lao or romanized words.")],
    lang: options.Lang = None,
    lexicon: options.LexiconFile = None,
) -> None:
    """Take a word apart, syllable by syllable.

    It shows the letters, symbols, IPA and tone of each, and why it has that tone.

    Example:
      thailao explain ຂ້ອຍ
    """
    from thailao.reader import Reader
    from thailao_recipes.learners.explanation import explanation

    words = [word for word in Reader(lang, lexicon).words(" ".join(input_lines(text, None, None))) if word.syllables]
    if not words:
        raise ThaiLaoError("There is no Thai, Lao or romanized word here to explain.")
    print("\n\n".join("\n".join(explanation(word)) for word in words))
