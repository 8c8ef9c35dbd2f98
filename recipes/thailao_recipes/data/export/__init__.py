"""`thailao export`: a prepared dataset in the layouts of other toolkits."""

from collections.abc import Callable, Sequence
from pathlib import Path

from thailao.errors import ThaiLaoError, check_choice
from thailao.files import atomic_directory
from thailao_recipes.data.export.corpus import DatasetExport, TranscriptForm
from thailao_recipes.data.export.dictionaries import write_kaldi, write_mfa
from thailao_recipes.data.export.manifests import write_lhotse, write_ljspeech, write_nemo
from thailao_recipes.data.prepared import PreparedDataset

__all__ = ["FORMATS", "export"]

FORMATS: dict[str, Callable[[DatasetExport], None]] = {
    "kaldi": write_kaldi,
    "icefall": write_kaldi,
    "lhotse": write_lhotse,
    "nemo": write_nemo,
    "mfa": write_mfa,
    "ljspeech": write_ljspeech,
    "piper": write_ljspeech,
}


def export(
    path: str | Path,
    layout: str,
    out: str | Path,
    *,
    transcript: TranscriptForm = "romanized",
    splits: Sequence[str] = (),
    sampling_rate: int | None = None,
    overwrite: bool = False,
) -> dict[str, int]:
    """Write WAV files and labels. Returns the number of clips in each split."""
    check_choice("format", layout, tuple(FORMATS))
    dataset = PreparedDataset(path)
    target = Path(out).resolve()
    if dataset.path.resolve().is_relative_to(target):
        raise ThaiLaoError(f"{out} holds the dataset, which must stay as it is: choose another --out.")
    with atomic_directory(out, overwrite=overwrite) as folder:
        corpus = DatasetExport(dataset, folder, target, transcript, splits, sampling_rate)
        FORMATS[layout](corpus)
        dataset.tokenizer.save(folder)
    return {split: dataset.splits[split] for split in corpus.splits}
