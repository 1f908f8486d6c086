"""Interned categories: what a constituent is, with its features and without its meaning."""

from dataclasses import dataclass, field
from typing import Any
from weakref import WeakValueDictionary

from hybrid.language.grammar._rules import Symbol, label
from hybrid.language.grammar._terms import Bindings, Compound, Namespace, Term, Var, show

_NAMESPACE = Namespace()
_INTERNED: "WeakValueDictionary[Compound, Category]" = WeakValueDictionary()

_VALUE_BITS = 32
_ALL_VALUES = (1 << _VALUE_BITS) - 1
_value_bits: dict[Term, int] = {}


class Category:
    """A term `(symbol, argument, ...)`. Equal categories are one object: get it with `category`."""

    __slots__ = ("__weakref__", "mask", "symbol", "term")

    def __init__(self, term: Compound) -> None:
        self.term = term
        self.symbol: Symbol = term[0]
        self.mask = clash_mask(term, wanted=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return category, (self.term,)

    def __repr__(self) -> str:
        return show_category(self.term)


@dataclass(frozen=True, slots=True)
class Reading:
    """One thing that a word can be."""

    category: Category
    display: str
    meaning: Any = field(default=None, hash=False)
    weight: float = 0.0


def category(term: Compound, bindings: Bindings | None = None) -> Category:
    """The one Category for `term` under `bindings`."""
    canonical = _NAMESPACE.canonical(term, bindings or {}) if len(term) > 1 else term
    return _INTERNED.get(canonical) or _INTERNED.setdefault(canonical, Category(canonical))


def show_category(term: Compound) -> str:
    """A category's term as it is written in a grammar."""
    arguments = ",".join(map(show, term[1:]))
    return f"{label(term[0])}({arguments})" if arguments else label(term[0])


def clash_mask(term: Compound, *, wanted: bool) -> int:
    """A quick check: if a wanted term's mask meets a category's, the two cannot unify.

    Each argument has one field of bits for the value it holds and one for the values it excludes.
    The two fields change places between the two kinds of mask.
    """
    mask = 0
    for argument in term[1:]:
        mask <<= 2 * _VALUE_BITS
        if type(argument) is tuple and type(argument[0]) is Var:
            continue
        if type(argument) is not Var:
            held = allowed = _value_bit(argument[0] if type(argument) is tuple else argument)
        elif argument.domain:
            held, allowed = 0, sum({_value_bit(value) for value in argument.domain})
        else:
            continue
        excluded = _ALL_VALUES ^ allowed
        mask |= held << _VALUE_BITS | excluded if wanted else excluded << _VALUE_BITS | held
    return mask


def _value_bit(value: Term) -> int:
    return _value_bits.get(value) or _value_bits.setdefault(
        value, 1 << len(_value_bits) % _VALUE_BITS
    )
