"""A head of its own for tones, built so that it cannot tell who is speaking.

With few voices, a plain head learns each voice's own tones and is lost on a new one.
"""

import math
from collections.abc import Sequence

import torch
from torch import Tensor, nn

from thailao.scheme.tones import NEAREST_LAO_TONE
from thailao.tokens.vocabulary import BLANK, TOKENS
from thailao_recipes.asr.config import ModelConfig
from thailao_recipes.asr.models.layers import HalfRateConvStack
from thailao_recipes.audio.pitch import PITCH_FEATURES

MAX_ACCENTS = 32
# For each Lao digit in turn, a row of the output. The rows are in the order of Thai's digits.
CONTOUR_OF_LAO_DIGIT = [thai - 1 for thai in sorted(NEAREST_LAO_TONE, key=NEAREST_LAO_TONE.__getitem__)]
_WIDTH = 48
_ALONE = 0.3  # share of training clips on which each part has to do without the other
_GAIN = 3.0  # Parts that start at zero and see few clips must learn faster than the rest.


class ToneHead(nn.Module):
    """The main head says that a tone is due, and this says which.

    `contours` hears only pitch, and `words` sees only which sounds were said. In training, an accent takes up
    what is peculiar to one Lao speaker's contours; a new voice is then heard with what all voices share.
    """

    tone_ids: Tensor

    def __init__(self, units: int, tone_ids: Sequence[int], dropout: float, config: ModelConfig | None = None) -> None:
        super().__init__()
        config = config or ModelConfig(encoder="conformer")
        self.register_buffer("tone_ids", torch.tensor(tone_ids), persistent=False)
        self.pitch = nn.Linear(PITCH_FEATURES + 1, _WIDTH)
        self.contours = HalfRateConvStack(_WIDTH, 5, dropout)
        self.sounds = nn.Linear(2 * units, 2 * _WIDTH)
        self.words = HalfRateConvStack(2 * _WIDTH, 4, dropout)
        self.sounds.weight.data[:, :units] = 0  # Lao's half says nothing until Lao has been heard.
        self.output = nn.Linear(3 * _WIDTH, len(tone_ids))
        self.accents = nn.Parameter(torch.zeros(MAX_ACCENTS + 1, _WIDTH, len(tone_ids)))
        self.accents_stand_alone = config.accents_for == "misfits"
        # A digit that both languages use has another contour in each: it is either mapped, or learned for Lao.
        self.maps_digits = maps_digits(config, tone_ids)
        self.shares_digits = _are_digits(tone_ids) and not self.maps_digits
        self.lao = nn.Parameter(torch.zeros(_WIDTH, len(tone_ids)), requires_grad=self.shares_digits)
        self.thai = nn.Linear(config.width, len(tone_ids)) if config.thai_tones_by_word else None

    def forward(self, logits: Tensor, pitch: Tensor, is_lao: Tensor, real: Tensor, accent: Tensor | None) -> Tensor:
        """The logits of `choose`, for a head that does not hear the encoder."""
        return self.choose(logits, pitch, is_lao, real, accent, None)[0]

    def choose(
        self,
        logits: Tensor,
        pitch: Tensor,
        is_lao: Tensor,
        real: Tensor,
        accent: Tensor | None,
        hidden: Tensor | None,
    ) -> tuple[Tensor, Tensor]:
        """The main head's logits, with the share of all tones divided anew, and what `contours` made of the pitch.

        logits: (clips, frames, units), in and out.
        pitch: (clips, frames, PITCH_FEATURES).
        is_lao: (clips, 1, 1), boolean.
        real: (clips, frames, 1), 0 for padding.
        accent: (clips,), a row of `accents`, or 0 for none.
        hidden: (clips, frames, head width), what the logits came from.
        The contours are (clips, frames, features).
        """
        tones = len(self.tone_ids)
        any_tone = logits[..., self.tone_ids].mean(-1, keepdim=True)
        logits = logits.index_copy(-1, self.tone_ids, any_tone.expand(-1, -1, tones))

        posteriors = logits.detach().softmax(-1)
        tone_is_due = posteriors[..., self.tone_ids].sum(-1, keepdim=True)
        posteriors[..., self.tone_ids] = 0
        posteriors[..., BLANK] = tone_is_due[..., 0]
        by_language = torch.cat([posteriors * is_lao, posteriors * ~is_lao], -1)
        contours = self.contours(self.pitch(torch.cat([pitch, tone_is_due], -1)), real)
        words = self.words(self.sounds(_GAIN * by_language), real)
        hears_word = ~is_lao
        if self.training:
            draw = torch.rand(len(words), 1, 1, device=words.device)
            words = words * (draw > _ALONE)
            contours = contours * ~(is_lao & (draw > 1 - _ALONE))
            hears_word = hears_word & (draw > 2 * _ALONE)

        own_weights = self.lao * is_lao
        shared = contours
        if accent is not None:
            has_accent = (accent > 0)[:, None, None]
            own_weights = own_weights + self.accents[accent] * has_accent
            if self.accents_stand_alone:
                shared = contours * ~has_accent
        tone_logits = self.output(torch.cat([shared, words], -1)) + contours @ (_GAIN * own_weights)
        if self.thai is not None and hidden is not None:
            tone_logits = tone_logits + self.thai(hidden) * hears_word
        if self.maps_digits:
            tone_logits = torch.where(is_lao, tone_logits[..., CONTOUR_OF_LAO_DIGIT], tone_logits)
        return logits.index_add(-1, self.tone_ids, tone_logits.float().log_softmax(-1) + math.log(tones)), contours


def maps_digits(config: ModelConfig, tone_ids: Sequence[int]) -> bool:
    return config.tone_head and config.map_digits and _are_digits(tone_ids)


def _are_digits(tone_ids: Sequence[int]) -> bool:
    return TOKENS[tone_ids[0]].name.isdigit()
