"""An encoder, a small convolutional head that also hears pitch and knows the language, and the CTC loss."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from thailao_recipes.asr.config import ModelConfig
from thailao_recipes.asr.models.encoders import Encoder, padding_mask
from thailao_recipes.asr.models.layers import HalfRateConvStack
from thailao_recipes.asr.models.tone_head import ToneHead
from thailao_recipes.audio.pitch import PITCH_FEATURES

_FRAME_MULTIPLE = 16


class CtcModel(nn.Module):
    centre: Tensor
    scale: Tensor

    def __init__(self, config: ModelConfig, encoder: Encoder, units: int, tone_ids: Sequence[int]) -> None:
        super().__init__()
        width, self.encoder = config.width, encoder
        # A few of Whisper's channels are a hundred times the rest, and would drown them.
        self.register_buffer("centre", torch.zeros(encoder.width))
        self.register_buffer("scale", torch.ones(encoder.width))
        self.project = nn.Linear(encoder.width, width)
        self.pitch = nn.Linear(PITCH_FEATURES, width) if config.pitch else None
        self.lao = nn.Parameter(torch.zeros(width))  # stays zero while only Thai is heard
        self.head = HalfRateConvStack(width, config.head_layers, config.dropout)
        self.output = nn.Linear(width, units)
        self.tone_head = ToneHead(units, tone_ids, config.dropout) if config.tone_head else None

    def log_probs(
        self,
        *,
        lengths: Tensor,
        frames: Tensor,
        pitch: Tensor,
        is_lao: Tensor,
        inputs: Tensor | None = None,
        cached: Tensor | None = None,
        kept_frames: Tensor | None = None,
        kept_channels: Tensor | None = None,
        accent: Tensor | None = None,
    ) -> Tensor:
        """Clips by frames by units, from the encoder's `inputs` or from the `cached` output of its frozen part."""
        if inputs is not None:
            cached, lengths = self.encoder.lower(inputs, lengths)
        assert cached is not None
        encoded = self.encoder.upper(cached, lengths)
        total = encoded.shape[1]
        # A CPU compiles a bf16 kernel for each new shape, which costs as much as running it; this keeps shapes few.
        spare = -total % _FRAME_MULTIPLE
        encoded, pitch = (functional.pad(each, (0, 0, 0, spare)) for each in (encoded, pitch))
        scale = self.scale if kept_channels is None else self.scale * kept_channels[:, None]
        hidden = self.project(torch.addcmul(-self.centre * scale, encoded, scale))
        if kept_frames is not None:
            hidden = hidden * functional.pad(kept_frames, (0, spare))[..., None]
        is_lao, real = is_lao[:, None, None], padding_mask(frames, hidden.shape[1])[..., None].to(hidden.dtype)
        hidden = hidden + (is_lao * self.lao).to(hidden.dtype)
        if self.pitch is not None:
            hidden = hidden + self.pitch(pitch)
        logits = self.output(self.head(hidden, real)).float()
        if self.tone_head is not None:
            logits = self.tone_head(logits, pitch, is_lao, real, accent)
        return logits[:, :total].log_softmax(-1)

    def forward(self, labels: Tensor, label_lengths: Tensor, **batch: Tensor) -> dict[str, Tensor]:
        log_probs = self.log_probs(**batch).transpose(0, 1)
        loss = functional.ctc_loss(log_probs, labels, batch["frames"], label_lengths, reduction="sum")
        return {"loss": loss / label_lengths.sum()}

    def store_frozen_as(self, dtype: torch.dtype) -> None:
        """Spare autocast from converting the frozen matrices again at every call."""
        for module in self.encoder.modules() if dtype == torch.bfloat16 else ():
            if isinstance(module, nn.Linear) and not module.weight.requires_grad:
                module.to(dtype)
