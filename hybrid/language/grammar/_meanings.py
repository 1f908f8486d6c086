"""The expressions after `==>`: how they are read, and what they evaluate to."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple

from hybrid._errors import HybridError
from hybrid.language.grammar._syntax import Construct, GrammarText
from hybrid.language.grammar._terms import EMPTY_LIST, Term, Var, list_items, show

Json = Any

MAX_MEANING_SIZE = 100_000

_CONSTANTS = {"true": True, "false": False, "null": None}


class MeaningError(HybridError):
    """Values that do not go together. The caller knows the rule."""


class Refusal(str):
    """Stands in place of the meaning of a sentence that its grammar refuses, and says why."""


class Refused(Exception):
    """Ends the evaluation of a sentence's meaning at a `refuse`."""


class Environment(NamedTuple):
    """What a rule's meaning can see: the value and the text behind each name."""

    values: Mapping[str, Json]
    texts: Mapping[str, Json]
    asked: bool = False  # the sentence was typed with a question mark


class Constant(NamedTuple):
    value: Json

    def evaluate(self, _: Environment) -> Json:
        return self.value


class Name(NamedTuple):
    name: str

    def evaluate(self, environment: Environment) -> Json:
        return environment.values.get(self.name)


class Words(NamedTuple):
    name: str

    def evaluate(self, environment: Environment) -> Json:
        return environment.texts.get(self.name)


class Call(NamedTuple):
    function: Callable[..., Json]
    arguments: tuple[Any, ...]

    def evaluate(self, environment: Environment) -> Json:
        return self.function(*[argument.evaluate(environment) for argument in self.arguments])


class Asked(NamedTuple):
    def evaluate(self, environment: Environment) -> Json:
        return environment.asked


class Choice(NamedTuple):
    """Only the chosen branch is evaluated, since the other may refuse the sentence."""

    condition: Any
    then: Any
    otherwise: Any

    def evaluate(self, environment: Environment) -> Json:
        value = self.condition.evaluate(environment)
        fails = value is None or value is False or value == []
        return (self.otherwise if fails else self.then).evaluate(environment)


Expression = Constant | Name | Words | Call | Asked | Choice


def read_meaning(node: Construct, source: GrammarText) -> Expression:
    """The expression that `node` spells."""

    def call(function: Callable[..., Json], parts: tuple[Construct, ...]) -> Call:
        return Call(function, tuple(read_meaning(part, source) for part in parts))

    match node:
        case Construct("variable", name):
            return Name(name)
        case Construct("atom", value):
            return Constant(_CONSTANTS.get(value, value))
        case Construct("number" | "string", value):
            return Constant(value)
        case Construct("parentheses", _, (inner,)):
            return read_meaning(inner, source)
        case Construct("list", True, parts):
            return Call(add, (call(_list, parts[:-1]), read_meaning(parts[-1], source)))
        case Construct("list", _, parts):
            return call(_list, parts)
        case Construct("braces", _, parts):
            return call(_object, _keys_and_values(parts, source))
        case Construct("prefix", "-", (inner,)):
            return Call(_subtract, (Constant(0), read_meaning(inner, source)))
        case Construct("compound", "words", (Construct("variable", name),)):
            return Words(name)
        case Construct("compound", "if", parts) if len(parts) == 3:
            return Choice(*(read_meaning(part, source) for part in parts))
        case Construct("compound", "if_asked", parts) if len(parts) == 2:
            return Choice(Asked(), *(read_meaning(part, source) for part in parts))
        case Construct("compound" | "operator", name, parts) if (name, len(parts)) in _FUNCTIONS:
            return call(_FUNCTIONS[name, len(parts)], parts)
    functions = [*_FUNCTIONS, ("if", 3), ("if_asked", 2)]
    known = ", ".join(f"{name}/{arity}" for name, arity in functions if name[0].isalpha())
    cause = f"a meaning cannot use {node.value} like this; it has + - * / ==, {known}, words(Name)"
    raise source.error(node, cause)


def _keys_and_values(inside: tuple[Construct, ...], source: GrammarText) -> tuple[Construct, ...]:
    pairs = inside[0].operands(",") if inside else ()
    for pair in pairs:
        if not pair.is_operator(":"):
            raise source.error(pair, "expected key: value")
    return tuple(part for pair in pairs for part in pair.parts)


def term_value(term: Term) -> Json:
    """A feature's value as JSON. A compound `f(a, b)` becomes `{"f": ["a", "b"]}`."""
    if type(term) is Var:
        return sorted(term.domain, key=str) if term.domain else None
    items, tail = list_items(term)
    if items or tail == EMPTY_LIST:
        return [term_value(item) for item in items]
    if type(term) is tuple:
        name = term[0] if isinstance(term[0], str) else show(term[0])
        return {name: [term_value(argument) for argument in term[1:]]}
    return term


def check_size(value: Json) -> Json:
    """Refuse a meaning that doubles from rule to rule, before it fills the memory."""
    size, pending = 0, [value]
    while pending:
        part = pending.pop()
        if isinstance(part, str | list | dict):
            if (size := size + len(part)) > MAX_MEANING_SIZE:
                raise MeaningError(f"it has grown past {MAX_MEANING_SIZE:,} items and letters")
            if not isinstance(part, str):
                pending += part.values() if isinstance(part, dict) else part
    return value


def add(left: Json, right: Json) -> Json:
    """Numbers add, texts and lists concatenate, objects merge; null changes nothing."""
    if left is None or right is None:
        return right if left is None else left
    if isinstance(left, dict) and isinstance(right, dict):
        return _merge(left, right)
    if isinstance(left, str | list) and type(left) is type(right):
        return operator.add(left, right)
    return _arithmetic(operator.add, "add", left, right)


def _merge(left: dict[str, Json], right: dict[str, Json]) -> dict[str, Json]:
    merged = dict(left)
    for key, value in right.items():
        joins = isinstance(value, dict | list) and type(merged.get(key)) is type(value)
        merged[key] = add(merged[key], value) if joins else value
    return merged


def _arithmetic(function: Callable[..., float], verb: str, left: Json, right: Json) -> Json:
    if left is None or right is None:
        return None
    if type(left) not in (int, float) or type(right) not in (int, float):
        raise MeaningError(f"cannot {verb} {_describe(left)} and {_describe(right)}")
    if function is operator.truediv and right == 0:
        raise MeaningError("division by zero")
    return _tidy(function(left, right))


def _tidy(number: float) -> float:
    """3.0 as 3, and 0.1 + 0.2 as 0.3."""
    if not abs(number) < 1e100:
        raise MeaningError("a number has grown too large")
    if isinstance(number, int):
        return number
    rounded = float(f"{number:.15g}")
    return int(rounded) if rounded.is_integer() else rounded


def _describe(value: Json) -> str:
    kinds: dict[type, str] = {dict: "the object", list: "the list", str: "the text"}
    return f"{kinds.get(type(value), 'the value')} {repr(value)[:40]}"


def _subtract(left: Json, right: Json) -> Json:
    return _arithmetic(operator.sub, "subtract", left, right)


def _multiply(left: Json, right: Json) -> Json:
    return _arithmetic(operator.mul, "multiply", left, right)


def _divide(left: Json, right: Json) -> Json:
    return _arithmetic(operator.truediv, "divide", left, right)


def _list(*items: Json) -> list[Json]:
    return [item for item in items if item is not None]


def _object(*keys_and_values: Json) -> dict[str, Json]:
    pairs = zip(keys_and_values[::2], keys_and_values[1::2], strict=True)
    return {str(key): value for key, value in pairs if key is not None and value is not None}


def _items(value: Json) -> list[Json]:
    return _list(*value) if isinstance(value, list) else _list(value)


def _sum(items: Json) -> Json:
    return reduce(add, _items(items), None)


def _join(items: Json, separator: Json) -> str:
    return str(separator).join(map(str, _items(items)))


def _get(whole: Json, key: Json) -> Json:
    return whole.get(str(key)) if isinstance(whole, dict) else None


def _default(value: Json, otherwise: Json) -> Json:
    return otherwise if value is None else value


def _without(whole: Json, key: Json) -> dict[str, Json]:
    members = whole.items() if isinstance(whole, dict) else ()
    return {name: value for name, value in members if name != str(key)}


def _refuse(reason: Json) -> Json:
    raise Refused(reason)


def _number(text: Json) -> Json:
    if text is None:
        return None
    try:
        number = float(str(text).replace(",", "."))
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise MeaningError(f"{_describe(text)} is not a number")
    return _tidy(number)


_FUNCTIONS: dict[tuple[str, int], Callable[..., Json]] = {
    ("+", 2): add,
    ("-", 2): _subtract,
    ("*", 2): _multiply,
    ("/", 2): _divide,
    ("==", 2): operator.eq,
    ("sum", 1): _sum,
    ("join", 2): _join,
    ("get", 2): _get,
    ("default", 2): _default,
    ("without", 2): _without,
    ("refuse", 1): _refuse,
    ("number", 1): _number,
}
