import pytest
import torch

from thailao.tokens.vocabulary import IDS, TOKENS, TONE_IDS
from thailao_recipes.asr.config import ModelConfig
from thailao_recipes.asr.models.tone_head import ToneHead

TONES = sorted(TONE_IDS["pitch"]["lo"].values())
DIGITS = sorted(TONE_IDS["compact"]["lo"].values())


def head_of(tones=TONES, **settings):
    torch.manual_seed(0)
    config = ModelConfig(encoder="conformer", width=8, tone_head=True, **settings)
    return ToneHead(len(TOKENS), tones, 0.0, config).eval(), torch.randn(1, 20, len(TOKENS))


def hear(head, logits, accent=None, is_lao=True, hidden=0.0):
    pitch = torch.linspace(-1, 1, 20 * 6).view(1, 20, 6)
    hidden = torch.full((1, 20, 8), hidden)
    return head.choose(logits, pitch, torch.tensor([[[is_lao]]]), torch.ones(1, 20, 1), accent, hidden)[0].softmax(-1)


def test_it_chooses_among_the_tones_and_leaves_the_other_sounds_alone():
    head, logits = head_of()
    logits[..., TONES] = 2.0
    heard = hear(head, logits)
    torch.testing.assert_close(heard[..., IDS["aa"]], logits.softmax(-1)[..., IDS["aa"]])
    assert heard[..., TONES].std(-1).min() > 1e-4
    # What the main head thinks of the tones, which may depend on the voice, has no say.
    logits[..., TONES] += torch.tensor([3.0, -3, 0, 1, -1])
    torch.testing.assert_close(hear(head, logits), heard)


def test_an_accent_bears_only_on_its_own_speaker():
    head, logits = head_of()
    before = hear(head, logits)
    head.accents.data.normal_()
    assert torch.equal(hear(head, logits), before)
    torch.testing.assert_close(hear(head, logits, torch.tensor([0])), before)
    assert not torch.allclose(hear(head, logits, torch.tensor([1])), before)


def test_a_misfit_teaches_the_shared_contours_nothing():
    head, logits = head_of(accents_for="misfits")
    for accent, is_shared in ((1, False), (0, True)):
        hear(head, logits, torch.tensor([accent]))[..., TONES[0]].sum().backward()
        assert head.output.weight.grad[:, : head.lao.shape[0]].any() == is_shared


@pytest.mark.parametrize("lang", ["th", "lo"])
def test_mapped_digits_are_tones_shared_by_contour_under_other_names(lang):
    by_contour, logits = head_of()
    mapped, _ = head_of(DIGITS, map_digits=True)
    heard = []
    for head, mode, unused in ((by_contour, "pitch", DIGITS), (mapped, "compact", TONES)):
        own = logits.clone()
        own[..., head.tone_ids] = 2.0
        own[..., unused] = -1e4
        heard.append(hear(head, own, is_lao=lang == "lo")[..., [TONE_IDS[mode][lang][digit] for digit in range(1, 6)]])
    torch.testing.assert_close(*heard)


@pytest.mark.parametrize("is_lao", [False, True])
def test_only_thai_tones_follow_the_encoder(is_lao):
    head, logits = head_of(thai_tones_by_word=True)
    assert torch.equal(hear(head, logits, is_lao=is_lao), hear(head, logits, is_lao=is_lao, hidden=1.0)) == is_lao
