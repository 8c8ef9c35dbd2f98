"""`thailao train`."""

from pathlib import Path
from typing import Annotated

import typer

from thailao.errors import ThaiLaoError

Settings = Annotated[list[str] | None, typer.Argument(metavar="KEY=VALUE", help="Settings that override CONFIG's.")]
ThaiData = Annotated[Path | None, typer.Option("--thai", metavar="DIR", help="A prepared dataset with Thai clips.")]
LaoData = Annotated[Path | None, typer.Option("--lao", metavar="DIR", help="A prepared dataset with Lao clips.")]


def train(
    config: Annotated[str, typer.Argument(metavar="CONFIG", help="A YAML file, or a shipped name: asr/thai-to-lao.")],
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Where the model and its logs go.")] = None,
    thai: ThaiData = None,
    lao: LaoData = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the run in --out.")] = False,
    show: Annotated[bool, typer.Option("--show", help="Print every setting and stop.")] = False,
) -> None:
    """Train a recognizer, a voice or a vocoder.

    The same command resumes a run that was stopped, also with another train.batch_seconds. Changing the second
    stage keeps the first. For several GPUs or machines, start it through torchrun or accelerate launch, as the
    module thailao_recipes.

    Examples:
      thailao train asr/thai-to-lao --thai data/thai --lao data/lao --out models/lao
      thailao train asr/lao-only --lao data/lao --out models/mine init=models/lao train.steps=300
      torchrun --nproc-per-node 4 -m thailao_recipes train asr/gpu/fleurs --thai data/thai --lao data/lao --out big
    """
    import yaml

    from thailao_recipes.training.config import load_config

    recipe = load_config(config, [*(settings or []), *data_settings(thai, lao)])
    if show:
        print(yaml.safe_dump(recipe.model_dump(mode="json"), sort_keys=False, allow_unicode=True), end="")
        return
    if out is None:
        raise ThaiLaoError("Give a folder for the model with --out DIR.")

    from thailao_recipes.training import loop

    directory = loop.train(recipe, out, overwrite=overwrite)
    if loop.processes().is_main_process:
        print(directory)
    loop.processes().destroy_process_group()


def data_settings(thai: Path | None, lao: Path | None) -> list[str]:
    return [f"data.{name}={path.expanduser().absolute()}" for name, path in (("thai", thai), ("lao", lao)) if path]
