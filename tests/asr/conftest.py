import pytest

from thailao_recipes.data.synthetic import prepare_synthetic
from thailao_recipes.training.config import load_config
from thailao_recipes.training.loop import train


@pytest.fixture(scope="session")
def data(tmp_path_factory):
    """A folder with the prepared synthetic corpora `th` and `lo`, and their recordings."""
    folder = tmp_path_factory.mktemp("asr-data")
    for lang in ("th", "lo"):
        prepare_synthetic(folder, lang)
    return folder


@pytest.fixture(scope="session")
def on_data(data):
    return [f"data.thai={data / 'th'}", f"data.lao={data / 'lo'}", f"data.cache={data / 'cache'}"]


@pytest.fixture(scope="session")
def tiny(on_data):
    """Makes the config asr/tiny on the synthetic corpus, with overrides."""
    return lambda *overrides: load_config("asr/tiny", [*on_data, *overrides])


@pytest.fixture(scope="session")
def model(tiny, tmp_path_factory):
    return train(tiny(), tmp_path_factory.mktemp("asr-model"))


@pytest.fixture(scope="session")
def recognizer(model):
    from thailao_recipes.asr import Recognizer

    return Recognizer(model)
