"""Viterbi search of a tree of words that may begin at any frame."""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.search.beam._lexicon_tree import NONE

# A word that ends at some frame: its label in the tree, where it began, and the score of its path.
END = np.dtype([("score", np.float64), ("label", np.int32), ("start", np.int32)])
_TOKEN = np.dtype([("score", np.float64), ("node", np.int32), ("start", np.int32)])

# While more tokens than this are alive, the beam narrows.
_MOST_TOKENS = 1500


@kernel(inline="always")
def _offer(tokens: NDArray, count: int, slots: NDArray, node: int, score: float, start: int) -> int:
    """Keep the better token of a node; give the new count. A stale slot names another node."""
    slot = slots[node]
    if slot >= count or tokens[slot].node != node:
        slot = slots[node] = count
        count += 1
    elif score <= tokens[slot].score:
        return count
    token = tokens[slot]
    token.score, token.node, token.start = score, node, start
    return count


@kernel(inline="always")
def _record(ends: NDArray, frame: int, score: float, label: int, start: int) -> None:
    """Insert a word among those that end at a frame, which are sorted best first."""
    place = ends.shape[1] - 1
    if score > ends[frame, place].score:
        while place and ends[frame, place - 1].score < score:
            ends[frame, place] = ends[frame, place - 1]
            place -= 1
        end = ends[frame, place]
        end.score, end.label, end.start = score, label, start


@kernel
def word_ends(
    nodes: NDArray[np.void],
    first_root: int,
    labels: NDArray[np.int32],
    priors: NDArray[np.float64],
    likelihoods: NDArray[np.float32],
    stay: NDArray[np.float32],
    leave: NDArray[np.float32],
    entries: NDArray[np.float64],
    floors: NDArray[np.float64],
    width: float,
    loops: bool,
    kept: int,
) -> NDArray[np.void]:
    """The `kept` best words that end at each frame boundary, shape (frames + 1, kept), of END.

        token(n, t + 1) = b(n, t) + max(token(n, t) + stay(n), token(parent, t) + leave(parent))
        end(w, t)       = token(last node of w, t) + leave + prior(w)

    The parent of a root has the score `entries[t]`, or if the tree `loops`, that of the best word
    which ends at t where that is higher. A token holds the best prior below its node, and is
    dropped under `floors[t]` or `width` under the best. `entries` and `floors` have the shape
    (frames + 1,), `likelihoods` (frames, states), `stay` and `leave` (states,), and `priors`
    (labels,). The first three arrays are those of `LexiconTrees`.
    """
    ends = np.empty((len(entries), kept), END)
    for frame in range(len(entries)):
        for place in range(kept):
            end = ends[frame, place]
            end.score, end.label, end.start = -np.inf, NONE, 0
    old, new = np.empty(len(nodes), _TOKEN), np.empty(len(nodes), _TOKEN)
    slots = np.zeros(len(nodes), np.int32)
    alive, beam, threshold = 0, width, -np.inf
    for frame in range(len(likelihoods)):
        # A word of a sentence can be under way in only a few of the frames.
        if not alive and entries[frame] == -np.inf and ends[frame, 0].score == -np.inf:
            continue
        count, best, least = 0, -np.inf, floors[frame + 1]
        # The last round enters the roots.
        for place in range(alive + 1):
            if place < alive:
                token = old[place]
                if token.score < threshold:
                    continue
                state, start = nodes[token.node].state, token.start
                score = token.score + stay[state] + likelihoods[frame, state]
                if score > least:
                    count = _offer(new, count, slots, token.node, score, start)
                    best = max(best, score)
                    least = max(least, best - beam)
                child, leaving = nodes[token.node].child, token.score + leave[state]
            else:
                child, leaving, start = first_root, entries[frame], frame
                if loops:
                    leaving = max(leaving, ends[frame, 0].score)
            while child != NONE:
                node = nodes[child]
                score = leaving + node.enter + likelihoods[frame, node.state]
                if score > least:
                    count = _offer(new, count, slots, child, score, start)
                    best = max(best, score)
                    least = max(least, best - beam)
                child = node.sibling
        for place in range(count):
            token = new[place]
            node = nodes[token.node]
            for leaf in range(node.first_label, node.first_label + node.label_count):
                score = token.score + leave[node.state] - node.factored + priors[labels[leaf]]
                _record(ends, frame + 1, score, labels[leaf], token.start)
        beam = 0.85 * beam if count > _MOST_TOKENS else min(1.1 * beam, width)
        old, new, alive, threshold = new, old, count, least
    return ends
