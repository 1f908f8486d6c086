"""Allophone verification: carries a cell's probability array through one more allophone."""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel

Scores = NDArray[np.float64]

# Pads the chains that are shorter than the longest.
NO_STATE = -1


@kernel
def verify(
    cells: Scores,
    requests: NDArray[np.int64],
    chains: NDArray[np.int32],
    sums: Scores,
    stay: NDArray[np.float32],
    leave: NDArray[np.float32],
    rest: Scores,
    band: float,
) -> tuple[Scores, Scores]:
    """For each request (cell, allophone), the new array and its best value with `rest` added.

    An array, of shape (frames + 1,), holds the best score of ending at each frame boundary. It
    passes through each state s of the allophone in turn:

        new(t) = max over u < t of old(u) + sums[s, t] − sums[s, u] + duration(s, t − u)

    `cells` has one array a row, and `requests` has the rows (cell, allophone). `chains[a]` are the
    states of allophone a. `sums[s, t]` adds up the scores of state s before the boundary t, and
    `stay` and `leave` are the `Transitions`. `rest[t]` estimates the speech after t; with it,
    boundaries that look more than `band` worse than the best are dropped.
    """
    size, last = cells.shape[1], stay.shape[1] - 1
    arrays = np.empty((len(requests), size))
    promises = np.empty(len(requests))
    before, ages = np.empty(size), np.empty(last + 1)
    for number in range(len(requests)):
        array = arrays[number]
        for t in range(size):
            array[t] = cells[requests[number, 0], t]
        best = -np.inf
        for state in chains[requests[number, 1]]:
            if state == NO_STATE:
                break
            first, final, best = size, -1, -np.inf
            for t in range(size):
                before[t], array[t] = array[t], -np.inf
                if before[t] > -np.inf:
                    first, final = min(first, t), t
            ages[:] = -np.inf
            # ages[d]: the best score of being in this state for d + 1 frames, less sums[state, t].
            for t in range(first, size - 1):
                held = ages[last] + stay[state, last]
                for d in range(last, 0, -1):
                    ages[d] = ages[d - 1] + stay[state, d - 1]
                ages[0] = before[t] - sums[state, t]
                ages[last] = max(ages[last], held)
                leaving = -np.inf
                for d in range(last + 1):
                    leaving = max(leaving, ages[d] + leave[state, d])
                array[t + 1] = leaving + sums[state, t + 1]
                best = max(best, array[t + 1] + rest[t + 1])
                if t >= final and array[t + 1] + rest[t + 1] < best - band:
                    break
            for t in range(first, size):
                if array[t] + rest[t] < best - band:
                    array[t] = -np.inf
        promises[number] = best
    return arrays, promises


@kernel
def free_rest(likelihoods: NDArray[np.float32], change_cost: float) -> Scores:
    """The best score from each boundary to the end, if any state may follow any at a cost.

        staying(s, t) = likelihoods[t, s] + max(staying(s, t + 1), rest(t + 1))
        rest(t) = max over s of staying(s, t) − change_cost

    `likelihoods` has the shape (frames, states), and the result (frames + 1,).
    """
    frames, states = likelihoods.shape
    rest, staying = np.zeros(frames + 1), np.zeros(states)
    for t in range(frames - 1, -1, -1):
        best = -np.inf
        for state in range(states):
            staying[state] = likelihoods[t, state] + max(staying[state], rest[t + 1])
            best = max(best, staying[state])
        rest[t] = best - change_cost
    return rest
