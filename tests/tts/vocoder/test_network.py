import numpy as np
import pytest
import torch

from thailao_recipes.audio.pitch import semitones, track_pitch
from thailao_recipes.audio.world import CEPSTRA, Frames, analyse, count_bands, vocode
from thailao_recipes.data.prepared import PreparedDataset
from thailao_recipes.tts.vocoder import dsp
from thailao_recipes.tts.vocoder.config import FilterConfig
from thailao_recipes.tts.vocoder.discriminators import Discriminators
from thailao_recipes.tts.vocoder.network import SourceFilter, network_inputs
from thailao_recipes.tts.vocoder.objective import adversarial_losses


def untrained(frames, rate):
    torch.manual_seed(0)
    inputs = {name: torch.from_numpy(array)[None] for name, array in network_inputs(frames).items()}
    return SourceFilter(FilterConfig(width=16, layers=1), rate)(**inputs)[0].detach().numpy()


@pytest.mark.parametrize("hop", [160, 441])
def test_frames_add_up_to_the_signal_again(hop):
    signal = torch.randn(2, 9 * hop, generator=torch.Generator().manual_seed(0))
    again = dsp.overlap_add(dsp.frame_spectra(signal, hop), hop)
    assert torch.allclose(again[:, :-hop], signal[:, :-hop], atol=1e-4)


def test_the_source_has_only_harmonics_even_after_a_minute():
    last_second = dsp.pulse_train(torch.full((1, 6000), 210.0), 160, 16000)[0, -16000:]
    power = torch.fft.rfft(last_second).abs().square()
    assert power[210::210].sum() / power.sum() > 0.9999
    assert float(last_second.std()) == pytest.approx(1, abs=0.03)


def test_the_minimum_phase_is_that_of_a_decaying_echo():
    response = torch.fft.rfft(0.8 ** torch.arange(800.0))
    assert torch.allclose(dsp.minimum_phase(response.abs().log(), 800), response.angle(), atol=1e-4)


@pytest.mark.parametrize("rate", [16000, 24000, 44100])
def test_before_training_it_has_the_pitch_and_envelope_of_world(datasets, rate):
    frames = analyse(PreparedDataset(datasets["lo"]).clips("test")[0].audio(rate), rate)
    samples = untrained(frames, rate)
    assert len(samples) == len(frames) * rate // 100
    ours, worlds = (
        analyse(made, rate, with_aperiodicity=False)[: len(frames)] for made in (samples, vocode(frames, rate))
    )
    voiced = (frames.pitch > 0) & (ours.pitch > 0)
    assert voiced.sum() > 0.85 * (frames.pitch > 0).sum()
    assert np.median(np.abs(semitones(ours.pitch[voiced] / frames.pitch[voiced], 1.0))) < 0.1
    assert np.median(np.abs(ours.cepstra - worlds.cepstra)[voiced, :12], axis=0).max() < 0.3


@pytest.mark.parametrize(("count", "hertz"), [(1, 0.0), (1, 200.0), (50, 0.0), (50, 40.0), (50, 1000.0)])
def test_odd_frames_give_finite_sound(count, hertz):
    frames = Frames(np.full(count, hertz), np.zeros((count, CEPSTRA)), np.full((count, count_bands(16000)), -10.0))
    samples = untrained(frames, 16000)
    assert np.isfinite(samples).all()
    assert samples.std() > 0.1
    if not hertz and count > 1:
        assert (track_pitch(samples, 16000) > 0).mean() < 0.2


@pytest.mark.parametrize("name", ["discriminators", "adversarial", "matching"])
def test_each_adversarial_loss_trains_one_side(name):
    torch.manual_seed(0)
    discriminators = Discriminators(2, 16000)
    made = torch.randn(1, 2000, requires_grad=True)
    adversarial_losses(discriminators, made, torch.randn(1, 2000))[name].backward()
    reached = {parameter.grad is not None for parameter in discriminators.parameters()}
    assert reached == {name == "discriminators"}
    assert (made.grad is None) == (name == "discriminators")
