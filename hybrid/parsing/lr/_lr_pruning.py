"""Constraint propagation and table compression (Li and Tanaka, section 2.3.2)."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from hybrid.parsing.lr._lr_table import LRGrammar, State, Table, Terminals


class _Move(NamedTuple):
    """With one of `lookaheads` next, the parser can go from `source` to `target`.

    A shift has no `rule`; after it, any terminal may be next.
    """

    source: int
    lookaheads: Terminals
    target: int
    rule: int | None


class TableSize(NamedTuple):
    states: int
    shifts: int
    reduces: int
    gotos: int
    predictions_per_state: float


def table_size(table: Table) -> TableSize:
    return TableSize(
        len(table),
        sum(len(state.shifts) for state in table),
        sum(ahead.bit_count() for state in table for ahead in state.reduces.values()),
        sum(len(state.gotos) for state in table),
        sum(state.predictions.bit_count() for state in table) / len(table),
    )


def pruned(grammar: LRGrammar, table: Table) -> Table:
    """The table without the actions that no accepted input uses, compressed."""
    while True:
        moves = list(_moves(grammar, table))
        reached, useful = _reached(moves), _useful(moves, table)
        smaller = _without_empty_states(_kept(moves, table, reached, useful))
        if table_size(smaller) == table_size(table):
            return _merged(smaller)
        table = smaller


def _moves(grammar: LRGrammar, table: Table) -> Iterator[_Move]:
    bodies = defaultdict(list)
    for number, (head, body) in enumerate(grammar.rules):
        bodies[head].append((number, body))
    arcs = [state.shifts | state.gotos for state in table]
    reductions = set()
    for origin, state in enumerate(table):
        for terminal, target in state.shifts.items():
            yield _Move(origin, 1 << terminal, target, None)
        for head, target in state.gotos.items():
            for rule, body in bodies[head]:
                end = origin
                for symbol in body:
                    if (end := arcs[end].get(symbol, -1)) < 0:
                        break
                if end >= 0 and rule in table[end].reduces:
                    reductions.add((end, target, rule))
    for end, target, rule in reductions:
        yield _Move(end, table[end].reduces[rule], target, rule)


def _reached(moves: list[_Move]) -> dict[int, Terminals]:
    """Step (e): the lookaheads with which some chain of actions leads to each state."""
    leaving = defaultdict(list)
    for move in moves:
        leaving[move.source].append(move)
    reached, changed = defaultdict(int, {0: -1}), {0}
    while changed:
        for source, lookaheads, target, rule in leaving[changed.pop()]:
            carried = lookaheads & reached[source]
            if carried and (grown := -1 if rule is None else carried) & ~reached[target]:
                reached[target] |= grown
                changed.add(target)
    return reached


def _useful(moves: list[_Move], table: Table) -> dict[int, Terminals]:
    """Steps (c) and (d): the lookaheads with which each state can still lead to acceptance."""
    arriving = defaultdict(list)
    for move in moves:
        arriving[move.target].append(move)
    accepting = {
        number: state.reduces[0] for number, state in enumerate(table) if 0 in state.reduces
    }
    useful, changed = defaultdict(int, accepting), set(accepting)
    while changed:
        for move in arriving[changed.pop()]:
            if (onward := _onward(move, useful)) & ~useful[move.source]:
                useful[move.source] |= onward
                changed.add(move.source)
    return useful


def _onward(move: _Move, useful: dict[int, Terminals]) -> Terminals:
    if move.rule is None:
        return move.lookaheads if useful[move.target] else 0
    return move.lookaheads & useful[move.target]


def _kept(
    moves: list[_Move], table: Table, reached: dict[int, Terminals], useful: dict[int, Terminals]
) -> Table:
    kept = [State(gotos=state.gotos) for state in table]
    for move in moves:
        if lookaheads := _onward(move, useful) & reached[move.source]:
            state = kept[move.source]
            if move.rule is None:
                state.shifts[lookaheads.bit_length() - 1] = move.target
            else:
                state.reduces[move.rule] = state.reduces.get(move.rule, 0) | lookaheads
    for number, state in enumerate(table):
        if lookaheads := state.reduces.get(0, 0) & reached[number]:
            kept[number].reduces[0] = lookaheads
    return kept


def _without_empty_states(table: Table) -> Table:
    live = [n for n, state in enumerate(table) if n == 0 or state.shifts or state.reduces]
    return _renumbered(table, live, {old: new for new, old in enumerate(live)})


def _merged(table: Table) -> Table:
    """States with the same actions become one, which can make further states the same."""
    while True:
        by_actions: dict[Hashable, list[int]] = defaultdict(list)
        for number, state in enumerate(table):
            actions = (state.shifts, state.reduces, state.gotos)
            by_actions[tuple(frozenset(kind.items()) for kind in actions)].append(number)
        if len(by_actions) == len(table):
            return table
        groups = list(by_actions.values())
        numbers = {old: new for new, group in enumerate(groups) for old in group}
        table = _renumbered(table, [group[0] for group in groups], numbers)


def _renumbered(table: Table, kept: list[int], numbers: dict[int, int]) -> Table:
    def arcs(old: dict[int, int]) -> dict[int, int]:
        return {symbol: numbers[target] for symbol, target in old.items() if target in numbers}

    return [State(arcs(table[n].shifts), table[n].reduces, arcs(table[n].gotos)) for n in kept]
