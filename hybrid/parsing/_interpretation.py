"""From one derivation to its display words, its tree and its meaning.

The chart knows a constituent's features only from below. Here the whole derivation is unified
once more, so that each node also has what its context decides.
"""

from dataclasses import dataclass, field
from functools import reduce

from hybrid.language.grammar._categories import Category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._meanings import (
    Environment,
    Json,
    MeaningError,
    Refusal,
    Refused,
    add,
    check_size,
    term_value,
)
from hybrid.language.grammar._rules import (
    WILDCARD,
    Daughter,
    Kind,
    Production,
    is_among,
    is_word,
    label,
)
from hybrid.language.grammar._terms import Bindings, Compound, Term, rename, resolve, show, unify
from hybrid.parsing._columns import Leaf
from hybrid.parsing._forest import Derivation
from hybrid.parsing._tree import Tree


@dataclass(slots=True)
class _Node:
    term: Compound
    start: int
    end: int = 0
    production: Production | None = None  # None for a word
    children: list["_Node"] = field(default_factory=list)
    features: tuple[tuple[str, Term], ...] = ()
    meaning: Json = None  # of a word


@dataclass(slots=True)
class _Value:
    """A node's meaning, and the names that it hands up to the rule that it is a part of."""

    meaning: Json
    names: Environment | None = None
    only_words: bool = False  # then its text serves as the meaning where one is asked for
    repeated: bool = False
    spoken: Json = None


class Interpretation:
    def __init__(
        self, grammar: Grammar, derivation: Derivation | Leaf, wanted: Category | None = None
    ) -> None:
        self._draft = grammar.draft
        self._has_meanings = grammar.derived(_has_meanings)
        self._bindings: Bindings = {}
        self._asked = False
        self.words: list[str] = []
        self._spellings: list[str] = []  # without the capitals that come from a word's position
        top = grammar.start_term if wanted is None else wanted.term
        self._root = self._instantiate(derivation, Daughter(rename(top, {})))

    def _instantiate(self, derivation: Derivation | Leaf, daughter: Daughter) -> _Node:
        node = _Node(daughter.term, len(self.words))
        if isinstance(derivation, Leaf):
            reading = derivation.reading
            unify(node.term, rename(reading.category.term, {}), self._bindings)
            spelling = derivation.typed if node.term[0] == WILDCARD else reading.display
            if spelling:  # A mark of typed text has none.
                self.words.append(daughter.spelling or spelling)
                self._spellings.append(self.words[-1])
            node.meaning = reading.meaning
        else:
            production = node.production = derivation.production
            fresh: Bindings = {}
            unify(node.term, rename(production.head, fresh), self._bindings)
            node.features = rename(production.features, fresh)
            node.children = [
                self._instantiate(child, part._replace(term=rename(part.term, fresh)))
                for child, part in zip(derivation.children, production.body, strict=True)
            ]
        node.end = len(self.words)
        if node.end > node.start and is_among(node.term[0], self._draft.capitalised):
            word = self.words[node.start]
            self.words[node.start] = word[:1].upper() + word[1:]
        return node

    def tree(self) -> Tree:
        return self._tree(self._root)

    def _tree(self, node: _Node) -> Tree:
        features = tuple(show(resolve(argument, self._bindings)) for argument in node.term[1:])
        describe = self._draft.describe_features
        if describe:
            features = describe(resolve(node.term, self._bindings))
        return Tree(label(node.term[0]), features, tuple(self._branches(node)))

    def _branches(self, node: _Node) -> list[Tree | str]:
        if node.production is None:
            return [self.words[node.start]]
        branches: list[Tree | str] = []
        for child in node.children:
            helper = child.production is not None and child.production.kind is not Kind.RULE
            symbol = child.term[0]
            if child.production is None and child.start == child.end:
                continue
            if helper or is_word(symbol) or self._is_inlined(child, node):
                branches += self._branches(child)
            else:
                branches.append(self._tree(child))
        return branches

    def _is_inlined(self, child: _Node, parent: _Node) -> bool:
        """In a proofread grammar, a constituent with a mark beside it is shown only once."""
        is_same = (child.term[0], child.start, child.end) == (
            parent.term[0],
            parent.start,
            parent.end,
        )
        return (is_same and self._draft.proofread) or is_among(child.term[0], self._draft.inlined)

    def meaning(self, *, asked: bool = False) -> Json:
        self._asked = asked
        arguments = self._root.term[1:]
        if self._has_meanings or not arguments or self._draft.describe_features:
            try:
                return _as_json(self._evaluate(self._root).meaning)
            except Refused as refused:
                return Refusal(refused)
        values = [term_value(resolve(argument, self._bindings)) for argument in arguments]
        return values[0] if len(values) == 1 else values

    def _text(self, node: _Node) -> str | None:
        return " ".join(self._spellings[node.start : node.end]) or None

    def _evaluate(self, node: _Node) -> _Value:
        production = node.production
        if production is None:
            return _Value(node.meaning, only_words=is_word(node.term[0]), spoken=self._text(node))
        if production.kind is Kind.REPETITION:
            return self._evaluate_repetition(node, production.repeated_names)
        parts = [self._evaluate(child) for child in node.children]
        values: dict[str, Json] = {}
        texts: dict[str, Json] = {}
        for daughter, child, part in zip(production.body, node.children, parts, strict=True):
            if part.names:
                values.update(part.names.values)
                texts.update(part.names.texts)
            if daughter.name:
                values[daughter.name] = part.spoken if part.only_words else part.meaning
                texts[daughter.name] = self._text(child)
        names = Environment(values, texts) if production.kind is Kind.GROUP else None
        try:
            if production.meaning is None:
                only_words = names is not None and all(part.only_words for part in parts)
                return _Value(_default_meaning(parts), names, only_words, spoken=self._text(node))
            features = {n: term_value(resolve(term, self._bindings)) for n, term in node.features}
            environment = Environment(features | values, texts, self._asked)
            return _Value(check_size(production.meaning.evaluate(environment)), names)
        except MeaningError as error:
            raise production.place.error(
                f'in the meaning of "{self._text(node)}": {error}'
            ) from None

    def _evaluate_repetition(self, node: _Node, names: tuple[str, ...]) -> _Value:
        parts = [self._evaluate(each) for each in _repeats(node)]
        named = [part.names for part in parts if part.names]
        values = {name: _present([each.values.get(name) for each in named]) for name in names}
        texts = {name: _present([each.texts.get(name) for each in named]) for name in names}
        return _Value(
            _present([part.meaning for part in parts]),
            Environment(values, texts),
            only_words=all(part.only_words for part in parts),
            repeated=True,
            spoken=_present([part.spoken for part in parts]),
        )


def _has_meanings(grammar: Grammar) -> bool:
    return any(production.meaning for production in grammar.draft.productions)


def _repeats(node: _Node) -> list[_Node]:
    if node.production is None or node.production.kind is not Kind.REPETITION:
        return [node]
    return [each for child in node.children for each in _repeats(child)]


def _present(values: list[Json]) -> list[Json]:
    return [value for value in values if value is not None]


def _default_meaning(parts: list[_Value]) -> Json:
    """The merge of the parts' objects; without any, the only meaning, or a list of them."""
    singly = [each for p in parts for each in (p.meaning if p.repeated else [p.meaning])]
    if objects := [meaning for meaning in singly if isinstance(meaning, dict)]:
        return reduce(add, objects)
    meanings = _present([p.meaning for p in parts if p.meaning or not p.repeated])
    return meanings[0] if len(meanings) == 1 else _present(singly) or None


def _as_json(value: object) -> Json:
    """A copy that the caller may change. What an importer made of its own becomes text."""
    if isinstance(value, dict):
        return {str(key): _as_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(each) for each in value]
    return value if value is None or isinstance(value, str | int | float) else str(value)
