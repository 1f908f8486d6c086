"""Finds the named parts whose meaning a rule uses although it is always null."""

from collections import defaultdict
from collections.abc import Container, Iterator
from typing import Any

from hybrid.language.grammar._meanings import Call, Constant, Name
from hybrid.language.grammar._rules import Daughter, Kind, Production, Symbol, is_word


def null_names(
    productions: list[Production], lexical: Container[Symbol]
) -> Iterator[tuple[Daughter, Production]]:
    """Each such part, with the production whose meaning uses it."""
    rules: dict[Symbol, list[Production]] = defaultdict(list)
    for production in productions:
        rules[production.head[0]].append(production)
    meaningful = _meaningful(productions, lexical)
    for production in productions:
        used = set(_names(production.meaning))
        for part in _named_parts(production, rules, set()) if used else ():
            symbol = part.term[0]
            if part.name not in used or symbol not in rules or symbol in meaningful:
                continue
            if not _can_be_text(symbol, rules, set()):
                yield part, production


def _meaningful(productions: list[Production], lexical: Container[Symbol]) -> set[Symbol]:
    """The symbols that can mean something. Without `==>` a rule means what its parts do."""
    users: dict[Symbol, list[Symbol]] = defaultdict(list)
    pending = []
    for production in productions:
        head = production.head[0]
        if production.meaning is None:
            for part in production.body:
                users[part.term[0]].append(head)
        if head in lexical or production.meaning not in (None, Constant(None)):
            pending.append(head)
    pending += [symbol for symbol in users if symbol in lexical and not is_word(symbol)]
    found = set()
    while pending:
        found.add(symbol := pending.pop())
        pending += users.pop(symbol, ())
    return found


def _names(expression: Any) -> Iterator[str]:
    if isinstance(expression, Name):
        yield expression.name
    elif isinstance(expression, Call):
        for argument in expression.arguments:
            yield from _names(argument)


def _named_parts(
    production: Production, rules: dict[Symbol, list[Production]], seen: set[Symbol]
) -> Iterator[Daughter]:
    """A name inside a group is visible in the whole rule."""
    for part in production.body:
        if part.name:
            yield part
        if (symbol := part.term[0]) not in seen:
            seen.add(symbol)
            inner = rules.get(symbol, ())
            for group in inner if inner and inner[0].kind is not Kind.RULE else ():
                yield from _named_parts(group, rules, seen)


def _can_be_text(symbol: Symbol, rules: dict[Symbol, list[Production]], seen: set[Symbol]) -> bool:
    """Words, and a group of only words, mean their text."""
    if is_word(symbol) or symbol in seen:
        return is_word(symbol)
    return any(
        group.kind is not Kind.RULE
        and group.body
        and all(_can_be_text(part.term[0], rules, seen | {symbol}) for part in group.body)
        for group in rules.get(symbol, ())
    )
