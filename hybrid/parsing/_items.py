"""Dotted rules with two dots, grouped, interned and memoised.

An `Item` is the set of all dotted rules `A → α • β • γ` that have found the same run β of
daughters. Items and the steps between them form an automaton that is built only where sentences
lead and is kept between sentences, so after a while a parser's step is one dictionary look-up.
"""

from collections.abc import Iterable
from typing import Literal

from hybrid.language.grammar._categories import Category, category, clash_mask
from hybrid.language.grammar._empties import growing_terms
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import Rule, Symbol
from hybrid.language.grammar._terms import (
    Bindings,
    Compound,
    Namespace,
    Term,
    TermTooLargeError,
    Var,
    unify,
    variables,
)

Anchor = Literal["any", "first", "last", "head"]
Side = Literal["left", "right"]

# Beyond this many dotted rules the table starts afresh, so that a server's memory is bounded.
_MOST_DOTTED = 600_000
_VALUES = Namespace()


class Span:
    """The daughters `low` to `high` of a rule, with what is known about them beforehand."""

    __slots__ = ("complete", "high", "left", "live", "low", "plan", "right", "rule")

    def __init__(self, plan: "_Plan", low: int, high: int) -> None:
        self.plan, self.rule, self.low, self.high = plan, plan.rule, low, high
        self.complete = low == 0 and high == len(plan.rule.body)
        self.left = DotMove(self, low - 1) if low else None
        self.right = DotMove(self, high) if high < len(plan.rule.body) else None
        found = set().union(*plan.variables[low:high])
        rest = set(plan.head_variables).union(*plan.variables[:low], *plan.variables[high:])
        # Only what the found daughters pass on tells two dotted rules apart.
        self.live = tuple(v for v in plan.shared if v in found and v in rest)


class DotMove:
    """Taking one more daughter into a span."""

    __slots__ = ("arguments", "index", "mask", "origin", "symbol", "target")

    def __init__(self, origin: Span, index: int) -> None:
        self.origin, self.index = origin, index
        self.symbol = origin.rule.body[index]
        self.arguments = origin.plan.arguments[index]
        self.mask = origin.plan.masks[index]
        self.target: Span | None = None

    def reach(self) -> Span:
        origin = self.origin
        self.target = origin.plan.span(
            min(origin.low, self.index), max(origin.high, self.index + 1)
        )
        return self.target

    def bindings(self, values: Compound) -> Bindings:
        return dict(zip(self.origin.live, values, strict=True))


class _Plan:
    """One rule, prepared for matching."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.head_variables = list(variables(rule.head_term))
        self.variables = [list(variables(term)) for term in rule.body_terms]
        uses: dict[Var, int] = {}
        for group in (self.head_variables, *self.variables):
            for variable in group:
                uses[variable] = uses.get(variable, 0) + 1
        self.shared = [variable for variable, count in uses.items() if count > 1]
        free = {v for v, count in uses.items() if count == 1 and v.domain is None}
        self.arguments: list[tuple[tuple[int, Term], ...]] = [
            tuple((i, a) for i, a in enumerate(term) if i and not (type(a) is Var and a in free))
            for term in rule.body_terms
        ]
        self.masks = [clash_mask(term, wanted=True) for term in rule.body_terms]
        self.heads: dict[Compound, Category] = {}  # by the values of the complete span
        self._spans: dict[tuple[int, int], Span] = {}

    def span(self, low: int, high: int) -> Span:
        if (low, high) not in self._spans:
            self._spans[low, high] = Span(self, low, high)
        return self._spans[low, high]


Dotted = tuple[Span, Compound]  # with the values of the span's live variables
Lacking = dict[Symbol, list[tuple[DotMove, Compound]]]


class Growth(dict[Category, "Item | None"]):
    """By category, the item that it leads to on one side. Filled in when first asked."""

    __slots__ = ("_lacking", "_table")

    def __init__(self, table: "ItemTable", lacking: Lacking) -> None:
        self._table, self._lacking = table, lacking

    def __missing__(self, found: Category) -> "Item | None":
        item = self[found] = self._table.advance(self._lacking.get(found.symbol, ()), found)
        return item


class Item:
    """The dotted rules that share a run of daughters.

    `left` and `right` are keyed by the symbols lacking on that side. `leftwards[category]` and
    `rightwards[category]` are the items with that one more daughter, or None.
    """

    __slots__ = ("complete", "dotted", "left", "leftwards", "right", "rightwards")

    def __init__(self, table: "ItemTable", dotted: tuple[Dotted, ...]) -> None:
        self.dotted = dotted
        self.left: Lacking = {}
        self.right: Lacking = {}
        complete = []
        for span, values in dotted:
            if span.complete:
                complete.append((span.rule, _head(span, values)))
            if span.left:
                self.left.setdefault(span.left.symbol, []).append((span.left, values))
            if span.right:
                self.right.setdefault(span.right.symbol, []).append((span.right, values))
        self.complete: tuple[tuple[Rule, Category], ...] = tuple(complete)
        self.leftwards = Growth(table, self.left)
        self.rightwards = Growth(table, self.right)

    def wants(self, side: Side, found: Category) -> bool:
        return (self.leftwards if side == "left" else self.rightwards)[found] is not None

    def __repr__(self) -> str:
        span = self.dotted[0][0]
        body = list(span.rule.body)
        body[span.low : span.high] = ["•", *body[span.low : span.high], "•"]
        others = f" (+{len(self.dotted) - 1})" if len(self.dotted) > 1 else ""
        return f"{span.rule.head} → {' '.join(body)}{others}"


def _head(span: Span, values: Compound) -> Category:
    heads = span.plan.heads
    if values not in heads:
        try:
            heads[values] = category(span.rule.head_term, dict(zip(span.live, values, strict=True)))
        except TermTooLargeError:
            raise growing_terms(span.rule) from None
    return heads[values]


class ItemTable:
    """All the items of one grammar that have been needed so far."""

    def __init__(self, grammar: Grammar) -> None:
        self.size = 0
        self._grammar = grammar
        self._numbers = {rule: number for number, rule in enumerate(grammar.rules)}
        self._plans: dict[Rule, _Plan] = {}
        self._items: dict[tuple[Dotted, ...], Item] = {}
        self._corners: dict[Anchor, dict[Symbol, dict[Symbol, list[tuple[Rule, int]]]]] = {}
        self._openings: dict[tuple[Anchor, Symbol, Symbol], list[tuple[DotMove, Compound]]] = {}
        self._started: dict[tuple[Anchor, Category], Item | None] = {}
        self._sentences: dict[Category, bool] = {}
        # By anchor, category and head: what `start_under` has answered.
        self.started_under: dict[Anchor, dict[Category, dict[Symbol, Item | None]]] = {
            "first": {},
            "last": {},
        }

    def corners(self, anchor: Anchor) -> dict[Symbol, dict[Symbol, list[tuple[Rule, int]]]]:
        """By daughter and then by head, where in which rules that daughter may be the anchor."""
        if anchor not in self._corners:
            found: dict[Symbol, dict[Symbol, list[tuple[Rule, int]]]] = {}
            for rule in self._grammar.rules:
                for index in _anchors(rule, anchor):
                    by_head = found.setdefault(rule.body[index], {})
                    by_head.setdefault(rule.head, []).append((rule, index))
            self._corners[anchor] = found
        return self._corners[anchor]

    def start(self, found: Category, anchor: Anchor = "any") -> Item | None:
        """Rule invocation: `B` and `A → α B γ` give `A → α • B • γ`, for all such rules."""
        if (anchor, found) not in self._started:
            heads = self.corners(anchor).get(found.symbol, ())
            steps = [step for head in heads for step in self.openings(found.symbol, head, anchor)]
            # In one fixed order, so that an item is the same whichever daughter began it.
            steps.sort(key=lambda step: self._numbers[step[0].origin.rule])
            self._started[anchor, found] = self.advance(steps, found)
        return self._started[anchor, found]

    def start_under(self, head: Symbol, found: Category, anchor: Anchor) -> Item | None:
        """Like `start`, with the rules for `head` alone: for parsers that predict."""
        item = self.advance(self.openings(found.symbol, head, anchor), found)
        self.started_under[anchor].setdefault(found, {})[head] = item
        return item

    def openings(
        self, symbol: Symbol, head: Symbol, anchor: Anchor
    ) -> list[tuple[DotMove, Compound]]:
        key = (anchor, symbol, head)
        if key not in self._openings:
            places = self.corners(anchor)[symbol][head]
            self._openings[key] = [
                (DotMove(self._plan(rule).span(index, index), index), ()) for rule, index in places
            ]
        return self._openings[key]

    def _plan(self, rule: Rule) -> _Plan:
        return self._plans.get(rule) or self._plans.setdefault(rule, _Plan(rule))

    def advance(self, steps: Iterable[tuple[DotMove, Compound]], found: Category) -> Item | None:
        """The item of those dotted rules whose lacking daughter unifies with `found`."""
        mask, term = found.mask, found.term
        dotted = []
        for step, values in steps:
            if step.mask & mask:
                continue
            bindings = dict(zip(step.origin.live, values)) if values else {}  # noqa: B905
            try:
                for index, wanted in step.arguments:
                    if wanted != term[index] and not unify(wanted, term[index], bindings):
                        break
                else:
                    span = step.target or step.reach()
                    dotted.append((span, span.live and _VALUES.canonical(span.live, bindings)))
            except TermTooLargeError:
                raise growing_terms(step.origin.rule) from None
        self.size += 1
        if not dotted:
            return None
        key = tuple(dotted)
        if (item := self._items.get(key)) is None:
            item = self._items[key] = Item(self, key)
            self.size += len(key)
        return item

    def is_sentence(self, found: Category) -> bool:
        if found.symbol != self._grammar.start:
            return False
        if found not in self._sentences:
            self._sentences[found] = unify(self._grammar.start_term, found.term, {})
        return self._sentences[found]


def _anchors(rule: Rule, anchor: Anchor) -> Iterable[int]:
    if anchor == "any":
        return range(len(rule.body))
    return ({"first": 0, "last": len(rule.body) - 1, "head": rule.head_daughter}[anchor],)


def item_table(grammar: Grammar) -> ItemTable:
    """The grammar's table. Ask once for each utterance, since a full table is replaced."""
    if grammar.derived(ItemTable).size > _MOST_DOTTED:
        grammar.forget(ItemTable)
    return grammar.derived(ItemTable)
