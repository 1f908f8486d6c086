import math
from itertools import islice, pairwise, product

import pytest
from support.random_grammars import SENTENCES, WORDS, as_dcg, random_rules, rule_tree

from hybrid._errors import HybridError, InputError
from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.parsing import _columns, _items
from hybrid.parsing._backbone import backbone
from hybrid.parsing._incremental import begin
from hybrid.parsing._parser import accepts, parse, parse_text
from hybrid.parsing.explaining._diagnosis import diagnose, diagnose_text
from hybrid.parsing.generating._generation import generate

CASES = """
s --> np(nom, N), v(N, C), np(C, _).
np(C, N) --> det(C, N), n(C, N).
det(nom, sg) --> [der].  det(acc, sg) --> [den].  det(dat, sg) --> [dem].
det({nom, acc}, pl) --> [die].
n(_, sg) --> [mann].  n({nom, acc}, pl) --> [männer].
v(sg, dat) --> [hilft].  v(pl, acc) --> [sehen].
"""


def test_catalan_many_derivations_are_counted_and_listed_lazily():
    best = parse(grammar_from_text("s --> s, s ; [a]."), ["a"] * 40)
    assert best.count == math.comb(78, 39) // 40
    assert len({str(each.tree) for each in islice(best.alternatives(), 20)}) == 20


def test_a_cycle_has_endless_derivations_shortest_first():
    best = parse(grammar_from_text("s --> s ; [a]."), ["a"])
    assert best.count == math.inf
    trees = [str(each.tree) for each in (best, *islice(best.alternatives(), 2))]
    assert trees == ["(s a)", "(s (s a))", "(s (s (s a)))"]


def weight_of(tree, rules):
    return sum(tree.count(f"t({line},") * rule.weight for line, rule in enumerate(rules, 1))


@pytest.mark.parametrize("seed", range(400, 430))
def test_derivations_come_best_first_and_the_backward_pass_agrees(seed):
    rules = random_rules(seed)
    grammar = grammar_from_text(as_dcg(rules))
    for words in (words for words in SENTENCES if accepts(grammar, words)):
        best = parse(grammar, words)
        ranked = [best, *islice(best.alternatives(), 8)]
        trees = [rule_tree(each.derivation) for each in ranked]
        weights = [weight_of(tree, rules) for tree in trees]
        assert [each.weight for each in ranked] == weights == sorted(weights, reverse=True)
        assert len(set(trees)) == min(best.count, 9)
        column = begin(grammar)
        for word in reversed(words):
            column = column.push(word)
            assert column.bound >= best.weight
        assert column.weight == best.weight


def test_the_bound_shows_weights_before_the_sentence_is_whole():
    column = begin(grammar_from_text("s --> [a], t, t. t --> [b] @ -1 ; [c] @ -2."))
    assert (column.bound, column.push("b").bound, column.push("b").push("c").bound) == (0, -1, -3)


def test_the_backward_pass_refuses_as_soon_as_features_clash():
    column = begin(grammar_from_text(CASES)).push("männer")
    assert column.push("die") and not column.push("die").accepts
    assert column.push("dem") is None
    assert column.push("hilft") is None


@pytest.mark.parametrize(
    "growing", ["t(f(X)) --> t(X).", "t(f(X, X)) --> t(X).", "t(f(X)) --> t(X). t(g(X)) --> t(X)."]
)
def test_growing_terms_get_a_message(growing):
    grammar = grammar_from_text(f"s --> t(_). t(z) --> [a].\n{growing}")
    with pytest.raises(InputError, match=r":2:\d+: this rule builds ever larger terms for t"):
        parse(grammar, ["a"])


def test_limits_on_length_and_ambiguity(monkeypatch):
    grammar = grammar_from_text("s --> s, [a] ==> 1 ; [a].")
    assert len(list(parse(grammar, ["a"] * 500).tree.words())) == 500
    with pytest.raises(HybridError, match="at most 500 words"):
        parse_text(grammar, "a " * 501)
    monkeypatch.setattr(_columns, "MAX_LINKS", 1000)
    with pytest.raises(HybridError, match="too ambiguous"):
        parse(grammar_from_text("s --> s, s ; [a]."), ["a"] * 40)


DOUBLING = "s --> e40, [a]. " + "".join(f"e{n + 1} --> e{n}, e{n}. " for n in range(40))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (DOUBLING + "e0 --> [].", "more than 100,000 nodes"),
        (DOUBLING + "e0 --> [] ; []. e40 --> [].", r"more than 10\^1000 parses"),
        (DOUBLING.replace(", e", ":X ==> [X, X]. x --> e") + "e0 --> [] ==> 1.", "grown past"),
    ],
    ids=["tree", "count", "meaning"],
)
def test_what_doubles_with_every_rule_gets_a_message(text, cause):
    with pytest.raises(HybridError, match=cause):
        best = parse(grammar_from_text(text), ["a"])
        _ = best.count, best.meaning


def test_a_full_item_table_starts_afresh(monkeypatch):
    monkeypatch.setattr(_items, "_MOST_DOTTED", 3)
    grammar = grammar_from_text(CASES)
    table = _items.item_table(grammar)
    assert all(parse_text(grammar, "der Mann hilft dem Mann") for _ in range(2))
    assert _items.item_table(grammar) is not table


def test_category_pairs_are_those_of_the_sentences():
    grammar = grammar_from_text("s --> [a], x?, [b] ; x. x --> [c], x? ; [d] ; [e].")
    sentences = [w for n in range(1, 5) for w in product("abcde", repeat=n) if accepts(grammar, w)]
    pairs = backbone(grammar).pairs()
    classes = range(len(pairs.words))
    allowed = [(a, b) for a in classes for b in classes if pairs.follows[a, b]]
    assert {pair for a, b in allowed for pair in product(pairs.words[a], pairs.words[b])} == {
        pair for words in sentences for pair in pairwise(words)
    }
    for at, flags in ((0, pairs.initial), (-1, pairs.final)):
        ends = {word for number in classes if flags[number] for word in pairs.words[number]}
        assert ends == {words[at] for words in sentences}
    assert ("d", "e") in pairs.words


@pytest.mark.parametrize(
    ("sentence", "reason"),
    [
        ("der mann hilft den mann", '"den mann" is accusative, but "hilft" needs the dative'),
        ("der männer hilft dem mann", '"männer" is plural, but "der" needs the singular'),
        ("den mann hilft dem mann", '"den mann" is accusative, but "hilft dem mann" needs the nom'),
        ("der mann dem mann", 'no sentence can go on with "dem" after "der mann"'),
        ("der mann hilft", "the sentence is incomplete"),
        ("der hund hilft", "not in the grammar: hund"),
    ],
)
def test_diagnosis(sentence, reason):
    text = CASES.replace("v(N, C), np(C, _).", "vp(N).  vp(N) --> v(N, C), np(C, _).")
    assert diagnose(grammar_from_text(text), sentence.split()).reason.startswith(reason)


def test_islands_are_the_fewest_constituents_that_cover_the_words():
    grammar = grammar_from_text(CASES)
    islands = diagnose(grammar, ["äh", "der", "mann", "dem", "mann"]).islands
    found = [(island.label, island.text) for island in islands]
    assert found == [("word", "äh"), ("np(nom,sg)", "der mann"), ("np(dat,sg)", "dem mann")]
    assert parse(grammar, islands[2].words, category=islands[2].category).tree.label == "np"


def test_generation_gives_all_sentences_and_no_other():
    assert {" ".join(words) for words in islice(generate(grammar_from_text(CASES)), 60)} == {
        "der mann hilft dem mann",
        "die männer sehen den mann",
        "die männer sehen die männer",
    }


def test_generation_is_seeded_and_bounded():
    grammar = grammar_from_text("s --> s, s ; s ; [a] ; [b].")
    first, again, other = (list(islice(generate(grammar, seed, 5), 20)) for seed in (1, 1, 2))
    assert first == again != other
    assert max(map(len, first)) <= 5 and {word for words in first for word in words} == set(WORDS)
    with pytest.raises(HybridError, match="needs 5 words"):
        next(generate(grammar_from_text(CASES), max_words=4))
    with pytest.raises(HybridError, match="gave no sentence"):
        next(generate(grammar_from_text("s --> t(a). t(b) --> [b].")))


@pytest.mark.parametrize(
    ("sentence", "reason"),
    [
        ("Wir helfen den Mann", '"den Mann" is accusative, but "helfen" needs the dative'),
        ("Ich spreche mit den Mann", '"den Mann" is accusative, but "mit" needs the dative'),
    ],
)
def test_the_german_grammar_blames_the_case(sentence, reason):
    assert diagnose_text(load_grammar("de/sentences"), sentence).reason.startswith(reason)
