"""The N-best one-pass search over phones (Singer and Takami, section 2.3.3).

Each node keeps a list δ(n, t) of its N best tokens with different phone sequences. With b(n, t) the
frame's score for the node's state, and "best" merging such lists,

    δ(n, t) = b(n, t) + best(δ(n, t − 1) + stay, δ(n − 1, t − 1) + leave)     inside a phone
    δ(n, t) = b(n, t) + best(δ(n, t − 1) + stay, J(j, t − 1) + weight(j, n))  at its first node
    J(j, t) = best over the nodes n that lead to the junction j of δ(n, t) + leave

A list is an array of shape (N,), best first, whose unused places have the score -inf.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel

Integers = NDArray[np.int32]

# No junction, no phone, or no row of the trace.
NONE = -1
# The multiplier of Knuth's 64-bit congruential generator. Products wrap around, and two of the
# sequences that meet in one list are all but certain to have different hashes.
_HASH_FACTOR = 6364136223846793005
_FIRST_TRACE_ROWS = 1024

# A partial result. `identity` hashes its phone sequence, `last` is its last phone but silence,
# `trace` indexes its latest phone's row in the trace, and `age` counts its frames in this state.
TOKEN = np.dtype(
    [("score", "f8"), ("identity", "i8"), ("last", "i4"), ("trace", "i4"), ("age", "i4")],
    align=True,
)


class PhoneGraph(NamedTuple):
    """Chains of nodes, joined at junctions. Junction 0 is the start.

    `states`, `phones` and `exits` have the shape (nodes,). A node's exit is the junction that it
    leads to, or NONE for the next node. Junction j enters the nodes
    `entries[first_entry[j]:first_entry[j + 1]]` at their `weights`, and `may_end[j]` says whether
    the utterance may end there.
    """

    states: Integers
    phones: Integers
    exits: Integers
    first_entry: Integers
    entries: Integers
    weights: NDArray[np.float64]
    may_end: NDArray[np.bool_]
    silence: int


@kernel
def _offer(ranks: np.ndarray, score: float, identity: int, last: int, trace: int, age: int) -> bool:
    """Put a token in the list `ranks` if it is among the best, and say whether it was."""
    place = len(ranks) - 1
    if score <= ranks[place].score:
        return False
    for rank in range(place):
        if ranks[rank].score == -np.inf or ranks[rank].identity == identity:
            place = rank
            break
    if score <= ranks[place].score:
        return False
    while place > 0 and ranks[place - 1].score < score:
        ranks[place] = ranks[place - 1]
        place -= 1
    token = ranks[place]
    token.score, token.identity, token.last, token.trace, token.age = (
        score,
        identity,
        last,
        trace,
        age,
    )
    return True


@kernel
def _enter(
    graph: PhoneGraph, junctions: np.ndarray, grid: np.ndarray, heard: np.ndarray, floor: float
) -> None:
    """Move the tokens above `floor` from `junctions` into the first nodes of `grid`.

    `heard`, of shape (states,), is the frame's scores. A repeated phone and silence leave a
    sequence's identity as it is.
    """
    for junction in range(len(junctions)):
        if junctions[junction, 0].score == -np.inf:
            continue
        for arc in range(graph.first_entry[junction], graph.first_entry[junction + 1]):
            node = graph.entries[arc]
            phone, gain = graph.phones[node], graph.weights[arc] + heard[graph.states[node]]
            for token in junctions[junction]:
                if token.score + gain <= max(floor, grid[node, -1].score):
                    break
                identity, last = token.identity, token.last
                if phone != last and phone != graph.silence:
                    identity, last = (identity + phone + 1) * _HASH_FACTOR + 1, phone
                _offer(grid[node], token.score + gain, identity, last, token.trace, 0)
        for token in junctions[junction]:
            token.score = -np.inf


@kernel
def type_phones(
    graph: PhoneGraph,
    likelihoods: NDArray[np.float32],
    stay: NDArray[np.float32],
    leave: NDArray[np.float32],
    grids: np.ndarray,
    junctions: np.ndarray,
    results: np.ndarray,
    beam: float,
) -> Integers:
    """Fill `results`, and return the trace: rows of phone, end frame and the row before.

    `likelihoods` has the shape (frames, states), and `stay` and `leave` are the `Transitions`.
    `grids` (2, nodes, N) is δ for this frame and the one before, in turns. It, `junctions`
    (junctions, N) and `results` (N,) come with every score at -inf.
    """
    trace, rows, oldest = np.empty((_FIRST_TRACE_ROWS, 3), np.int32), 0, stay.shape[1] - 1
    _offer(junctions[0], 0.0, 0, NONE, NONE, 0)
    floor = -np.inf
    for frame in range(len(likelihoods)):
        before, grid, heard = grids[frame % 2], grids[1 - frame % 2], likelihoods[frame]
        for node in range(len(before)):
            state = graph.states[node]
            for token in before[node]:
                score, age = token.score, token.age
                if score == -np.inf:
                    break
                token.score = -np.inf
                if score < floor:
                    continue
                kept, older = score + stay[state, age] + heard[state], min(age + 1, oldest)
                _offer(grid[node], kept, token.identity, token.last, token.trace, older)
                if graph.exits[node] == NONE:
                    score += leave[state, age] + heard[graph.states[node + 1]]
                    _offer(grid[node + 1], score, token.identity, token.last, token.trace, 0)
        _enter(graph, junctions, grid, heard, _best(grid) - beam)
        floor = _best(grid) - beam if frame + 1 < len(likelihoods) else -np.inf
        for node in range(len(grid)):
            if graph.exits[node] == NONE:
                continue
            for token in grid[node]:
                if token.score <= floor:
                    break
                score = token.score + leave[graph.states[node], token.age]
                if _offer(junctions[graph.exits[node]], score, token.identity, token.last, rows, 0):
                    if rows == len(trace):
                        trace = np.concatenate((trace, trace))
                    trace[rows, 0], trace[rows, 1] = graph.phones[node], frame + 1
                    trace[rows, 2] = token.trace
                    rows += 1
    for junction in range(len(junctions)):
        if graph.may_end[junction]:
            for token in junctions[junction]:
                _offer(results, token.score, token.identity, token.last, token.trace, 0)
    return trace


@kernel
def _best(grid: np.ndarray) -> float:
    """The best score in a grid of shape (nodes, N)."""
    best = -np.inf
    for node in range(len(grid)):
        best = max(best, grid[node, 0].score)
    return best
