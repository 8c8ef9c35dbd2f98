"""Any number of distinct synthetic Lao clips, written as a prepared dataset without the cost of preparing it."""

import json
from collections.abc import Iterator
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

import thailao
from thailao_recipes.audio.io import encode_audio
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.data.prepared import MANIFEST
from thailao_recipes.data.synthetic import PHRASES, VOICES, synthesize

# As release 0.1.0 writes them.
_SHARD_CLIPS = 500
_GROUP_CLIPS = 32
_CLIPS_OF_A_SPEAKER = 100
_VALIDATION_SHARE = 0.05


def generated_rows(seconds: float) -> Iterator[dict[str, Any]]:
    """Clips of about `seconds` on average. Each is some words in a random order, at a gain of its own."""
    phrases = chain.from_iterable(PHRASES["lo"].values())
    words = list({word.text: word for text in phrases for word in thailao.phonemize(text, lang="lo")}.values())
    words = [word for word in words if word.syllables]
    sounds = [[synthesize([word.syllables], voice) for word in words] for voice in VOICES]
    mean_words = seconds * SAMPLING_RATE / np.mean([len(sound) for sound in chain(*sounds)])
    tokenizer = thailao.Tokenizer()
    rng = np.random.default_rng(0)
    for number in count():
        speaker = number // _CLIPS_OF_A_SPEAKER
        chosen = rng.integers(len(words), size=max(round(mean_words * rng.uniform(0.4, 1.6)), 1))
        samples = np.concatenate([sounds[speaker % len(VOICES)][word] for word in chosen]) * rng.uniform(0.5, 1)
        romanized = " ".join(words[word].romanized for word in chosen)
        yield {
            "id": f"generated_{number:07}",
            "audio": {"bytes": encode_audio(samples, SAMPLING_RATE), "path": f"generated_{number:07}.flac"},
            "text": " ".join(words[word].text for word in chosen),
            "lang": "lo",
            "romanized": romanized,
            "input_ids": tokenizer.encode_romanized(romanized, lang="lo"),
            "speaker": f"synthetic_{speaker}",
            "duration": len(samples) / SAMPLING_RATE,
        }


def write_dataset(directory: Path, clips: int, seconds: float) -> Path:
    (directory / "data").mkdir(parents=True)
    rows = generated_rows(seconds)
    validation_clips = max(round(clips * _VALIDATION_SHARE), 1)
    splits = {}
    for split, size in (("train", clips - validation_clips), ("validation", validation_clips)):
        names: list[str] = []
        for first in range(0, size, _SHARD_CLIPS):
            names.append(f"{split}-{len(names):05}.parquet")
            pq.write_table(
                pa.Table.from_pylist(list(islice(rows, min(_SHARD_CLIPS, size - first)))),
                directory / "data" / names[-1],
                row_group_size=_GROUP_CLIPS,
                compression={"audio.bytes": "none", "text": "snappy", "romanized": "snappy"},
                use_dictionary=False,
                write_statistics=False,
            )
        splits[split] = {"rows": size, "files": names}
    manifest = {"format_version": 1, "sampling_rate": SAMPLING_RATE, "has_audio": True, "synthetic": True}
    (directory / MANIFEST).write_text(json.dumps(manifest | {"languages": ["lo"], "splits": splits}))
    thailao.Tokenizer().save(directory)
    return directory
