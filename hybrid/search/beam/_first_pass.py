"""The first pass, and the word trellis index that it leaves (Lee, section 2.5.1)."""

import math
import sys
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._scores import Frame, FrameScores
from hybrid.search.beam import _beam_kernels, _trellis_kernels
from hybrid.search.beam._network import WordNetwork


@dataclass(frozen=True)
class Beam:
    """Each frame keeps what is within `width` of its best, up to so many states and word ends."""

    width: float
    states: int
    words: int


NO_PRUNING = Beam(math.inf, sys.maxsize, sys.maxsize)
_NO_JOINS = np.empty((0, 2), np.int32)


class Spans(NamedTuple):
    """Words without their pauses. `through` is the best whole path that has the word."""

    entry: NDArray[np.int32]
    start: NDArray[np.int32]
    end: NDArray[np.int32]
    acoustic: NDArray[np.float64]
    through: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Trellis:
    """The ends of words and pauses that survived the beam, by frame and then best first."""

    network: WordNetwork
    items: NDArray[np.void]
    offsets: NDArray[np.int64]
    work: int

    @property
    def graph(self) -> _beam_kernels.Graph:
        return self.network.graph

    @property
    def frames(self) -> int:
        return len(self.offsets) - 2

    @cached_property
    def closing_scores(self) -> NDArray[np.float64]:
        """For each item of the last frame, the score of the sentence that ends with it."""
        links, bigrams = self.graph.links, self.graph.bigrams
        first, stop = self.offsets[-2:]
        scores = np.empty(stop - first)
        boundary = self.network.boundary_entry
        _beam_kernels.link_scores(links, bigrams, self.items, first, stop, boundary, scores)
        return scores + links.unigrams[boundary]

    @property
    def score(self) -> float:
        """The best whole path under category pairs and bigram; -inf if none survived."""
        return float(self.closing_scores.max(initial=-np.inf))

    def boundary_scores(self) -> NDArray[np.float64]:
        """α, shape (frames + 1, categories): the best score up to a word of the category."""
        links = self.graph.links
        scores = _trellis_kernels.boundary_scores(links, self.items, self.offsets)[:, :-1]
        return np.ascontiguousarray(scores)

    def scores_after(self, beam: float) -> NDArray[np.float64]:
        """β, shape (frames + 1,): the best score from each boundary on, after an unknown word.

        Only items on whole paths within `beam` of the best count.
        """
        through, _ = self._sweep(beam, _NO_JOINS)
        kept = np.flatnonzero(through > -np.inf)[1:]
        items, unigrams = self.items[kept], self.graph.links.unigrams
        own = items["acoustic"] + np.where(items["is_pause"], 0.0, unigrams[items["entry"]])
        after = np.full(self.frames + 1, -np.inf)
        after[-1] = unigrams[self.network.boundary_entry]
        np.maximum.at(after, items["start"], through[kept] - items["score"] + own)
        return after

    def best_items(self, *, is_finished: bool = True) -> list[int]:
        """The items of the best whole path, or else of the best of the longest, from item 0 on.

        The path of an utterance that is not finished need not end as a sentence does.
        """
        if is_finished and self.score > -np.inf:
            path = [int(self.offsets[-2] + self.closing_scores.argmax())]
        else:
            path = [int(self.offsets[self.items[-1]["end"]])]
        while path[-1]:
            path.append(int(self.items[path[-1]]["previous"]))
        return path[::-1]

    def best_path(self, *, is_finished: bool = True) -> list[tuple[int, Frame, Frame]]:
        """(word, start, end) for the words among the `best_items`."""
        items = self.items[self.best_items(is_finished=is_finished)[1:]]
        items = items[~items["is_pause"]]
        columns = (self.network.entry_words[items["entry"]], items["start"], items["end"])
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def word_spans(self, beam: float) -> Spans:
        """The words on whole paths within `beam` of the best, best first."""
        through, _ = self._sweep(beam, _NO_JOINS)
        spoken = np.flatnonzero((through > -np.inf) & ~self.items["is_pause"])[1:]
        spoken = spoken[np.argsort(-through[spoken], kind="stable")]
        items = self.items[spoken]
        fields = (items[name].copy() for name in ("entry", "start", "end", "acoustic"))
        return Spans._make((*fields, through[spoken]))

    def joins(self, beam: float) -> NDArray[np.int32]:
        """Rows (item before, item) of whole paths within `beam` of the best, in order of time."""
        joins = np.empty((self._sweep(beam, _NO_JOINS)[1], 2), np.int32)
        self._sweep(beam, joins)
        return joins[::-1]

    def _sweep(self, beam: float, joins: NDArray[np.int32]) -> tuple[NDArray[np.float64], int]:
        floor = max(self.score - beam, -sys.float_info.max)
        through = np.full(len(self.items), -np.inf)
        closing = self.closing_scores
        through[self.offsets[-2] :] = np.where(closing >= floor, closing, -np.inf)
        count = _trellis_kernels.sweep_back(
            self.graph, self.items, self.offsets, through, floor, joins
        )
        return through, count


def first_pass(network: WordNetwork, scores: FrameScores, beam: Beam) -> Trellis:
    graph, likelihoods = network.graph, network.bundled(scores.likelihoods)
    # An entry can end once at a frame, and so can the pause after it.
    words = min(beam.words, 2 * len(graph.links.categories))
    found = _beam_kernels.search(graph, likelihoods, float(beam.width), beam.states, words)
    return Trellis(network, *found)
