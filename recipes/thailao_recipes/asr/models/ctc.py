"""An encoder, a small convolutional head that also hears pitch and knows the language, and the CTC loss."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn
from torch.nn import functional

from thailao_recipes.asr.config import ModelConfig
from thailao_recipes.asr.models.encoders import Encoder, padding_mask
from thailao_recipes.asr.models.layers import HalfRateConvStack
from thailao_recipes.asr.models.spec_augment import SpecMasks
from thailao_recipes.asr.models.tone_head import ToneHead
from thailao_recipes.audio.pitch import PITCH_FEATURES

_FRAME_MULTIPLE = 16


class CtcModel(nn.Module):
    centre: Tensor  # (encoder width,)
    scale: Tensor  # (encoder width,)

    def __init__(self, config: ModelConfig, encoder: Encoder, units: int, tone_ids: Sequence[int]) -> None:
        super().__init__()
        self.encoder = encoder
        # A few of Whisper's channels are a hundred times the rest, and would drown them.
        self.register_buffer("centre", torch.zeros(encoder.width))
        self.register_buffer("scale", torch.ones(encoder.width))
        self.project = nn.Linear(encoder.width, config.width)
        self.pitch = nn.Linear(PITCH_FEATURES, config.width) if config.pitch else None
        self.lao = nn.Parameter(torch.zeros(config.width))  # stays zero while only Thai is heard
        self.head = HalfRateConvStack(config.width, config.head_layers, config.dropout)
        self.output = nn.Linear(config.width, units)
        self.tone_head = ToneHead(units, tone_ids, config.dropout, config) if config.tone_head else None
        self.maps_digits = self.tone_head is not None and self.tone_head.maps_digits

    def log_probs(self, **batch: Tensor) -> Tensor:
        """(clips, frames, units): see `hear`."""
        return self.hear(**batch)[0]

    def hear(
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
        kept_bands: Tensor | None = None,
        accent: Tensor | None = None,
    ) -> tuple[Tensor, Tensor]:
        """The log probability of each unit, (clips, frames, units), and the tone head's contours, (clips, frames,
        features), which have no features if there is no tone head. Give either `inputs` or `cached`.

        inputs: (clips, length, channels), a spectrogram or a waveform, padded with zeros.
        cached: (clips, length, channels), what `encoder.lower` gives for them.
        lengths: (clips,), each clip's length in whichever of those is given.
        frames: (clips,), each clip's number of encoder frames.
        pitch: (clips, frames, PITCH_FEATURES).
        is_lao: (clips,), boolean.
        kept_frames, kept_channels, kept_bands: the three parts of `SpecMasks`, in training.
        accent: (clips,), each Lao speaker's row of the tone head's accents, or 0 for none.
        """
        if inputs is not None:
            cached, lengths = self.encoder.lower(inputs, lengths)
        assert cached is not None
        if self.encoder.learns and kept_frames is not None and kept_channels is not None and kept_bands is not None:
            encoded = self.encoder.upper(cached, lengths, SpecMasks(kept_frames, kept_channels, kept_bands))
            hidden = self._project(encoded, None, None)
        else:
            encoded = self.encoder.upper(cached, lengths)
            hidden = self._project(encoded, kept_frames, kept_channels)

        padded_frames = hidden.shape[1]
        pitch = functional.pad(pitch, (0, 0, 0, padded_frames - pitch.shape[1]))
        mask = padding_mask(frames, padded_frames)[..., None].to(hidden.dtype)
        is_lao = is_lao[:, None, None]
        hidden = hidden + (is_lao * self.lao).to(hidden.dtype)
        if self.pitch is not None:
            hidden = hidden + self.pitch(pitch)
        hidden = self.head(hidden, mask)
        logits = self.output(hidden).float()
        contours = logits[..., :0]
        if self.tone_head is not None:
            logits, contours = self.tone_head.choose(logits, pitch, is_lao, mask, accent, hidden)
        return logits[:, : encoded.shape[1]].log_softmax(-1), contours[:, : encoded.shape[1]].float()

    def forward(self, labels: Tensor, label_lengths: Tensor, **batch: Tensor) -> dict[str, Tensor]:
        """The loss for each label. `labels` holds all clips' units end to end, and `label_lengths` is (clips,)."""
        log_probs = self.log_probs(**batch).transpose(0, 1)
        loss = functional.ctc_loss(log_probs, labels, batch["frames"], label_lengths, reduction="sum")
        return {"loss": loss / label_lengths.sum()}

    def store_frozen_as(self, dtype: torch.dtype) -> None:
        """Spare autocast from converting the frozen matrices again at every call."""
        if dtype != torch.bfloat16:
            return
        for module in self.encoder.modules():
            if isinstance(module, nn.Linear) and not module.weight.requires_grad:
                module.to(dtype)

    def _project(self, encoded: Tensor, kept_frames: Tensor | None, kept_channels: Tensor | None) -> Tensor:
        """(clips, frames, encoder width), standardized and masked, to (clips, frames rounded up, head width)."""
        # A CPU compiles a bf16 kernel for each new shape, which costs as much as running it; this keeps shapes few.
        padding = -encoded.shape[1] % _FRAME_MULTIPLE
        encoded = functional.pad(encoded, (0, 0, 0, padding))
        scale = self.scale if kept_channels is None else self.scale * kept_channels[:, None]
        hidden = self.project(torch.addcmul(-self.centre * scale, encoded, scale))
        if kept_frames is not None:
            hidden = hidden * functional.pad(kept_frames, (0, padding))[..., None]
        return hidden
