"""Parsing words whose positions fit exactly: typed text, or the word sequence a search chose."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from hybrid._cache import collector_paused
from hybrid.language.grammar._categories import Category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._meanings import Json
from hybrid.language.grammar._recursion import deep_recursion
from hybrid.language.grammar._rules import ForestVertex
from hybrid.language.text._typed import TypedWord
from hybrid.parsing._columns import Column, ColumnParser, Leaf
from hybrid.parsing._forest import Derivation, Forest
from hybrid.parsing._interpretation import Interpretation
from hybrid.parsing._text import text_arcs, word_arcs
from hybrid.parsing._tree import Tree
from hybrid.parsing.proofreading._mending import LEAST_COST, Mender
from hybrid.parsing.proofreading._tokens import Writing
from hybrid.parsing.proofreading._writing import is_proofread, plain_writing, read_writing

_RARE = -1.0


class Parse:
    """One derivation of a sentence. Everything but its weight is worked out when asked for."""

    def __init__(
        self,
        grammar: Grammar,
        forest: Forest,
        ranked: tuple[float, Derivation | Leaf],
        category: Category | None = None,
    ) -> None:
        self._grammar, self._forest, self._category = grammar, forest, category
        self.weight, self.derivation = ranked
        self.asked = False  # whether it was typed with a question mark

    @cached_property
    def _interpretation(self) -> Interpretation:
        with deep_recursion(self._grammar.name):
            return Interpretation(self._grammar, self.derivation, self._category)

    @property
    def words(self) -> tuple[str, ...]:
        """The words as they are displayed."""
        return tuple(self._interpretation.words)

    @property
    def text(self) -> str:
        return " ".join(self.words)

    @cached_property
    def tree(self) -> Tree:
        with deep_recursion(self._grammar.name):
            return self._interpretation.tree()

    @cached_property
    def meaning(self) -> Json:
        with deep_recursion(self._grammar.name):
            return self._interpretation.meaning(asked=self.asked)

    @property
    def count(self) -> int | float:
        """How many derivations the sentence has: infinitely many with a cycle like `a --> a`."""
        return self._forest.count

    def alternatives(self) -> Iterator["Parse"]:
        """The derivations after the best one, in order of weight."""
        for ranked in islice(self._forest.derivations(), 1, None):
            other = Parse(self._grammar, self._forest, ranked, self._category)
            other.asked = self.asked
            yield other


def parse(
    grammar: Grammar, words: Sequence[str], *, category: Category | None = None
) -> Parse | None:
    """The best parse of `words` as a sentence, or as `category`."""
    return parse_arcs(grammar, word_arcs(words), category=category)


def parse_text(grammar: Grammar, text: str) -> Parse | None:
    """The best parse of a typed sentence, with its digits, signs and punctuation.

    A grammar that is proofread refuses a parse if one small edit gives a far likelier sentence.
    """
    if is_proofread(grammar):
        best = _proofread(grammar.for_writing(), text)
    else:
        best = parse_arcs(grammar, text_arcs(grammar, text))
    if best:
        best.asked = "?" in text or "？" in text
    return best


@collector_paused()
def _proofread(grammar: Grammar, text: str) -> Parse | None:
    writing = read_writing(grammar, text)
    best = best_parse(grammar, _lattice_roots(grammar, writing, None))
    if best and _weight_of_rare_parts(best.derivation) < -LEAST_COST:
        return None if Mender(grammar, writing.tokens, best.weight).one_edit() else best
    return best


def _weight_of_rare_parts(derivation: Derivation | Leaf) -> float:
    """What an edit might gain. The many small weights of a long sentence would stay."""
    total, pending = 0.0, [derivation]
    while pending:
        part = pending.pop()
        weight = part.weight if isinstance(part, Leaf) else part.production.weight
        total += weight if weight <= _RARE else 0.0
        pending += () if isinstance(part, Leaf) else part.children
    return total


def accepts(grammar: Grammar, words: Sequence[str]) -> bool:
    return bool(_roots(grammar, word_arcs(words), None))


def parse_arcs(
    grammar: Grammar, arcs: Sequence[TypedWord], *, category: Category | None = None
) -> Parse | None:
    """The best parse of any path from the first position of `arcs` to the last."""
    return best_parse(grammar, _roots(grammar, arcs, category), category)


def best_parse(
    grammar: Grammar, roots: Sequence[ForestVertex], category: Category | None = None
) -> Parse | None:
    if not roots:
        return None
    forest = Forest(roots)
    with deep_recursion(grammar.name):
        return Parse(grammar, forest, next(forest.derivations()), category)


def _roots(
    grammar: Grammar, arcs: Sequence[TypedWord], goal: Category | None
) -> Sequence[ForestVertex]:
    return _lattice_roots(grammar, plain_writing(grammar, arcs), goal)


def _lattice_roots(
    grammar: Grammar, writing: Writing, goal: Category | None
) -> Sequence[ForestVertex]:
    if not writing.tokens:
        return grammar.empty_sentences if goal is None else ()
    parser = ColumnParser(grammar, goal=goal)
    ending: dict[int, list[tuple[int, Leaf]]] = {token.end: [] for token in writing.tokens}
    beginning: dict[int, set[str]] = {}
    for start, end, leaf in writing.lattice():
        ending.setdefault(end, []).append((start, leaf))
        beginning.setdefault(start, set()).add(leaf.reading.category.symbol)
    columns: dict[int, Column] = {0: parser.first}
    for end in sorted(ending):
        ahead = parser.corners.above(frozenset(beginning.get(end, ())))
        words = [(columns[start], leaf) for start, leaf in ending[end] if start in columns]
        columns[end] = parser.column(words, ahead)
    return columns[max(ending)].sentences
