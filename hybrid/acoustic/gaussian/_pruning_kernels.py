"""The inner loops of Gaussian pruning (Lee, equations 4.10 to 4.15)."""

import math

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic.gaussian._mixtures import ABSENT, LOWEST_LOG_RATIO, Matrix

_SAFE, _PREVIOUS_BEST, _HEURISTIC, _BEAM = range(4)


@kernel
def pruned_log_densities(
    features: Matrix,
    means: Matrix,
    half_precisions: Matrix,
    peaks: Matrix,
    codebooks: NDArray[np.int32],
    weights: Matrix,
    method: int,
    k: int,
    offset: float,
) -> tuple[Matrix, int]:
    """Each state's log density from its codebook's k best, and the distance components computed."""
    frames, books = len(features), len(means)
    chosen = np.zeros((frames, books, k), np.int32)
    scores = np.full((frames, books, k), -np.inf, np.float32)
    components = 0
    for c in range(books):
        components += _select(
            features, means[c], half_precisions[c], peaks[c], method, offset, chosen, scores, c
        )
    result = np.empty((frames, len(codebooks)), np.float32)
    ratios = np.empty((books, k), np.float32)
    least = np.float32(math.exp(LOWEST_LOG_RATIO))
    for t in range(frames):
        for c in range(books):
            for rank in range(k):
                ratios[c, rank] = math.exp(scores[t, c, rank] - scores[t, c, 0])
        for state in range(len(codebooks)):
            c, total = codebooks[state], least
            for rank in range(k):
                total += weights[state, chosen[t, c, rank]] * ratios[c, rank]
            result[t, state] = scores[t, c, 0] + math.log(total)
    return result, components


@kernel
def _select(
    features: Matrix,
    means: Matrix,
    half_precisions: Matrix,
    peaks: Matrix,
    method: int,
    offset: float,
    chosen: NDArray[np.int32],
    scores: Matrix,
    c: int,
) -> int:
    """Fill in codebook c's best Gaussians of every frame, best first, and count the components.

    q(v) = q(v - 1) - (x[v] - mean[v])² / 2 variance[v] only falls, and a Gaussian is dropped once
    q(v) < bar + margins[v]. The bar is the k-th best so far. For the beam method it is q(0), so
    that only distances count: with q(0), as in equation 4.15, broad Gaussians are lost at once.
    """
    size, dimensions = means.shape
    k = chosen.shape[2]
    margins = np.zeros(dimensions, np.float32)
    maxima = np.empty(dimensions, np.float32)
    scored_in = np.full(size, -1)
    components = 0
    for t in range(len(features)):
        primed = t > 0 and method != _SAFE
        beam = primed and method == _BEAM
        if primed:
            maxima[:] = -np.inf
            for rank in range(k):
                if scores[t - 1, c, rank] == -np.inf:
                    break
                m = chosen[t - 1, c, rank]
                q = peaks[m]
                for v in range(dimensions):
                    difference = features[t, v] - means[m, v]
                    distance = difference * difference * half_precisions[m, v]
                    q -= distance
                    maxima[v] = max(maxima[v], q - peaks[m] if beam else -distance)
                components += dimensions
                scored_in[m] = t
                _insert(chosen, scores, t, c, m, q)
            if beam:
                for v in range(dimensions):
                    margins[v] = maxima[v] - offset
            elif method == _HEURISTIC:
                # The best score in each dimension, as the text says. Equation 4.12 has the
                # greatest distance instead, which drops nearly every Gaussian.
                for v in range(dimensions - 2, -1, -1):
                    margins[v] = margins[v + 1] - maxima[v + 1]
        for m in range(size):
            if scored_in[m] == t or peaks[m] < ABSENT / 2:
                continue
            bar = peaks[m] if beam else scores[t, c, k - 1]
            q = peaks[m]
            for v in range(dimensions):
                difference = features[t, v] - means[m, v]
                q -= difference * difference * half_precisions[m, v]
                components += 1
                if q < bar + margins[v]:
                    break
            else:
                _insert(chosen, scores, t, c, m, q)
    return components


@kernel(inline="always")
def _insert(chosen: NDArray[np.int32], scores: Matrix, t: int, c: int, m: int, q: float) -> None:
    rank = chosen.shape[2] - 1
    if q > scores[t, c, rank]:
        while rank > 0 and q > scores[t, c, rank - 1]:
            chosen[t, c, rank], scores[t, c, rank] = chosen[t, c, rank - 1], scores[t, c, rank - 1]
            rank -= 1
        chosen[t, c, rank], scores[t, c, rank] = m, q
