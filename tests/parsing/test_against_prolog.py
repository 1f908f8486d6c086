"""SWI-Prolog with tabling as the judge of what a DCG derives."""

import json
import re
import shutil
import subprocess
from collections import defaultdict

import pytest
from support.random_grammars import (
    ARITIES,
    SENTENCES,
    all_trees,
    as_dcg,
    has_many_trees,
    left_recursive_rules,
    random_rules,
    written,
)

from hybrid.language.grammar._loading import grammar_from_text, load_grammar
from hybrid.parsing._incremental import begin
from hybrid.parsing._islands import IslandChart
from hybrid.parsing._parser import accepts, parse

pytestmark = pytest.mark.skipif(not shutil.which("swipl"), reason="needs swi-prolog-nox")

SEEDS = range(150)
LEFT_RECURSION = re.compile(r"t\((\d+),\[t\(\1,")


def rules_of(seed):
    """Chance alone gives too little left recursion that a short sentence uses."""
    return random_rules(seed) if seed < 120 else left_recursive_rules(seed)


def as_prolog(seed, rules):
    """With a tree as one more argument, unless a cycle would make the trees endless."""
    with_trees = not has_many_trees(rules)
    lines = [f":- table {name}{seed}//{arity + 1}." for name, arity in ARITIES.items()]
    for number, rule in enumerate(rules, 1):
        trees = [part if isinstance(part, str) else f"T{at}" for at, part in enumerate(rule.body)]
        parts = [
            f"[{part}]" if isinstance(part, str) else written(f"{part[0]}{seed}", *part[1:], tree)
            for part, tree in zip(rule.body, trees, strict=True)
        ]
        parts += [f"{{member(X, [{', '.join(rule.values)}])}}"] * bool(rule.values)
        tree = f"t({number},[{','.join(trees)}])" if with_trees else "yes"
        head = written(f"{rule.head[0]}{seed}", *rule.head[1:], tree)
        lines.append(f"{head} --> {', '.join(parts) or '[]'}.")
    for number, words in enumerate(SENTENCES):
        goal = f"phrase(s{seed}(T), [{','.join(words)}])"
        lines.append(f"answer({seed}, {number}, T) :- {goal}.")
    return "\n".join(lines)


def run_prolog(path, goal):
    command = ["swipl", "-q", "-f", "none", "-g", goal, "-t", "halt", path]
    return subprocess.run(
        command, capture_output=True, text=True, check=True, timeout=600
    ).stdout.splitlines()


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    path = tmp_path_factory.mktemp("prolog") / "grammars.pl"
    programs = [as_prolog(seed, rules_of(seed)) for seed in SEEDS]
    path.write_text(
        "\n".join([":- style_check(-singleton), style_check(-discontiguous).", *programs])
    )
    found = defaultdict(set)
    for line in run_prolog(path, "forall(answer(G, S, T), format('~w ~w ~w~n', [G, S, T]))"):
        seed, number, tree = line.split()
        found[int(seed), int(number)].add(tree)
    return found


def test_the_random_grammars_cover_the_hard_cases(answers):
    used = [rules_of(seed) for seed in {seed for (seed, _), trees in answers.items() if trees}]
    assert sum(map(has_many_trees, used)) > 15
    assert sum(len(trees) > 1 for trees in answers.values()) > 50
    trees = " ".join(tree for trees in answers.values() for tree in trees)
    assert len(LEFT_RECURSION.findall(trees)) > 50
    recursive = {seed for (seed, _), own in answers.items() if any(map(LEFT_RECURSION.search, own))}
    assert len(recursive) > 15
    assert trees.count("[])") > 50, "empty rules"


def island_weight(grammar, words):
    """The weight of the best parse in the island chart, or None."""
    chart = IslandChart(grammar)
    for at, word in enumerate(words):
        chart.add_word(word, at, at + 1)
    chart.run()
    whole = [edge for edge in chart.sentences if (edge.start, edge.end) == (0, len(words))]
    return max((edge.weight for edge in whole), default=None)


def accepts_backwards(grammar, words):
    column = begin(grammar)
    for word in reversed(words):
        column = column and column.push(word)
    return bool(column and column.accepts)


@pytest.mark.parametrize("seed", SEEDS)
def test_same_sentences_and_derivations(answers, seed):
    rules = rules_of(seed)
    grammar = grammar_from_text(as_dcg(rules))
    with_trees = not has_many_trees(rules)
    for number, words in enumerate(SENTENCES):
        expected = sorted(answers[seed, number])
        assert accepts(grammar, words) == accepts_backwards(grammar, words) == bool(expected), words
        best = parse(grammar, words)
        assert bool(best) == bool(expected), words
        if best and with_trees:
            assert best.count == len(expected), words
            assert all_trees(best) == expected, words
        if words:
            weight = pytest.approx(best.weight) if best else None
            assert island_weight(grammar, words) == weight, words


TEXTBOOK = """
:- table np//2.
s(s(NP, VP)) --> np(N, NP), vp(N, VP).
np(N, np(D, W)) --> det(N, D), [W], {noun(W, N)}.
np(pl, and(A, B)) --> np(_, A), [and], np(_, B).
vp(N, vp(W)) --> [W], {verb(W, N, none)}.
vp(N, vp(W, O)) --> [W], {verb(W, N, T), T = object}, np(_, O).
det(N, D) --> [the], {D = the} ; [], {N = pl, D = none}.
noun(dog, sg).  noun(dogs, pl).
verb(barks, sg, none).  verb(bark, pl, none).  verb(see, pl, object).
"""


@pytest.mark.parametrize(
    "sentence",
    ["the dog barks", "dog barks", "the dog and dogs barks", "dogs see dogs and the dog and dogs"],
)
def test_one_file_means_the_same_to_both(tmp_path, sentence):
    path = tmp_path / "textbook.pl"
    path.write_text(TEXTBOOK)
    goal = f"forall(phrase(s(T), [{sentence.replace(' ', ',')}]), writeln(T))"
    best = parse(load_grammar(path), sentence.split())
    ours = [each.tree.features[0] for each in (best, *best.alternatives())] if best else []
    assert sorted(ours) == sorted(run_prolog(path, goal))


WITH_OPERATORS = """#!/usr/bin/env swipl
:- op(900, xfx, =>), op(800, xfy, [&, or]).
:- op(850, fy, not).
:- op(200, fy, '~').
:- op(400, yfx, @).
s(M) --> np(X, P, M), vp(X, P).
np(X, P, all(X, R => P)) --> [every], n(X, R).
np(X, P, not R & P) --> [no], n(X, R).
np(X, P, some(X, R & P or not(X))) --> [a], n(X, R).
np(anna, P, not not P) --> [anna].
n(x, cat @ x @ now) --> [cat].
vp(X, ~ purrs(X) & sleeps(X) & [not, or]) --> [does, not, purr].
vp(X, 1 + 2 @ X) --> [counts], not.
not --> [or].
"""
SHOW_AS_JSON = """
:- consult(g), use_module(library(http/json)).
j(T, T) :- atomic(T), !.
j(T, J) :- is_list(T), !, maplist(j, T, J).
j(T, json([F=J])) :- T =.. [F|A], maplist(j, A, J).
show(Words) :- phrase(s(T), Words), j(T, J), json_write(current_output, J, [width(0)]), nl.
"""


@pytest.mark.parametrize(
    "sentence", ["every cat does not purr", "no cat counts or", "a cat counts or", "anna counts or"]
)
def test_declared_operators_build_the_same_terms(tmp_path, sentence):
    (tmp_path / "g.pl").write_text(WITH_OPERATORS)
    (tmp_path / "show.pl").write_text(SHOW_AS_JSON)
    (theirs,) = run_prolog(tmp_path / "show.pl", f"show([{sentence.replace(' ', ',')}])")
    assert parse(load_grammar(tmp_path / "g.pl"), sentence.split()).meaning == json.loads(theirs)
