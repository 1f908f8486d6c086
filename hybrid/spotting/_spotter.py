"""The word spotter and its three jobs (Beutler and Pfister, section 3.1).

`spot` gives first hypotheses for a whole lexicon, and more on request at a given place;
`spot_sequence` scores a proposed word sequence.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid.acoustic._durations import DurationForm
from hybrid.acoustic._phones import SILENCE, Pronunciation
from hybrid.acoustic._scores import Frame, FrameScores, Topology
from hybrid.spotting._confidence import posterior_sums
from hybrid.spotting._garbage import garbage_scores, running_sums
from hybrid.spotting._place_kernels import bound_scores, good_matches
from hybrid.spotting._spotter_kernels import (
    INSIDE,
    OPTIONAL,
    PHONE_END,
    SCORE,
    Chains,
    FrameProfile,
    Tables,
    best_matches,
)


class Match(NamedTuple):
    """Where a keyword fits best, `end` excluded.

    `score` is the log likelihood ratio to the garbage model. `confidence` is the double-normalised
    log posterior (section 3.4).
    """

    keyword: int
    pronunciation: Pronunciation
    start: Frame
    end: Frame
    score: float
    confidence: float


class KeywordPlace(NamedTuple):
    """One of the places where a keyword fits well, `end` excluded."""

    keyword: int
    start: Frame
    end: Frame
    score: float


class Keywords:
    """Words, stems or phrases as chains of states, one for each pronunciation."""

    def __init__(self, topology: Topology, keywords: Iterable[Sequence[Pronunciation]]) -> None:
        variants = [(k, phones) for k, keyword in enumerate(keywords) for phones in keyword]
        self.owners = np.array([keyword for keyword, _ in variants], np.int32)
        self.pronunciations = [phones for _, phones in variants]
        spelled = [_spell(topology, phones) for phones in self.pronunciations]
        states = b"".join([states for states, _ in spelled])
        roles = b"".join([roles for _, roles in spelled])
        self.chains = Chains(
            np.frombuffer(states, np.int32).copy(),
            np.frombuffer(roles, np.int8).copy(),
            np.array([0, *accumulate(len(roles) for _, roles in spelled)], np.int32),
        )


@lru_cache(1 << 14)
def _spell(topology: Topology, phones: Pronunciation) -> tuple[bytes, bytes]:
    """The arrays of states and roles, as bytes because those are the quickest to join."""
    padded = (None, *phones, None)
    spelled = [*map(_spell_phone, repeat(topology), padded, phones, padded[2:])]
    return b"".join([states for states, _ in spelled]), b"".join([roles for _, roles in spelled])


@lru_cache(1 << 16)
def _spell_phone(
    topology: Topology, left: str | None, phone: str, right: str | None
) -> tuple[bytes, bytes]:
    """A silence between two other phones is a pause that may be absent."""
    states = np.array(topology.states(left, phone, right), np.int32)
    if phone == SILENCE and left and right:
        return states[:1].tobytes(), bytes([OPTIONAL])
    return states.tobytes(), bytes([INSIDE] * (len(states) - 1) + [PHONE_END])


def phrase(words: Iterable[Pronunciation]) -> Pronunciation:
    """The words as one pronunciation, with an optional pause between each two."""
    return tuple(phone for word in words for phone in (SILENCE, *word))[1:]


class Spotter:
    """Finds keywords in one utterance. `calls` counts the pronunciations that it has matched."""

    def __init__(self, scores: FrameScores, durations: DurationForm = "hazard") -> None:
        self.scores = scores
        self.calls = 0
        self.tables = Tables.of(scores, durations)

    def spot(self, keywords: Keywords, start: Frame = 0, end: Frame | None = None) -> list[Match]:
        """The best match of each keyword that fits between two frames, with garbage around it."""
        start = max(start, 0)
        garbage = self._garbage_sums[start : None if end is None else max(end + 1, 0)]
        return self.spot_between(keywords, start, garbage, -garbage)

    def spot_sequence(
        self, words: Iterable[Pronunciation], start: Frame, end: Frame
    ) -> Match | None:
        """The best match of a word sequence between two frames, if it fits."""
        matches = self.spot(Keywords(self.scores.topology, [[phrase(words)]]), start, end)
        return matches[0] if matches else None

    def spot_between(
        self, keywords: Keywords, first: Frame, before: FrameProfile, after: FrameProfile
    ) -> list[Match]:
        """Like `spot`, with scores for the speech before and after each frame from `first` on."""
        self.calls += len(keywords.owners)
        phones = self.scores.topology.state_phones
        rows = best_matches(
            self.tables, keywords.chains, first, before, after, self._posterior_sums, phones
        )
        best: dict[int, Match] = {}
        for keyword, variant, row in zip(
            keywords.owners.tolist(), keywords.pronunciations, rows.tolist(), strict=True
        ):
            if row[SCORE] > (best[keyword].score if keyword in best else -np.inf):
                best[keyword] = Match(keyword, variant, int(row[0]), int(row[1]), *row[2:])
        return list(best.values())

    def places(
        self, keywords: Keywords, filler: FrameProfile, floors: NDArray[np.float64], apart: Frame
    ) -> list[KeywordPlace]:
        """Wherever a keyword gains more than its floor over a filler, given as its running sum.

        The places of one pronunciation start more than `apart` from one another.
        """
        self.calls += len(keywords.owners)
        owners, phones = keywords.owners.tolist(), self.scores.topology.state_phones
        found = good_matches(
            self.tables, keywords.chains, filler, -filler, floors[keywords.owners], apart, phones
        )
        return [KeywordPlace(owners[chain], start, end, gain) for chain, start, end, gain in found]

    def score_bounds(
        self, keywords: Keywords, which: NDArray, starts: NDArray, ends: NDArray, width: int
    ) -> NDArray[np.float64]:
        """At [p, i, j] the score of keyword `which[p]` from `starts[p] + i` to `ends[p] + j`."""
        assert np.all((starts >= 0) & (starts <= ends) & (ends + width <= len(self.scores) + 1))
        chains = [np.searchsorted(keywords.owners, which, side) for side in ("left", "right")]
        self.calls += int((chains[1] - chains[0]).sum())
        return bound_scores(self.tables, keywords.chains, np.c_[*chains, starts, ends], width)

    def occurrences(self, keyword: Keywords) -> Iterator[Match]:
        """Each match of one keyword that beats the garbage model; no two overlap."""
        areas = [(0, len(self.scores))]
        while areas:
            start, end = areas.pop()
            for match in self.spot(keyword, start, end):
                if match.score > 0:
                    yield match
                    areas += [(start, match.start), (match.end, end)]

    @cached_property
    def _garbage_sums(self) -> NDArray[np.float64]:
        return running_sums(garbage_scores(self.scores))

    @cached_property
    def _posterior_sums(self) -> NDArray[np.float64]:
        return posterior_sums(self.scores)
