"""The dataset card, whose header tells `datasets` which files are data, and our own manifest."""

import json
import re
from pathlib import Path

import thailao
from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.data.prepare.options import PrepareOptions
from thailao_recipes.data.prepare.summary import Summary, duration_text
from thailao_recipes.data.prepared import FORMAT_VERSION, MANIFEST

_NOT_PLAIN = re.compile(r"[`<>\x00-\x1f]")
_CARD = """\
---
language: {languages}
task_categories: {tasks}
tags: {tags}
configs:
- config_name: default
  description: Content {digest}
  data_files:
{data_files}
---

# {title}

Prepared by `thailao prepare` from {sources}. The licences of those sources apply.{synthetic}

```python
import datasets

dataset = datasets.load_dataset("PATH/TO/THIS/FOLDER")
```

| split | rows | audio | speakers |
|---|---|---|---|
{splits}

| column | content |
|---|---|
| `id` | Unique in the dataset. |
| `audio` | {audio} |
| `text` | The transcript as given, less annotations such as `[noise]`. |
| `lang` | `th` or `lo`. |
| `romanized` | The text in Zhang and Lee's romanization, with compact tones, as a program read it. |
| `input_ids` | Its tokens. `thailao.Tokenizer.load` opens this folder's tokenizer (tone target `{tones}`). |
| `speaker` | Empty where the source names none. |
| `duration` | Seconds, from the decoded samples. |
{cut_columns}
`skipped.csv` gives the reason for each of the {skipped:,} rows that were left out, `flagged.csv` lists kept rows that
deserve a look, and `review.csv` has the least sure readings.
"""
_CUT_COLUMNS = (
    "| `recording`, `start`, `end` | The recording that a clip was cut from, and its place there in seconds. |\n"
)
_CHECKED_COLUMNS = (
    "| `score` | From 0 to 1: how well a recognizer found the text to fit the audio, tones aside. |\n"
    "| `choice` | Where the transcript allowed several readings, those that the audio chose. `text` follows them. |\n"
)
_AUDIO = (
    "Mono 16-bit FLAC at {rate} Hz. `datasets` decodes it with torchcodec; without that, cast the column to "
    "`datasets.Audio(decode=False)` and give its bytes to `soundfile`."
)


def write_card(folder: Path, summary: Summary, options: PrepareOptions) -> None:
    kind = ("synthetic speech" if summary.synthetic else "speech") if summary.has_audio else "text"
    names = " and ".join(name for code, name in LANGUAGE_NAMES.items() if code in summary.languages)
    totals = {split: summary.total(split) for split in summary.splits}
    card = _CARD.format(
        # `datasets` knows a local folder by its name and this header, and would serve a replaced one from its cache.
        digest=summary.digest.hexdigest()[:16],
        languages=json.dumps(summary.languages),
        tasks=json.dumps(["automatic-speech-recognition", "text-to-speech"] if summary.has_audio else []),
        tags=json.dumps(["thailao", "synthetic"] if summary.synthetic else ["thailao"]),
        data_files="\n".join(f'  - split: "{split}"\n    path: data/{split}-*.parquet' for split in totals),
        title=f"{names} {kind} with phoneme labels",
        sources=", ".join(f"`{_NOT_PLAIN.sub('_', name)}` ({layout})" for name, layout in summary.sources),
        synthetic=" The audio is synthetic: it was generated from the phonemes." if summary.synthetic else "",
        splits="\n".join(
            f"| {split} | {total.rows:,} | {duration_text(total.seconds)} | {len(summary.speakers(split))} |"
            for split, total in totals.items()
        ),
        audio=_AUDIO.format(rate=options.sampling_rate) if summary.has_audio else "Empty, as is `duration`.",
        cut_columns=_CUT_COLUMNS * summary.is_cut + _CHECKED_COLUMNS * bool(summary.findings),
        tones=options.tokenizer.tones,
        skipped=summary.skipped.total(),
    )
    (folder / "README.md").write_text(card, encoding="utf-8", errors="replace")


def write_manifest(folder: Path, summary: Summary, options: PrepareOptions, files: dict[str, list[str]]) -> None:
    totals = {split: summary.total(split) for split in summary.splits}
    manifest = {
        "format_version": FORMAT_VERSION,
        "thailao_version": thailao.__version__,
        "sampling_rate": options.sampling_rate,
        "has_audio": summary.has_audio,
        "synthetic": summary.synthetic,
        "languages": summary.languages,
        "sources": [{"name": name, "layout": layout} for name, layout in summary.sources],
        "splits": {
            split: {"rows": total.rows, "seconds": round(total.seconds, 3), "files": files[split]}
            for split, total in totals.items()
        },
        "skipped": dict(summary.skipped),
        "flagged": dict(summary.flagged),
        "annotations": dict(summary.annotations),
        "understood": summary.understood + summary.unused,
        "warnings": summary.warnings,
    }
    if summary.findings:
        manifest["thresholds"] = {lang: scores._asdict() for lang, scores in summary.findings.thresholds.items()}
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", encoding="ascii")
