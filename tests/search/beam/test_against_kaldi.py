"""On the same scores and the same finite-state grammar, the best path is Kaldi's."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support import made_up

from hybrid.language.grammar._loading import grammar_from_text
from hybrid.search._tuning import CLOSED
from hybrid.search.two_pass._two_pass_grammar import TwoPassGrammarDecoder

pytest.importorskip("kaldi_decoder")

from support.kaldi_peer import KaldiPeer

PHONES = ("sil", *"abdefgiklm")
STATES, WORDS, ARCS_A_STATE = 8, 40, 7
PENALTY = -1.0
# Kaldi's graph has plain HMM states and no filler.
PLAIN = replace(CLOSED, durations="none", skip_cost=math.inf, word_penalty=PENALTY, margin=math.inf)


def random_task(rng, heaviest):
    pronunciations = [
        tuple({tuple(map(str, rng.choice(PHONES[1:], rng.integers(2, 6)))): 0 for _ in range(2)})
        for _ in range(WORDS)
    ]
    arcs = [
        (source, int(rng.integers(STATES)), int(word), PENALTY - round(rng.uniform(0, heaviest), 2))
        for source in range(STATES)
        for word in rng.choice(WORDS, ARCS_A_STATE, replace=False)
    ]
    finals = dict.fromkeys(range(1, STATES, 2), 0.0)
    rules = [f"q{a} --> [w{word}], q{b} @ {score - PENALTY:.2f}." for a, b, word, score in arcs]
    grammar = grammar_from_text("\n".join(rules + [f"q{state} --> []." for state in finals]))
    grammar.pronunciations.update({f"w{n}": variants for n, variants in enumerate(pronunciations)})
    return grammar, pronunciations, arcs, finals


def random_walk(rng, arcs, finals):
    state, words = 0, []
    while len(words) < 4 or state not in finals:
        _, state, word, _ = arcs[state * ARCS_A_STATE + rng.integers(ARCS_A_STATE)]
        words.append(word)
    return words


@pytest.mark.parametrize(("seed", "heaviest"), [(0, 0), (1, 0), (2, 1), (3, 1)])
def test_best_paths_equal_those_of_kaldi(seed, heaviest):
    rng = np.random.default_rng(seed)
    topology = made_up.topology(rng, PHONES, states=2)
    grammar, pronunciations, arcs, finals = random_task(rng, heaviest)
    peer = KaldiPeer(topology, pronunciations, arcs, finals)
    ours = TwoPassGrammarDecoder(grammar, topology, tuning=PLAIN)
    misheard = 0
    for _ in range(8):
        said = random_walk(rng, arcs, finals)
        phones = ["sil", *(phone for word in said for phone in pronunciations[word][0])]
        scores = made_up.speech(rng, topology, phones, clarity=1.8, spread=1.3)
        words, score = peer.decode(peer.decoder(), scores)
        best = ours.decode(scores).best
        assert [word.word for word in best.words] == [f"w{word}" for word in words]
        assert best.score == pytest.approx(score, abs=0.01)
        misheard += words != said
    assert misheard, "the scores should be hard enough for the search to matter"
