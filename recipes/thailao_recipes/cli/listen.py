"""`thailao listen`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from thailao.errors import ThaiLaoError
from thailao_recipes.cli import options


def listen(
    voices: Annotated[
        list[str], typer.Argument(metavar="VOICE...", help="A voice as MODEL or NAME=MODEL, or a study's folder.")
    ],
    dataset: Annotated[
        Path, typer.Option("--dataset", metavar="DIR", help="A prepared dataset, for sentences and real recordings.")
    ],
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Where the page and its key go.")],
    split: Annotated[str, typer.Option("--split", help="The clips to choose from.")] = "test",
    lang: Annotated[Literal["th", "lo"] | None, typer.Option("--lang", help="Use this language's clips.")] = None,
    questions: Annotated[
        int, typer.Option("--questions", min=2, max=200, metavar="N", help="Questions in each of the three parts.")
    ] = 12,
    arms: Annotated[
        list[str] | None, typer.Option("--arm", metavar="ARM", help="Of a study, take this arm; may be repeated.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME.KEY=VALUE", help="One voice's speaker, or one of its decoding settings."),
    ] = None,
    seed: Annotated[int, typer.Option("--seed", min=0, help="Chooses the sentences.")] = 0,
    overwrite: options.Overwrite = False,
) -> None:
    """Make a blind listening test of voices, as one page.

    Listeners write down what they hear, rate naturalness, and choose between pairs. Real recordings are
    hidden among the voices. Send them the page and keep the key; `thailao evaluate` reads the files
    that they send back.

    Examples:
      thailao listen old=voices/lao new=voices/mine --dataset data/lao --out listening
      thailao listen study --arm lao-only --arm thai-then-lao --dataset data/lao --out listening
      thailao evaluate listening answers/
    """
    from thailao_recipes.listening.build import ListeningPlan, build_test
    from thailao_recipes.listening.key import KEY, PAGE
    from thailao_recipes.listening.systems import find_systems

    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        # Answers may have been put beside the key, and nobody can make those again.
        if not out.is_dir() or {path.name for path in out.iterdir()} - {KEY, PAGE}:
            raise ThaiLaoError(f"{out} holds other files: choose a new or empty folder for --out.")
        if not overwrite:
            raise ThaiLaoError(f"{out} holds a test whose answers need its key: choose another --out, or --overwrite.")
    systems = find_systems(voices, arms or (), settings or ())
    key = build_test(systems, ListeningPlan(dataset, split, lang, questions, seed), out, overwrite)
    megabytes = (out / PAGE).stat().st_size / 1e6
    print(f"Send listeners {out / PAGE} ({megabytes:.1f} MB, {key.question_count} questions), and not its key.")
    print(f"Then give their files to: thailao evaluate {out} ANSWERS...")
