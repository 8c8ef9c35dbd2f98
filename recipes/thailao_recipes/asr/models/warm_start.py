"""Starting from another checkpoint: each output begins as the nearest one that the old model was taught."""

from collections.abc import Collection, Iterator
from itertools import count

import torch
from torch import Tensor

from thailao.errors import ThaiLaoError
from thailao.scheme.inventory import LANGUAGES, LONG_OF, SHORT_OF, Language
from thailao.scheme.tones import NEAREST_LAO_TONE
from thailao.tokens.vocabulary import IDS, TOKENS, TONE_IDS
from thailao_recipes.asr.data.targets import SchemeTargets, Targets
from thailao_recipes.asr.models.ctc import CtcModel
from thailao_recipes.asr.models.tone_head import CONTOUR_OF_LAO_DIGIT

# Lao /ɲ/ answers to Thai /j/ in shared words; the rest are what each language lacks of the other's.
_NEAREST = {"nj": ("j", "n"), "ch": ("s",), "r": ("l",), "-f": ("-p",), "-s": ("-t",)}
_SCRIPT_DISTANCE = 0x80  # Unicode lays Lao out in parallel with Thai.
_OTHER_LETTERS = {"ົ": "ั", "ຼ": "ล", "ຽ": "ย", "ໜ": "น", "ໝ": "ม"}
_HANDICAP = 2.0  # off a borrowed row's bias, so that the symbol that it came from still wins at first


def nearest_units(new: Targets, old: Targets, taught: Collection[str], lang: Language) -> list[int | None]:
    """For each new unit, the old unit to start from. `lang` is the language that the old model last learned."""
    old_units = {name: unit for unit, name in enumerate(old.names)}
    both_scheme = isinstance(new, SchemeTargets) and isinstance(old, SchemeTargets)
    if not both_scheme and getattr(new, "units", None) != getattr(old, "units", None):
        return [0] + [None] * (len(new.names) - 1)
    old_tones = old.tokenizer.tones if isinstance(old, SchemeTargets) else "none"
    sources = []
    for name in new.names:
        neighbours = _near_tokens(name, old_tones, lang) if both_scheme else _near_letters(name)
        nearest = next((candidate for candidate in (name, *neighbours) if candidate in taught), name)
        sources.append(old_units.get(nearest))
    return sources


def warm_start_recognizer(
    model: CtcModel,
    weights: dict[str, Tensor],
    new: Targets,
    old: Targets,
    sources: list[int | None],
    lang: Language = "th",
    old_maps_digits: bool = False,
) -> None:
    """Load `weights`, with the output layers rearranged by `sources`. New parts, such as a tone head, stay fresh.

    `lang` is the language that the old model last learned.
    """
    # Accents belong to the old speakers, and the tone head's view of the sounds to the old units.
    stale = {"tone_head.accents"}
    if new.names != old.names:
        stale.add("tone_head.sounds.weight")
    if new.tone_ids != old.tone_ids or model.maps_digits:
        stale.add("tone_head.lao")
    weights = {name: tensor for name, tensor in weights.items() if name not in stale}

    fresh = model.state_dict()
    old_rows = _tone_rows(old, old_maps_digits and lang == "lo")
    new_rows = _tone_rows(new, model.maps_digits and lang == "lo")
    tone_sources = [old_rows.get(sources[unit]) for unit in sorted(new.tone_ids, key=new_rows.__getitem__)]
    for layer, rows in (("output", sources), ("tone_head.output", tone_sources), ("tone_head.thai", tone_sources)):
        for name in (f"{layer}.weight", f"{layer}.bias"):
            if name in fresh and name in weights and fresh[name].shape[1:] == weights[name].shape[1:]:
                weights[name] = _rearranged(weights[name], fresh[name], rows)
    for name, tensor in weights.items():
        if name in fresh and fresh[name].shape != tensor.shape:
            raise ThaiLaoError(f"The checkpoint in `init` has another size at {name}: use its `model` settings.")

    for unit, source in enumerate(sources):
        if source is not None and old.names[source] != new.names[unit] and unit not in new.tone_ids:
            weights["output.bias"][unit] -= _HANDICAP
    model.load_state_dict(weights, strict=False)


def _tone_rows(targets: Targets, is_mapped: bool) -> dict[int | None, int]:
    """Each tone's unit, and the row of the tone head's output that writes it."""
    return dict(zip(targets.tone_ids, CONTOUR_OF_LAO_DIGIT if is_mapped else count(), strict=False))


def _rearranged(old: Tensor, fresh: Tensor, sources: list[int | None]) -> Tensor:
    """(new units, ...): each row from `old` (old units, ...), or from `fresh` where it has no source."""
    return torch.stack([fresh[row] if source is None else old[source] for row, source in enumerate(sources)])


def _near_tokens(name: str, old_tones: str, lang: Language) -> Iterator[str]:
    if "+" in name:
        yield from (part for part in name.split("+") if TOKENS[IDS[part]].role == "vowel")
        return
    token = TOKENS[IDS[name]]
    if token.role == "tone":
        yield from _near_tones(token.id, old_tones, lang)
    elif token.role == "vowel":
        yield (LONG_OF | SHORT_OF)[name]
    else:
        yield from _NEAREST.get(name, ())
        if token.role == "onset":
            yield name[:-1]  # a cluster's first consonant


def _near_tones(token: int, old_tones: str, lang: Language) -> Iterator[str]:
    """The old token of the same tone, or else of the nearest contour in the other language."""
    old_ids = next((ids for mode, ids in TONE_IDS.items() if mode == old_tones), None)
    if old_ids is None:
        return
    nearest = {"th": NEAREST_LAO_TONE, "lo": {lao: thai for thai, lao in NEAREST_LAO_TONE.items()}}
    for token_lang in sorted(LANGUAGES, key=lambda language: language != lang):
        for ids in TONE_IDS.values():
            for digit, tone_id in ids[token_lang].items():
                if tone_id == token:
                    old_digit = digit if token_lang == lang else nearest[token_lang][digit]
                    yield TOKENS[old_ids[lang][old_digit]].name


def _near_letters(name: str) -> Iterator[str]:
    if len(name) == 1 and "\u0e00" <= name <= "\u0eff":
        yield _OTHER_LETTERS.get(name) or chr(ord(name) ^ _SCRIPT_DISTANCE)
