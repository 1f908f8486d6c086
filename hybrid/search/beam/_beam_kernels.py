"""Frame-synchronous beam search with the one-best approximation (Lee, section 2.5.2).

One token a tree node. Within a word, a token's language score is the factored unigram. At the
word's end the bigram corrects it, against every word that ended where this one began.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid._kernel import kernel
from hybrid.acoustic._durations import Transitions
from hybrid.language.ngram._ngram_kernels import ABSENT, Table, find
from hybrid.search.beam._lexicon_tree import NONE, LexiconTrees

# A word end, or the end of the pause after one. `previous` is the item before it.
ITEM = np.dtype(
    [
        ("score", np.float64),
        ("acoustic", np.float64),
        ("label", np.int32),
        ("start", np.int32),
        ("end", np.int32),
        ("previous", np.int32),
    ]
)
# `origin` is the item after which the token entered its tree, `age` its time in the state. Keeping
# one age a state is exact for geometric durations, and the second pass makes up for the others.
TOKEN = np.dtype(
    [("score", np.float64), ("node", np.int32), ("origin", np.int32), ("age", np.int64)]
)
# The best way into a word from the frame `start`, which its next few ends will ask for again.
_WAY_IN = np.dtype([("score", np.float64), ("start", np.int32), ("previous", np.int32)])

_HISTOGRAM_BINS = 128

# For kernels that allocate nothing. Counting references to their arrays would cost more than
# their work.
inner_loop = kernel(_nrt=False)


class Links(NamedTuple):
    """What joins entries. The last entry and the last category are the sentence boundary."""

    categories: NDArray[np.int32]
    successors: NDArray[np.int32]
    first_successor: NDArray[np.int32]
    unigrams: NDArray[np.float64]
    history_ids: NDArray[np.int32]
    word_ids: NDArray[np.int32]
    bigram_weight: float
    backward: bool


class Graph(NamedTuple):
    forest: LexiconTrees
    links: Links
    ngram: Table
    transitions: Transitions


@inner_loop
def link_scores(
    links: Links, ngram: Table, items: NDArray, first: int, stop: int, entry: int, out: NDArray
) -> None:
    """out[i] = the score of items[first + i] + log(bigram / unigram) for `entry` after it.

    The ratio is the same in both directions, so one model serves both. Forbidden pairs get -inf.
    """
    categories, successors, offsets = links.categories, links.successors, links.first_successor
    history_ids, word_ids = links.history_ids, links.word_ids
    words, probability, backoff, children = ngram
    for place in range(stop - first):
        before = items[first + place].label >> 1
        row = categories[before]
        if find(successors, offsets[row], offsets[row + 1], categories[entry]) == ABSENT:
            out[place] = -np.inf
            continue
        out[place] = items[first + place].score
        if links.bigram_weight:
            left = history_ids[entry if links.backward else before]
            right = word_ids[before if links.backward else entry]
            pair = find(words, children[left], children[left + 1], right)
            ratio = backoff[left] if pair == ABSENT else probability[pair] - probability[right]
            out[place] += links.bigram_weight * ratio


@kernel(inline="always")
def _offer(
    tokens: NDArray, count: int, slots: NDArray, node: int, score: float, origin: int, age: int
) -> int:
    """Keep the better token of a node; give the new count. A stale slot names another node."""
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
def _advance(
    graph: Graph, old: NDArray, new: NDArray, slots: NDArray, frame: NDArray, width: float
) -> tuple[int, float]:
    """Move each token on by a frame within its tree; give the new count and the best score."""
    nodes, (stay, leave) = graph.forest.nodes, graph.transitions
    oldest = stay.shape[1] - 1
    count, best = 0, -np.inf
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


@kernel
def _trees_after(links: Links, items: NDArray, first: int, stop: int, ways: NDArray) -> int:
    """Fill `ways` with (tree, item): pauses, and each category after its best predecessor."""
    categories, successors, offsets = links.categories, links.successors, links.first_successor
    first_pause = len(offsets) - 1
    left, entered = np.zeros(first_pause, np.bool_), np.zeros(first_pause, np.bool_)
    count = 0
    for item in range(first, stop):
        entry = items[item].label >> 1
        if not items[item].label & 1:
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
def _enter(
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
    """Start tokens in the roots of the trees in `ways`."""
    nodes, first_root = forest.nodes, forest.first_root
    for way in range(len(ways)):
        root, item = first_root[ways[way, 0]], ways[way, 1]
        while root != NONE:
            node = nodes[root]
            score = items[item].score + node.enter + frame[node.state]
            if score > best - width:
                best = max(best, score)
                count = _offer(new, count, slots, root, score, item, 0)
            root = node.sibling
    return count, best


@kernel
def _prune(tokens: NDArray, kept: NDArray, best: float, width: float, limit: int) -> int:
    """Copy the tokens within `width` of the best, and about `limit` at most, to `kept`.

    The best goes first, so that the next frame knows its threshold early.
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


@inner_loop
def _word_ends(
    graph: Graph,
    tokens: NDArray,
    items: NDArray,
    offsets: NDArray,
    ways_in: NDArray,
    ends: NDArray,
    slots: NDArray,
    joined: NDArray,
) -> int:
    """Fill `ends` with the best end of each word and pause that the tokens complete."""
    forest, links, ngram, (_, leave) = graph
    nodes, labels, unigrams = forest.nodes, forest.labels, links.unigrams
    count = 0
    for place in range(len(tokens)):
        token = tokens[place]
        node = nodes[token.node]
        for leaf in range(node.first_label, node.first_label + node.label_count):
            label, previous = labels[leaf], token.origin
            score = token.score + leave[node.state, token.age] - node.factored
            start = items[previous].end
            acoustic = score - items[previous].score
            if not label & 1:
                if links.bigram_weight:
                    way = ways_in[label >> 1]
                    if way.start != start + 1:
                        first, stop = offsets[start], offsets[start + 1]
                        link_scores(links, ngram, items, first, stop, label >> 1, joined)
                        way.start, way.score = start + 1, -np.inf
                        for other in range(stop - first):
                            if joined[other] > way.score:
                                way.score, way.previous = joined[other], first + other
                    score, previous = way.score + acoustic, way.previous
                score += unigrams[label >> 1]
            slot = slots[label]
            if slot >= count or ends[slot].label != label:
                slot = slots[label] = count
                count += 1
            elif score <= ends[slot].score:
                continue
            end = ends[slot]
            end.score, end.acoustic, end.label = score, acoustic, label
            end.start, end.previous = start, previous
    return count


@inner_loop
def _record(ends: NDArray, floor: float, items: NDArray, frame: int) -> int:
    """Fill `items` with the best ends above `floor`, best first, by insertion."""
    count = 0
    for place in range(len(ends)):
        score = ends[place].score
        if score <= floor:
            continue
        count = min(count + 1, len(items))
        slot = count - 1
        while slot and items[slot - 1].score < score:
            items[slot] = items[slot - 1]
            slot -= 1
        items[slot] = ends[place]
        items[slot].end = frame
        if count == len(items):
            floor = items[count - 1].score
    return count


@kernel
def search(
    graph: Graph, likelihoods: NDArray[np.float32], width: float, states: int, words: int
) -> tuple[NDArray, NDArray[np.int64], int]:
    """The word trellis index, and the number of state updates.

    The items that end at the frame boundary t are `items[offsets[t] : offsets[t + 1]]`.
    """
    forest, links = graph.forest, graph.links
    frames, entries = len(likelihoods), len(links.categories)
    live, new = np.empty(len(forest.nodes), TOKEN), np.empty(len(forest.nodes), TOKEN)
    node_slots = np.zeros(len(forest.nodes), np.int32)
    ends, end_slots = np.empty(2 * entries, ITEM), np.zeros(2 * entries, np.int32)
    ways = np.empty((len(forest.first_root), 2), np.int32)
    ways_in, joined = np.zeros(entries, _WAY_IN), np.empty(words)
    items, offsets = np.empty(frames * words + 1, ITEM), np.zeros(frames + 2, np.int64)

    opening = items[0]
    opening.score = links.unigrams[-1] if links.backward else 0.0
    opening.label, opening.previous = 2 * (entries - 1), NONE
    opening.acoustic, opening.start, opening.end = 0.0, 0, 0
    offsets[1] = 1
    live_count = work = 0
    for t in range(frames):
        frame, stop = likelihoods[t], offsets[t + 1]
        count, best = _advance(graph, live[:live_count], new, node_slots, frame, width)
        opened = ways[: _trees_after(links, items, offsets[t], stop, ways)]
        count, best = _enter(forest, opened, items, new, count, node_slots, frame, best, width)
        live_count = _prune(new[:count], live, best, width, states)
        ended = _word_ends(
            graph, live[:live_count], items, offsets, ways_in, ends, end_slots, joined
        )
        kept = _record(ends[:ended], best - width, items[stop : stop + words], t + 1)
        offsets[t + 2] = stop + kept
        work += count
    return items[: offsets[-1]], offsets, work
