"""What the control module needs of the speech side: word hypotheses, and scores for edges."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Protocol

from hybrid.acoustic._scores import Seconds
from hybrid.parsing._islands import Edge
from hybrid.parsing._items import Side


@dataclass(frozen=True, slots=True)
class WordHypothesis:
    """A word in a stretch of speech. `score` is on the scale of `Search.score`."""

    word: str
    start: Seconds
    end: Seconds
    score: float
    confidence: float
    # Whether a sentence can begin with it, and end with it.
    initial: bool
    final: bool
    # Its two vertices in the chart, and the score of its edges.
    _place: tuple[int, int, float] = field(repr=False)


class HypothesisSource(Protocol):
    """The hypotheses of one utterance. Positions are the chart's vertices."""

    # How far apart two edges may lie and still be adjacent.
    tolerance: int
    # Whether edges with different words compete for one place in the chart.
    packs: bool
    # The score of a sentence of no words.
    silence_score: float

    @property
    def calls(self) -> int:
        """How many words and word sequences have been spotted."""

    def hypotheses(self) -> Iterator[WordHypothesis]:
        """Best first."""

    def spot(
        self, edge: Edge, side: Side, words: Collection[str], floor: float
    ) -> list[WordHypothesis]:
        """New hypotheses, from a search for `words` next to an edge, down to about `floor`."""

    def join(self, left: Edge, right: Edge) -> tuple[int, int, float] | None:
        """The positions and the score of two edges as one."""

    def score(self, edge: Edge) -> float: ...

    def sentence_score(self, edge: Edge) -> float:
        """The edge's score as the whole utterance, or -inf if it does not span it."""

    def time(self, position: int) -> Seconds: ...
