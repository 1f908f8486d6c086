"""Double-normalised confidences (Beutler and Pfister, section 3.4; after Bernardis and Bourlard).

The log posteriors are averaged over the frames of each phone, and those means over the phones, so
a short phone that is absent weighs as much as a long one that is there.
"""

from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic._scores import FrameScores
from hybrid.spotting._alignment import Alignment
from hybrid.spotting._garbage import by_phone, running_sums

# A model may be far too sure that a phone is absent.
_LEAST_POSTERIOR = 1e-6


def posterior_sums(scores: FrameScores) -> NDArray[np.float64]:
    """Shape (phones, frames + 1): each phone's log posteriors, summed up to each boundary."""
    phones = by_phone(np.exp(scores.posteriors), scores.topology, np.add)
    return running_sums(np.log(np.clip(phones, _LEAST_POSTERIOR, 1)).T)


@kernel
def phone_means(sums: NDArray[np.float64], spans: NDArray[np.int64]) -> NDArray[np.float64]:
    """mean(p, s, e) = (sums[p, e] − sums[p, s]) / (e − s), for each span.

    `sums` are `posterior_sums`. `spans` has the shape (spans, 3): a phone, its start and its end.
    """
    means = np.empty(len(spans))
    for row in range(len(spans)):
        phone, start, end = spans[row, 0], spans[row, 1], spans[row, 2]
        means[row] = (sums[phone, end] - sums[phone, start]) / (end - start)
    return means


@kernel
def confidence(sums: NDArray[np.float64], spans: NDArray[np.int64]) -> float:
    """The mean of the `phone_means` of a word or a phrase."""
    total = 0.0
    for mean in phone_means(sums, spans):
        total += mean
    return total / len(spans)


def double_normalised(scores: FrameScores, alignment: Alignment) -> list[float]:
    """The `confidence` of each word of an alignment."""
    sums, index = posterior_sums(scores), scores.topology.phone_index
    return [
        confidence(sums, np.array([(index[phone], start, end) for phone, start, end, _ in spans]))
        for word, spans in groupby(alignment.phones, lambda span: span.word)
        if word is not None
    ]
