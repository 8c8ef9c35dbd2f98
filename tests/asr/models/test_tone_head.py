import torch

from thailao.tokens.vocabulary import IDS, TOKENS, TONE_IDS
from thailao_recipes.asr.models.tone_head import ToneHead

TONES = sorted(TONE_IDS["pitch"]["lo"].values())


def hear(head, logits, accent=None):
    pitch = torch.linspace(-1, 1, 20 * 6).view(1, 20, 6)
    return head(logits, pitch, torch.tensor([[[True]]]), torch.ones(1, 20, 1), accent).softmax(-1)


def test_it_chooses_among_the_tones_and_leaves_the_other_sounds_alone():
    torch.manual_seed(0)
    head, logits = ToneHead(len(TOKENS), TONES, 0.0).eval(), torch.randn(1, 20, len(TOKENS))
    logits[..., TONES] = 2.0
    heard = hear(head, logits)
    torch.testing.assert_close(heard[..., IDS["aa"]], logits.softmax(-1)[..., IDS["aa"]])
    assert heard[..., TONES].std(-1).min() > 1e-4
    # What the main head thinks of the tones, which may depend on the voice, has no say.
    logits[..., TONES] += torch.tensor([3.0, -3, 0, 1, -1])
    torch.testing.assert_close(hear(head, logits), heard)


def test_an_accent_bears_only_on_its_own_speaker():
    torch.manual_seed(0)
    head, logits = ToneHead(len(TOKENS), TONES, 0.0).eval(), torch.randn(1, 20, len(TOKENS))
    before = hear(head, logits)
    head.accents.data.normal_()
    assert torch.equal(hear(head, logits), before)
    torch.testing.assert_close(hear(head, logits, torch.tensor([0])), before)
    assert not torch.allclose(hear(head, logits, torch.tensor([1])), before)
