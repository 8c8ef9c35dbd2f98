"""CTC prefix beam search over well-formed syllables, guided by a language model."""

from __future__ import annotations

import heapq
import math
from typing import NamedTuple

import numpy as np

from thailao.tokens.vocabulary import BLANK, TOKENS
from thailao_recipes.asr.config import DecodingConfig
from thailao_recipes.asr.decoding.grammar import BETWEEN, Grammar, LogProbs, collapse, divide_tones
from thailao_recipes.asr.decoding.ngram import EDGE, History, LanguageModel, Parts

_NEVER = -math.inf
_MAX_UNITS = 10  # tried at each frame
_UNLIKELY = -11.0  # a unit's log probability at a frame, below which it is not tried
_MARGIN = 16.0  # how far behind the best a prefix may fall

_Prefix = tuple[int, ...]
_Beam = dict[_Prefix, list[float]]  # the log probability of ending in a blank, and in the prefix's last unit


class _Context(NamedTuple):
    """Where a prefix stands in the grammar and in the language model."""

    state: int
    history: History
    parts: Parts  # of the syllable in progress
    closed: float  # the weighted score of the finished syllables
    score: float  # with the syllable in progress


class BeamSearch:
    def __init__(self, grammar: Grammar, model: LanguageModel, settings: DecodingConfig) -> None:
        self.grammar = grammar
        self.model = model
        self.settings = settings
        scale = settings.thai_language_scale if grammar.lang == "th" else 1.0
        self._language_weight = scale * settings.language_weight
        self._syllable_bonus = scale * settings.syllable_bonus
        self._usable = np.array(grammar.moves).max(axis=0) >= 0

    def best(self, log_probs: LogProbs, tone_weight: float | None = None) -> list[int]:
        """The units of the best transcript of `log_probs` (frames, units)."""
        tone_weight = self.settings.tone_weight if tone_weight is None else tone_weight
        if (tones := list(self.grammar.digits)) and tone_weight != 1:
            log_probs = divide_tones(log_probs, tones, log_probs[:, tones] * tone_weight)
        contexts: dict[_Prefix, _Context] = {(): _Context(BETWEEN, self.model.after((), EDGE), (), 0.0, 0.0)}
        beam: _Beam = {(): [0.0, _NEVER]}
        likeliest = np.argsort(np.where(self._usable, -log_probs, np.inf), axis=1)[:, :_MAX_UNITS].tolist()
        for frame, ranked in zip(log_probs.tolist(), likeliest, strict=True):
            units = [unit for unit in ranked if frame[unit] > _UNLIKELY and self._usable[unit]]
            grown = self._grow(beam, frame, units, contexts)
            scored = [(_add(*ends) + contexts[prefix].score, prefix) for prefix, ends in grown.items()]
            kept = heapq.nlargest(self.settings.beam, scored)
            beam = {prefix: grown[prefix] for score, prefix in kept if score >= kept[0][0] - _MARGIN}
        finished = [
            (_add(*ends) + self._final_score(contexts[prefix]), prefix)
            for prefix, ends in beam.items()
            if contexts[prefix].state in self.grammar.complete
        ]
        return list(max(finished)[1]) if finished else collapse(self.grammar.best_path(log_probs))

    def _grow(self, beam: _Beam, frame: list[float], units: list[int], contexts: dict[_Prefix, _Context]) -> _Beam:
        """The beam after one more frame, in which `units` are tried. New prefixes are added to `contexts`."""
        grown: _Beam = {}
        for prefix, (blank, emitting) in beam.items():
            repeated = emitting + frame[prefix[-1]] if prefix else _NEVER
            grown[prefix] = [_add(blank, emitting) + frame[BLANK], repeated]
        if not units:
            return grown
        for prefix, (blank, emitting) in beam.items():
            context = contexts[prefix]
            moves = self.grammar.moves[context.state]
            either = _add(blank, emitting)
            for unit in units:
                if moves[unit] < 0:
                    continue
                longer = (*prefix, unit)
                if longer not in contexts:
                    contexts[longer] = self._extend(context, unit)
                before = blank if prefix[-1:] == (unit,) else either  # The same unit again needs a blank between.
                ends = grown.setdefault(longer, [_NEVER, _NEVER])
                ends[1] = _add(ends[1], before + frame[unit])
        return grown

    def _extend(self, context: _Context, unit: int) -> _Context:
        _, history, parts, closed, _ = context
        for token in (TOKENS[token_id] for token_id in self.grammar.pieces[unit]):
            if token.role in ("onset", "boundary") and parts:
                history, closed = self._close(history, parts, closed)
                parts = ()
            if token.role == "tone":
                history, closed = self._close(history, (*(*parts, "")[:3], str(self.grammar.digits[token.id])), closed)
                parts = ()
            elif token.role != "boundary":
                parts = (*parts, token.symbol)
        score = closed + self._weighted(history, parts) if parts else closed
        return _Context(self.grammar.moves[context.state][unit], history, parts, closed, score)

    def _close(self, history: History, parts: Parts, closed: float) -> tuple[History, float]:
        parts = (*parts, "") if len(parts) == 2 else parts
        return self.model.after(history, parts), closed + self._weighted(history, parts)

    def _weighted(self, history: History, parts: Parts) -> float:
        return self._language_weight * self.model.log_chance(history, parts) + self._syllable_bonus

    def _final_score(self, context: _Context) -> float:
        _, history, parts, closed, _ = context
        if parts:
            history, closed = self._close(history, parts, closed)
        return closed + self._language_weight * self.model.log_chance(history, EDGE)


def _add(one: float, other: float) -> float:
    """The log of the sum of two probabilities."""
    high, low = (one, other) if one > other else (other, one)
    return high if low == _NEVER else high + math.log1p(math.exp(low - high))
