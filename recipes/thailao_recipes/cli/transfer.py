"""`thailao transfer`."""

from pathlib import Path
from typing import Annotated

import typer

from thailao_recipes.cli.train import Settings, data_settings
from thailao_recipes.progress import note


def transfer(
    config: Annotated[
        str, typer.Argument(metavar="CONFIG", help="A study's YAML file, or a shipped name: transfer/asr.")
    ],
    thai: Annotated[Path, typer.Option("--thai", metavar="DIR", help="A prepared dataset with Thai clips.")],
    lao: Annotated[Path, typer.Option("--lao", metavar="DIR", help="A prepared Lao dataset, with a test split.")],
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Where the runs and the report go.")],
    settings: Settings = None,
    only: Annotated[
        list[str] | None, typer.Option("--only", metavar="ARM", help="Train this arm; may be repeated.")
    ] = None,
    report_only: Annotated[
        bool, typer.Option("--report-only", help="Train nothing; report what has finished.")
    ] = False,
    unseen: Annotated[
        list[Path] | None,
        typer.Option("--unseen", metavar="DIR", help="A prepared dataset of more voices to score; may be repeated."),
    ] = None,
) -> None:
    """Measure what Thai speech does for a Lao model.

    It trains each arm of the study, scores it on the Lao test clips (a recognizer on the training voices too),
    and rewrites results.json and report.html as runs finish. The same command resumes, and never repeats a run.

    Examples:
      thailao transfer transfer/asr --thai data/thai --lao data/lao --out study --unseen data/lao-voices
      thailao transfer transfer/asr --thai data/thai --lao data/lao --out study --only lao-only --only thai-then-lao
    """
    from thailao_recipes.training.distributed import processes
    from thailao_recipes.transfer.plan import load_study
    from thailao_recipes.transfer.study import run_study

    study = load_study(config, [*(settings or []), *data_settings(thai, lao)])
    results = run_study(study, out, only=[] if report_only else only, unseen=unseen or ())
    if results is not None:
        for warning in results["warnings"]:
            note(f"warning: {warning}")
        print("\n".join([*results["answer"], str(out / "report.html")]))
    processes().destroy_process_group()
