"""Finds the clash of features that keeps a sentence from parsing.

Most failed unifications are harmless, since the words were never meant to combine. To find the
one that matters, each constituent that failed is offered again with the wanted value in place of
its own, and the cheapest such repair that gives a whole sentence is the one reported.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from hybrid.language.grammar._categories import Category, category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import Place, hidden, is_among, is_word, label
from hybrid.language.grammar._terms import Bindings, Compound, Term, Var, resolve, show, unify
from hybrid.language.text._typed import TypedWord
from hybrid.parsing._islands import Edge, IslandChart, Policy
from hybrid.parsing._items import DotMove, item_table
from hybrid.parsing.proofreading._wording import feature_of, in_words

_EDGE_BUDGET = 20_000
_ATTEMPT_BUDGET = 20_000
_MOST_DIFFERENCES = 2
# The costs of a repair, beside rule weights. A wrong inflection explains more than a word's class
# or what rules keep for their own bookkeeping.
_INFLECTION = 8.0
_OTHER_VALUE = 13.0
_WITHOUT_NEIGHBOUR = 1.0
_INSIDE_AN_ISLAND = 3.0  # the two sides go together already, in another reading
_DEAREST = _INFLECTION + _OTHER_VALUE + _INSIDE_AN_ISLAND

Payloads = tuple[Any, ...]  # typed words, and a _Repair in place of the words that it repairs


class Clash(NamedTuple):
    """What keeps words from being a sentence. Only `values`, for grammar writers, has raw terms."""

    text: str
    place: Place  # of the rule
    values: str = ""

    def __str__(self) -> str:
        return self.text


class _Repair(NamedTuple):
    text: str
    label: str
    differences: tuple[tuple[Term, Term], ...]  # what the words have, and what is wanted
    neighbour: str  # the words that want something else; empty if there are none
    place: Place

    def clash(self) -> Clash:
        has, needs = (" and ".join(map(show, side)) for side in zip(*self.differences, strict=True))
        values = f"{self.label or 'it'} has {has} where {needs} is wanted"
        return Clash(self._in_words(), self.place, values)

    def _in_words(self) -> str:
        text, neighbour = f'"{self.text}"', self.neighbour and f'"{self.neighbour}"'
        if not all(feature_of(_values(pair)) for pair in self.differences):
            return f"{text} does not " + (f"go with {neighbour}" if neighbour else "fit here")
        sides = zip(*self.differences, strict=True)
        has, needs = (" and ".join(in_words(_values(term)) for term in side) for side in sides)
        return f"{text} is {has}, but {neighbour or 'this place'} needs the {needs}"


class _FewestRepairs(Policy):
    anchor = "first"

    def __init__(self) -> None:
        self.halves: dict[Payloads, tuple[Payloads, Payloads]] = {}

    def join(self, left: Edge, right: Edge) -> tuple[int, int, float] | None:
        if left.score + right.score <= -_INFLECTION:
            self.halves.setdefault(left.payloads + right.payloads, (left.payloads, right.payloads))
        return super().join(left, right)

    def priority(self, edge: Edge) -> float | None:
        return None if edge.score < -_DEAREST else edge.score + edge.weight


class ClashFinder:
    """Holds the chart of a sentence without prediction, so with all its islands."""

    def __init__(self, grammar: Grammar, arcs: Sequence[TypedWord]) -> None:
        self._grammar = grammar
        self._policy = _FewestRepairs()
        self.chart = IslandChart(grammar, self._policy)
        for arc in arcs:
            self.chart.add_word(arc.word, arc.start, arc.end, arc.weight, arc.typed)
        while self.chart.edge_count < _EDGE_BUDGET and self.chart.step():
            pass
        self.constituents = self.chart.constituents
        self._phrases = {(edge.start, edge.end) for edge in self.constituents}

    def clashes(self, end: int) -> list[Clash]:
        """The repairs in the best sentence from position 0 to `end`. Ask only once."""
        chart = self.chart
        attempts = islice(self._attempts(), _ATTEMPT_BUDGET)
        for repaired in [edge for each in attempts if (edge := self._repair(*each))]:
            chart.add_constituent(repaired)
        budget = chart.edge_count + _EDGE_BUDGET
        while chart.edge_count < budget and (edge := chart.step()):
            if (edge.start, edge.end) == (0, end) and chart.is_sentence(edge):
                found = (each for each in edge.payloads if isinstance(each, _Repair))
                return [self._with_neighbour(clash, edge.payloads).clash() for clash in found]
        return []

    def _attempts(self) -> Iterator[tuple[Edge, Category, Edge | None, DotMove, Compound]]:
        """Each constituent with each dotted rule that lacks its symbol there."""
        table = item_table(self._grammar)
        for edge in self.constituents:
            if (found := edge.category) is None or len(found.term) == 1:
                continue
            for active in self.chart.actives_ending_at(edge.start):
                for step, values in active.item.right.get(found.symbol, ()) if active.item else ():
                    yield edge, found, active, step, values
            for head in table.corners("first").get(found.symbol, ()):
                for step, values in table.openings(found.symbol, head, "first"):
                    yield edge, found, None, step, values

    def _repair(
        self, edge: Edge, found: Category, active: Edge | None, step: DotMove, values: Compound
    ) -> Edge | None:
        rule, bindings = step.origin.rule, step.bindings(values)
        differences: list[tuple[Term, Term]] = []
        mended = _mend(rule.body_terms[step.index], found.term, bindings, differences)
        if not 0 < len(differences) <= _MOST_DIFFERENCES:
            return None
        neighbour, cost = "", _WITHOUT_NEIGHBOUR
        if active:
            neighbour = _text(active.payloads)
            cost = _INSIDE_AN_ISLAND * ((active.start, edge.end) in self._phrases)
        known = self._grammar.derived(_inflectional_values)
        for pair in differences:
            inflects = _values(pair) <= known
            cost += _INFLECTION if inflects else _OTHER_VALUE
        unnamed = hidden(found.symbol) or is_among(found.symbol, self._grammar.draft.inlined)
        name = "" if unnamed else label(found.symbol)
        parts = (
            edge.words,
            (_Repair(_text(edge.payloads), name, tuple(differences), neighbour, rule.place),),
        )
        repaired = category(mended, bindings)
        return Edge(repaired, None, edge.start, edge.end, edge.score - cost, edge.weight, parts)

    def _with_neighbour(self, clash: _Repair, whole: Payloads) -> _Repair:
        """A rule's first daughter has no words before it: blame those that it joined next."""
        while not clash.neighbour and whole in self._policy.halves:
            whole, other = sorted(self._policy.halves[whole], key=lambda half: clash not in half)
            if whole == (clash,):
                return clash._replace(neighbour=_text(other))
        return clash


def _inflectional_values(grammar: Grammar) -> set[Term]:
    """The values in which the forms of one function word differ.

    Without a lexicon, the values of the rules that are only words.
    """
    if grammar.lexicon is None:
        return _values(
            tuple(rule.head_term for rule in grammar.rules if all(map(is_word, rule.body)))
        )
    paradigms: dict[tuple[Any, ...], set[frozenset[Term]]] = defaultdict(set)
    for word in grammar.lexicon.function_words:
        for reading in grammar.readings(word):
            for position, argument in enumerate(reading.category.term):
                key = (reading.category.symbol, str(reading.meaning), position)
                paradigms[key].add(frozenset(_values(argument)))
    return set().union(*(each for seen in paradigms.values() if len(seen) > 2 for each in seen))


def _values(term: Term) -> set[Term]:
    if type(term) is Var:
        return set(term.domain or ())
    return set().union(*map(_values, term)) if type(term) is tuple else {term}


def _text(payloads: Payloads) -> str:
    return " ".join(each.text if isinstance(each, _Repair) else each for each in payloads)


def _mend(
    wanted: Term, found: Term, bindings: Bindings, differences: list[tuple[Term, Term]]
) -> Term:
    """`found`, with `wanted`'s value wherever the two clash. Notes each pair of values."""
    if unify(wanted, found, trial := dict(bindings)):
        bindings.update(trial)
        return found
    wanted, found = resolve(wanted, bindings), resolve(found, bindings)
    if type(wanted) is type(found) is tuple and (wanted[0], len(wanted)) == (found[0], len(found)):
        pairs = zip(wanted, found, strict=True)
        return tuple([_mend(*pair, bindings, differences) for pair in pairs])
    differences.append((found, wanted))
    return wanted
