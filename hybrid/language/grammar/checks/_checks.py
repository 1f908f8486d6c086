"""Finds the slips in a grammar that loading lets pass."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from hybrid._files import bundled
from hybrid.language.grammar._categories import show_category
from hybrid.language.grammar._compiling import reachable
from hybrid.language.grammar._empties import derivable
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import (
    WILDCARD,
    Daughter,
    Place,
    Symbol,
    hidden,
    is_literal,
    label,
)
from hybrid.language.grammar._terms import Compound, rename, unify
from hybrid.language.grammar.checks._null_names import null_names

# All other kinds leave the grammar usable as it is.
_ERRORS = ("undefined", "arity", "unproductive", "clash")


class Finding(NamedTuple):
    place: Place
    kind: str
    message: str

    @property
    def is_error(self) -> bool:
        return self.kind in _ERRORS


def check(grammar: Grammar, others: Iterable[Finding] = ()) -> list[Finding]:
    """Everything found, with the findings of `others`, in the order of the files."""
    checker = _Checker(grammar)
    found = {
        *checker.undefined(),
        *checker.unreachable(),
        *checker.unproductive(),
        *checker.never_matching(),
        *checker.unknown_words(),
        *checker.empty_lists(),
        *checker.null_names(),
        *checker.unused_pronunciations(),
        *(Finding(*notice[:3]) for notice in grammar.draft.notices if notice.level != "note"),
        *others,
    }
    return sorted(
        found, key=lambda f: (f.place.path, f.place.line or 0, f.place.column or 0, f[1:])
    )


class _Checker:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._draft = draft = grammar.draft
        self._heads: dict[Symbol, dict[Compound, None]] = defaultdict(dict)
        self._places: dict[Symbol, Place] = dict(draft.open_lists)
        self._uses: list[tuple[Daughter, Place]] = []
        for production in draft.productions:
            self._heads[production.head[0]][production.head] = None
            self._places.setdefault(production.head[0], production.place)
            self._uses += [(part, part.place or production.place) for part in production.body]
        self._backbone = [
            (each.head[0], [part.term[0] for part in each.body]) for each in draft.productions
        ]
        categories = grammar.lexicon.categories if grammar.lexicon else ()
        self._listed = {r.category.symbol for each in draft.entries.values() for r in each}
        self._lexical = {f"{name}/{arity}" for name, arity in categories}
        self._lexical |= self._listed | draft.open_lists.keys() | {WILDCARD}
        self._defined = self._lexical | self._heads.keys()

    def undefined(self) -> Iterator[Finding]:
        start = self._draft.start_place or Place(self._draft.path)
        uses = [(self._grammar.start, start), *((part.term[0], at) for part, at in self._uses)]
        names = sorted({label(symbol) for symbol in self._defined if not hidden(symbol)})
        for symbol, place in uses:
            if symbol in self._defined or is_literal(symbol):
                continue
            if others := sorted(each for each in self._defined if label(each) == label(symbol)):
                yield Finding(
                    place, "arity", f"{symbol} is used, but there is {' and '.join(others)}"
                )
            else:
                hint = "".join(
                    f"; is it {each}?" for each in get_close_matches(label(symbol), names, 1)
                )
                yield Finding(place, "undefined", f"there is no rule for {symbol}{hint}")
        for name, place in (self._draft.inlined | self._draft.capitalised).items():
            if name not in self._defined and name not in names:
                yield Finding(place, "undefined", f"there is no rule for {name}")

    def unreachable(self) -> Iterator[Finding]:
        used = reachable(self._backbone, self._grammar.start)
        for symbol, place in self._places.items():
            if symbol not in used and not hidden(symbol) and not self._is_in_library(place):
                yield Finding(place, "unreachable", f"no sentence can contain {symbol}")

    def _is_in_library(self, place: Place) -> bool:
        """Whether this is in a bundled file that a grammar includes, and not one of its own."""
        main, file = Path(self._draft.path), Path(place.path)
        is_own = file == main or file.is_relative_to(main.with_suffix(""))
        return file.is_relative_to(bundled("grammar")) and not is_own

    def null_names(self) -> Iterator[Finding]:
        for part, production in null_names(self._draft.productions, self._lexical):
            what = "its part" if hidden(part.term[0]) else label(part.term[0])
            cause = (
                f"{part.name} is always null, since {what} means nothing: "
                f"give its rules a meaning (==>), or write words({part.name})"
            )
            yield Finding(part.place or production.place, "null", cause)

    def unused_pronunciations(self) -> Iterator[Finding]:
        for word, place in self._draft.pronounced_at.items():
            if word not in self._grammar:
                yield Finding(place, "pronunciation", f'no sentence has the word "{word}"')

    def unproductive(self) -> Iterator[Finding]:
        # What is undefined is reported as such, and not again for all that is built on it.
        given = {part.term[0] for part, _ in self._uses} - self._heads.keys() | self._lexical
        productive = derivable(self._backbone, given)
        for symbol in self._heads.keys() - productive:
            if not hidden(symbol):
                cause = f"{symbol} derives no words: each of its rules needs a part that never ends"
                yield Finding(self._places[symbol], "unproductive", cause)

    def never_matching(self) -> Iterator[Finding]:
        for part, place in self._uses:
            symbol = part.term[0]
            if len(part.term) == 1 or hidden(symbol) or symbol in self._lexical:
                continue
            wanted, heads = rename(part.term, {}), self._heads.get(symbol)
            if heads and not any(unify(wanted, head, {}) for head in heads):
                yield Finding(place, "clash", f"{show_category(wanted)} fits no rule for {symbol}")

    def unknown_words(self) -> Iterator[Finding]:
        grammar = self._grammar
        places = {part.term[0][1:-1]: at for part, at in reversed(self._uses) if part.spelling}
        for word in grammar.written_words():
            if grammar.knows_pronunciation(word):
                continue
            guesses = grammar.pronounce(word)
            said = (
                f"it is guessed to be /{' '.join(guesses[0])}/" if guesses else "it cannot be said"
            )
            place = places.get(word) or self._place_of_entry(word)
            yield Finding(place, "unknown word", f'"{word}" is in no lexicon; {said}')

    def _place_of_entry(self, word: str) -> Place:
        symbol = self._draft.entries[word][0].category.symbol
        return self._places.get(symbol, Place(self._draft.path))

    def empty_lists(self) -> Iterator[Finding]:
        for each in self._draft.lists:
            if not (each.symbol in self._listed or each.symbol in self._heads or each.ending):
                yield Finding(
                    each.place, "empty list", f'"{each.name}" has no entries: give --lists'
                )
