"""Tying and mixture growth find the structure that was planted in made-up frames."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from hybrid.acoustic._scores import Topology
from hybrid.training.gaussian._mixture_estimation import grow_mixtures, reestimate
from hybrid.training.gaussian._state_network import Tokens
from hybrid.training.gaussian._state_splitting import LONGEST_PATH, split_successively
from hybrid.training.gaussian._state_trees import cluster_by_trees

PHONES = ("sil", "a", "p", "b", "s", "z")
SOUNDS = {"sil": (0, 0), "a": (20, 0), "p": (0, 20), "b": (0, 22), "s": (40, 40), "z": (42, 40)}
MONOPHONES = Topology.monophones(PHONES, 3)


def frames_of(rows, bounds=()):
    rows = np.asarray(rows, np.float32)
    return SimpleNamespace(
        rows=rows, bounds=np.array(bounds), mean=rows.mean(axis=0), variance=np.ones(rows.shape[1])
    )


def tokens(shift):
    """Six frames a phone. `shift(left, phone, right, frame)` is added. /a/ never follows /z/."""
    rng = np.random.default_rng(0)
    rows, states, bounds = [], [], [0]
    for left, right in list(product("pbs", "pbsz")) * 12:
        phones = ["sil", "sil", left, "a", right, "sil", "sil"]
        for context in zip(phones, phones[1:], phones[2:], strict=False):
            rows += [np.add(SOUNDS[context[1]], shift(*context, frame)) for frame in range(6)]
            states += np.repeat(MONOPHONES.states(*context), 2).tolist()
        bounds.append(len(rows))
    noisy = np.array(rows) + rng.normal(size=(len(rows), 2))
    return Tokens(frames_of(noisy, bounds), np.array(states, np.int32), MONOPHONES)


def after_a_plosive(left, phone, right, frame):
    return 6 * (phone == "a" and left in "pb" and frame < 2)


def test_a_tree_splits_the_one_state_that_depends_on_its_neighbour():
    topology = cluster_by_trees(tokens(after_a_plosive), 19).topology()
    p, b, s, z = (topology.states(left, "a", "p") for left in "pbsz")
    assert p == b != s == z and p[1:] == s[1:]
    assert topology.states(None, "a", None) == p
    assert len(topology.allophones) == len(PHONES) + 1


def test_an_hmnet_splits_in_time_where_the_sound_changes():
    network = split_successively(tokens(lambda _, p, r, frame: 6 * (p == "a" and frame < 2)), 9)
    first, second = network.topology().states("p", "a", "p")
    assert np.bincount(network.alignments())[[first, second]].tolist() == [2 * 144, 4 * 144]


def test_an_hmnet_finds_classes_that_do_not_sound_alike_and_places_unheard_neighbours():
    planted = tokens(lambda left, phone, right, frame: 6 * (phone == "a" and left in "ps"))
    topology = split_successively(planted, 9).topology()
    p, b, s, z = (topology.states(left, "a", "p") for left in "pbsz")
    assert p == s == z != b


@pytest.mark.parametrize("tie", [cluster_by_trees, split_successively])
def test_every_context_has_a_path_and_every_frame_lies_on_its_own(tie):
    planted = tokens(lambda left, p, right, frame: frame * (ord(left[0]) % 5) - ord(right[0]) % 7)
    network = tie(planted, 5000)
    topology, states = network.topology(), network.alignments()
    assert 25 < topology.state_count < 5000
    assert all(1 <= len(chain) <= LONGEST_PATH for chain in topology.allophones)
    left, right = planted.neighbours[:, planted.of_frame]
    allophones = topology.contexts[left, planted.spoken[planted.of_frame], right]
    assert all(s in topology.allophones[a] for s, a in zip(states, allophones, strict=True))


def test_growth_finds_the_gaussians_and_tied_states_find_their_own_weights():
    rng = np.random.default_rng(0)
    states = np.repeat([0, 1], 3000).astype(np.int32)
    high = rng.random(6000) < np.where(states, 0.2, 0.6)
    frames = frames_of(rng.normal(np.where(high, 4, -4), np.where(high, 2, 1), (8, 6000)).T)
    grown = reestimate(frames, 0 * states, grow_mixtures(frames, 0 * states, 1, 2), 10)
    assert grown.means[0].mean(axis=1) == pytest.approx([-4, 4], abs=0.1)
    assert grown.variances[0].mean(axis=1) == pytest.approx([1, 4], abs=0.15)
    shared = type(grown)(grown.means, grown.variances, np.zeros(2, np.int32), grown.weights[[0, 0]])
    tied = reestimate(frames, states, shared, 2, weights_only=True)
    assert tied.weights[:, 1] == pytest.approx([0.6, 0.2], abs=0.03)
    assert np.array_equal(tied.means, grown.means)


def test_a_state_gets_no_more_gaussians_than_its_frames_support():
    frames = frames_of(np.random.default_rng(0).normal(size=(1030, 2)))
    grown = grow_mixtures(frames, np.repeat([0, 1], [1000, 30]).astype(np.int32), 3, 5)
    assert grown.present.sum(axis=1).tolist() == [5, 2, 1]
