from pathlib import Path

import pytest

from thailao_recipes.data.synthetic import prepare_synthetic
from thailao_recipes.listening.build import ListeningPlan, build_test
from thailao_recipes.listening.key import KEY, ListeningKey
from thailao_recipes.listening.systems import find_systems


@pytest.fixture(scope="session")
def stored_voice():
    return Path(__file__).parents[1] / "released" / "format-1" / "voice"


@pytest.fixture(scope="session")
def lao_dataset(tmp_path_factory):
    return prepare_synthetic(tmp_path_factory.mktemp("listening"), "lo")


@pytest.fixture(scope="session")
def test_folder(stored_voice, lao_dataset):
    """Two voices, and three questions in each part."""
    systems = find_systems([f"plain={stored_voice}", f"sharpened={stored_voice}"], [], ["sharpened.sharpen=2"])
    build_test(systems, ListeningPlan(lao_dataset, "train", None, 3, 0), lao_dataset.parent / "test", False)
    return lao_dataset.parent / "test"


@pytest.fixture(scope="session")
def key(test_folder):
    return ListeningKey.read(test_folder / KEY)
