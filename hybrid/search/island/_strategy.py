"""The decisions of an island search, as a class that a user can override."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hybrid.acoustic._durations import DurationForm
    from hybrid.parsing._islands import Edge
    from hybrid.parsing._items import Anchor
    from hybrid.search.island._hypothesis_source import WordHypothesis
    from hybrid.search.island._search_view import Search


class Strategy:
    """Best-first search in which every word hypothesis is an island. See docs/guides/strategies.md.

    Each search has an instance of its own, made without arguments.
    """

    # Where hypotheses come from: the first pass's word "graph", a "spotted-graph" of the
    # spotter's words, the paper's list of "stems" and their forms, or the spotter's one best match
    # of each of the full "forms".
    source = "graph"
    # How "stems" and "forms" score durations: by the "hazard", as in the "paper", or "none".
    durations: DurationForm = "hazard"
    # The daughter from which a rule starts to grow: "any", "first", "last" or "head".
    anchor: Anchor = "any"
    # The search ends after making so many edges for each second of speech.
    budget: float = 8000
    # Whether the agenda is emptied before the next hypothesis enters, whatever their scores.
    empties_agenda = False
    # Whether the spotter looks for stems where the first pass of an open vocabulary fits badly.
    asks_for_stems = False

    def seeds(self, search: Search) -> Iterable[WordHypothesis]:
        """The hypotheses that the parser gets unasked, best first."""
        return search.hypotheses()

    def is_island(self, search: Search, word: WordHypothesis) -> bool:
        """Whether a seed starts edges itself, or waits until an edge beside it could use it."""
        return True

    def priority(self, search: Search, edge: Edge) -> float:
        """The agenda's order, highest first. A hypothesis enters once its score tops the agenda."""
        return search.score(edge)

    def grows(self, search: Search, edge: Edge) -> tuple[bool, bool]:
        """Whether an incomplete edge may grow to the left, and to the right."""
        return True, True

    def request(self, search: Search, edge: Edge) -> None:
        """Called for each incomplete edge off the agenda, to ask for the words that it lacks."""

    def keeps(self, search: Search, edge: Edge) -> bool:
        """Whether a new edge goes on the agenda."""
        return search.score(edge) >= search.floor

    def stops(self, search: Search) -> bool:
        """Whether the search is over: by default, when nothing that waits can improve on it."""
        return search.best_waiting <= search.floor
