"""A head of its own for tones, built so that it cannot tell who is speaking.

With few voices, a plain head learns each voice's own tones and is lost on a new one.
"""

import math
from collections.abc import Sequence

import torch
from torch import Tensor, nn

from thailao.tokens.vocabulary import BLANK, TOKENS
from thailao_recipes.asr.models.layers import HalfRateConvStack
from thailao_recipes.audio.pitch import PITCH_FEATURES

MAX_ACCENTS = 32
_WIDTH = 48
_ALONE = 0.3  # share of training clips on which each part has to do without the other
_GAIN = 3.0  # Parts that start at zero and see few clips must learn faster than the rest.


class ToneHead(nn.Module):
    """The main head says that a tone is due, and this says which.

    `contours` hears only pitch, and `words` sees only which sounds were said. In training, an accent takes up
    what is peculiar to one Lao speaker's contours; a new voice is then heard with what all voices share.
    """

    tone_ids: Tensor

    def __init__(self, units: int, tone_ids: Sequence[int], dropout: float) -> None:
        super().__init__()
        self.register_buffer("tone_ids", torch.tensor(tone_ids), persistent=False)
        self.pitch, self.contours = nn.Linear(PITCH_FEATURES + 1, _WIDTH), HalfRateConvStack(_WIDTH, 5, dropout)
        self.sounds, self.words = nn.Linear(2 * units, 2 * _WIDTH), HalfRateConvStack(2 * _WIDTH, 4, dropout)
        self.sounds.weight.data[:, :units] = 0  # Lao's half says nothing until Lao has been heard.
        self.output = nn.Linear(3 * _WIDTH, len(tone_ids))
        self.accents = nn.Parameter(torch.zeros(MAX_ACCENTS + 1, _WIDTH, len(tone_ids)))
        # A digit that both languages use has another contour in each.
        self.shares_digits = TOKENS[tone_ids[0]].name.isdigit()
        self.lao = nn.Parameter(torch.zeros(_WIDTH, len(tone_ids)), requires_grad=self.shares_digits)

    def forward(self, logits: Tensor, pitch: Tensor, is_lao: Tensor, real: Tensor, accent: Tensor | None) -> Tensor:
        """The main head's `logits`, with the share of all tones divided anew."""
        any_tone = logits[..., self.tone_ids].mean(-1, keepdim=True)
        logits = logits.index_copy(-1, self.tone_ids, any_tone.expand(-1, -1, len(self.tone_ids)))
        sounds = logits.detach().softmax(-1)
        due = sounds[..., self.tone_ids].sum(-1, keepdim=True)
        sounds[..., self.tone_ids], sounds[..., BLANK] = 0, due[..., 0]
        contours = self.contours(self.pitch(torch.cat([pitch, due], -1)), real)
        words = self.words(self.sounds(_GAIN * torch.cat([sounds * is_lao, sounds * ~is_lao], -1)), real)
        if self.training:
            draw = torch.rand(len(words), 1, 1, device=words.device)
            words, contours = words * (draw > _ALONE), contours * ~(is_lao & (draw > 1 - _ALONE))
        own = self.lao * is_lao
        if accent is not None:
            own = own + self.accents[accent] * (accent > 0)[:, None, None]
        which = self.output(torch.cat([contours, words], -1)) + contours @ (_GAIN * own)
        return logits.index_add(-1, self.tone_ids, which.float().log_softmax(-1) + math.log(len(self.tone_ids)))
