"""SLR and canonical LR tables, with the connection check made on the item sets.

Li and Tanaka, sections 3 and 4. Symbols are numbers, the terminals first, and a set of terminals
is a bit set. No rule is empty, so what can follow a symbol depends on the next symbol alone.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from hybrid.parsing._backbone import spread

Terminals = int
# Each item, which is a place in a rule, with its lookaheads.
Kernel = tuple[tuple[int, Terminals], ...]


class TableTooLargeError(Exception):
    """The item sets would have more items than allowed."""


class LRRule(NamedTuple):
    head: int
    body: tuple[int, ...]


@dataclass(frozen=True)
class LRGrammar:
    """`connections[a]` are the terminals that may follow a, and `initial` those that may begin.

    The last terminal is the end of the input. Reducing by rule 0, whose head occurs nowhere else,
    accepts.
    """

    rules: Sequence[LRRule]
    connections: Sequence[Terminals]
    initial: Terminals

    @property
    def end(self) -> Terminals:
        return 1 << len(self.connections) - 1


@dataclass
class State:
    """`reduces` maps a rule to the lookaheads on which it is reduced."""

    shifts: dict[int, int] = field(default_factory=dict)
    reduces: dict[int, Terminals] = field(default_factory=dict)
    gotos: dict[int, int] = field(default_factory=dict)

    @property
    def predictions(self) -> Terminals:
        found = sum(1 << terminal for terminal in self.shifts)
        for lookaheads in self.reduces.values():
            found |= lookaheads
        return found


Table = list[State]


def members(terminals: Terminals) -> Iterator[int]:
    while terminals:
        lowest = terminals & -terminals
        yield lowest.bit_length() - 1
        terminals ^= lowest


def build_table(grammar: LRGrammar, *, canonical: bool, most_items: float = float("inf")) -> Table:
    """The table before constraint propagation. State 0 is the first."""
    return _Builder(grammar, canonical).build(most_items)


class _Builder:
    def __init__(self, grammar: LRGrammar, canonical: bool) -> None:
        self._grammar = grammar
        self._terminals = len(grammar.connections)
        # An item is an index into this: the symbol after the dot, or ~rule at the rule's end.
        self._after_dot: list[int] = []
        self._openings: dict[int, list[int]] = defaultdict(list)
        for number, (head, body) in enumerate(grammar.rules):
            self._openings[head].append(len(self._after_dot))
            self._after_dot += (*body, ~number)
        self._first = self._first_sets()
        self._corners = self._left_corners()
        self._follow = None if canonical else self._follow_sets()

    def build(self, most_items: float) -> Table:
        start: Kernel = ((0, self._grammar.end),)
        numbers, table = {start: 0}, []
        pending = [(start, self._grammar.initial)]
        for kernel, allowed in pending:
            state = State()
            moved: dict[int, list[tuple[int, Terminals]]] = defaultdict(list)
            for item, lookaheads in self._closure(kernel, allowed):
                most_items -= 1
                if (symbol := self._after_dot[item]) < 0:
                    state.reduces[~symbol] = lookaheads
                elif self._first[symbol] & allowed:
                    moved[symbol].append((item + 1, lookaheads))
            if most_items < 0:
                raise TableTooLargeError
            for symbol, items in moved.items():
                shifted = symbol < self._terminals
                connectable = self._grammar.connections[symbol] if shifted else -1
                if target := tuple(sorted(self._checked(items, connectable))):
                    if target not in numbers:
                        numbers[target] = len(pending)
                        pending.append((target, connectable))
                    (state.shifts if shifted else state.gotos)[symbol] = numbers[target]
            table.append(state)
        return table

    def _checked(
        self, items: list[tuple[int, Terminals]], connectable: Terminals
    ) -> Iterator[tuple[int, Terminals]]:
        """The connection check: after a shift, only what connects to it may come next."""
        for item, lookaheads in items:
            symbol = self._after_dot[item]
            if symbol < 0 and lookaheads & connectable:
                yield item, lookaheads & connectable
            elif symbol >= 0 and self._first[symbol] & connectable:
                yield item, lookaheads

    def _closure(self, kernel: Kernel, allowed: Terminals) -> Iterator[tuple[int, Terminals]]:
        """`A → α • B β, a` and `B → γ` give `B → • γ, FIRST(β a)`; in SLR, `FOLLOW(B)`."""
        yield from kernel
        wanted = [
            (symbol, self._first[next_] if (next_ := self._after_dot[item + 1]) >= 0 else ahead)
            for item, ahead in kernel
            if (symbol := self._after_dot[item]) >= self._terminals
        ]
        predicted: dict[int, Terminals] = {}
        while wanted:
            symbol, ahead = wanted.pop()
            if self._follow is not None:
                ahead = self._follow[symbol]
            if ahead & ~predicted.get(symbol, 0) and self._first[symbol] & allowed:
                predicted[symbol] = ahead = ahead | predicted.get(symbol, 0)
                for corner, (own, inherits) in self._corners[symbol].items():
                    wanted.append((corner, own | ahead if inherits else own))
        for symbol, ahead in predicted.items():
            for item in self._openings[symbol]:
                yield item, ahead

    def _left_corners(self) -> dict[int, dict[int, tuple[Terminals, bool]]]:
        """By head and first daughter: what follows that daughter, and whether it can be last."""
        corners: dict[int, dict[int, tuple[Terminals, bool]]] = defaultdict(dict)
        for head, body in self._grammar.rules:
            if body[0] >= self._terminals:
                own, inherits = corners[head].get(body[0], (0, False))
                following = self._first[body[1]] if len(body) > 1 else 0
                corners[head][body[0]] = (own | following, inherits or len(body) == 1)
        return corners

    def _first_sets(self) -> dict[int, Terminals]:
        own = {terminal: 1 << terminal for terminal in range(self._terminals)}
        return spread(own, [(body[0], head) for head, body in self._grammar.rules])

    def _follow_sets(self) -> dict[int, Terminals]:
        rules = self._grammar.rules
        own = defaultdict(int, {rules[0].head: self._grammar.end})
        for _, body in rules:
            for symbol, following in pairwise(body):
                own[symbol] |= self._first[following]
        return spread(own, [(head, body[-1]) for head, body in rules])
