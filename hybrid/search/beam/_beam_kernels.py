"""Frame-synchronous beam search with the one-best approximation (Lee, section 2.5.2).

Within a word, a token's language score is the factored unigram. Where it completes the entry w,
which it began at the boundary s, the bigram corrects that against every item v that ended at s:

    item(w, t) = max over v of [item(v, s) + log P(w | v)] + acoustic(w, s, t)

The result is the word trellis index: `items`, of shape (items,), sorted by their last boundary and
then best first, and `offsets`, of shape (frames + 2,). The items that end at the boundary t are
`items[offsets[t] : offsets[t + 1]]`. Item 0 is the start of the sentence.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic._durations import Transitions
from hybrid.language.ngram._ngram_kernels import ABSENT, Bigrams, find
from hybrid.search.beam._lexicon_tree import NONE, LexiconTrees
from hybrid.search.beam._token_kernels import TOKEN, advance, enter, inner_loop, prune

# The end of an entry, or of the pause after it. `score` is that of the best path up to here, of
# which `acoustic` falls between the boundaries `start` and `end`. `previous` is the item before.
ITEM = np.dtype(
    [
        ("score", np.float64),
        ("acoustic", np.float64),
        ("entry", np.int32),
        ("start", np.int32),
        ("end", np.int32),
        ("previous", np.int32),
        ("is_pause", np.bool_),
    ],
    align=True,
)
# The best way into an entry from one boundary, which its next few ends will ask for again.
_WAY_IN = np.dtype([("score", np.float64), ("start", np.int32), ("previous", np.int32)])


class Links(NamedTuple):
    """What joins entries. The last entry and the last category are the sentence boundary."""

    # Shape (entries,): the category of each entry.
    categories: NDArray[np.int32]
    # Category c may be followed by `successors[first_successor[c] : first_successor[c + 1]]`.
    successors: NDArray[np.int32]
    first_successor: NDArray[np.int32]
    # Shape (entries,): the weighted unigram score, and the n-gram's id as history and as word.
    unigrams: NDArray[np.float64]
    history_ids: NDArray[np.int32]
    word_ids: NDArray[np.int32]
    bigram_weight: float


class Graph(NamedTuple):
    """Tree c holds the entries of category c. One tree for the pause after each entry follows.

    With E entries, the label e ends entry e, and the label E + e ends the pause after it.
    """

    forest: LexiconTrees
    links: Links
    bigrams: Bigrams
    transitions: Transitions


@kernel(inline="always")
def _link(links: Links, bigrams: Bigrams, before: int, entry: int) -> float:
    """The weighted log(bigram / unigram) of one entry after another; -inf if it is forbidden."""
    categories, offsets = links.categories, links.first_successor
    row = categories[before]
    if find(links.successors, offsets[row], offsets[row + 1], categories[entry]) == ABSENT:
        return -np.inf
    if not links.bigram_weight:
        return 0.0
    left, right = links.history_ids[before], links.word_ids[entry]
    pair = find(bigrams.history, bigrams.first[right], bigrams.first[right + 1], left)
    return links.bigram_weight * (bigrams.backoff[left] if pair == ABSENT else bigrams.gain[pair])


@inner_loop
def link_scores(
    links: Links, bigrams: Bigrams, items: NDArray, first: int, stop: int, entry: int, out: NDArray
) -> None:
    """out[i] = the score of items[first + i] + the link to `entry` after it."""
    for place in range(stop - first):
        item = items[first + place]
        out[place] = item.score + _link(links, bigrams, item.entry, entry)


@inner_loop
def _best_link(
    links: Links, bigrams: Bigrams, items: NDArray, first: int, stop: int, entry: int
) -> tuple[float, int]:
    """The highest of the `link_scores`, and its item. The items come best first."""
    ceiling = links.bigram_weight * bigrams.ceiling[links.word_ids[entry]]
    best, chosen = -np.inf, first
    for place in range(first, stop):
        item = items[place]
        if item.score + ceiling <= best:
            break
        score = item.score + _link(links, bigrams, item.entry, entry)
        if score > best:
            best, chosen = score, place
    return best, chosen


@kernel
def _trees_after(links: Links, items: NDArray, first: int, stop: int, ways: NDArray) -> int:
    """Fill `ways`, of shape (trees, 2), with the rows (tree, item to enter it from); count them.

    Each word among `items[first:stop]` opens its pause, and each category is entered from the best
    item that it may follow.
    """
    categories, successors, offsets = links.categories, links.successors, links.first_successor
    first_pause = len(offsets) - 1
    left, entered = np.zeros(first_pause, np.bool_), np.zeros(first_pause, np.bool_)
    count = 0
    for item in range(first, stop):
        entry = items[item].entry
        if not items[item].is_pause:
            ways[count, 0], ways[count, 1] = first_pause + entry, item
            count += 1
        if left[categories[entry]]:
            continue
        left[categories[entry]] = True
        for pair in range(offsets[categories[entry]], offsets[categories[entry] + 1]):
            if not entered[successors[pair]]:
                entered[successors[pair]] = True
                ways[count, 0], ways[count, 1] = successors[pair], item
                count += 1
    return count


@inner_loop
def _enter_trees(
    forest: LexiconTrees,
    ways: NDArray,
    items: NDArray,
    new: NDArray,
    count: int,
    slots: NDArray,
    frame: NDArray,
    best: float,
    width: float,
) -> tuple[int, float]:
    """Add to the `count` tokens in `new` those that enter by `ways`. Gives count and best score."""
    nodes, first_root = forest.nodes, forest.first_root
    for way in range(len(ways)):
        root, item = first_root[ways[way, 0]], ways[way, 1]
        score = items[item].score
        count, best = enter(nodes, root, score, item, new, count, slots, frame, best, width)
    return count, best


@inner_loop
def _word_ends(
    graph: Graph,
    tokens: NDArray,
    items: NDArray,
    offsets: NDArray,
    floor: float,
    ways_in: NDArray,
    ends: NDArray,
    slots: NDArray,
) -> int:
    """Fill `ends` with item(w, t) for each word and pause that the tokens complete above `floor`.

    `ways_in`, of shape (entries,), remembers each entry's last maximum over v. `slots`, of shape
    (labels,), says where a label is in `ends`, unless another is found there. Gives the number of
    ends.
    """
    forest, links, bigrams, (_, leave) = graph
    nodes, labels, unigrams = forest.nodes, forest.labels, links.unigrams
    count = 0
    for place in range(len(tokens)):
        token = tokens[place]
        node = nodes[token.node]
        for leaf in range(node.first_label, node.first_label + node.label_count):
            label, previous = labels[leaf], token.origin
            is_pause = label >= len(unigrams)
            entry = label - len(unigrams) if is_pause else label
            score = token.score + leave[node.state, token.age] - node.factored
            start = items[previous].end
            acoustic = score - items[previous].score
            if not is_pause:
                if links.bigram_weight:
                    way = ways_in[entry]
                    if way.start != start:
                        first, stop = offsets[start], offsets[start + 1]
                        way.start = start
                        way.score, way.previous = _best_link(
                            links, bigrams, items, first, stop, entry
                        )
                    score, previous = way.score + acoustic, way.previous
                score += unigrams[entry]
            if score <= floor:
                continue
            slot = slots[label]
            if slot >= count or ends[slot].entry != entry or ends[slot].is_pause != is_pause:
                slot = slots[label] = count
                count += 1
            elif score <= ends[slot].score:
                continue
            end = ends[slot]
            end.score, end.acoustic, end.entry, end.is_pause = score, acoustic, entry, is_pause
            end.start, end.previous = start, previous
    return count


@inner_loop
def _record(ends: NDArray, items: NDArray, boundary: int) -> int:
    """Fill `items` with as many of the best `ends` as it holds, best first, and count them."""
    count = 0
    for place in range(len(ends)):
        score = ends[place].score
        if count == len(items) and score <= items[count - 1].score:
            continue
        count = min(count + 1, len(items))
        slot = count - 1
        while slot and items[slot - 1].score < score:
            items[slot] = items[slot - 1]
            slot -= 1
        items[slot] = ends[place]
        items[slot].end = boundary
    return count


@kernel
def search(
    graph: Graph, likelihoods: NDArray[np.float32], width: float, states: int, words: int
) -> tuple[NDArray, NDArray[np.int64], int]:
    """The `items` and `offsets` of the word trellis index, and the number of state updates.

    `likelihoods` has the shape (frames, states). Each frame keeps what is within `width` of its
    best token: at most about `states` tokens, and at most `words` items.
    """
    forest, links, transitions = graph.forest, graph.links, graph.transitions
    nodes, frames, entries = forest.nodes, len(likelihoods), len(links.categories)
    live, new = np.empty(len(nodes), TOKEN), np.empty(len(nodes), TOKEN)
    slots = np.zeros(len(nodes), np.int32)
    ends, end_slots = np.empty(2 * entries, ITEM), np.zeros(2 * entries, np.int32)
    ways = np.empty((len(forest.first_root), 2), np.int32)
    ways_in = np.empty(entries, _WAY_IN)
    for entry in range(entries):
        ways_in[entry].start = NONE
    items, offsets = np.empty(frames * words + 1, ITEM), np.zeros(frames + 2, np.int64)

    opening = items[0]
    opening.entry, opening.is_pause, opening.previous = entries - 1, False, NONE
    opening.score, opening.acoustic, opening.start, opening.end = 0.0, 0.0, 0, 0
    offsets[1] = 1
    alive = work = 0
    for t in range(frames):
        frame, stop = likelihoods[t], offsets[t + 1]
        count, best = advance(nodes, transitions, live[:alive], new, slots, frame, -np.inf, width)
        opened = ways[: _trees_after(links, items, offsets[t], stop, ways)]
        count, best = _enter_trees(forest, opened, items, new, count, slots, frame, best, width)
        alive = prune(new[:count], live, best, width, states)
        ended = _word_ends(
            graph, live[:alive], items, offsets, best - width, ways_in, ends, end_slots
        )
        offsets[t + 2] = stop + _record(ends[:ended], items[stop : stop + words], t + 1)
        work += count
    return items[: offsets[-1]], offsets, work
