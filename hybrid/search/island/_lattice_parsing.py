"""Island parsing of a word lattice that another recogniser wrote."""

from typing import NamedTuple

from hybrid._errors import HybridError
from hybrid.language.grammar._grammar import Grammar
from hybrid.search.island._control import Control
from hybrid.search.island._graph_source import GraphSource
from hybrid.search.island._strategies import Guided
from hybrid.search.island._word_graph import lattice_graph
from hybrid.search.lattice._lattice import Lattice

_EDGE_BUDGET = 300_000


class LatticeParse(NamedTuple):
    """`words` are the best sentence of the grammar in the lattice, or else its best path."""

    words: tuple[str, ...]
    score: float
    edges: int
    finished: bool


def parse_lattice(grammar: Grammar, lattice: Lattice) -> LatticeParse:
    source = GraphSource(lattice_graph(lattice))
    if source.best_score == float("-inf"):
        raise HybridError("no path of the lattice has a finite score")
    control = Control(grammar, source, Guided())
    finished = control.run(_EDGE_BUDGET)
    found = control.sentences or {source.best_words(): source.best_score}
    words = max(found, key=found.__getitem__)
    return LatticeParse(words, found[words], control.chart.edge_count, finished)
