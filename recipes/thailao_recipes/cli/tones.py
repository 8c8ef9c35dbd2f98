"""`thailao tones`."""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from thailao.errors import ThaiLaoError
from thailao.files import atomic_write
from thailao_recipes.cli import options

if TYPE_CHECKING:
    from thailao_recipes.data.prepared import Clip, PreparedDataset

_JSON_NAME = "tones.json"
_PAGE_NAME = "tones.html"


def tones(
    dataset: Annotated[Path, typer.Argument(metavar="DATASET", help="A folder written by thailao prepare.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of the tables.")] = False,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help=f"Also write {_PAGE_NAME} and {_JSON_NAME} here.")
    ] = None,
    speakers: Annotated[
        list[str] | None, typer.Option("--speaker", metavar="NAME", help="Only this speaker; may be repeated.")
    ] = None,
    minutes: Annotated[float, typer.Option("--minutes", metavar="N", help="How much to sample of each speaker.")] = 10,
    hours: Annotated[
        float, typer.Option("--hours", metavar="N", help="How much in all. Speakers with the most speech come first.")
    ] = 20,
    jobs: options.Jobs = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Measure each speaker's tone box from their sentences.

    It finds each cell's contour, which cells merge, whether that fits the scheme, and which speakers are alike.

    Example:
      thailao tones data/lao --out lao-tones
    """
    from thailao_recipes.data.prepared import PreparedDataset
    from thailao_recipes.tones import summary
    from thailao_recipes.tones.page import tones_page
    from thailao_recipes.tones.survey import measure_tones

    prepared = PreparedDataset(dataset)
    if not prepared.has_audio:
        raise ThaiLaoError(f"{dataset} was prepared from text alone, and tones are measured from audio.")
    if out:
        _check_free(out, overwrite)
    survey = measure_tones(
        _Recordings(prepared),
        lexicon=prepared.lexicon,
        speakers=speakers or (),
        minutes=minutes,
        hours=hours,
        jobs=jobs,
    )
    if "" in survey.speakers or survey.speakers.keys() & {" (th)", " (lo)"}:
        warnings.warn("Clips that name no speaker were measured as one voice, which they may not be.", stacklevel=1)

    document = json.dumps(summary.as_json(survey) | {"synthetic": prepared.synthetic}, ensure_ascii=False, indent=1)
    if out:
        with atomic_write(out / _JSON_NAME, overwrite=overwrite) as temporary:
            temporary.write_text(document + "\n", encoding="utf-8")
        page = tones_page(survey, dataset.resolve().name, synthetic=prepared.synthetic)
        page.write(out / _PAGE_NAME, overwrite=overwrite)
    print(document if as_json else "\n".join(summary.as_text(survey)))


class _Recordings:
    """The clips of every split that has audio, read anew on each pass."""

    def __init__(self, dataset: "PreparedDataset") -> None:
        self._dataset = dataset

    def __iter__(self) -> Iterator["Clip"]:
        for split in self._dataset.splits:
            for clip in self._dataset.iter_clips(split):
                if clip.duration:
                    yield clip


def _check_free(out: Path, overwrite: bool) -> None:
    """Fails before the measuring, which can be long."""
    if out.exists() and not out.is_dir():
        raise ThaiLaoError(f"{out} is a file: give the name of a folder.")
    for name in (_JSON_NAME, _PAGE_NAME):
        if (out / name).exists() and not overwrite:
            raise ThaiLaoError(f"{out / name} already exists: choose another folder, or replace it with --overwrite.")
    out.mkdir(parents=True, exist_ok=True)
