"""The GLR parser that carries its predictions across reductions (Li and Tanaka, section 5)."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

from hybrid.parsing.lr._lr_table import LRGrammar, Table, Terminals


class Reduction(NamedTuple):
    """The value of a rule's head, the rule's weight, and the words that it completes."""

    value: Hashable
    weight: float = 0.0
    words: tuple[str, ...] = ()


# Given a rule and its daughters' values; gives nothing where their features clash.
Reducer = Callable[[int, tuple[Hashable, ...]], Iterable[Reduction]]


class LrStep(NamedTuple):
    """Some reductions, and then the shift that makes `stack`; at the end of the input, None."""

    stack: "Stack | None"
    words: tuple[str, ...]
    weight: float


class Stacks:
    """The stacks met so far. Equal stacks are one object, so each is expanded once."""

    def __init__(self, grammar: LRGrammar, table: Table, reduce: Reducer) -> None:
        self.grammar, self.table, self.reduce = grammar, table, reduce
        self._known: dict[tuple[int, Hashable, Stack], Stack] = {}
        self.initial = Stack(self, 0, None, None)

    def __len__(self) -> int:
        return len(self._known)

    def push(self, state: int, value: Hashable, below: "Stack") -> "Stack":
        key = (state, value, below)
        return self._known.get(key) or self._known.setdefault(key, Stack(self, *key))


class Stack:
    def __init__(self, stacks: Stacks, state: int, value: Hashable, below: "Stack | None") -> None:
        self._stacks, self.state, self.value, self.below = stacks, state, value, below

    @cached_property
    def steps(self) -> dict[int, list[LrStep]]:
        """By the next terminal, the ways to go on.

        A goto state also has the actions that are right for other ways into it. So each
        reduction hands on the set P of its lookaheads, and only actions within P are taken.
        """
        stacks, end = self._stacks, len(self._stacks.grammar.connections) - 1
        best: dict[tuple[int, Stack | None, tuple[str, ...]], float] = {}
        seen: dict[tuple[Stack, tuple[str, ...], Terminals], float] = {}
        pending: list[tuple[Stack, tuple[str, ...], Terminals, float]] = [(self, (), -1, 0.0)]
        while pending:
            stack, words, predicted, weight = pending.pop()
            if weight <= seen.get((stack, words, predicted), float("-inf")):
                continue
            seen[stack, words, predicted] = weight
            state = stacks.table[stack.state]
            reached: list[tuple[int, Stack | None]] = [
                (terminal, stacks.push(target, None, stack))
                for terminal, target in state.shifts.items()
                if predicted >> terminal & 1
            ]
            for rule, lookaheads in state.reduces.items():
                if carried := lookaheads & predicted:
                    for after, made in stack._reduced(rule):
                        if after is None:
                            reached.append((end, None))
                        else:
                            pending.append(
                                (after, words + made.words, carried, weight + made.weight)
                            )
            for terminal, after in reached:
                best[terminal, after, words] = max(
                    weight, best.get((terminal, after, words), weight)
                )
        steps: dict[int, list[LrStep]] = {}
        for (terminal, after, words), weight in best.items():
            steps.setdefault(terminal, []).append(LrStep(after, words, weight))
        return steps

    def _reduced(self, rule: int) -> "list[tuple[Stack | None, Reduction]]":
        """The stacks after a reduction. Rule 0 accepts, and leaves none."""
        stacks, below, values = self._stacks, self, []
        head, body = stacks.grammar.rules[rule]
        for _ in body:
            values.append(below.value)
            below = below.below or below
        target = stacks.table[below.state].gotos.get(head)
        if target is None and rule != 0:
            return []
        return [
            (None if target is None else stacks.push(target, made.value, below), made)
            for made in stacks.reduce(rule, tuple(reversed(values)))
        ]
