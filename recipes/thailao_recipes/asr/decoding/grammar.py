"""Which units may follow which in well-formed syllables, and the best such path through a model's output."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from thailao.scheme.inventory import Language
from thailao.tokens.vocabulary import BLANK, BOUNDARY, TOKENS, TONE_IDS, Token, ToneTarget

LogProbs = NDArray[np.float32]  # (frames, units)

# After the short vowels i and u, the same letter cannot be a coda.
BETWEEN, ONSET, VOWEL, VOWEL_I, VOWEL_U, CODA = GRAMMAR_STATES = range(6)
_AFTER_VOWEL = (VOWEL, VOWEL_I, VOWEL_U)


class Grammar:
    """`moves[state][unit]` is the next state, or -1 where the unit may not come."""

    def __init__(self, pieces: Sequence[tuple[int, ...]], tones: ToneTarget, lang: Language) -> None:
        self.pieces = pieces
        self.lang = lang
        self.digits = {token: digit for digit, token in TONE_IDS[tones][lang].items()} if tones != "none" else {}
        self.complete = [BETWEEN] if self.digits else [BETWEEN, *_AFTER_VOWEL, CODA]
        self.moves = [[self._walk(state, piece) for piece in pieces] for state in GRAMMAR_STATES]
        moves = np.array(self.moves)
        self._entry = np.where(moves >= 0, 0, -np.inf)
        self._ends = moves.max(axis=0)  # A unit's last token alone decides the state after it.
        self._exit = np.where(self._ends == np.array(GRAMMAR_STATES)[:, None], 0, -np.inf)

    def _walk(self, state: int, piece: tuple[int, ...]) -> int:
        for token in piece:
            state = self._step(state, TOKENS[token]) if state >= 0 else -1
        return state

    def _step(self, state: int, token: Token) -> int:
        if self.lang not in token.languages:
            return -1
        if token.role in ("boundary", "onset") and state in self.complete:
            return ONSET if token.role == "onset" else BETWEEN
        if token.role == "vowel" and state == ONSET:
            return {"i": VOWEL_I, "u": VOWEL_U}.get(token.symbol, VOWEL)
        if token.role == "coda" and state in _AFTER_VOWEL:
            return -1 if (state, token.symbol) in ((VOWEL_I, "i"), (VOWEL_U, "u")) else CODA
        return BETWEEN if token.id in self.digits and state in (*_AFTER_VOWEL, CODA) else -1

    def best_path(self, log_probs: LogProbs) -> list[int]:
        """The likeliest unit at each frame, among the paths that spell well-formed syllables."""
        units = np.arange(len(self.pieces))
        states = np.array(GRAMMAR_STATES)
        emitting = np.full(len(units), -np.inf)
        resting = np.where(states == BETWEEN, 0, -np.inf)
        trail = []

        def best_by_state() -> tuple[NDArray[np.float64], NDArray[np.int64]]:
            """Each state's best score, and the unit that it is in, or the blank."""
            leaving = emitting + self._exit
            unit = leaving.argmax(axis=1)
            score = leaving[states, unit]
            return np.maximum(score, resting), np.where(score > resting, unit, BLANK)

        for frame in log_probs:
            score, holder = best_by_state()
            entering = score[:, None] + self._entry
            origin = entering.argmax(axis=0)
            entered = entering[origin, units]
            trail.append((holder, origin, emitting >= entered))
            emitting = np.maximum(emitting, entered) + frame
            resting = score + frame[BLANK]
        score, holder = best_by_state()
        state = max(self.complete, key=score.__getitem__)
        unit = int(holder[state])
        path = []
        for holder, origin, stayed in reversed(trail):
            path.append(unit)
            if unit == BLANK or not stayed[unit]:
                state = state if unit == BLANK else int(origin[unit])
                unit = int(holder[state])
        return path[::-1]


def collapse(path: Sequence[int]) -> list[int]:
    """The units that a path spells."""
    return [unit for frame, unit in enumerate(path) if unit != BLANK and (frame == 0 or path[frame - 1] != unit)]


def without_boundaries(log_probs: LogProbs) -> LogProbs:
    """Count a word boundary as a blank. Where words divide is a convention, and should not split a search's vote."""
    folded = log_probs.copy()
    folded[:, BLANK] = np.logaddexp(log_probs[:, BLANK], log_probs[:, BOUNDARY])
    folded[:, BOUNDARY] = -1e4
    return folded


def divide_tones(log_probs: LogProbs, tones: list[int], logits: LogProbs) -> LogProbs:
    """Choose among the `tones` by `logits` (frames, tones), and keep the chance that some tone is due."""
    divided = log_probs.copy()
    shift = np.logaddexp.reduce(log_probs[:, tones], axis=1) - np.logaddexp.reduce(logits, axis=1)
    divided[:, tones] = logits + shift[:, None]
    return divided
