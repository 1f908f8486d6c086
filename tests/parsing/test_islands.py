import math
import random
from itertools import product

import pytest
from support.random_grammars import SENTENCES, WORDS, as_dcg, random_rules

from hybrid.language.grammar._loading import grammar_from_text
from hybrid.parsing._islands import IslandChart, Policy
from hybrid.parsing._parser import parse

ANCHORS = ("any", "first", "last", "head")
AGREEMENT = """
s --> np(N), v(N).
np(N) --> det(N), ^n(N).
det(sg) --> [der].  det(pl) --> [die].
n(sg) --> [hund].   n(pl) --> [hunde].
v(sg) --> [bellt].  v(pl) --> [bellen].
"""


class Shuffled(Policy):
    def __init__(self, anchor, chance):
        self.anchor, self._chance = anchor, chance

    def priority(self, edge):
        return self._chance.random()


def spanning(chart, start, end):
    return [edge for edge in chart.sentences if (edge.start, edge.end) == (start, end)]


@pytest.mark.parametrize("anchor", ANCHORS)
def test_the_best_derivation_is_found_in_any_order_of_arrival(anchor):
    chance = random.Random(1)
    compared = 0
    for rules in map(random_rules, range(200, 260)):
        grammar = grammar_from_text(as_dcg(rules))
        for words in SENTENCES[1:]:
            chart = IslandChart(grammar, Shuffled(anchor, chance))
            for at in chance.sample(range(len(words)), len(words)):
                chart.add_word(words[at], at, at + 1)
                for _ in range(chance.randrange(6)):
                    chart.step()
            chart.run()
            weights = [edge.weight for edge in spanning(chart, 0, len(words))]
            expected = parse(grammar, words)
            assert max(weights, default=None) == (
                pytest.approx(expected.weight) if expected else None
            )
            compared += bool(expected)
    assert compared > 100


@pytest.mark.parametrize("anchor", ANCHORS)
def test_first_sentence_off_the_agenda_is_the_best_path_of_a_lattice(anchor):
    chance = random.Random(2)
    policy = Policy()
    policy.anchor = anchor
    found = 0
    for seed in range(300, 340):
        grammar = grammar_from_text(as_dcg(random_rules(seed)))
        scores = {(at, word): -chance.random() for at in range(3) for word in WORDS}
        totals = [
            best.weight + sum(scores[place] for place in enumerate(words))
            for words in product(WORDS, repeat=3)
            if (best := parse(grammar, words))
        ]
        chart = IslandChart(grammar, policy)
        for (at, word), score in scores.items():
            chart.add_word(word, at, at + 1, score)
        while chart.step() and not spanning(chart, 0, 3):
            pass
        ours = [edge.score + edge.weight for edge in spanning(chart, 0, 3)]
        assert max(ours, default=-math.inf) == pytest.approx(max(totals, default=-math.inf))
        found += bool(totals)
    assert found > 10


def test_a_late_hypothesis_completes_the_parse_where_an_edge_asked_for_it():
    chart = IslandChart(grammar_from_text(AGREEMENT))
    chart.add_word("hund", 10, 20)
    chart.add_word("bellt", 20, 30)
    chart.add_word("die", 0, 10)
    edges = list(iter(chart.step, None))
    assert not chart.sentences
    assert [edge.start for edge in edges if edge.item and "det/1" in edge.item.left] == [10]
    chart.add_word("der", 0, 10, payload="requested")
    chart.run()
    [sentence] = chart.sentences
    assert sentence.words == ("der", "hund", "bellt")
    assert sentence.payloads == ("requested", None, None)


@pytest.mark.parametrize(("gap", "joined"), [(-3, False), (-2, True), (2, True), (3, False)])
def test_adjacency_has_a_tolerance(gap, joined):
    chart = IslandChart(grammar_from_text("s --> [a], [b]."), tolerance=2)
    chart.add_word("a", 0, 10)
    chart.add_word("b", 10 + gap, 20)
    chart.run()
    assert bool(chart.sentences) == joined


def test_a_short_word_is_not_adjacent_to_itself():
    chart = IslandChart(grammar_from_text("s --> [a]+."), tolerance=5)
    chart.add_word("a", 0, 2, score=1.0)
    chart.run()
    assert [edge.words for edge in chart.sentences] == [("a",)]


def test_the_policy_rescores_vetoes_and_keeps_edges_apart():
    class Rescoring(Policy):
        def join(self, left, right):
            return None if right.words == ("d",) else (1, 9, -len(right.words[0]))

        def context(self, edge):
            return edge.words

    chart = IslandChart(grammar_from_text("s --> [a], ([b] ; [cc] ; [d])."), Rescoring())
    chart.add_word("a", 0, 5)
    for word in ("b", "cc", "d"):
        chart.add_word(word, 5, 10)
    chart.run()
    found = {(edge.words[1], edge.start, edge.end, edge.score) for edge in chart.sentences}
    assert found == {("b", 1, 9, -1), ("cc", 1, 9, -2)}


@pytest.mark.parametrize(("hook", "answer"), [("priority", None), ("grows", (False, False))])
def test_the_policy_prunes(hook, answer):
    policy = Policy()
    setattr(policy, hook, lambda edge: answer)
    chart = IslandChart(grammar_from_text("s --> [a], [b]."), policy)
    chart.add_word("a", 0, 1)
    chart.add_word("b", 1, 2)
    chart.run()
    assert not chart.sentences


@pytest.mark.parametrize("seed", range(3))
def test_one_seed_draws_in_the_words_that_it_needs(seed):
    chart = IslandChart(grammar_from_text(AGREEMENT))
    chart.add_word("bellen", 0, 1, seed=False)
    for at, word in enumerate(["der", "hund", "bellt"]):
        chart.add_word(word, at, at + 1, seed=at == seed)
    chart.run()
    assert [edge.words for edge in chart.sentences] == [("der", "hund", "bellt")]
    assert all("bellen" not in edge.words for edge in chart.constituents)
