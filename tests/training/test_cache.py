import pickle

import numpy as np
import pytest

from thailao.errors import ThaiLaoError
from thailao_recipes.training import cache as cache_module
from thailao_recipes.training.cache import Cache


def entries(numbers):
    return ((f"{number:x}", {"values": np.arange(number)}) for number in numbers)


def test_entries_share_a_few_files_and_outlive_an_interruption(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_module, "_PACK_ENTRIES", 100)

    def interrupted():
        yield from entries(range(250))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Cache(tmp_path).add(interrupted())
    cache = pickle.loads(pickle.dumps(Cache(tmp_path)))
    assert len(list(tmp_path.iterdir())) == 3
    assert all(cache[f"{number:x}"]["values"].tolist() == list(range(number)) for number in range(250))
    assert cache.get("fa") is cache.get("ffff") is None


def test_a_damaged_file_is_forgotten_and_a_removed_one_is_named(tmp_path):
    Cache(tmp_path).add(entries([1]))
    (first,) = tmp_path.iterdir()
    Cache(tmp_path).add(entries([2]))
    first.write_bytes(first.read_bytes()[:-20])
    cache = Cache(tmp_path)
    assert ("1" in cache, "2" in cache) == (False, True)
    (second,) = tmp_path.iterdir()
    second.unlink()
    with pytest.raises(ThaiLaoError, match="damaged or removed"):
        cache["2"]
