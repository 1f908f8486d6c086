"""Spots all stems of a lexicon at once, by token passing in their tree.

A stem p that is followed by one of its endings e scores

    max over s < t of before(s) + acoustic(p, s, t) + ending(e, t) − cost(p, e)

where `before` scores the speech up to each boundary, and `ending` that from each boundary on, by
way of e. The front of a compound has no ending: its best scores at each boundary t are kept, and
are the `before` of the next part.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic._durations import Transitions
from hybrid.search.beam._lexicon_tree import LexiconTrees
from hybrid.search.beam._token_kernels import advance, enter, inner_loop, prune

# A stem has the `ending_count` endings from `first_ending` on, and a front has none. `cost` is that
# of a word's first part, and `later_cost` that after a front.
PART = np.dtype(
    [
        ("cost", "f4"),
        ("later_cost", "f4"),
        ("roles", "i4"),
        ("first_ending", "i4"),
        ("ending_count", "i4"),
    ],
    align=True,
)
# Endings that sound alike have one `sound`.
ENDING = np.dtype([("cost", "f4"), ("roles", "i4"), ("sound", "i4")], align=True)
# A part between the boundaries `start` and `end`. `reached` is the score at `end`, before costs.
MATCH = np.dtype(
    [("score", "f8"), ("reached", "f8"), ("part", "i4"), ("start", "i4"), ("end", "i4")], align=True
)


class Parts(NamedTuple):
    parts: NDArray[np.void]
    endings: NDArray[np.void]


class Wanted(NamedTuple):
    """One place in a word. cost(p, e) = `weight` · max(p's cost + e's cost, `least_cost`)."""

    is_first: bool
    # A stem and its ending must have one of these, and a front one of `front_roles`.
    roles: int
    front_roles: int
    weight: float
    least_cost: float


class Workspace(NamedTuple):
    """Room that one utterance's searches share: two lists of tokens, and a slot for each node."""

    live: NDArray[np.void]
    new: NDArray[np.void]
    slots: NDArray[np.int32]


@inner_loop
def _keep(ranks: NDArray, score: float, reached: float, part: int, start: int, end: int) -> None:
    """Put a match that beats the last of `ranks` among them: best first, and each part once."""
    place = 0
    while place < len(ranks) - 1 and ranks[place].score > -np.inf and ranks[place].part != part:
        place += 1
    if score <= ranks[place].score:
        return
    while place and ranks[place - 1].score < score:
        ranks[place] = ranks[place - 1]
        place -= 1
    match = ranks[place]
    match.score, match.reached, match.part, match.start, match.end = (
        score,
        reached,
        part,
        start,
        end,
    )


@inner_loop
def _part_ends(
    trees: LexiconTrees,
    table: Parts,
    leave: NDArray[np.float32],
    tokens: NDArray,
    wanted: Wanted,
    end: int,
    endings: NDArray[np.float64],
    floor: float,
    stems: NDArray,
    fronts: NDArray,
) -> None:
    """Rank the stems above `floor` and the fronts that `tokens` complete at the boundary `end`."""
    nodes, labels = trees.nodes, trees.labels
    parts, paradigms = table
    for place in range(len(tokens)):
        token = tokens[place]
        node = nodes[token.node]
        for leaf in range(node.first_label, node.first_label + node.label_count):
            number = labels[leaf]
            part = parts[number]
            reached = token.score + leave[node.state, token.age] - node.factored
            own = part.cost if wanted.is_first else part.later_cost
            if part.roles & wanted.front_roles:
                score = reached - wanted.weight * own
                if score > fronts[len(fronts) - 1].score:
                    _keep(fronts, score, reached, number, token.origin, end)
            if not part.roles & wanted.roles:
                continue
            score = -np.inf
            for row in range(part.first_ending, part.first_ending + part.ending_count):
                ending = paradigms[row]
                if ending.roles & wanted.roles:
                    cost = wanted.weight * max(own + ending.cost, wanted.least_cost)
                    score = max(score, reached + endings[ending.sound] - cost)
            if score > max(floor, stems[len(stems) - 1].score):
                _keep(stems, score, reached, number, token.origin, end)


@kernel
def spot_parts(
    trees: LexiconTrees,
    table: Parts,
    transitions: Transitions,
    room: Workspace,
    likelihoods: NDArray[np.float32],
    before: NDArray[np.float64],
    endings: NDArray[np.float64],
    leaders: NDArray[np.float64],
    wanted: Wanted,
    width: float,
    states: int,
    floor: float,
    cell: int,
    stems: NDArray,
    fronts: NDArray,
) -> None:
    """Fill `stems` and `fronts`, which come with every score at -inf.

    `likelihoods` has the shape (frames, states), `before` (frames + 1,), and `endings`
    (frames + 1, sounds). `stems` (cells, N) gets the best stems above `floor` that end in each
    `cell` of boundaries, and `fronts` (frames + 1, K) the best fronts that end at each boundary.
    A frame keeps about `states` tokens at most, and none `width` below its entry in `leaders`
    (frames,), which its best token raises.
    """
    nodes, root = trees.nodes, trees.first_root[0]
    live, new, slots = room
    alive = 0
    for t in range(len(likelihoods)):
        frame = likelihoods[t]
        count, best = advance(
            nodes, transitions, live[:alive], new, slots, frame, leaders[t], width
        )
        count, best = enter(nodes, root, before[t], t, new, count, slots, frame, best, width)
        alive, leaders[t] = prune(new[:count], live, best, width, states), best
        tokens, end, leave = live[:alive], t + 1, transitions.leave
        ranks, after = stems[end // cell], endings[end]
        _part_ends(trees, table, leave, tokens, wanted, end, after, floor, ranks, fronts[end])
