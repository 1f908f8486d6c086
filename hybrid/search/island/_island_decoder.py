"""The island decoder: word hypotheses, an island chart and a strategy that joins the two."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from hybrid._cache import collector_paused
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.language.grammar._grammar import Grammar
from hybrid.parsing._incremental import begin
from hybrid.search._decoding import Decoding, Hypothesis, Stats, Trace
from hybrid.search._hypothesis_builder import HypothesisBuilder
from hybrid.search._tuning import Pass, Tuning, tuning_for
from hybrid.search._vocabulary import Vocabulary
from hybrid.search.beam._first_pass import Beam, Trellis, first_pass
from hybrid.search.island._control import Control
from hybrid.search.island._graph_building import GraphBuilder
from hybrid.search.island._graph_source import GrowingGraphSource
from hybrid.search.island._hypothesis_source import HypothesisSource
from hybrid.search.island._search_view import Sentences
from hybrid.search.island._small_classes import SmallClasses
from hybrid.search.island._strategies import DEFAULT_STRATEGY, load_strategy
from hybrid.search.island._strategy import Strategy
from hybrid.search.island._wishes import Wishes
from hybrid.search.island.spotted._paper_loop import StemSource
from hybrid.search.island.spotted._spotted_graph import SpottedGraphSource
from hybrid.search.island.spotted._spotted_source import SpottedSource
from hybrid.search.requests._stem_requests import StemRequests
from hybrid.search.two_pass._wildcard_dictation import dictate_stretch
from hybrid.spotting._spotter import Spotter

# The budget grows with the length of an utterance between these two, which bounds memory.
_LEAST_SECONDS, _MOST_SECONDS = 2.0, 15.0
# So many sentences are what a confidence needs, to which only near rivals matter.
_FEW = 3


@dataclass
class _Progress:
    """What the passes over one utterance have found and spent."""

    filled: FrameScores
    budget: float
    nbest: int
    trace: Trace | None
    sentences: Sentences = field(default_factory=dict)
    # The best transcription, for when no sentence is good enough.
    words: tuple[str, ...] = ()
    finished: bool = True
    # The latest first pass, with the beam and the scores that it had.
    heard: tuple[Beam, FrameScores, Trellis] | None = None
    stems: StemRequests | None = None
    work: Counter[str] = field(default_factory=Counter)

    def has_enough(self) -> bool:
        return len(self.sentences) >= (1 if self.nbest <= _FEW else self.nbest)


class IslandDecoder:
    def __init__(
        self,
        grammar: Grammar,
        topology: Topology,
        *,
        strategy: str | type[Strategy] = DEFAULT_STRATEGY,
        tuning: Tuning | None = None,
    ) -> None:
        self._grammar = grammar.for_search()
        self._strategy = load_strategy(strategy)
        self._tuning = tuning = tuning or tuning_for(grammar)
        self._vocabulary = Vocabulary(grammar, topology, tuning)
        self._small_classes = SmallClasses(grammar, self._vocabulary.language.index)
        self._answers = HypothesisBuilder(grammar, self._vocabulary, tuning, dictate_stretch)

    @collector_paused()
    def decode(
        self,
        scores: FrameScores,
        *,
        nbest: int = 1,
        runners_up: int = 0,
        trace: Trace | None = None,
    ) -> Decoding:
        """`trace` is called with each step of the search."""
        seconds = min(max(scores.seconds(len(scores)), _LEAST_SECONDS), _MOST_SECONDS)
        budget = self._strategy.budget * self._tuning.effort * seconds
        spots = self._strategy.source in ("stems", "forms")
        filled = self._vocabulary.filled(scores, math.inf if spots else None)
        progress = _Progress(filled, budget, nbest + runners_up, trace)
        if len(scores) and spots:
            self._search_by_spotting(progress)
        elif len(scores) and self._strategy.source == "spotted-graph":
            self._search_spotted_graph(progress)
        elif len(scores):
            self._search_graphs(scores, progress)
        filled = progress.filled
        if trace:
            reason = "finished" if progress.finished else "out of budget"
            trace({"event": "stop", "reason": reason, "edges": progress.work["edges"]})
        # A spotter's confidences rank sentences, but only an alignment says how far apart they are.
        timed = progress.nbest if spots else nbest
        ranked = sorted(progress.sentences.items(), key=lambda each: -each[1])[: progress.nbest]
        words = progress.words if ranked or spots else self._free_loop(filled)[0] or progress.words
        decoding = self._answers.of(ranked, timed, words, scores, filled)
        decoding = replace(decoding, stats=self._stats(progress, decoding))
        if decoding.best is None or spots:
            return decoding
        find_islands = partial(self._free_islands, scores, filled, decoding.best.score)
        return replace(decoding, find_islands=find_islands)

    def score(self, scores: FrameScores, words: Sequence[str]) -> float:
        """What a search of the word graph maximises, for any words; -inf if it cannot give them."""
        return self._answers.score(words, self._vocabulary.filled(scores))

    def _stats(self, progress: _Progress, decoding: Decoding) -> Stats:
        known, work = self._vocabulary.language.index, progress.work
        return {
            "edges": work["edges"],
            "spotter_calls": work["spotter_calls"]
            + (progress.stems.calls if progress.stems else 0),
            "requests": work["requests"],
            "requested_words": sum(not (w.wildcard or w.word in known) for w in decoding.words)
            if progress.stems
            else 0,
            "passes": work["passes"],
            "vocabulary": len(known),
            "finished": progress.finished,
        }

    def _search_by_spotting(self, progress: _Progress) -> None:
        tuning = self._tuning
        kind = StemSource if self._strategy.source == "stems" else SpottedSource
        spotter = Spotter(progress.filled, self._strategy.durations)
        source = kind(spotter, self._vocabulary, tuning.tolerance)
        control = self._search(source, progress, -math.inf, replace(tuning.passes[0], share=1.0))
        if not progress.sentences:
            progress.words = source.best_words(control.chart.constituents)

    def _search_spotted_graph(self, progress: _Progress) -> None:
        tuning = self._tuning
        spotter = Spotter(progress.filled, tuning.durations)
        source = SpottedGraphSource(spotter, self._vocabulary, tuning)
        progress.words = source.best_words()
        floor = source.best_score - min(tuning.margin, tuning.spotting.graph)
        self._search(source, progress, floor, replace(tuning.passes[0], share=1.0))

    def _search_graphs(self, scores: FrameScores, progress: _Progress) -> None:
        """Search ever wider graphs, until one has a sentence or none can have a good one."""
        for step in self._tuning.passes:
            source = self._graph(step, progress)
            progress.words = source.best_words()
            needed, covered = self._needed(source, progress), _covered(source, step)
            self._search(source, progress, max(needed, covered), step).drop_edges()
            if progress.has_enough() or progress.budget <= 0:
                return
            if not progress.sentences:
                # A wider graph would add only sentences that are too poor to win.
                if needed >= covered > -math.inf:
                    return
                self._ease_skipping(scores, progress)

    def _free_loop(self, filled: FrameScores) -> tuple[tuple[str, ...], float]:
        """Category pairs shut out the words that are no sentence, so these get their own pass."""
        tuning, vocabulary = self._tuning, self._vocabulary
        if not (tuning.pairs and tuning.loop_cost < math.inf and len(filled)):
            return (), -math.inf
        loop = first_pass(vocabulary.loop, filled, tuning.beam)
        return tuple(vocabulary.language.words[w] for w, _, _ in loop.best_path()), loop.score

    def _free_islands(
        self, scores: FrameScores, filled: FrameScores, to_beat: float
    ) -> tuple[Hypothesis, ...]:
        words, score = self._free_loop(filled)
        return self._answers.islands(words, scores, filled) if score > to_beat else ()

    def _needed(self, source: GrowingGraphSource, progress: _Progress) -> float:
        """The score with which a first sentence beats the words that are none. Others need none."""
        if progress.sentences:
            return -math.inf
        return source.best_score - self._tuning.margin

    def _ease_skipping(self, scores: FrameScores, progress: _Progress) -> None:
        """Speech beside a command makes a pass fail, so the next passes over speech more easily."""
        if self._tuning.later_skip_cost < self._tuning.skip_cost:
            progress.filled = self._vocabulary.filled(scores, self._tuning.later_skip_cost)

    def _graph(self, step: Pass, progress: _Progress) -> GrowingGraphSource:
        tuning, vocabulary, scores = self._tuning, self._vocabulary, progress.filled
        beam = step.beam or tuning.beam
        if not (progress.heard and progress.heard[0] == beam and progress.heard[1] is scores):
            progress.heard = (beam, scores, self._hear(beam, progress))
        trellis = progress.heard[2]
        syntax = begin(self._grammar) if step.predicts else None
        builder = GraphBuilder(trellis, scores, step.graph, step.crowd, syntax)
        spotter = Spotter(scores, tuning.durations)
        return GrowingGraphSource(builder, vocabulary, spotter, tuning.rule_weight)

    def _hear(self, beam: Beam, progress: _Progress) -> Trellis:
        """The first pass, and with an open vocabulary what the spotter adds to it."""
        vocabulary, scores = self._vocabulary, progress.filled
        trellis = first_pass(
            vocabulary.pairs if self._tuning.pairs else vocabulary.loop, scores, beam
        )
        if vocabulary.open is None:
            return trellis
        progress.stems = stems = StemRequests(vocabulary.open, trellis, scores)
        if self._strategy.asks_for_stems and trellis.score > -math.inf:
            progress.work["requests"] += stems.ask_where_doubtful()
        trellis = stems.search_again()
        if progress.trace:
            for event in stems.events(trellis):
                progress.trace(event)
        return trellis

    def _search(
        self, source: HypothesisSource, progress: _Progress, floor: float, step: Pass
    ) -> Control:
        progress.work["passes"] += 1
        if progress.trace:
            progress.trace({"event": "pass", "number": progress.work["passes"]})
        stems = progress.stems
        wishes = Wishes(self._small_classes, stems)
        control = Control(
            self._grammar,
            source,
            self._strategy(),
            floor=floor,
            nbest=progress.nbest,
            rivals=self._tuning.rivals if progress.nbest <= _FEW else math.inf,
            wishes=None if step.predicts else wishes,
            requested=stems.found if stems else (),
            trace=progress.trace,
        )
        if self._grammar.accepts_empty:
            control.note_sentence((), source.silence_score + self._answers.weight(()))
        for words, score in progress.sentences.items():
            control.note_sentence(words, score)
        progress.finished = control.run(progress.budget * step.share)
        progress.budget -= control.work
        progress.sentences = control.sentences
        progress.work.update(
            edges=control.chart.edge_count, spotter_calls=source.calls, requests=control.requests
        )
        return control


def _covered(source: GrowingGraphSource, step: Pass) -> float:
    """The score down to which a graph is trusted to have every sentence. One below proves nothing.

    A graph of predicted words has only sentences, so whatever it has counts.
    """
    return -math.inf if step.predicts else source.best_score - step.graph - step.allowance
