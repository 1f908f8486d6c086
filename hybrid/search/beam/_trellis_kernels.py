"""Sweeps over a finished word trellis index, whose arrays `_beam_kernels` describes."""

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.search.beam._beam_kernels import Graph, Links, link_scores


@kernel
def boundary_scores(links: Links, items: NDArray, offsets: NDArray) -> NDArray[np.float64]:
    """α(t, c) = the score of the best item at the boundary t that category c may follow.

    The shape is (frames + 1, categories + 1). Since items come best first, only the first of each
    category counts; `seen[c]` is the last boundary that had one.
    """
    categories, successors, first = links.categories, links.successors, links.first_successor
    scores = np.empty((len(offsets) - 1, len(first) - 1))
    seen = np.full(len(first) - 1, -1)
    for t in range(len(scores)):
        for category in range(len(seen)):
            scores[t, category] = -np.inf
        for item in range(offsets[t], offsets[t + 1]):
            category = categories[items[item].entry]
            if seen[category] < t:
                seen[category] = t
                for pair in range(first[category], first[category + 1]):
                    following = successors[pair]
                    scores[t, following] = max(scores[t, following], items[item].score)
    return scores


@kernel
def sweep_back(
    graph: Graph, items: NDArray, offsets: NDArray, through: NDArray, floor: float, joins: NDArray
) -> int:
    """Complete `through`, each item's best whole path, from its values at the last boundary.

        through(v) = max over the items w that start where v ends of
                     through(w) + link(v, w) − link(best item before w, w)

    `through` has the shape (items,). Counts the joins on paths down to `floor`, and lists as many
    as fit in `joins`, whose rows are (item before, item), latest first.
    """
    links, bigrams = graph.links, graph.bigrams
    joined = np.empty(len(items))
    count = 0
    for item in range(len(items) - 1, 0, -1):
        if through[item] < floor:
            continue
        word = items[item]
        if word.is_pause:
            first, stop, best = np.int64(word.previous), word.previous + 1, 0.0
            joined[0] = best
        else:
            first, stop = offsets[word.start], offsets[word.start + 1]
            link_scores(links, bigrams, items, first, stop, np.int64(word.entry), joined)
            best = joined[word.previous - first]
        for before in range(first, stop):
            score = through[item] + (joined[before - first] - best)
            if score >= floor:
                through[before] = max(through[before], score)
                if count < len(joins):
                    joins[count, 0], joins[count, 1] = before, item
                count += 1
    return count
