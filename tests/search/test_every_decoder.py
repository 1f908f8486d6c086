"""What must hold for every grammar decoder. A new decoder adds its line to WITHOUT_PRUNING."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from support import made_up
from support.random_grammars import as_dcg, random_rules

from hybrid._errors import InputError
from hybrid.language.grammar._loading import grammar_from_text
from hybrid.language.ngram._kneser_ney import estimate
from hybrid.language.ngram._ngram_files import save_ngram
from hybrid.parsing._parser import parse
from hybrid.pipeline._registry import DECODERS, build_decoder
from hybrid.search._tuning import EXHAUSTIVE
from hybrid.search.glr._glr import GlrDecoder
from hybrid.search.island._island_decoder import IslandDecoder
from hybrid.search.two_pass._two_pass_grammar import TwoPassGrammarDecoder

WITHOUT_PRUNING = {
    "island": partial(IslandDecoder, tuning=EXHAUSTIVE),
    "two-pass": partial(TwoPassGrammarDecoder, tuning=EXHAUSTIVE),
    "glr": partial(GlrDecoder, tuning=EXHAUSTIVE),
}

# Word boundaries are ambiguous: `a b` can sound like `b`, and `b` begins like `a`.
LEXICON = {"a": (("a",), ("d", "a")), "b": (("a", "b"), ("b",)), "c": (("d",),)}
GRAMMARS = {
    "nested": "s --> [a], s, [b] ; [c].",
    "left recursion": "s --> s, [a] @ -1 ; s, [c] ; [b] @ -0.5.",
    "agreement at a distance": """
        s --> n(X), [c]*, n(X).
        n(one) --> [a].
        n(two) --> [b] @ -1.5.
    """,
    "copies": """
        s --> w(W), [c], w(W).
        w([]) --> [].
        w([a|W]) --> [a], w(W).
        w([b|W]) --> [b], w(W).
    """,
    "empty sentence": "s --> [] @ -1 ; [a], [b], s.",
}
FRAMES = 6

pytestmark = pytest.mark.parametrize("name", DECODERS)


def grammar_of(text):
    # Japanese has no negations to listen for, whose phones the made-up models would lack.
    grammar = grammar_from_text(f":- language(ja).\n{text}")
    grammar.pronunciations.update(LEXICON)
    return grammar


def brute_force(grammar, scores, language=lambda words: 0):
    """The score of every sentence of the grammar that fits into the frames."""
    acoustics = made_up.BruteForce(scores, LEXICON)
    totals = {
        words: acoustics.score(words) + found.weight + language(words)
        for words in made_up.all_sentences(grammar.vocabulary(), len(scores))
        if (found := parse(grammar, words))
    }
    return {words: total for words, total in totals.items() if total > -np.inf}


def spoken(hypothesis):
    return tuple(word.word for word in hypothesis.words)


def assert_finds_the_best(name, grammar, scores, nbest=1, language=lambda words: 0):
    expected = brute_force(grammar, scores, language)
    found = WITHOUT_PRUNING[name](grammar, scores.topology).decode(scores, nbest=nbest).hypotheses
    best = pytest.approx(sorted(expected.values(), reverse=True)[:nbest], abs=1e-3)
    assert [expected[spoken(hypothesis)] for hypothesis in found] == best
    assert [hypothesis.score for hypothesis in found] == best


@pytest.mark.parametrize("contexts", [False, True], ids=["monophones", "triphones"])
@pytest.mark.parametrize("kind", GRAMMARS)
def test_without_pruning_the_answer_is_the_brute_force_best(name, kind, contexts):
    grammar = grammar_of(GRAMMARS[kind])
    for seed in range(2):
        rng = np.random.default_rng(seed)
        scores = made_up.noise(rng, made_up.topology(rng, contexts=contexts), FRAMES)
        assert_finds_the_best(name, grammar, scores)


@pytest.mark.parametrize("seed", range(25))
def test_so_it_is_with_random_grammars(name, seed):
    rng = np.random.default_rng(seed)
    grammar = grammar_of(as_dcg(solvable_rules(seed)))
    assert_finds_the_best(name, grammar, made_up.noise(rng, made_up.topology(rng), FRAMES - 1))


def solvable_rules(seed):
    """Random rules of which `s` derives some words."""
    for attempt in range(100 * seed, 100 * seed + 100):
        try:
            grammar = grammar_of(as_dcg(rules := random_rules(attempt)))
        except InputError:
            continue
        if sum(bool(parse(grammar, words)) for words in made_up.all_sentences("ab", 3)) > 2:
            return rules
    raise AssertionError("no random grammar had sentences")


@pytest.mark.parametrize("seed", range(3))
def test_so_it_is_with_a_trigram(name, seed, tmp_path):
    rng = np.random.default_rng(seed)
    ngram = estimate([list(rng.choice(list(LEXICON), 4)) for _ in range(9)], list(LEXICON))
    save_ngram(ngram, tmp_path / "a.arpa")
    grammar = grammar_of(f":- ngram('{tmp_path / 'a.arpa'}').\n{GRAMMARS['left recursion']}")
    scores = made_up.noise(rng, made_up.topology(rng), FRAMES)
    assert_finds_the_best(name, grammar, scores, language=ngram.log_probability)


@pytest.mark.parametrize("seed", range(3))
def test_rule_weights_count_as_much_as_the_tuning_says(name, seed):
    rng = np.random.default_rng(seed)
    scores = made_up.noise(rng, made_up.topology(rng), FRAMES)
    rules = "s --> s, [a] @ {} ; s, [c] ; [b]."
    expected = sorted(brute_force(grammar_of(rules.format(-0.25)), scores).values(), reverse=True)
    tuning = replace(EXHAUSTIVE, rule_weight=1 / 64)
    decoder = WITHOUT_PRUNING[name](grammar_of(rules.format(-16)), scores.topology, tuning=tuning)
    found = decoder.decode(scores, nbest=3).hypotheses
    assert [hypothesis.score for hypothesis in found] == pytest.approx(expected[:3], abs=1e-3)


@pytest.mark.parametrize("kind", GRAMMARS)
def test_and_the_n_best_are_those_of_brute_force(name, kind):
    rng = np.random.default_rng(7)
    scores = made_up.noise(rng, made_up.topology(rng), FRAMES)
    assert_finds_the_best(name, grammar_of(GRAMMARS[kind]), scores, nbest=3)


def test_runners_up_lie_as_far_behind_as_with_brute_force(name):
    rng = np.random.default_rng(7)
    grammar = grammar_of(GRAMMARS["left recursion"])
    scores = made_up.noise(rng, made_up.topology(rng), FRAMES)
    best, *others = sorted(brute_force(grammar, scores).values(), reverse=True)[:3]
    decoding = WITHOUT_PRUNING[name](grammar, scores.topology).decode(scores, runners_up=2)
    assert len(decoding.hypotheses) == 1
    behind = [each.behind for each in decoding.runners_up]
    assert behind == pytest.approx([best - other for other in others], abs=1e-3)


@pytest.mark.parametrize("kind", GRAMMARS)
def test_whatever_is_said_a_whole_answer_is_in_the_grammar(name, kind):
    rng = np.random.default_rng(3)
    grammar, topology = grammar_of(GRAMMARS[kind]), made_up.topology(rng, states=2)
    decoder = build_decoder(name, grammar, topology)
    answers = 0
    for _ in range(12):
        said = rng.choice(made_up.PHONES, rng.integers(1, 9))
        scores = made_up.speech(rng, topology, list(said), clarity=rng.uniform(0.5, 4))
        hypotheses = decoder.decode(scores, nbest=3).hypotheses
        answers += len(hypotheses)
        assert len(set(map(spoken, hypotheses))) == len(hypotheses) <= 3
        for hypothesis in hypotheses:
            assert hypothesis.tree == parse(grammar, spoken(hypothesis)).tree
            times = [0, *(t for w in hypothesis.words for t in (w.start, w.end)), len(scores)]
            assert times == sorted(times)
    assert answers > 6


def test_features_overrule_the_sound(name):
    rng = np.random.default_rng(0)
    topology = made_up.topology(rng, states=2)
    scores = made_up.speech(rng, topology, ["b", "d", "a"], clarity=3, spread=0.1)

    def heard(last):
        grammar = grammar_of(f"s --> n(X), [c], n({last}).  n(one) --> [a].  n(two) --> [b].")
        return spoken(WITHOUT_PRUNING[name](grammar, topology).decode(scores).best)

    assert heard("_") == ("b", "c", "a")
    assert heard("X") in {("a", "c", "a"), ("b", "c", "b")}


@pytest.mark.parametrize("frames", [0, 1])
def test_too_few_frames_give_no_answer(name, frames):
    rng = np.random.default_rng(0)
    topology = made_up.topology(rng, states=2)
    decoder = build_decoder(name, grammar_of(GRAMMARS["nested"]), topology)
    assert decoder.decode(made_up.noise(rng, topology, frames)).words == ()
