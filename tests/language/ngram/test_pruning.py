"""Pruning, against the relative entropy summed over every word."""

import numpy as np
import pytest

from hybrid.language.ngram._kneser_ney import add_level, estimate
from hybrid.language.ngram._ngram import BEGIN, NGram
from hybrid.language.ngram._pruning import prune, pruning_losses

WORDS = list("abcdefghijkl")


def text(seed, sentences):
    """Each word is mostly followed by the next in the alphabet, so some n-grams matter much."""
    rng = np.random.default_rng(seed)
    steps = rng.choice([1, 1, 1, 1, 1, 1, 2, 3, 5, 7], (sentences, 5))
    steps[:, 0] = rng.integers(len(WORDS), size=sentences)
    return [[WORDS[n % len(WORDS)] for n in row] for row in steps.cumsum(axis=1)]


MODEL = estimate(text(0, 150), WORDS)
FREQUENCIES = np.random.default_rng(1).dirichlet(np.full(len(MODEL.words), 20))


def distribution(model, history):
    history = np.array(history, np.int32)
    return np.exp([model.predictor(history, word) for word in range(BEGIN + 1, len(model.words))])


def without(model, length, number):
    levels = []
    for level in list(model.levels())[:length]:
        kept = np.arange(len(level.grams)) != (number if len(levels) == length - 1 else -1)
        probability = np.exp(level.probability[kept], dtype=float)
        add_level(model.words, levels, level.grams[kept], probability)
    return NGram.from_levels(model.words, levels)


@pytest.mark.parametrize("length", [2, 3])
def test_a_loss_is_the_relative_entropy_of_dropping_that_ngram(length):
    grams = list(MODEL.levels())[length - 1].grams
    losses = pruning_losses(MODEL, FREQUENCIES)[length - 2]
    for number in range(0, len(grams), 7):
        history = grams[number, :-1]
        before = distribution(MODEL, history)
        after = distribution(without(MODEL, length, number), history)
        occurrence = FREQUENCIES[history[0]]
        if length == 3:
            occurrence *= np.exp(MODEL.predictor(history[:1], int(history[1])))
        expected = occurrence * (before * np.log(before / after)).sum()
        assert losses[number] == pytest.approx(expected, rel=1e-2, abs=1e-7)


@pytest.mark.parametrize("size", [0, 5, 60])
def test_a_pruned_model_is_smaller_and_still_sums_to_one(size):
    pruned = prune(MODEL, size, FREQUENCIES)
    assert pruned.words == MODEL.words
    assert size <= sum(pruned.counts[1:]) <= 2 * size < sum(MODEL.counts[1:])
    for history in list(MODEL.levels())[1].grams:
        assert distribution(pruned, history).sum() == pytest.approx(1, abs=1e-4)


def test_more_room_predicts_new_text_better():
    new = text(2, 200)
    scores = [prune(MODEL, size, FREQUENCIES).word_scores(new).mean() for size in (0, 5, 60)]
    assert scores[0] < scores[1] < scores[2]
    assert prune(MODEL, 10**6, FREQUENCIES) is MODEL
