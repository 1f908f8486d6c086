"""NLTK's feature structures as terms, with one argument for each feature that a category uses.

A feature that holds a logical expression or a tuple anywhere, such as SEM, is left out of the
terms, where it would split the chart's edges, and becomes the meaning.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from nltk.featstruct import SLASH, TYPE, FeatDict, FeatList
from nltk.sem.logic import Variable

from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._feature_layout import FeatureLayout
from hybrid.language.grammar._rules import Daughter, Place, Production, nonterminal
from hybrid.language.grammar._terms import Compound, Term, Var, make_list
from hybrid.language.grammar.importers._nltk_meanings import NltkMeaning

_PLAIN = (FeatDict, FeatList, Variable, str, int, type(None))
# The functor of every inner structure, if one of them has no category or a variable for it.
_UNTYPED = "[...]"


class FeatureTranslator:
    def __init__(self, rules: list[tuple[Any, Place]], start: tuple[Any, Place]) -> None:
        self._rules, self._start = rules, start
        tops = [start]
        tops += [
            (part, place)
            for rule, place in rules
            for part in (rule.lhs(), *rule.rhs())
            if not isinstance(part, str)
        ]
        self._semantic = {
            name for top, _ in tops for name, value in top.items() if _holds_meaning(value, set())
        }
        inner = [each for top, place in tops for each in self._inner(self._syntax(top), place, ())]
        self._typed = all(isinstance(each.get(TYPE), str) for each in inner)
        features: dict[str, dict[Any, None]] = defaultdict(dict)
        for top, place in tops:
            if not isinstance(top.get(TYPE), str):
                raise place.error("a category needs a name, which cannot be a variable")
            features[top[TYPE]].update(dict.fromkeys(self._syntax(top).keys() - {TYPE}))
        for each in inner:
            names = each.keys() - {TYPE} if self._typed else each.keys()
            features[self._inner_functor(each)].update(dict.fromkeys(names))
        self._features = {functor: sorted(names, key=str) for functor, names in features.items()}

    def _syntax(self, top: Any) -> dict[Any, Any]:
        return {name: value for name, value in top.items() if name not in self._semantic}

    def _inner(self, whole: Any, place: Place, above: tuple[int, ...]) -> Iterator[Any]:
        if id(whole) in above:
            raise place.error("a feature structure cannot contain itself")
        for value in whole.values() if isinstance(whole, dict) else whole:
            if isinstance(value, FeatDict):
                yield value
            if isinstance(value, FeatDict | FeatList):
                yield from self._inner(value, place, (*above, id(whole)))

    def _inner_functor(self, structure: Any) -> str:
        return f"{structure[TYPE]}[]" if self._typed else _UNTYPED

    def fill(self, draft: GrammarDraft) -> None:
        draft.start = self._category(self._start[0], {})
        names = {functor: tuple(map(str, each)) for functor, each in self._features.items()}
        draft.describe_features = FeatureLayout(names)
        for rule, place in self._rules:
            draft.add(self._production(rule, place))

    def _production(self, rule: Any, place: Place) -> Production:
        known: dict[Any, Term] = {}
        body: list[Daughter] = []
        taken: list[tuple[str, str, Any]] = []
        for part in rule.rhs():
            if isinstance(part, str):
                body += map(Daughter.word, part.split())
                continue
            name = str(len(body))
            body.append(Daughter(self._category(part, known), name))
            for feature in self._semantic & part.keys():
                if not isinstance(part[feature], Variable):
                    raise place.error(f"on the right of a rule, {feature} must be a variable")
                taken.append((name, str(feature), part[feature]))
        head = rule.lhs()
        production = Production(self._category(head, known), tuple(body), place)
        if self._semantic:
            given = {str(each): head.get(each) for each in sorted(self._semantic, key=str)}
            shared = [key for key in known if isinstance(key, Variable)]
            production.features = tuple((key.name, known[key]) for key in shared)
            production.meaning = NltkMeaning(given, tuple(taken), tuple(shared))
        return production

    def _category(self, top: Any, known: dict[Any, Term]) -> Compound:
        return nonterminal(top[TYPE], *self._arguments(top, top[TYPE], known))

    def _arguments(self, structure: Any, functor: str, known: dict[Any, Term]) -> Iterator[Term]:
        for name in self._features[functor]:
            if name in structure:
                yield self._term(structure[name], known)
            else:
                yield "-" if name == SLASH else Var()

    def _term(self, value: Any, known: dict[Any, Term]) -> Term:
        if isinstance(value, Variable):
            return known.setdefault(value, Var())
        if isinstance(value, FeatList):
            return make_list(self._term(item, known) for item in value)
        if isinstance(value, FeatDict):
            # By identity, since a structure that is written once and pointed to twice is shared.
            if id(value) not in known:
                functor = self._inner_functor(value)
                known[id(value)] = (functor, *self._arguments(value, functor, known))
            return known[id(value)]
        if isinstance(value, bool):
            return "+" if value else "-"
        return "None" if value is None else value


def _holds_meaning(value: Any, seen: set[int]) -> bool:
    if not isinstance(value, FeatDict | FeatList) or id(value) in seen:
        return not isinstance(value, _PLAIN)
    seen.add(id(value))
    parts = value.values() if isinstance(value, FeatDict) else value
    return any(_holds_meaning(part, seen) for part in parts)
