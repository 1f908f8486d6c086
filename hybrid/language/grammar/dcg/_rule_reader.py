"""DCG rules into productions: groups, options and repetitions become helper nonterminals."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hybrid.language.grammar._draft import GrammarDraft
from hybrid.language.grammar._meanings import read_meaning
from hybrid.language.grammar._rules import (
    HIDDEN_PREFIX,
    WILDCARD,
    Daughter,
    Kind,
    Production,
    nonterminal,
    wildcard,
)
from hybrid.language.grammar._syntax import Construct, GrammarText
from hybrid.language.grammar._terms import Bindings, Compound, Term, TermTooLargeError, Var, resolve
from hybrid.language.grammar._wildcards import MODIFIER, NOUN
from hybrid.language.grammar.dcg._goal_solver import Facts, GoalError, Scope

# Stands in a daughter's term for a word `[W]`, until the goals have given W its value.
_OPEN_WORD = "[?]"
_UNSUPPORTED = {"!": "the cut", "\\+": "negation", "->": "if-then-else"}


class RuleReader:
    """Adds the productions of DCG rules to a draft."""

    def __init__(self, draft: GrammarDraft, facts: Facts) -> None:
        self._draft = draft
        self._facts = facts
        self._helpers: dict[tuple[Any, ...], str] = {}
        self._source = GrammarText("", "")
        self._names: set[str] = set()

    def read(self, rule: Construct, source: GrammarText) -> None:
        head, body = rule.parts
        self._source = source
        if head.is_operator(","):
            raise source.error(head, "a rule has one head: pushback is not supported")
        for branch in body.operands(";"):
            self._names = set(_daughter_names(branch))
            self._check_variables(head, branch)
            self._branch(head, branch, Kind.RULE)

    def _check_variables(self, head: Construct, branch: Construct) -> None:
        features = {node.value: node for node in _feature_variables([head, branch])}
        if both := sorted(self._names & features.keys()):
            cause = f"{both[0]} names a part's meaning, so it cannot also be an argument"
            raise self._source.error(features[both[0]], cause)
        for node in branch.walk():
            if node.kind == "variable" and not (
                node.value in features or node.value in self._names
            ):
                cause = f"{node.value} has no value: name a part of the rule with :{node.value}"
                raise self._source.error(node, cause)

    def _branch(self, head: Construct, branch: Construct, kind: Kind) -> None:
        """Add one production for each solution of the goals in `head --> branch`."""
        weighted, *meanings = branch.operands("==>")
        body, *weights = weighted.operands("@")
        scope = Scope(self._source)
        head_term = scope.callable(head, "a nonterminal")
        parts = list(_sequence(body))
        daughters: list[Daughter] = []
        head_daughter = None
        for index, part in enumerate(parts):
            if _is_marked_head(part):
                head_daughter = len(daughters)
            outside = [head, *meanings, *parts[:index], *parts[index + 1 :]]
            daughters += self._part(part, outside, scope)
        meaning = read_meaning(meanings[0], self._source) if meanings else None
        read = [(name, scope.variable(name)) for name in self._variables(meanings)]
        weight = self._weight(weights[0]) if weights else 0.0
        place = self._source.place(branch.offset)
        try:
            for bindings in self._facts.solutions(scope.goals):
                solved = tuple(_solved(daughter, bindings) for daughter in daughters)
                production = Production(resolve(head_term, bindings), solved, place, weight)
                production.meaning, production.features = meaning, resolve(tuple(read), bindings)
                production.kind, production.head_daughter = kind, head_daughter
                self._draft.add(production)
        except (GoalError, TermTooLargeError) as error:
            raise self._source.error(branch, str(error)) from None

    def _weight(self, node: Construct) -> float:
        if node.kind != "number" or node.value > 0:
            raise self._source.error(node, "a weight is a logarithm: a number up to 0, like -1.5")
        return float(node.value)

    def _part(self, node: Construct, outside: Sequence[Construct], scope: Scope) -> list[Daughter]:
        place = self._source.place(node.offset)
        match node:
            case Construct("prefix", "^", (inner,)):
                return self._part(inner, outside, scope)
            case Construct("operator", ":", (inner, Construct("variable", name))):
                return [self._single(inner, outside, scope)._replace(name=name)]
            case Construct("braces", _, goals):
                scope.goals += [scope.goal(goal) for goal in goals]
                return []
            case Construct("string", text):
                return [Daughter.word(word, place) for word in text.split()]
            case Construct("list", False, words):
                return [daughter for word in words for daughter in self._word(word, scope)]
            case Construct("parentheses" | "postfix") | Construct("atom" | "compound", "..."):
                return [Daughter(self._helper(node, outside, scope), place=place)]
            case Construct("atom" | "prefix" | "operator", name) if name in _UNSUPPORTED:
                raise self._source.error(node, f"{_UNSUPPORTED[name]} is not supported")
            case Construct("compound", "call"):
                raise self._source.error(node, "call//N is not supported")
        what = "a nonterminal, [words], a (group) or a {goal}"
        return [Daughter(scope.callable(node, what), place=place)]

    def _single(self, node: Construct, outside: Sequence[Construct], scope: Scope) -> Daughter:
        """`node` as one daughter, in a group if it is several or none."""
        if node.kind == "prefix" and node.value == "^":
            node = node.parts[0]
        if node.kind != "braces" and len(daughters := self._part(node, outside, scope)) == 1:
            return daughters[0]
        return self._part(_group(node), outside, scope)[0]

    def _word(self, node: Construct, scope: Scope) -> list[Daughter]:
        place = self._source.place(node.offset)
        if node.kind == "variable":
            return [Daughter((_OPEN_WORD, scope.term(node)), None, node.value, place)]
        if node.kind not in ("atom", "string", "number") or not str(node.value).split():
            raise self._source.error(node, "this is not a word; quote it like 'E-Mail'")
        return [Daughter.word(word, place) for word in str(node.value).split()]

    def _helper(self, node: Construct, outside: Sequence[Construct], scope: Scope) -> Compound:
        """The helper nonterminal for `node`, whose arguments are the variables it shares."""
        inside = self._variables([node])
        around = self._variables(outside) if inside else []
        shared = tuple(name for name in inside if name in around)
        key = (node.shape(), shared, tuple(inside))
        if key not in self._helpers:
            name = self._helpers[key] = f"{HIDDEN_PREFIX}{len(self._helpers)}"
            arguments = tuple(Construct("variable", each, (), node.offset) for each in shared)
            self._define(Construct("compound", name, arguments, node.offset), node)
        return nonterminal(self._helpers[key], *map(scope.variable, shared))

    def _define(self, head: Construct, node: Construct) -> None:
        if node.kind == "parentheses":
            for branch in node.parts[0].operands(";"):
                self._branch(head, branch, Kind.GROUP)
        elif node.value == "?":
            inner = node.parts[0]
            self._define(head, inner if inner.kind == "parentheses" else _group(inner))
            self._branch(head, Construct("list", False, (), node.offset), Kind.GROUP)
        elif node.value == WILDCARD:
            self._define_wildcard(head, node)
        else:
            self._define_repetition(head, node)

    def _define_wildcard(self, head: Construct, node: Construct) -> None:
        term = Scope(self._source).callable(head, "a nonterminal")
        place = self._source.place(node.offset)
        bodies: list[tuple[Compound, ...]]
        match node.parts:
            case ():
                bodies = [(wildcard(),), (term, wildcard())]
            case (Construct("atom", "noun"),):
                bodies = [(wildcard(NOUN),)]
            case (Construct("atom", "noun_phrase"),):
                bodies = [(wildcard(NOUN),), (wildcard(MODIFIER), term)]
            case _:
                cause = "the wildcards are ..., ...(noun) and ...(noun_phrase)"
                raise self._source.error(node, cause)
        for body in bodies:
            # A wildcard means its text, which is what a group of plain words does.
            daughters = tuple(Daughter(part, place=place) for part in body)
            self._draft.add(Production(term, daughters, place, kind=Kind.GROUP))

    def _define_repetition(self, head: Construct, node: Construct) -> None:
        scope = Scope(self._source)
        term = scope.callable(head, "a nonterminal")
        place = self._source.place(node.offset)
        bodies: list[tuple[Daughter, ...]]
        if node.value == "*":
            bodies = [(self._single(node._replace(value="+"), [head], scope),), ()]
        else:
            inner = node.parts[0]
            plain = inner.kind == "atom" and inner.value != WILDCARD
            grouped = inner if plain or inner.kind == "parentheses" else _group(inner)
            once = self._single(grouped, [head], scope)
            bodies = [(once,), (Daughter(term), once)]
        names = tuple(_daughter_names(node))
        for body in bodies:
            self._draft.add(
                Production(term, body, place, kind=Kind.REPETITION, repeated_names=names)
            )

    def _variables(self, nodes: Iterable[Construct]) -> list[str]:
        """The feature variables in `nodes`, each once."""
        found = (node.value for root in nodes for node in root.walk() if node.kind == "variable")
        return [name for name in dict.fromkeys(found) if name != "_" and name not in self._names]


def _group(node: Construct) -> Construct:
    return Construct("parentheses", False, (node,), node.offset)


def _sequence(body: Construct) -> Iterator[Construct]:
    """The parts of a body, without the parentheses that change nothing."""
    for part in body.operands(","):
        inner = part.parts[0] if part.kind == "parentheses" else None
        if inner is None or any(inner.is_operator(name) for name in (";", "==>", "@")):
            yield part
        else:
            yield from _sequence(inner)


def _is_marked_head(part: Construct) -> bool:
    return part.operands(":")[0][:2] == ("prefix", "^")


def _daughter_names(node: Construct) -> Iterator[str]:
    if node.is_operator(":") and node.parts[1].kind == "variable":
        yield node.parts[1].value
    if node.kind in ("operator", "parentheses", "prefix", "postfix"):
        for part in node.parts[: 1 if node.is_operator("==>") else None]:
            yield from _daughter_names(part)


def _feature_variables(nodes: Iterable[Construct]) -> Iterator[Construct]:
    """The variables in arguments, words and goals."""
    for node in nodes:
        if node.is_operator("==>") or node.is_operator(":"):
            yield from _feature_variables(node.parts[:1])
        elif node.kind in ("operator", "parentheses", "prefix", "postfix"):
            yield from _feature_variables(node.parts)
        else:
            yield from (part for part in node.walk() if part.kind == "variable")


def _solved(daughter: Daughter, bindings: Bindings) -> Daughter:
    term: Term = resolve(daughter.term, bindings)
    if term[0] != _OPEN_WORD or len(term) == 1:
        return daughter._replace(term=term)
    if type(term[1]) in (Var, tuple):
        raise GoalError(
            f"[{daughter.spelling}] is a variable that no goal beside it binds to a word: "
            f"quote a capitalised word like ['{daughter.spelling}'], or write ... for any words"
        )
    return Daughter.word(str(term[1]), daughter.place)._replace(name=daughter.name)
