import pickle

import numpy as np
import pytest

from thailao.scheme import parse
from thailao.tokens import Tokenizer
from thailao_recipes.alignment.recognition import hear_clips
from thailao_recipes.alignment.sounds import COLUMN, sounds_of
from thailao_recipes.asr.data.targets import SchemeTargets
from thailao_recipes.asr.sound_model import SavedSoundModel, SoundModel
from thailao_recipes.data.synthetic import synthesize
from thailao_recipes.training.config import load_config


class Spikes:
    """Stands in for a network that writes the given units, ten frames apart."""

    piece_seconds = 12.0

    def __init__(self, units, size):
        self.output = np.full((10 * len(units), size), -20, np.float32)
        self.output[np.arange(len(self.output)), np.kron(units, [1, 1] + [0] * 8)] = 0

    def log_probs(self, utterances, lang):
        return [self.output]


def heard(tokenizer, romanized, written_lang, lang, taught=None):
    units = tokenizer.encode_romanized(romanized, lang=written_lang)
    model = SoundModel(Spikes(units, len(tokenizer.tokens)), SchemeTargets(tokenizer), taught or tokenizer.tokens)
    return hear_clips(model, [np.sin(np.arange(3200 * len(units), dtype=np.float32))], lang)[0]


def syllables(frames):
    return [str(syllable) for syllable, _ in frames.heard_syllables()]


def test_subwords_are_heard_as_their_sounds():
    plain = Tokenizer()
    tokenizer = plain.with_subwords([plain.encode_romanized("gin1 kau4 maa2", lang="lo")] * 9, len(plain.tokens) + 4)
    assert any("+" in name for name in tokenizer.tokens)
    assert syllables(heard(tokenizer, "gin1 kau4 maa2", "lo", "lo")) == ["gin1", "kau4", "maa2"]


def test_a_thai_model_hears_lao_in_lao_sounds():
    tokenizer = Tokenizer()
    frames = heard(tokenizer, "chaang3 jung1 kruu1", "th", "lo", set(tokenizer.tokens) - {"nj"})
    assert syllables(frames) == ["saang2", "jung5", "kuu5"]
    assert frames.costs[COLUMN["nj"]].min() < 0.1


def test_a_pickled_model_hears_a_batch_as_it_hears_each_clip(model):
    saved = pickle.loads(pickle.dumps(SavedSoundModel(model)))
    phrases = [parse(text, "lo") for text in ("maee5 gin1 kau4", "maa2")]
    clips = [*map(synthesize, phrases), np.zeros(8000, np.float32)]
    together = hear_clips(saved, clips, "lo")
    for clip, frames in zip(clips, together, strict=True):
        assert frames.probabilities == pytest.approx(hear_clips(saved, [clip], "lo")[0].probabilities, abs=0.1)
    assert [frames.free_path[0].tolist() for frames in together[1:]] == [sounds_of(phrases[1][0], "lo"), []]


def test_the_thai_only_recipe_is_the_first_stage_of_thai_to_lao():
    first_stage = load_config("asr/thai-to-lao", []).first_stage()
    assert load_config("asr/thai-only", []).essentials() == first_stage.essentials()
