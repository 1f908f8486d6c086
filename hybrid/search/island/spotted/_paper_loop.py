"""The recognition process of Beutler and Pfister: section 5.2 step by step, then section 5.3.

`StemSource` keeps the paper's list of hypotheses (steps 1 to 3). `Paper` tells the control module
what to do with each word that comes off it (steps 4 to 6).
"""

import heapq
from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count, islice, product
from typing import NamedTuple

from hybrid.acoustic._scores import Seconds
from hybrid.parsing._islands import Edge
from hybrid.search.island._hypothesis_source import WordHypothesis
from hybrid.search.island._search_view import Search
from hybrid.search.island._strategy import Strategy
from hybrid.search.island.spotted._spotted_source import Area, SpottedSource
from hybrid.spotting._spotter import Match

_ENDING_SECONDS = 0.4


class _Spotted(NamedTuple):
    """An entry of the stem or the full-form lexicon, with its best match in an area."""

    entry: int
    match: Match
    area: Area


class StemSource(SpottedSource):
    """Offers words in the order in which the paper's loop passes them to the parser."""

    def hypotheses(self) -> Iterator[WordHypothesis]:
        stems, arrivals = self._vocabulary.stems, count()
        listed: list[tuple[float, int, _Spotted | WordHypothesis]] = []

        def add(score: float, hypothesis: _Spotted | WordHypothesis) -> None:
            heapq.heappush(listed, (-score, next(arrivals), hypothesis))

        # First the utterance's boundaries are detected, and all stems and full forms are spotted.
        utterance = self._utterance()
        for match in self._spotter.spot(stems.keywords, *utterance):
            add(match.confidence, _Spotted(match.keyword, match, utterance))

        while listed:
            # Step 1: take the best hypothesis off the list.
            best = heapq.heappop(listed)[-1]
            if isinstance(best, WordHypothesis):
                # A form that step 3 has made goes on to step 4. Its stem has been through step 2.
                yield best
                continue

            # Step 2: it may occur more than once, so spot it again on both sides.
            entry, match, (first, last) = best
            for area in ((first, match.start), (match.end, last)):
                for again in self._spotter.spot(stems.alone(entry), *area):
                    add(again.confidence, _Spotted(entry, again, area))
            if stems.is_full_form[entry]:
                yield self._hypothesis(stems.words[entry][0], match)
                continue

            # Step 3: spot the forms of a stem near it, and go back to step 1.
            near = (match.start - self.tolerance, match.end + self._frames(_ENDING_SECONDS))
            forms = tuple(stems.words[entry])
            for form in self._spotter.spot(self._vocabulary.keywords(forms), *near):
                add(form.confidence, self._hypothesis(forms[form.keyword], form))


class Paper(Strategy):
    """The paper's strategy. It ranks by double-normalised confidence alone."""

    source = "stems"
    durations = "paper"

    # Step 4: each word is followed by a full parse. `SpottedSource.join` rescores joined edges.
    empties_agenda = True

    # Step 5: only a timeout stops the loop. A budget of edges for each second stands in for it.
    def stops(self, search: Search) -> bool:
        return False

    # Step 6 is the control module's: the answer is the sentence that scores best among those
    # that span the utterance.

    # Section 5.3, Table 1: an edge of 1, 2, … words must be among so many best of its competitors.
    table = (100, 10, 5, 4, 3, 3, 2)
    # Edges compete if both their ends are this close, in seconds.
    vicinity = 0.08

    def __init__(self) -> None:
        self._verdicts: dict[tuple[tuple[str, ...], int, int], bool] = {}
        # The score, start and end of the edges kept, worst first, in a grid over start and end.
        self._kept: dict[tuple[int, ...], list[tuple[float, Seconds, Seconds]]] = defaultdict(list)

    def keeps(self, search: Search, edge: Edge) -> bool:
        """Edges with the same words in the same place have one score, and count as one."""
        key = (edge.words, edge.start, edge.end)
        if key not in self._verdicts:
            self._verdicts[key] = self._admits(edge, *search.span(edge))
        return self._verdicts[key]

    def _admits(self, edge: Edge, start: Seconds, end: Seconds) -> bool:
        room = self.table[min(len(edge.words), len(self.table)) - 1]
        cell = (int(start / self.vicinity), int(end / self.vicinity))
        for near in product(*(range(index - 1, index + 2) for index in cell)):
            for score, first, last in reversed(self._kept.get(near, ())):
                if score <= edge.score:
                    break
                room -= abs(first - start) <= self.vicinity and abs(last - end) <= self.vicinity
                if not room:
                    return False
        insort(self._kept[cell], (edge.score, start, end))
        return True


class FixedList(Paper):
    """The paper's foil: the N best hypotheses, chosen once, and no feedback to the spotter."""

    source = "forms"
    size = 200

    def seeds(self, search: Search) -> Iterable[WordHypothesis]:
        return islice(search.hypotheses(), self.size)
