"""Compiles empty daughters away, so that no parser or decoder meets an empty rule.

A production gives one rule for each choice of daughters to leave out. Their derivations stay with
the rule as a small forest, so trees and counts are those of the grammar as it was written.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from hybrid.language.grammar._categories import Category, category
from hybrid.language.grammar._rules import (
    HIDDEN_PREFIX,
    ForestVertex,
    Production,
    Rule,
    Symbol,
    label,
    nonterminal,
)
from hybrid.language.grammar._terms import (
    Bindings,
    TermTooLargeError,
    rename,
    resolve,
    unify,
    variables,
)

# A production with more daughters that may be empty is cut, or its rules would double with each.
_EMPTY_DAUGHTERS = 3
MAX_EMPTY_STEPS = 200_000
MAX_EMPTY_CATEGORIES = 200
# So many categories of one symbol, each built on the last, will not end.
_TALL = 25


class Empty(ForestVertex):
    """The derivations of one category over no words."""

    __slots__ = ("category", "height", "weight")

    def __init__(self, derived: Category, height: int) -> None:
        super().__init__()
        self.category = derived
        self.height = height  # of the first derivation found
        self.weight = -math.inf


Empties = dict[Symbol, dict[Category, Empty]]


def remove_empties(productions: Sequence[Production]) -> tuple[list[Rule], Empties]:
    """Rules with at least one daughter, and what derives the empty sentence."""
    whole = [_as_rule(production) for production in productions]
    nullable = derivable(((rule.head, rule.body) for rule in whole), ())
    pieces = [piece for n, rule in enumerate(whole) for piece in _cut(rule, nullable, n)]
    finder = _EmptyFinder()
    finder.find(pieces)
    rules = [variant for piece in pieces for variant in finder.variants(piece) if variant.body]
    return rules, finder.empties


def derivable(
    rules: Iterable[tuple[Symbol, Sequence[Symbol]]], given: Iterable[Symbol]
) -> set[Symbol]:
    """The symbols that derive a run of `given` symbols, features aside."""
    heads, lacking = [], []
    users = defaultdict(list)
    pending = list(given)
    for number, (head, body) in enumerate(rules):
        heads.append(head)
        lacking.append(len(body))
        for symbol in body:
            users[symbol].append(number)
        if not body:
            pending.append(head)
    found = set()
    while pending:
        symbol = pending.pop()
        found.add(symbol)
        for number in users.pop(symbol, ()):
            lacking[number] -= 1
            if not lacking[number]:
                pending.append(heads[number])
    return found


def _as_rule(production: Production) -> Rule:
    terms = tuple(daughter.term for daughter in production.body)
    marked = production.head_daughter
    return Rule(
        production.head[0],
        tuple(term[0] for term in terms),
        production.head,
        terms,
        production.place,
        production,
        production.weight,
        len(terms) - 1 if marked is None else marked,
    )


def _cut(rule: Rule, nullable: set[Symbol], number: int) -> Iterator[Rule]:
    while len(optional := [i for i, s in enumerate(rule.body) if s in nullable]) > _EMPTY_DAUGHTERS:
        cut = optional[_EMPTY_DAUGHTERS - 1]
        kept, moved = rule.body_terms[:cut], rule.body_terms[cut:]
        before = set(variables((rule.head_term, kept)))
        shared = [variable for variable in dict.fromkeys(variables(moved)) if variable in before]
        rest = nonterminal(f"{HIDDEN_PREFIX}{number}.{len(moved)}", *shared)
        yield replace(
            rule,
            body=(*rule.body[:cut], rest[0]),
            body_terms=(*kept, rest),
            head_daughter=min(rule.head_daughter, cut),
        )
        head_daughter = max(rule.head_daughter - cut, 0)
        rule = Rule(rest[0], rule.body[cut:], rest, moved, rule.place, None, 0.0, head_daughter)
    yield rule


class _EmptyFinder:
    def __init__(self) -> None:
        self.empties: Empties = {}
        self._steps = 0

    def find(self, rules: Sequence[Rule]) -> None:
        """Derive empty categories until no rule gives a new or better one."""
        nullable = derivable(((rule.head, rule.body) for rule in rules), ())
        pending = dict.fromkeys(rule for rule in rules if nullable.issuperset(rule.body))
        users = defaultdict(list)
        for rule in pending:
            for symbol in rule.body:
                users[symbol].append(rule)
        made: set[tuple[Rule, tuple[ForestVertex, ...]]] = set()
        while pending:
            rule = next(iter(pending))
            del pending[rule]
            for variant in list(self.variants(rule, all_empty=True)):
                empty = self._empty(variant)
                if (rule, variant.empties) not in made:
                    made.add((rule, variant.empties))
                    empty.links.append((variant, *variant.empties))
                if variant.weight > empty.weight:
                    empty.weight = variant.weight
                    pending.update(dict.fromkeys(users[rule.head]))

    def _empty(self, rule: Rule) -> Empty:
        known = self.empties.setdefault(rule.head, {})
        try:
            derived = category(rule.head_term)
        except TermTooLargeError:
            raise growing_terms(rule) from None
        height = 1 + max(
            (part.height for part in rule.empties if isinstance(part, Empty)), default=0
        )
        if len(known) > (MAX_EMPTY_CATEGORIES if height < _TALL else _TALL):
            raise growing_terms(rule)
        return known.setdefault(derived, Empty(derived, height))

    def variants(self, rule: Rule, *, all_empty: bool = False) -> Iterator[Rule]:
        """`rule` with each choice of its daughters left out."""
        choices: list[tuple[dict[int, Empty], Bindings]] = [({}, {})]
        try:
            for index, symbol in enumerate(rule.body):
                if all_empty or symbol in self.empties:
                    shorter = [new for old in choices for new in self._omit(rule, index, *old)]
                    choices = shorter if all_empty else choices + shorter
            for gaps, bindings in choices:
                yield _without(rule, gaps, bindings) if gaps else rule
        except TermTooLargeError:
            raise growing_terms(rule) from None

    def _omit(
        self, rule: Rule, index: int, gaps: dict[int, Empty], bindings: Bindings
    ) -> Iterator[tuple[dict[int, Empty], Bindings]]:
        known = self.empties.get(rule.body[index], {})
        # With one empty category to a symbol, the work is bounded by the size of the grammar.
        self._steps += max(len(known) - 1, 0)
        if self._steps > MAX_EMPTY_STEPS:
            raise rule.place.error("the empty parts of this rule combine in too many ways")
        for empty in known.values():
            extended = dict(bindings)
            if unify(rule.body_terms[index], rename(empty.category.term, {}), extended):
                yield {**gaps, index: empty}, extended


def _without(rule: Rule, gaps: dict[int, Empty], bindings: Bindings) -> Rule:
    kept = [index for index in range(len(rule.body)) if index not in gaps]
    return replace(
        rule,
        body=tuple(rule.body[index] for index in kept),
        head_term=resolve(rule.head_term, bindings),
        body_terms=tuple(resolve(rule.body_terms[index], bindings) for index in kept),
        weight=rule.weight + sum(empty.weight for empty in gaps.values()),
        head_daughter=min(sum(index < rule.head_daughter for index in kept), len(kept) - 1),
        gaps=tuple(gaps),
        empties=tuple(gaps.values()),
    )


def growing_terms(rule: Rule) -> Exception:
    """The error for a rule that feeds itself larger and larger arguments."""
    name = "" if rule.head[0] == HIDDEN_PREFIX else f" for {label(rule.head)}"
    return rule.place.error(
        f"this rule builds ever larger terms{name}; keep arguments finite, "
        "and build structure in the meaning (==>)"
    )
