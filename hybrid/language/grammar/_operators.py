"""Prolog's operators, those that grammars add, and those that a file declares with `:- op`."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

_NAME = r"'[^'\\\s]+'|[a-z]\w*|[-+*/\\^<>=~:.?@#&$]+"
_DECLARATION = re.compile(
    rf"op\(\s*(\d{{1,4}})\s*,\s*([xy]?f[xy]?)\s*,\s*[\[(]?\s*"
    rf"((?:{_NAME})(?:\s*,\s*(?:{_NAME}))*)\s*[\])]?\s*\)"
)
_DIRECTIVE = re.compile(
    rf"(?<!\S)[:?]-\s*{_DECLARATION.pattern}(?:\s*,\s*{_DECLARATION.pattern})*\s*\.(?!\S)"
)
_FIXED = (",", ";", "|", "-->", ":-")


class Operator(NamedTuple):
    """As in Prolog, a higher priority binds more loosely, and `shape` is like xfy or fy."""

    name: str
    priority: int
    shape: str

    @property
    def is_prefix(self) -> bool:
        return self.shape.startswith("f")


Operators = tuple[Operator, ...]

USUAL_OPERATORS: Operators = tuple(
    Operator(name, priority, shape)
    for priority, shape, names in (
        (1200, "xfx", "--> :-"),
        (1100, "xfy", ";"),
        (1050, "yfx", "->"),
        (1040, "xfx", "==>"),
        (1020, "xfx", "@"),
        (1000, "xfy", ","),
        (800, "xfy", ":"),
        (700, "yfx", r"= == \= \== =.. < > =< >= =:= =\= is"),
        (500, "yfx", "+ -"),
        (400, "yfx", "* / // \\"),
        (200, "xfy", "^"),
    )
    for name in names.split()
)


def take_declarations(
    text: str, operators: Operators, error: Callable[[int, str], Exception]
) -> tuple[str, Operators]:
    """`text` with its `:- op` directives blanked, and the operators that then hold in all of it."""
    table = {(each.name, each.is_prefix): each for each in operators}

    def take(directive: re.Match[str]) -> str:
        for priority, shape, names in _DECLARATION.findall(directive[0]):
            for name in re.findall(_NAME, names):
                operator = Operator(name.strip("'"), int(priority), shape)
                if shape.endswith("f"):
                    raise error(directive.start(), "postfix operators are not supported")
                if operator.name in _FIXED:
                    raise error(directive.start(), f"the operator {name} cannot be changed")
                table[operator.name, operator.is_prefix] = operator
        return " " * len(directive[0])

    text = _DIRECTIVE.sub(take, text)
    return text, tuple(each for each in table.values() if each.priority)


def any_of(names: Iterable[str]) -> str:
    """A pattern for the longest of these operators. One that is a word must be a whole word."""
    ordered = sorted(names, key=len, reverse=True)
    return "|".join(re.escape(name) + r"\b" * name[-1].isalnum() for name in ordered)
