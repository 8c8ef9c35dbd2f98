"""`thailao export`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from thailao.errors import ThaiLaoError
from thailao_recipes.cli import options


def export(
    dataset: Annotated[
        str, Argument(metavar="DIR", help="A dataset from thailao prepare; for --format hub, a trained model.")
    ],
    layout: Annotated[
        Literal["kaldi", "icefall", "lhotse", "nemo", "mfa", "ljspeech", "piper", "hub"],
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
    score_on: Annotated[
        Path | None, Option(metavar="DATASET", help="For a model: put its scores on this test split in the card.")
    ] = None,
    texts: Annotated[
        list[Path] | None,
        Option("--text", metavar="FILE", help="For a recognizer: more text for its language model; repeatable."),
    ] = None,
    min_count: Annotated[
        int, Option(metavar="N", min=1, help="For a recognizer: leave out n-grams and words that are rarer.")
    ] = 1,
) -> None:
    """Write a dataset for another toolkit, or a model for the hub.

    Examples:
      thailao export dataset/ --format lhotse --out lhotse/
      thailao export models/lao --format hub --out upload/ --score-on data/lao
    """
    if layout == "hub":
        if transcript != "romanized" or split or sampling_rate:
            raise ThaiLaoError("--transcript, --split and --sampling-rate are for a dataset, and not for --format hub.")
        _export_model(dataset, out, overwrite, score_on, texts or (), min_count)
        print(f"Exported the model to {out}. To publish it: hf upload OWNER/NAME {out}")
        return
    if score_on or texts or min_count > 1:
        raise ThaiLaoError("--score-on, --text and --min-count are for a model, with --format hub.")
    if Path(dataset, "checkpoint.json").is_file():
        raise ThaiLaoError(f"{dataset} is a model, which is exported with --format hub.")

    from thailao_recipes.data import export as exporting

    counts = exporting.export(
        Path(dataset),
        layout,
        out,
        transcript=transcript,
        splits=split or (),
        sampling_rate=sampling_rate,
        overwrite=overwrite,
    )
    print(f"Exported {', '.join(f'{count:,} {name}' for name, count in counts.items())} clips for {layout} to {out}")


def _export_model(
    model: str, out: Path, overwrite: bool, score_on: Path | None, texts: Sequence[Path], min_count: int
) -> None:
    if Path(model, "thailao.json").is_file():
        raise ThaiLaoError(f"{model} is a dataset, which can be uploaded as it is: --format hub is for a model.")
    try:
        from thailao_recipes.asr.export import export_recognizer
        from thailao_recipes.training.checkpoints import Checkpoint
        from thailao_recipes.training.export import exported, set_section
        from thailao_recipes.training.task import EvaluationRequest, task_named
        from thailao_recipes.tts.export import export_voice
        from thailao_recipes.tts.vocoder.export import export_vocoder, pack_vocoder
    except ModuleNotFoundError as error:
        raise ThaiLaoError(
            f"Exporting a model needs {error.name}: install it with pip install 'thailao[train]'."
        ) from None

    checkpoint = Checkpoint.open(model)
    task = checkpoint.config.task
    if task != "asr" and (texts or min_count > 1):
        raise ThaiLaoError(f"{model} is no recognizer, so it has no language model for --text or --min-count.")
    with exported(checkpoint, out, overwrite) as folder:
        if task == "tts":
            export_voice(folder)
            pack_vocoder(checkpoint, folder)
        elif task == "vocoder":
            export_vocoder(checkpoint, folder)
        else:
            export_recognizer(checkpoint, folder, texts, min_count)
        if score_on is None:
            return
        # The original gives the same output unless n-grams were left out, and knows which phrases it was taught.
        scored = folder if min_count > 1 else checkpoint.directory
        request = EvaluationRequest(texts=() if min_count > 1 else tuple(texts))
        report = task_named(task).evaluate(scored, score_on, request).text
        figures = "\n".join(line for line in report.splitlines() if "--out" not in line)
        set_section(folder, "Test", f"On the test split of `{score_on.resolve().name}`:\n\n```\n{figures}\n```")
