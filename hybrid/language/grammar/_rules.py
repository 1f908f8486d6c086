"""Rules as a grammar states them (`Production`) and as the parsers use them (`Rule`)."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple

from hybrid._errors import InputError
from hybrid.language.grammar._terms import Compound, Term
from hybrid.language.text._words import normalise

# `np/2` for a nonterminal or lexicon category, `[licht]` for a literal word.
Symbol = str

WILDCARD: Symbol = "..."
HIDDEN_PREFIX = "#"


def nonterminal(name: str, *arguments: Term) -> Compound:
    """The term of a nonterminal: its symbol, then its arguments."""
    return (f"{name}/{len(arguments)}", *arguments)


def literal(word: str) -> Symbol:
    """The symbol of a word that a rule spells out."""
    return f"[{normalise(word)}]"


def wildcard(role: Term = "any") -> Compound:
    """The term of one word of a wildcard. `_wildcards` says which words have which role."""
    return (WILDCARD, role)


def is_literal(symbol: Symbol) -> bool:
    return symbol[-1] == "]"


def is_word(symbol: Symbol) -> bool:
    """Whether this stands for a word itself, not for a category."""
    return is_literal(symbol) or symbol == WILDCARD


def is_among(symbol: Symbol, names: Collection[str]) -> bool:
    """Whether a directive names this symbol, with its number of arguments or without."""
    return bool(names) and (symbol in names or label(symbol) in names)


def hidden(symbol: Symbol) -> bool:
    """Whether this is a helper for a group, option or repetition, which nobody wrote."""
    return symbol[0] == HIDDEN_PREFIX


def label(symbol: Symbol) -> str:
    """A symbol without its number of arguments."""
    return symbol if is_word(symbol) else symbol.rpartition("/")[0]


class Place(NamedTuple):
    """Where in a grammar something is written."""

    path: str
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)

    def error(self, cause: str) -> InputError:
        return InputError(cause, *self)


class Kind(Enum):
    """What a production was written as, which decides how its meaning is put together."""

    RULE = "rule"
    GROUP = "group"
    REPETITION = "repetition"


class Daughter(NamedTuple):
    """One part of a production's body."""

    term: Compound
    name: str | None = None  # by which the meaning knows it
    spelling: str | None = None  # of a literal word
    place: Place | None = None

    @classmethod
    def word(cls, spelling: str, place: Place | None = None) -> "Daughter":
        return cls((literal(spelling),), None, spelling, place)


@dataclass(eq=False, slots=True)
class Production:
    """A rule as stated, after groups have become helper nonterminals and goals are solved."""

    head: Compound
    body: tuple[Daughter, ...]
    place: Place
    weight: float = 0.0
    meaning: Any = None  # an expression of `_meanings`
    features: tuple[tuple[str, Term], ...] = ()  # the variables that the meaning reads
    kind: Kind = Kind.RULE
    repeated_names: tuple[str, ...] = ()
    head_daughter: int | None = None


class ForestVertex:
    """A vertex of a packed forest. Each link is one way to derive it: `(step, *tails)`.

    The step is a Rule, a word, or None for merely putting the tails side by side.
    """

    __slots__ = ("links",)

    def __init__(self) -> None:
        self.links: list[tuple[Any, ...]] = []


@dataclass(eq=False, slots=True)
class Rule:
    """A production with some of its empty daughters left out. The body is never empty."""

    head: Symbol
    body: tuple[Symbol, ...]
    head_term: Compound
    body_terms: tuple[Compound, ...]
    place: Place
    production: Production | None  # None for the rest of a production that was cut in two
    weight: float = 0.0  # with the best derivation of each empty daughter
    head_daughter: int = 0
    gaps: tuple[int, ...] = ()  # where the empty daughters belong
    empties: tuple[ForestVertex, ...] = ()  # their derivations
