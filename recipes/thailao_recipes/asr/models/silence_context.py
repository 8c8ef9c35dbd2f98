"""The silence that pads Whisper's input to 30 seconds, at almost no cost.

Its upper layers park their attention on that padding, and give other features without it. Padding hardly depends on
the speech before it, so its keys and values serve every clip, and a sample of its frames is enough.
"""

import math
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn.functional import pad, scaled_dot_product_attention

KeysAndValues = tuple[Tensor, Tensor]  # each (clips, heads, frames, head width)

SILENT_MEL = -0.8  # the floor of a log-mel spectrogram, for speech of our loudness
_STRIDE = 8  # One frame in so many stands for them all.


def sample_padding(embedded: Tensor) -> Tensor:
    """From a whole window of silence, (1, frames, width), some frames of its last two thirds."""
    return embedded[:, (embedded.shape[1] - 1) // 3 :: _STRIDE]


def run_silence(layers: nn.ModuleList, hidden: Tensor) -> tuple[Tensor, list[KeysAndValues]]:
    """Sampled silence (1, frames, width) after the layers, and its keys and values in each."""
    remembered = []
    for layer in layers:
        queries, keys, values = _project(layer, hidden)
        hidden = _finish(layer, hidden, scaled_dot_product_attention(queries, keys, values))
        remembered.append((keys, values))
    return hidden, remembered


def run_beside_silence(layer: Any, hidden: Tensor, real: Tensor, silence: KeysAndValues) -> Tensor:
    """(clips, frames, width) in and out. `real` is (clips, 1, 1, frames), and False for a batch's own padding.

    The layer's own `forward` takes no further keys.
    """
    queries, *own = _project(layer, hidden)
    keys, values = (
        torch.cat([mine, more.to(mine).expand(len(mine), -1, -1, -1)], 2)
        for mine, more in zip(own, silence, strict=True)
    )
    bias = pad(real.to(queries).log(), (0, silence[0].shape[2]), value=math.log(_STRIDE))
    return _finish(layer, hidden, scaled_dot_product_attention(queries, keys, values, bias))


def _project(layer: Any, hidden: Tensor) -> list[Tensor]:
    """(clips, frames, width) to queries, keys and values, each (clips, heads, frames, head width)."""
    attention = layer.self_attn
    normed = layer.self_attn_layer_norm(hidden)
    projections = (attention.q_proj, attention.k_proj, attention.v_proj)
    return [project(normed).unflatten(-1, (attention.num_heads, -1)).transpose(1, 2) for project in projections]


def _finish(layer: Any, hidden: Tensor, attended: Tensor) -> Tensor:
    """The layer's input and what its attention gave, to its output, (clips, frames, width)."""
    hidden = hidden + layer.self_attn.out_proj(attended.transpose(1, 2).flatten(2))
    return hidden + layer.fc2(layer.activation_fn(layer.fc1(layer.final_layer_norm(hidden))))
