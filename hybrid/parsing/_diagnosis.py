"""Why a sentence has no parse: its largest islands, and what kept them apart."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from hybrid.language.grammar._categories import Category
from hybrid.language.grammar._grammar import Grammar
from hybrid.language.grammar._rules import hidden, is_among, is_literal, is_word, label
from hybrid.language.text._typed import TypedWord
from hybrid.parsing._clashes import Clash, ClashFinder
from hybrid.parsing._incremental import begin
from hybrid.parsing._text import literal_path, text_arcs, word_arcs

_MOST_EXPECTED = 6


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

    def __init__(self, grammar: Grammar, arcs: Sequence[TypedWord]) -> None:
        self._grammar, self._arcs = grammar, arcs
        self._path = literal_path(arcs)
        self._last = self._path[-1].end if self._path else 0
        self.text = " ".join(arc.typed for arc in self._path)

    @cached_property
    def unknown(self) -> list[str]:
        """The words that the grammar lacks in every reading."""
        known = [arc for arc in self._arcs if arc.word in self._grammar]
        return list(dict.fromkeys(arc.typed for arc in self._path if not _is_bridged(arc, known)))

    @cached_property
    def _finder(self) -> ClashFinder:
        return ClashFinder(self._grammar, self._arcs)

    @cached_property
    def islands(self) -> list[Island]:
        """The fewest constituents that cover the sentence."""
        options = [(_word_island(arc), -1e3) for arc in self._path]
        for edge in self._finder.constituents:
            found = edge.category
            if found and not (
                hidden(found.symbol) or is_word(found.symbol) or self._is_inlined(found)
            ):
                name = repr(found) if len(repr(found)) < 60 else label(found.symbol)
                island = Island(
                    edge.start, edge.end, name, " ".join(edge.payloads), found, edge.words
                )
                options.append(
                    (island, edge.score + edge.weight + self._finder.chart.is_sentence(edge))
                )
        covers: dict[int, tuple[int, float, list[Island]]] = {0: (0, 0.0, [])}
        for island, weight in sorted(options, key=lambda option: option[0].end):
            if island.start in covers:
                size, cost, before = covers[island.start]
                rival = covers.get(island.end)
                if rival is None or (size + 1, cost - weight) < rival[:2]:
                    covers[island.end] = (size + 1, cost - weight, [*before, island])
        return covers[self._last][2]

    def _is_inlined(self, found: Category) -> bool:
        inlined = self._grammar.draft.inlined
        return found.symbol != self._grammar.start and is_among(found.symbol, inlined)

    @cached_property
    def clashes(self) -> list[Clash]:
        """The fewest changes of feature values that would make the words a sentence."""
        return self._finder.clashes(self._last)

    @cached_property
    def reason(self) -> str:
        """One line for the user."""
        if not self._path:
            return "there are no words"
        guessed = self._grammar.has_wildcard or self._grammar.lexicon
        unknown = "not in the grammar: " + ", ".join(self.unknown)
        if self.unknown and not guessed:
            return unknown
        cause = "; ".join(map(str, self.clashes)) or self._dead_end()
        return f"{cause} ({unknown})" if self.unknown else cause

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
        if furthest == self._last:
            return f"the sentence is incomplete{hint}"
        word = next(arc.typed for arc in self._arcs if arc.start == furthest)
        where = f'go on with "{word}" after "{text}"' if text else f'begin with "{word}"'
        return f"no sentence can {where}{hint}"


def diagnose(grammar: Grammar, words: Sequence[str]) -> Diagnosis:
    return Diagnosis(grammar, word_arcs(words))


def diagnose_text(grammar: Grammar, text: str) -> Diagnosis:
    return Diagnosis(grammar, text_arcs(grammar, text))


def _is_bridged(word: TypedWord, arcs: Sequence[TypedWord]) -> bool:
    """Whether a path of `arcs` leads from before `word` to after it."""
    reached = set(range(word.start + 1))
    for arc in arcs:
        if arc.start in reached:
            reached.add(arc.end)
    return max(reached) >= word.end


def _word_island(arc: TypedWord) -> Island:
    return Island(arc.start, arc.end, "word", arc.typed, None, (arc.word,))
