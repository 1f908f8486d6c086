"""What a strategy may see of a running search, and ask of it."""

from collections.abc import Iterator
from typing import Protocol

from hybrid.acoustic._scores import Seconds
from hybrid.parsing._islands import Edge
from hybrid.parsing._items import Side
from hybrid.search.island._hypothesis_source import HypothesisSource, WordHypothesis

Sentences = dict[tuple[str, ...], float]


class _Controller(Protocol):
    """The part of the control module that a `Search` passes on."""

    sentences: Sentences

    @property
    def best_waiting(self) -> float: ...

    def queue_request(self, edge: Edge, side: Side, priority: float) -> None: ...


class Search:
    """One search of one utterance, as a strategy sees it. See docs/guides/strategies.md.

    `floor` is the score that a sentence must beat to matter: at first that of the best partial
    result, later that of the last of the sentences asked for.
    """

    def __init__(self, control: _Controller, source: HypothesisSource, floor: float) -> None:
        self.floor = floor
        self._control, self._source = control, source
        self.score = source.score

    def hypotheses(self) -> Iterator[WordHypothesis]:
        """What the strategy's `source` proposes, best first."""
        return self._source.hypotheses()

    def span(self, edge: Edge) -> tuple[Seconds, Seconds]:
        return self._source.time(edge.start), self._source.time(edge.end)

    def ask(self, edge: Edge, side: Side, priority: float | None = None) -> None:
        """Have the spotter look for what an edge lacks, once all that tops `priority` is done."""
        self._control.queue_request(edge, side, edge.priority if priority is None else priority)

    @property
    def best_waiting(self) -> float:
        """The highest priority among the agenda, the requests and the next seed."""
        return self._control.best_waiting

    @property
    def sentences(self) -> Sentences:
        """The whole parses so far: their words and scores."""
        return self._control.sentences
