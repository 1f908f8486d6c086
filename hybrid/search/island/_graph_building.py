"""From the first pass's trellis to a word graph in which each word sequence has one path.

The trellis proposes words and estimates the speech before them (Lee, section 2.5.2). From the
last word to the first, each is spotted in front of what follows it, with exact boundaries,
durations, contexts and n-gram. A vertex stands for no one frame but for a profile of scores over
frames, so shifted boundaries make no second path. Two endings share a vertex once their first
words are the same and their profiles differ only by a constant.
"""

import heapq
import math
from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from hybrid.acoustic._phones import Pronunciation
from hybrid.acoustic._scores import Frame, FrameScores
from hybrid.language.grammar._rules import WILDCARD
from hybrid.parsing._incremental import SentencePrefix
from hybrid.search.beam._first_pass import Trellis
from hybrid.search.island._word_graph import Arc, GraphVertex, WordGraph, exact
from hybrid.search.two_pass._backward_profiles import BackwardProfile, BackwardScanner, Scores
from hybrid.search.two_pass._stack_kernels import predict

# How far a word's boundaries may move from those in the trellis, for each nat of the beam.
_SLACK_SECONDS = 0.01
_LONGEST_PHONE_SECONDS = 0.15
_LONGEST_PAUSE_SECONDS = 0.5
_LONGEST_WILDCARD_SECONDS = 3.0
# Words that start within the same stride reach equally far back.
_STRIDE_SECONDS = 0.1
# How many times the crowd a frame takes, if each further arc is the best to reach so far back.
_OVERCROWDING = 3
# Candidates are listed within so many beams, since the bigram may take much from the best.
_CANDIDATE_BEAMS = 1.5
# A vertex's number is its last frame times this, plus a serial number, so arcs lead upwards.
_VERTICES_PER_FRAME = 2**32


@dataclass(eq=False, slots=True)
class _Front:
    """The acoustic side of a vertex: its first word, and a profile that is 0 at its `peak`."""

    word: int
    profile: BackwardProfile
    estimate: Scores
    peak: Frame
    last: Frame
    # (estimate, word, first frame, last frame) of the words that may come before, best first.
    candidates: list[tuple[float, int, Frame, Frame]] | None = None
    extensions: dict[int, "tuple[_Front, float] | None"] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class _Ending:
    """A vertex. `language` is the part of its arcs' scores that its `context` words make up."""

    vertex: GraphVertex
    front: _Front
    context: tuple[int, ...]
    language: float
    syntax: SentencePrefix | None
    predecessors: dict[int, "_Ending | None"] = field(default_factory=dict)


class _Competition:
    """Decides which arcs the graph takes. Only sentences that cross the same frame compete.

    An arc's score is that of the best sentence through it, as far as the trellis can tell.
    """

    def __init__(self, scores: FrameScores, beam: float, crowd: int) -> None:
        self._beam, self._crowd = beam, crowd
        self._stride = max(scores.frames(_STRIDE_SECONDS), 1)
        self._best_across = np.full(len(scores) + 1, -np.inf)
        self._arcs_ending = [0] * (len(scores) + 1)
        self._best_reaching: dict[int, float] = {}

    def is_in_beam(self, score: float, end: Frame) -> bool:
        return score >= self._best_across.item(end) - self._beam

    def has_room(self, score: float, first: Frame, end: Frame) -> bool:
        """A crowd of short words must not shut out one that reaches back over a long pause."""
        foremost = score > self._best_reaching.get(first // self._stride, -math.inf)
        return self._arcs_ending[end] < self._crowd * (_OVERCROWDING if foremost else 1)

    def enter(self, score: float, first: Frame, start: Frame, end: Frame) -> None:
        """Count an arc from `start` to `end`, for which the trellis had proposed `first`."""
        self._arcs_ending[end] += 1
        reach = first // self._stride
        self._best_reaching[reach] = max(score, self._best_reaching.get(reach, score))
        crossed = self._best_across[min(start + 1, end) : end + 1]
        np.maximum(crossed, score, out=crossed)


class GraphBuilder:
    """Builds `graph`, and adds to it on request.

    At each frame the graph has the sentences within `beam` of the best, and at most `crowd` arcs
    that end there. With `syntax`, the column of no words, it has only the grammar's sentences.
    """

    def __init__(
        self,
        trellis: Trellis,
        scores: FrameScores,
        beam: float,
        crowd: int,
        syntax: SentencePrefix | None = None,
    ) -> None:
        self.graph = WordGraph()
        self._trellis, self._scores, self._beam = trellis, scores, beam
        self._network, self.language = trellis.network, trellis.network.language
        self._scanner = BackwardScanner(scores, trellis.network.durations)
        self._slack = scores.frames(min(beam * _SLACK_SECONDS, scores.seconds(len(scores))))
        self._alpha = np.ascontiguousarray(trellis.boundary_scores().T)
        self._alphas: dict[tuple[int, ...], Scores] = {}
        self._slots = np.zeros(self.language.boundary + 1, np.int32)
        self._fronts: dict[Hashable, _Front] = {}
        self._merged: dict[Hashable, _Ending] = {}
        self._endings: dict[GraphVertex, _Ending] = {}
        self._added: list[Arc] = []
        self._most_candidates = None if syntax else crowd
        self._build(self._last_ending(syntax), _Competition(scores, beam, crowd))
        self.graph.rescore()

    def scores_before(self, words: tuple[int, ...], first: Frame, stop: Frame) -> Scores:
        """α: the first pass's best score up to each frame at which one of the words may start."""
        if len(self._alpha) == 1:
            return self._alpha[0, first:stop]
        if words not in self._alphas:
            entries = np.concatenate([self._network.entries_of(word) for word in words])
            categories = list(set(self._network.entry_categories[entries].tolist()))
            self._alphas[words] = self._alpha[categories].max(axis=0)
        return self._alphas[words][first:stop]

    def scores_after(self, vertex: GraphVertex, first: Frame, last: Frame) -> Scores:
        """β: the best score from each frame on, by way of a pause or none and the vertex."""
        paused = self._scanner.paused(self._endings[vertex].front.profile, first, last)
        return self._scanner.estimate(paused) + self.graph.after[vertex]

    def admit(
        self, words: Collection[str], variants: Callable[[str], Sequence[Pronunciation]]
    ) -> tuple[int, ...]:
        """The numbers of any words. Those that the trellis's network lacks are added to it."""
        if new := [word for word in words if word not in self.language.index]:
            self._network.add(new, [variants(word) for word in new])
        return tuple(self.language.index[word] for word in words)

    def word_after(self, vertex: GraphVertex) -> int:
        return self._endings[vertex].front.word

    def propose(self, words: Sequence[int], vertex: GraphVertex) -> list[Arc]:
        """Spot `words` before a vertex and join them to the graph. Gives the new arcs."""
        self._added = []
        ending: _Ending | None = self._endings[vertex]
        for word in reversed(words):
            if ending:
                phones = max(map(len, self._network.pronunciations[word]))
                reach = self._scores.frames(
                    phones * _LONGEST_PHONE_SECONDS + _LONGEST_PAUSE_SECONDS
                )
                ending = self._extend(ending, word, ending.front.peak - reach, ending.front.last)
        while ending and self.graph.before[ending.vertex] == -math.inf:
            candidates = self._candidates(ending.front)
            ending = self._extend(ending, *candidates[0][1:]) if candidates else None
        before = self.graph.before
        for _, start, end, score in reversed(self._added):
            before[start] = max(before[start], self.graph.opening.get(start, -math.inf))
            before[end] = max(before[end], before[start] + score)
        return [arc for arc in self._added if self.graph.through(arc) > -math.inf]

    def _build(self, last: _Ending, competition: _Competition) -> None:
        """Put words before each vertex once: the latest vertex first, and of those the best.

        In that order, every sentence that crosses a frame is known before the frame's own turn.
        """
        waiting, seen = [(-last.front.peak, 0.0, last.vertex)], {last.vertex}
        while waiting:
            ending = self._endings[heapq.heappop(waiting)[-1]]
            for score, earlier in self._grow(ending, competition):
                if earlier.vertex not in seen:
                    seen.add(earlier.vertex)
                    heapq.heappush(waiting, (-earlier.front.peak, -score, earlier.vertex))

    def _grow(self, ending: _Ending, competition: _Competition) -> Iterator[tuple[float, _Ending]]:
        """Add the arcs that win a place before a vertex. Gives their scores and first vertices."""
        end = ending.front.peak
        for estimate, word, first, last in self._candidates(ending.front):
            score = estimate + self.graph.after[ending.vertex]
            if not competition.is_in_beam(score, end):
                return
            is_start = word == self.language.boundary
            if (is_start or competition.has_room(score, first, end)) and self._allows(ending, word):
                earlier = self._extend(ending, word, first, last)
                competition.enter(score, first, earlier.front.peak if earlier else end, end)
                if earlier:
                    yield score, earlier

    def _last_ending(self, syntax: SentencePrefix | None) -> _Ending:
        boundary, frames = self.language.boundary, len(self._scores)
        end = _Front(boundary, self._scanner.end(), np.zeros(1), frames, frames)
        last = self._ending(end, (boundary,)[: self.language.order - 1], syntax)
        unigram = self.language.unigrams.item(boundary)
        self.graph.closing[last.vertex] = self.graph.after[last.vertex] = exact(unigram)
        last.language = unigram if last.context else 0.0
        return last

    def _allows(self, ending: _Ending, word: int) -> bool:
        if ending.syntax is None:
            return True
        if word == self.language.boundary:
            return ending.syntax.accepts
        return ending.syntax.push(self.language.words[word]) is not None

    def _candidates(self, front: _Front) -> list[tuple[float, int, Frame, Frame]]:
        if front.candidates is None:
            trellis, network = self._trellis, self._network
            floor = -math.inf
            if front.word != self.language.boundary:
                best = self.scores_before((front.word,), front.peak, front.peak + 1).item()
                floor = best - _CANDIDATE_BEAMS * self._beam
            found = predict(
                trellis.graph.links,
                trellis.graph.bigrams,
                network.words_with_boundary,
                trellis.items,
                trellis.offsets[front.profile.first :],
                front.estimate,
                network.entries_of(front.word),
                floor,
                self._slots,
            )
            front.candidates = found[np.argsort(-found["score"])[: self._most_candidates]].tolist()
        return front.candidates

    def _extend(self, ending: _Ending, word: int, first: Frame, last: Frame) -> _Ending | None:
        """The vertex before `word`, which lies within two frames. None at the sentence's start."""
        if word in ending.predecessors:
            return ending.predecessors[word]
        ending.predecessors[word] = None
        language, graph, front = self.language, self.graph, ending.front
        first, last = max(first - self._slack, 0), min(last + self._slack, len(self._scores))
        if word != language.boundary and language.words[word] == WILDCARD:
            # The trellis knows only the best of the many frames at which it could start.
            first = max(min(first, last - self._scores.frames(_LONGEST_WILDCARD_SECONDS)), 0)
        words = (word, *ending.context)
        # The n-gram scores of the context's words, which had shorter histories so far.
        rescored = [language.score(words[:i], words[i]) for i in range(1, len(words))]
        gain = sum(rescored) - ending.language
        if word == language.boundary:
            graph.opening[ending.vertex] = exact(self._scanner.total(front.profile, last) + gain)
            return None
        if word not in front.extensions:
            front.extensions[word] = self._spot(word, front, first, last)
        if (extension := front.extensions[word]) is None:
            return None
        context = words[: language.order - 1]
        syntax = ending.syntax and ending.syntax.push(language.words[word])
        earlier = ending.predecessors[word] = self._ending(extension[0], context, syntax)
        unigram = language.unigrams.item(word)
        earlier.language = unigram + sum(rescored[: len(context) - 1]) if context else 0.0
        arc = Arc(
            language.words[word],
            earlier.vertex,
            ending.vertex,
            exact(extension[1] + gain + unigram),
        )
        graph.add(arc)
        graph.after[arc.start] = max(graph.after[arc.start], arc.score + graph.after[arc.end])
        self._added.append(arc)
        return earlier

    def _ending(
        self, front: _Front, context: tuple[int, ...], syntax: SentencePrefix | None
    ) -> _Ending:
        ending = self._merged.get((front, context, syntax))
        if ending is None:
            vertex = front.last * _VERTICES_PER_FRAME + len(self._endings)
            ending = _Ending(vertex, front, context, 0.0, syntax)
            self._merged[front, context, syntax] = self._endings[vertex] = ending
            self.graph.times[vertex] = self._scores.seconds(front.peak)
            self.graph.before[vertex] = self.graph.after[vertex] = -math.inf
        return ending

    def _spot(
        self, word: int, later: _Front, first: Frame, last: Frame
    ) -> tuple[_Front, float] | None:
        """The front of `word` before `later`, and the acoustic score between their peaks."""
        variants = self._network.pronunciations[word]
        profile = self._scanner.prepend(variants, later.profile, first, last)
        estimate = self._scanner.estimate(profile)
        fits = self.scores_before((word,), first, last + 1) + estimate
        peak = int(fits.argmax())
        if fits[peak] == -np.inf:
            return None
        score = estimate.item(peak)
        fronts = {waiting: scores - score for waiting, scores in profile.fronts.items()}
        estimate = estimate - score
        if self._beam < math.inf:
            # Only the frames at which the word fits the speech before it tell two shapes apart.
            frames = np.flatnonzero(fits > fits[peak] - self._beam / 2)
            key: tuple[Hashable, ...] = (word, first + frames.item(0), _rounded(estimate[frames]))
        else:
            key = (word, first, _rounded(np.concatenate(list(fronts.values()))))
            key += (tuple(fronts),)
        front = self._fronts.get(key)
        # Vertices are numbered by their last frames, which must fall along every arc.
        if front is None or front.last >= later.last:
            final = first + int(np.flatnonzero(estimate > -np.inf)[-1])
            front = _Front(word, BackwardProfile(first, fronts), estimate, first + peak, final)
            self._fronts[key] = front
        return front, score


def _rounded(scores: Scores) -> bytes:
    # Adding zero turns -0.0 into 0.0.
    return (scores.round(3) + 0.0).tobytes()
