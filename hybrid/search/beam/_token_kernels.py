"""Token passing in lexicon trees, with one token a node (Lee, section 2.5.2).

With δ(n, t) the score of the token in node n after frame t, and b(n, t) the frame's score for the
node's state,

    δ(n, t) = b(n, t) + max(δ(n, t − 1) + stay(n, age),
                            δ(parent, t − 1) + leave(parent, age) + enter(n))

A list of tokens has no order. `slots`, of shape (nodes,), says where a node's token is in the list
that is being filled. It is never cleared: a slot is stale if the token there is another node's.
"""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic._durations import Transitions
from hybrid.search.beam._lexicon_tree import NONE

# `origin` names what came before the token entered its tree, and `age` is its time in the state.
# One age a state is exact for geometric durations, and later passes make up for the others.
TOKEN = np.dtype(
    [("score", np.float64), ("node", np.int32), ("origin", np.int32), ("age", np.int64)]
)

_HISTOGRAM_BINS = 128

# For kernels that allocate nothing. Counting references to their arrays would cost more than
# their work.
inner_loop = kernel(_nrt=False)


@kernel(inline="always")
def _offer(
    tokens: NDArray, count: int, slots: NDArray, node: int, score: float, origin: int, age: int
) -> int:
    """Keep the better token of a node among the first `count` tokens, and give the new count."""
    slot = slots[node]
    if slot >= count or tokens[slot].node != node:
        slots[node] = count
        token = tokens[count]
        token.score, token.node, token.origin, token.age = score, node, origin, age
        return count + 1
    if score > tokens[slot].score:
        token = tokens[slot]
        token.score, token.origin, token.age = score, origin, age
    return count


@inner_loop
def advance(
    nodes: NDArray,
    transitions: Transitions,
    old: NDArray,
    new: NDArray,
    slots: NDArray,
    frame: NDArray,
    best: float,
    width: float,
) -> tuple[int, float]:
    """One step of the recurrence, from the tokens `old` into `new`.

    `frame`, of shape (states,), is b. Tokens more than `width` below the best so far, which starts
    as `best`, are dropped. Gives the number of new tokens and the best score.
    """
    stay, leave = transitions
    oldest = stay.shape[1] - 1
    count = 0
    for place in range(len(old)):
        token = old[place]
        node = nodes[token.node]
        score = token.score + stay[node.state, token.age] + frame[node.state]
        if score > best - width:
            best = max(best, score)
            age = min(token.age + 1, oldest)
            count = _offer(new, count, slots, token.node, score, token.origin, age)
        child, leaving = node.child, token.score + leave[node.state, token.age]
        while child != NONE:
            node = nodes[child]
            score = leaving + node.enter + frame[node.state]
            if score > best - width:
                best = max(best, score)
                count = _offer(new, count, slots, child, score, token.origin, 0)
            child = node.sibling
    return count, best


@kernel(inline="always")
def enter(
    nodes: NDArray,
    root: int,
    before: float,
    origin: int,
    new: NDArray,
    count: int,
    slots: NDArray,
    frame: NDArray,
    best: float,
    width: float,
) -> tuple[int, float]:
    """δ(n, t) = `before` + enter(n) + b(n, t) for `root` and its siblings. Else as `advance`."""
    while root != NONE:
        node = nodes[root]
        score = before + node.enter + frame[node.state]
        if score > best - width:
            best = max(best, score)
            count = _offer(new, count, slots, root, score, origin, 0)
        root = node.sibling
    return count, best


@kernel
def prune(tokens: NDArray, kept: NDArray, best: float, width: float, limit: int) -> int:
    """Copy the tokens within `width` of `best`, and about `limit` at most, to `kept`.

    A histogram of the scores finds the width that holds `limit` tokens. The best token goes first,
    so that the next frame knows its threshold early. Gives the number kept.
    """
    if len(tokens) > limit and width < np.inf:
        histogram = np.zeros(_HISTOGRAM_BINS + 1, np.int64)
        scale = _HISTOGRAM_BINS / width
        for place in range(len(tokens)):
            histogram[int(min((best - tokens[place].score) * scale, _HISTOGRAM_BINS))] += 1
        bins, total = 1, histogram[0]
        while bins < _HISTOGRAM_BINS and total + histogram[bins] <= limit:
            total += histogram[bins]
            bins += 1
        width = bins / scale
    count = 0
    for place in range(len(tokens)):
        if tokens[place].score > best - width:
            kept[count] = tokens[place]
            if tokens[place].score == best:
                kept[count] = kept[0]
                kept[0] = tokens[place]
            count += 1
    return count
