import numpy as np
import pytest
from support import made_up
from support.made_up import LEXICON, BruteForce

from hybrid.language.ngram._kneser_ney import estimate
from hybrid.search._tuning import DICTATION, EXHAUSTIVE, Envelope
from hybrid.search.beam._first_pass import NO_PRUNING, first_pass
from hybrid.search.beam._language_scores import LanguageScores
from hybrid.search.beam._network import WordNetwork
from hybrid.search.two_pass._second_pass import AnyWords, StackDecoder
from hybrid.search.two_pass._two_pass import two_passes

WORDS = ["ab", "ba", "bad"]


def network_of(rng, topology, order):
    text = [list(rng.choice(WORDS, rng.integers(1, 5))) for _ in range(10)]
    language = LanguageScores(WORDS, estimate(text, WORDS, order), weight=1.3, penalty=0.8)
    return WordNetwork(language, [LEXICON[word] for word in WORDS], topology)


@pytest.mark.parametrize("contexts", [False, True])
@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("nbest", [1, 5])
def test_without_pruning_the_n_best_are_those_of_brute_force(order, contexts, nbest):
    rng = np.random.default_rng([order, nbest])
    topology = made_up.topology(rng, contexts=contexts)
    network, scores = network_of(rng, topology, order), made_up.noise(rng, topology, 6)
    brute = BruteForce(scores)
    expected = {
        sentence: brute.score([WORDS[word] for word in sentence])
        + network.language.sentence(sentence)
        for sentence in made_up.all_sentences(range(len(WORDS)), len(scores))
    }
    trellis = first_pass(network, scores, NO_PRUNING)
    found = StackDecoder(trellis, scores, EXHAUSTIVE.envelope, nbest).search(AnyWords())
    best = sorted(expected.values(), reverse=True)[:nbest]
    assert [sentence.score for sentence in found] == pytest.approx(best, abs=1e-4)
    assert [expected[sentence.words] for sentence in found] == pytest.approx(best, abs=1e-4)
    assert len({sentence.words for sentence in found}) == nbest


@pytest.mark.parametrize("contexts", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_default_pruning_keeps_the_best_sentence(seed, contexts):
    rng = np.random.default_rng(seed)
    topology = made_up.topology(rng, states=2, contexts=contexts)
    network = network_of(rng, topology, 3)
    phones = [phone for word in rng.choice(WORDS, 6) for phone in LEXICON[word][0]]
    scores = made_up.speech(rng, topology, ["sil", *phones], clarity=3)
    full = two_passes(network, AnyWords(), scores, EXHAUSTIVE, 1)
    pruned = two_passes(network, AnyWords(), scores, DICTATION, 1)
    assert pruned.sentences[0].words == full.sentences[0].words
    assert pruned.stats["edges"] < full.stats["edges"]


def test_the_envelope_bounds_the_hypotheses_of_each_length():
    rng = np.random.default_rng(0)
    topology = made_up.topology(rng, states=2)
    network, scores = network_of(rng, topology, 3), made_up.noise(rng, topology, 200, spread=0.1)
    trellis = first_pass(network, scores, DICTATION.beam)
    stack = StackDecoder(trellis, scores, Envelope(width=3, margin=50), 10)
    assert stack.search(AnyWords())
    assert stack.expanded <= 3 * len(scores) // 2


@pytest.mark.parametrize("frames", [0, 1])
def test_too_few_frames_give_no_hypothesis(frames):
    rng = np.random.default_rng(0)
    topology = made_up.topology(rng, states=2)
    scores = made_up.noise(rng, topology, frames)
    found = two_passes(network_of(rng, topology, 3), AnyWords(), scores, DICTATION, 1)
    assert found.sentences == []
