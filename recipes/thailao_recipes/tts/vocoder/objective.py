"""The vocoder with its losses, as one module for the training loop."""

import torch
from torch import Tensor, nn
from torch.func import functional_call

from thailao_recipes.tts.vocoder.config import VocoderConfig
from thailao_recipes.tts.vocoder.discriminators import Discriminators
from thailao_recipes.tts.vocoder.losses import MelDistance
from thailao_recipes.tts.vocoder.network import SourceFilter

# A distance alone prefers steady harmonics to noise, and makes fricatives buzz. So two renderings of the same frames
# are rewarded for differing, as in the spectral energy distance of Gritsenko and others (2020).
_REPULSION = 0.7
_MATCHING_WEIGHT = 2.0  # against the adversarial loss


class VocoderObjective(nn.Module):
    def __init__(self, config: VocoderConfig) -> None:
        super().__init__()
        rate = config.audio.sampling_rate
        self.generator = SourceFilter(config.model, rate)
        self.distance = MelDistance(rate)
        self.adversary_weight = config.adversary.weight
        self.discriminators = Discriminators(config.adversary.width, rate) if self.adversary_weight else None

    def forward(self, samples: Tensor, **frames: Tensor) -> dict[str, Tensor]:
        """The losses, each a scalar. `samples` is (batch, frames * hop), and `frames` what `SourceFilter` takes."""
        # The first hop lacks the ringing of the frames before it, and the last one fades.
        inner = slice(self.generator.hop, -self.generator.hop)
        filters = self.generator.filters(**frames)
        made = self.generator.render(frames["pitch"], filters)[:, inner]
        with torch.no_grad():
            made_again = self.generator.render(frames["pitch"], filters)[:, inner]
        recorded = samples[:, inner]
        mel, spread = self.distance(made, recorded, made_again)
        losses = {"loss": mel - _REPULSION * spread, "mel": mel}
        if self.discriminators is not None:
            losses |= adversarial_losses(self.discriminators, made, recorded)
            contest = losses["adversarial"] + _MATCHING_WEIGHT * losses["matching"] + losses["discriminators"]
            losses["loss"] = losses["loss"] + self.adversary_weight * contest
        return losses


def adversarial_losses(discriminators: Discriminators, made: Tensor, recorded: Tensor) -> dict[str, Tensor]:
    """Two of (batch, samples) to scalars. Each reaches one side's weights alone, so one optimizer trains both sides."""
    fixed = {name: parameter.detach() for name, parameter in discriminators.named_parameters()}
    judging = []
    fooling = []
    matching = []
    outputs = discriminators(recorded), discriminators(made.detach()), functional_call(discriminators, fixed, made)
    for of_recorded, of_made, for_generator in zip(*outputs, strict=True):
        judging.append((1 - of_recorded[-1].float()).square().mean() + of_made[-1].float().square().mean())
        fooling.append((1 - for_generator[-1].float()).square().mean())
        layers = zip(for_generator[:-1], of_recorded[:-1], strict=True)
        matching.append(torch.stack([(ours - theirs.detach()).abs().float().mean() for ours, theirs in layers]).sum())
    losses = {"discriminators": judging, "adversarial": fooling, "matching": matching}
    return {name: torch.stack(parts).mean() for name, parts in losses.items()}
