"""Whatever a grammar file holds, it works or it gets a message."""

import json
import os
import random
import re
from collections import Counter
from itertools import islice

import pytest

from hybrid._errors import HybridError, InputError
from hybrid.language.grammar import _loading
from hybrid.language.grammar.checks._checks import check
from hybrid.parsing._parser import parse
from hybrid.parsing._sound_alikes import sound_alikes
from hybrid.parsing.explaining._diagnosis import diagnose
from hybrid.parsing.generating._generation import generate

ROUNDS = int(os.environ.get("HYBRID_FUZZ_ROUNDS", "150"))

SAMPLES = {
    "g.dcg": """:- start(s). :- inline(t/1). :- list(l(k), ["a b", {text: "b", k: u}]).
        s --> ^t(X):A, (l(X):B ; [b] @ -1 ==> 2)?, [a]*:C ==> {X: [A, B | C], n: sum(C)}.
        t(Y:{u, v}) --> [W], {p(W, Y)} ==> -1 * 2 ; "a", ... :R ==> words(R) ; [].
        p(a, u). p(b, f([_|Z])) :- member(Z, [1]).""",
    "g.gram": """#JSGF V1.0; grammar g; import <g.*>;
        public <s> = /2/ a {x} <t>* | /1/ [b | "a b"]+ <NULL>; /* c */
        <t> = (a <g.s>) {y} | <VOID>;""",
    "g.fcfg": """% start S
        S[SEM=<?f(?x)>] -> A[N=?n, SEM=?f]/?g B[N=?n, +P, SEM=?x] | 'b'
        A[N=(1)[X=1], M->(1), SEM=<\\x.run(x)>]/B -> 'a'
        B[SEM=<c>, L=[u, v]] -> 'b' |""",
    "g.pcfg": "S -> S A [0.5] | 'a' [0.5]\nA -> 'b' [1.0]",
    "g.grammar": "S : B A B\nS : A\nA : A A  # more",
    "g.voca": "% B\n<s> sil\n% A\na ey\nb b iy",
    "g.txt": "# phrases\na b\tfirst\nb 2",
    "g.yaml": """language: en
intents: {A: {data: [{sentences: ["a[b| <r>] [{l:x}]", "(b;{w} a)"], slots: {y: 1}}]}}
expansion_rules: {r: "(a|b {1..3:n})"}
lists: {l: {values: [b, {in: "a[ a]", out: 2}]}, w: {wildcard: true}}""",
    "g.ini": "[A]\nr = (a:1 | b){x!int}\na [<r>] [b[a] (0..2){n}]\n[B]\nb <A.r> (:c){y} a",
    "g.grxml": """<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en"
        root="s"><rule id="s"> a <item repeat="0-2"> <ruleref uri="#t"/> </item> </rule>
        <rule id="t"> <one-of><item weight="2"> b <tag> x </tag></item><item> a b a b </item>
        </one-of> </rule></grammar>""",
}
ODD = [
    *"()[]{}<>|,;:.?*+^@'\"\\/%#=_-!\n\t",
    "''",
    "[]",
    "{}",
    "...",
    "X",
    "0",
    "1e99",
    "ß",
    "²",
    "あ",
]


def damaged(text, chance):
    pieces = re.findall(r"\w+|-->|==>|\W", text)
    for _ in range(chance.choice([1, 1, 2, 4])):
        at = chance.randrange(len(pieces))
        new = chance.choice([[], [chance.choice(ODD)], [chance.choice(pieces)], pieces[at:][:5]])
        pieces[at : at + chance.randrange(2)] = new
    return "".join(pieces)


def exercise(grammar):
    """How many sentences parsed. Each parse must be of its words, and mean one JSON value."""
    check(grammar, sound_alikes(grammar))
    parsed = 0
    for words in (["a"], ["a", "b"], ["b", "a", "a"], []):
        if not (best := parse(grammar, words)):
            diagnosis = diagnose(grammar, words)
            assert diagnosis.reason and bool(diagnosis.islands) == bool(words)
            continue
        parsed += 1
        for each in (best, *islice(best.alternatives(), 2)):
            assert [word.lower() for word in each.tree.words()] == words
            assert json.loads(json.dumps(each.meaning, allow_nan=False)) == each.meaning
            assert each.weight <= best.weight <= 0
        assert parse(grammar, words).meaning == best.meaning
    assert parse(grammar, next(generate(grammar, max_words=6)))
    return parsed


def outcome(path):
    try:
        grammar = _loading.load_grammar(path, model_language="en", quiet=True)
    except InputError as error:
        assert str(path.parent) in str(error), "a refusal names the file"
        return "refused"
    try:
        return "parses" if exercise(grammar) else "loads"
    except HybridError:
        return "faulty" if any(each.is_error for each in check(grammar)) else "fails in use"


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_grammars(tmp_path, monkeypatch, name):
    monkeypatch.setattr(_loading, "cached", lambda kind, content, build: build())
    for each, text in SAMPLES.items():
        (tmp_path / each).write_text(text)
    assert outcome(tmp_path / name) == "parses"
    chance, outcomes = random.Random(name), Counter()
    for _ in range(ROUNDS):
        text = damaged(SAMPLES[name], chance)
        (tmp_path / name).write_text(text)
        try:
            outcomes[outcome(tmp_path / name)] += 1
        except Exception as error:
            raise AssertionError(text) from error
    # Were nearly all refused, nothing behind the reader would have been tried.
    assert outcomes["parses"] >= ROUNDS // 10, outcomes
    assert outcomes["fails in use"] <= ROUNDS // 20, outcomes
    assert outcomes["refused"], outcomes
