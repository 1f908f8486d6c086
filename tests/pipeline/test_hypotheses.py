"""`Recognizer.parse_hypotheses`: the island parser over a caller's own words."""

import math
import random
from itertools import product

import pytest

from hybrid import HybridError, Recognizer, Strategy, Word

RULES = """
:- language(de).
s --> np(N):Who, verb(N) ==> Who.
np(sg) --> [der, 'Hund'] ==> one.
np(pl) --> [die, 'Hunde'] ==> many.
verb(sg) --> [bellt].
verb(pl) --> [bellen].
"""
CLEAR = [("der", 0.0, 0.2), ("hund", 0.2, 0.5), ("bellt", 0.5, 1.0)]


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    path = tmp_path_factory.mktemp("hypotheses") / "g.dcg"
    path.write_text(RULES)
    return path


@pytest.fixture(scope="module")
def recognizer(grammar):
    return Recognizer(grammar)


@pytest.mark.parametrize("strategy", ["guided", "head-driven", "left-to-right", "right-to-left"])
def test_the_best_sentence_is_that_of_brute_force(grammar, strategy):
    recognizer, chance = Recognizer(grammar, strategy=strategy), random.Random(1)
    for _ in range(20):
        places = [
            [Word(word, at, at + 1, chance.uniform(0.05, 1)) for word in rivals.split()]
            for at, rivals in enumerate(["der die den", "Hund Hunde", "bellt bellen bald"])
        ]
        chains = {" ".join(each.word for each in chain): chain for chain in product(*places)}
        sentences = [chains["der Hund bellt"], chains["die Hunde bellen"]]
        best = max(sentences, key=lambda chain: math.prod(each.confidence for each in chain))
        given = [word for place in places for word in place]
        chance.shuffle(given)
        result = recognizer.parse_hypotheses(given)
        assert (result.status, result.words) == ("understood", best)
        assert result.meaning == ("one" if best is sentences[0] else "many")
        assert result.confidence == min(each.confidence for each in best)


def test_words_meet_within_the_tolerance_and_across_a_pause(recognizer):
    overlapping = [("der", 0.0, 0.35), *CLEAR[1:]]
    assert "no chain of words" in recognizer.parse_hypotheses(overlapping).reason
    assert recognizer.parse_hypotheses(overlapping, tolerance=0.15).meaning == "one"
    assert recognizer.parse_hypotheses([*CLEAR[:2], ("bellt", 3.0, 3.5)]).meaning == "one"


def test_a_word_between_two_others_is_not_passed_over(recognizer):
    result = recognizer.parse_hypotheses([*CLEAR, ("nicht", 1.0, 1.3)])
    assert (result.status, result.meaning) == ("rejected", None)
    assert result.text == "der hund bellt nicht" and "nicht" in result.reason
    assert recognizer.parse_hypotheses([]).reason == "there are no words"


def test_the_strategy_decides(grammar):
    class Idle(Strategy):
        def keeps(self, search, edge):
            return False

    result = Recognizer(grammar, strategy=Idle).parse_hypotheses(CLEAR)
    assert "the strategy found no sentence" in result.reason
    with pytest.raises(HybridError, match="needs speech"):
        Recognizer(grammar, strategy="paper").parse_hypotheses(CLEAR)


@pytest.mark.parametrize(
    ("word", "message"),
    [
        (7, "neither a Word nor"),
        ("der", "neither a Word nor"),
        (("der Hund", 0, 1), "not one word"),
        (Word("der"), "needs a start and a later end"),
        (("der", 1, 1), "needs a start and a later end"),
        (("der", 0, math.nan), "needs a start and a later end"),
        (("der", 0, 1, -3.2), "not between 0 and 1"),
    ],
)
def test_a_bad_hypothesis_is_named(recognizer, word, message):
    with pytest.raises(HybridError, match=f"hypothesis 4.*{message}"):
        recognizer.parse_hypotheses([*CLEAR, word])
