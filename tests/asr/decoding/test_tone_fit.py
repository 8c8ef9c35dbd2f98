import numpy as np
import pytest

from thailao import Tokenizer
from thailao.tokens.vocabulary import BLANK, TOKENS, TONE_IDS
from thailao_recipes.asr.config import DecodingConfig
from thailao_recipes.asr.data.targets import SchemeTargets
from thailao_recipes.asr.decoding import tone_fit
from thailao_recipes.asr.decoding.decoder import SchemeDecoder
from thailao_recipes.asr.decoding.timing import Emissions
from thailao_recipes.asr.decoding.tone_fit import with_fitted_tones

TOKENIZER = Tokenizer()
TEXT = "ຂ້ອຍຢາກໄປຕະຫຼາດມື້ນີ້"
SAID = TOKENIZER.encode(TEXT)
TONES = [TONE_IDS["compact"]["lo"][digit] for digit in range(1, 6)]


@pytest.fixture(scope="module")
def decoder():
    import thailao

    return SchemeDecoder(SchemeTargets(TOKENIZER), "lo", DecodingConfig(beam=4), [(TEXT, thailao.romanize(TEXT))], [])


def misheard(rng):
    """A speaker whose contours are clear, and each taken for the next tone."""
    logits = np.full((2 * len(SAID), len(TOKENS)), -20, np.float32)
    contours = rng.normal(0, 0.3, (len(logits), 8)).astype(np.float32)
    logits[1::2, BLANK] = 0
    for frame, unit in zip(range(0, len(logits), 2), SAID, strict=True):
        logits[frame, unit] = 0
        if unit in TONES:
            logits[frame, TONES[(TONES.index(unit) + 1) % 5]] = 0.5
            contours[frame, TONES.index(unit)] += 3
    log_probs = logits - np.logaddexp.reduce(logits, axis=1, keepdims=True)
    return Emissions(log_probs, np.arange(len(logits)) * 0.02, np.zeros(len(logits), np.float32), contours)


def is_right(heard):
    return heard.log_probs.argmax(1)[::2].tolist() == SAID


def fitted(recordings, decoder):
    return [list(pieces) for pieces in with_fitted_tones(recordings, decoder)]


def test_a_speakers_own_contours_are_learned_without_labels(decoder, monkeypatch):
    monkeypatch.setattr(tone_fit, "_MOST_FRAMES", 16 * len(SAID))  # The rest comes after the fit.
    rng = np.random.default_rng(0)
    recordings = [[(misheard(rng), 1.0)] for _ in range(12)]
    assert not any(is_right(pieces[0][0]) for pieces in recordings)
    assert all(is_right(pieces[-1][0]) for pieces in fitted(recordings, decoder))


def test_a_piece_is_not_corrected_by_its_own_labels(decoder):
    rng = np.random.default_rng(0)
    pieces = [misheard(rng) for _ in range(5)]
    joined = Emissions(
        *(np.concatenate(parts) for parts in zip(*(vars(piece).values() for piece in pieces), strict=True))
    )
    np.testing.assert_allclose(fitted([[(joined, 1.0)]], decoder)[0][-1][0].log_probs, joined.log_probs, atol=1e-4)


def test_too_little_speech_changes_nothing_and_every_recording_keeps_its_place(decoder):
    heard = misheard(np.random.default_rng(0))
    empty, silent, spoken = fitted([[], [(None, 2.0)], [(heard, 1.0)]], decoder)
    assert (empty[-1], silent[-1]) == ((None, 0.0), (None, 2.0))
    assert spoken[-1][0] is heard
