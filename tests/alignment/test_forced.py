import numpy as np
import pytest

from thailao_recipes.alignment.forced import Looseness, align_words


def path_of(placed, words, frames):
    path = np.zeros(frames, np.int64)
    for sounds, spans in zip(words, placed, strict=True):
        for sound, (start, end) in zip(sounds, spans, strict=True):
            assert start < end and not path[start:].any()
            path[start:end] = sound
    return path


@pytest.mark.parametrize("seed", range(5))
def test_the_path_is_the_one_that_torchaudio_finds(seed):
    import torch
    from torchaudio.functional import forced_align

    costs = np.random.default_rng(seed).uniform(0, 5, (6, 40)).astype(np.float32)
    words = [[1, 2, 3], [4, 2], [1, 5, 3, 4]]
    theirs, _ = forced_align(torch.from_numpy(-costs.T.copy())[None], torch.tensor([[1, 2, 3, 4, 2, 1, 5, 3, 4]]))
    assert path_of(align_words(costs, words), words, 40).tolist() == theirs[0].tolist()


def costs_of(path):
    return np.where(np.arange(8)[:, None] == np.array(path), 0, 9).astype(np.float32)


def test_words_need_a_frame_for_each_sound():
    assert align_words(costs_of([1, 2, 3]), [[1, 2, 3]])[0].tolist() == [[0, 1], [1, 2], [2, 3]]
    assert align_words(costs_of([1, 2]), [[1, 2, 3]]) is None


def test_a_word_stays_in_its_window():
    costs = costs_of([1, 2, 0, 0, 0, 1, 2, 0])
    assert align_words(costs, [[1, 2]], np.array([[3, 8]]))[0].tolist() == [[5, 6], [6, 7]]
    assert align_words(costs, [[1, 2]], np.array([[0, 4]]))[0].tolist() == [[0, 1], [1, 2]]


def test_a_loose_path_passes_over_text_and_speech():
    costs = costs_of([7, 6, 7, 0, 1, 2, 3, 0, 0, 4, 5, 3, 0])
    words = [[1, 2, 3], [6, 2, 6], [4, 5, 3]]
    first, unsaid, last = align_words(costs, words, looseness=Looseness([1] * 4))
    assert (first[0, 0], unsaid, last[0, 0]) == (4, None, 9)
    assert all(spans is not None for spans in align_words(costs, words, looseness=Looseness([1] * 4, False)))
