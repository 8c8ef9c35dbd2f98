"""What the model sees of a phrase, as arrays with a row for each phone, syllable, state or frame."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from thailao.scheme.inventory import DEAD_CODAS, LANGUAGES, SHORT_OF
from thailao.scheme.tones import NO_TONE
from thailao.tokens.vocabulary import PAD, TONE_IDS, ToneTarget
from thailao_recipes.alignment.phrase import Phrase, syllable_spans, tone_spans
from thailao_recipes.arrays import Floats, Integers
from thailao_recipes.tones.cells import CELLS
from thailao_recipes.tts.frontend.tone_cells import known_cells

Arrays = dict[str, np.ndarray]

TRAITS, TIMING = 18, 8  # columns for each syllable, and for each frame
ONSET_TRAITS = slice(1, 5)
# A syllable's pitch is drawn through knots: the first two lie in its onset, and the rest in its vowel and coda.
KNOTS = 11
ONSET_KNOTS = 2
_NEAR_EDGE = 3  # syllables; further from a pause, all places are alike, so any length of phrase is familiar
_BLOCK = 8  # frames; a multiple of the decoder's stride, and few distinct lengths let the CPU reuse its kernels
_FRAME_ROWS = frozenset({"states", "timing", "knots", "weights", "pitch", "voiced", "cepstra", "aperiodicity"})
# The classes of onset that split tones in Tai dialects; the rest are aspirates and fricatives.
_PLAIN_ONSETS = frozenset({"", "b", "d", "g", "z", "gw", "gr", "gl", "br", "bl", "dr"})
_VOICED_STOPS = frozenset({"bb", "dd", "bbr", "bbl", "ddr"})
_SONORANTS = frozenset({"m", "n", "ng", "nj", "r", "l", "j", "w"})


def text_inputs(phrase: Phrase, tones: ToneTarget) -> Arrays:
    """The rows for phones and syllables, as `AcousticModel` lists them. Every syllable must have a language."""
    digits = []
    tone_ids = []
    for syllable in phrase.syllables:
        digit = NO_TONE if tones == "none" else syllable.tone
        digits.append(digit)
        tone_ids.append(TONE_IDS[tones][syllable.language][digit] if digit else PAD)
    cells = [CELLS.index(cell) + 1 if cell and tones != "none" else 0 for cell in known_cells(phrase)]
    return {
        "phones": phrase.phones.ids,
        "owners": phrase.phones.owners,
        "digits": np.array(digits),
        "tones": np.array(tone_ids),
        "cells": np.array(cells),
        "languages": np.array([LANGUAGES.index(syllable.language) for syllable in phrase.syllables]),
        "traits": np.array([_traits(phrase, index) for index in range(len(phrase.syllables))], np.float32),
    }


def frame_inputs(phrase: Phrase, durations: Integers) -> Arrays:
    """Where each frame stands in its state, and among the phrase's pitch knots. `durations` is (phones, STATES)."""
    lengths = durations.ravel()
    states = np.arange(len(lengths)).repeat(lengths)
    centres = np.arange(len(states)) + 0.5
    timing = [*_place_within(lengths, centres), *_place_within(durations.sum(axis=1), centres)]

    # A stop after the vowel holds the last knot.
    whole = syllable_spans(phrase, durations)
    toned = tone_spans(phrase, durations)
    times = np.column_stack([whole[:, 0], toned[:, 0], toned[:, 1] - 0.2, whole[:, 1] - 0.1])
    knots = np.arange(len(whole))[:, None] * KNOTS + [0, ONSET_KNOTS, KNOTS - 1, KNOTS - 1]
    return {
        "states": states,
        "timing": np.column_stack(timing).astype(np.float32),
        "knots": np.interp(centres, times.ravel(), knots.ravel()).astype(np.float32),
        # A burst is a few frames among a vowel's dozens, and tells as much. Padding has weight 0.
        "weights": (lengths[states] ** -0.5).astype(np.float32),
    }


def stack(examples: Sequence[Arrays]) -> dict[str, Tensor]:
    """One batch: arrays of (length, ...) become (batch, longest, ...), padded with zeros."""
    batch = {}
    for name, first in examples[0].items():
        if first.ndim == 0:
            batch[name] = torch.from_numpy(np.stack([example[name] for example in examples]))
            continue
        longest = max(len(example[name]) for example in examples)
        block = _BLOCK if name in _FRAME_ROWS else 1
        padded: np.ndarray = np.zeros((len(examples), longest + -longest % block, *first.shape[1:]), _type_of(first))
        for rows, example in zip(padded, examples, strict=True):
            rows[: len(example[name])] = example[name]
        batch[name] = torch.from_numpy(padded)
    return batch


def _place_within(lengths: Integers, centres: Floats) -> list[Floats]:
    """Each frame's progress through its segment, that segment's length, and the nearness of its two ends."""
    length = lengths.repeat(lengths)
    end = lengths.cumsum().repeat(lengths)
    left = end - centres
    # Bursts and transitions take the same time however long the segment is.
    return [1 - 2 * left / length, np.log(length / 6) / 2, 2 * np.exp((left - length) / 2), 2 * np.exp(-left / 2)]


def _type_of(array: np.ndarray) -> type:
    return np.int64 if array.dtype.kind == "i" else np.float32


def _traits(phrase: Phrase, index: int) -> list[bool]:
    syllable = phrase.syllables[index]
    left = len(phrase.syllables) - 1 - index
    return [
        True,  # tells a syllable from padding
        syllable.onset in _PLAIN_ONSETS,
        syllable.onset in _VOICED_STOPS,
        syllable.onset in _SONORANTS,
        syllable.onset not in _PLAIN_ONSETS | _VOICED_STOPS | _SONORANTS,
        syllable.vowel in SHORT_OF,
        not syllable.coda,
        syllable.coda in DEAD_CODAS,
        not syllable.coda and syllable.vowel not in SHORT_OF,
        index == 0 or phrase.word_ends[index - 1],
        phrase.word_ends[index],
        left == 0 and not phrase.is_last,
        *(index == distance for distance in range(_NEAR_EDGE)),
        *(left == distance for distance in range(_NEAR_EDGE)),
    ]
