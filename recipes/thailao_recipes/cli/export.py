"""`thailao export`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from thailao_recipes.cli import options


def export(
    dataset: Annotated[Path, Argument(metavar="DIR", help="A dataset from thailao prepare.")],
    layout: Annotated[
        Literal["kaldi", "icefall", "lhotse", "nemo", "mfa", "ljspeech", "piper"],
        Option("--format", case_sensitive=False, help="The toolkit; mfa is the Montreal Forced Aligner."),
    ],
    out: Annotated[Path, Option(metavar="DIR2", help="Where to write the export.")],
    transcript: Annotated[
        Literal["romanized", "script"], Option(help="Write words romanized, or in Thai and Lao script with spaces.")
    ] = "romanized",
    split: Annotated[list[str] | None, Option(metavar="NAME", help="Export only this split; repeatable.")] = None,
    sampling_rate: Annotated[
        int | None, Option(metavar="HZ", min=8000, max=96_000, help="Of the WAV files.  [default: the dataset's]")
    ] = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Write a prepared dataset in another toolkit's layout.

    Example:
      thailao export dataset/ --format lhotse --out lhotse/
    """
    from thailao_recipes.data import export as exporting

    counts = exporting.export(
        dataset,
        layout,
        out,
        transcript=transcript,
        splits=split or (),
        sampling_rate=sampling_rate,
        overwrite=overwrite,
    )
    print(f"Exported {', '.join(f'{count:,} {name}' for name, count in counts.items())} clips for {layout} to {out}")
