"""Lattice-free MMI (Povey et al. 2016): the transcript's paths against all phone sequences.

The loss is log(sum over all paths) - log(sum over the transcript's paths). Its gradient with
respect to a frame's scores is the difference of the two state occupancies. Both sums use the same
transitions, so the loss is never negative.
"""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.spotting._alignment import TranscriptGraph

Table = NDArray[np.float64]

# Values this small would otherwise become denormal numbers, which are very slow.
_NEGLIGIBLE = 1e-250


def sequence_loss(
    scores: NDArray[np.float32], graph: TranscriptGraph, transitions: Table
) -> tuple[float, Table] | None:
    """The loss and its gradient, or None if the transcript has no path through these frames."""
    best = scores.max(axis=1, keepdims=True)
    emissions = np.exp(np.maximum(scores - best, -60)).astype(np.float64)
    log_right, right = _transcript_occupancy(emissions, transitions, *graph)
    if not np.isfinite(log_right) or not np.isfinite(right).all():
        return None
    log_all, every = _free_occupancy(emissions, transitions)
    return log_all - log_right, every - right


@kernel(fastmath=True, error_model="numpy")
def _free_occupancy(emissions: Table, transitions: Table) -> tuple[float, Table]:
    """forward[t] = (forward[t - 1] @ transitions) * emissions[t], starting in any state."""
    frames, count = emissions.shape
    forward = np.zeros((frames, count))
    log_total = 0.0
    for t in range(frames):
        row = forward[t]
        if t == 0:
            row[:] = 1.0
        else:
            for i in range(count):
                before = forward[t - 1, i]
                for j in range(count):
                    row[j] += before * transitions[i, j]
        row *= emissions[t]
        total = row.sum()
        row /= total
        log_total += np.log(total)
    backward = np.ones(count)
    for t in range(frames - 2, -1, -1):
        ahead = backward * emissions[t + 1]
        for i in range(count):
            total = 0.0
            for j in range(count):
                total += transitions[i, j] * ahead[j]
            backward[i] = total
        backward /= backward.sum()
        forward[t] *= backward
        forward[t] /= forward[t].sum()
    return log_total, forward


@kernel(error_model="numpy")
def _transcript_occupancy(
    emissions: Table,
    transitions: Table,
    states: NDArray[np.int32],
    first_arc: NDArray[np.int32],
    sources: NDArray[np.int32],
    finals: NDArray[np.int32],
) -> tuple[float, Table]:
    """Forward-backward over the transcript's graph, rescaled in every frame."""
    frames, nodes = len(emissions), len(states)
    forward = np.zeros((frames, nodes))
    occupancy = np.zeros(emissions.shape)
    log_total = 0.0
    for t in range(frames):
        total = 0.0
        for node in range(nodes):
            state = states[node]
            value = forward[t - 1, node] * transitions[state, state] if t else 0.0
            for arc in range(first_arc[node], first_arc[node + 1]):
                source = sources[arc]
                if source < 0:
                    value += 1.0 if t == 0 else 0.0
                elif t:
                    value += forward[t - 1, source] * transitions[states[source], state]
            value *= emissions[t, state]
            forward[t, node] = value if value > _NEGLIGIBLE else 0.0
            total += value
        for node in range(nodes):
            forward[t, node] *= 1 / total
        log_total += np.log(total)

    backward = np.zeros(nodes)
    ahead = np.zeros(nodes)
    arrived = 0.0
    for final in finals:
        backward[final] = 1.0
        arrived += forward[frames - 1, final]
    for t in range(frames - 1, -1, -1):
        total = 0.0
        for node in range(nodes):
            total += forward[t, node] * backward[node]
        for node in range(nodes):
            share = backward[node] * (1 / total) if forward[t, node] > 0 else 0.0
            occupancy[t, states[node]] += forward[t, node] * share
            ahead[node] = share * emissions[t, states[node]] if share > _NEGLIGIBLE else 0.0
            backward[node] = ahead[node] * transitions[states[node], states[node]]
        for node in range(nodes):
            if ahead[node] > 0:
                for arc in range(first_arc[node], first_arc[node + 1]):
                    source = sources[arc]
                    if source >= 0:
                        backward[source] += ahead[node] * transitions[states[source], states[node]]
    return log_total + np.log(arrived), occupancy
