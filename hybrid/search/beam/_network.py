"""The static network of the first pass: a lexicon tree a category, joined by category pairs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybrid.acoustic._durations import DurationForm
from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import Topology
from hybrid.search.beam._beam_kernels import Graph, Links
from hybrid.search.beam._language_scores import LanguageScores
from hybrid.search.beam._lexicon_tree import build_forest
from hybrid.search.beam._word_edges import (
    BundledStates,
    bundle_scores,
    bundle_transitions,
    chain_of,
)


@dataclass(frozen=True, eq=False)
class PairTable:
    """Which category may follow which (Lee, section 3.3.1). Category `count` is the boundary."""

    count: int
    left: NDArray[np.int32]
    right: NDArray[np.int32]

    @classmethod
    def of(
        cls,
        count: int,
        pairs: ArrayLike,
        *,
        first: Iterable[int],
        last: Iterable[int],
        empty: bool = False,
    ) -> "PairTable":
        """From (left, right) pairs or a Boolean matrix. `empty` allows a sentence of no words."""
        given = np.asarray(pairs)
        inner = np.argwhere(given) if given.dtype == bool else given.reshape(-1, 2)
        outer = [(count, c) for c in first] + [(c, count) for c in last] + [(count, count)] * empty
        rows = np.concatenate([inner, np.reshape(outer, (-1, 2))]).astype(np.int32)
        return cls(count, rows[:, 0], rows[:, 1])

    def successors(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """All categories' sorted successors in one array, and where each category's begin."""
        order = np.lexsort((self.right, self.left))
        offsets = np.searchsorted(self.left[order], np.arange(self.count + 2))
        return self.right[order], offsets.astype(np.int32)


class WordNetwork:
    """Entries, each a word in a category, compiled for the first pass.

    Without `entries` and `pairs`, any word may follow any other.
    """

    def __init__(
        self,
        language: LanguageScores,
        pronunciations: Sequence[Sequence[Pronunciation]],
        topology: Topology,
        entries: Sequence[tuple[int, int]] | None = None,
        pairs: PairTable | None = None,
        *,
        durations: DurationForm = "hazard",
    ) -> None:
        self.language = language
        self.pronunciations = pronunciations
        self.topology = topology
        self.durations = durations
        self.pairs = pairs or PairTable.of(1, [(0, 0)], first=[0], last=[0], empty=True)
        if entries is None:
            entries = [(word, 0) for word in range(len(language.words))]
        self.entry_words, self.entry_categories = (
            np.array(entries, np.int32).reshape(-1, 2).T.copy()
        )
        self.boundary_entry = len(self.entry_words)
        self.words_with_boundary = np.append(self.entry_words, np.int32(language.boundary))

        bundled = BundledStates(topology)
        self._chains = [
            tuple([chain for phones in variants if phones for chain in bundled.chains(phones)])
            for variants in pronunciations
        ]
        self._members = bundled.members()

    def add(self, words: Sequence[str], pronunciations: Sequence[Sequence[Pronunciation]]) -> None:
        """Let later passes join further words to a loop's trellis. The trees stay as they are."""
        graph, language = self.graph, self.language
        numbers = np.arange(len(words), dtype=np.int32) + len(language.ids)
        language.add(words)
        boundary = [()] * (len(self.pronunciations) == language.boundary)
        self.pronunciations = [*self.pronunciations, *boundary, *pronunciations]
        self.words_with_boundary = every = np.append(self.words_with_boundary, numbers)
        self.__dict__.pop("_entries_by_word", None)
        links = graph.links._replace(
            categories=np.append(graph.links.categories, np.zeros_like(numbers)),
            unigrams=language.unigrams[every],
            history_ids=language.history_ids[every],
            word_ids=language.ids[every],
        )
        self.graph = graph._replace(links=links)

    def entries_of(self, word: int) -> NDArray[np.int32]:
        entries, offsets = self._entries_by_word
        return entries[offsets[word] : offsets[word + 1]]

    @cached_property
    def _entries_by_word(self) -> tuple[NDArray[np.int32], NDArray[np.intp]]:
        entries = np.argsort(self.words_with_boundary, kind="stable").astype(np.int32)
        return entries, np.append(0, np.bincount(self.words_with_boundary).cumsum())

    def bundled(self, scores: NDArray[np.float32]) -> NDArray[np.float32]:
        """Scores by the topology's states as scores by the network's."""
        return bundle_scores(scores, *self._members)

    @cached_property
    def graph(self) -> Graph:
        """Each entry has a pause of its own, so that a pause forgets neither word nor category.

        The last entry is the sentence boundary, which has only the pause.
        """
        language, words = self.language, self.words_with_boundary
        categories = np.append(self.entry_categories, np.int32(self.pairs.count))
        spoken = [self._chains[word] for word in self.entry_words.tolist()]
        # Only the trees are needed from now on, and the chains take half as much memory again.
        self._chains = []
        owners = np.repeat(np.arange(len(spoken)), np.fromiter(map(len, spoken), np.intp))
        pause = chain_of(self.topology.states(None, SILENCE, None))
        chains = [chain for variants in spoken for chain in variants]
        chains += [pause] * len(words)
        first_pause, every = self.pairs.count + 1, np.arange(len(words))
        trees = np.concatenate([categories[owners], first_pause + every])
        labels = np.append(owners, len(words) + every)
        unigrams = language.unigrams[words].astype(np.float64)
        label_scores = np.append(unigrams, np.zeros(len(words)))
        transitions = bundle_transitions(self.topology, self.durations, *self._members)
        forest = build_forest(chains, trees, labels, first_pause + len(words), label_scores)
        links = Links(
            categories,
            *self.pairs.successors(),
            unigrams,
            language.history_ids[words],
            language.ids[words],
            language.weight if language.order > 1 else 0.0,
        )
        return Graph(forest, links, language.ngram.bigrams, transitions)
