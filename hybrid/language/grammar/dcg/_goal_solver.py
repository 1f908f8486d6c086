"""Terms and `{goals}` of a DCG. Goals are solved when the grammar is loaded, never executed."""

from collections.abc import Iterator

from hybrid._errors import HybridError, InputError
from hybrid.language.grammar._rules import Place, label, nonterminal
from hybrid.language.grammar._syntax import Construct, GrammarText
from hybrid.language.grammar._terms import (
    EMPTY_LIST,
    Bindings,
    Compound,
    Term,
    Var,
    list_items,
    make_list,
    one_of,
    rename,
    resolve,
    unify,
)

MAX_GOAL_DEPTH = 100
MAX_GOAL_STEPS = 1_000_000
MAX_LIST_ITEMS = 2000

_SUPPORTED = (
    "=, =.., ',', ';', true, fail, member/2, atomic_list_concat/2 and the grammar's own facts"
)


class Scope:
    """The variables of one rule or clause, and the goals that they must meet."""

    def __init__(self, source: GrammarText) -> None:
        self.source = source
        self.variables: dict[str, Var] = {}
        self.goals: list[Term] = []

    def variable(self, name: str) -> Var:
        return Var() if name == "_" else self.variables.setdefault(name, Var())

    def callable(self, node: Construct, what: str) -> Compound:
        """The term of a nonterminal or predicate."""
        if node.kind not in ("atom", "compound") or not node.value:
            hint = ", since it begins with a capital" if node.kind == "variable" else ""
            raise self.source.error(node, f"this is not {what}{hint}")
        return nonterminal(node.value, *map(self.term, node.parts))

    def term(self, node: Construct) -> Term:
        match node:
            case Construct("variable", name):
                return self.variable(name)
            case Construct("atom" | "number" | "string", value):
                return value
            case Construct("parentheses", _, (inner,)):
                return self.term(inner)
            case Construct("braces"):
                return self._value_set(node)
            case Construct("list", has_tail, parts):
                if len(parts) > MAX_LIST_ITEMS:
                    raise self.source.error(node, f"a list holds at most {MAX_LIST_ITEMS} items")
                items = [self.term(part) for part in parts]
                return make_list(items[:-1], items[-1]) if has_tail else make_list(items)
            case Construct(
                "operator", ":", (Construct("variable") as left, Construct("braces") as values)
            ):
                variable = self.term(left)
                self.goals.append(("=/2", variable, self._value_set(values)))
                return variable
            case Construct("postfix", mark):
                raise self.source.error(node, f"{mark} can only follow a part of a rule's body")
        return (node.value, *map(self.term, node.parts))

    def _value_set(self, node: Construct) -> Term:
        values = node.parts[0].operands(",") if node.parts else ()
        if not values or any(value.kind not in ("atom", "number", "string") for value in values):
            raise self.source.error(node, "a set holds one or more plain values, like {nom, acc}")
        return one_of(value.value for value in values)

    def goal(self, node: Construct) -> Term:
        match node:
            case Construct("parentheses", _, (inner,)):
                return self.goal(inner)
            case Construct("operator", "," | ";" as connective, parts):
                return (connective, *map(self.goal, parts))
            case Construct("operator", "=" | "=.." as name, parts):
                return nonterminal(name, *map(self.term, parts))
            case Construct("operator" | "prefix", name) | Construct("atom", "!" as name):
                cause = f"{name} is not supported in a goal; there are {_SUPPORTED}"
                raise self.source.error(node, cause)
        return self.callable(node, "a goal")


class GoalError(HybridError):
    """A goal that cannot be solved. The caller knows the place."""


class Facts:
    """The Prolog facts and clauses of a grammar."""

    def __init__(self) -> None:
        self._clauses: dict[str, list[tuple[Compound, Term]]] = {}
        # A clause may use all of Prolog as long as no rule calls it, so its error waits here.
        self._unreadable: dict[str, InputError] = {}
        self._steps = 0
        self.uncalled: dict[str, Place] = {}  # the first clause of what no goal has called so far

    def add(self, clause: Construct, source: GrammarText) -> None:
        if clause.kind == "unreadable":
            self._unreadable.setdefault(*clause.value)
            return
        scope = Scope(source)
        head, *body = clause.operands(":-")
        term = scope.callable(head, "a rule (head --> body) or a fact")
        self.uncalled.setdefault(term[0], source.place(clause.offset))
        try:
            goals = [scope.goal(part) for part in body]
        except InputError as error:
            self._unreadable.setdefault(term[0], error)
            return
        self._clauses.setdefault(term[0], []).append((term, (",", *scope.goals, *goals)))

    def solutions(self, goals: list[Term]) -> Iterator[Bindings]:
        """Every way to meet all of `goals`, in Prolog's order."""
        return self._solve((",", *goals), {}, 0)

    def _solve(self, goal: Compound, bindings: Bindings, depth: int) -> Iterator[Bindings]:
        name, *arguments = goal
        if name == ",":
            found = [bindings]
            for part in arguments:
                found = [after for before in found for after in self._solve(part, before, depth)]
            yield from found
        elif name == ";":
            for part in arguments:
                yield from self._solve(part, bindings, depth)
        elif error := self._unreadable.get(name) or self._unreadable.get(label(name)):
            raise error
        elif name in self._clauses:
            yield from self._call(goal, bindings, depth)
        else:
            for left, right in _equations(name, resolve(tuple(arguments), bindings)):
                self._count_step()
                if unify(left, right, extended := dict(bindings)):
                    yield extended

    def _call(self, goal: Compound, bindings: Bindings, depth: int) -> Iterator[Bindings]:
        if depth > MAX_GOAL_DEPTH:
            raise GoalError(f"{goal[0]} calls itself without end; goals are solved on loading")
        self.uncalled.pop(goal[0], None)
        for clause in self._clauses[goal[0]]:
            self._count_step()
            head, body = rename(clause, {})
            if unify(goal, head, extended := dict(bindings)):
                yield from self._solve(body, extended, depth + 1)

    def _count_step(self) -> None:
        self._steps += 1
        if self._steps > MAX_GOAL_STEPS:
            raise GoalError(f"the goals of this grammar take more than {MAX_GOAL_STEPS:,} steps")


def _equations(name: str, arguments: Compound) -> list[tuple[Term, Term]]:
    """A built-in goal as equations, each of which is one solution."""
    if name == "=/2":
        return [(arguments[0], arguments[1])]
    if name == "=../2":
        return [_univ(*arguments)]
    if name in ("true/0", "fail/0"):
        return [(name, "true/0")]
    if name == "member/2":
        return [(arguments[0], item) for item in _closed_list(name, arguments[1])]
    if name == "atomic_list_concat/2":
        pieces = _closed_list(name, arguments[0])
        if any(type(piece) in (Var, tuple) for piece in pieces):
            raise GoalError(f"{name} needs atoms: bind its pieces in a goal before it")
        return [(arguments[1], "".join(map(str, pieces)))]
    raise GoalError(f"the goal {name} is not defined; there are {_SUPPORTED}")


def _univ(term: Term, parts: Term) -> tuple[Term, Term]:
    """A compound is a tuple that begins with its name, which may so stay open until parsing."""
    if type(term) is not Var:
        return make_list(term if type(term) is tuple else [term]), parts
    items = _closed_list("=../2", parts)
    if not items:
        raise GoalError("=../2 needs a list that begins with a name")
    return term, tuple(items) if len(items) > 1 else items[0]


def _closed_list(goal: str, term: Term) -> list[Term]:
    items, tail = list_items(term)
    if tail != EMPTY_LIST:
        raise GoalError(f"{goal} needs a list that is known when the grammar is loaded")
    return items
