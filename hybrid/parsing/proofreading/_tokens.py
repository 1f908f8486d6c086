"""A typed text as words and marks, each with its readings."""

from typing import NamedTuple

from hybrid.language.grammar._categories import Reading, category
from hybrid.language.grammar._rules import label, nonterminal
from hybrid.parsing._columns import Leaf


class Token(NamedTuple):
    """A word or a mark between two nodes. `skipped` is the weight of leaving a mark out."""

    start: int
    end: int
    typed: str
    leaves: tuple[Leaf, ...]
    skipped: float | None = None


class Writing(NamedTuple):
    """The tokens in a row, and the other ways to read a number or a misspelt word."""

    tokens: list[Token]
    detours: list[Token]

    @property
    def words(self) -> list[Token]:
        return [token for token in self.tokens if token.skipped is None]

    def lattice(self) -> list[tuple[int, int, Leaf]]:
        """Each leaf with its nodes. What ends before a mark may also end after it."""
        arcs = [(t.start, t.end, leaf) for t in self.tokens + self.detours for leaf in t.leaves]
        for mark in self.tokens:
            if mark.skipped is not None:
                arcs += [
                    (start, mark.end, leaf._replace(weight=leaf.weight + mark.skipped))
                    for start, end, leaf in arcs
                    if end == mark.start
                ]
        return arcs


def kind_of(leaf: Leaf) -> str:
    """The name of a leaf's category, such as `noun`."""
    return label(leaf.reading.category.symbol)


def made_up(kind: str, shown: str, *features: str) -> Reading:
    """A reading that the lexicon does not give."""
    return Reading(category(nonterminal(kind, *features)), shown, shown or None)
