"""Estimating n-grams: interpolated modified Kneser–Ney (Chen and Goodman, 1998), and mixtures."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from hybrid.language.ngram._ngram import (
    BEGIN,
    MARKS,
    NEVER,
    Level,
    NGram,
    distinct_rows,
    row_keys,
    windows,
)
from hybrid.language.ngram._ngram_kernels import ABSENT, log_probabilities
from hybrid.language.text._words import normalise

Sentences = Sequence[Sequence[str]]

# For texts too small to estimate the discounts of counts 1, 2 and more from.
_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
_EM_STEPS = 50


def commonest_words(sentences: Iterable[Sequence[str]], limit: int) -> list[str]:
    counts = Counter(word for sentence in sentences for word in sentence)
    return sorted(counts, key=lambda word: (-counts[word], word))[:limit]


def estimate(
    sentences: Sentences,
    vocabulary: Sequence[str],
    order: int = 3,
    *,
    prior: NDArray[np.float64] | None = None,
) -> NGram:
    """A model of lower-case sentences, whose words outside `vocabulary` count as <unk>.

    The vocabulary may be in any letter case. Unigrams are smoothed towards `prior`, which has a
    weight for each of MARKS and `vocabulary`, or else towards equal probabilities.
    """
    words = (*MARKS, *vocabulary)
    index = {normalise(word): number for number, word in enumerate(words)}
    counted = _adjusted_counts(windows(sentences, index, order))

    grams, counts = counted[0]
    counts = np.bincount(grams[:, 0], counts, len(words)).astype(np.intp)
    base = np.ones(len(words)) if prior is None else prior.copy()
    base[BEGIN] = 0
    discounts = _discounts(counts)
    lower = (counts - discounts + discounts.sum() * base / base.sum()) / counts.sum()
    levels = [_level(np.arange(len(words), dtype=np.int32)[:, None], lower)]
    for grams, counts in counted[1:]:
        if not len(grams):
            break
        keys = row_keys(levels[-1].grams)
        history = np.searchsorted(keys, row_keys(grams[:, :-1]))
        shorter = np.searchsorted(keys, row_keys(grams[:, 1:]))
        discounts = _discounts(counts)
        totals = np.bincount(history, counts)[history]
        set_aside = np.bincount(history, discounts)[history] / totals
        lower = (counts - discounts) / totals + set_aside * lower[shorter]
        levels[-1].backoff[history] = np.log(set_aside)
        levels.append(_level(grams, lower))
    return NGram.from_levels(words, levels)


def _adjusted_counts(rows: NDArray[np.int32]) -> list[tuple[NDArray[np.int32], NDArray[np.intp]]]:
    """N-grams by length. Below the top, one counts the distinct words that it follows.

    Nothing comes before <s>, so n-grams that begin with it keep their plain counts.
    """
    counted = []
    for _ in range(rows.shape[1]):
        whole = rows[:, 0] != ABSENT
        grams, counts = distinct_rows(rows[whole])
        counted.append((grams, counts))
        rows = np.concatenate([grams, rows[~whole]])[:, 1:]
    return counted[::-1]


def _discounts(counts: NDArray[np.intp]) -> NDArray[np.float64]:
    """What is taken off each count: D(k) = k − (k + 1) · Y · n(k + 1) / n(k), for k up to 3."""
    n = np.bincount(np.minimum(counts, 5), minlength=6)
    k = np.arange(1, 4)
    amounts = np.array(_FALLBACK_DISCOUNTS)
    if n[1:5].all():
        estimated = k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k]
        if (estimated > 0).all():
            amounts = estimated
    return np.append(0, amounts)[np.minimum(counts, 3)]


def _level(grams: NDArray[np.int32], probability: NDArray[np.float64]) -> Level:
    logs = np.log(probability, out=np.full(len(grams), NEVER), where=probability > 0)
    return Level(grams, logs, np.zeros(len(grams)))


def mixture_weights(models: Sequence[NGram], held_out: Sentences) -> NDArray[np.float64]:
    """The weights of the linear mixture under which `held_out` is likeliest, found by EM."""
    probabilities = np.exp([model.word_scores(held_out) for model in models])
    weights = np.full(len(models), 1 / len(models))
    for _ in range(_EM_STEPS):
        shares = weights[:, None] * probabilities
        weights = (shares / shares.sum(axis=0)).mean(axis=1)
    return weights


def mix(models: Sequence[NGram], weights: NDArray[np.float64]) -> NGram:
    """One back-off model for a mixture of models that have the same words.

    It is exact for each n-gram that some model lists. Back-off weights restore the sums.
    """
    words = models[0].words
    listed = [list(model.levels()) for model in models]
    levels: list[Level] = []
    for length in range(max(model.order for model in models)):
        grams, _ = distinct_rows(
            np.concatenate([own[length].grams for own in listed if length < len(own)])
        )
        probability = weights @ np.exp([log_probabilities(model.table, grams) for model in models])
        add_level(words, levels, grams, probability)
    return NGram.from_levels(words, levels)


def add_level(
    words: Sequence[str],
    levels: list[Level],
    grams: NDArray[np.int32],
    probability: NDArray[np.float64],
) -> None:
    """Append the next longer n-grams, with back-off weights that restore their histories' sums."""
    if levels:
        table = NGram.from_levels(words, levels).table
        lower = np.exp(log_probabilities(table, np.ascontiguousarray(grams[:, 1:])))
        history = np.searchsorted(row_keys(levels[-1].grams), row_keys(grams[:, :-1]))
        left, left_below = (mass_left(history, mass) for mass in (probability, lower))
        levels[-1].backoff[: len(left)] = np.log(left / left_below)
    levels.append(_level(grams, probability))


def mass_left(history: NDArray[np.intp], mass: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each history, the probability that its listed n-grams leave to all other words."""
    return np.maximum(1 - np.bincount(history, mass), 1e-9)
