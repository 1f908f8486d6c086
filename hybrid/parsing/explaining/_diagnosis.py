"""Why a sentence has no parse: its largest islands, and what kept them apart."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from hybrid._cache import collector_paused
from hybrid.language.grammar._categories import Category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import hidden, is_among, is_literal, is_word, label, literal
from hybrid.language.text._typed import TypedWord
from hybrid.parsing._incremental import begin
from hybrid.parsing._text import literal_path, text_arcs, word_arcs
from hybrid.parsing._viterbi import Node, Stage, ViterbiChart
from hybrid.parsing.explaining._clashes import Clash, ClashFinder
from hybrid.parsing.explaining._mends import Explanation
from hybrid.parsing.proofreading._mending import Mender
from hybrid.parsing.proofreading._tokens import Token, Writing
from hybrid.parsing.proofreading._writing import (
    is_proofread,
    plain_writing,
    read_writing,
)

_MOST_EXPECTED = 6
_MOST_PARTS = 3
# The steps for each word. When they run out, the longest islands that end there are lost.
_ISLAND_BUDGET = 5_000
_LOWEST_GERMAN_ISLAND = -8.0
_END = attrgetter("end")


class Island(NamedTuple):
    """A constituent, or a word that is in none; positions are nodes of the word lattice."""

    start: int
    end: int
    label: str
    text: str
    category: Category | None
    words: tuple[str, ...]


class Diagnosis:
    """Each part is worked out when it is first asked for."""

    def __init__(
        self, grammar: Grammar, arcs: Sequence[TypedWord], writing: Writing | None = None
    ) -> None:
        self._grammar, self._arcs, self._writing = grammar, arcs, writing
        self._path = literal_path(arcs)
        self._last = self._path[-1].end if self._path else 0
        self.text = " ".join(arc.typed for arc in self._path)

    @cached_property
    def unknown(self) -> list[str]:
        """The words that the grammar lacks in every reading."""
        known = [arc for arc in self._arcs if arc.word in self._grammar]
        return list(dict.fromkeys(arc.typed for arc in self._path if not _is_bridged(arc, known)))

    @cached_property
    @collector_paused()
    def islands(self) -> list[Island]:
        """The fewest constituents that cover the sentence."""
        options = [(_word_island(arc), -1e3) for arc in self._path]
        options += self._constituents()
        covers: dict[int, tuple[int, float, list[Island]]] = {0: (0, 0.0, [])}
        for island, weight in sorted(options, key=lambda option: option[0].end):
            if island.start in covers:
                size, cost, before = covers[island.start]
                rival = covers.get(island.end)
                if rival is None or (size + 1, cost - weight) < rival[:2]:
                    covers[island.end] = (size + 1, cost - weight, [*before, island])
        return covers[self._last][2]

    def _constituents(self) -> Iterator[tuple[Island, float]]:
        """The best constituent of each stretch, with its weight. A sentence is preferred."""
        floor = _LOWEST_GERMAN_ISLAND if is_proofread(self._grammar) else -math.inf
        chart = ViterbiChart(self._grammar, 0, floor=floor, anywhere=True)
        stages = {0: chart.first}
        for end, arcs in groupby(sorted(self._arcs, key=_END), key=_END):
            chart.budget = _ISLAND_BUDGET
            stages[end] = chart.stage(
                (stages[arc.start], Node(arc.weight + each.weight, each.category, None, arc))
                for arc in arcs
                for each in self._grammar.readings(arc.word)
            )
            best: dict[Stage, tuple[float, Node]] = {}
            for (found, origin), node in stages[end].constituents.items():
                weight = node.weight + chart.table.is_sentence(found)
                if (origin not in best or weight > best[origin][0]) and self._is_shown(found):
                    best[origin] = (weight, node)
            yield from ((_island(node), weight) for weight, node in best.values())

    def _is_shown(self, found: Category) -> bool:
        symbol = found.symbol
        is_inlined = symbol != self._grammar.start and is_among(symbol, self._grammar.draft.inlined)
        return not (hidden(symbol) or is_word(symbol) or is_inlined)

    @cached_property
    @collector_paused()
    def _proofreading(self) -> "_Proofreading | None":
        if not is_proofread(self._grammar):
            return None
        if self._writing is None:
            return _Proofreading(self._grammar, plain_writing(self._grammar, self._arcs).tokens)
        return _Proofreading(self._grammar.for_writing(), self._writing.tokens)

    @cached_property
    @collector_paused()
    def clashes(self) -> list[Clash]:
        """The smallest changes, of words or of feature values, that would give a sentence."""
        if self._proofreading:
            return self._proofreading.clashes
        return ClashFinder(self._grammar, self._arcs).clashes(self._last)

    @cached_property
    def reason(self) -> str:
        """One line for the user."""
        if not self._path:
            return "there are no words"
        guessed = self._grammar.has_wildcard or self._grammar.lexicon
        unknown = "not in the grammar: " + ", ".join(self.unknown)
        if self.unknown and not guessed:
            return self._unused_rules() or unknown
        if self._proofreading:
            cause = self._proofreading.reason or self._loose_parts()
        else:
            cause = "; ".join(map(str, self.clashes)) or self._dead_end()
        return f"{cause} ({unknown})" if self.unknown else cause

    def _loose_parts(self) -> str:
        """The reason if no small edit helps, and no one word is to blame."""
        *others, last = self.islands
        if not others or (len(others) == 1 and len(last.words) == 1):
            return "the sentence is incomplete"
        if len(others) >= _MOST_PARTS:
            longest = max(self.islands, key=lambda island: len(island.words))
            return f'the words form no sentence; the longest part that fits is "{longest.text}"'
        parts = ", ".join(f'"{island.text}"' for island in others)
        return f'the parts {parts} and "{last.text}" do not join into a sentence'

    def _unused_rules(self) -> str:
        """The reason if the grammar's own file has the words, but its start symbol is another."""
        draft = self._grammar.draft
        own = (each for each in draft.productions if each.place.path == draft.path)
        spelled = {part.term[0] for production in own for part in production.body}
        if not spelled.issuperset(map(literal, self.unknown)):
            return ""
        words, start = ", ".join(self.unknown), label(self._grammar.start)
        return f"only in rules that no sentence can use: {words} (the start symbol is {start})"

    def _dead_end(self) -> str:
        """How far from the left the words could still have become a sentence."""
        columns = {0: (begin(self._grammar, backward=False), "")}
        for arc in sorted(self._arcs, key=lambda arc: arc.start):
            if arc.start in columns and arc.end not in columns:
                column, text = columns[arc.start]
                if after := column.push(arc.word):
                    columns[arc.end] = (after, f"{text} {arc.typed}".lstrip())
        furthest = max(columns)
        column, text = columns[furthest]
        words = sorted(symbol[1:-1] for symbol in column.expected if is_literal(symbol))
        few = 0 < len(words) <= _MOST_EXPECTED and not self._grammar.lexicon
        hint = f" (expected, for example: {', '.join(words)})" if few else ""
        word = next((arc.typed for arc in self._arcs if arc.start == furthest), "")
        return _stuck(text, word) + hint


class _Proofreading:
    """The reason from the nearest sentence, for a grammar that has the German lexicon."""

    def __init__(self, grammar: Grammar, tokens: Sequence[Token]) -> None:
        mender = Mender(grammar, tokens)
        self.clashes: list[Clash] = []
        if mend := mender.nearest():
            explanation = Explanation(grammar, tokens, mend)
            self.clashes = explanation.clashes()
            self.reason = f'{"; ".join(map(str, self.clashes))}: try "{explanation.corrected()}"'
        else:
            at = mender.stumble()
            read, rest = (
                [token.typed for token in part if token.skipped is None]
                for part in (tokens[:at], tokens[at:])
            )
            self.reason = _stuck(" ".join(read), rest[0]) if rest else ""


def _stuck(text: str, word: str) -> str:
    if not word:
        return "the sentence is incomplete"
    where = f'go on with "{word}" after "{text}"' if text else f'begin with "{word}"'
    return f"no sentence can {where}"


def diagnose(grammar: Grammar, words: Sequence[str]) -> Diagnosis:
    return Diagnosis(grammar, word_arcs(words))


def diagnose_text(grammar: Grammar, text: str) -> Diagnosis:
    writing = read_writing(grammar.for_writing(), text) if is_proofread(grammar) else None
    return Diagnosis(grammar, text_arcs(grammar, text), writing)


def _is_bridged(word: TypedWord, arcs: Sequence[TypedWord]) -> bool:
    """Whether a path of `arcs` leads from before `word` to after it."""
    reached = set(range(word.start + 1))
    for arc in arcs:
        if arc.start in reached:
            reached.add(arc.end)
    return max(reached) >= word.end


def _island(node: Node) -> Island:
    arcs, found = [word.parts for word in node.words()], node.category
    name = repr(found) if len(repr(found)) < 60 else label(found.symbol)
    text, words = " ".join(arc.typed for arc in arcs), tuple(arc.word for arc in arcs)
    return Island(arcs[0].start, arcs[-1].end, name, text, found, words)


def _word_island(arc: TypedWord) -> Island:
    return Island(arc.start, arc.end, "word", arc.typed, None, (arc.word,))
