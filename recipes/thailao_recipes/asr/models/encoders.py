"""Four families of speech encoder behind one interface. Each gives a frame every 20 ms."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import cached_property
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn.functional import gelu
from torch.utils.checkpoint import checkpoint

from thailao_recipes.asr.config import ModelConfig
from thailao_recipes.asr.models.input_spec import InputSpec
from thailao_recipes.asr.models.pretrained import kept_layers, load_pretrained
from thailao_recipes.asr.models.silence_context import (
    SILENT_MEL,
    KeysAndValues,
    run_beside_silence,
    run_silence,
    sample_padding,
)
from thailao_recipes.asr.models.spec_augment import SpecMasks

Architecture = dict[str, Any]

# Transformers' own masking draws on NumPy's global generator, which a resumed run could not repeat.
_NO_RANDOM_MASKING = {"apply_spec_augment": False, "layerdrop": 0.0}


def padding_mask(lengths: Tensor, total: int) -> Tensor:
    """(clips,) to (clips, total): True for each frame that is not padding."""
    return torch.arange(total, device=lengths.device) < lengths[:, None]


class Encoder(nn.Module):
    """`lower` never learns, so its output can be cached; `upper` is the rest."""

    width: int
    input_spec: InputSpec
    architecture: Architecture  # what rebuilds it with no download
    learns = True  # whether any of its layers does
    gradient_checkpointing = False

    def lower(self, inputs: Tensor, lengths: Tensor) -> tuple[Tensor, Tensor]:
        """(clips, length, channels) and each clip's length (clips,), in and out."""
        return inputs, lengths

    def upper(self, hidden: Tensor, lengths: Tensor, masks: SpecMasks | None = None) -> Tensor:
        """What `lower` gave, to (clips, frames, width). `masks` are applied ahead of the layers that learn."""
        raise NotImplementedError

    @property
    def mel_bins(self) -> int | None:
        return self.input_spec.mel_bins

    @property
    def max_frames(self) -> int | None:
        return self.input_spec.max_frames

    def input_frames(self, length: int) -> int:
        return self.input_spec.input_frames(length)

    def lower_signature(self) -> str:
        """Equal for two encoders whose `lower` gives the same."""
        return "fbank" if self.input_spec.features == "fbank" else f"mel{self.mel_bins}"

    def _run_layer(self, layer: Callable[..., Tensor], *arguments: Any) -> Tensor:
        if self.gradient_checkpointing and self.training and torch.is_grad_enabled():
            # The reentrant kind gives no gradients when its input needs none, as above a frozen layer.
            return checkpoint(layer, *arguments, use_reentrant=False)
        return layer(*arguments)


class WhisperEncoder(Encoder):
    """Whisper's encoder on audio of its real length, not padded to 30 seconds."""

    def __init__(self, config: ModelConfig, architecture: Architecture | None) -> None:
        from transformers import WhisperConfig
        from transformers.models.whisper import modeling_whisper

        super().__init__()
        if architecture is None:
            whisper = load_pretrained(config, "whisper").encoder
            whisper.layers = whisper.layers[: kept_layers(config, len(whisper.layers))]
            architecture = whisper.config.to_dict() | {"encoder_layers": len(whisper.layers)}
            architecture["silence_context"] = config.silence_context  # A later stage keeps what its head learned on.
        else:
            settings = WhisperConfig.from_dict(architecture, attn_implementation="sdpa")
            with torch.device("meta"):
                whisper = modeling_whisper.WhisperEncoder(settings)
            whisper.to_empty(device="cpu")  # The checkpoint's weights follow, so random ones would be wasted work.
        self.architecture = architecture
        self.conv1 = whisper.conv1
        self.conv2 = whisper.conv2
        self.positions = whisper.embed_positions
        self.layers = whisper.layers
        self.width = self.conv1.out_channels
        self.input_spec = InputSpec("log-mel", self.conv1.in_channels, self.positions.num_embeddings)
        self.gradient_checkpointing = config.gradient_checkpointing

        self.frozen = config.frozen_layers
        self.learns = self.frozen < len(self.layers)
        self.silence_context: bool = architecture.get("silence_context", False)
        self.positions.requires_grad_(False)
        if self.frozen:
            for module in (self.conv1, self.conv2, self.layers[: self.frozen]):
                module.requires_grad_(False)

    def lower(self, inputs: Tensor, lengths: Tensor) -> tuple[Tensor, Tensor]:
        """(clips, 10 ms frames, mel bins) to (clips, frames, width), or unchanged if no layer is frozen."""
        if not self.frozen:
            return inputs, lengths
        with torch.no_grad():
            hidden, lengths = self._embed(inputs, lengths)
            silence = self._frozen_silence[1] if self.silence_context else None
            return self._attend(hidden, lengths, self.layers[: self.frozen], silence), lengths

    def upper(self, hidden: Tensor, lengths: Tensor, masks: SpecMasks | None = None) -> Tensor:
        if masks is not None:
            hidden = masks.on_hidden(hidden) if self.frozen else masks.on_spectrogram(hidden)
        if not self.frozen:
            hidden, lengths = self._embed(hidden, lengths)
        layers = self.layers[self.frozen :]
        silence = None
        if self.silence_context and self.learns:
            _, silence = run_silence(layers, self._frozen_silence[0] if self.frozen else self._embedded_silence())
        return self._attend(hidden, lengths, layers, silence)

    def lower_signature(self) -> str:
        if not self.frozen:
            return super().lower_signature()
        digest = hashlib.sha256(b"silence" * self.silence_context)
        for parameter in self.parameters():
            if not parameter.requires_grad:
                # Rounded, since frozen weights may be held in bf16.
                digest.update(parameter.flatten()[:256].bfloat16().float().cpu().numpy().tobytes())
        return digest.hexdigest()

    @cached_property
    def _frozen_silence(self) -> tuple[Tensor, list[KeysAndValues]]:
        """Made at first use, when the weights are loaded and on their device."""
        with torch.inference_mode(False), torch.no_grad():
            return run_silence(self.layers[: self.frozen], self._embedded_silence())

    def _embedded_silence(self) -> Tensor:
        length = 2 * self.positions.num_embeddings
        mel = self.conv1.weight.new_full((1, length, self.conv1.in_channels), SILENT_MEL)
        return sample_padding(self._embed(mel, torch.tensor([length], device=mel.device))[0])

    def _embed(self, mel: Tensor, lengths: Tensor) -> tuple[Tensor, Tensor]:
        hidden = gelu(self.conv1(mel.float().transpose(1, 2)))
        hidden = hidden * padding_mask(lengths, mel.shape[1])[:, None]
        hidden = gelu(self.conv2(hidden)).transpose(1, 2)
        return hidden + self.positions.weight[: hidden.shape[1]], self.input_spec.input_frames(lengths)

    def _attend(
        self, hidden: Tensor, lengths: Tensor, layers: nn.ModuleList, silence: list[KeysAndValues] | None
    ) -> Tensor:
        mask = padding_mask(lengths, hidden.shape[1])[:, None, None, :]
        for number, layer in enumerate(layers):
            if silence:
                hidden = self._run_layer(run_beside_silence, layer, hidden.float(), mask, silence[number])
            else:
                hidden = self._run_layer(layer, hidden.float(), mask)
        return hidden


class _ProjectedEncoder(Encoder):
    """A transformers model that projects its features and then has an `encoder` of layers."""

    def __init__(self, config: ModelConfig, architecture: Architecture | None, model_type: str) -> None:
        import transformers

        super().__init__()
        if architecture is None:
            self.model = load_pretrained(config, model_type, **_NO_RANDOM_MASKING)
            layers = self.model.encoder.layers
            self.model.encoder.layers = layers[: kept_layers(config, len(layers))]
            architecture = self.model.config.to_dict() | {"num_hidden_layers": len(self.model.encoder.layers)}
        else:
            settings = transformers.CONFIG_MAPPING[model_type].from_dict(architecture)
            self.model = transformers.AutoModel.from_config(settings, dtype=torch.float32)
        self.architecture = architecture
        self.width = self.model.config.hidden_size
        if config.gradient_checkpointing:
            # Transformers renamed this within version 5.
            enable = getattr(self.model, "activation_checkpointing_enable", None)
            (enable or self.model.gradient_checkpointing_enable)({"use_reentrant": False})

        encoder = self.model.encoder
        self.learns = config.frozen_layers < len(encoder.layers)
        self.model.requires_grad_(False)
        if config.frozen_layers:
            encoder.layers[config.frozen_layers :].requires_grad_(True)
            if getattr(self.model.config, "do_stable_layer_norm", False):
                encoder.layer_norm.requires_grad_(True)  # In this kind it follows the layers, and else precedes them.
        else:
            self.model.feature_projection.requires_grad_(True)
            encoder.requires_grad_(True)

    def _features(self, inputs: Tensor) -> Tensor:
        """(clips, length, channels) to what the projection takes, (clips, frames, features)."""
        raise NotImplementedError

    def upper(self, hidden: Tensor, lengths: Tensor, masks: SpecMasks | None = None) -> Tensor:
        hidden, _ = self.model.feature_projection(self._features(hidden.float()))
        if masks is not None:
            hidden = masks.on_hidden(hidden)  # where pretraining masked them
        mask = padding_mask(self.input_spec.input_frames(lengths), hidden.shape[1])
        return self.model.encoder(hidden, attention_mask=mask).last_hidden_state


class Wav2Vec2Encoder(_ProjectedEncoder):
    """wav2vec 2.0, XLS-R and MMS. Their convolutions stay frozen, as is usual."""

    def __init__(self, config: ModelConfig, architecture: Architecture | None) -> None:
        super().__init__(config, architecture, "wav2vec2")
        self.model.freeze_feature_encoder()
        convolutions = zip(self.model.config.conv_kernel, self.model.config.conv_stride, strict=True)
        self.input_spec = InputSpec("waveform", convolutions=tuple(convolutions))

    def _features(self, inputs: Tensor) -> Tensor:
        return self.model.feature_extractor(inputs[..., 0]).transpose(1, 2)


class W2vBertEncoder(_ProjectedEncoder):
    """w2v-BERT 2.0, which takes pairs of filterbank frames."""

    def __init__(self, config: ModelConfig, architecture: Architecture | None) -> None:
        super().__init__(config, architecture, "wav2vec2-bert")
        mel_bins = self.model.config.feature_projection_input_dim // 2
        self.input_spec = InputSpec("fbank", mel_bins, convolutions=((2, 2),))

    def _features(self, inputs: Tensor) -> Tensor:
        frames = inputs.shape[1] // 2
        return inputs[:, : 2 * frames].reshape(len(inputs), frames, -1)


class ConformerEncoder(Encoder):
    """torchaudio's Conformer, from scratch. Its own `forward` lets padding into the convolutions, so this has ours."""

    def __init__(self, config: ModelConfig, architecture: Architecture | None) -> None:
        from torchaudio.models import Conformer

        super().__init__()
        mel_bins = 80
        self.architecture = {}
        self.width = config.width
        self.input_spec = InputSpec("log-mel", mel_bins)
        self.gradient_checkpointing = config.gradient_checkpointing
        self.subsample = nn.Conv1d(mel_bins, self.width, 5, stride=2, padding=2)
        self.conformer = Conformer(
            self.width, num_heads=4, ffn_dim=4 * self.width, num_layers=config.layers or 12,
            depthwise_conv_kernel_size=15, dropout=config.dropout, convolution_first=True,
        )  # fmt: skip

    def upper(self, hidden: Tensor, lengths: Tensor, masks: SpecMasks | None = None) -> Tensor:
        mel = hidden.float() if masks is None else masks.on_spectrogram(hidden.float())
        hidden = gelu(self.subsample(2 * mel.transpose(1, 2))).transpose(1, 2)
        mask = padding_mask(self.input_spec.input_frames(lengths), hidden.shape[1])
        for layer in self.conformer.conformer_layers:
            hidden = self._run_layer(_conformer_layer, layer, hidden, mask)
        return hidden


def _conformer_layer(layer: Any, hidden: Tensor, mask: Tensor) -> Tensor:
    """(clips, frames, width) in and out, with the padding mask (clips, frames)."""
    hidden = hidden + 0.5 * layer.ffn1(hidden)
    hidden = hidden + _masked_convolution(layer.conv_module, hidden, mask)
    time_first = layer.self_attn_layer_norm(hidden).transpose(0, 1)
    attended, _ = layer.self_attn(time_first, time_first, time_first, key_padding_mask=~mask, need_weights=False)
    hidden = hidden + layer.self_attn_dropout(attended.transpose(0, 1))
    hidden = hidden + 0.5 * layer.ffn2(hidden)
    return layer.final_layer_norm(hidden)


def _masked_convolution(module: Any, hidden: Tensor, mask: Tensor) -> Tensor:
    """A Conformer's convolution module, with padding kept from its kernel and from its batch statistics."""
    expand, gate, depthwise, batch_norm, activation, project, dropout = module.sequential
    gated = gate(expand(module.layer_norm(hidden).transpose(1, 2)))
    convolved = depthwise(gated * mask[:, None]).transpose(1, 2)
    normalized = torch.zeros_like(convolved).index_put((mask,), batch_norm(convolved[mask]))
    return dropout(project(activation(normalized).transpose(1, 2))).transpose(1, 2)


_FAMILIES: dict[str, Callable[[ModelConfig, Architecture | None], Encoder]] = {
    "whisper": WhisperEncoder,
    "wav2vec2": Wav2Vec2Encoder,
    "w2v-bert": W2vBertEncoder,
    "conformer": ConformerEncoder,
}


def build_encoder(config: ModelConfig, architecture: Architecture | None = None) -> Encoder:
    """With pretrained weights, or, given a checkpoint's `architecture`, ready for that checkpoint's."""
    return _FAMILIES[config.encoder](config, architecture)
