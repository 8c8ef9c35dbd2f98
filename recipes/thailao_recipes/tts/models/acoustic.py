"""The acoustic model: phones and tones to durations, pitch and vocoder frames, all at once."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from thailao.tokens.vocabulary import PAD, TOKENS
from thailao_recipes.alignment.phrase import KIN, SILENCE, STATES
from thailao_recipes.audio.world import CEPSTRA, count_bands
from thailao_recipes.tts.config import AcousticConfig
from thailao_recipes.tts.frontend.inputs import KNOTS, TIMING
from thailao_recipes.tts.models.layers import ConvStack, Offsets, SyllableEmbedding, ToneBoxEmbedding, gather_rows

Batch = dict[str, Tensor]

FULL_DETAIL = 2  # a batch's `detail`: 0 hides what is particular to the language, 1 only the voice's own tones
_HIDDEN_TONES = 0.3  # of the phrases, from the encoder, which must also serve under tones that are not the voice's
_STRIDE = 2  # frames for each step of the decoder
_PITCH_UNIT = 4.0
_APERIODICITY_UNIT = 8.0
_USUAL_STATE_FRAMES = 4.0
_LOSS_WEIGHTS = {"spectrum": 10.0, "change": 10.0, "pitch": 0.25, "duration": 1.0, "voicing": 0.5, "aperiodicity": 0.5}
# Cepstra shrink with their order. The loss sees them partly evened out: formants count most, detail still counts.
_CEPSTRUM_UNITS = torch.tensor([0.7, *(0.5 / order**0.25 for order in range(1, CEPSTRA))])


class AcousticFeatures(NamedTuple):
    cepstra: Tensor  # (batch, frames, CEPSTRA), against the voice's mean
    aperiodicity: Tensor  # (batch, frames, bands), in dB
    voicing: Tensor  # (batch, frames), logits


class AcousticModel(nn.Module):
    """Its methods take a `Batch` of phrases, which `frontend.inputs` builds and pads with zeros:

    for the phrase   voices, detail: (batch,)
    for phones       phones (token IDs), owners (each one's syllable): (batch, phones)
    for syllables    tones (token IDs), digits, cells (from 1; 0 is unknown), languages: (batch, syllables);
                     traits: (batch, syllables, TRAITS)
    for frames       states, knots, weights: (batch, frames); timing: (batch, frames, TIMING)
    as targets       durations: (batch, phones, STATES); pitch, voiced: (batch, frames);
                     cepstra: (batch, frames, CEPSTRA); aperiodicity: (batch, frames, bands)
    """

    kin: Tensor  # (tokens,)
    units: Tensor  # (CEPSTRA,)

    def __init__(self, config: AcousticConfig, voices: int, sampling_rate: int) -> None:
        super().__init__()
        width = config.width
        dropout = config.dropout
        self.has_tone_box = config.tone_box
        self.bands = count_bands(sampling_rate)
        self.register_buffer("kin", torch.from_numpy(KIN), persistent=False)
        self.register_buffer("units", _CEPSTRUM_UNITS.clone(), persistent=False)

        self.kin_embedding = nn.Embedding(len(TOKENS), width)
        nn.init.normal_(self.kin_embedding.weight, std=0.3)
        self.phone_embedding = Offsets(len(TOKENS), width)
        self.syllable_embedding = SyllableEmbedding(width, voices)
        self.encoder = ConvStack(width, [1] * config.encoder_layers, dropout)
        self.to_durations = nn.Sequential(nn.Linear(width, width), nn.GELU(), nn.Linear(width, STATES))

        # Pitch has its own small network, blind to which phones are said, so that it learns tones and not words.
        embedding = ToneBoxEmbedding if config.tone_box else SyllableEmbedding
        self.pitch_embedding = embedding(config.pitch_width, voices)
        self.pitch_encoder = ConvStack(config.pitch_width, [1] * config.pitch_layers, dropout / 2)
        self.to_knots = nn.Linear(config.pitch_width, KNOTS)

        self.to_states = nn.Linear(width, STATES * width // _STRIDE)
        self.from_frames = nn.Linear((TIMING + 1) * _STRIDE, width)
        self.voice = Offsets(voices, width)
        self.decoder = ConvStack(width, [2 ** (layer % 3) for layer in range(config.decoder_layers)], dropout / 2)
        self.to_sound = nn.Linear(width, _STRIDE * (CEPSTRA + self.bands + 1))

    def encode(self, batch: Batch, *, own_tones: bool = True) -> Tensor:
        """The text encoder's output, (batch, phones, width).

        Without `own_tones` it leaves out the length, loudness and creak that go with the voice's own tones.
        """
        phones = batch["phones"]
        has_tones: Tensor | bool = True
        if self.has_tone_box and self.training:
            has_tones = torch.rand(len(phones), 1, 1, device=phones.device) >= _HIDDEN_TONES
        elif self.has_tone_box:
            has_tones = own_tones
        elif not own_tones:
            # Such a model never trained without tones, so the language's have to stand in.
            batch = batch | {"detail": batch["detail"].clamp(max=FULL_DETAIL - 1)}
        hidden = self.kin_embedding(self.kin[phones]) + self.phone_embedding(phones)
        hidden = hidden + gather_rows(self.syllable_embedding(batch, has_tones), batch["owners"])
        return self.encoder(hidden.to(_working_type(hidden)), phones != PAD)

    def durations(self, encoded: Tensor) -> Tensor:
        """(batch, phones, width) to the expected frames of each state, (batch, phones, STATES)."""
        return self.to_durations(encoded).float().clamp(-4, 4).exp() * _USUAL_STATE_FRAMES

    def knots(self, batch: Batch) -> Tensor:
        """Each syllable's contour in semitones from the voice's median, (batch, syllables, KNOTS)."""
        syllable_mask = batch["traits"][..., 0]
        syllables = self.pitch_encoder(self.pitch_embedding(batch), syllable_mask)
        return self.to_knots(syllables).float() * _PITCH_UNIT

    def pitch(self, batch: Batch, knots: Tensor | None = None) -> Tensor:
        """F0 in semitones from the voice's median, (batch, frames), through its own `knots` unless others are given."""
        knots = (self.knots(batch) if knots is None else knots).flatten(1)
        below = batch["knots"].long().clamp(max=knots.shape[1] - 2)
        return torch.lerp(knots.gather(1, below), knots.gather(1, below + 1), batch["knots"] - below)

    def sound(self, batch: Batch, encoded: Tensor, pitch: Tensor) -> AcousticFeatures:
        """The decoder: `encoded` (batch, phones, width) and `pitch` (batch, frames) to the vocoder's features."""
        mask = batch["weights"] > 0
        size, frames = mask.shape
        steps = frames // _STRIDE
        states = self.to_states(encoded).reshape(size, encoded.shape[1] * STATES, -1)
        hidden = gather_rows(states, batch["states"]).reshape(size, steps, -1)
        frame_features = torch.cat([batch["timing"], pitch[..., None] / (2 * _PITCH_UNIT)], dim=-1)
        voice = self.voice(batch["voices"])[:, None].to(hidden.dtype)
        hidden = hidden + self.from_frames(frame_features.reshape(size, steps, -1)) + voice
        decoded = self.decoder(hidden, mask[:, ::_STRIDE])
        output = self.to_sound(decoded).float().reshape(size, frames, -1)
        cepstra, aperiodicity, voicing = output.split([CEPSTRA, self.bands, 1], dim=-1)
        return AcousticFeatures(cepstra * self.units, (aperiodicity - 1) * _APERIODICITY_UNIT, voicing[..., 0])

    def forward(self, **batch: Tensor) -> dict[str, Tensor]:
        """The losses, each a scalar, with the recording's own durations and pitch given to the decoder."""
        weights = batch["weights"]
        voiced = batch["voiced"]
        encoded = self.encode(batch)
        predicted = self.sound(batch, encoded, batch["pitch"])
        # Gamma deviance: unlike an error in log frames, it leaves the sum of the states unbiased.
        expected = self.durations(encoded)
        actual = batch["durations"].clamp(min=1)
        deviance = (actual / expected - (actual / expected).log() - 1).mean(dim=-1)
        is_spoken = (batch["phones"] != PAD) & (batch["phones"] != SILENCE)
        cepstral_errors = (predicted.cepstra - batch["cepstra"]) / self.units
        aperiodicity_errors = _huber((predicted.aperiodicity - batch["aperiodicity"]) / _APERIODICITY_UNIT).mean(dim=-1)
        losses = {
            "spectrum": _weighted_mean(_huber(cepstral_errors).mean(dim=-1), weights),
            "change": _weighted_mean(_huber(cepstral_errors.diff(dim=1)).mean(dim=-1), weights[:, 1:]),
            "pitch": _weighted_mean((self.pitch(batch) - batch["pitch"]).abs(), voiced),
            "duration": _weighted_mean(deviance, is_spoken),
            "voicing": _weighted_mean(
                functional.binary_cross_entropy_with_logits(predicted.voicing, voiced, reduction="none"), weights
            ),
            "aperiodicity": _weighted_mean(aperiodicity_errors, voiced),
        }
        total = torch.stack([_LOSS_WEIGHTS[name] * loss for name, loss in losses.items()]).sum()
        return {"loss": total, **losses}


def _huber(errors: Tensor) -> Tensor:
    return functional.smooth_l1_loss(errors, torch.zeros_like(errors), reduction="none", beta=0.5)


def _weighted_mean(values: Tensor, weights: Tensor) -> Tensor:
    """Two tensors of one shape to a scalar."""
    return (values * weights).sum() / weights.sum().clamp(min=1)


def _working_type(rows: Tensor) -> torch.dtype:
    device = rows.device.type
    return torch.get_autocast_dtype(device) if torch.is_autocast_enabled(device) else rows.dtype
