from itertools import groupby, pairwise, product

import numpy as np
import pytest
from support import made_up

from hybrid.acoustic._phones import PHONE_SETS
from hybrid.evaluation._phone_measures import adjusted
from hybrid.language.lexicon._lexicon import pronouncer
from hybrid.language.pronunciation._phonotactics import phonotactics
from hybrid.search.typewriter._typewriter import Typewriter

SUCCESSORS = {
    "sil": {"a", "b", "d"},
    "a": {"a", "b", "d", "sil"},
    "b": {"a"},
    "d": {"a", "b", "sil"},
}


def merged(phones):
    return tuple(phone for phone, _ in groupby(p for p in phones if p != "sil"))


def brute_force(scores, weights):
    """The best score of each sequence that differs in more than repetitions and pauses."""
    acoustics, index = made_up.BruteForce(scores, durations="none"), scores.topology.phone_index
    best = {}
    for length in range(1, len(scores) + 1):
        for phones in product(made_up.PHONES, repeat=length):
            steps = list(pairwise(phones if phones[0] == "sil" else ("sil", *phones)))
            may_end = phones[-1] == "sil" or "sil" in SUCCESSORS[phones[-1]]
            if may_end and all(right in SUCCESSORS[left] for left, right in steps):
                score = acoustics._reach(tuple(scores.topology.chain(phones, "sil", "sil")))[-1]
                score += sum(weights[index[left], index[right]] for left, right in steps)
                best[merged(phones)] = max(score, best.get(merged(phones), -np.inf))
    return sorted(best.items(), key=lambda entry: -entry[1])


@pytest.mark.parametrize("contexts", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_the_n_best_are_those_of_brute_force(seed, contexts):
    rng = np.random.default_rng(seed)
    topology, weights = made_up.topology(rng, contexts=contexts), -rng.random((4, 4))
    scores = made_up.noise(rng, topology, 6)
    typewriter = Typewriter(topology, SUCCESSORS, weights, beam=np.inf, durations="none")
    found, expected = typewriter.decode(scores, nbest=5), brute_force(scores, weights)[:5]
    assert [merged(each.text.split()) for each in found] == [phones for phones, _ in expected]
    assert [each.score for each in found] == pytest.approx([s for _, s in expected], abs=1e-4)


def test_durations_and_repetitions_come_back():
    rng = np.random.default_rng(0)
    topology = made_up.topology(rng, states=2)
    path = [0, 1, 4, 4, 5, 2, 3, 3, 2, 2, 3, 0, 1]
    scores = made_up.FrameScores.from_likelihoods(30.0 * np.eye(8)[path], topology)
    [best] = Typewriter(topology, SUCCESSORS).decode(scores)
    assert [(p.word, p.start, p.end) for p in best.words] == [
        ("b", 2, 5),
        ("a", 5, 8),
        ("a", 8, 11),
    ]


@pytest.mark.parametrize(
    ("language", "words", "impossible"),
    [
        ("de", "herbst pfropfen angst vorwärts", ("sil", "N")),
        ("en", "strengths measure rhythm", ("sil", "NG")),
        ("ja", "しゃしん きっぷ びょういん", ("t", "u")),
    ],
)
def test_bundled_phonotactics(language, words, impossible):
    successors = phonotactics(language)
    assert successors.keys() == set().union(*successors.values()) == set(PHONE_SETS[language])
    for word in words.split():
        phones = ("sil", *pronouncer(language).pronounce(word)[0], "sil")
        assert all(right in successors[left] for left, right in pairwise(phones))
    assert impossible[1] not in successors[impossible[0]]


def test_adjusted_rates_forgive_only_the_papers_two_cases():
    assert adjusted(["a", "Q", "k", "a", "N", "n", "a"]) == ["a", "k", "a", "n", "a"]
    assert adjusted(["a", "Q", "s", "a", "N"]) == ["a", "Q", "s", "a", "N"]
