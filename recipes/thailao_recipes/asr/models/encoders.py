"""Three families of speech encoder behind one interface. Each gives a frame every 20 ms."""

from __future__ import annotations

import hashlib
from typing import Any

import torch
from torch import Tensor, nn
from torch.nn.functional import gelu

from thailao.errors import ThaiLaoError
from thailao_recipes.asr.config import ModelConfig


def padding_mask(lengths: Tensor, total: int) -> Tensor:
    """True for each frame that is not padding."""
    return torch.arange(total, device=lengths.device) < lengths[:, None]


class Encoder(nn.Module):
    """`lower` never learns, so its output can be cached; `upper` is the rest."""

    width: int
    mel_bins: int | None = None  # None takes the waveform
    max_frames: int | None = None
    architecture: dict[str, Any]  # what rebuilds it with no download

    def lower(self, inputs: Tensor, lengths: Tensor) -> tuple[Tensor, Tensor]:
        return inputs, lengths

    def upper(self, hidden: Tensor, lengths: Tensor) -> Tensor:
        raise NotImplementedError

    def input_frames(self, length: int) -> int:
        """How many frames come out for an input of this length."""
        return (length + 1) // 2

    def lower_signature(self) -> str:
        """Equal for two encoders whose `lower` gives the same."""
        return f"mel{self.mel_bins}"


class WhisperEncoder(Encoder):
    """Whisper's encoder on audio of its real length, not padded to 30 seconds."""

    def __init__(self, config: ModelConfig, architecture: dict[str, Any] | None) -> None:
        from transformers import WhisperConfig
        from transformers.models.whisper import modeling_whisper

        super().__init__()
        if architecture is None:
            whisper = _load_pretrained(config, "whisper").encoder
            whisper.layers = whisper.layers[: _kept_layers(config, len(whisper.layers))]
            architecture = whisper.config.to_dict() | {"encoder_layers": len(whisper.layers)}
        else:
            settings = WhisperConfig.from_dict(architecture, attn_implementation="sdpa")
            with torch.device("meta"):
                whisper = modeling_whisper.WhisperEncoder(settings)
            whisper.to_empty(device="cpu")  # The checkpoint's weights follow, so random ones would be wasted work.
        self.architecture, self.frozen = architecture, config.frozen_layers
        self.conv1, self.conv2, self.positions, self.layers = (
            whisper.conv1, whisper.conv2, whisper.embed_positions, whisper.layers,
        )  # fmt: skip
        self.width, self.mel_bins = self.conv1.out_channels, self.conv1.in_channels
        self.max_frames = self.positions.num_embeddings
        self.positions.requires_grad_(False)
        for module in (self.conv1, self.conv2, self.layers[: self.frozen]) if self.frozen else ():
            module.requires_grad_(False)

    def lower(self, inputs: Tensor, lengths: Tensor) -> tuple[Tensor, Tensor]:
        if not self.frozen:
            return inputs, lengths
        with torch.no_grad():
            hidden, lengths = self._embed(inputs, lengths)
            return self._attend(hidden, lengths, self.layers[: self.frozen]), lengths

    def upper(self, hidden: Tensor, lengths: Tensor) -> Tensor:
        if not self.frozen:
            hidden, lengths = self._embed(hidden, lengths)
        return self._attend(hidden, lengths, self.layers[self.frozen :])

    def lower_signature(self) -> str:
        if not self.frozen:
            return super().lower_signature()
        frozen = [each.flatten()[:256].bfloat16().float() for each in self.parameters() if not each.requires_grad]
        return hashlib.sha256(torch.cat(frozen).cpu().numpy().tobytes()).hexdigest()

    def _embed(self, mel: Tensor, lengths: Tensor) -> tuple[Tensor, Tensor]:
        hidden = gelu(self.conv1(mel.float().transpose(1, 2))) * padding_mask(lengths, mel.shape[1])[:, None]
        hidden = gelu(self.conv2(hidden)).transpose(1, 2)
        return hidden + self.positions.weight[: hidden.shape[1]], (lengths + 1) // 2

    def _attend(self, hidden: Tensor, lengths: Tensor, layers: nn.ModuleList) -> Tensor:
        mask = padding_mask(lengths, hidden.shape[1])[:, None, None, :]
        for layer in layers:
            hidden = layer(hidden.float(), mask)
        return hidden


class Wav2Vec2Encoder(Encoder):
    """wav2vec 2.0, XLS-R and MMS. Their convolutions stay frozen, as is usual."""

    def __init__(self, config: ModelConfig, architecture: dict[str, Any] | None) -> None:
        from transformers import Wav2Vec2Config, Wav2Vec2Model

        super().__init__()
        if architecture is None:
            # Its own masking draws on NumPy's global generator, which a resumed run could not repeat.
            self.model = _load_pretrained(config, "wav2vec2", apply_spec_augment=False, layerdrop=0.0)
            layers = self.model.encoder.layers
            self.model.encoder.layers = layers[: _kept_layers(config, len(layers))]
            architecture = self.model.config.to_dict() | {"num_hidden_layers": len(self.model.encoder.layers)}
        else:
            self.model = Wav2Vec2Model(Wav2Vec2Config.from_dict(architecture))
        self.architecture, self.width = architecture, self.model.config.hidden_size
        self.model.freeze_feature_encoder()
        self.model.encoder.layers[: config.frozen_layers].requires_grad_(False)

    def upper(self, hidden: Tensor, lengths: Tensor) -> Tensor:
        mask = padding_mask(lengths, hidden.shape[1])
        return self.model(hidden[..., 0].float(), attention_mask=mask.long()).last_hidden_state

    def input_frames(self, length: int) -> int:
        for kernel, stride in zip(self.model.config.conv_kernel, self.model.config.conv_stride, strict=True):
            length = (length - kernel) // stride + 1
        return length


class ConformerEncoder(Encoder):
    """torchaudio's Conformer, from scratch."""

    def __init__(self, config: ModelConfig, architecture: dict[str, Any] | None) -> None:
        from torchaudio.models import Conformer

        super().__init__()
        self.architecture, self.width, self.mel_bins = {}, config.width, 80
        self.subsample = nn.Conv1d(self.mel_bins, self.width, 5, stride=2, padding=2)
        self.conformer = Conformer(
            self.width, num_heads=4, ffn_dim=4 * self.width, num_layers=config.layers or 12,
            depthwise_conv_kernel_size=15, dropout=config.dropout, convolution_first=True,
        )  # fmt: skip

    def upper(self, hidden: Tensor, lengths: Tensor) -> Tensor:
        hidden = gelu(self.subsample(2 * hidden.float().transpose(1, 2))).transpose(1, 2)
        return self.conformer(hidden, (lengths + 1) // 2)[0]


def build_encoder(config: ModelConfig, architecture: dict[str, Any] | None = None) -> Encoder:
    """With pretrained weights, or, given a checkpoint's `architecture`, ready for that checkpoint's."""
    families = {"whisper": WhisperEncoder, "wav2vec2": Wav2Vec2Encoder, "conformer": ConformerEncoder}
    return families[config.encoder](config, architecture)


def _load_pretrained(config: ModelConfig, family: str, **changes: Any) -> Any:
    import transformers

    name = config.pretrained
    transformers.logging.set_verbosity_error()  # It lists every decoder weight that we leave out.
    transformers.logging.disable_progress_bar()
    try:
        found = transformers.AutoConfig.from_pretrained(name, trust_remote_code=False).model_type
        if found != family:
            raise ThaiLaoError(f"{name} is a {found} model, but model.encoder is {family}.")
        model = transformers.AutoModel.from_pretrained(name, use_safetensors=True, dtype=torch.float32, **changes)
    except ThaiLaoError:
        raise
    except (OSError, ValueError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        raise ThaiLaoError(f"model.pretrained={name} cannot be loaded as safetensors ({cause}).") from None
    return model


def _kept_layers(config: ModelConfig, available: int) -> int:
    if max(config.layers or 0, config.frozen_layers) > available:
        raise ThaiLaoError(f"{config.pretrained} has {available} layers: lower model.layers and model.frozen_layers.")
    return config.layers or available
