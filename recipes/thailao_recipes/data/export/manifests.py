"""Exports that list clips with their labels: Lhotse, NeMo, and LJSpeech with Piper."""

import gzip
import json
from contextlib import ExitStack

from thailao.scheme.inventory import LANGUAGE_NAMES
from thailao_recipes.data.export.corpus import DatasetExport, ExportedClip
from thailao_recipes.data.export.dictionaries import write_tokens


def write_lhotse(corpus: DatasetExport) -> None:
    for split in corpus.splits:
        with ExitStack() as stack:
            files = [
                stack.enter_context(gzip.open(corpus.folder / f"{kind}_{split}.jsonl.gz", "wt", encoding="utf-8"))
                for kind in ("recordings", "supervisions", "cuts")
            ]
            for utterance in corpus.utterances(split):
                for file, record in zip(files, _lhotse_records(utterance, corpus), strict=True):
                    print(_json(record), file=file)
    write_tokens(corpus, "tokens.txt")


def write_nemo(corpus: DatasetExport) -> None:
    for split in corpus.splits:
        records = (
            {
                "audio_filepath": str(utterance.wav),
                "duration": utterance.samples / corpus.sampling_rate,
                "text": utterance.text,
            }
            | {"lang": utterance.clip.lang, "speaker": utterance.clip.speaker}
            | _labels(utterance, corpus)
            for utterance in corpus.utterances(split)
        )
        corpus.write(f"{split}_manifest.json", map(_json, records))
    corpus.write("vocab.txt", corpus.token_names)


def write_ljspeech(corpus: DatasetExport) -> None:
    everything = []
    for split in corpus.splits:
        lines = []
        piper = []
        for utterance in corpus.utterances(split):
            # The format has no quoting, yet many of its readers take a quotation mark to open a cell.
            text = " ".join(utterance.clip.text.replace("|", " ").replace('"', "”").split())
            lines.append(f"{utterance.name}|{text}|{utterance.text}")
            piper.append(
                (utterance.wav.name, utterance.speaker or "unknown", text, " ".join(map(str, utterance.clip.input_ids)))
            )
        everything += lines
        corpus.write(f"metadata_{split}.csv", lines)
        has_speakers = len({row[1] for row in piper}) > 1
        corpus.write(f"piper/{split}.csv", ("|".join(row if has_speakers else (row[0], *row[2:])) for row in piper))
    corpus.write("metadata.csv", everything)
    corpus.write("piper/phonemes.json", [_json({name: token_id for token_id, name in enumerate(corpus.token_names)})])


def _lhotse_records(each: ExportedClip, corpus: DatasetExport) -> tuple[dict[str, object], ...]:
    duration = each.samples / corpus.sampling_rate
    recording: dict[str, object] = {
        "id": each.name,
        "sources": [{"type": "file", "channels": [0], "source": str(each.wav)}],
        "sampling_rate": corpus.sampling_rate,
        "num_samples": each.samples,
        "duration": duration,
        "channel_ids": [0],
    }
    span = {"id": each.name, "start": 0.0, "duration": duration, "channel": 0}
    supervision = span | {
        "recording_id": each.name,
        "text": each.text,
        "language": LANGUAGE_NAMES[each.clip.lang],
        "speaker": each.clip.speaker or None,
        "custom": _labels(each, corpus),
    }
    return recording, supervision, span | {"supervisions": [supervision], "recording": recording, "type": "MonoCut"}


def _labels(each: ExportedClip, corpus: DatasetExport) -> dict[str, object]:
    names = corpus.token_names
    clip = each.clip
    tokens = [names[token] for token in clip.input_ids]
    return {"raw_text": clip.text, "romanized": clip.romanized, "tokens": tokens, "input_ids": clip.input_ids}


def _json(record: object) -> str:
    """On one line for any reader: some also break lines at Unicode's separators."""
    text = json.dumps(record, ensure_ascii=False)
    return text.replace("\u2028", r"\u2028").replace("\u2029", r"\u2029").replace("\x85", r"\u0085")
