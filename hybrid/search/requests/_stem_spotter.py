"""Spots stems in a stretch of speech, and expands the best to words (Beutler and Pfister, 5.1)."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._scores import Frame, FrameScores
from hybrid.search._tuning import Tuning
from hybrid.search.beam._token_kernels import TOKEN
from hybrid.search.beam._word_edges import bundle_scores, bundle_transitions
from hybrid.search.requests._stem_kernels import MATCH, Wanted, Workspace, spot_parts
from hybrid.search.requests._stem_tree import StemTree
from hybrid.search.requests._word_parts import FRONT, HEAD, PARTICLE, VERB, WORD
from hybrid.spotting._spotter_kernels import FrameProfile, Tables, prepend_best

_MOST_PARTS = 4
_FRONTS_A_FRAME = 3


class SpottedForm(NamedTuple):
    """`parts` end with the stem. `score` estimates the best sentence that has the form."""

    score: float
    parts: tuple[str, ...]
    ending: str

    @property
    def word(self) -> str:
        return "".join(self.parts) + self.ending


class _Front(NamedTuple):
    """The parts before a stem, and how far they score below the best that end where they do."""

    parts: tuple[str, ...]
    loss: float
    is_particle: bool


class StemSpotter:
    """For one utterance. `calls` counts the stems and forms that it has ranked."""

    def __init__(
        self, tree: StemTree, scores: FrameScores, tuning: Tuning, least_cost: float
    ) -> None:
        self.calls = 0
        self._tree, self._tuning = tree, tuning
        self._likelihoods = bundle_scores(scores.likelihoods, *tree.members)
        self._transitions = bundle_transitions(scores.topology, tuning.durations, *tree.members)
        self._tables = Tables.of(scores, tuning.durations)
        self._cell = max(scores.frames(tuning.stems.cell), 1)
        nodes = len(tree.trees.nodes)
        live, new = np.empty((2, nodes), TOKEN)
        self._room = Workspace(live, new, np.zeros(nodes, np.int32))
        weight = float(tuning.ngram_weight)
        self._first_part = Wanted(True, WORD, FRONT | PARTICLE, weight, least_cost)
        self._later_part = Wanted(False, HEAD | VERB, FRONT, weight, 0.0)

    def spot(
        self, first: Frame, before: FrameProfile, after: FrameProfile, floor: float
    ) -> Iterator[list[SpottedForm]]:
        """The forms above `floor` between two profiles that begin at `first`.

        They come in lists of rivals, best first, which have equally many parts and end at about
        the same time. So a word that gains much does not crowd out its neighbours.
        """
        tree, settings = self._tree, self._tuning.stems
        likelihoods = self._likelihoods[first : first + len(before) - 1]
        endings = self._ending_profiles(first, after + self._tuning.word_penalty)
        leaders = np.full(len(likelihoods), -np.inf)
        search = (tree.trees, tree.parts, self._transitions, self._room, likelihoods)
        limits = (float(settings.width), settings.states, floor, self._cell)
        earlier: list[NDArray[np.void]] = []
        for place in range(_MOST_PARTS):
            wanted = self._later_part if place else self._first_part
            stems = _no_matches(len(before) // self._cell + 1, settings.stems)
            fronts = _no_matches(len(before), _FRONTS_A_FRAME)
            spot_parts(*search, before, endings, leaders, wanted, *limits, stems, fronts)
            for rivals in stems[stems["score"][:, 0] > -np.inf]:
                found = rivals[rivals["score"] > -np.inf].tolist()
                forms = (self._expand(stem, earlier, wanted, endings, floor) for stem in found)
                yield sorted(chain.from_iterable(forms), reverse=True)
            earlier.append(fronts)
            before = fronts["score"][:, 0].copy()

    def _ending_profiles(self, first: Frame, after: FrameProfile) -> NDArray[np.float64]:
        """Shape (boundaries, sounds): the best score of an ending and all that follows it."""
        return np.column_stack(
            [
                prepend_best(self._tables, sound, first, after) if sound else after
                for sound in self._tree.ending_sounds
            ]
        )

    def _expand(
        self,
        stem: tuple[float, float, int, Frame, Frame],
        earlier: list[NDArray[np.void]],
        wanted: Wanted,
        endings: NDArray[np.float64],
        floor: float,
    ) -> Iterator[SpottedForm]:
        """A matched stem with each of its endings, after each of the fronts that end before it."""
        tree, (_, reached, part, start, end) = self._tree, stem
        first_cost, later_cost, _, first, count = tree.parts.parts[part].item()
        stem_cost = later_cost if earlier else first_cost
        spelling, fronts = tree.spelling(part), list(self._fronts(earlier, start))
        self.calls += 1 + count
        for row, (cost, roles, sound) in enumerate(
            tree.parts.endings[first : first + count].tolist(), first
        ):
            cost = wanted.weight * max(stem_cost + cost, wanted.least_cost)
            score = reached + endings.item(end, sound) - cost
            for parts, loss, is_particle in fronts if score > floor else ():
                needed = (VERB if is_particle else HEAD) if parts else WORD
                if roles & needed and score - loss > floor:
                    yield SpottedForm(score - loss, (*parts, spelling), tree.ending_spellings[row])

    def _fronts(self, earlier: list[NDArray[np.void]], end: Frame) -> Iterator[_Front]:
        """The ways to reach a boundary with one front from each of the `earlier` searches."""
        if not earlier:
            yield _Front((), 0.0, False)
            return
        ranks = earlier[-1][end].tolist()
        for score, _, part, start, _ in ranks:
            if score == -np.inf:
                break
            is_particle = bool(self._tree.parts.parts[part]["roles"] == PARTICLE)
            for front in self._fronts(earlier[:-1], start):
                # A verb's particle is its only front.
                if not front.is_particle:
                    spelt = (*front.parts, self._tree.spelling(part))
                    yield _Front(spelt, front.loss + ranks[0][0] - score, is_particle)


def _no_matches(*shape: int) -> NDArray[np.void]:
    matches = np.zeros(shape, MATCH)
    matches["score"] = -np.inf
    return matches
