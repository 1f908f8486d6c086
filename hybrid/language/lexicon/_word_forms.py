"""A word form with its reading, and the small terms that lexicon files write readings in."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from hybrid._errors import InputError
from hybrid.acoustic._phones import Pronunciation
from hybrid.language.text._tables import table_lines

# An atom, a number, a frozenset of those, None for any value, or (functor, argument, ...).
Feature = Any

MAX_NESTING = 20

_TOKEN = re.compile(r"\s*('[^']*'|[^\W_][\w-]*|\S|$)")
_COLUMN_GAP = re.compile(r"\s{2,}|\t")
_PLAIN_ATOM = re.compile(r"[^\W\d_][\w-]*")


class WordForm(NamedTuple):
    """One reading of a word. `cost` is in nats, and 0 for the likeliest reading of that word."""

    spelling: str
    category: Feature
    lemma: str | int
    cost: float = 0.0
    phones: Pronunciation = ()
    parts: tuple[str, ...] = ()
    # What comes before the endings. A full form has none.
    stem: str = ""
    stem_phones: Pronunciation = ()

    @property
    def word(self) -> str:
        return self.spelling.lower()

    @property
    def kind(self) -> str:
        """The name of the category, such as `noun`."""
        return self.category[0] if isinstance(self.category, tuple) else self.category


class Variable(str):
    """A place in a reading of the word grammar that stem or ending will fill."""


class TermError(ValueError):
    """A term that cannot be read, with the index at which it goes wrong."""

    def __init__(self, cause: str, position: int) -> None:
        super().__init__(cause)
        self.position = position


def read_term(text: str, position: int = 0, depth: int = 0) -> tuple[Feature, int]:
    """The term that starts at `position`, and the index after it."""
    token, start, end = _token(text, position)
    if depth > MAX_NESTING:
        raise TermError(f"terms may nest at most {MAX_NESTING} deep", start)
    if token == "_":
        return None, end
    if token == "{":
        values, end = _read_list(text, end, "}", depth)
        if not all(type(value) in (str, int) for value in values):
            raise TermError("a set holds only atoms and numbers", start)
        return (frozenset(values) if len(set(values)) > 1 else values[0]), end
    if token.isdecimal() and len(token) < 19:
        return int(token), end
    if len(token) > 1 and token[0] == "'":
        token = token[1:-1]
    elif not _PLAIN_ATOM.fullmatch(token):
        raise TermError("expected a category or a feature value", start)
    elif token[0].isupper():
        return Variable(token), end
    if not text.startswith("(", end):
        return token, end
    arguments, end = _read_list(text, end + 1, ")", depth)
    return (token, *arguments), end


def _token(text: str, position: int) -> tuple[str, int, int]:
    match = _TOKEN.match(text, position)
    assert match is not None
    return match[1], match.start(1), match.end()


def _read_list(text: str, position: int, closer: str, depth: int) -> tuple[list[Feature], int]:
    items = []
    while True:
        item, position = read_term(text, position, depth + 1)
        items.append(item)
        token, start, position = _token(text, position)
        if token == closer:
            return items, position
        if token != ",":
            raise TermError(f"expected ',' or '{closer}'", start)


def read_features(text: str) -> dict[str, Feature]:
    """Pairs such as `Case={nom,acc} Number=sg`."""
    pairs = (pair.partition("=") for pair in text.split())
    return {name: read_term(value)[0] for name, _, value in pairs}


def fill(term: Feature, values: Mapping[str, Feature], *, partly: bool = False) -> Feature:
    """`term` with its variables replaced. One with no value is any, or stays if `partly`."""
    if type(term) is Variable:
        return values.get(term, term if partly else None)
    if type(term) is tuple:
        return tuple([fill(part, values, partly=partly) for part in term])
    return term


def show_term(term: Feature) -> str:
    if term is None:
        return "_"
    if isinstance(term, frozenset):
        return "{" + ",".join(sorted(map(show_term, term))) + "}"
    if isinstance(term, tuple):
        return f"{show_term(term[0])}({', '.join(map(show_term, term[1:]))})"
    plain = isinstance(term, int) or (_PLAIN_ATOM.fullmatch(term) and not term[0].isupper())
    return str(term) if plain else f"'{term}'"


def one_or_set(values: Any) -> Feature:
    """One value as itself, and several as a set."""
    distinct = frozenset(values)
    return next(iter(distinct)) if len(distinct) == 1 else distinct


def table_rows(path: Path, *widths: int) -> Iterator[list[str]]:
    """The rows of a table whose columns are parted by a tab or two blanks. `-` is an empty cell."""
    for line in table_lines(path):
        cells = _COLUMN_GAP.split(line.partition(" #")[0].strip())
        if len(cells) not in widths:
            raise InputError(f"expected {widths[0]} columns in {line!r}", path)
        yield ["" if cell == "-" else cell for cell in cells]
