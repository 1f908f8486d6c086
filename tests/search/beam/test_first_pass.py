from itertools import pairwise

import numpy as np
import pytest
from support import made_up
from support.made_up import LEXICON, BruteForce

from hybrid.language.ngram._kneser_ney import estimate
from hybrid.search._tuning import CLOSED
from hybrid.search.beam._first_pass import NO_PRUNING, Beam, first_pass
from hybrid.search.beam._language_scores import LanguageScores
from hybrid.search.beam._network import PairTable, WordNetwork

WORDS = list(LEXICON)
VARIANTS = list(LEXICON.values())
CATEGORIES = [0, 1, 1, 2, 0]
PAIRS = {(0, 1), (1, 2), (2, 0), (1, 1)}
FIRST, LAST = {0, 2}, {1, 2}


def allowed(sentence):
    path = [CATEGORIES[word] for word in sentence]
    inner = set(pairwise(path))
    return bool(path) and path[0] in FIRST and path[-1] in LAST and inner <= PAIRS


def pair_network(topology, ngram=None):
    language = LanguageScores(WORDS, ngram, weight=1.5, penalty=-0.5)
    pairs = PairTable.of(3, sorted(PAIRS), first=FIRST, last=LAST)
    entries = list(enumerate(CATEGORIES))
    return WordNetwork(language, VARIANTS, topology, entries, pairs, durations="none")


def totals(network, scores):
    brute = BruteForce(scores, durations="none")
    sentences = filter(allowed, made_up.all_sentences(range(len(WORDS)), len(scores)))
    return {
        s: brute.score([WORDS[word] for word in s]) + network.language.sentence(s)
        for s in sentences
    }


@pytest.mark.parametrize("seed", range(6))
def test_without_pruning_it_finds_the_best_path_under_category_pairs(seed):
    rng = np.random.default_rng(seed)
    topology = made_up.topology(rng)
    network, scores = pair_network(topology), made_up.noise(rng, topology, 6)
    expected = totals(network, scores)
    trellis = first_pass(network, scores, NO_PRUNING)
    assert trellis.score == pytest.approx(max(expected.values()), abs=1e-4)
    found = tuple(word for word, _, _ in trellis.best_path())
    assert expected[found] == pytest.approx(trellis.score, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_a_words_through_score_is_reached_by_a_sentence_that_has_it(seed):
    rng = np.random.default_rng(seed)
    topology = made_up.topology(rng)
    network, scores = pair_network(topology), made_up.noise(rng, topology, 6)
    expected, trellis = totals(network, scores), first_pass(network, scores, NO_PRUNING)
    spans = trellis.word_spans(np.inf)
    # The trellis holds one start for each end, so it may know only a worse way through a word.
    for word, through in zip(spans.entry, spans.through, strict=True):
        assert through <= max(score for words, score in expected.items() if word in words) + 1e-4
    on_best = spans.through > max(expected.values()) - 1e-4
    best_spans = zip(spans.entry[on_best], spans.start[on_best], spans.end[on_best], strict=True)
    assert set(best_spans) >= set(trellis.best_path())


@pytest.mark.parametrize("seed", range(3))
def test_alpha_is_the_best_path_up_to_each_boundary(seed):
    rng = np.random.default_rng(seed)
    topology = made_up.topology(rng)
    network = WordNetwork(LanguageScores(WORDS), VARIANTS, topology, durations="none")
    scores = made_up.noise(rng, topology, 4)
    alpha = first_pass(network, scores, NO_PRUNING).boundary_scores()
    for boundary in range(1, len(scores) + 1):
        brute = BruteForce(scores.part(slice(boundary)), durations="none")
        best = max(map(brute.score, made_up.all_sentences(WORDS, boundary)))
        assert alpha[boundary, 0] == pytest.approx(best, abs=1e-4)


def test_the_best_path_carries_its_bigram_score():
    rng = np.random.default_rng(0)
    topology = made_up.topology(rng, states=2)
    text = [list(rng.choice(WORDS[:4], 4, p=[0.6, 0.2, 0.1, 0.1])) for _ in range(8)]
    network = pair_network(topology, estimate(text, WORDS[:4], 2))
    scores = made_up.speech(rng, topology, ["sil", "d", "a", "b", "a", "sil", "b", "a", "d", "sil"])
    trellis = first_pass(network, scores, CLOSED.beam)
    assert [word for word, _, _ in trellis.best_path()] == [4, 2, 3]
    acoustic = BruteForce(scores, durations="none").score(["da", "ba", "bad"])
    assert trellis.score == pytest.approx(acoustic + network.language.sentence([4, 2, 3]), abs=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_approximate_cross_word_context_never_underrates_a_sentence(seed):
    rng = np.random.default_rng(seed)
    topology = made_up.topology(rng, contexts=True)
    network, scores = pair_network(topology), made_up.noise(rng, topology, 6)
    best = max(totals(network, scores).values())
    assert first_pass(network, scores, NO_PRUNING).score >= best - 1e-4


def test_the_beam_bounds_the_work_and_keeps_clear_speech():
    rng = np.random.default_rng(1)
    topology = made_up.topology(rng, states=2)
    variants = sorted({tuple(rng.choice(made_up.PHONES[1:], 7)) for _ in range(900)})
    language = LanguageScores(["".join(phones) for phones in variants], penalty=-3)
    network = WordNetwork(language, [(phones,) for phones in variants], topology)
    scores = made_up.speech(rng, topology, ["sil", *variants[5], *variants[500], "sil"])
    full = first_pass(network, scores, NO_PRUNING)
    pruned = first_pass(network, scores, Beam(40, 60, 5))
    assert pruned.best_path() == full.best_path()
    assert pruned.work < full.work / 20
    assert np.diff(pruned.offsets).max() == 5
