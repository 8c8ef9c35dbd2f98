import hashlib
import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from thailao.errors import ThaiLaoError
from thailao_recipes.data import shard_file
from thailao_recipes.data.clip_table import ClipTable
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.training.corpus import fingerprint

RELEASED = Path(__file__).parents[1] / "released" / "format-1" / "dataset"


@pytest.fixture
def dataset(tmp_path):
    return PreparedDataset(shutil.copytree(RELEASED, tmp_path / "dataset"))


def stored_audio(dataset):
    return [audio["bytes"] for audio in pq.read_table(dataset.files("train")[0])["audio"].to_pylist()]


@pytest.mark.parametrize(
    ("options", "is_direct"),
    [
        (None, True),
        ({"row_group_size": 3}, True),
        ({"data_page_size": 1, "write_batch_size": 1}, True),
        ({"data_page_version": "2.0"}, True),
        ({"compression": "zstd", "row_group_size": 3}, False),
        ({"use_dictionary": True}, False),
    ],
)
def test_a_clip_is_read_alone_where_the_file_allows_and_rightly_everywhere(dataset, options, is_direct):
    audio, keys = stored_audio(dataset), [clip.audio_key() for clip in dataset.clips("train")]
    if options:
        (path,) = dataset.files("train")
        plain = {"compression": "none", "use_dictionary": False, "write_statistics": False}
        pq.write_table(pq.read_table(path), path, **plain | options)
    shard_file._whole_audio_column.cache_clear()
    clips = ClipTable.read(dataset, "train")
    assert [clips[number].audio_bytes() for number in (3, 0, 2, 1)] == [audio[number] for number in (3, 0, 2, 1)]
    assert [clips.audio_key(number) for number in range(4)] == keys
    assert len(set(keys)) == 4
    assert (shard_file._whole_audio_column.cache_info().misses == 0) == is_direct


def test_a_table_stands_in_for_a_list(dataset):
    train, validation = dataset.clips("train"), dataset.clips("validation")
    table = ClipTable.read(dataset, "train") + ClipTable.read(dataset, "validation")
    assert list(table) == train + validation
    assert list(validation + table[1:3] + train) == validation + train[1:3] + train
    assert list(table[::-1].labels("id", "speaker")) == [(clip.id, clip.speaker) for clip in [*table][::-1]]
    table[-2] = replace(train[0], speaker="new")
    assert table.by_speaker()["lo", "new"].tolist() == [4]
    assert pickle.loads(pickle.dumps(table.pointer(4))).read().audio_bytes() == train[0].audio_bytes()


def test_the_fingerprint_is_the_released_one(dataset):
    clips = dataset.clips("train")
    rows = [(clip.id, clip.lang, clip.speaker, clip.text, clip.romanized, round(clip.duration, 3)) for clip in clips]
    released = hashlib.sha256(repr(rows).encode()).hexdigest()[:16]
    assert fingerprint(ClipTable.read(dataset, "train")) == fingerprint(clips) == released


def test_a_file_that_is_cut_short_is_named(dataset):
    (path,) = dataset.files("train")
    clip = dataset.clips("train")[0]
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(ThaiLaoError, match="changed while it was in use"):
        clip.audio_bytes()
    with pytest.raises(ThaiLaoError, match="is missing or damaged"):
        ClipTable.read(dataset, "train")
