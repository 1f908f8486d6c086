"""The Viterbi recursion of forced alignment."""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel


@kernel
def best_path(
    likelihoods: NDArray[np.float32],
    states: NDArray[np.int32],
    first_arc: NDArray[np.int32],
    sources: NDArray[np.int32],
    finals: NDArray[np.int32],
    stay: NDArray[np.float32],
    leave: NDArray[np.float32],
) -> tuple[float, NDArray[np.int32]]:
    """The best path's score, and its node in each frame, shape (frames,).

    With primes for the frame before, and b(n) for this frame's likelihood of node n's state:

        score[n, 0]     = b(n) + max over the sources m of n of exit'[m]
        score[n, d + 1] = b(n) + score'[n, d] + stay[n, d], the last d feeding itself too
        exit[n]         = max over d of score[n, d] + leave[n, d]

    likelihoods  (frames, model states): log likelihoods
    states       (nodes,): each node's model state
    first_arc    (nodes + 1,): node n follows the nodes `sources[first_arc[n]:first_arc[n + 1]]`
    sources      (arcs,): node numbers, in which -1 is the start
    finals       (final nodes,): the nodes in which a path may end
    stay, leave  (model states, D): the log score of staying or leaving after d + 1 frames
    """
    frames, nodes, last = len(likelihoods), len(states), stay.shape[1] - 1
    # The best path that has spent d + 1 frames in node n, and the frame at which it entered.
    score = np.full((nodes, last + 1), -np.inf)
    entered = np.zeros((nodes, last + 1), np.int32)
    # The extra cell is the start, open only before the first frame.
    exits = np.full(nodes + 1, -np.inf)
    exits[-1] = 0.0
    # For the way back: the node before one that is entered at a frame, and the first frame of a
    # visit that ends at a frame.
    came_from = np.empty((frames, nodes), np.int32)
    began = np.zeros((frames, nodes), np.int32)
    entries = np.empty(nodes)
    for frame in range(frames):
        for node in range(nodes):
            best, source = -np.inf, -1
            for arc in range(first_arc[node], first_arc[node + 1]):
                if exits[sources[arc]] > best:
                    best, source = exits[sources[arc]], sources[arc]
            entries[node], came_from[frame, node] = best, source
        exits[-1] = -np.inf
        for node in range(nodes):
            state, best = states[node], -np.inf
            for d in range(last, -1, -1):
                if d == 0:
                    value, since = entries[node], frame
                else:
                    value, since = score[node, d - 1] + stay[state, d - 1], entered[node, d - 1]
                if d == last and score[node, d] + stay[state, d] > value:
                    value, since = score[node, d] + stay[state, d], entered[node, d]
                value += likelihoods[frame, state]
                score[node, d], entered[node, d] = value, since
                if value + leave[state, d] > best:
                    best, began[frame, node] = value + leave[state, d], since
            exits[node] = best

    node = finals[0]
    for final in finals:
        if exits[final] > exits[node]:
            node = final
    total, path, end = exits[node], np.zeros(frames, np.int32), frames
    while end > 0 and total > -np.inf:
        start = began[end - 1, node]
        for frame in range(start, end):
            path[frame] = node
        node, end = came_from[start, node], start
    return total, path
