"""Spotted words as a word graph.

A vertex is a junction of two words, and an arc is a word between two of its junctions. So an arc
knows the two words before the next one, as a trigram needs, and each sequence of spotted words has
one path. Where two words meet depends on those two alone: the word-pair approximation.
"""

import math
from collections import defaultdict
from collections.abc import Iterable

from hybrid.search._vocabulary import Vocabulary
from hybrid.search.island._word_graph import Arc, GraphVertex, WordGraph, exact
from hybrid.search.island.spotted._spotted_words import CLOSING, OPENING, Junction, SpottedWords

_SERIAL_BITS = 32


class LinkedWords:
    """Makes `graph` of the junctions that it is given."""

    def __init__(self, words: SpottedWords, vocabulary: Vocabulary, frame_seconds: float) -> None:
        self.graph = WordGraph()
        self.junctions: dict[GraphVertex, Junction] = {}
        self._words, self._language, self._frame_seconds = words, vocabulary.language, frame_seconds
        self._vertices: dict[tuple[int, int], GraphVertex] = {}
        # By the number of a spotted word, the vertices at which it starts, and ends.
        self._starts: dict[int, list[GraphVertex]] = defaultdict(list)
        self._ends: dict[int, list[GraphVertex]] = defaultdict(list)
        self._joined: set[tuple[GraphVertex, GraphVertex]] = set()

    def link(self, junction: Junction, floor: float) -> list[Arc]:
        """Join a junction to those on the far sides of its two words. Gives the new arcs."""
        _, first, second, _, _ = junction
        if (first, second) not in self._vertices:
            self._add_vertex(junction)
        vertex = self._vertices[first, second]
        ways = [(earlier, vertex) for earlier in self._starts[first]]
        ways += [(vertex, later) for later in self._ends[second]]
        arcs = (self._add_arc(*way, floor) for way in ways if way not in self._joined)
        return [arc for arc in arcs if arc]

    def insert(self, junctions: Iterable[Junction]) -> list[Arc]:
        """Link junctions into a graph that is in use. Gives the arcs that come onto a sentence."""
        graph = self.graph
        arcs: dict[Arc, None] = {}
        for junction in junctions:
            vertex = self._vertices.get((junction.first, junction.second), -1)
            known = graph.entering[vertex] + graph.leaving[vertex]
            arcs |= {arc: None for arc in known if graph.through(arc) == -math.inf}
            arcs |= dict.fromkeys(self.link(junction, -math.inf))
        # α and β are carried along these arcs only. What lies beyond them keeps its scores.
        ordered = sorted(arcs, key=lambda arc: arc.start)
        for _, start, end, score in ordered:
            graph.before[end] = max(graph.before[end], graph.before[start] + score)
        for _, start, end, score in reversed(ordered):
            graph.after[start] = max(graph.after[start], score + graph.after[end])
        return [arc for arc in ordered if graph.through(arc) > -math.inf]

    def _add_vertex(self, junction: Junction) -> None:
        graph, words = self.graph, self._words
        _, first, second, _, start = junction
        # Vertices must rise along every arc, as their frames do.
        vertex = (start << _SERIAL_BITS) + len(self.junctions)
        self.junctions[vertex], self._vertices[first, second] = junction, vertex
        self._ends[first].append(vertex)
        self._starts[second].append(vertex)
        graph.times[vertex] = round(start * self._frame_seconds, 3)
        if first == OPENING:
            bigram = self._language.score((words[first].word,), words[second].word)
            graph.opening[vertex] = exact(words.silence.item(-1) + self._gap(junction) + bigram)
        if second == CLOSING:
            graph.closing[vertex] = 0.0
        graph.before[vertex] = graph.opening.get(vertex, -math.inf)
        graph.after[vertex] = graph.closing.get(vertex, -math.inf)

    def _add_arc(self, start: GraphVertex, end: GraphVertex, floor: float) -> Arc | None:
        """An arc scores its word's sound, the pause after it, and the next word's n-gram."""
        words, entry, leaving = self._words, self.junctions[start], self.junctions[end]
        previous, own, following = words[entry.first], words[entry.second], words[leaving.second]
        if entry.score + leaving.score - own.through < floor:
            return None
        score = own.scores.item(entry.start - own.start, leaving.end - own.end)
        if score == -math.inf:
            return None
        score += self._gap(leaving) + self._language.score(
            (previous.word, own.word), following.word
        )
        arc = Arc(self._language.words[own.word], start, end, exact(score))
        self.graph.add(arc)
        self._joined.add((start, end))
        return arc

    def _gap(self, junction: Junction) -> float:
        return self._words.pause if junction.end < junction.start else 0.0
