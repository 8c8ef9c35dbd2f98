"""What copy synthesis loses, and where: how far a speech encoder's output moves from that for the recording.

    python -m scripts.benchmarks.vocoder DATASET [--split validation] [--every N] [--vocoder MODEL]

The figure is the mean squared difference after three layers of Whisper-tiny, with each frame standardized. It is far
less noisy than an error rate on a few clips, and no vocoder trains on it.
"""

import argparse
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np
import pyworld
import torch

from thailao_recipes.arrays import Floats
from thailao_recipes.asr.config import ModelConfig
from thailao_recipes.asr.data.features import encoder_input, pad_batch
from thailao_recipes.asr.models.encoders import Encoder, build_encoder
from thailao_recipes.audio.io import Samples
from thailao_recipes.audio.pitch import track_pitch
from thailao_recipes.audio.rates import HOP_SECONDS, SAMPLING_RATE
from thailao_recipes.audio.waveform import frame_decibels
from thailao_recipes.audio.world import analyse
from thailao_recipes.training.corpus import read_clips
from thailao_recipes.tts.data.features import trim_and_normalize
from thailao_recipes.tts.vocoder.interface import Vocoder, WorldVocoder
from thailao_recipes.tts.vocoder.neural import NeuralVocoder

_LOUD_DECIBELS = 25.0  # under the loudest frame


def through(samples: Samples, vocoder: Vocoder) -> Samples:
    return vocoder.vocode(analyse(samples, SAMPLING_RATE))


def uncoded_world(samples: Samples, frame_seconds: float) -> Samples:
    """WORLD with its whole envelope and aperiodicity, in place of cepstra and bands."""
    signal = samples.astype(np.float64)
    pitch = track_pitch(samples, SAMPLING_RATE, frame_seconds=frame_seconds)
    times = np.arange(len(pitch)) * frame_seconds
    power = pyworld.cheaptrick(signal, pitch, times, SAMPLING_RATE)
    aperiodicity = pyworld.d4c(signal, pitch, times, SAMPLING_RATE, threshold=0.0)
    return pyworld.synthesize(pitch, power, aperiodicity, SAMPLING_RATE, frame_seconds * 1000).astype(np.float32)


@torch.inference_mode()
def encoded(encoder: Encoder, samples: Samples) -> Floats:
    """(frames, width), for each 20 ms."""
    hidden, _ = encoder.lower(*pad_batch([encoder_input(samples, encoder.input_spec)]))
    return torch.layer_norm(hidden[0], [encoder.width]).numpy()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("dataset")
    parser.add_argument("--split", default="validation")
    parser.add_argument("--every", type=int, default=1, help="take every N-th clip")
    parser.add_argument("--vocoder", action="append", default=[], help="a trained vocoder at 16 kHz; repeatable")
    arguments = parser.parse_args()
    copiers: dict[str, Callable[[Samples], Samples]] = {
        "WORLD": partial(through, vocoder=WorldVocoder(SAMPLING_RATE)),
        "WORLD, uncoded": partial(uncoded_world, frame_seconds=HOP_SECONDS),
        "WORLD, uncoded, every 5 ms": partial(uncoded_world, frame_seconds=HOP_SECONDS / 2),
    }
    copiers |= {name: partial(through, vocoder=NeuralVocoder(name)) for name in arguments.vocoder}
    encoder = build_encoder(ModelConfig(pretrained="openai/whisper-tiny", layers=3, frozen_layers=3)).eval()

    distances: dict[str, dict[str, list[float]]] = {name: defaultdict(list) for name in copiers}
    for clip in read_clips(arguments.dataset, arguments.split)[:: arguments.every]:
        samples = trim_and_normalize(clip.audio(SAMPLING_RATE), SAMPLING_RATE).astype(np.float32)
        recorded = encoded(encoder, samples)
        decibels = frame_decibels(samples)[::2]
        is_loud = decibels > decibels.max() - _LOUD_DECIBELS
        is_voiced = track_pitch(samples, SAMPLING_RATE)[: 2 * len(recorded) : 2] > 0
        kinds = {"all": slice(None), "loud, voiced": is_loud & is_voiced, "loud, unvoiced": is_loud & ~is_voiced}
        for name, copy in copiers.items():
            moved = np.square(encoded(encoder, copy(samples)[: len(samples)]) - recorded).mean(axis=1)
            for kind, frames in kinds.items():
                distances[name][kind] += moved[frames].tolist()
    print("| frames |", " | ".join(f"{kind} ({len(values)})" for kind, values in distances["WORLD"].items()), "|")
    print("|---|---|---|---|")
    for name, by_kind in distances.items():
        print(f"| {name} |", " | ".join(f"{np.mean(values):.3f}" for values in by_kind.values()), "|")


if __name__ == "__main__":
    main()
