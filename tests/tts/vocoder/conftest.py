import pytest

from thailao_recipes.training.config import load_config
from thailao_recipes.training.loop import train


@pytest.fixture(scope="session")
def vocoder(workshop, settings):
    """A tiny vocoder, trained on synthetic Thai and then Lao."""
    return train(load_config("vocoder/tiny", settings), workshop / "vocoder")
