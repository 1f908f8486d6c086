"""The search for rivals against brute force, which uses none of its code."""

import numpy as np
import pytest
from support import made_up

from hybrid.confidence._sentence_paths import Step, Sweep
from hybrid.confidence._word_trees import Entry, Frames, WordTree, entries_of

FRAMES = 7


def made_up_speech(seed):
    rng = np.random.default_rng(seed)
    scores = made_up.noise(rng, made_up.topology(rng), FRAMES)
    stay, leave = (part[:, 0].copy() for part in scores.topology.transitions("none"))
    return scores, Frames(scores.likelihoods, stay, leave), np.full(FRAMES + 1, -np.inf)


def tree_of(words, topology, priors=None, **direction):
    priors = priors or dict.fromkeys(words, 0.0)
    entries = (e for w in words for e in entries_of(w, made_up.LEXICON[w], topology, priors[w]))
    return WordTree(entries, **direction)


@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_sweep_scores_a_sentence_as_brute_force_does(seed, backward):
    scores, frames, no_floor = made_up_speech(seed)
    words, order = ("ab", "da"), -1 if backward else 1
    gap = Step(WordTree([Entry("", scores.topology.chain(["sil"]))]), is_gap=True)
    trees = [tree_of([word], scores.topology, backward=backward) for word in words[::order]]
    frames = frames._replace(likelihoods=frames.likelihoods[::order].copy())
    # A pause that may be left and entered again would have paths that brute force lacks.
    frames.stay[0] = frames.leave[0] = max(frames.stay[0], frames.leave[0])
    scores.topology.transitions("none").stay[0] = frames.stay[0]
    scores.topology.transitions("none").leave[0] = frames.leave[0]
    sweep = Sweep(frames, [gap, Step(trees[0]), gap, Step(trees[1]), gap], no_floor)
    expected = made_up.BruteForce(scores, durations="none").score(words)
    assert sweep.total == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_a_looping_tree_finds_the_best_words_with_their_priors(seed):
    scores, frames, no_floor = made_up_speech(seed)
    scores.likelihoods[:, 0] = -1e4  # The tree has no pause, so brute force must take none.
    priors = {"ba": -1.0, "bad": -0.3, "da": -2.0}
    brute_force = made_up.BruteForce(scores, durations="none")
    expected = max(
        brute_force.score(words) + sum(map(priors.get, words))
        for words in made_up.all_sentences(priors, 3)
    )
    start = np.append(0.0, no_floor[1:])
    ends = tree_of(priors, scores.topology, priors).ends(frames, start, no_floor, loops=True)
    assert ends["score"][-1, 0] == pytest.approx(expected, abs=1e-4)
