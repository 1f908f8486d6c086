"""Tree-structured lexicons with unigram factoring (Lee, sections 2.6.2, 2.6.4 and 3.3.2)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.search.beam._word_edges import Chain, states_of

NONE = -1

# One record a state, so that a token's step touches one cache line.
NODE = np.dtype(
    [
        ("state", np.int32),
        ("child", np.int32),
        ("sibling", np.int32),
        ("first_label", np.int32),
        ("label_count", np.int32),
        # The best score of any label below, and its change from the parent.
        ("factored", np.float32),
        ("enter", np.float32),
    ]
)


class LexiconTrees(NamedTuple):
    """Trees that share the prefixes of state chains.

    `first_root`, of shape (trees,), is a node whose siblings are the tree's other roots. The chains
    that end at a node have the `label_count` `labels` from its `first_label` on.
    """

    nodes: NDArray[np.void]
    first_root: NDArray[np.int32]
    labels: NDArray[np.int32]


def build_forest(
    chains: Sequence[Chain],
    trees: NDArray[np.integer],
    labels: NDArray[np.integer],
    tree_count: int,
    label_scores: NDArray[np.float64],
) -> LexiconTrees:
    """Merge chains, each with its tree and label. A node is factored with the best label below."""
    order = np.array(sorted(range(len(chains)), key=chains.__getitem__))
    order = order[np.argsort(trees[order], kind="stable")]
    chains = [chains[place] for place in order.tolist()]
    trees, labels = trees[order].astype(np.int32), labels[order].astype(np.int32)
    offsets = np.cumsum([0, *map(len, chains)])
    states = states_of("".join(chains))
    nodes = np.empty(len(states), NODE)
    first_root = np.full(tree_count, NONE, np.int32)
    parents, factored = _merge(trees, states, offsets, label_scores[labels], nodes, first_root)
    nodes = nodes[: len(parents)]
    nodes["factored"] = factored
    nodes["enter"] = factored - np.where(parents == NONE, 0, factored[parents])
    return LexiconTrees(nodes, first_root, labels)


@kernel
def _merge(
    trees: NDArray[np.int32],
    states: NDArray[np.int32],
    offsets: NDArray[np.int64],
    scores: NDArray[np.float64],
    nodes: NDArray[np.void],
    first_root: NDArray[np.int32],
) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    """Link `nodes` and `first_root`. Gives each node's parent and its factored score,

        factored(n) = max of `scores` over the paths through n.

    Path p belongs to `trees[p]` and has the `states[offsets[p] : offsets[p + 1]]`. The paths are
    sorted, so each shares nodes only with the one before it, whose nodes `branch` holds.
    """
    parents = np.empty(len(states), np.int32)
    factored = np.empty(len(states))
    branch = np.empty(len(states), np.int32)
    count = branch_length = 0
    for path in range(len(trees)):
        if first_root[trees[path]] == NONE:
            branch_length = 0
        length = offsets[path + 1] - offsets[path]
        for depth in range(length):
            state = states[offsets[path] + depth]
            if depth >= branch_length or nodes[branch[depth]].state != state:
                node = nodes[count]
                node.state, node.child, node.first_label, node.label_count = state, NONE, 0, 0
                if depth:
                    parents[count] = branch[depth - 1]
                    node.sibling = nodes[parents[count]].child
                    nodes[parents[count]].child = count
                else:
                    parents[count] = NONE
                    node.sibling = first_root[trees[path]]
                    first_root[trees[path]] = count
                factored[count] = scores[path]
                branch[depth], branch_length = count, depth + 1
                count += 1
            factored[branch[depth]] = max(factored[branch[depth]], scores[path])
        leaf = nodes[branch[length - 1]]
        if not leaf.label_count:
            leaf.first_label = path
        leaf.label_count += 1
    return parents[:count], factored[:count]
