"""First-order terms and their unification.

An atom is a `str` or a number, a compound is a tuple `(functor, argument, ...)`. A set of feature
values is a variable restricted to those values, so that it narrows wherever it is shared.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from hybrid._errors import HybridError

# Any, since the hot loops tell the kinds apart with `type(term) is`, which mypy cannot follow.
Term = Any
Compound = tuple[Term, ...]

MAX_TERM_SIZE = 400
LIST_CELL = "[|]"
EMPTY_LIST = "[]"

_PLAIN_ATOM = re.compile(r"[^\W\d_]\w*|\[\]")


class Var:
    """A variable, known by its identity. With a `domain`, it stands for one of those atoms."""

    __slots__ = ("domain",)

    def __init__(self, domain: frozenset[Term] | None = None) -> None:
        self.domain = domain


Bindings = dict[Var, Term]


class TermTooLargeError(HybridError):
    """A term has outgrown `MAX_TERM_SIZE`."""

    def __init__(self) -> None:
        super().__init__(f"a term has grown past {MAX_TERM_SIZE} parts")


def one_of(values: Iterable[Term]) -> Term:
    """The term that stands for any of these atoms."""
    domain = frozenset(values)
    return next(iter(domain)) if len(domain) == 1 else Var(domain)


def make_list(items: Iterable[Term], tail: Term = EMPTY_LIST) -> Term:
    """A Prolog list."""
    for item in reversed(list(items)):
        tail = (LIST_CELL, item, tail)
    return tail


def list_items(term: Term) -> tuple[list[Term], Term]:
    """The items of a Prolog list, and what ends it."""
    items = []
    while type(term) is tuple and term[0] == LIST_CELL and len(term) == 3:
        items.append(term[1])
        term = term[2]
    return items, term


def unify(left: Term, right: Term, bindings: Bindings) -> bool:
    """Add to `bindings` what makes both terms equal. After a failure they are of no use."""
    while type(left) is Var and left in bindings:
        left = bindings[left]
    while type(right) is Var and right in bindings:
        right = bindings[right]
    if left is right:
        return True
    if type(left) is Var:
        return _bind(left, right, bindings)
    if type(right) is Var:
        return _bind(right, left, bindings)
    if type(left) is not tuple:
        return left == right
    if type(right) is not tuple or len(left) != len(right):
        return False
    for ours, theirs in zip(left, right):  # noqa: B905
        if ours != theirs and not unify(ours, theirs, bindings):
            return False
    return True


def _bind(variable: Var, term: Term, bindings: Bindings) -> bool:
    domain = variable.domain
    if type(term) is tuple:
        if domain is not None or _occurs(variable, term, bindings):
            return False
    elif domain is None:
        pass
    elif type(term) is not Var:
        if term not in domain:
            return False
    elif term.domain is None or domain <= term.domain:
        variable, term = term, variable
    elif common := domain & term.domain:
        bindings[term] = term = one_of(common)
    else:
        return False
    bindings[variable] = term
    return True


def _occurs(variable: Var, compound: Compound, bindings: Bindings) -> bool:
    pending = [compound]
    for _ in range(MAX_TERM_SIZE * 100):
        if not pending:
            return False
        for part in pending.pop():
            while type(part) is Var and part in bindings:
                part = bindings[part]
            if part is variable:
                return True
            if type(part) is tuple:
                pending.append(part)
    raise TermTooLargeError


class Namespace:
    """Numbered variables. Terms from different namespaces unify without being renamed first."""

    def __init__(self) -> None:
        self._variables: dict[tuple[int, frozenset[Term] | None], Var] = {}

    def canonical(self, compound: Compound, bindings: Bindings) -> Compound:
        """`compound` under `bindings`, numbered so that terms that say the same are equal."""
        return self._copy(compound, bindings, {}, [MAX_TERM_SIZE])

    def _copy(
        self, compound: Compound, bindings: Bindings, renamed: Bindings, room: list[int]
    ) -> Compound:
        room[0] -= 1
        if room[0] < 0:
            raise TermTooLargeError
        parts = []
        for part in compound:
            while type(part) is Var:
                if part in bindings:
                    part = bindings[part]
                    continue
                if part not in renamed:
                    key = (len(renamed), part.domain)
                    known = self._variables.get(key)
                    renamed[part] = known or self._variables.setdefault(key, Var(part.domain))
                part = renamed[part]
                break
            if type(part) is tuple:
                part = self._copy(part, bindings, renamed, room)
            parts.append(part)
        return tuple(parts)


def resolve(term: Term, bindings: Bindings) -> Term:
    """`term` with its bound variables replaced."""
    room = MAX_TERM_SIZE * 20

    def copy(part: Term) -> Term:
        nonlocal room
        while type(part) is Var and part in bindings:
            part = bindings[part]
        if type(part) is not tuple:
            return part
        room -= 1
        if room < 0:
            raise TermTooLargeError
        return tuple([copy(inner) for inner in part])

    return copy(term)


def rename(term: Term, fresh: Bindings) -> Term:
    """`term` with new variables. `fresh` remembers them, so that several terms can share them."""
    if type(term) is tuple:
        return tuple([rename(part, fresh) for part in term])
    if type(term) is Var:
        return fresh.get(term) or fresh.setdefault(term, Var(term.domain))
    return term


def variables(term: Term) -> Iterator[Var]:
    """Every occurrence of a variable, from left to right."""
    pending = [term]
    while pending:
        part = pending.pop()
        if type(part) is Var:
            yield part
        elif type(part) is tuple:
            pending.extend(reversed(part))


def show(term: Term) -> str:
    """A term as it is written in a grammar. Unrestricted variables all appear as `_`."""
    if type(term) is Var:
        values = sorted(map(show, term.domain or ()))
        return "{" + ",".join(values) + "}" if values else "_"
    if isinstance(term, str):
        plain = _PLAIN_ATOM.fullmatch(term) and not term[0].isupper()
        return term if plain else "'" + term.replace("'", "''") + "'"
    if type(term) is not tuple:
        return str(term)
    items, tail = list_items(term)
    if items:
        rest = "" if tail == EMPTY_LIST else "|" + show(tail)
        return "[" + ",".join(map(show, items)) + rest + "]"
    name = term[0] if isinstance(term[0], str) else show(term[0])
    if len(term) == 3 and not re.search(r"\w", name):
        return f"({show(term[1])}{name}{show(term[2])})"
    return f"{name}({','.join(map(show, term[1:]))})"
