"""The control module, which talks to both spotter and parser (Beutler and Pfister, section 5)."""

import heapq
import math
from collections.abc import Hashable, Iterable
from itertools import count
from typing import Any

from hybrid.acoustic._scores import Seconds
from hybrid.language.grammar._grammar import Grammar
from hybrid.parsing._islands import Edge, IslandChart, Policy
from hybrid.parsing._items import Side
from hybrid.search._decoding import Trace
from hybrid.search.island._hypothesis_source import HypothesisSource, WordHypothesis
from hybrid.search.island._search_view import Search, Sentences
from hybrid.search.island._strategy import Strategy
from hybrid.search.island._wishes import Wish, Wishes

# Each request spots a few dozen words, which takes about as long as making so many edges.
_EDGES_PER_REQUEST = 60


class Control:
    """Hands seeds and the spotter's answers to the chart, and takes edges off its agenda.

    It looks for `nbest` sentences above `floor`, down to `rivals` nats below the best.
    Without `wishes`, which name the words to ask the spotter for, requests go unanswered.
    `requested` are the words that the source has from requests made before this search.
    """

    def __init__(
        self,
        grammar: Grammar,
        source: HypothesisSource,
        strategy: Strategy,
        *,
        floor: float = -math.inf,
        nbest: int = 1,
        rivals: float = math.inf,
        wishes: Wishes | None = None,
        requested: Iterable[str] = (),
        trace: Trace | None = None,
    ) -> None:
        self.search = Search(self, source, floor)
        self.sentences: Sentences = {}
        self.requests = 0
        self._requested = frozenset(requested)
        self._source, self._strategy, self._nbest = source, strategy, nbest
        self.chart = self._empty_chart(grammar)
        self._rivals, self._wishes, self._trace = rivals, wishes, trace
        self._requests: list[tuple[float, int, Edge, Side]] = []
        self._arrivals = count()
        self._best = -math.inf
        self._asked: dict[Hashable, set[str]] = {}
        self._seeds = iter(strategy.seeds(self.search))
        self._seed = next(self._seeds, None)

    @property
    def work(self) -> int:
        return self.chart.edge_count + _EDGES_PER_REQUEST * self.requests

    @property
    def best_waiting(self) -> float:
        return max(self._waiting())

    def run(self, budget: float) -> bool:
        """Search until the strategy stops or nothing is left. False if the budget ran out first."""
        while not self._strategy.stops(self.search):
            edge, seed, request = self._waiting()
            if edge == seed == request == -math.inf:
                break
            if self.work >= budget:
                # The best sentence may be certain although its rivals are not.
                return self._best >= max(edge, seed, request)
            if edge >= max(seed, request) or (self._strategy.empties_agenda and edge > -math.inf):
                self._take_edge()
            elif self._seed and seed >= request:
                self._add_word(self._seed, requested=False)
                self._seed = next(self._seeds, None)
            else:
                self._answer(*heapq.heappop(self._requests)[2:])
        return True

    def drop_edges(self) -> None:
        """Free the chart now. It lies on a cycle, which the collector takes much longer to free."""
        self.chart, self._requests = self._empty_chart(self.chart.grammar), []

    def queue_request(self, edge: Edge, side: Side, priority: float) -> None:
        lacks = edge.item and (edge.item.left if side == "left" else edge.item.right)
        if lacks and self._wishes and priority > self._best:
            heapq.heappush(self._requests, (-priority, next(self._arrivals), edge, side))

    def note_sentence(self, words: tuple[str, ...], score: float) -> None:
        if score <= self.sentences.get(words, -math.inf) or score < self.search.floor:
            return
        self.sentences[words] = score
        best = heapq.nlargest(self._nbest, self.sentences.values())
        last = best[-1] if len(best) == self._nbest else -math.inf
        self.search.floor = max(self.search.floor, last, best[0] - self._rivals)
        # Requests serve the best sentence, not its rivals.
        self._best = best[0]
        self._requests = sorted(request for request in self._requests if -request[0] > self._best)

    def _empty_chart(self, grammar: Grammar) -> IslandChart:
        policy = _Policy(self._strategy, self.search, self._source, self._nbest)
        return IslandChart(grammar, policy, self._source.tolerance)

    def _waiting(self) -> tuple[float, float, float]:
        return (
            self.chart.best_priority,
            self._seed.score if self._seed else -math.inf,
            -self._requests[0][0] if self._requests else -math.inf,
        )

    def _take_edge(self) -> None:
        edge = self.chart.step()
        assert edge is not None
        if self._trace:
            complete = edge.item is None
            self._tell("edge", edge, label=edge.label, priority=edge.priority, complete=complete)
        if edge.item:
            self._strategy.request(self.search, edge)
        elif self.chart.is_sentence(edge):
            score = self._source.sentence_score(edge)
            if self._trace and score > self.sentences.get(edge.words, -math.inf):
                self._tell("sentence", edge, score=score)
            self.note_sentence(edge.words, score)

    def _add_word(self, word: WordHypothesis, *, requested: bool) -> None:
        if self._trace:
            keys = ("word", "start", "end", "score", "confidence")
            asked = requested or word.word in self._requested
            shown = {key: getattr(word, key) for key in keys}
            self._trace({"event": "word", **shown, "requested": asked})
        island = requested or self._strategy.is_island(self.search, word)
        self.chart.add_word(word.word, *word._place, seed=island)

    def _answer(self, edge: Edge, side: Side) -> None:
        """Each word is looked for only once beside each other word."""
        assert self._wishes is not None
        time = self._source.time(edge.start if side == "left" else edge.end)
        asked = self._asked.setdefault((time, side, edge.words[0 if side == "left" else -1]), set())
        for wish in self._wishes.of(self.chart, edge, side, time):
            words = tuple(word for word in wish.words if word not in asked)
            asked.update(words)
            # A search for stems has taken place even if it brought no word.
            if words or wish.kind == "stems":
                self._grant(edge, side, time, wish._replace(words=words))

    def _grant(self, edge: Edge, side: Side, time: Seconds, wish: Wish) -> None:
        self.requests += 1
        floor = max(self.search.floor, self._best)
        found = self._source.spot(edge, side, wish.words, floor) if wish.words else []
        if self._trace:
            heard = list(dict.fromkeys(each.word for each in found if each.word in wish.words))
            wanted = {"kind": wish.kind, "stems": [*wish.stems], "wanted": [*wish.words]}
            self._tell("request", edge, side=side, time=time, **wanted, found=heard)
        for word in found:
            self._add_word(word, requested=True)

    def _tell(self, event: str, edge: Edge, **details: Any) -> None:
        assert self._trace is not None
        start, end = self.search.span(edge)
        self._trace({"event": event, "words": [*edge.words], "start": start, "end": end, **details})


class _Policy(Policy):
    """A strategy and a source in the terms of the chart."""

    def __init__(
        self, strategy: Strategy, search: Search, source: HypothesisSource, nbest: int
    ) -> None:
        self.anchor = strategy.anchor
        self._strategy, self._search, self._source, self._nbest = strategy, search, source, nbest
        self._packs = source.packs and nbest == 1
        self._ranks = source.packs and nbest > 1
        self._rivals: dict[Hashable, dict[tuple[str, ...], float]] = {}

    def join(self, left: Edge, right: Edge) -> tuple[int, int, float] | None:
        return self._source.join(left, right)

    def priority(self, edge: Edge) -> float | None:
        if not self._strategy.keeps(self._search, edge) or (
            self._ranks and self._is_outranked(edge)
        ):
            return None
        return self._strategy.priority(self._search, edge)

    def grows(self, edge: Edge) -> tuple[bool, bool]:
        return self._strategy.grows(self._search, edge)

    def context(self, edge: Edge) -> Hashable:
        return None if self._packs else edge.words

    def _is_outranked(self, edge: Edge) -> bool:
        """If N edges with other words are as good in its place, it is in none of the N best."""
        rivals = self._rivals.setdefault((edge.category or edge.item, edge.start, edge.end), {})
        score = edge.score + edge.weight
        if len(rivals) >= self._nbest and edge.words not in rivals:
            worst = min(rivals, key=rivals.__getitem__)
            if score <= rivals[worst]:
                return True
            del rivals[worst]
        rivals[edge.words] = score
        return False
