"""The parts that the model's encoder, pitch predictor and decoder are built from."""

import torch
from torch import Tensor, nn

from thailao.scheme.inventory import LANGUAGES
from thailao.tokens.vocabulary import TOKENS
from thailao_recipes.tones.cells import CELLS
from thailao_recipes.training.layers import three_frame_windows
from thailao_recipes.tts.frontend.inputs import TRAITS

DIGITS = 6  # five tones, and none
_HIDDEN_CELLS = 0.25


class Offsets(nn.Embedding):
    """An embedding that starts at zero, so that a row which training never reaches changes nothing."""

    def reset_parameters(self) -> None:
        nn.init.zeros_(self.weight)


class ConvStack(nn.Module):
    """Residual convolutions of width three, written as matrix products, which CPUs run much faster in bf16."""

    def __init__(self, width: int, dilations: list[int], dropout: float) -> None:
        super().__init__()
        self.dilations = dilations
        self.norms = nn.ModuleList(nn.LayerNorm(width) for _ in dilations)
        self.blocks = nn.ModuleList(
            nn.Sequential(nn.Linear(3 * width, 2 * width), nn.GELU(), nn.Linear(2 * width, width), nn.Dropout(dropout))
            for _ in dilations
        )
        self.norm = nn.LayerNorm(width)

    def forward(self, rows: Tensor, mask: Tensor) -> Tensor:
        """(batch, length, width) in and out. `mask` is (batch, length), and 0 for padding."""
        mask = mask[..., None].to(rows.dtype)
        for dilation, norm, block in zip(self.dilations, self.norms, self.blocks, strict=True):
            rows = rows + block(three_frame_windows(norm(rows) * mask, dilation))
        return self.norm(rows)


class SyllableEmbedding(nn.Module):
    """A syllable's tone and place, for one voice.

    One digit has another contour in each language, and in each voice. So the tone token, which the tone mode may
    share between the languages, gets an offset for the language and another for the language and voice together.
    """

    def __init__(self, width: int, voices: int) -> None:
        super().__init__()
        self.traits = nn.Linear(TRAITS, width, bias=False)
        self.tone = Offsets(len(TOKENS), width)
        self.language = Offsets(len(LANGUAGES), width)
        self.language_tone = Offsets(len(LANGUAGES) * DIGITS, width)
        self.voice = Offsets(voices, width)
        self.voice_tone = Offsets(voices * len(LANGUAGES) * DIGITS, width)

    def forward(self, batch: dict[str, Tensor], has_tones: Tensor | bool = True) -> Tensor:
        """(batch, syllables, width), from the keys that `AcousticModel` lists for syllables and for the phrase.

        `has_tones` is (batch, 1, 1), and hides the tones of a phrase altogether where it is false.
        """
        voices = batch["voices"][:, None]
        languages = batch["languages"]
        language_tones = languages * DIGITS + batch["digits"]
        # Training sometimes hides the offsets, to prepare a voice for a language that it never spoke.
        detail = batch["detail"][:, None, None]
        return (
            self.traits(batch["traits"])
            + has_tones * self.tone(batch["tones"])
            + self.voice(voices)
            + (detail > 0) * (self.language(languages) + has_tones * self.language_tone(language_tones))
            + (detail > 1) * has_tones * self.voice_tone(voices * len(LANGUAGES) * DIGITS + language_tones)
        )


class ToneBoxEmbedding(SyllableEmbedding):
    """Adds an offset for each cell of a voice's tone box, so that a voice can split one digit into several tones."""

    def __init__(self, width: int, voices: int) -> None:
        super().__init__(width, voices)
        self.voice_cell = Offsets(voices * len(LANGUAGES) * len(CELLS), width)

    def forward(self, batch: dict[str, Tensor], has_tones: Tensor | bool = True) -> Tensor:
        cells = batch["cells"]
        is_shown = (cells > 0) & (batch["detail"][:, None] > 1)
        if self.training:
            # The digit alone must do where the cell is unknown, or was never heard from this voice.
            is_shown &= torch.rand(cells.shape, device=cells.device) >= _HIDDEN_CELLS
        boxes = batch["voices"][:, None] * len(LANGUAGES) + batch["languages"]
        offsets = self.voice_cell(boxes * len(CELLS) + (cells - 1).clamp(min=0))
        return super().forward(batch, has_tones) + is_shown[..., None] * has_tones * offsets


def gather_rows(rows: Tensor, indices: Tensor) -> Tensor:
    """rows[b, indices[b, t]]: (batch, rows, width) and (batch, length) to (batch, length, width)."""
    flat = indices + torch.arange(len(rows), device=rows.device)[:, None] * rows.shape[1]
    return rows.flatten(0, 1).index_select(0, flat.flatten()).unflatten(0, indices.shape)
