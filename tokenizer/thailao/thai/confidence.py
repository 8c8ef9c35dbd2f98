"""From the ranker's probability, which runs high, to the chance that a Thai reading is right.

Each doubt is a small logistic model over named signs. `scripts/fit_thai_ranker.py` fits them to words
that the ranker had not seen, so that a word's or a phrase's confidence is the product of its parts'.
"""

import re
from collections.abc import Mapping
from math import exp, log

from thailao.languages import Guess
from thailao.thai import origin
from thailao.thai.links import STEMS, looks_learned
from thailao.thai.ranker import blurred, syllable_count
from thailao.thai.weights import Weights

# The ranker's weights hold this model under one trait.
TRAIT = "confidence"
Signs = dict[str, float]
SURE = 0.9

_SUREST = 0.9995
_EVERYDAY = -9.0  # a log probability: 4,000 occurrences in 35 million words
_RAREST = -17.0
_SHORT_PIECE = 4
_is_native = re.compile("[่้ใ]").search
_has_learned_letter = re.compile("[ฆฌญฎฏฐฑฒณธภศษฬฤ]|รร|[ทตจพม]$").search
# Spelling does not show these lengths, and dictionaries differ on them.
_has_hidden_length = re.compile("[เแ][ก-ฮ]{1,2}[่้๊๋][ก-ฮ]|[่้๊๋]อ[ก-ฮ]|อย|[ไเ][ก-ฮ]้|้ำ").search
_has_foreign_final = re.compile(r"[fs]\d").search


def probability(signs: Mapping[str, float], weights: Weights) -> float:
    fitted = weights[TRAIT]
    score = sum(fitted.get(sign, 0.0) * value for sign, value in signs.items())
    return 1 / (1 + exp(-score))


def unlisted_signs(ranked: Guess, weights: Weights) -> Signs:
    return _word_signs(ranked, weights) | {"unlisted": 1.0}


def listed_signs(entry: Guess, ranked: Guess, hint: str, log_probability: float, weights: Weights) -> Signs:
    """`entry` is `ranked` once it agrees with its parts, and `hint` is Volubilis's reading."""
    signs = _word_signs(entry, weights) | _frequency_signs(log_probability)
    if entry.reading == ranked.reading:
        signs["odds"] = (signs["odds"] + _log_odds(ranked.confidence)) / 2
    else:
        signs["overruled"] = 1.0
        signs["overruled odds"] = _log_odds(ranked.confidence)
    if hint:
        signs["hint agrees" if blurred(hint) == blurred(entry.reading) else "hint differs"] = 1.0
    return signs


def own_signs(entry: Guess, log_probability: float, weights: Weights) -> Signs:
    """The ranker learned our own table, so its opinion of those words says nothing."""
    signs = _word_signs(entry, weights) | _frequency_signs(log_probability)
    del signs["odds"]
    return signs | {"own": 1.0, "own foreign": signs["foreign"]}


def look_of(letters: str, log_probability: float, weights: Weights) -> str:
    """What a listed word may be when it stands by another: itself, or a part of some longer, unlisted word."""
    is_short = len(letters) <= _SHORT_PIECE
    if letters in STEMS:
        return "stem"
    if _is_native(letters):
        return "native"
    if log_probability > _EVERYDAY:
        return "everyday" if len(letters) > 2 else "syllable"
    if _foreignness(letters, weights) > 0.5:
        return "foreign part" if len(letters) <= _SHORT_PIECE + 2 else "foreign"
    if looks_learned(letters) and _has_learned_letter(letters):
        return "learned part" if is_short else "learned"
    return "part" if is_short else "native"


def seam_signs(before: str, after: str) -> Signs:
    """For the cut between words of two looks. Empty where there is no reason to doubt it."""
    looks = {before, after}
    if "native" in looks or "everyday" in looks or looks == {"syllable"}:
        return {}
    return {"seam": 1.0, f"seam after {before}": 1.0, f"seam before {after}": 1.0, f"seam {before}|{after}": 1.0}


def _word_signs(word: Guess, weights: Weights) -> Signs:
    return {
        "word": 1.0,
        "odds": _log_odds(word.confidence),
        "syllables": log(syllable_count(word.reading)),
        "foreign": _foreignness(word.letters, weights),
        "foreign final": float(bool(_has_foreign_final(word.reading))),
        "hidden length": float(bool(_has_hidden_length(word.letters))),
        "water": float(word.letters.startswith("น้ำ") and len(word.letters) > len("น้ำ")),
    }


def _frequency_signs(log_probability: float) -> Signs:
    """From 0 for the rarest word to 1 for an everyday one, and on from there."""
    frequency = max(log_probability - _RAREST, 0.0) / (_EVERYDAY - _RAREST)
    return {"frequency": frequency, "high frequency": max(frequency - 0.6, 0.0)}


def _foreignness(letters: str, weights: Weights) -> float:
    """From 0 to 1."""
    score = origin.running_scores(letters, weights[origin.TRAIT])[-1]
    return min(max(score + 3, 0.0), 6.0) / 6


def _log_odds(share: float) -> float:
    share = min(max(share, 1 - _SUREST), _SUREST)
    return log(share / (1 - share))
