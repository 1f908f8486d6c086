"""The online garbage model and the utterance boundaries (Beutler and Pfister, 3.2 and 5.2)."""

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._phones import SILENCE
from hybrid.acoustic._scores import Frame, FrameScores, Topology

GARBAGE_RANKS = 4


def by_phone(matrix: NDArray[np.float32], topology: Topology, merge: np.ufunc) -> NDArray:
    """A (frames, states) matrix as (frames, phones), the states of each phone merged."""
    order = np.argsort(topology.state_phones, kind="stable")
    firsts = np.searchsorted(topology.state_phones[order], np.arange(len(topology.phones)))
    return merge.reduceat(matrix[:, order], firsts, axis=1)


def garbage_scores(scores: FrameScores, ranks: int = GARBAGE_RANKS) -> NDArray[np.float64]:
    """Shape (frames,): the mean of the `ranks` best phone scores after the very best.

    A phone scores as its best state. So garbage never wins a frame, but is always near the top.
    """
    ranked = np.sort(by_phone(scores.likelihoods, scores.topology, np.maximum), axis=1)
    return ranked[:, -ranks - 1 : -1].mean(axis=1, dtype=np.float64)


def utterance_bounds(scores: FrameScores) -> tuple[Frame, Frame]:
    """The filler's frames in the best alignment of silence, filler, silence. Empty in silence."""
    silent = list(scores.topology.states(None, SILENCE, None))
    return best_run(garbage_scores(scores) - scores.likelihoods[:, silent].max(axis=1))[:2]


def best_run(values: NDArray[np.floating]) -> tuple[int, int, float]:
    """The start, end and sum of the run of values with the largest sum, which may be empty.

    The best run that ends at e has the sum S(e) − min over s ≤ e of S(s), S being the running sum.
    """
    sums = running_sums(values)
    gains = sums - np.minimum.accumulate(sums)
    end = int(gains.argmax())
    return int(sums[: end + 1].argmin()), end, float(gains[end])


def running_sums(values: NDArray[np.floating]) -> NDArray[np.float64]:
    """Along the last axis, the sum of the values before each boundary."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    # An impossible frame must stay finite, or no difference of sums could be taken past it.
    np.cumsum(np.maximum(values, -1e5), axis=-1, dtype=np.float64, out=sums[..., 1:])
    return sums
