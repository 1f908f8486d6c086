"""Finds the values in list entries that no rule asks for, such as "Cover" for cover."""

from collections import defaultdict
from collections.abc import Hashable
from difflib import get_close_matches

from hybrid.language.grammar._draft import Excluded, GrammarDraft, OpenList
from hybrid.language.grammar._lists import FORM
from hybrid.language.grammar._rules import Production, Symbol
from hybrid.language.grammar._terms import Term, Var, variables

_Position = tuple[Symbol, int]
_MOST_NAMED = 12


def warn_of_list_values(draft: GrammarDraft, stated: list[Production]) -> None:
    """`stated` are the rules without those that the lists' entries added."""
    if not draft.list_values:
        return
    flow = _Flow(stated)
    for open_list in draft.lists:
        for position, key in enumerate(open_list.keys, 1):
            if key != FORM and isinstance(key, str) and not open_list.ending:
                _warn(draft, open_list, key, *flow.at((open_list.symbol, position)))


def _warn(
    draft: GrammarDraft, open_list: OpenList, key: str, asked: set[Term], takes_any: bool
) -> None:
    excluded = [each for each in open_list.keys if isinstance(each, Excluded) and each.key == key]
    asked = asked.union(*(each.values for each in excluded))
    names = sorted(map(str, asked))
    for value, (number, place) in draft.list_values.get((open_list.symbol, key), {}).items():
        close = _close_to(str(value), names)
        if not asked or value in asked or (excluded and not close):
            continue
        hint = f'is it "{close}"?' if close else f"there are {_some(names)}"
        cause = f'no rule asks for the {key} "{value}" of entry {number} of "{open_list.name}"'
        # A real home has many kinds of device that only a rule for any kind will take.
        is_harmless = takes_any and not close
        draft.warn(
            place, "unknown value", f"{cause}; {hint}", level="hint" if is_harmless else "warning"
        )


def _close_to(value: str, names: list[str]) -> str | None:
    plain = value.strip().lower()
    begun = [name for name in names if plain and name.lower().startswith(plain)]
    return next(iter(get_close_matches(plain, names, 1, 0.8) or begun), None)


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (", ..." if len(names) > _MOST_NAMED else "")


class _Flow:
    """Which argument positions hand their values to each other, through the rules' variables."""

    def __init__(self, productions: list[Production]) -> None:
        self._neighbours: dict[Hashable, list[Hashable]] = defaultdict(list)
        self._atoms: dict[Hashable, set[Term]] = defaultdict(set)
        self._open: set[Hashable] = set()  # where a rule's body takes any value
        for number, production in enumerate(productions):
            terms = (production.head, *(part.term for part in production.body))
            for term in terms:
                for position, argument in enumerate(term[1:], 1):
                    self._note((term[0], position), argument, number)
            occurring = list(variables(terms))
            self._open.update(
                (number, variable)
                for variable in variables(terms[1:])
                if not variable.domain and occurring.count(variable) == 1
            )

    def _note(self, position: _Position, argument: Term, number: int) -> None:
        if type(argument) is Var:
            self._atoms[position].update(argument.domain or ())
            self._neighbours[position].append((number, argument))
            self._neighbours[number, argument].append(position)
        elif type(argument) is not tuple:
            self._atoms[position].add(argument)
        else:
            for inner, part in enumerate(argument[1:], 1):
                self._note((f"{position}{argument[0]}", inner), part, number)

    def at(self, position: _Position) -> tuple[set[Term], bool]:
        """The atoms that a value at this position can meet, and whether a rule takes any."""
        reached: set[Hashable] = {position}
        pending: list[Hashable] = [position]
        while pending:
            new = set(self._neighbours[pending.pop()]) - reached
            reached |= new
            pending += new
        return set().union(*(self._atoms[each] for each in reached)), bool(reached & self._open)
