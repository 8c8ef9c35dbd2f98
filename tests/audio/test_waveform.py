from itertools import islice, repeat

import numpy as np
import pytest

from thailao.scheme import parse
from thailao_recipes.asr.config import AugmentConfig
from thailao_recipes.asr.data.augment import change_voice, change_waveform
from thailao_recipes.audio.io import resample
from thailao_recipes.audio.pitch import Register, pitch_features, track_semitones
from thailao_recipes.audio.rates import SAMPLING_RATE
from thailao_recipes.audio.spectrogram import power_spectrum
from thailao_recipes.audio.waveform import speech_span, split_at_pauses
from thailao_recipes.data.synthetic import synthesize

FALLING = synthesize(parse("maa3", "lo"))


def contour(samples):
    track = track_semitones(samples)
    features = pitch_features(track, Register().add(track).median, 30)
    return 3 * features[9:21, 0]


def test_a_higher_voice_gives_the_same_pitch_input():
    assert contour(FALLING)[0] - contour(FALLING)[-1] > 2
    assert contour(resample(FALLING, 22_000, 16_000)) == pytest.approx(contour(FALLING), abs=0.5)


@pytest.mark.parametrize("seed", range(4))
def test_waveform_changes_keep_the_tone(seed):
    changed = change_waveform(FALLING, AugmentConfig(speed=0.2, noise=1, reverb=0), np.random.default_rng(seed))
    assert len(changed) != len(FALLING)
    assert contour(changed) == pytest.approx(contour(FALLING), abs=0.6)


def test_a_pitch_shift_moves_the_harmonics_of_every_frame_alike():
    hertz = np.repeat([160.0, 240.0], 8000)
    phase = 2 * np.pi * np.cumsum(hertz) / SAMPLING_RATE
    power = power_spectrum(sum(np.sin(harmonic * phase) for harmonic in range(1, 25)).astype(np.float32))
    settings = AugmentConfig(pitch=4, formants=0, equalizer=0, slower=0, faster=0)
    changed = change_voice(power, settings, np.random.default_rng(4))

    def fundamental(frame):
        cepstrum = np.fft.irfft(np.log(frame.numpy() + 1e-3))
        return SAMPLING_RATE / (40 + cepstrum[40:130].argmax())

    low, high = (fundamental(changed[at]) / fundamental(power[at]) for at in (25, 75))
    assert low > 1.1
    assert low == pytest.approx(high, rel=0.03)


def test_long_audio_is_cut_in_pauses_and_nothing_is_lost():
    samples = np.tile(np.concatenate([FALLING, np.zeros(4000, np.float32)]), 30)
    cut = list(split_at_pauses(np.array_split(samples, 7), 3.0))
    assert np.array_equal(np.concatenate([piece for _, piece in cut]), samples)
    assert [start for start, _ in cut[1:]] == np.cumsum([len(piece) for _, piece in cut[:-1]]).tolist()
    assert all(len(piece) <= 3 * SAMPLING_RATE and np.abs(piece[-160:]).max() < 0.02 for _, piece in cut)


def test_cutting_never_needs_the_whole_recording():
    assert len(list(islice(split_at_pauses(repeat(FALLING), 3.0), 50))) == 50


def test_trimming_keeps_the_speech_and_finds_none_in_silence():
    start, end = speech_span(np.pad(FALLING, 16_000))
    assert 12_000 < start < 17_000 < 15_000 + len(FALLING) - 1000 < end < 20_000 + len(FALLING)
    assert speech_span(np.zeros(16_000, np.float32)) == (0, 0)
