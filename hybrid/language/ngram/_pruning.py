"""Entropy pruning (Stolcke, 1998): drop the n-grams that backing off predicts nearly as well."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hybrid.language.ngram._kneser_ney import add_level, mass_left
from hybrid.language.ngram._ngram import Level, NGram, row_keys
from hybrid.language.ngram._ngram_kernels import log_probabilities


def prune(model: NGram, size: int, frequencies: NDArray[np.float64]) -> NGram:
    """Keeps every word, the `size` longer n-grams that matter most, and the histories of those.

    `frequencies` say how often each word begins a history. A Kneser–Ney model's own unigrams
    cannot, since they count the different words before a word.
    """
    levels = list(model.levels())
    losses = pruning_losses(model, frequencies)
    if size >= sum(map(len, losses)):
        return model
    highest_dropped = -np.partition(-np.concatenate(losses), size)[size]
    kept = [np.ones(len(model.words), bool), *(loss > highest_dropped for loss in losses)]
    for length in range(model.order - 1, 1, -1):
        kept[length - 1][_histories(levels[length - 1], levels[length])[kept[length]]] = True
    pruned: list[Level] = []
    for level, chosen in zip(levels, kept, strict=True):
        if chosen.any():
            probability = np.exp(level.probability[chosen], dtype=np.float64)
            add_level(model.words, pruned, level.grams[chosen], probability)
    return NGram.from_levels(model.words, pruned)


def pruning_losses(model: NGram, frequencies: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    """For the bigrams, trigrams and so on: the relative entropy that dropping each alone costs.

    Dropping h w changes P(w | h) to α′ · P(w | shorter h), and the back-off weight α of all
    unlisted words to α′. Both changes count as often as h occurs.
    """
    losses, occurrence = [], frequencies
    for shorter, longer in pairwise(model.levels()):
        history = _histories(shorter, longer)
        own = np.exp(longer.probability, dtype=np.float64)
        lower = np.exp(log_probabilities(model.table, np.ascontiguousarray(longer.grams[:, 1:])))
        left, left_below = (mass_left(history, mass)[history] for mass in (own, lower))
        new_weight = (left + own) / (left_below + lower)
        change = own * np.log(own / (new_weight * lower))
        change += left * np.log(left / left_below / new_weight)
        losses.append(occurrence[history] * change)
        occurrence = occurrence[history] * own
    return losses


def _histories(shorter: Level, longer: Level) -> NDArray[np.intp]:
    return np.searchsorted(row_keys(shorter.grams), row_keys(longer.grams[:, :-1]))
