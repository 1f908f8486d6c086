"""What a stuck edge asks the spotter for: words of small classes, other endings, and stems."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from hybrid.acoustic._scores import Seconds
from hybrid.parsing._islands import Edge, IslandChart
from hybrid.parsing._items import Side
from hybrid.search.island._small_classes import SmallClasses
from hybrid.search.requests._stem_requests import StemRequests


class Wish(NamedTuple):
    """The `words` to look for beside an edge, and the `stems` that the spotter drew them from."""

    kind: Literal["class", "endings", "stems"]
    words: tuple[str, ...]
    stems: tuple[str, ...] = ()


class Wishes:
    """For one utterance. With a closed vocabulary there are no `stems`, and no other endings."""

    def __init__(self, classes: SmallClasses, stems: StemRequests | None) -> None:
        self._classes, self._stems = classes, stems

    def of(self, chart: IslandChart, edge: Edge, side: Side, time: Seconds) -> Iterator[Wish]:
        """`time` is that of the edge's end on this side."""
        yield Wish("class", self._classes.lacking(edge, side))
        if self._stems is None:
            return
        joint = -1 if side == "left" else 0
        for word in dict.fromkeys(other.words[joint] for other in chart.clashing(edge, side)):
            yield Wish("endings", self._stems.vocabulary.other_endings(word))
        needs_stem = self._classes.lacks_content_word(edge, side)
        if needs_stem and (answer := self._stems.ask_beside(time, leftwards=side == "left")):
            yield Wish("stems", answer.words, answer.stems)
