"""The spotter against an enumeration of every way to share frames among states."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from hybrid.acoustic._durations import Durations
from hybrid.acoustic._scores import FrameScores, Topology
from hybrid.spotting._alignment import align
from hybrid.spotting._confidence import double_normalised
from hybrid.spotting._garbage import garbage_scores, utterance_bounds
from hybrid.spotting._keywords import find_keywords
from hybrid.spotting._spotter import Keywords, Spotter

PHONES = ("sil", "a", "b", "c", "d", "e", "f")


def random_scores(seed, frames, states_per_phone=1):
    random = np.random.default_rng(seed)
    count = len(PHONES) * states_per_phone
    mean, variance = random.uniform(1.2, 9, (2, count)).astype(np.float32)
    topology = Topology.monophones(PHONES, states_per_phone, Durations(mean, variance))
    return FrameScores.from_likelihoods(random.normal(0, 2, (frames, count)), topology)


def spoken(frames):
    """One frame a character, `.` being silence. The runners-up are c, d, e and f."""
    matrix = np.tile([-9.0, -20, -20, -9, -9, -9, -9], (len(frames), 1))
    for frame, phone in enumerate(frames):
        matrix[frame, PHONES.index(phone) if phone != "." else 0] = 0
        matrix[frame, 0] -= 3 * (phone != ".")
    return FrameScores.from_likelihoods(matrix, Topology.monophones(PHONES, 1))


def brute_force(scores, states, form, first, last):
    """The best (score against garbage, state boundaries)."""
    stay, leave = scores.topology.transitions(form)
    garbage = np.sort(scores.likelihoods.reshape(len(scores), len(PHONES), -1).max(axis=2))
    gain = scores.likelihoods - garbage[:, -5:-1].mean(axis=1, keepdims=True)

    def visit(state, start, end):
        columns = np.minimum(np.arange(end - start), stay.shape[1] - 1)
        durations = stay[state, columns[:-1]].sum() + leave[state, columns[-1]]
        return gain[start:end, state].sum() + durations

    return max(
        (sum(visit(state, *span) for state, span in zip(states, pairwise(cuts), strict=True)), cuts)
        for cuts in combinations(range(first, last + 1), len(states) + 1)
    )


@pytest.mark.parametrize("form", ["none", "paper", "hazard"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("word", "states", "frames"), [("ab", 2, 11), ("cac", 1, 12), ("d", 1, 40)]
)
def test_equals_brute_force(form, seed, word, states, frames):
    scores = random_scores(seed, frames, states)
    chain = scores.topology.chain(word)
    # Favouring one state makes visits longer than the duration table.
    scores.likelihoods[:, chain[0]] += 4 * (seed % 2)
    keywords = Keywords(scores.topology, [[tuple(word)]])
    (match,) = Spotter(scores, form).spot(keywords, 1, frames - 1)
    score, cuts = brute_force(scores, chain, form, 1, frames - 1)
    assert (match.start, match.end) == (cuts[0], cuts[-1])
    assert match.score == pytest.approx(score, abs=1e-3)

    posteriors = np.log(np.exp(scores.posteriors).reshape(frames, len(PHONES), -1).sum(axis=2))
    posteriors = np.maximum(posteriors, np.log(1e-6))
    spans = zip(word, pairwise(cuts[::states]), strict=True)
    phones = [posteriors[start:end, PHONES.index(phone)] for phone, (start, end) in spans]
    assert match.confidence == pytest.approx(np.mean([p.mean() for p in phones]), abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_sequence_is_scored_with_or_without_a_pause(seed):
    scores = random_scores(seed, 10)
    match = Spotter(scores).spot_sequence([("a", "b"), ("c",)], 0, 10)
    best = max(brute_force(scores, chain, "hazard", 0, 10) for chain in ([1, 2, 3], [1, 2, 0, 3]))
    assert match.score == pytest.approx(best[0], abs=1e-3)


def test_each_keyword_gives_its_best_variant_and_none_if_it_does_not_fit():
    scores = spoken("..aabb..")
    keywords = Keywords(scores.topology, [[tuple("abc" * 3)], [("a", "c"), ("a", "b")]])
    (match,) = Spotter(scores).spot(keywords)
    assert match[:4] == (1, ("a", "b"), 2, 6)
    assert Spotter(scores).spot(keywords, 5, 3) == []


def test_repeated_occurrences_are_found():
    scores = spoken("..aabb.cccaaabbaabb..dd.")
    matches = Spotter(scores).occurrences(Keywords(scores.topology, [[("a", "b")]]))
    assert sorted((match.start, match.end) for match in matches) == [(2, 6), (10, 15), (15, 19)]


def test_a_keyword_on_the_border_of_two_blocks_is_found_once():
    scores = spoken("." * 5998 + "aabb" + "." * 500 + "aabbcc")
    hits = find_keywords(scores, {"ab": [("a", "b")], "de": [("d", "e")]}, 0.5)
    assert [hit[:3] for hit in hits] == [("ab", 59.98, 60.02), ("ab", 65.02, 65.06)]


def test_garbage_leaves_out_the_best_phone():
    matrix = np.array([[9.0, 1, 5, 3, -7, 2, 0]])
    scores = FrameScores.from_likelihoods(matrix, Topology.monophones(PHONES, 1))
    assert garbage_scores(scores, ranks=2).tolist() == [4.0]


@pytest.mark.parametrize(
    ("frames", "bounds"),
    [
        ("...aabbc.deffa..", (3, 14)),
        ("abc..", (0, 3)),
        ("..ab", (2, 4)),
        ("....", (0, 0)),
        ("", (0, 0)),
    ],
)
def test_utterance_bounds(frames, bounds):
    assert utterance_bounds(spoken(frames)) == bounds


def test_a_short_bad_phone_weighs_as_much_as_a_long_good_one():
    scores = spoken("..aaaaaaac..")
    (confidence,) = double_normalised(scores, align(scores, [[("a", "b")]]))
    assert confidence == pytest.approx(np.log(1e-6) / 2, abs=0.1)


def test_every_good_place_of_a_keyword_is_found():
    scores = spoken("..aabb.cccaaabb.aabb..dd.")
    keywords = Keywords(scores.topology, [[("a", "b")], [("c",)], [("e", "a")]])
    places = Spotter(scores).places(keywords, np.zeros(len(scores) + 1), np.full(3, -8.0), 3)
    assert [(place.keyword, place.start // 3) for place in places] == [
        (0, 1),
        (0, 4),
        (0, 5),
        (1, 2),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_the_scores_of_all_bounds_hold_the_best_match(seed):
    scores = random_scores(seed, 12)
    keywords = Keywords(scores.topology, [[("c",)], [("a", "b"), ("d", "b", "e")]])
    bounds = Spotter(scores).score_bounds(keywords, np.array([1]), np.array([2]), np.array([6]), 5)
    for (i, j), score in np.ndenumerate(bounds[0]):
        part = scores.part(slice(2 + i, 6 + j))
        # The aligner may put silence around a word, unless silence is impossible.
        part = replace(part, likelihoods=part.likelihoods - np.float32([1e4, 0, 0, 0, 0, 0, 0]))
        alignment = align(part, [[("a", "b"), ("d", "b", "e")]])
        assert score == pytest.approx(alignment.score if alignment else -np.inf, abs=1e-3)
